"""Dates and clock times, turned into seconds."""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from thermal.logs.errors import LogError, quoted

HOUR = 3600.0
DAY = 86400.0
DATE_ORDERS = ("dmy", "mdy", "ymd")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
STAMP = re.compile(
    rf"""(?=.)
    (?P<date> \d{{1,4}}(?P<between>[-/.])\d\d?(?P=between)\d{{1,4}} | \d\d?[-/ ]{_MONTH}[-/ ]\d{{2,4}}
            | {_MONTH}\ \d\d?,?\ \d{{4}} )?
    (?: (?(date)(?:T|,?\ +)) (?P<sign>-)? (?P<first>\d{{1,4}}):(?P<second>[0-5]?\d) (?::(?P<third>[0-6]?\d))?
        (?:(?P<point>[.,:])(?P<fraction>\d+))? \ ?(?P<half>[ap]\.?m\.?)?
        \ ?(?:Z|UTC|GMT)?(?P<zone>[+-]\d\d:?\d\d)? )?
    """,
    re.VERBOSE | re.IGNORECASE,
)


def seconds_of(
    stamps: Sequence[re.Match[str]], *, leading_unit: float | None, date_order: str | None
) -> tuple[NDArray[np.float64], list[str]]:
    """Seconds since midnight on the first day, and warnings.

    `leading_unit` is the length in seconds of the first part of a stamp such as 12:30.
    """
    clock = np.array([_clock(stamp, leading_unit) for stamp in stamps])
    dates = [stamp["date"] for stamp in stamps]
    if all(dates):
        return _with_dates(dates, clock, date_order)
    # A clock with no date starts again at midnight, and one that shows only minutes does so every hour.
    period = HOUR if clock.max() < HOUR and not stamps[0]["third"] else DAY
    restarts = np.diff(clock, prepend=clock[0]) < -0.75 * period
    return clock + period * np.cumsum(restarts), []


def _clock(stamp: re.Match[str], leading_unit: float | None) -> float:
    if not stamp["first"]:
        return 0.0
    first, second = int(stamp["first"]), int(stamp["second"])
    digits = stamp["fraction"] or "0"
    fraction = int(digits) / 1000 if stamp["point"] == ":" else float("0." + digits)
    if stamp["half"]:
        first = first % 12 + 12 * (stamp["half"][0] in "pP")
    if stamp["third"] or stamp["date"] or stamp["half"]:
        leading_unit = HOUR
    elif stamp["fraction"]:
        leading_unit = 60.0
    elif leading_unit not in (60.0, HOUR):
        raise LogError(
            f"{quoted(stamp[0])} could be hours and minutes or minutes and seconds; "
            'set time_unit = "h" or "min", the unit of its first part'
        )
    seconds = (first + second / 60) * leading_unit + int(stamp["third"] or 0) + fraction
    if zone := stamp["zone"]:
        seconds -= int(zone[:3]) * HOUR + int(zone[0] + zone[-2:]) * 60
    return round(-seconds if stamp["sign"] else seconds, 6)


def _with_dates(
    dates: Sequence[str], clock: NDArray[np.float64], date_order: str | None
) -> tuple[NDArray[np.float64], list[str]]:
    readings: dict[str, NDArray[np.float64]] = {}
    for order in [date_order] if date_order else DATE_ORDERS:
        days = np.array([_day_number(text, order) for text in dates])
        if days.all():
            readings[order] = (days - days[0]) * DAY + clock
    if not readings:
        wrong = next(text for text in dates if not _day_number(text, date_order or "dmy"))
        order = f'in the order "{date_order}"' if date_order else "in the same order as the others"
        raise LogError(f"{quoted(wrong)} is not a date {order}; correct it, or check date_order")
    first, *others = readings.values()
    if all(np.array_equal(first, other) for other in others):
        return first, []
    # Read in the wrong order, a log that passes midnight leaps by a month or a year.
    unbroken = [order for order, seconds in readings.items() if np.abs(np.diff(seconds)).max() < DAY / 2]
    if len(unbroken) == 1:
        order = unbroken[0]
        return readings[order], [f'dates are read in the only order without a leap, date_order = "{order}"']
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
