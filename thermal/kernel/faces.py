"""The heat that enters through a face.

A face's history is integrated exactly over each step, so no pulse is missed however long the step is, and a
noisy log does not cost a step for each sample.
"""

import math
from typing import Any

from thermal.fires.base import KELVIN, STEFAN_BOLTZMANN
from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.records import CLOSED, GAS, IMPOSED, INCIDENT, NET, PAINTED, Record

RIGID = 1e10  # W/(m² K): an imposed temperature, or a perfect contact
# As shares of the history's range:
_CORNER = 0.002
_NOISE = 0.0005
_NOISY_TURNS = 100
_SPARSE = 0.002  # of the duration: a log's points are corners only if they are further apart
_AT_A_JUMP = 0.05  # K
# In one step, as shares of the emissivity, or of a low one:
_OVERSHOOT, _MOST_CHANGE, _LOW_EMISSIVITY = 2e-4, 0.05, 0.01
_GAUSS_POINTS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


@inlined
def _fourth_power(temperature: float) -> float:
    square = (temperature + KELVIN) * (temperature + KELVIN)
    return square * square


@inlined
def interpolate(pool: Any, at: int, values: int, rows: int, x: float) -> float:
    """A table in the pool: linear between its rows, and held beyond them."""
    row = 0
    while row < rows and pool[at + row] <= x:
        row += 1
    if row == 0 or row == rows:
        return float(pool[values + max(row - 1, 0)])
    share = (x - pool[at + row - 1]) / (pool[at + row] - pool[at + row - 1])
    return float(pool[values + row - 1] + share * (pool[values + row] - pool[values + row - 1]))


@compiled
def _table_slope(face: Record, pool: Any, x: float) -> float:
    for row in range(1, face.rows):
        low, high = pool[face.table_at + row - 1], pool[face.table_at + row]
        if low <= x < high:
            return float((pool[face.table + row] - pool[face.table + row - 1]) / (high - low))
    return 0.0


@compiled
def next_corner(state: Record, face: Record, pool: Any, after: float, duration: float) -> None:
    """Find the first sharp bend of the history after this time."""
    times, values = face.times, face.values
    bend, spacing = _CORNER * (face.highest - face.lowest), state.noisy * _SPARSE * duration
    state.corner = math.inf
    for point in range(max(state.corner_cursor, 1), face.points - 1):
        time = pool[times + point]
        before, ahead = time - pool[times + point - 1], pool[times + point + 1] - time
        if max(before, ahead) < spacing or time <= after:
            continue
        if abs(_kink(pool, times + point, values + point)) > bend * min(before, ahead):
            state.corner, state.corner_cursor = time, point
            return


@compiled
def is_noisy(face: Record, pool: Any) -> bool:
    """Whether the history bends back and forth from point to point, as a log does."""
    turns, last, least = 0, 0.0, _NOISE * (face.highest - face.lowest)
    for point in range(1, face.points - 1):
        bend = _kink(pool, face.times + point, face.values + point)
        if abs(bend) > least * (pool[face.times + point] - pool[face.times + point - 1]):
            turns += bend * last < 0
            last = bend
            if turns > _NOISY_TURNS:
                return True
    return False


@inlined
def _kink(pool: Any, time: int, value: int) -> float:
    """The change of slope at a point, times the intervals on either side."""
    before, ahead = pool[time] - pool[time - 1], pool[time + 1] - pool[time]
    return float((pool[value + 1] - pool[value]) * before - (pool[value] - pool[value - 1]) * ahead)


@compiled
def _average(state: Record, face: Record, pool: Any, start: float, end: float) -> None:
    """Store the means of the history and of its fourth power over a step, and its last value."""
    if state.averaged_from == start and state.averaged_to == end:
        return
    times, values, point, last = face.times, face.values, state.cursor, face.points - 2
    while point < last and pool[times + point + 1] <= start:
        point += 1
    total = total4 = 0.0
    time, value = start, _on_line(pool, times + point, values + point, start)
    while True:
        inside = point < last and pool[times + point + 1] < end
        next_time = pool[times + point + 1] if inside else end
        next_value = (
            pool[values + point + 1] if inside else _on_line(pool, times + point, values + point, end)
        )
        total += (next_time - time) * (value + next_value)
        a, b = value + KELVIN, next_value + KELVIN
        total4 += (next_time - time) * ((a * a + b * b) * (a * a + a * b) + b * b * b * b)
        time, value = next_time, next_value
        if not inside:
            break
        point += 1
    per_time = 1 / (end - start)
    state.mean, state.mean4, state.trial_cursor = 0.5 * total * per_time, 0.2 * total4 * per_time, point
    state.final, state.averaged_from, state.averaged_to = value, start, end


