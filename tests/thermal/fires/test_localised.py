import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from thermal.fires import Flame, Localised, Surface, car_park
from thermal.fires.burning import released

ROW = {"wall_distance": 2.0, "spacing": 2.5, "ceiling_height": 2.5}


def steady(rate, **keys):
    return Flame([0, 3600], [rate, rate], **({"diameter": 2} | keys))


def flux(fire, time=60, convection=35, emissivity=0.7):
    """What a cold surface receives [kW/m²], worked back from the adiabatic surface temperature."""
    gas = fire.temperature(time, surface=Surface(convection=convection, emissivity=emissivity))
    return (convection * (gas - 20) + emissivity * 5.67e-8 * ((gas + 273.15) ** 4 - 293.15**4)) / 1000


@pytest.mark.parametrize("face", [(35, 0.7), (25, 1.0), (35, 0.0), (0, 0.4)])
@pytest.mark.parametrize(("distance", "expected"), [(0, 79.27), (1, 58.60), (2, 37.92), (4, 8.81)])
def test_hasemi_flux_on_any_face(distance, expected, face):
    fire = Localised([steady(5e6, x=distance)], ceiling_height=2.5)
    assert flux(fire, 60, *face) == pytest.approx(expected, rel=1e-3)


def test_the_height_counts_from_the_base_and_the_distance_in_plan():
    fire = Localised([steady(5e6, x=2.2, y=1.6, base_height=0.5)], ceiling_height=3, points=[(1, 0)])
    assert flux(fire) == pytest.approx(37.92, rel=1e-3)


def test_fluxes_add_up_to_100_kw():
    apart = Localised([steady(5e6, x=2), steady(5e6, y=-4)], ceiling_height=2.5)
    assert flux(apart) == pytest.approx(37.92 + 8.81, rel=1e-3)
    assert flux(Localised([steady(5e6), steady(5e6, x=1)], ceiling_height=2.5)) == pytest.approx(100)


@pytest.mark.parametrize("height", [1.0, 4.0, 8.0])
def test_plume_temperature_on_the_axis(height):
    # By hand for 2 MW and 1.5 m: z0 = −1.53 + 1.7367 = 0.2067 m, and 0.25 (0.8 Q)^(2/3) = 3420.
    rise = 3420 * (height - 0.2067) ** (-5 / 3)
    found = Localised([steady(2e6, diameter=1.5)], height=height).temperature(60)
    assert found == pytest.approx(min(20 + rise, 900), rel=1e-3)


def test_a_flame_short_of_the_ceiling_gives_at_least_its_plume():
    for rate in (5e4, 3e5, 1e6):
        under = Localised([steady(rate, diameter=4)], ceiling_height=3)
        assert under.temperature(60) >= Localised([steady(rate, diameter=4)], height=3).temperature(60) - 1e-9
        assert "never reaches the ceiling" in under.warnings(3600)[1]


@given(st.floats(0.5, 8), st.floats(1.5, 8), st.floats(0, 12))
def test_the_exposure_is_continuous_in_the_heat_release(diameter, height, distance):
    def exposure(rate):
        flame = Flame([0, 1], np.c_[rate, rate], diameter=diameter, x=distance)
        return Localised([flame], ceiling_height=height).curve(1, Surface())[1][:, 0]

    rate = np.geomspace(1, 5e7, 20_001)
    gas = exposure(rate)
    assert gas[0] < 21
    # A jump would stay the same size when its interval is cut in a thousand.
    worst = np.abs(np.diff(gas)).argmax()
    assert np.abs(np.diff(exposure(np.linspace(rate[worst], rate[worst + 1], 1001)))).max() < 0.01


def test_a_huge_narrow_fire_does_not_lose_its_flux():
    fire = Localised([steady(2e8, diameter=0.3, x=3)], ceiling_height=1)
    assert flux(fire) == pytest.approx(100)
    text = " ".join(fire.warnings(3600))
    assert "heat release is 200 MW" in text
    assert "virtual source" in text


def test_a_wide_fire_is_warned_of():
    assert "diameter is 12 m" in Localised([steady(2e7, diameter=12)], height=3).warnings(600)[0]


def test_a_later_fire_gives_nothing_until_it_ignites():
    fire = Localised([steady(5e6, x=2, ignition=600)], ceiling_height=2.5)
    assert flux(fire, [0, 599.9, 600, 1200]) == pytest.approx([0, 0, 37.92, 37.92], abs=0.01)


def test_a_heat_release_that_stops_short_must_say_how_it_goes_on():
    def fire(after):
        return Localised([steady(5e6, x=2, after=after)], ceiling_height=2.5)

    with pytest.raises(ValueError, match=r"ends at 60 min.*after ="):
        fire(None).curve(4000, Surface())
    assert flux(fire("hold"), 4000) == pytest.approx(37.92, rel=1e-3)
    assert flux(fire("ambient"), 4000) == 0
    assert "taken to be out" in fire("ambient").warnings(4000)[0]


