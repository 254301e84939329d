"""A study's files."""

from pathlib import Path

import numpy as np

from stratherm.report import plots
from stratherm.report.earlier_results import write_results
from stratherm.report.writing import NO_ROOM, csv_line, summary_json, writing_to
from stratherm.workflows.study import charts
from stratherm.workflows.study.outcome import StudyResult

_ROWS_AT_ONCE = 20_000


def write_study(result: StudyResult, out: Path, scratch: Path) -> list[str]:
    """`scratch` is a folder inside `out`. Returns warnings about the files that were there."""
    with writing_to(out / "cases.csv", NO_ROOM):
        _write_cases(result.cases, scratch / "cases.csv")
    files: dict[str, str | bytes | Path] = {
        "cases.csv": scratch / "cases.csv",
        "bands.csv": _over_time(result, {f"p{level}_C": values for level, values in result.bands.items()}),
    }
    if result.curves is not None:
        files["curves.csv"] = _over_time(
            result, {f"case_{row}_C": x for row, x in enumerate(result.curves, 1)}
        )
    files |= {name: plots.png(figure) for name, figure in charts.figures(result)}
    result.summary["files"] = [*files, "summary.json"]
    return write_results(out, {**files, "summary.json": summary_json(result.summary)})


def _over_time(result: StudyResult, columns: dict[str, np.ndarray]) -> str:
    rows = np.column_stack(list(columns.values()))
    lines = (
        ",".join([f"{time:.10g}", *(f"{x:.1f}" for x in row)])
        for time, row in zip(result.time, rows, strict=True)
    )
    return csv_line(["time_s", *columns]) + "\n".join(lines).replace("nan", "") + "\n"


def _write_cases(cases: dict[str, np.ndarray], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(csv_line(cases))
        for start in range(0, len(cases["error"]), _ROWS_AT_ONCE):
            cells = [_cells(values[start : start + _ROWS_AT_ONCE]) for values in cases.values()]
            file.write("\n".join(map(",".join, zip(*cells, strict=True))) + "\n")


def _cells(values: np.ndarray) -> list[str]:
    if values.dtype == bool:
        return [("false", "true")[value] for value in values.tolist()]
    if values.dtype == object:
        quoted = {text: csv_line([text])[:-1] if text else "" for text in set(values)}
        return [quoted[text] for text in values]
    # One format for the whole column is several times faster than one for each number.
    return ("%.7g," * len(values) % tuple(values.tolist())).replace("nan", "").split(",")[:-1]
