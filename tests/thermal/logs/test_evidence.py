"""A log is read rightly or refused, and a refusal names a key that settles it. All the logs are made up."""

from pathlib import Path

import numpy as np
import pytest

from thermal.fires import Surface, logged
from thermal.logs import LogError, read_log
from thermal.logs.thickness_table import read_thickness_table

FAULTS = Path(__file__).with_name("faults")
MINUTES = range(31)


def iso834(minutes):
    return 20 + 345 * np.log10(8 * minutes + 1)


def log(header, row):
    """`row` is a format, of the minute `m`, the second `s`, and the fire in `c`, `f` and `k`."""
    fire = [(m, round(float(iso834(m)), 1)) for m in MINUTES]
    fields = [
        {"m": m, "s": 60 * m, "h": m / 60, "c": c, "f": 1.8 * c + 32, "k": c + 273.15, "low": 0.97 * c}
        | {"ramp": 20 + 10 * m, "left": 1800 - 60 * m, "cs": 37 * m % 100}
        for m, c in fire
    ]
    return "\n".join([header, *(row.format(**values) for values in fields), ""])


def assert_standard_fire(series, shift=0):
    assert series.time[-1] >= 1199
    assert series.values == pytest.approx(iso834(np.round(series.time / 30) / 2 + shift), abs=0.06)


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("clean.csv", "Furnace"),
        ("column-named-min.csv", "Mean"),
        ("padded-numbers.csv", "CH1"),
        ("rounded-hours.csv", "Furnace"),
        ("long-header.asc", "Furnace"),
        ("split-time.csv", "Furnace"),
    ],
)
def test_awkward_files_give_the_standard_fire(name, column):
    series = read_log(FAULTS / name).series(column)
    assert_standard_fire(series)
    assert series.warnings == ()
    assert logged(series).curve(1200, Surface())[0][-1] >= 1200


@pytest.mark.parametrize(
    ("name", "column", "conflict", "keys"),
    [
        ("stopwatch", "Furnace", "min by its name, but in h by the form of", {"time_unit": "min"}),
        ("clock-contradicts-unit", "Furnace", "min by its name, but in s by column", {"time_unit": "s"}),
        ("type-k", "TC1", "K by its name, but in °C", {"unit": "C"}),
    ],
)
def test_files_that_contradict_themselves_need_a_key(name, column, conflict, keys):
    file = read_log(FAULTS / f"{name}.csv")
    with pytest.raises(LogError, match=f"{conflict}.*set {next(iter(keys))}"):
        file.series(column)
    assert_standard_fire(file.series(column, **keys), shift=name == "type-k")


def test_the_other_awkward_files():
    assert read_log(FAULTS / "czech-code-page.csv").series("Stěna").time.tolist() == [0, 300, 600]
    with pytest.raises(LogError, match="is in mV, so it is not a temperature"):
        read_log(FAULTS / "millivolts.csv").series("CH1")
    with pytest.raises(LogError, match="as far as 'Z1048576'; delete the stray cell"):
        read_log(FAULTS / "stray-cell.xlsx")
    for name in ("inches", "coverage"):
        with pytest.raises(LogError, match="it must be in mm"):
            read_thickness_table(FAULTS / f"{name}.csv")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        *((f"Time (s),{name},Gas (°C)", "{s},{low:.1f},{c}") for name in ("Min", "Sec A", "Hr", "t1", "T")),
        ("Time (s),Max,T (min),Gas (°C)", "{s},{c},{low:.1f},{c}"),
        ("Time (s),T_max,T_min,Gas (°C)", "{s},{c},{low:.1f},{c}"),
        ("Time (s),Max,Min,Gas (°C)", "{s},{c},{ramp},{c}"),
        ("Min,Gas (°C),Time (s)", "{ramp},{c},{s}"),
        ("Min,Max,Gas (°C)", "{m},{c},{c}"),
        ("Sec,Max,Min,Gas (°C)", "{s},{c},{low:.1f},{c}"),
        ("Hr,Gas (°C)", "{h:.6f},{c}"),
        ("Hr,Min,Sec,Gas (°C)", "0,{m},0,{c}"),
        ("Stamp,Min,Gas (°C)", "2025-05-14 09:{m:02}:00,{low:.1f},{c}"),
        ("Stamp,Second floor,Gas (°C)", "09:{m:02}:00,{low:.1f},{c}"),
        ("Time (s),Time (min),Gas (°C)", "{s},{m},{c}"),
        ("Clock,Time (min),Gas (°C)", "09:{m:02},{m},{c}"),
        ("Clock,Time (s),Gas (°C)", "{m:02}:00,{s},{c}"),
        ("Time (hh:mm:ss),Gas (°C)", "00:{m:02}:00,{c}"),
        ("Time (mm:ss),Gas (°C)", "{m:02}:00.0,{c}"),
        ("Time,Gas (°C)", "00:{m:02}:00:000,{c}"),
        ("Time (s),Gas (S) [°C]", "{s},{c}"),
        ("Time,Steel,Gas\ns,°F,", "{s},68,{f:.2f}"),
        ("Time (s),Temperature (°F),\n,Steel,Gas", "{s},68,{f:.2f}"),
        (",Temperature (K),\nTime (s),Steel,Gas", "{s},293,{k:.2f}"),
        ("No.,Time,Gas,Alarm,Out\nNO.,Time,degF,A1,A2", "{m},09:{m:02}:00,{f:+8.2f},L,L"),
        ("Time,Gas\ns,°C\n,Min", "{s},{c}"),
    ],
)
def test_names_and_forms_that_could_mislead(written, header, row):
    assert_standard_fire(written(log(header, row)).series("Gas"))


