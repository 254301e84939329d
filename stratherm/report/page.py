"""The page that every report shares: escaping, number formats and embedded plots."""

from __future__ import annotations

import base64
import math
import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from materials.warnings import FILE_READ, ordered
from stratherm._version import __version__
from stratherm.report.text import without_controls
from stratherm.units import Values

if TYPE_CHECKING:
    from jinja2 import Environment
    from markupsafe import Markup
    from matplotlib.figure import Figure


def render(template: str | Path, /, **context: object) -> str:
    """Fill a template of `stratherm/report/templates`, or a file that extends one. Every value is escaped."""
    if isinstance(template, Path):
        found = _environment().from_string(template.read_text(encoding="utf-8"))
    else:
        found = _environment().get_template(template)
    return without_controls(found.render(version=__version__, **context))


def embed(figure: Figure) -> str:
    """A plot as a data address for `<img src>`: sharp in print, and an image runs no script."""
    import matplotlib

    from stratherm.report.plots import drawn

    # A fixed salt and no date make the same inputs give the same bytes.
    with matplotlib.rc_context({"svg.hashsalt": "stratherm"}):
        drawing = drawn(figure, format="svg", metadata={"Date": None, "Creator": None}).decode()
    return "data:image/svg+xml;base64," + base64.b64encode(without_controls(drawing).encode()).decode("ascii")


def significant(value: Values, digits: int = 4) -> str:
    """`value` to so many significant digits, with whole numbers in full and no trailing zeros."""
    value = float(value)
    if not math.isfinite(value):
        return "–" if math.isnan(value) else f"{'−' if value < 0 else ''}∞"
    if value == 0:
        return "0"
    exponent = math.floor(math.log10(abs(value)))
    if -5 < exponent < 9:
        text = f"{abs(value):.{max(digits - 1 - exponent, 0)}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    else:
        text = f"{abs(value):.{digits}g}"
    return "−" + text if value < 0 else text


def subscripts(formula: str) -> Markup:
    """M_Ed with its "Ed" lowered, and all else as text."""
    from markupsafe import Markup, escape

    return Markup(re.sub(r"_([^\W_²³⁴⁶]+(?:[,.][^\W_²³⁴⁶]+)*)", r"<sub>\1</sub>", str(escape(formula))))


@cache
def _environment() -> Environment:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("stratherm.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["ordered"] = ordered
    environment.globals["FILE_READ"] = FILE_READ
    environment.filters["embed"] = embed
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["sig"] = significant
    environment.filters["subscripts"] = subscripts
    return environment
