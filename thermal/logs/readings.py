"""The readings of one column in SI and °C: its unit, and which of its numbers can be believed."""

import re
from collections.abc import Iterator

import numpy as np

from materials.quantities import Array
from materials.warnings import action, assumption
from thermal.logs.cells import Kind
from thermal.logs.errors import DeadChannelError, LogError, quoted, row_ranges
from thermal.logs.table import Column, Table
from thermal.logs.units import CELSIUS, FAHRENHEIT, KELVIN, ROOM, Evidence, Given, Unit, agreed_unit, choices

Spreads = dict[Column, float]

CREDIBLE = (-50.0, 2500.0)  # °C
MAX_INCREDIBLE_SHARE = 0.05
_HOT = 100.0  # °C from which no gas falls to zero in one reading
# What loggers write in place of a temperature.
SENTINELS = (-99999, -9999.9, -9999, -7999, -6999, -999.9, -999, 6999, 7999, 9999, 9999.9, 99999)

_OTHER_QUANTITY = re.compile(
    r"(?<![a-z])(hrr|rhr|flux|velocity|speed|pressure|oxygen|o2|co2?|mass|flow|humidity|rh|load|force|strain"
    r"|deflection|displacement|voltage|height|alarm|power)(?![a-z])|heat release",
    re.IGNORECASE,
)
_OTHER_SCALE = re.compile(r"(°|º|deg\w* ?|\bin |[(\[])([FK]|m?V)\b|(?i:fahrenheit|kelvin|millivolt)")
_DIFFERENCE = re.compile(r"(?<![a-z])(rise|increase|delta|dt)(?![a-z])|[Δ∆]", re.IGNORECASE)


def could_be(column: Column, quantity: str) -> bool:
    """Whether the header allows that the column holds this quantity."""
    if unit := column.heading.unit:
        return unit.quantity == quantity
    name = column.name.lower()
    return quantity != "temperature" or "temp" in name or not _OTHER_QUANTITY.search(name)


def read_values(
    table: Table, column: Column, quantity: str, given: Given | None, warnings: list[str]
) -> tuple[Array, Unit]:
    """A value for each row of the table, NaN where there is none, and the unit that the file has."""
    stated, evidence = column.heading.unit, list(column.heading.states(quantity, "signal"))
    if stated and stated.quantity != quantity:
        if not (given and given.overrules):
            raise LogError(
                f"{column.label} is in {stated.symbol}, so it is not a {quantity}; choose another column, or "
                f"if its header is wrong, set unit = {choices(quantity, '!')}"
            )
        evidence = list(column.heading.evidence)
    if column.kind is not Kind.NUMBER:
        holds = f", only text such as {quoted(column.sample)}" if column.contents.text else ""
        raise DeadChannelError(f"{column.label} has no readings{holds}; choose another column")
    room = _room_unit(column) if quantity == "temperature" else None
    # A hot start in °C looks like a room in K or °F, so those only bear out a key. They never object.
    if room and ((given and given.unit is room) or (room is CELSIUS and (given or evidence))):
        evidence.append(Evidence(room, f"its start at {column.first:g}"))
    unit = agreed_unit(column.label, "unit", given, evidence, warnings)
    if unit is None:
        unit = _obvious_unit(table, column, quantity)
        if unit is not CELSIUS or column.heading.hint is not CELSIUS:
            text = f"{column.label} states no unit and is read in {unit.symbol}; set unit to confirm"
            warnings.append(action("unstated-unit", text))
    values = column.numbers * unit.scale + unit.offset
    if quantity == "temperature":
        values[np.isin(column.numbers, SENTINELS)] = np.nan
        warnings += [*_drop_incredible(table, column, values, unit), *_dropouts(table, column, values)]
        if not given:
            warnings += [action("likely-unit", text) for text in _scale_warnings(column, unit)]
    return values, unit


def _scale_warnings(column: Column, unit: Unit) -> Iterator[str]:
    start = f"{column.label} starts at {column.first:g} {unit.symbol}"
    if unit is CELSIUS and _is_room(column.first, KELVIN):
        yield f'{start}; if that is kelvin, set unit = "K"'
    if unit is not CELSIUS and column.first * unit.scale + unit.offset > ROOM[1]:
        yield f'{start}, hotter than a room; set unit to confirm, or to "C!" if that is °C'
    if _DIFFERENCE.search(column.name) and column.first < ROOM[0]:
        yield f"{start}; if it is a rise, add the initial temperature to it, or else set unit to confirm"


