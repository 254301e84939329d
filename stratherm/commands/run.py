"""`stratherm run`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from stratherm.commands.common import CaseArgument, OutOption, printable, save, show_table, warn

if TYPE_CHECKING:
    from stratherm.case import Case
    from thermal import Result

_ROWS = 8
_INTERVALS_MIN = (1, 2, 5, 10, 15, 30, 60, 120)
_MOST_COLUMNS = 7


def run(file: CaseArgument, out: OutOption = None) -> None:
    """Solve a case, and write its temperatures as a table and as plots."""
    from stratherm.case import load
    from stratherm.results import result_files

    case = load(file)
    result = case.solve()
    files = result_files(case, result)
    show_temperatures(case, result)
    warn(result.warnings)
    save(file, out, files)


def show_temperatures(case: Case, result: Result) -> None:
    from stratherm.plots import main_layer
    from stratherm.results import short_table
    from thermal.running import output_times

    shortest = result.duration / _ROWS
    every = next((60.0 * minutes for minutes in _INTERVALS_MIN if 60 * minutes >= shortest), shortest)
    time = output_times(result.duration, None, every if result.duration >= 240 else shortest)
    names, rows = short_table(case, result, time, _MOST_COLUMNS)
    print(printable(f"{case.title}: temperatures in °C"))
    show_table(["min", *names], ([f"{t / 60:.4g}", *row] for t, row in zip(time, rows, strict=True)))
    steel = main_layer(result.model)
    lines = [f"{steel} peaks at {result.peak(steel):.1f} °C after {result.peak_time(steel) / 60:.1f} min"]
    for limit in case._spec.output.time_to:
        when = result.time_to(limit, steel)
        reached = (
            f"stays below {limit:g} °C" if when is None else f"reaches {limit:g} °C after {when / 60:.1f} min"
        )
        lines.append(f"{steel} {reached}")
    print(printable("\n".join(["", *lines])))
