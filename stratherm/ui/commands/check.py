"""`stratherm check`."""

import textwrap
from typing import Annotated

import typer

from stratherm.ui.commands.common import CaseArgument, OutOption, printable, save, show, show_table, warn

FAILS = 1


def check(
    file: CaseArgument,
    out: OutOption = None,
    temperatures_only: Annotated[
        bool, typer.Option("--temperatures-only", help="Write the report without a verdict, for any case.")
    ] = False,
) -> None:
    """Check a sheet pile or a member, and write a calculation report. The exit status is 1 if it fails."""
    from stratherm.subjects.case import load, subject_of

    case = load(file)
    verdict = None if temperatures_only else case.check()
    result = case.solve() if verdict is None else verdict.result
    subject = subject_of(case)
    files = subject.check_files(result, verdict)
    if result is not None:
        show(subject.overview(result))
    if verdict is not None:
        print()
        show_table(["Check", ""], subject.key_figures(verdict), text_columns=1)
        print(f"\n{'PASSES' if verdict.passes else 'FAILS'}")
        for finding in verdict.findings:
            print(textwrap.fill(printable(finding), 100, break_on_hyphens=False))
    warn(verdict.warnings if verdict is not None else result.warnings if result else [])
    save(file, out, files)
    if verdict is not None and not verdict.passes:
        raise typer.Exit(FAILS)
