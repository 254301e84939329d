import numpy as np
import pytest

from tests.thermal.exports.programs import calculix_stress, eurocode_elongation, opensees_elongation
from thermal.exports import export
from thermal.exports.formats import FORMATS

TIME = np.linspace(0, 3600, 13)
# Every point differs, so a dropped pair shows, and the thirds print with many digits.
STEEL = np.array([20, 120, 320, 420 + 1e-13, 620, 700 / 3, 500, 100, 650, 20, 1000 / 3, 710, 600])


def write(folder, to):
    for name, text in export(TIME, STEEL, to).items():
        (folder / name).write_text(text)


def test_calculix_returns_the_restrained_stress(tmp_path):
    write(tmp_path, "calculix")
    time, stress = calculix_stress(tmp_path)
    assert time == pytest.approx(TIME[1:])
    assert stress == pytest.approx(-210_000 * 1.2e-5 * (STEEL[1:] - 20), rel=1e-5, abs=1e-3)


def test_opensees_returns_the_eurocode_s_elongation_to_the_last_step(tmp_path):
    write(tmp_path, "opensees")
    time, elongation = opensees_elongation(tmp_path)
    assert time == pytest.approx(TIME[1:])
    assert elongation == pytest.approx(eurocode_elongation(STEEL[1:]), abs=1e-5)


@pytest.mark.parametrize("to", ["calculix", "abaqus"])
def test_an_amplitude_has_four_short_pairs_a_line(to):
    keyword, *lines = export(TIME, STEEL, to)["steel.inp"].splitlines()
    fields = [line.split(",") for line in lines]
    assert keyword == "*AMPLITUDE, NAME=STEEL"
    assert [len(line) for line in fields] == [8, 8, 8, 2]
    assert max(len(field) for line in fields for field in line) <= 20
    np.testing.assert_allclose(np.concatenate(fields).astype(float), np.c_[TIME, STEEL].ravel(), rtol=1e-7)


def test_opensees_has_nine_temperatures_and_a_row_just_past_the_end():
    rows = np.loadtxt(export(TIME, STEEL, "opensees")["steel.dat"].splitlines())
    np.testing.assert_allclose(rows[:-1], np.c_[TIME, np.tile(STEEL, (9, 1)).T], rtol=1e-7)
    assert 3600 < rows[-1, 0] < 3600.01
    assert (rows[-1, 1:] == 600).all()


def test_safir_has_two_bare_columns():
    rows = np.loadtxt(export(TIME, STEEL, "safir")["steel.fct"].splitlines())
    np.testing.assert_allclose(rows, np.c_[TIME, STEEL], rtol=1e-7)


def test_ansys_reads_as_many_rows_as_the_table_has():
    files = export(TIME, STEEL, "ansys", name="pile_1")
    rows = np.loadtxt(files["pile_1.csv"].splitlines(), delimiter=",", skiprows=1)
    np.testing.assert_allclose(rows, np.c_[TIME, STEEL], rtol=1e-7)
    assert files["pile_1.mac"] == "*DIM,PILE_1,TABLE,13,1,1,TIME\n*TREAD,PILE_1,pile_1,csv,,1\n"


def test_ls_dyna_keeps_to_its_columns():
    first, keyword, card, *points, last = export(TIME, STEEL, "ls-dyna", curve_id=42)["steel.k"].splitlines()
    assert (first, keyword, last) == ("*KEYWORD", "*DEFINE_CURVE", "*END")
    assert [float(card[start : start + 10]) for start in range(0, 60, 10)] == [42, 0, 1, 1, 0, 0]
    np.testing.assert_allclose(
        [[float(p[:20]), float(p[20:])] for p in points], np.c_[TIME, STEEL], rtol=1e-7
    )


def test_times_that_print_alike_give_one_point():
    assert export([0, 60, 60 + 1e-9], [20, 30, 30], "safir")["steel.fct"] == "0 20\n60 30\n"


@pytest.mark.parametrize("to", FORMATS)
@pytest.mark.parametrize("name", ["a\n*STEP", "steel\n", "../steel", "1st", "", "a" * 33])
def test_a_name_cannot_carry_a_keyword_or_a_path(to, name):
    with pytest.raises(ValueError, match="will not do"):
        export(TIME, STEEL, to, name=name)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((TIME, STEEL, "nastran"), {}, "calculix"),
        ((TIME, STEEL, "safir"), {"name": "seventh"}, "up to 6"),
        ((TIME, STEEL, "ls-dyna"), {"curve_id": 0}, "positive"),
        ((TIME, STEEL[1:], "ansys"), {}, "one temperature for each"),
        ((TIME[::-1], STEEL, "ansys"), {}, "times that rise"),
        (([0, 1], [20, np.nan], "ansys"), {}, "finite"),
    ],
)
def test_bad_input_is_refused(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        export(*arguments, **options)