@pytest.mark.parametrize(
    ("header", "row", "wrong", "right"),
    [
        ("Time,Gas (°C)", "{m:02}:00:00,{c}", {}, {"time_unit": "min"}),
        ("Time (min),Gas (°C)", "{m:02}:00:00,{c}", {}, {"time_unit": "min"}),
        ("Time,Gas (°C)", "{m:02}:00:{cs:02},{c}", {}, {"time_unit": "min"}),
        ("Time,Gas\nmm:ss:ms,°C", "{m:02}:00:000,{c}", {}, {"time_unit": "min"}),
        ("Time (min),Gas (°C)", "00:{m:02}:00,{c}", {}, {"time_unit": "h"}),
        ("Time (dd:hh:mm:ss),Gas (°C)", "00:00:{m:02}:00,{c}", {}, {"time_unit": "d"}),
        ("Time,Gas (°C)", "09:{m:02}:00,{c}", {"time_unit": "min"}, {}),
        ("Time (s),Gas (°C)", "{s},{c}", {"time_unit": "min"}, {}),
        ("Time (min),Gas (°C)", "{s},{c}", {"time_unit": "s"}, {"time_unit": "s!"}),
        ("Time (min),Gas\ns,°C", "{s},{c}", {}, {"time_unit": "s"}),
        ("Time (s),Time (min),Gas (°C)", "{m},{m},{c}", {}, {"time_unit": "min"}),
        ("Time (1/10 s),Gas (°C)", "{s},{c}", {}, {"time_unit": "s"}),
        ("Clock,Time,Gas (°C)", "09:{m:02}:00,{s},{c}", {"time_unit": "min"}, {}),
        ("Clock,Time (min),Gas (°C)", "09:{m:02}:00,{s},{c}", {"time_unit": "min"}, {"time_unit": "s"}),
        ("Clock,Time (s),Gas (°C)", "09:{m:02}:00,{ramp},{c}", {}, {"time_column": "Clock"}),
        ("t (s),Steel,t1,Gas (°C)", "{s},{c},{low:.1f},{c}", {}, {"time_column": 1}),
        ("Time left (s),Gas (°C),Run (s)", "{left},{c},{s}", {}, {"time_column": 3}),
        ("Time (s),Steel,Time above 100 (s),Gas (°C)", "{s},{c},{m},{c}", {}, {"time_column": 1}),
        ("Time (s),Steel,Duration (min),Gas (°C)", "{s},{c},{s},{c}", {}, {"time_column": 1}),
        ("Time (s),Steel,Time-averaged,Gas (°C)", "{s},{c},{low:.1f},{c}", {}, {"time_column": 1}),
        ("Clock,Time (min),Gas (°C)", "09:{m:02},{s},{c}", {}, {"time_unit": "s"}),
        ("Epoch,Time (min),Gas (°C)", "17000{s:05},{s},{c}", {}, {"time_unit": "s"}),
        ("Time (s),Gas\nElapsed (min),°C", "{m},{c}", {}, {"time_unit": "min"}),
        ("Time (s),Gas\nTime,V", "{s},{c}", {}, {"unit": "C!"}),
        ("Time (s),Gas\nUnit:,mV", "{s},{c}", {}, {"unit": "C!"}),
        ("Time (s),Gas (°F)", "{s},{c}", {}, {"unit": "C"}),
        ("Time (s),Gas", "{s},{c}", {"unit": "F"}, {"unit": "C"}),
        ("Time (s),Gas (°C)", "{s},{c}", {"unit": "F"}, {}),
        ("Time,Gas (°F)\ns,°C", "{s},{f:.2f}", {}, {"unit": "F"}),
        ("Time,Gas\n,K\ns,°C", "{s},{k:.2f}", {"unit": "F"}, {"unit": "K"}),
        ("Time (s),Gas (mV)", "{s},{c}", {"unit": "C"}, {"unit": "C!"}),
        ("Time,Gas (mV)\ns,°C", "{s},{c}", {}, {"unit": "C"}),
        *(
            (f"Time,Gas\ns,{unit}", "{s},{c}", {}, {"unit": "C!"})
            for unit in ("V", "µV", "Ω", "Volts", "raw")
        ),
        ("Time (s),Gas (°C/min)", "{s},{c}", {}, {"unit": "C!"}),
    ],
)
def test_a_conflict_is_refused_and_a_key_settles_it(written, header, row, wrong, right):
    file = written(log(header, row))
    with pytest.raises(LogError, match=r"set (unit|time_unit|time_column)|counts down"):
        file.series("Gas", **wrong)
    assert_standard_fire(file.series("Gas", **right))