@compiled
def wander(state: Record, face: Record, pool: Any, start: float, end: float, last_step: float) -> float:
    """How far [K] noise inside a step would take an exposed metal from the parabola of the results."""
    _average(state, face, pool, start, end)
    trend = (state.mean - state.last_mean) / (end - start + last_step) if start > 0 else 0.0
    times, values, point = face.times, face.values, state.cursor
    while point < face.points - 2 and pool[times + point + 1] <= start:
        point += 1
    time, value = start, _on_line(pool, times + point, values + point, start)
    total = furthest = 0.0
    for later in range(point + 1, state.trial_cursor + 1):
        total += (pool[times + later] - time) * (0.5 * (value + pool[values + later]) - state.mean)
        time, value = pool[times + later], pool[values + later]
        furthest = max(furthest, abs(total - trend * (time - start) * (time - end)))
    flux_per_unit = 1.0
    if face.kind == GAS or face.kind == PAINTED:
        flux_per_unit = state.convection + 4 * state.radiation * (state.mean + KELVIN) ** 3
    if face.kind == PAINTED:
        flux_per_unit *= 7  # its conductance, too, swings with the gas
    return float(furthest * flux_per_unit * state.per_heat)


@inlined
def _on_line(pool: Any, time: int, value: int, at: float) -> float:
    share = (at - pool[time]) / max(pool[time + 1] - pool[time], 1e-300)
    return float(pool[value] + min(share, 1.0) * (pool[value + 1] - pool[value]))


@compiled
def _film(face: Record, pool: Any, gas: float, surface: float) -> float:
    """A paint's conductance [W/(m² K)]."""
    return float(interpolate(pool, face.table_at, face.table, face.rows, 0.5 * (gas + surface)) / face.film)


@compiled
def _through_paint(face: Record, pool: Any, point: int, start: float, end: float, surface: float) -> float:
    """The mean flux through a paint, whose conductance follows a noisy gas from sample to sample.

    `point` is a sample at or after the last one before `end`.
    """
    total = 0.0
    while point >= 0 and pool[face.times + point + 1] > start:
        first, last = max(pool[face.times + point], start), min(pool[face.times + point + 1], end)
        if last > first:
            for share in _GAUSS_POINTS:
                gas = _on_line(pool, face.times + point, face.values + point, first + share * (last - first))
                total += _film(face, pool, gas, surface) * (gas - surface) * (last - first)
        point -= 1
    return 0.5 * total / (end - start)


@inlined
def drive(
    state: Record, face: Record, pool: Any, start: float, end: float, lead: float, surface: float, peak: float
) -> None:
    """Set the face's coefficients for a step, from the surface temperature expected at its end.

    `lead` carries the means forward so that BDF2 takes in exactly the integral of the history.
    """
    _average(state, face, pool, start, end)
    value, final = state.mean + lead * (state.mean - state.last_mean), state.final
    fourth, final4 = state.mean4 + lead * (state.mean4 - state.last_mean4), _fourth_power(final)
    # What a face gives back is taken at the step's end. The same share of a smooth history must be too, or
    # their errors would not cancel; `missed` shortens the step until that agrees with the integral.
    returned = 1.0
    if face.kind == NET or (state.noisy and face.kind != IMPOSED):
        returned = 0.0
    elif face.kind != IMPOSED:
        received = final / STEFAN_BOLTZMANN if face.kind == INCIDENT else final4
        returned = min(_fourth_power(surface) / max(received, 1.0), 1.0)
    state.missed = returned * abs(value - final) / max(face.highest - face.lowest, 1.0)
    value, fourth = value + returned * (final - value), fourth + returned * (final4 - fourth)
    gas, gain, convection, emissivity = value, 0.0, face.convection, 0.0
    if face.kind == IMPOSED:
        # It must outweigh the node's heat capacity over the step, however short that is.
        convection = RIGID * max(1.0, 1 / (end - start))
    elif face.kind == PAINTED:
        convection = _film(face, pool, value, surface)
        if state.noisy:
            flux = _through_paint(face, pool, state.trial_cursor, start, end, surface)
            if lead:
                earlier = start - (end - start) * (1 - lead) / lead
                flux += lead * (flux - _through_paint(face, pool, state.cursor, earlier, start, surface))
            gain = flux - convection * (value - surface)
    else:
        emissivity = interpolate(pool, face.table_at, face.table, face.rows, max(peak, surface))
        if face.kind == GAS:
            gain = emissivity * STEFAN_BOLTZMANN * fourth
        else:
            gas, gain = face.air, value * (emissivity if face.kind == INCIDENT else 1.0)
        state.expected, state.emissivity_slope = surface, 0.0
        if face.rows > 1:
            received = value if face.kind == INCIDENT else STEFAN_BOLTZMANN * fourth
            state.net_radiation = received - STEFAN_BOLTZMANN * _fourth_power(surface)
            slope = _table_slope(face, pool, surface) if surface > peak else 0.0
            if slope * state.net_radiation < 0:
                # The change of emissivity holds the face back, which is stiff, so it joins the Jacobian.
                state.emissivity_slope = slope
                convection -= slope * state.net_radiation
                gain -= slope * state.net_radiation * (surface - gas)
    state.gas, state.gain, state.convection = gas, gain, convection
    state.radiation = emissivity * STEFAN_BOLTZMANN


