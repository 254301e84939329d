"""A member's section, from its dimensions to its section factor."""

from stratherm.checks.sections import ISection, RectangularTube, RoundTube, Shape
from stratherm.checks.sections.shapes import elastic_modulus_y, heated_perimeter, shadow_factor
from stratherm.checks.values import MM
from stratherm.report.working.steps import Working, number

_FILLET = "0.03*r⁴ + 0.2146*r²"
# Area, perimeter, I_y, I_z, W_pl,y, I_t and I_w. A tube's corners make some too long to write out.
_FORMULAS: dict[type, tuple[str, ...]] = {
    ISection: (
        "2*t_f*b + (h − 2*t_f)*t_w + (4 − π)*r²",
        "4*(b − 2*r) + 2*(h − t_w) + 2*π*r",
        f"(b*h³ − (b − t_w)*(h − 2*t_f)³)/12 + {_FILLET}*(h − 2*t_f − 0.4468*r)²",
        f"(2*t_f*b³ + (h − 2*t_f)*t_w³)/12 + {_FILLET}*(t_w + 0.4468*r)²",
        "t_w*h²/4 + (b − t_w)*(h − t_f)*t_f + (4 − π)/2*r²*(h − 2*t_f) + (3*π − 10)/3*r³",
        "2/3*(b − 0.63*t_f)*t_f³ + (h − 2*t_f)*t_w³/3"
        " + 2*t_w/t_f*(0.145 + 0.1*r/t_f)*(((r + t_w/2)² + (r + t_f)² − r²)/(2*r + t_f))⁴",
        "t_f*b³*(h − t_f)²/24",
    ),
    RectangularTube: (
        "2*t*(b + h − 2*t) − (4 − π)*(r² − max(0, r − t)²)",
        "2*(h + b) − (8 − 2*π)*r",
        "of the rounded outline, less the bore",
        "of the rounded outline, less the bore",
        "of the rounded outline, less the bore",
        "by Bredt's formula on the wall's centre line",
        "neglected in a tube",
    ),
    RoundTube: (
        "π*t*(h − t)",
        "π*h",
        "π*(h⁴ − (h − 2*t)⁴)/64",
        "equal to I_y",
        "(h³ − (h − 2*t)³)/6",
        "2*I_y",
        "none in a round tube",
    ),
}


def properties(working: Working, shape: Shape, *, mechanical: bool) -> None:
    """Area and perimeter, and where a resistance is calculated, the `mechanical` properties too."""
    working.heading("Section")
    dimensions = _dimensions(shape)
    working.know({"b": shape.width / MM, **dimensions})
    listed = ", ".join(f"{symbol} = {number(value)}" for symbol, value in dimensions.items())
    working.remark("Dimensions", f"{listed} mm")
    rows = (
        ("Area", "A", shape.area, 2, "mm²"),
        ("Perimeter", "P", shape.perimeter, 1, "mm"),
        ("Second moment", "I_y", shape.second_moment_y, 4, "mm⁴"),
        ("Second moment", "I_z", shape.second_moment_z, 4, "mm⁴"),
        ("Plastic modulus", "W_pl", shape.plastic_modulus_y, 3, "mm³"),
        ("Torsion constant", "I_t", shape.torsion_constant, 4, "mm⁴"),
        ("Warping constant", "I_w", shape.warping_constant, 6, "mm⁶"),
    )
    for (label, symbol, value, power, unit), formula in zip(
        rows if mechanical else rows[:2], _FORMULAS[type(shape)], strict=False
    ):
        if any(sign in formula for sign in "*/"):
            working.step(label, f"{symbol} = {formula}", value / MM**power, unit)
        else:
            working.given(label, symbol, value / MM**power, unit, formula)
    if mechanical:
        working.step("Elastic modulus", "W_el = 2*I_y/h", elastic_modulus_y(shape) / MM**3, "mm³")


def section_factor(
    working: Working, shape: Shape, *, sides: int, box: bool, bare: bool, nominal_fire: bool
) -> None:
    working.heading("Section factor", "EN 1993-1-2, 4.2.5 and Tables 4.2 and 4.3.")
    around = "2*(h + b)" if sides == 4 else "2*h + b"
    contour = "P" if sides == 4 else "(P − b)" if isinstance(shape, ISection) else "(P − b + 2*r)"
    heated = heated_perimeter(shape, sides=sides, box=box)
    label = f"{'Box' if box else 'Contour'}, {sides} sides"
    working.step(label, f"F = 10³*{f'({around})' if box else contour}/A", heated / shape.area, "1/m")
    if bare and isinstance(shape, ISection):
        shadow = shadow_factor(shape, sides=sides, nominal_fire=nominal_fire)
        working.step("Shadow factor", f"k_sh = {'0.9*' if nominal_fire else ''}({around})/{contour}", shadow)
        working.step("With the shadow", "F_sh = k_sh*F", shadow * heated / shape.area, "1/m")


def _dimensions(shape: Shape) -> dict[str, float]:
    if isinstance(shape, ISection):
        sizes = {"b": shape.width, "t_w": shape.web, "t_f": shape.flange, "r": shape.radius}
    elif isinstance(shape, RectangularTube):
        sizes = {"b": shape.width, "t": shape.wall, "r": shape.radius}
    else:
        sizes = {"t": shape.wall}
    return {symbol: float(value) / MM for symbol, value in {"h": shape.height, **sizes}.items()}
