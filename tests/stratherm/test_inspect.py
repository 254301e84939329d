import pytest

from tests.command import stratherm

LOG = """Made-up numbers
Time;Furnace;Plate [bold];Dead;Load;Power
min;K;°C;°C;kN;kW
0;293,15;20;9,91E+37;5;0
1;;30;9,91E+37;6;1500
2;773,15;80;9,91E+37;7;900
"""


@pytest.fixture
def inspect(tmp_path):
    def run(log, *options):
        if isinstance(log, str):
            (tmp_path / "log.csv").write_text(log, encoding="utf-16")
            log = tmp_path / "log.csv"
        ran = stratherm("inspect", log, *options)
        return ran.status, [" ".join(line.split()) for line in ran.out.splitlines()], ran.err

    return run


def test_it_shows_columns_units_and_gaps(inspect):
    status, lines, _ = inspect(LOG)
    assert status == 0
    assert lines[0].endswith("utf-16 text separated by semicolons")
    assert "Time: 'Time' (min), from 0 to 120 s (2.0 min)" in lines
    assert "2 Furnace temperature K 2 1 120 s 20 °C 500 °C (773.15 K) 120 s" in lines
    assert "3 Plate [bold] temperature °C 3 0 60 s 20 °C 80 °C 120 s" in lines
    assert "4 Dead empty °C 0 3" in lines
    assert "5 Load other kN 3 0 5 7" in lines
    assert "6 Power heat release kW 3 0 60 s 0 kW 1500 kW 60 s" in lines
    assert "- column 'Furnace' has no reading in row 5; the longest gap is from 0 to 120 s" in lines


def test_what_is_unclear_is_asked_for_once_and_an_option_settles_it(inspect):
    log = "Time,A,B\n0,68,68\n30,212,392\n"
    status, lines, _ = inspect(log, "--unit", "F")
    assert status == 0
    assert sum("set time_unit" in line for line in lines) == 1
    assert "2 A unclear 2 0 68 212" in lines
    settled = inspect(log, "--unit", "F", "--time-unit", "min")[1]
    assert "3 B temperature °F 2 0 1800 s 20 °C 200 °C (392 °F) 1800 s" in settled


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--column", "Dead"), "has no readings"),
        (("--column", "Furnase"), "Did you mean 'Furnace'"),
        (("--unit", "R"), "is not known"),
        (("--time-unit", "weeks"), "not a unit of time"),
        (("--date-order", "dym"), "is not known"),
        (("--time-column", "9"), "there is no column '9'"),
    ],
)
def test_bad_options_are_refused(inspect, options, words):
    status, _, error = inspect(LOG, *options)
    assert status == 2
    assert words in error


def test_every_real_file_can_be_inspected(inspect, shared):
    for path in sorted((shared / "logs").iterdir()):
        status, lines, _ = inspect(path)
        assert status == 0
        assert lines[2].startswith("Time: ")
