import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from materials import Material
from thermal.fires import Lining, Parametric, Surface, nominal, room_fire


def heating(star):
    return 20 + 1325 * (
        1 - 0.324 * math.exp(-0.2 * star) - 0.204 * math.exp(-1.7 * star) - 0.472 * math.exp(-19 * star)
    )


def annex_a(hours, opening, inertia, load, limit_min):
    """The Annex clause by clause, for one instant."""
    gamma = (opening / inertia) ** 2 / (0.04 / 1160) ** 2
    limit, ventilated = limit_min / 60, 0.2e-3 * load / opening
    star_max, rising, x = gamma * ventilated, gamma, 1.0
    if ventilated < limit:
        rising = (0.1e-3 * load / limit / inertia) ** 2 / (0.04 / 1160) ** 2
        if opening > 0.04 and load < 75 and inertia < 1160:
            rising *= 1 + (opening - 0.04) / 0.04 * (load - 75) / 75 * (1160 - inertia) / 1160
        x = limit * gamma / star_max
    end = max(limit, ventilated)
    if hours <= end:
        return heating(rising * hours)
    rate = 625 if star_max <= 0.5 else 250 * (3 - star_max) if star_max < 2 else 250
    return max(heating(rising * end) - rate * (gamma * hours - star_max * x), 20)


def test_access_steel_sx042a():
    fire = Parametric(0.1024, 1234, 181.8e6, "medium")
    assert fire.gamma == pytest.approx(5.791, abs=5e-4)
    assert fire.peak_time / 3600 == pytest.approx(0.355, abs=5e-4)
    assert fire.temperature(fire.peak_time) == pytest.approx(1052, abs=0.5)
    hours = np.array([0.4, 0.6, 1.0])
    assert fire.temperature(hours * 3600) == pytest.approx(1566 - 250 * 5.791 * hours, abs=0.5)
    assert fire.temperature(5400) == 20
    assert fire.warnings(5400) == []


def test_gamma_of_one_is_close_to_iso_834():
    time = np.arange(10, 121) * 60
    fire = Parametric(0.04, 1160, 1000e6, "medium")
    assert fire.temperature(time) == pytest.approx(nominal("iso834").temperature(time), rel=0.035)


def test_fuel_controlled_fire_cools_at_the_ventilation_controlled_rate():
    # Γ = 4 and t*max = 4 × 0.2e-3 × 80/0.08 = 0.8, so 550 K for each unit of t*. With t_lim it would be 417.
    fire = Parametric(0.08, 1160, 80e6, "medium")
    assert fire.fuel_controlled
    assert fire.temperature(1200) == pytest.approx(heating(0.6**2 / 3))
    assert fire.temperature(1200) - fire.temperature(1560) == pytest.approx(550 * 4 * 0.1)


@pytest.mark.parametrize(("growth", "limit"), [("slow", 25), ("medium", 20), ("fast", 15)])
@given(st.floats(0.02, 0.2), st.floats(400, 2200), st.floats(50, 74) | st.floats(50, 1000))
def test_the_curve_follows_the_annex(growth, limit, opening, inertia, load):
    time = np.geomspace(1, 36_000, 200)
    expected = [annex_a(t / 3600, opening, inertia, load, limit) for t in time]
    found = Parametric(opening, inertia, load * 1e6, growth).temperature(time)
    assert found == pytest.approx(expected, abs=0.2)


def test_cases_in_an_array_are_the_cases_one_by_one():
    opening, load = np.array([0.03, 0.1, 0.19]), np.array([600e6, 181e6, 55e6])
    time, gas = Parametric(opening, 900, load, "fast").curve(7200, Surface())
    for case in range(3):
        alone = Parametric(opening[case], 900, load[case], "fast").curve(7200, Surface())
        assert np.allclose((time[case], gas[case]), alone)


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ((0.01, 1160, 200e6), "opening factor is 0.01 "),
        ((0.3, 1160, 200e6), "opening factor is 0.3 "),
        ((0.05, 2500, 200e6), "thermal inertia is 2500 "),
        ((0.05, 1160, 30e6), "fire load on the whole enclosure is 30 "),
        ((0.05, 1160, np.array([200e6, 1200e6])), "fire load on the whole enclosure is 1200 "),
    ],
)
def test_each_figure_outside_its_range_is_named(figures, words):
    (warning,) = Parametric(*figures, "medium").warnings(36_000)
    assert words in warning


