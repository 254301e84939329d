"""Dates and clock times, turned into seconds."""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import numpy as np

from materials.quantities import Array
from materials.warnings import assumption
from thermal.logs.errors import LogError, quoted
from thermal.logs.units import DAY, HOUR, MINUTE, Evidence, Unit

LONGEST_TEST = 8 * HOUR.scale
DATE_ORDERS = ("dmy", "mdy", "ymd")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
STAMP = re.compile(
    rf"""(?=.)
    (?P<date> \d{{1,4}}(?P<between>[-/.])\d\d?(?P=between)\d{{1,4}} | \d\d?[-/ ]{_MONTH}[-/ ]\d{{2,4}}
            | {_MONTH}\ \d\d?,?\ \d{{4}} )?
    (?: (?(date)(?:T|,?\ +)) (?P<sign>-)? (?P<first>\d{{1,4}}):(?P<second>[0-5]?\d) (?::(?P<third>\d{{1,3}}))?
        (?:(?P<point>[.,:])(?P<fraction>\d+))? \ ?(?P<half>[ap]\.?m\.?)?
        \ ?(?:Z|UTC|GMT)?(?P<zone>[+-]\d\d:?\d\d)? )?
    """,
    re.VERBOSE | re.IGNORECASE,
)


def check_date_order(date_order: str | None) -> None:
    if date_order not in (None, *DATE_ORDERS):
        raise LogError(f'date_order = {date_order!r} is not known; use "dmy", "mdy" or "ymd"')


def leading_unit_evidence(stamps: Sequence[re.Match[str]], stated: list[Evidence]) -> list[Evidence]:
    """What the header states of the first part of undated stamps, and what their form and range show."""
    stamp, example = stamps[-1], quoted(stamps[-1][0])
    if not (stamp["third"] or stamp["half"]):
        return [*stated, Evidence(MINUTE, f"the form of {example}")] if stamp["fraction"] else stated
    found = [*stated, Evidence(HOUR, f"the form of {example}")]
    # A stopwatch writes hundredths third, and a spreadsheet turns 30:00 into 30:00:00.
    if beyond := next((s[0] for s in stamps if int(s["third"] or 0) > 60), None):
        found.append(Evidence(MINUTE, f"the last part of {quoted(beyond)}"))
    elif not stated and (span := np.ptp(seconds_of(stamps, HOUR, None, []))) > LONGEST_TEST:
        found.append(Evidence(MINUTE, f"its length, which would be {span / HOUR.scale:.3g} h"))
    return found


def seconds_of(
    stamps: Sequence[re.Match[str]], leading: Unit | None, date_order: str | None, warnings: list[str]
) -> Array:
    """Seconds since midnight on the first day. `leading` is the unit of the first part of undated stamps."""
    dates = [stamp["date"] for stamp in stamps]
    if all(dates):
        return _with_dates(dates, np.array([_clock(stamp, HOUR) for stamp in stamps]), date_order, warnings)
    if leading not in (MINUTE, HOUR, DAY):
        raise LogError(
            f"{quoted(stamps[-1][0])} could start with hours or with minutes; "
            'set time_unit = "h" or "min", the unit of its first part'
        )
    clock = np.array([_clock(stamp, leading) for stamp in stamps])
    # A clock with no date starts again at midnight, and one that shows only minutes does so every hour.
    period = HOUR.scale if leading is MINUTE and clock.max() < HOUR.scale else DAY.scale
    return np.asarray(clock + period * np.cumsum(np.diff(clock, prepend=clock[0]) < -0.75 * period))


def _clock(stamp: re.Match[str], leading: Unit) -> float:
    parts = [part for part in stamp.group("first", "second", "third", "fraction") if part]
    sizes = [size for size in (DAY.scale, HOUR.scale, 60.0, 1.0) if size <= leading.scale]
    sizes = sizes[: len(parts) - (stamp["point"] in (".", ","))]
    whole = [int(part) for part in parts[: len(sizes)]]
    if stamp["half"]:
        whole[0] = whole[0] % 12 + 12 * (stamp["half"][0] in "pP")
    seconds = sum(part * size for part, size in zip(whole, sizes, strict=True))
    for digits in parts[len(sizes) :][:1]:
        seconds += int(digits) / 1000 if stamp["point"] == ":" else float("0." + digits) * sizes[-1]
    if zone := stamp["zone"]:
        seconds -= int(zone[:3]) * HOUR.scale + int(zone[0] + zone[-2:]) * 60
    return round(-seconds if stamp["sign"] else seconds, 6)


def _with_dates(dates: Sequence[str], clock: Array, date_order: str | None, warnings: list[str]) -> Array:
    readings: dict[str, Array] = {}
    for order in [date_order] if date_order else DATE_ORDERS:
        days = np.array([_day_number(text, order) for text in dates])
        if days.all():
            readings[order] = (days - days[0]) * DAY.scale + clock
    if not readings:
        wrong = next(text for text in dates if not _day_number(text, date_order or "dmy"))
        order = f'in the order "{date_order}"' if date_order else "in the same order as the others"
        raise LogError(f"{quoted(wrong)} is not a date {order}; correct it, or check date_order")
    first, *others = readings.values()
    if all(np.array_equal(first, other) for other in others):
        return first
    # Read in the wrong order, a log that passes midnight leaps by a month or a year.
    unbroken = [order for order, time in readings.items() if np.abs(np.diff(time)).max() < DAY.scale / 2]
    if len(unbroken) == 1:
        text = f'dates are read in the only order without a leap, date_order = "{unbroken[0]}"'
        warnings.append(assumption("date-order", text))
        return readings[unbroken[0]]
    choices = " or ".join(f'"{order}"' for order in readings)
    raise LogError(
        f"the order of day and month in {quoted(dates[0])} cannot be told; set date_order = {choices}"
    )


@lru_cache(maxsize=256)
def _day_number(text: str, order: str) -> int:
    """The ordinal of a date, or 0 if it is not one in this order."""
    parts = re.findall(r"\d+", text)
    if name := re.search("[a-z]{3}", text.lower()):
        parts, order = [str(MONTHS.index(name[0]) + 1), *parts], "mdy"
    elif len(parts[0]) == 4:
        order = "ymd"
    elif order == "mdy" and "." in text:  # Nobody puts the month first between points.
        return 0
    year, month, day = (int(parts[order.index(letter)]) for letter in "ymd")
    try:
        return date(year + 2000 * (year < 100), month, day).toordinal()
    except ValueError:
        return 0
