from dataclasses import replace

import numpy as np
import pytest

import materials
from benchmarks import independent, water_flow_anchor
from materials import with_water_flow
from materials.material import material_warnings
from materials.soils import ANCHOR

GRAVEL = materials.get("gravel-saturated")


def test_the_anchor_in_use_is_the_scripts_rounded_down():
    assert 0.97 * water_flow_anchor.anchor() < ANCHOR < 1.01 * water_flow_anchor.anchor()


def test_gravel_meets_the_brochures_reading_by_the_independent_solution():
    solved = independent.solve(water_flow_anchor.wall(with_water_flow(GRAVEL)), [0, 5400], cells=40)
    assert solved.mean("steel")[-1] == pytest.approx(850, abs=2)


@pytest.mark.parametrize("conductivity", [0.2, 0.8, 2.0])
def test_no_soil_gets_more_credit_than_that_reading(conductivity):
    soil = replace(GRAVEL, conductivity=conductivity, wet_conductivity=None)
    flowing = with_water_flow(soil, permeability=1.0)
    assert water_flow_anchor.steel(flowing) > 835


def test_credit_is_a_power_of_the_permeability_between_its_ends():
    found = with_water_flow(GRAVEL, permeability=np.array([0, 1e-9, 1e-6, 1e-3, 1]), anchor=4 * GRAVEL.water)
    assert found.equivalent_water / GRAVEL.water == pytest.approx([1, 1, 2, 4, 4])


def test_clay_earns_none_and_no_built_in_soil_takes_any():
    clay = materials.get("clay-saturated")
    assert with_water_flow(clay).equivalent_water == clay.water
    assert all(getattr(item, "equivalent_water", None) is None for item in materials.built_in().values())


def test_every_result_says_that_the_law_is_assumed():
    assert any("assumed law" in text for text in material_warnings(with_water_flow(GRAVEL), 20, 100))


@pytest.mark.parametrize(
    ("soil", "words"),
    [
        (materials.get("sand-moist"), "not a saturated soil"),
        (materials.get("carbon-steel"), "not a saturated soil"),
        (replace(GRAVEL, equivalent_water=900.0), "either that or water_flow"),
        (replace(GRAVEL, permeability=None), "needs the permeability"),
    ],
)
def test_credit_is_refused(soil, words):
    with pytest.raises(ValueError, match=words):
        with_water_flow(soil)