def test_a_negative_k_does_not_put_the_fire_out():
    fire = Parametric(0.2, 100, 50e6, "medium")
    assert fire.peak == pytest.approx(heating((0.015 / 100 * 29_000) ** 2 / 3))
    assert "k of" in fire.warnings(3600)[0]


def test_a_run_that_ends_before_the_peak_is_warned_of():
    assert "peaks at 60 min" in Parametric(0.04, 1160, 200e6, "medium").warnings(1800)[0]


@pytest.mark.parametrize("figures", [(np.nan, 1160, 2e8), (0.04, -1, 2e8), (0.04, 1160, 181.8)])
def test_impossible_figures_are_refused(figures):
    with pytest.raises(ValueError, match="it must be from"):
        Parametric(*figures, "medium")


HEAVY = Material("heavy", conductivity=2, density=2000, specific_heat=1000)  # b = 2000
LIGHT = Material("light", conductivity=0.25, density=1000, specific_heat=1000)  # b = 500


def room(size=(10, 5, 3), **changes):
    keys = {"openings": [(4, 1), (2, 2)], "occupancy": "office"}
    keys |= {"floor": Lining(HEAVY), "ceiling": Lining(HEAVY), "walls": Lining(LIGHT)}
    return room_fire(*size, **(keys | changes))


def assert_same_fire(found, opening, inertia, load, growth):
    expected = Parametric(opening, inertia, load, growth)
    assert np.allclose(found.curve(7200, Surface()), expected.curve(7200, Surface()))


# 190 m² in all, with 8 m² of openings whose mean height is 1.5 m, and 82 m² of wall.
OPENING = 8 * math.sqrt(1.5) / 190
INERTIA = (100 * 2000 + 82 * 500) / 182


def test_a_room_gives_the_figures_worked_by_hand():
    assert_same_fire(room(), OPENING, INERTIA, 511e6 * 50 / 190, "medium")
    assert "fire_load_factor" in room().warnings(7200)[0]


def test_given_values_replace_those_of_the_occupancy():
    fire = room(fire_load=400e6, fire_load_factor=0.8, growth="slow")
    assert_same_fire(fire, OPENING, INERTIA, 320e6 * 50 / 190, "slow")
    assert fire.warnings(7200) == []


@pytest.mark.parametrize(
    ("lining", "inertia"),
    [
        (Lining(LIGHT, thickness=0.001, behind=HEAVY), 500),
        (Lining(HEAVY, thickness=0.2, behind=LIGHT), 2000),
        # In t_lim, heat reaches √(1200 s × 1e-6 m²/s) into the heavy layer.
        (Lining(HEAVY, thickness=math.sqrt(1200e-6) / 2, behind=LIGHT), 1250),
    ],
)
def test_a_lining_of_two_layers(lining, inertia):
    fire = room(floor=lining, ceiling=lining, walls=lining, fire_load=300e6)
    assert_same_fire(fire, OPENING, inertia, 300e6 * 50 / 190, "medium")


def test_a_large_high_room_is_warned_of_by_name():
    text = " ".join(room((30, 20, 5), openings=[(30, 3)]).warnings(7200))
    assert "floor area is 600 m²" in text
    assert "height is 5 m" in text


def test_a_room_may_vary_by_case():
    fire = room((np.array([10, 12]), 5, 3), fire_load_factor=np.array([1, 1.3]))
    assert fire.peak == pytest.approx([room().peak, room((12, 5, 3), fire_load_factor=1.3).peak])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"openings": []}, "at least one opening"),
        ({"openings": [(1, 3.5)]}, "higher than the room"),
        ({"openings": [(40, 3)]}, "more than the walls"),
        ({"occupancy": "ofice"}, "did you mean 'office'"),
        ({"occupancy": None, "fire_load": 4e8}, "both a fire load and a growth"),
    ],
)
def test_an_impossible_room_is_refused(changes, words):
    with pytest.raises(ValueError, match=words):
        room(**changes)
