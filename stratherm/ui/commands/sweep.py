"""`stratherm sweep`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from stratherm.ui.commands.common import (
    OutOption,
    printable,
    progress_bar,
    results_folder,
    saved,
    show_table,
    warn,
)

StudyArgument = Annotated[
    Path, typer.Argument(metavar="STUDY", help="A study file (TOML).", show_default=False)
]
_MOST_ROWS = 24


def sweep(
    file: StudyArgument,
    out: OutOption = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="By default, one for each processor.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
) -> None:
    """Solve a case over a grid or a Monte Carlo sample. An interrupted study resumes."""
    from stratherm.workflows.study.study import load_study

    study, folder = load_study(file), results_folder(file, out)
    try:
        with progress_bar("Solving") as progress:
            result = study.run(out=folder, threads=threads, scheduler=scheduler, progress=progress)
    except KeyboardInterrupt:
        print("Interrupted. The same command resumes where this stopped.", file=sys.stderr)
        raise
    _show(result.summary)
    warn(result.warnings)
    saved(folder, result.summary["files"])
    if result.summary["unsolved"]:
        raise typer.Exit(3)


def _show(summary: dict[str, Any]) -> None:
    print(printable(f"{summary['inputs']['title']}: {summary['cases']:,} case{'s' * (summary['cases'] > 1)}"))
    levels = {"least": "p0", "5 %": "p5", "median": "p50", "95 %": "p95", "most": "p100"}
    spreads = {
        "Peak steel temperature, °C": "steel_peak_C",
        "Required thickness, mm": "required_thickness_mm",
    }
    rows = [
        [label, *(f"{summary[name][key]:.5g}".replace("inf", "none") for key in levels.values())]
        for label, name in spreads.items()
        if name in summary
    ]
    show_table(["", *levels], rows, text_columns=1)
    if unsized := summary.get("required_thickness_mm", {}).get("none_passes"):
        print(f"\nIn {unsized:,} cases no thickness passes")
    if len(summary["ranking"]) > 1:
        print()
        rows = [[item["path"], f"{100 * item['variance_share']:.1f}"] for item in summary["ranking"]]
        show_table(["Input", f"Share of the variance of {summary['ranked_on']}, %"], rows, text_columns=1)
    if "failure" in summary:
        print(f"\n{_failing(summary['failure'])}")
    points = summary.get("failure_by_grid_point", [])
    for point in points[:_MOST_ROWS]:
        print(printable(f"  {', '.join(map(str, point['at'].values()))}: {_failing(point)}"))
    if rest := points[_MOST_ROWS:]:
        worst = max(point["probability"] for point in rest)
        print(f"  and {len(rest)} more in summary.json, with probabilities up to {worst:.3g}")


def _failing(found: dict[str, Any]) -> str:
    text = f"{found['failing']:,} of {found['cases']:,} cases fail"
    if "probability" in found:
        text += ": probability {probability:.3g} (95 % interval {low:.3g} to {high:.3g})".format(**found)
    return text
