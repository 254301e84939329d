"""Which columns a fit took, and whether they can stand together."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from materials.errors import InputError
from materials.warnings import FILE_READ, CodedWarning, action, assumption
from thermal.logs import Series

MOST_LINES = 3  # columns that are read alike and still get a line each


@dataclass(frozen=True, eq=False)
class Source:
    """A column behind a sensor or a furnace. `table` tells its file and sheet by their contents."""

    gauge: str
    series: Series
    table: tuple[str, str]
    start: float | None  # s, as the fit file gave it


def require_one_clock(sources: list[Source]) -> None:
    """A time of day counts from its file's first row, so two loggers seldom share their zero."""
    if len({(source.table, source.start) for source in sources}) < 2:
        return
    zeros = {source.series.time_unit for source in sources}
    # Only a time of day is quoted with its zero, which the files may then be seen to share.
    apart = any(z.startswith("dates") or (z.startswith("clock") and len(zeros) > 1) for z in zeros)
    if apart or any(source.start for source in sources):
        for source in sources:
            if source.start is None:
                raise InputError(
                    f"its logs may not start together; give {source.gauge} its start_s in "
                    f"{source.series.file}: 0 if that log's time counts from the start of the fire"
                )


def repeats(sources: dict[str, list[Source]], left_out: set[str]) -> Iterator[CodedWarning]:
    """Readings that serve twice, as when a test is copied and its file or a column is not changed."""
    users: dict[object, tuple[str, str]] = {}
    for test, taken in sources.items():
        for source in taken:
            if source.gauge == "furnace":
                continue  # one furnace may heat several specimens
            key = (source.table, source.start or 0.0, source.series.name, source.series.values.tobytes())
            first = users.setdefault(key, (test, source.gauge))
            if first != (test, source.gauge):
                mixed = (test in left_out) != (first[0] in left_out)
                harm = "the validation is not independent" if mixed else "they count twice"
                yield action(
                    "repeated-readings",
                    f"{test}, {source.gauge} has the same readings as {', '.join(first)}, so {harm}; "
                    "check the file and the column of each",
                )


def what_was_read(columns: list[Series]) -> Iterator[CodedWarning]:
    """A line for each column, or one for many that share a file, a clock and a unit."""
    groups: dict[tuple[str, ...], list[Series]] = {}
    for one in columns:
        groups.setdefault((one.file, one.time_column, one.time_unit, one.unit), []).append(one)
    for group in groups.values():
        if len(group) <= MOST_LINES:
            yield from (assumption(FILE_READ, one.summary) for one in group)
            continue
        *others, hottest = sorted(group, key=lambda one: one.values.max())
        peaks = f"{others[0].values.max():.0f} to {others[-1].values.max():.0f} °C"
        text = f"{hottest.summary}; and likewise {len(others)} more columns, with peaks of {peaks}"
        yield assumption(FILE_READ, text)


def by_gauge(sources: list[Source]) -> dict[str, dict[str, Any]]:
    """The file and the columns of each sensor and of the furnace, with what was read from each column."""
    return {
        source.gauge: {
            "file": source.series.file,
            "columns": [other.series.name for other in sources if other.gauge == source.gauge],
            "read": [other.series.summary for other in sources if other.gauge == source.gauge],
        }
        for source in sources
    }
