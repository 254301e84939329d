"""`stratherm export`."""

from typing import Annotated

import typer

from stratherm.ui.commands.common import CaseArgument, OutOption, printable, save, warn

_PROGRAMS = "calculix, abaqus, opensees, safir, ansys or ls-dyna."


def export(
    file: CaseArgument,
    to: Annotated[str, typer.Option("--to", metavar="FORMAT", help=_PROGRAMS, show_default=False)],
    out: OutOption = None,
    layer: Annotated[
        str | None, typer.Option(help="The layer whose mean is written; by default the steel.")
    ] = None,
    name: Annotated[str, typer.Option(help="Names the files, and the amplitude or table in them.")] = "steel",
    curve_id: Annotated[int, typer.Option(help="The number of an LS-DYNA curve.")] = 1,
) -> None:
    """Write the steel's temperatures for a structural program."""
    from materials.errors import error_context
    from materials.names import lookup
    from stratherm.subjects.case import load, subject_of
    from thermal import exports
    from thermal.exports.formats import FORMATS

    program, subject = lookup("format", to, {key: key for key in FORMATS}), subject_of(load(file))
    with error_context(file):
        chosen, time, steel, warnings = subject.exported(layer)
    files = exports.export(time, steel, program, name=name, curve_id=curve_id)
    print(printable(f"{chosen}: {len(time)} points to {time[-1]:g} s, with a peak of {steel.max():.1f} °C"))
    warn(warnings)
    save(file, out, files, inputs=subject.case.complete)
