"""A pile's grade, corrosion, class, elastic limit and shear."""

import numpy as np
import pytest

import stratherm
from stratherm.casefile.sections import pile_section, sheet_piles
from stratherm.codes import en1993_5
from stratherm.mechanics.sections import PileSection
from stratherm.subjects.sheet_pile import pile
from tests.stratherm.subjects.designs import wall

K_Y = ((1200, 1100, 1000, 900, 800, 700, 600, 500, 400), (0, 0.02, 0.04, 0.06, 0.11, 0.23, 0.47, 0.78, 1))
UNIFORM = {"pressure_top_kPa": 25, "pressure_bottom_kPa": 25, "axial_load_kN_m": 0}


def checked(temperature=500, **keys):
    return wall(30, steel_temperature=None, **keys).check(measured=([0, 1800], [20, temperature]))


def where_k_y_is(share):
    return np.interp(share, K_Y[1], K_Y[0])


@pytest.mark.parametrize("grade", ["S355GP", "s 355 gp", "S355"])
def test_a_grade_stands_for_its_strength(grade):
    assert checked(grade=grade, yield_strength_MPa=None).figures == checked().figures
    with pytest.raises(stratherm.InputError, match="either grade or"):
        checked(grade=grade)


def test_classes_end_where_table_5_1_says():
    assert en1993_5.pile_class("Z", np.array([45, 45.1, 66, 66.1]), 1.0).tolist() == [2, 3, 3, 4]
    assert en1993_5.pile_class("U", np.array([37, 37.1, 49, 49.1]), 1.0).tolist() == [2, 3, 3, 4]


@pytest.mark.parametrize(("section", "expected"), [("AZ 26", 2), ("AZ 18-700", 3), ("GU 6N", 4)])
def test_the_class_in_fire(section, expected):
    figures = checked(section=section).figures
    assert figures["section_class"] == expected
    assert (figures["elastic_critical_temperature"] is None) == (expected == 2)


@pytest.mark.parametrize(("top", "plastic", "elastic"), [("fixed", 16, 12), ("pinned", 11.65, 8)])
def test_the_elastic_limit_stands_beside_the_plastic_one_and_can_govern(top, plastic, elastic):
    keys = UNIFORM | {"section": "AZ 18-700", "top": top, "span_m": 10, "buckling_length_m": 10}
    hinges, first_yield = where_k_y_is(2500 / np.array([plastic * 2116, elastic * 1800]) / 0.355)
    between = checked((hinges + first_yield) / 2, **keys)
    assert between.figures["bending_critical_temperature"] == pytest.approx(hinges, abs=0.1)
    assert between.figures["elastic_critical_temperature"] == pytest.approx(first_yield, abs=0.1)
    assert between.passes and [item.code for item in between.actions] == ["elastic-limit"]
    assert not checked(first_yield - 1, **keys).actions
    governed = checked((hinges + first_yield) / 2, analysis="elastic", **keys)
    assert not governed.passes and governed.figures["critical_temperature"] == pytest.approx(
        first_yield, abs=0.1
    )


def test_a_class_4_pile_has_the_strength_at_which_it_would_be_of_class_3():
    reduced = pile.elastic_strength(pile_section("GU 6N"), 355e6)
    assert pytest.approx(49 * 0.85 * np.sqrt(235e6 / reduced)) == 248 / 6


def test_shear_fails_a_short_span_that_bending_passes():
    # AZ 26: A_v = 12.2 × 414/0.63 = 8017 mm²/m, so V_Rd = 1643 kN/m against 300.
    keys = UNIFORM | {"pressure_top_kPa": 400, "pressure_bottom_kPa": 400, "span_m": 1.5}
    verdict = checked(800, **keys)
    assert verdict.figures["shear_kN_m"] == pytest.approx(300)
    assert verdict.figures["critical_temperature"] == pytest.approx(where_k_y_is(300 / 1643), abs=0.1)
    assert not verdict.passes and verdict.figures["bending_critical_temperature"] > 900


def test_high_shear_takes_from_the_moment():
    # At 600 °C, V_Rd = 772.3 kN/m. Nine tenths of it give ρ = 0.64, on 613.1/0.63 cm³/m of web.
    moment = 0.47 * 0.355 * (3059 - 0.64 * 613.1 / 0.63)
    stated = dict.fromkeys(("span_m", "top", "pressure_top_kPa", "pressure_bottom_kPa")) | {
        "axial_load_kN_m": 0
    }
    cool, hot = (
        checked(theta, **stated, moment_kNm_m=moment, shear_kN_m=0.9 * 772.3) for theta in (599.5, 600.5)
    )
    assert hot.passes and (cool.actions, [item.code for item in hot.actions]) == ([], ["shear-and-bending"])
    alone = checked(**stated, moment_kNm_m=0.47 * 0.355 * 3059)
    assert alone.figures["critical_temperature"] == pytest.approx(600, abs=0.01)
    assert [item.code for item in alone.actions] == ["not-checked"]


def test_corrosion_thins_the_plate_and_the_section():
    own = {"area_cm2_m": 197.8 * 0.9, "second_moment_cm4_m": 55510 * 0.9, "plastic_modulus_cm3_m": 3059 * 0.9}
    by_hand = wall(30, steel_temperature=None, section=own | {"flange_mm": 11.78, "web_mm": 10.98}).check()
    found = wall(30, steel_temperature=None, corrosion_mm=1.22).check()
    for key in ("steel_temperature", "bending_critical_temperature"):
        assert found.figures[key] == pytest.approx(by_hand.figures[key])
    with pytest.raises(stratherm.InputError, match="three quarters"):
        checked(corrosion_mm=10)


def test_what_a_section_leaves_out_is_estimated_on_the_safe_side():
    for full in sheet_piles():
        bare = PileSection("", full.area, full.second_moment, full.plastic_modulus, full.flange, full.web)
        assert pile.class_in_fire(bare, 355e6) >= pile.class_in_fire(full, 355e6), full.name
        assert pile.elastic_modulus(bare) <= pile.elastic_modulus(full), full.name
        assert pile.shear_area(bare) <= pile.shear_area(full), full.name


def test_the_fibre_model_fails_a_tall_storey_that_the_six_steps_pass():
    # A separate fibre model fails it at 614.3 °C, and the six steps at 617.3 °C.
    tall = {"span_m": 6.4, "buckling_length_m": 3.2, "axial_load_kN_m": 1500}
    cool, hot = (checked(x, **tall, pressure_top_kPa=75, pressure_bottom_kPa=75) for x in (612, 616.5))
    assert hot.passes and (cool.actions, [item.code for item in hot.actions]) == ([], ["fibre-model"])
