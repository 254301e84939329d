from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stratherm.casefile.sections import pile_section, sheet_piles
from stratherm.subjects.sheet_pile.six_steps import Storey

EXAMPLE = Storey(pile_section("AZ 26"), 355e6, 3.2, 1.6, True, 25e3, 50e3, 350e3)


@pytest.mark.parametrize(
    ("section", "squash", "critical", "slenderness", "temperature", "chart", "within"),
    [("AZ 26", 7029, 449418, 0.125, 850, 0.04, 0.01), ("AZ 13", 4863, 159494, 0.175, 575, 0.50, 0.04)],
)
def test_the_brochure_examples(section, squash, critical, slenderness, temperature, chart, within):
    wall = replace(EXAMPLE, section=pile_section(section))
    assert wall.moment / 1e3 == pytest.approx(24.15, abs=0.005)
    assert wall.squash_load / 1e3 == pytest.approx(squash, rel=1.1e-3)  # the brochure rounds A to 198
    assert wall.critical_load / 1e3 == pytest.approx(critical, abs=1)
    assert wall.slenderness == pytest.approx(slenderness, abs=5e-4)
    assert chart - within <= wall.k_s(temperature) <= chart
    assert wall.passes(temperature)


def _collapse_moment(top, bottom, span, fixed_top):
    """The least plastic moment that keeps every hinge mechanism from forming."""
    x = np.linspace(0, 1, 20001)
    free = span**2 * x * (1 - x) * (top * (2 - x) + bottom * (1 + x)) / 6
    return np.max(free / (2 if fixed_top else 1 + x))


@pytest.mark.parametrize("fixed_top", [True, False])
@pytest.mark.parametrize("top", [0, 10e3, 25e3, 40e3, 50e3])
def test_the_span_formulas_match_plastic_collapse(top, fixed_top):
    wall = replace(EXAMPLE, pressure_top=top, fixed_top=fixed_top)
    assert wall.moment == pytest.approx(_collapse_moment(top, 50e3, 3.2, fixed_top), rel=0.01)


@pytest.mark.parametrize("fixed_top", [True, False])
@pytest.mark.parametrize("bottom", [0, 20e3])
def test_more_pressure_at_the_top_errs_on_the_safe_side(bottom, fixed_top):
    wall = replace(EXAMPLE, pressure_bottom=bottom, fixed_top=fixed_top)
    assert wall.moment >= _collapse_moment(25e3, bottom, 3.2, fixed_top)


def test_without_axial_load_the_critical_temperature_is_read_from_k_y():
    wall = replace(EXAMPLE, axial_load=0.0, pressure_top=0.47 * 3059e-6 * 355e6 * 16 / 3.2**2)
    assert wall.critical_temperature == pytest.approx(600, abs=1e-3)


def test_an_axial_load_alone_can_fail_the_wall():
    wall = replace(EXAMPLE, pressure_top=0.0, pressure_bottom=0.0)
    assert (wall.moment, wall.k_s(1000)) == (0, 0)
    assert not wall.passes(1000)


def test_a_wall_that_fails_cold_has_no_critical_temperature():
    assert np.isnan(replace(EXAMPLE, axial_load=8e6).critical_temperature)


def test_steel_past_the_tables_has_no_strength():
    assert EXAMPLE.figures(1300)["resistance_kNm_m"] == 0


@given(st.sampled_from(sheet_piles()), st.floats(0, 2e6), st.floats(0.5, 15))
def test_a_wall_passes_exactly_up_to_its_critical_temperature(section, load, length):
    wall = replace(EXAMPLE, section=section, axial_load=load, buckling_length=length)
    temperatures = np.arange(20.5, 1300)
    assert (wall.passes(temperatures) == (temperatures <= wall.critical_temperature)).all()


def test_arrays_give_what_single_cases_give():
    loads, spans, peaks = np.array([0, 350e3, 9e6]), np.array([2.5, 3.2, 6.0]), np.array([900, 850, 300])
    batch = replace(EXAMPLE, axial_load=loads, span=spans)
    singles = [replace(EXAMPLE, axial_load=load, span=span) for load, span in zip(loads, spans, strict=True)]
    np.testing.assert_allclose(batch.critical_temperature, [wall.critical_temperature for wall in singles])
    np.testing.assert_allclose(
        batch.k_s(peaks), [wall.k_s(t) for wall, t in zip(singles, peaks, strict=True)]
    )