def test_energy_is_the_integral_of_the_rate():
    time, rate = [-50, 100, 130, 400], [0, 3e6, 1e6, 0]
    flames = [Flame(time, rate, diameter=2, ignition=np.array([0, 33.0]))]
    at = np.linspace(0, 500, 8)
    for found, ignition in zip(released(flames, at), (0, 33), strict=True):
        exact = [quad(np.interp, 0, max(t - ignition, 0), args=(time, rate), limit=200)[0] for t in at]
        assert found == pytest.approx(exact, rel=1e-4)


def total_heat(fire, minutes):
    ((time, rate),) = fire.heat_release(10_800).values()
    return np.interp(np.multiply(minutes, 60), time, rate) / 1e6, np.trapezoid(rate, time) / 1e6


@pytest.mark.parametrize("cars", [1, 2, 3, 5, 8])
def test_each_car_holds_the_brochures_fire_load(cars):
    assert 5000 < total_heat(car_park(cars, **ROW), 0)[1] / cars < 7000


def test_cars_ignite_in_pairs_every_twelve_minutes():
    minutes = [12, 13, 24, 25, 36, 37]
    one, three, five, seven = (total_heat(car_park(n, **ROW), minutes)[0] for n in (1, 3, 5, 7))
    assert (three - one)[:2] == pytest.approx([0, 4.8])
    assert (five - three)[:4] == pytest.approx([0, 0, 0, 4.8])
    assert seven - five == pytest.approx([0, 0, 0, 0, 0, 4.8])


def test_a_run_that_ends_before_the_last_car_peaks_is_warned_of():
    for minutes, warned in ((40, True), (42, False)):
        assert ("reached its peak" in " ".join(car_park(5, **ROW).warnings(60 * minutes))) == warned


def test_one_car_with_its_own_heat_release_is_the_hasemi_case():
    fire = car_park(1, **ROW, base_height=0, heat_release=([0, 600], [5e6, 5e6]))
    assert flux(fire) == pytest.approx(37.92, rel=1e-3)
    assert not any("cars' heat release" in text for text in fire.warnings(600))


@pytest.mark.parametrize("cars", [2, 4, 5])
def test_the_default_is_as_hot_as_either_side_of_the_row(cars):
    each = car_park(cars, **ROW, position=np.arange(-7.5, 7.6, 1.25)).curve(5400, Surface())[1]
    assert car_park(cars, **ROW).curve(5400, Surface())[1] == pytest.approx(each.max(axis=0))


def test_the_curve_follows_the_formula_between_its_points():
    time, rate = [0, 240, 960, 1440, 1500, 1620, 2280, 4200], np.array([0, 1.4, 1.4, 5.5, 8.3, 4.5, 1, 0])
    dense = np.arange(4201.0)
    exact = car_park(1, **ROW, heat_release=(dense, np.interp(dense, time, rate * 1e6))).temperature(dense)
    error = car_park(1, **ROW).temperature(dense) - exact
    # As felt by thin steel, which follows the gas with a lag of three minutes.
    assert np.abs(np.convolve(error, np.exp(-dense / 180) / 180)).max() < 0.25


def test_cases_in_an_array_are_the_cases_one_by_one():
    varied = {"cars": [1, 4, 5], "wall_distance": [1, 2, 3], "spread_time": [600, 720, 450]}
    fixed = {"spacing": 2.5, "ceiling_height": 2.5}
    batch = car_park(**{key: np.array(values) for key, values in varied.items()}, **fixed)
    time, gas = batch.curve(5400, Surface(emissivity=np.array([0.7, 0.4, 0.7])))
    for case, emissivity in enumerate([0.7, 0.4, 0.7]):
        alone = car_park(**{key: values[case] for key, values in varied.items()}, **fixed)
        at, expected = alone.curve(5400, Surface(emissivity=emissivity))
        assert np.abs(np.interp(at, time[case], gas[case]) - expected).mean() < 0.2


@pytest.mark.parametrize(
    ("cars", "changes", "words"),
    [
        (0, {}, "cars is 0"),
        (2.5, {}, "whole number"),
        (5, {"floor_area": 300}, "both its floor area and its ventilation"),
        (5, {"ceiling_height": 0.4}, "above a fire's base"),
        (5, {"wall_distance": np.nan}, "distance to the wall is nan"),
        (1, {"heat_release": ([0, 60], [0, -1e6])}, "heat release is -1"),
    ],
)
def test_an_impossible_car_park_is_refused(cars, changes, words):
    with pytest.raises(ValueError, match=words):
        car_park(cars, **(ROW | changes))
