"""From the logs that a fit file names to sensors and furnace curves."""

import glob
import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from calibration import Sensor
from calibration.sensors import LEAP, between, collapses, lone_leaps, notes_on
from materials.errors import InputError
from materials.warnings import FILE_READ, CodedWarning, action, assumption, prefixed
from stratherm.casefile.log import LOG_KEYS, beside
from stratherm.workflows.fit.schema import GaugeTable, SensorTable, SpecimenTable
from thermal.fires import Fire, logged
from thermal.logs import DeadChannelError, Log, Series, read_log
from thermal.logs.errors import file_name, listed
from thermal.logs.units import folded

_SERIES_KEYS = ("unit", "time_column", "time_unit", "date_order")
MOST_LINES = 3  # columns that are read alike and still get a line each


@dataclass(frozen=True, eq=False)
class Source:
    """A column behind a sensor or a furnace. `table` tells its file and sheet by their contents."""

    gauge: str
    series: Series
    table: tuple[str, str]
    start: float | None  # s, as the fit file gave it


class Logs:
    """The logs of one fit, each read once. `sources` and `warnings` grow with each column taken."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._logs: dict[tuple[Any, ...], Log] = {}
        self._digests: dict[Path, str] = {}
        self.checksums: dict[str, str] = {}
        self.sources: list[Source] = []
        self.warnings: list[str] = []

    def require_present(self, tests: list[SpecimenTable]) -> None:
        """Name every missing log at once."""
        gauges = [(test, gauge) for test in tests for gauge in (test.furnace, *test.sensors.values())]
        names = [g.file or test.file for test, g in gauges if g and not getattr(g, "optional", False)]
        missing = [name for name in dict.fromkeys(names) if name and not self._matches(name)]
        if missing:
            are = "this log is" if len(missing) == 1 else "these logs are"
            raise InputError(f"{are} missing: {', '.join(missing)}; paths start from the fit file's folder")

    def sensor(self, name: str, table: SensorTable, test: SpecimenTable) -> Sensor | None:
        """A sensor on the test's clock; None if it is optional and absent. A dead one has no readings."""
        keys = _log_keys(table, test)
        if table.optional and not self._has(table, keys):
            return None
        sensor = _mean(name, self._series(name, table, keys), table.weight)
        until = min(limit for limit in (table.until_min, test.until_min, np.inf) if limit is not None)
        if table.from_min >= until:
            raise InputError(f"from_min is {table.from_min:g}; it must be before until_min, {until:g}")
        return between(sensor, 60 * table.from_min, 60 * until)

    def furnace(self, table: GaugeTable, test: SpecimenTable) -> tuple[Fire, float]:
        """The logged furnace, and how long [s] its log lasts."""
        gauges = [*map(self._without_leaps, self._series("furnace", table, _log_keys(table, test)))]
        mean = _mean("furnace", gauges, 1.0)
        if mean.time.size < 2:
            raise InputError("\n".join(["it has no usable readings", *self.warnings[-3:], *notes_on(mean)]))
        series = replace(gauges[0], time=mean.time, values=mean.temperature, warnings=())
        if len(gauges) > 1:
            dead, read = all(gauge.looks_dead for gauge in gauges), "; ".join(what_was_read(gauges))
            series = replace(series, name="furnace", looks_dead=dead, summary=read)
        elif (cold := collapses(series.time, series.values)).any():
            text = (
                f"{series.file}: the furnace falls by over {LEAP:g} K to room temperature at "
                f"{series.time[cold][0] / 60:.4g} min; that is kept, so blank it if the gauge broke"
            )
            self.warnings.append(action("furnace-falls", text))
        self.warnings += prefixed(f"{series.file}: furnace ", notes_on(mean))
        return logged(series), float(series.time[-1])

    def _without_leaps(self, series: Series) -> Series:
        leaps = lone_leaps(series.values)
        if leaps.any():
            text = (
                f"{series.file}: column {series.name!r} leaps by over {LEAP:g} K and straight back in "
                f"{leaps.sum()} of its readings, first at {series.time[leaps][0] / 60:.4g} min; left out"
            )
            self.warnings.append(assumption("readings-left-out", text))
        return replace(series, time=series.time[~leaps], values=series.values[~leaps])

    def _series(self, gauge: str, table: GaugeTable, keys: dict[str, Any]) -> list[Series]:
        """The live columns, on the test's clock."""
        log, found = self._log(keys), []
        for column in dict.fromkeys(_expanded(log, table.column)):
            try:
                series = log.series(column, **{key: keys[key] for key in _SERIES_KEYS if key in keys})
            except DeadChannelError as error:
                self.warnings.append(assumption("dead-channel", f"left out as dead: {error}"))
                continue
            self.warnings += series.warnings
            place = (self._digests[log.path], log.description)
            self.sources.append(Source(gauge, series, place, keys.get("start_s")))
            found.append(replace(series, time=series.time - keys.get("start_s", 0.0)))
        return found

    def _has(self, table: GaugeTable, keys: dict[str, Any]) -> bool:
        if "file" in keys and not self._matches(keys["file"]):
            return False
        log = self._log(keys)
        try:
            for column in _expanded(log, table.column):
                if column is not None:
                    log.role(column)
        except InputError:
            return False
        return True

    def _log(self, keys: dict[str, Any]) -> Log:
        if "file" not in keys:
            raise InputError("file is missing; give it here or for the whole test")
        paths = self._matches(keys["file"])
        if len(paths) > 1:
            raise InputError(f"{keys['file']} matches {listed([path.name for path in paths])}; keep one")
        key = (paths[0], keys.get("sheet"), keys.get("decimal"))
        if key not in self._logs:
            self._logs[key] = read_log(key[0], sheet=key[1], decimal=key[2])
            name = PurePath(keys["file"]).parent / file_name(paths[0])
            self.checksums[name.as_posix()] = self._digests[paths[0]] = checksum(paths[0])
        return self._logs[key]

    def _matches(self, name: str) -> list[Path]:
        path = beside(self._folder, name)
        pattern = re.sub(r"(\[\*\])+", "*", glob.escape(path.name))
        return [path] if path.exists() else sorted(path.parent.glob(pattern))


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _log_keys(gauge: GaugeTable, test: SpecimenTable) -> dict[str, Any]:
    """A gauge in a file of its own takes nothing from the test's."""
    own = gauge.given(*LOG_KEYS)
    return own if gauge.file and test.file else test.given(*LOG_KEYS) | own


