"""Whether a run uses enough of a log. One that does not has usually a wrong time unit or start."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from materials.quantities import Number
from materials.warnings import FILE_READ, CodedWarning, action, assumption

if TYPE_CHECKING:
    from thermal.logs import Series

SMALL_SHARE = 0.2  # of the log's span; R 30 from a two-hour test is not yet small
NEAR_PEAK = 2 / 3  # of the log's rise; the standard fire is there within an eighth of any test
IGNITION = 0.02  # of the log's rise
LONGEST_WAIT = 120.0  # s before ignition that pass without remark


class LogNote(CodedWarning):
    """The line that says what was read, with what is needed to judge a run's duration against the log."""

    subject: str
    span: float  # s
    near_peak: float  # s into the run at which the log first comes near its peak; infinite if that is past
    ignition: float  # s for which the run waits for a temperature to rise

    def __reduce__(self) -> tuple[Any, ...]:
        return (*super().__reduce__(), self.__dict__)

    def partial_use(self, duration: float) -> str | None:
        if duration < SMALL_SHARE * self.span:
            return f"uses only {duration / 60:.4g} of the {self.span / 60:.5g} min in {self.subject}"
        if np.isinf(self.near_peak):
            return f"starts long after the peak of {self.subject}"
        if duration < self.near_peak:
            return f"ends at {duration / 60:.4g} min, long before the peak of {self.subject}"
        if self.ignition > max(LONGEST_WAIT, 0.05 * duration):
            return f"spends its first {self.ignition / 60:.4g} min before {self.subject} starts to rise"
        return None


def log_note(series: "Series", start: Number) -> LogNote:
    """The summary of a series, for a run that begins at `start` [s] on its clock."""
    time, rise = series.time, series.values - series.values.min()
    note = LogNote(series.summary, FILE_READ, "assumption")
    note.subject, note.span = f"column {series.name!r} of {series.file}", float(np.ptp(time))
    # The last reading before the peak's approach, since the history between readings is a straight line.
    near = rise >= NEAR_PEAK * rise.max()
    hot = np.r_[time[near | np.r_[near[1:], False]], np.inf]
    note.near_peak = float(np.max(hot[np.searchsorted(hot, start)] - start))
    # A heat release may grow slowly, and whoever gives a start has chosen it.
    lit = int(np.argmax(series.values > series.values[0] + IGNITION * rise.max()))
    waits = series.unit in ("°C", "K", "°F") and lit and not np.any(start)
    note.ignition = float(time[lit - 1]) if waits else 0.0
    return note


def for_run(notes: Iterable[str], duration: float) -> list[str]:
    """The notes of a fire or a face as warnings of a run of this length [s]."""
    found: list[str] = []
    for note in notes:
        if not isinstance(note, LogNote):
            found.append(note)
            continue
        found.append(assumption(FILE_READ, str(note)))
        if how := note.partial_use(duration):
            remedy = "check the log's time unit, start_s and the duration"
            found.append(action("part-of-log", f"the run {how}; {remedy}"))
    return found
