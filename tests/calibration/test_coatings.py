"""Paints against the published table, with the Eurocode's step formula as a second method."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import materials
import stratherm
import thermal
from calibration.coatings import fit_paint
from materials.material import material_warnings
from thermal import fires, lumped
from thermal.logs.thickness_table import read_thickness_table

TABLE = read_thickness_table(Path(stratherm.__file__).parent / "examples" / "firetex-fx2000.csv")
ROW, COLUMN = np.nonzero(TABLE.thickness > 0.3001e-3)
STEEL, ISO = materials.get("carbon-steel"), fires.nominal("iso834")


def by_elements(paint, thickness):
    plate = thermal.Layer("steel", STEEL, 1 / TABLE.section_factor[ROW])
    model = thermal.Model([plate], thermal.Exposure(ISO, paint=paint, paint_thickness=thickness))
    return thermal.solve_batch(model, 3600, [thermal.Mean("steel")], times=[1800, 3600]).values[:, 0]


def by_steps(paint, thickness):
    time = lumped.step_times(3600)
    steel = lumped.protected(time, ISO.temperature(time), STEEL, TABLE.section_factor[ROW], paint, thickness)
    return steel[:, np.isin(time, [1800, 3600])]


def excess(method, paint, factor):
    """Steel less critical temperature in each computed cell, with its thickness times `factor`."""
    steel = method(paint, factor * TABLE.thickness[ROW, COLUMN])
    return np.where(TABLE.duration[ROW] == 1800, *steel.T) - TABLE.temperature[COLUMN]


@pytest.fixture(scope="module")
def r60_alone():
    return fit_paint("x", TABLE, steel_specific_heat=600, durations=[3600])


@pytest.mark.parametrize("method", [by_elements, by_steps])
def test_the_built_in_paint_gives_every_computed_cell_within_two_percent(method):
    paint = materials.get_paint("firetex-fx2000")
    assert ROW.size == 806
    assert excess(method, paint, 0.98).min() > 0 > excess(method, paint, 1.02).max()


def test_the_built_in_paint_states_its_convention_and_its_lapsed_approval():
    paint = materials.get_paint("firetex-fx2000")
    assert "600 J/(kg K)" in paint.source
    assert any("lapsed in June 2016" in text for text in material_warnings(paint, 20, 500))


def test_a_fit_to_r60_alone_predicts_r30_within_ten_percent(r60_alone):
    assert excess(by_steps, r60_alone.paint, 0.9).min() > 0 > excess(by_steps, r60_alone.paint, 1.1).max()
    assert np.abs(r60_alone.error[r60_alone.fitted]).max() < 0.02
    assert r60_alone.paint.duration_range == (3600, 3600)
    assert r60_alone.paint.thickness_range[0] == pytest.approx(0.3e-3)
    assert any("too thin" in text for text in r60_alone.fit.warnings)


def test_the_safe_side_never_needs_less_than_the_table(r60_alone):
    assert -0.5 < excess(by_elements, r60_alone.safe_side(), 1.0).min() < 1


def test_cells_that_need_no_paint_do_not_hide_the_minimum():
    thickness = TABLE.thickness.copy()
    thickness[:3, -1] = 0
    found = fit_paint("x", replace(TABLE, thickness=thickness), steel_specific_heat=600, durations=[1800])
    assert found.fitted.sum() == np.sum(TABLE.duration[ROW] == 1800)
    thickest = np.nanmax(TABLE.thickness[TABLE.duration == 1800])
    assert found.paint.thickness_range == pytest.approx((0.3e-3, thickest))


def test_a_wrong_cell_is_not_passed_over():
    thickness = TABLE.thickness.copy()
    thickness[60, 5] *= 1.2
    found = fit_paint("x", replace(TABLE, thickness=thickness), steel_specific_heat=600, durations=[3600])
    assert any("misses the table by up to 16" in text for text in found.fit.warnings)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"durations": [5400]}, "no fire resistance of 90 min; it has 30, 60"),
        ({"minimum": 0.003}, "a fit needs 4 or more"),
        ({"fire": fires.nominal("external")}, "the fire is at only 680"),
    ],
)
def test_bad_input_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        fit_paint("x", TABLE, **options)
