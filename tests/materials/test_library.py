import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

import materials
from materials import Material
from materials.material import known_range


def test_carbon_steel_follows_the_eurocode():
    theta = np.arange(20, 1200, 0.01)
    formula = np.piecewise(
        theta,
        [theta < 900, theta < 735, theta < 600],
        [
            lambda t: 545 + 17820 / (t - 731 + 1e-12),
            lambda t: 666 + 13002 / (738 - t),
            lambda t: 425 + 0.773 * t - 1.69e-3 * t**2 + 2.22e-6 * t**3,
            650,
        ],
    )
    steel = materials.get("carbon-steel")
    assert np.abs(steel.specific_heat_at(theta) / formula - 1).max() < 0.007
    assert (
        np.abs(cumulative_trapezoid(steel.specific_heat_at(theta) - formula, theta) / formula[1:]).max() < 0.1
    )
    assert steel.conductivity_at([20, 500, 900]) == pytest.approx([53.334, 37.35, 27.3])


def test_stainless_steel_and_concrete_follow_the_eurocodes():
    stainless = materials.get("stainless-steel")
    assert stainless.conductivity_at(500) == pytest.approx(20.95)
    assert stainless.specific_heat_at(500) == pytest.approx(534, abs=0.1)
    assert materials.get("concrete").conductivity_at(500) == pytest.approx(1.042)
    assert materials.get("concrete-lower").conductivity_at(500) == pytest.approx(0.8225)
    assert materials.get("concrete").density_at(400) == pytest.approx(0.95 * 2300)


@pytest.mark.parametrize("name", materials.built_in())
def test_every_built_in_value_has_a_source_and_a_range(name):
    item = materials.built_in()[name]
    assert len(item.source) > 15
    assert -100 < known_range(item)[0] < known_range(item)[1] <= 1300


@pytest.mark.parametrize(
    ("kind", "dry", "wet"), [("gravel", 0.4, 1.8), ("sand", 0.4, 2.4), ("clay", 0.5, 1.8)]
)
def test_soils_match_vdi_4640_and_take_no_credit_for_flow(kind, dry, wet):
    states = [materials.get(f"{kind}-{state}") for state in ("dry", "moist", "saturated")]
    assert (states[0].conductivity, states[2].wet_conductivity) == pytest.approx((dry, wet))
    assert 0 == states[0].water < states[1].water < states[2].water < 450
    assert all(soil.equivalent_water is None and "assumed" in soil.notes[0] for soil in states)


def test_a_soil_from_a_site_report():
    """Worked by hand: n = 0.3962, S = 0.4038, k_dry = 0.2369, k_sat = 2.7446, Ke = 0.7063."""
    soil = materials.soil("sand", dry_density=1600, water_content=0.1, quartz=1.0)
    assert soil.water == pytest.approx(160)
    assert soil.conductivity_at(20) == pytest.approx(0.2369, abs=1e-4)
    assert soil.wet_conductivity == pytest.approx(2.008, abs=2e-3)
    with pytest.raises(ValueError, match="of the pores"):
        materials.soil("sand", dry_density=2000, water_content=0.25)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"conductivity": [(100, 1), (20, 2)]}, "row 2 has 20 after 100"),
        ({"conductivity": float("nan")}, "conductivity is nan"),
        ({"density": -1}, "density is -1"),
        ({"water": 1e6}, "water is 1e\\+06"),
        ({"evaporation": (110, 100)}, "evaporation band"),
        ({"emissivity": 70}, "emissivity is 70"),
    ],
)
def test_impossible_values_are_refused(values, message):
    with pytest.raises(ValueError, match=message):
        Material("x", **{"conductivity": 1, "density": 1600, "specific_heat": 1000, **values})
