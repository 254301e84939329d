from dataclasses import replace

import numpy as np
import pytest

import materials
from materials import Material, Paint
from tests.thermal.bare_steel import MINUTES, SECTION_FACTORS, TEMPERATURES
from thermal import lumped

STEEL = materials.get("carbon-steel")
CONSTANT = replace(STEEL, specific_heat=600)
BOARD = Material("board", conductivity=0.2, density=800, specific_heat=1700)
HOUR = lumped.step_times(3600)
ISO = 20 + 345 * np.log10(8 * HOUR / 60 + 1)


def test_the_design_table_of_bare_steel():
    time = lumped.step_times(3600, 1)
    steel = lumped.bare(time, 20 + 345 * np.log10(8 * time / 60 + 1), STEEL, SECTION_FACTORS, 25)
    assert pytest.approx(TEMPERATURES, abs=1) == steel[:, MINUTES * 60].T


def test_a_paint_follows_its_exponential_with_the_specific_heat_it_was_fitted_under():
    paint = Paint("film", conductivity=0.01, steel_specific_heat=600)
    steel = lumped.protected(HOUR, np.full(HOUR.size, 1000.0), STEEL, 125, paint, 0.001)
    assert steel == pytest.approx(1000 - 980 * np.exp(-HOUR * 10 * 125 / (7850 * 600)), abs=0.3)


def test_one_step_by_hand():
    phi = 1700 * 800 * 0.02 * 200 / (600 * 7850)
    rise = 0.2 / 0.02 * 200 * (800.5 - 20) * 5 / (600 * 7850 * (1 + phi / 3)) - (np.exp(phi / 10) - 1) * 1
    steel = lumped.protected(np.array([0, 5.0]), np.array([800, 801.0]), CONSTANT, 200, BOARD, 0.02)
    assert steel == pytest.approx([20, 20 + rise])


def test_heavy_protection_never_cools_the_steel_while_the_gas_heats():
    steel = lumped.protected(HOUR, ISO, STEEL, 300, BOARD, 0.05)
    assert (np.diff(steel) >= 0).all()
    assert steel[-1] > 100


def test_thin_protection_stays_below_the_gas():
    assert (lumped.protected(HOUR, ISO, STEEL, 400, BOARD, 1e-6) <= ISO).all()


def test_zinc_stays_burnt_on_cooling():
    gas = np.where(HOUR < 1800, 900.0, 20.0)
    zinc, plain = (
        lumped.bare(HOUR, gas, materials.get(name), 200, 25) for name in ("galvanised-steel", "carbon-steel")
    )
    assert zinc[12] < plain[12] - 50
    assert zinc[-1] == pytest.approx(plain[-1], abs=0.01)


def test_properties_may_vary_by_case():
    def run(hot):
        return lumped.protected(
            HOUR, ISO, STEEL, 200, replace(BOARD, conductivity=[(20, 0.1), (800, hot)]), 0.02
        )

    np.testing.assert_allclose(run(np.array([0.1, 0.3])), [run(0.1), run(0.3)])