def test_the_type_of_a_thermocouple_is_no_unit(written):
    with pytest.raises(LogError, match="set unit"):
        written("Time (s),TC1 (K)\n0,349\n60,444\n").series()


@pytest.mark.parametrize(
    ("header", "quantity", "unit", "peak"),
    [
        ("Time,HRR (MW)\ns,kW", "heat release", "MW", 5e6),
        (",Heat release [MW]\nTime (s),Q [kW]", "heat release", "kW", 5e3),
        ("Time,q (kW/m²)\ns,W/m2", "flux", "kW/m2", 5e3),
    ],
)
def test_two_units_of_power_are_a_conflict(written, header, quantity, unit, peak):
    file = written(f"{header}\n0,0\n600,5\n")
    with pytest.raises(LogError, match="say which is right: set unit"):
        file.series(2, quantity=quantity)
    series = file.series(2, quantity=quantity, unit=unit)
    assert series.values[-1] == peak
    assert [(note.code, note.kind) for note in series.warnings] == [("unit-overruled", "assumption")]


def test_a_long_gap_is_an_action(written):
    rows = "".join(f"{60 * m},{'' if 5 < m < 25 else 20 + m}\n" for m in MINUTES)
    assert [note.kind for note in written(f"Time (s),Gas (°C)\n{rows}").series().warnings] == ["action"]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("title", "keys"),
    [
        ("Time in minutes", {"time_unit": "s"}),
        ("Test 12, times are given in hours", {"time_unit": "s"}),
        ("Time unit: min", {"time_unit": "s"}),
        ("All temperatures in °F", {"unit": "C"}),
        ("# Temperatures in degrees Fahrenheit", {"unit": "C"}),
        ("Furnace temperature (K)", {"unit": "C"}),
    ],
)
def test_a_title_is_held_against_the_columns_unit(written, title, keys, separator):
    file = written(f"{title}\n" + log("Time (s),Gas (°C)", "{s},{c}").replace(",", separator))
    with pytest.raises(LogError, match=f"by its name, but in .* set {next(iter(keys))}"):
        file.series("Gas")
    series = file.series("Gas", **keys)
    assert_standard_fire(series)
    assert [note.code for note in series.warnings] == ["unit-overruled"]


@pytest.mark.parametrize(
    "title",
    [
        "Time in seconds; temperatures in °C",
        "Ambient temperature (°F): 68",
        "Exposure time in minutes: 30",
        "Temperatures in a wall after 30 min",
        "Start time (hh:mm)",
    ],
)
def test_a_title_that_agrees_or_speaks_of_something_else(written, title):
    series = written(log(f"{title}\nTime (s),Gas (°C)", "{s},{c}")).series("Gas")
    assert_standard_fire(series)
    assert series.warnings == ()
