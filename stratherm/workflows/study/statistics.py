"""What a study's cases say together."""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from materials.quantities import Array
from materials.warnings import coded
from stratherm.workflows.study.sampling import Column
from stratherm.workflows.study.store import LEVELS, temperature

PERCENTILES = (0, 1, 5, 25, 50, 75, 95, 99, 100)
_FEWEST_RANKED = 20  # draws
_MOST_BINS = 40
# A figure, but not part of a name such as HEB 200.
_NUMBER = re.compile(r"(?<= )(?<![A-Z] )-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?= |$)")


def bands(blocks: Iterable[np.ndarray], times: int) -> dict[int, Array]:
    """Percentiles of the solved cases at each time, from counts, so that no curve need stay in memory."""
    counts = np.zeros((times, LEVELS), np.int32)
    highest = 1
    for levels in blocks:
        highest = max(highest, int(levels.max()))
        np.add.at(counts.ravel(), (levels.T + LEVELS * np.arange(times)[:, None]).ravel(), np.int32(1))
    below = np.cumsum(counts[:, 1 : highest + 1], axis=1)
    ranks = _ranks(below[0, -1])
    found = temperature(np.array([np.searchsorted(row, ranks) + 1 for row in below]))
    return dict(zip(PERCENTILES, found.T, strict=True))


def failure(passes: np.ndarray, sampled: bool) -> dict[str, Any]:
    """The share that fails, and for a sample its 95 % interval (Clopper and Pearson)."""
    count, failing = len(passes), int((~passes).sum())
    found: dict[str, Any] = {"cases": count, "failing": failing}
    if sampled:
        from scipy.special import betaincinv

        found["probability"] = failing / count
        found["low"] = float(betaincinv(failing, count - failing + 1, 0.025)) if failing else 0.0
        found["high"] = float(betaincinv(failing + 1, count - failing, 0.975)) if failing < count else 1.0
    return found


def spread(values: Array) -> dict[str, float]:
    """The mean and percentiles of those that are not NaN. Each percentile is one case's value."""
    known = np.sort(values if np.isnan(values).all() else values[~np.isnan(values)])
    levels = zip(PERCENTILES, known[_ranks(len(known)) - 1], strict=True)
    return {"mean": float(known.mean())} | {f"p{level}": float(value) for level, value in levels}


def _ranks(count: int) -> np.ndarray:
    return np.array([max(math.ceil(level * int(count) / 100), 1) for level in PERCENTILES])


def ranking(columns: list[Column], response: Array, draws: int) -> list[dict[str, Any]]:
    """Each input's own share of the variance: that of the response's mean, given the input.

    Unlike a correlation, this serves names, and inputs whose effect turns round.
    Empty where the draws are too few to tell the inputs apart.
    """
    known = np.isfinite(response)
    if known.sum() < 2 or np.ptp(response[known]) == 0:
        return []
    deviation = np.where(known, response - response[known].mean(), 0)
    variance, ranked = deviation @ deviation / known.sum(), []
    # Every point of a grid has the same draws, so together they tell no more of a drawn input than one does.
    solved = known.reshape(-1, draws).sum(axis=0)
    drawn = np.flatnonzero(solved)
    by_draw = deviation.reshape(-1, draws).sum(axis=0)[drawn] / solved[drawn]
    for column in (column for column in columns if np.ptp(column.values)):
        column, values = (column[known], deviation[known]) if column.gridded else (column[drawn], by_draw)
        values = values - values.mean()
        explained, terms = _explained(column, values)
        if not column.gridded:
            if len(values) < max(_FEWEST_RANKED, 2 * terms):
                return []
            # Bins of a sample would explain some variance even of pure noise.
            explained -= (values @ values - explained) * (terms - 1) / (len(values) - terms)
        share = float(np.clip(explained / len(values) / variance, 0, 1))
        direction = _direction(column.shown(), values, explained) if column.numeric else None
        ranked.append({"path": column.path, "variance_share": share, "direction": direction})
    return sorted(ranked, key=lambda item: -item["variance_share"])


def _explained(column: Column, values: Array) -> tuple[float, int]:
    """The sum of squares that a mean for each option explains, or a line in each bin; and the terms used."""
    bins = column.values if column.options else _bins(column.values)
    sizes = np.bincount(bins)
    explained = (np.bincount(bins, values) ** 2 / np.maximum(sizes, 1)).sum()
    if column.options:
        return float(explained), int(np.count_nonzero(sizes))
    offset = column.values - (np.bincount(bins, column.values) / np.maximum(sizes, 1))[bins]
    squares = np.bincount(bins, offset**2)
    explained += (np.bincount(bins, offset * values)[squares > 0] ** 2 / squares[squares > 0]).sum()
    return float(explained), 2 * int(np.count_nonzero(sizes))


def _bins(values: Array) -> np.ndarray:
    count = int(np.clip(np.sqrt(len(values)) / 3, 1, _MOST_BINS))
    return np.searchsorted(np.quantile(values, np.arange(1, count) / count), values)


def _direction(inputs: Array, values: Array, explained: float) -> int:
    """1 if the response rises with the input, -1 if it falls, and 0 if no straight line tells its effect."""
    offset = inputs - inputs.mean()
    trend = offset @ values
    return int(np.sign(trend)) if trend**2 > 0.25 * explained * (offset @ offset) > 0 else 0


def merged(warnings: Iterable[str]) -> list[str]:
    """Of warnings that differ only in their figures, the one furthest past its limit, on either side."""
    kinds: dict[object, list[tuple[float, list[float], str]]] = {}
    for text in warnings:
        figures = list(map(float, _NUMBER.findall(text)))
        kind = coded(text).kind, _NUMBER.sub("#", text), tuple(np.argsort(figures, kind="stable"))
        kinds.setdefault(kind, []).append((float(np.ptp(figures or [0])), figures, text))
    return [max(alike)[-1] for alike in kinds.values()]
