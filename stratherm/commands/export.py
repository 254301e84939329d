"""`stratherm export`."""

from typing import Annotated

import typer

from stratherm.commands.common import CaseArgument, OutOption, printable, save, warn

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
    from materials.names import lookup
    from materials.warnings import action, assumption, coded
    from stratherm.case import load
    from thermal import exports
    from thermal.exports.formats import FORMATS
    from thermal.exports.sampling import sampled

    program = lookup("format", to, {key: key for key in FORMATS})
    case = load(file)
    result = case.solve()
    chosen = layer or _steel([item.name for item in result.model.layers])
    warnings, design = result.warnings, case._design
    if design is not None and design.steelwork.both_methods and chosen == "steel":
        result = design.steelwork.governing(result)
        text = "as in the check, the steel is the hotter of finite elements and the step formula at each time"
        warnings = [
            *(x for x in warnings if coded(x).code != "methods-differ"),
            assumption("safe-side", text),
        ]
    if design is not None and design.stated_temperature is not None:
        text = "these temperatures are computed; the stated steel_temperature has no effect on them"
        warnings = [*warnings, action("stated-temperature", text)]
    time, steel = sampled(result, chosen)
    files = exports.export(time, steel, program, name=name, curve_id=curve_id)
    print(printable(f"{chosen}: {len(time)} points to {time[-1]:g} s, with a peak of {steel.max():.1f} °C"))
    warn(warnings)
    save(file, out, files, inputs=case._inputs)


def _steel(names: list[str]) -> str:
    found = names if len(names) == 1 else [name for name in names if name.lower() == "steel"]
    if len(found) != 1:
        raise ValueError(
            f"no layer is named 'steel'; choose one of {', '.join(map(repr, names))} with --layer"
        )
    return found[0]
