"""Refusals, and the wording that they share with warnings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from materials.errors import InputError


class LogError(InputError):
    """A log cannot be read as asked. The message says what would settle it."""


class DeadChannelError(LogError):
    """A column has no readings, or none that can be believed. The rest of the file may be good."""


@contextmanager
def error_context(path: Path) -> Iterator[None]:
    """Puts the file's name in front of any refusal."""
    try:
        yield
    except InputError as error:
        kind = type(error) if isinstance(error, LogError) else LogError
        raise kind(f"{path}: {error}") from None


def file_name(path: Path) -> str:
    """The name as text that can be written, which one from a legacy code page is not."""
    return path.name.encode(errors="replace").decode()


def quoted(text: object) -> str:
    """Text from a file, shortened and with its control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= 70 else text[:69] + "…")


def listed(names: Sequence[str], most: int = 12) -> str:
    shown = ", ".join(map(quoted, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def row_ranges(rows: ArrayLike, most: int = 4) -> str:
    """Ascending row numbers in words: "rows 3, 7 to 9"."""
    numbers = np.asarray(rows)
    breaks = np.flatnonzero(np.diff(numbers) != 1)
    firsts, lasts = numbers[np.r_[0, breaks + 1]], numbers[np.r_[breaks, -1]]
    shown = [f"{a}" if a == b else f"{a} to {b}" for a, b in zip(firsts[:most], lasts[:most], strict=True)]
    rest = f", ... ({numbers.size} in all)" if firsts.size > most else ""
    return f"{'row' if numbers.size == 1 else 'rows'} {', '.join(shown)}{rest}"
