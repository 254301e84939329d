"""`stratherm list`."""

from typing import Annotated

import typer

from stratherm.ui.commands.common import show_table


def _materials() -> None:
    import materials
    from materials.material import known_range

    rows = []
    for name, item in materials.built_in().items():
        figures = [f"k {item.conductivity_at(20.0):.3g}"]
        if isinstance(item, materials.Material):
            if item.water:
                wet = "" if item.wet_conductivity is None else f" ({item.wet_conductivity:.3g} wet)"
                figures = [figures[0] + wet, f"water {item.water:.0f}"]
            figures += [f"ρ {item.density_at(20.0):.0f}", f"c {item.specific_heat_at(20.0):.0f}"]
        low, high = known_range(item)
        rows.append([name, ", ".join(figures), f"{low:g} to {high:g}", "; ".join([item.source, *item.notes])])
    show_table(["Name", "At 20 °C, in SI", "Range, °C", "Source"], rows, text_columns=4)


def _fires() -> None:
    from stratherm.casefile.fires import KINDS
    from thermal.fires import Fire
    from thermal.fires.nominal import NOMINAL
    from thermal.fires.room import OCCUPANCIES

    rows = [[name, f"{fire.convection:g}", fire.source] for name, fire in NOMINAL.items()]
    natural = {name: text for kind in KINDS for name, text in kind.curves.items() if name not in NOMINAL}
    rows += [[name, f"{Fire.convection:g}", source] for name, source in natural.items()]
    show_table(["Curve", "Convection, W/(m² K)", "Source"], rows, text_columns=3)
    print("\nOccupancies of a parametric fire. Fire loads in MJ per m² of floor, from EN 1991-1-2.")
    rows = [[name, use.growth, f"{use.mean:g}", f"{use.fractile:g}"] for name, use in OCCUPANCIES.items()]
    show_table(["Occupancy", "Growth (unconfirmed)", "Mean", "80 % fractile (used)"], rows, text_columns=2)


def _sections() -> None:
    from stratherm.casefile import sections

    show_table(*sections.listing(), text_columns=5)


_LISTS = {"materials": _materials, "fires": _fires, "sections": _sections}


def listing(what: Annotated[str, typer.Argument(metavar="|".join(_LISTS), show_default=False)]) -> None:
    """Show what is built in, with its sources."""
    from materials.names import lookup

    lookup("list", what, _LISTS)()