def sensor_spreads(table: Table) -> Spreads:
    """How far each column that may be a temperature moves, leaving out spikes."""
    return {
        c: np.ptp(np.nanpercentile(c.contents.numbers, [5, 95]))
        for c in table.columns
        if c.kind is Kind.NUMBER and not c.heading.may_be_time and could_be(c, "temperature")
        if c.heading.unit or c.heading.hint or _is_room(c.first, CELSIUS)
    }


def looks_dead(column: Column, values: Array, spreads: Spreads) -> bool:
    """Whether a sensor hardly moves while most of those in the same file are in a fire."""
    rise, others = np.ptp(values), [spread for other, spread in spreads.items() if other is not column]
    return bool(rise <= 50 and others and np.median(others) > max(200, 20 * rise))


def _is_room(number: float, unit: Unit) -> bool:
    return ROOM[0] <= number * unit.scale + unit.offset <= ROOM[1]


def _room_unit(column: Column) -> Unit | None:
    """The only unit in which a column starts at room temperature."""
    units = [unit for unit in (CELSIUS, KELVIN, FAHRENHEIT) if _is_room(column.first, unit)]
    return units[0] if len(units) == 1 else None


def _obvious_unit(table: Table, column: Column, quantity: str) -> Unit:
    """The unit in which a column starts at room temperature, where no other reading is likely."""
    first, hinted = column.first, column.heading.hint
    if quantity != "temperature":
        if hinted and hinted.quantity == quantity:
            return hinted
    elif not could_be(column, quantity):
        raise LogError(f"by its name, {column.label} is not a temperature; if it is one, set unit")
    elif hinted is CELSIUS or (hinted and hinted.quantity == quantity and _is_room(first, hinted)):
        return hinted
    elif _is_room(first, KELVIN) and round(first % 1, 6) == 0.15:
        return KELVIN
    elif not (_OTHER_SCALE.search(table.preamble) or (hinted and hinted.quantity in ("other", "signal"))):
        if _is_room(first, CELSIUS):
            return CELSIUS
        # A sensor that is faulty at the start is on the same scale as its neighbours.
        starts = [_is_room(other.first, CELSIUS) for other in table.columns if other.kind is Kind.NUMBER]
        if (np.isnan(column.numbers[0]) or first < CREDIBLE[0]) and np.mean(starts) > 0.75:
            return CELSIUS
    raise LogError(f"{column.label} starts at {first:g} and states no unit; set unit = {choices(quantity)}")


def _dropouts(table: Table, column: Column, values: Array) -> list[str]:
    """Some loggers write zero for a broken sensor, and as a fire that would cool the steel."""
    read = np.flatnonzero(np.isfinite(values))
    fallen = read[1:][(column.numbers[read[1:]] == 0) & (values[read[:-1]] > _HOT)]
    if not fallen.size:
        return []
    text = (
        f"{column.label} falls from over {_HOT:g} °C to exactly 0 in {row_ranges(table.rows[fallen])}, as a "
        "broken sensor does; zeros are kept as readings, so blank them if they are not"
    )
    return [action("dead-sensor", text)]


def _drop_incredible(table: Table, column: Column, values: Array, unit: Unit) -> list[str]:
    wrong = (values < CREDIBLE[0]) | (values > CREDIBLE[1])
    if not wrong.any():
        return []
    row = int(np.argmax(wrong))
    count, total = int(wrong.sum()), int(np.isfinite(values).sum())
    outside = f"outside {CREDIBLE[0]:g} to {CREDIBLE[1]:g} °C"
    example = f"{column.numbers[row]:g} {unit.symbol} in row {table.rows[row]}"
    # A few spikes are faults of the sensor, but a start below any room temperature is a wrong unit.
    if count > max(MAX_INCREDIBLE_SHARE * total, 1) or (
        unit is not CELSIUS and column.numbers[row] == column.first
    ):
        raise DeadChannelError(
            f"{column.label} is not credible: {count} of its {total} readings are {outside}, such as "
            f"{example}; check its unit, or choose another column"
        )
    values[wrong] = np.nan
    text = f"{column.label} is {outside} in {row_ranges(table.rows[wrong])}, such as {example}; left out"
    return [assumption("log-gap", text)]
