"""What a study's cases say together."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from materials.quantities import Array
from stratherm.studies.sampling import Column
from stratherm.studies.store import LEVELS, temperature

PERCENTILES = (0, 1, 5, 25, 50, 75, 95, 99, 100)
_MOST_BINS = 40
_NUMBER = re.compile(r"(?<= )-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?= |$)")


def bands(blocks: Iterable[np.ndarray], times: int) -> dict[int, Array]:
    """Percentiles of the solved cases at each time, from counts, so that no curve need stay in memory."""
    counts = np.zeros((times, LEVELS), np.int32)
    highest = 1
    for levels in blocks:
        highest = max(highest, int(levels.max()))
        np.add.at(counts.ravel(), (levels.T + LEVELS * np.arange(times)[:, None]).ravel(), np.int32(1))
    below = np.cumsum(counts[:, 1 : highest + 1], axis=1)
    ranks = np.maximum(np.ceil(np.array(PERCENTILES) / 100 * below[0, -1] - 1e-9), 1)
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


def ranking(columns: list[Column], response: Array) -> list[dict[str, Any]]:
    """Each input's own share of the variance: that of the response's mean over bins of the input.

    Unlike a correlation, this serves names, and inputs whose effect turns round.
    """
    known = np.isfinite(response)
    if known.sum() < 2 or np.ptp(response[known]) == 0:
        return []
    deviation = response[known] - response[known].mean()
    total, count, ranked = deviation @ deviation, len(deviation), []
    for column in (column[known] for column in columns if np.ptp(column.values)):
        bins = column.values if column.options else _bins(column.values)
        sizes = np.bincount(bins)
        share = (np.bincount(bins, deviation) ** 2 / np.maximum(sizes, 1)).sum() / total
        if not column.gridded:
            # Bins of a sample would explain some variance even of pure noise.
            share = 1 - (1 - share) * (count - 1) / max(count - np.count_nonzero(sizes), 1)
        direction = int(np.sign(column.shown() @ deviation)) if column.numeric else None
        ranked.append({"path": column.path, "variance_share": max(float(share), 0.0), "direction": direction})
    return sorted(ranked, key=lambda item: -item["variance_share"])


def _bins(values: Array) -> np.ndarray:
    count = int(np.clip(np.sqrt(len(values)) / 2, 2, _MOST_BINS))
    return np.searchsorted(np.quantile(values, np.arange(1, count) / count), values)


def merged(warnings: Iterable[str]) -> list[str]:
    """Of warnings that differ only in their figures, the one with the largest."""
    kinds: dict[str, list[str]] = {}
    for text in warnings:
        kinds.setdefault(_NUMBER.sub("#", text), []).append(text)
    return [max(texts, key=lambda text: list(map(float, _NUMBER.findall(text)))) for texts in kinds.values()]
