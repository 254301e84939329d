"""Units as they are written, their conversion to SI and °C, and how evidence for one is weighed."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from materials.warnings import assumption
from thermal.logs.errors import LogError, quoted

ROOM = (5.0, 45.0)  # °C at which a test may start


class Unit(NamedTuple):
    symbol: str
    quantity: str
    scale: float = 1.0
    offset: float = 0.0

    def is_room(self, number: float) -> bool:
        return ROOM[0] <= number * self.scale + self.offset <= ROOM[1]


class Evidence(NamedTuple):
    unit: Unit
    source: str
    decisive: bool = False  # outweighs any label: the pace of another clock, or a key that ends in "!"


CELSIUS = Unit("°C", "temperature")
KELVIN = Unit("K", "temperature", 1.0, -273.15)
FAHRENHEIT = Unit("°F", "temperature", 5 / 9, -160 / 9)
SECOND = Unit("s", "time")
MINUTE = Unit("min", "time", 60.0)
HOUR = Unit("h", "time", 3600.0)
DAY = Unit("d", "time", 86400.0)

# The degree sign as it is typed, and as it survives a wrong code page.
_DEGREE = r"(?:â?°|[o˚?\ufffd]|deg(?:rees?)?[._]?|grad)?"
SPELLINGS = {
    CELSIUS: rf"{_DEGREE}(c|celsius|centigrade)",
    KELVIN: rf"{_DEGREE}(k|kelvins?)",
    FAHRENHEIT: rf"{_DEGREE}(f|fahrenheit)",
    SECOND: r"s|secs?|sek|seg|seconds?|secondes|sekunden",
    MINUTE: r"mins?|mn|minutes?|minuten|minutos|(mm?|min):(ss?|sec)([.,:]\w+)?",
    HOUR: r"h|hrs?|hours?|heures|std|stunden|(hh?|hr):(mm?|min)(:(ss?|sec)([.,:]\w+)?)?",
    DAY: r"d|days?|dd?:hh?:mm(:ss)?",
    Unit("ms", "time", 1e-3): r"ms|msec|milliseconds?",
    Unit("W", "heat release"): "w",
    Unit("kW", "heat release", 1e3): "kw",
    Unit("MW", "heat release", 1e6): "mw",
    Unit("W/m²", "flux"): r"w(/m\^?2|[.·_]?m[-_−]?2)",
    Unit("kW/m²", "flux", 1e3): r"kw(/m\^?2|[.·_]?m[-_−]?2)",
}
_SIGNAL = re.compile(r"[mμu]?v(dc)?|(milli|micro)?volts?|k?(ohms?|ω)|ma|counts")
_OTHER = re.compile(
    r"[mck]?m\^?[23]?|[hkm]?pa|m?bar|psi|torr|mmhg|k?g|k?n|[km]?j|ml|hz|pp[mt]|ph|rn|(mol|vol)?%\w*"
    r"|(1|[a-zμ°]{1,3}\^?\d?)/[a-z]{1,3}\^?\d?"
)
# These stand in a row of units without naming one.
_PLACEHOLDER = re.compile(r"-+|ts|units?:?|[hmsdy]{1,4}([-:/.][hmsdy0]{1,4})+")
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]{1,20})[)\]}]")
_AFTER_DEGREE = re.compile(
    r"(?:°|\bdeg(?:rees?)?[ ._]?|_deg_?) ?[cfk]\b(?! ?/)|\b(?:celsius|kelvin|fahrenheit)\b", re.I
)
# After such a name, K is as likely the type of thermocouple.
_THERMOCOUPLE = re.compile(r"(?<![a-z])(t/?[ce]|thermo[ceé]\w+|typ\w?|ch(annel)?)(?![a-z])", re.I)
_SUFFIX = re.compile(r"(?:\s*[_/,]\s*|\s+in\s+|\s+)(k?W[_/]m[_^]?2|[A-Za-z]+\.?)$")
# "All temperatures in °F". With a number after it, as in "Time (min): 60", it is the unit of that number.
_STATEMENT = re.compile(
    r"\b(?:(time)s?|temp(?:erature)?s?)(?: units?)?(?: is| are)?(?: given)?(?: in |: ?| ?[(\[])"
    r"((?:deg\w*\.? ?|[°º˚] ?)?[a-z]+)\b(?![)\]]? ?[:=]? ?-?\d|[/:]\w)",
    re.IGNORECASE,
)


def folded(text: str) -> str:
    """Text without the differences that a reader would overlook: case, spacing, full-width forms."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _bare(text: str) -> str:
    return folded(text.replace("˚", "°")).replace(" ", "").strip("()[]{}.")


