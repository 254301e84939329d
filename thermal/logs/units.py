"""Units as they are written in headers, and their conversion to SI and °C."""

import re
import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    symbol: str
    quantity: str
    scale: float = 1.0
    offset: float = 0.0


CELSIUS = Unit("°C", "temperature")
KELVIN = Unit("K", "temperature", 1.0, -273.15)
FAHRENHEIT = Unit("°F", "temperature", 5 / 9, -160 / 9)
SECOND = Unit("s", "time")
MINUTE = Unit("min", "time", 60.0)
HOUR = Unit("h", "time", 3600.0)
DAY = Unit("d", "time", 86400.0)
MILLISECOND = Unit("ms", "time", 1e-3)

# The degree sign as it is typed, and as it survives a wrong code page.
_DEGREE = r"(?:â?°|[o˚?\ufffd]|deg(?:rees?)?[._]?|grad)?"
_SPELLINGS = {
    CELSIUS: rf"{_DEGREE}(c|celsius|centigrade)",
    KELVIN: rf"{_DEGREE}(k|kelvins?)",
    FAHRENHEIT: rf"{_DEGREE}(f|fahrenheit)",
    SECOND: r"s|secs?|sek|seg|seconds?|secondes|sekunden",
    MINUTE: r"mins?|mn|minutes?|minuten|minutos|mm:ss(\.0+)?",
    HOUR: r"h|hrs?|hours?|heures|std|stunden|hh?:mm",
    DAY: r"d|days?",
    MILLISECOND: r"ms|msec|milliseconds?",
    Unit("W", "heat release"): "w",
    Unit("kW", "heat release", 1e3): "kw",
    Unit("MW", "heat release", 1e6): "mw",
    Unit("W/m²", "flux"): r"w(/m\^?2|[.·_]?m[-_−]?2)",
    Unit("kW/m²", "flux", 1e3): r"kw(/m\^?2|[.·_]?m[-_−]?2)",
}
_OTHER = re.compile(
    r"[mck]?m\^?[23]?|[hkm]?pa|m?bar|psi|torr|mmhg|m?v|ma|k?g|k?n|[km]?j|ml|hz|pp[mt]|ph|rn|ohms?|(mol|vol)?%\w*"
    r"|(1|[a-zμ°]{1,3}\^?\d?)/[a-z]{1,3}\^?\d?"
)
# These stand in a row of units without naming one.
_PLACEHOLDER = re.compile(r"-+|ts|[hmsdy]{1,4}([-:/.][hmsdy0]{1,4})+")
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]{1,20})[)\]}]")
_AFTER_DEGREE = re.compile(
    r"(?:°|\bdeg(?:rees?)?[ ._]?|_deg_?) ?[cfk]\b|\b(?:celsius|kelvin|fahrenheit)\b", re.I
)
_SUFFIX = re.compile(r"(?:\s*[_/,]\s*|\s+in\s+|\s+)(k?W[_/]m[_^]?2|[A-Za-z]+\.?)$")


def folded(text: str) -> str:
    """Text without the differences that a reader would overlook: case, spacing, full-width forms."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _bare(text: str) -> str:
    return folded(text.replace("˚", "°")).replace(" ", "").strip("()[]{}.")


def unit_named(text: str) -> Unit | None:
    """The unit that the whole of `text` names. Those that are never converted have the quantity "other"."""
    bare = _bare(text)
    for unit, spelling in _SPELLINGS.items():
        if re.fullmatch(spelling, bare):
            return unit
    return Unit(text.strip("()[]{} "), "other") if _OTHER.fullmatch(bare) else None


def belongs_in_unit_row(text: str) -> bool:
    return bool(unit_named(text) or _PLACEHOLDER.fullmatch(_bare(text)) or _BRACKETED.fullmatch(text))


def split_name(name: str) -> tuple[str, Unit | None, bool]:
    """A column's name without its unit, the unit, and whether that is certainly a unit.

    The F of "TC_F" may be a position, and the K of "TC K" a type of thermocouple.
    """
    name = unicodedata.normalize("NFKC", name.replace("º", "°").replace("˚", "°"))
    found = [(match, unit_named(match[1])) for match in _BRACKETED.finditer(name)]
    found += [(match, unit_named(match[0].lstrip("_"))) for match in _AFTER_DEGREE.finditer(name)]
    for match, unit in sorted(found, key=lambda pair: not pair[1] or pair[1].quantity == "other"):
        if unit:
            stem = name[: match.start()].removesuffix(" in ").strip(" ,_/([")
            return stem or name, unit, True
    if (suffix := _SUFFIX.search(name)) and (unit := unit_named(suffix[1])) and unit.quantity != "other":
        stem = name[: suffix.start()]
        named = unit.quantity == "temperature" and re.search(r"temp\w*$|^gas$|^t$", stem, re.IGNORECASE)
        return stem, unit, bool(named) or len(suffix[1]) > 1
    return name, None, False


def given_unit(text: str, quantity: str, key: str) -> Unit:
    """The unit that the user gave under `key`."""
    unit = unit_named(text)
    if unit is None or unit.quantity != quantity:
        raise ValueError(f"{key} = {text!r} is not a unit of {quantity}; use {choices(quantity)}")
    return unit


def choices(quantity: str) -> str:
    symbols = [unit.symbol.lstrip("°").replace("²", "2") for unit in _SPELLINGS if unit.quantity == quantity]
    *most, last = (f'"{symbol}"' for symbol in symbols)
    return f"{', '.join(most)} or {last}"
