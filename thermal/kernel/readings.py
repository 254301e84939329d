"""Temperatures at any time, from the parabola that each step itself followed."""

import math
from typing import Any

from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.records import MAXIMUM, MEAN, PROBE, Record


@compiled
def _value(history: Any, row: int, first: int, end: int, kind: int, volumes: Any, share: float) -> float:
    """One step's reading. `share` is a probe's place in its element, or 1 / the layer's volume."""
    value = history[row + first]
    if kind == MEAN:
        total = 0.0
        for node in range(first, end):
            total += volumes[node] * (history[row + node] - value)
        return float(value + total * share)
    if kind == PROBE:
        return float(value + share * (history[row + first + 1] - value))
    for node in range(first, end):
        value = max(value, history[row + node])
    return float(value)


@inlined
def _parabola(since: float, step: float, start: float, slope: float, bend: float) -> float:
    return start + since * (slope + bend * (since - step))


@compiled
def read(
    history: Any,
    steps: int,
    depths: Any,
    volumes: Any,
    starts: Any,
    case: Record,
    reading: Record,
    times: Any,
    values: Any,
    found: Record,
) -> None:
    """Fill `values` at the rising `times`, and find the peak and the first time at the reading's limit."""
    count = starts[len(starts) - 1]
    first, end, share = reading.place, reading.place + 1, 0.0
    if reading.kind == MEAN or reading.kind == MAXIMUM:
        first, end = starts[first], starts[end]
        for node in range(first, end):
            share += volumes[node]
        share = 1 / share
    elif reading.kind == PROBE:
        first = 0
        while first < count - 2 and depths[first + 1] < reading.depth * (1 - 1e-12):
            first += 1
        share = min((reading.depth - depths[first]) / (depths[first + 1] - depths[first]), 1.0)

    start, time = _value(history, 1, first, end, reading.kind, volumes, share), 0.0
    found.peak, found.peak_time = start, 0.0
    found.limit_time = 0.0 if start >= reading.limit else math.inf
    last_slope = last_step = 0.0
    asked = 0
    for index in range(1, steps + 1):
        row = index * (count + 1)
        step = history[row] - time
        finish = _value(history, row + 1, first, end, reading.kind, volumes, share)
        slope = (finish - start) / step
        bend = (slope - last_slope) / (step + last_step) if index > 1 else 0.0
        while asked < len(times) and (times[asked] <= history[row] or index == steps):
            value = _parabola(times[asked] - time, step, start, slope, bend)
            values[asked] = min(max(value, case.floor), case.ceiling)
            asked += 1
        summit = min(max(0.5 * (step - slope / bend), 0.0), step) if bend < 0 else step
        top = min(_parabola(summit, step, start, slope, bend), case.ceiling)
        if top > found.peak:
            if found.peak < reading.limit <= top:
                early, late = 0.0, summit
                for _ in range(30):
                    middle = 0.5 * (early + late)
                    below = _parabola(middle, step, start, slope, bend) < reading.limit
                    early, late = (middle, late) if below else (early, middle)
                found.limit_time = time + early
            found.peak, found.peak_time = top, time + summit
        start, time, last_slope, last_step = finish, history[row], slope, step