def unit_named(text: str) -> Unit | None:
    """The unit that the whole of `text` names. Those of a "signal" or "other" are never converted."""
    bare = _bare(text)
    for unit, spelling in SPELLINGS.items():
        if re.fullmatch(spelling, bare):
            return unit
    quantity = "signal" if _SIGNAL.fullmatch(bare) else "other" if _OTHER.fullmatch(bare) else None
    return Unit(text.strip("()[]{} "), quantity) if quantity else None


def in_unit_row(text: str) -> bool:
    return bool(unit_named(text) or _PLACEHOLDER.fullmatch(_bare(text)) or _BRACKETED.fullmatch(text))


def split_name(name: str) -> tuple[str, list[Unit], Unit | None]:
    """A column's name without its units, the units that it states, and one at which it only hints.

    The F of "TC_F" may be a position, the K of "TC (K)" a type of thermocouple, and "T_min" a minimum.
    """
    name = unicodedata.normalize("NFKC", name.replace("º", "°").replace("˚", "°"))
    matches = [*_BRACKETED.finditer(name), *_AFTER_DEGREE.finditer(name)]
    if found := [(m.start(), unit) for m in matches if (unit := unit_named(m[0].lstrip("_")))]:
        start = min(found, key=lambda item: (item[1].quantity == "other", item[0]))[0]
        stem = name[:start].removesuffix(" in ").strip(" ,_/([") or name
        units = list(dict.fromkeys(unit for _, unit in found))
        return (stem, [], KELVIN) if units == [KELVIN] and _THERMOCOUPLE.search(stem) else (stem, units, None)
    if (suffix := _SUFFIX.search(name)) and (unit := unit_named(suffix[1])) and unit.quantity != "other":
        stem = name[: suffix.start()]
        named = unit.quantity == "temperature" and re.search(r"temp\w*$|^gas$|^t$", stem, re.IGNORECASE)
        certain = named or (len(suffix[1]) > 1 and suffix[1].lower() not in ("min", "min.", "sec", "ma"))
        return (stem, [unit], None) if certain else (stem, [], unit)
    return name, [], None


def stated_in(title: str) -> list[Evidence]:
    """The units that a line above the header states for the time, or for every temperature."""
    found = ((unit_named(m[2]), "time" if m[1] else "temperature") for m in _STATEMENT.finditer(title))
    return [Evidence(unit, f"the line {quoted(title)}") for unit, of in found if unit and unit.quantity == of]


def given_unit(text: str | None, quantity: str, key: str) -> Evidence | None:
    """The unit that the user gave under `key`."""
    if not text:
        return None
    unit = unit_named(text.removesuffix("!"))
    if unit is None or unit.quantity != quantity:
        raise LogError(f"{key} = {text!r} is not a unit of {quantity}; use {choices(quantity)}")
    return Evidence(unit, key, text.endswith("!"))


def agreed_unit(
    label: str, key: str, given: Evidence | None, evidence: Sequence[Evidence], warnings: list[str]
) -> Unit | None:
    """The unit on which all the evidence agrees, if there is any.

    Where the file contradicts itself, the user's key may take one side, but not against a measured pace.
    Only a key that overrules can stand against the whole file.
    """
    if not (first := given or next(iter(evidence), None)):
        return None
    unit = first.unit
    if not (against := next((item for item in evidence if item.unit != unit), None)):
        return unit
    weightiest = [item for item in evidence if item.decisive] or evidence
    conflict = (
        f"{label} is in {unit.symbol} by {first.source}, but in {against.unit.symbol} by {against.source}"
    )
    if given and (given.decisive or any(item.unit == unit for item in weightiest)):
        warnings.append(assumption("unit-overruled", f"{conflict}; it is read in {unit.symbol}"))
        return unit
    backed = dict.fromkeys(item.unit for item in weightiest)
    sides = dict.fromkeys([*backed, unit])
    keys = [f'"{_typed(side)}{"" if side in backed else "!"}"' for side in sides if side in SPELLINGS]
    other = "; or set time_column to that column" if against.decisive else ""
    raise LogError(
        f"{conflict}; correct the file, or say which is right: set {key} = {' or '.join(keys)}{other}"
    )


def _typed(unit: Unit) -> str:
    return unit.symbol.lstrip("°").replace("²", "2")


def choices(quantity: str, mark: str = "") -> str:
    *most, last = (f'"{_typed(unit)}{mark}"' for unit in SPELLINGS if unit.quantity == quantity)
    return f"{', '.join(most)} or {last}"