@compiled
def emissivity_error(
    state: Record, face: Record, pool: Any, peak: float, reached: float, refinement: float
) -> float:
    """The error, in tolerances, of a step over which the emissivity changes, as zinc's does at 500 °C.

    Where the change speeds the heating, only the timing is at stake. Where it holds the face back, the face
    may rest part of the way through it, and a step that overshot would keep the wrong emissivity for good.
    """
    before = interpolate(pool, face.table_at, face.table, face.rows, peak)
    after = interpolate(pool, face.table_at, face.table, face.rows, max(reached, peak))
    expected = interpolate(pool, face.table_at, face.table, face.rows, max(state.expected, peak))
    furthest = expected if state.expected > reached else after
    scale = max(before, furthest, _LOW_EMISSIVITY)
    share = (furthest - before) / scale
    error = share * share * (max(reached, state.expected) - peak) * refinement / _AT_A_JUMP
    if share * state.net_radiation < 0:
        used = expected + state.emissivity_slope * (reached - state.expected)
        overshoot = max(abs(after - used), 0.2 * abs(after - expected)) / scale
        error = max(error, refinement**2 * max(overshoot / _OVERSHOOT, (share / _MOST_CHANGE) ** 2))
    return float(error)


@inlined
def linearise(state: Record, surface: float, area: float) -> None:
    """The flux into the face at this surface temperature, and how fast it falls as the surface warms."""
    absolute = max(surface + KELVIN, 1.0)
    radiance = state.radiation * absolute * absolute * absolute
    state.flux = area * (state.gain + state.convection * (state.gas - surface) - radiance * absolute)
    state.slope = area * (state.convection + 4 * radiance)


@inlined
def accept(state: Record, change: float, rate: float, carry: float) -> None:
    """Add a step's heat to the face's account, by the same rule that the nodes follow."""
    state.last_heat = (state.flux - state.slope * change) / rate + carry * state.last_heat
    state.heat += state.last_heat
    state.last_mean, state.last_mean4, state.cursor = state.mean, state.mean4, state.trial_cursor


@compiled
def fiercest(face: Record, pool: Any, initial: float) -> tuple[float, float]:
    """Roughly the highest temperature [°C] and flux [W/m²] that the face can bring, for sizing the mesh."""
    if face.kind == IMPOSED:
        return face.highest, math.inf
    if face.kind == GAS or face.kind == PAINTED or face.kind == CLOSED:
        coefficient = interpolate(pool, face.table_at, face.table, face.rows, face.highest)
        if face.kind == PAINTED:
            return face.highest, coefficient / face.film * (face.highest - initial)
        radiated = STEFAN_BOLTZMANN * (_fourth_power(face.highest) - _fourth_power(initial))
        return face.highest, face.convection * (face.highest - initial) + coefficient * radiated
    flux = max(face.highest, 0.0)
    black = math.sqrt(math.sqrt(flux / STEFAN_BOLTZMANN + _fourth_power(initial))) - KELVIN
    return (black if face.kind == INCIDENT else max(black, 1200.0)), flux