def _expanded(log: Log, columns: list[str | int] | None) -> Iterator[str | int | None]:
    if columns is None:
        yield None
    for column in columns or ():
        if not isinstance(column, str) or "*" not in column or column in log.names:
            yield column
            continue
        pattern = re.compile(".*".join(re.escape(folded(part)) for part in column.split("*")))
        matches = [i for i, name in enumerate(log.names, 1) if pattern.fullmatch(folded(name))]
        matches = [i for i in matches if log.role(i)[0] in ("temperature", "empty", "text")]
        if not matches:
            raise InputError(
                f"{log.path}: no temperature matches {column!r}; the columns are {listed(log.names)}"
            )
        yield from matches


def _mean(name: str, gauges: list[Series], weight: float) -> Sensor:
    if len(gauges) == 1:
        return Sensor(name, gauges[0].time, gauges[0].values, weight=weight)
    names = [gauge.name for gauge in gauges]
    keys = [key if names.count(key) == 1 else f"{key} ({i})" for i, key in enumerate(names, 1)]
    return Sensor.mean_of(
        name, {k: (g.time, g.values) for k, g in zip(keys, gauges, strict=True)}, weight=weight
    )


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


def by_gauge(sources: Sequence[Source]) -> dict[str, dict[str, Any]]:
    """The file and the columns of each sensor and of the furnace, with what was read from each column."""
    return {
        source.gauge: {
            "file": source.series.file,
            "columns": [other.series.name for other in sources if other.gauge == source.gauge],
            "read": [other.series.summary for other in sources if other.gauge == source.gauge],
        }
        for source in sources
    }
