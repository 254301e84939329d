import numpy as np
import pytest

from thermal.fires import Surface, nominal

# Minute: °C, from the standards' tables and formulas.
VALUES = {
    "iso834": (25, {0: 20, 5: 576.4, 30: 841.8, 60: 945.3, 120: 1049.0}),
    "astm-e119": (25, {5: 538, 15: 760, 20: 795, 25: 821, 45: 892, 60: 927, 75: 955, 240: 1093, 480: 1260}),
    "external": (25, {0: 20, 5: 588.5, 30: 680.0}),
    "hydrocarbon": (50, {0: 20, 5: 947.7, 30: 1097.7}),
    "hcm": (50, {0: 20, 5: 1119.5, 120: 1300}),
    "rws": (50, {3: 890, 60: 1350, 180: 1200}),
    "rabt-road": (50, {0: 15, 30: 1200, 85: 607.5, 140: 15}),
    "rabt-rail": (50, {60: 1200, 170: 15}),
    "eba": (50, {60: 1200, 170: 15}),
}


@pytest.mark.parametrize("name", VALUES)
def test_curves_and_their_convection(name):
    convection, points = VALUES[name]
    fire = nominal(name)
    assert fire.convection == convection
    assert fire.temperature(60 * np.array(list(points))) == pytest.approx(list(points.values()), abs=0.06)


@pytest.mark.parametrize("name", ["iso834", "external", "hydrocarbon", "hcm"])
def test_the_table_that_the_solver_takes_follows_the_formula(name):
    time = np.linspace(0, 14_400, 100_001)
    fire = nominal(name)
    assert np.interp(time, *fire.curve(14_400, Surface())) == pytest.approx(fire.temperature(time), abs=0.05)


def test_what_is_unconfirmed_or_extended_is_said():
    assert "unconfirmed" in nominal("EBA").warnings(60)[0]
    assert "ends at 180 min" in nominal("rws").warnings(14_400)[0]
    assert nominal("ISO 834").warnings(14_400) == []
