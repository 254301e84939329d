"""What is reported, and what is refused with the key that would settle it."""

import pytest

from thermal.logs import DeadChannelError, LogError, read_log
from thermal.logs.sheet import MAX_BYTES

HEADER = "Time (s),Gas (°C)\n"


def rows(*pairs):
    return HEADER + "".join(f"{time},{value}\n" for time, value in pairs)


@pytest.mark.parametrize(
    "missing",
    ["", "NaN", "#DIV/0!", "9.91E+37", "-9.9E+37", "-3.40E+38", "-9999", "OPEN", "see note", "5000"],
)
def test_a_missing_reading_is_left_out_and_reported(written, missing):
    series = written(rows(*((t, missing if t == 5 else 20 + t) for t in range(30)))).series()
    assert series.values.tolist() == [20 + t for t in range(30) if t != 5]
    assert series.missing == 1
    assert "no reading in row 7" in series.warnings[-1]
    assert "gap is from 4 to 6 s" in series.warnings[-1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (rows(*((t, 20) for t in [*range(10), *range(70, 80)])), "a gap from 9 to 70 s"),
        (rows((0, 20), (1, 21), ("paused", 22), (3, 23)), "left out row 4: no time"),
        (rows((0, 20), (1, 21), (2, 22)) + "Maximum,22\nMean,21\n", "left out rows 5 to 6"),
        ("t (s),A (°C),B (°C)\n0,20,20\n1,500,500\n2,60", "breaks off in row 4"),
        (rows((0, 20), (60, 20), (60, 800), (120, 800)), "read as a jump"),
        (rows((0, 293.15), (60, 500)), 'if that is kelvin, set unit = "K"'),
        ("Time,Gas\n0,20\n600,678\n", "states no unit and is read in s"),
    ],
)
def test_what_was_dropped_or_assumed_is_reported(written, text, words):
    assert words in " ".join(written(text).series(2).warnings)


@pytest.mark.parametrize(
    ("text", "key", "value", "last"),
    [
        ("Time,Gas (°C)\n0,20\n60,945\n", "time_unit", "min", (3600, 945)),
        ("Time (s),Gas\n0,68\n60,212\n", "unit", "F", (60, 100)),
        ("Time (s),Gas\n0,293\n60,373.15\n", "unit", "K", (60, 100)),
        ("All in °F\nTime (s),Gas\n0,41\n60,212\n", "unit", "F", (60, 100)),
        ("Time,Gas (°C)\n00:00,20\n01:30,945\n", "time_unit", "h", (5400, 945)),
        ("Time,Gas (°C)\n00:00,20\n01:30,945\n", "time_unit", "min", (90, 945)),
        ("Time,Gas (°C)\n01/02/2024 10:00,20\n02/02/2024 10:00,30\n", "date_order", "dmy", (86400, 30)),
        ("Time (s),A (°C),B (°C)\n0,20,20\n60,100,200\n", "column", "B", (60, 200)),
        ("Gas (°C),Clock\n20,0\n15,600\n", "time_column", "Clock", (600, 15)),
    ],
)
def test_what_cannot_be_told_is_asked_for(written, text, key, value, last):
    log = written(text)
    with pytest.raises(LogError, match=f"set {key}"):
        log.series()
    series = log.series(**{key: value})
    assert (series.time[-1], series.values[-1]) == pytest.approx(last)


def test_a_mark_that_could_be_either_is_asked_for(written):
    text = "t (s);T (°C)\n0;20\n60;945\n120;1,049\n"
    with pytest.raises(LogError, match="set decimal"):
        written(text).series()
    assert written(text, decimal=".").series().values[-1] == 1049


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("", None, "empty"),
        (HEADER, None, "no rows of numbers"),
        (rows((0, 20), (1, 30)), "Gaz", "Did you mean 'Gas"),
        (rows((0, 20), (1, 30)), "Time", "is the time"),
        (rows((0, 20), (1, "30,5"), (2, 40)), None, "row 3 has 3 cells"),
        (rows(*((t % 20, 20) for t in range(40))), None, "goes back from 19 s to 0 s in row 22"),
        ("t (s),A (°C),A (°C)\n0,20,20\n1,30,40\n", "A", "names columns 2, 3"),
        ("Time,A,B\n0 s,20,20\n1 s,30,40\n", "A", "holds text such as '1 s'"),
        ("TC1,TC2\n20,20\n576,300\n678,500\n739,600\n", "TC2", "no column is recognisable as the time"),
        ("t (s),HRR (kW)\n0,20\n1,30\n", "HRR", "not a temperature"),
    ],
)
def test_refusals_name_the_file_and_the_cause(written, text, column, words):
    with pytest.raises(LogError, match=rf"log\.csv: .*{words}"):
        written(text).series(column)


def test_a_curve_is_never_timed_by_its_neighbours_points(written):
    log = written("Abscissa,Steel (°C),t (min),Soil (°C)\n0,20,0,20\n10,300,30,60\n20,510,60,100\n40,700,,\n")
    with pytest.raises(LogError, match="or by column 'Abscissa'; set time_column"):
        log.series("Steel")
    with pytest.raises(LogError, match=r"rows 4 to 5, where column 't \(min\)' has no time"):
        written("Steel (°C),t (min),Soil (°C)\n20,0,20\n300,30,60\n510,,\n700,,\n").series("Steel")


def test_full_width_digits_are_numbers(written):
    assert written(rows((0, "２０．５"), (60, "−５"))).series().values.tolist() == [20.5, -5]


def test_a_dead_channel_spares_the_others(written):
    log = written("t (s),A (°C),B (°C),C (°C)\n0,20,9.91E+37,-4e6\n60,500,9.91E+37,-5e6\n")
    assert log.series("A").warnings == ()
    for dead in "BC":
        with pytest.raises(DeadChannelError):
            log.series(dead)


def test_what_is_no_log_is_refused(tmp_path):
    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 and no more")
    (tmp_path / "picture.csv").write_bytes(bytes(range(256)) * 8)
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    for name, words in [
        ("absent.csv", "no such file"),
        ("", "a folder"),
        ("broken.xlsx", "cannot be opened"),
        ("picture.csv", "not a text file"),
        ("huge.csv", "past the limit of 500 MB"),
    ]:
        with pytest.raises(LogError, match=words):
            read_log(tmp_path / name)


@pytest.mark.parametrize(
    ("unit", "readings", "words"),
    [
        ("C", "20 680 0 0", "exactly 0 in row 4"),
        ("C", "0 680 50 0", None),
        ("F", "349 600 700 800", 'or to "C!" if that is °C'),
        ("F", "68 600 700 800", None),
    ],
)
def test_credible_readings_that_would_cool_a_fire_are_warned_of(tmp_path, unit, readings, words):
    rows = [f"{600 * index},{reading}" for index, reading in enumerate(readings.split())]
    (tmp_path / "log.csv").write_text("\n".join([f"Time (s),TC ({unit})", *rows, ""]))
    warnings = read_log(tmp_path / "log.csv").series(2).warnings
    assert [words in text for text in warnings] == ([True] if words else [])
