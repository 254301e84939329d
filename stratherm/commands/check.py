"""`stratherm check`."""

import textwrap
from typing import Annotated

import typer

from stratherm.commands.common import CaseArgument, OutOption, printable, save, show_table, warn
from stratherm.commands.run import show_temperatures

FAILS = 1


def check(
    file: CaseArgument,
    out: OutOption = None,
    temperatures_only: Annotated[
        bool, typer.Option("--temperatures-only", help="Write the report without a verdict, for any case.")
    ] = False,
) -> None:
    """Check a sheet pile or a member, and write a calculation report. The exit status is 1 if it fails."""
    from stratherm.case import load
    from stratherm.report.calculation import check_files, key_figures

    case = load(file)
    verdict = None if temperatures_only else case.check()
    result = case.solve() if verdict is None else verdict.result
    files = check_files(case, result, verdict)
    if result is not None:
        show_temperatures(case, result)
    if verdict is not None:
        print()
        show_table(["Check", ""], key_figures(verdict), text_columns=1)
        print(f"\n{'PASSES' if verdict.passes else 'FAILS'}")
        for finding in verdict.findings:
            print(textwrap.fill(printable(finding), 100, break_on_hyphens=False))
    warn(verdict.warnings if verdict is not None else result.warnings if result else [])
    save(file, out, files)
    if verdict is not None and not verdict.passes:
        raise typer.Exit(FAILS)
