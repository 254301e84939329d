"""The statistics, on an exact model."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.noises import NOISES, white
from calibration import FurnaceTest, Parameter, Sensor, fit
from calibration.sensors import notes_on, spikes
from materials.errors import InputError
from tests.calibration.half_space import DEPTHS, TIME, TRUTH, UNKNOWNS, HalfSpace, measured, temperature

SHAPE = (len(DEPTHS), TIME.size)


def noisy(seed=0, **changes):
    return measured(white(np.random.default_rng(seed), SHAPE), **changes)


def edited(test, index, edit):
    sensors = list(test.sensors)
    sensors[index] = replace(sensors[index], temperature=edit(sensors[index].temperature.copy()))
    return replace(test, sensors=sensors)


def said(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)


def surface(values):
    return temperature(0.0, 7200.0, **TRUTH | values)


def test_exact_data_give_the_exact_values_and_no_warning():
    result = fit(UNKNOWNS, [measured()])
    assert result.values == pytest.approx({"conductivity": 1.2, "specific_heat": 900}, rel=1e-5)
    assert result.warnings == ()


def test_white_noise_gives_nearly_the_textbook_interval():
    def readings(conductivity):
        return np.concatenate([s.temperature for s in measured(conductivity=conductivity).sensors])

    textbook = 1.96 * 3.0 / np.linalg.norm((readings(1.201) - readings(1.199)) / 0.002)
    found = [fit(UNKNOWNS[:1], [noisy(seed)], starts=1).estimates["conductivity"] for seed in range(9)]
    assert np.median([(one.high - one.low) / 2 for one in found]) == pytest.approx(textbook, rel=0.2)


@pytest.mark.parametrize("noise", ["white", "20 min memory"])
def test_intervals_hold_the_truth(noise):
    trials = [measured(NOISES[noise](np.random.default_rng(seed), SHAPE)) for seed in range(40)]
    found = [item for trial in trials for item in fit(UNKNOWNS, [trial], starts=1).estimates.items()]
    assert np.mean([one.low <= TRUTH[name] <= one.high for name, one in found]) >= 0.9
    # Nor are they idly wide: a third of each misses far more often.
    assert np.mean([abs(one.value - TRUTH[name]) < (one.high - one.low) / 6 for name, one in found]) < 0.75


def test_the_solvers_own_error_widens_the_interval():
    shift = fit(UNKNOWNS[:1], [measured(0.5)]).values["conductivity"] - 1.2
    found = fit(UNKNOWNS[:1], [replace(measured(), grid_error=0.5)]).estimates["conductivity"]
    assert found.high - found.value == pytest.approx(1.96 * abs(shift), rel=0.1)


def test_only_the_product_of_density_and_specific_heat_is_determined():
    result = fit([*UNKNOWNS, Parameter("density", 500, 4000)], [noisy()])
    assert [one.identifiable for one in result.estimates.values()] == [True, False, False]
    assert result.values["density"] * result.values["specific_heat"] == pytest.approx(1800 * 900, rel=0.01)
    assert result.correlation[1, 2] < -0.99
    assert said(result, "cannot determine density")
    assert said(result, "specific_heat and density trade off")


def test_a_prior_settles_what_the_data_leave_open_but_does_not_make_it_identifiable():
    result = fit([*UNKNOWNS, Parameter("density", 500, 4000, prior=(1500, 30))], [noisy()])
    density = result.estimates["density"]
    assert (density.low, density.value, density.high) == pytest.approx((1441, 1500, 1559), rel=0.003)
    assert result.values["specific_heat"] == pytest.approx(1800 * 900 / 1500, rel=0.01)
    assert not density.identifiable


def test_a_fit_to_one_sensor_says_so():
    assert said(fit(UNKNOWNS[:1], [HalfSpace(measured().sensors[:1])], starts=1), "rests on one sensor")


def test_a_parameter_without_effect_is_named():
    result = fit([*UNKNOWNS, Parameter("colour", 0, 1)], [noisy()])
    assert said(result, "cannot determine colour")
    assert (result.estimates["colour"].low, result.estimates["colour"].high) == (0, 1)


def test_a_bound_that_is_reached_is_named():
    result = fit([Parameter("conductivity", 0.2, 1.0), UNKNOWNS[1]], [noisy()])
    assert result.estimates["conductivity"].at_bound == "upper"
    assert said(result, "conductivity is pushed to its upper bound of 1")


def test_tests_share_some_parameters_and_keep_others():
    tests = [noisy(1, name="a", flux=5000), noisy(2, name="b", flux=9000)]
    result = fit([UNKNOWNS[0], Parameter("a:flux", 1e3, 2e4), Parameter("b:flux", 1e3, 2e4)], tests)
    assert result.values == pytest.approx({"conductivity": 1.2, "a:flux": 5000, "b:flux": 9000}, rel=0.02)


def test_a_test_left_out_is_predicted_and_does_not_move_the_fit():
    other = noisy(1, name="other", conductivity=0.8)
    alone, result = fit(UNKNOWNS, [measured()]), fit(UNKNOWNS, [measured()], validation=[other])
    assert result.values == alone.values
    miss = other.sensors[0].temperature - measured().sensors[0].temperature
    assert result.validation[0].rmse == pytest.approx(np.sqrt(np.mean(miss**2)), rel=1e-3)
    assert said(result, "other, surface", "left out of the fit")


def test_spikes_are_left_out_and_listed():
    def spiked(values):
        values[[9, 59]] += [400, -150]
        return values

    result = fit(UNKNOWNS, [edited(noisy(), 1, spiked)])
    assert result.values == pytest.approx(fit(UNKNOWNS, [noisy()]).values, rel=1e-3)
    assert said(result, "shallow: 2 outliers left out, at 10, 60 min")


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda v: np.where((TIME > 1800) & (TIME < 3600), np.nan, v), "a gap from 30 to 60 min"),
        (lambda v: v * np.nan, "no readings"),
        (lambda v: v * 0 + 21, "reads 21 °C throughout"),
        (lambda v: 21 + np.random.default_rng(0).normal(0, 1, v.size), "dead, since it hardly moves"),
        (lambda v: np.where(TIME > 4800, v[79], v), "stuck at"),
        (lambda v: np.where(TIME > 6600, 1372, v), "stuck at 1372 °C from 111 min"),
    ],
)
def test_a_faulty_sensor_is_survived_and_reported(edit, words):
    result = fit(UNKNOWNS, [edited(noisy(), 1, edit)])
    assert result.values == pytest.approx({"conductivity": 1.2, "specific_heat": 900}, rel=0.015)
    assert said(result, "shallow", words)


@pytest.mark.parametrize("end", [100, 120])
def test_a_gauge_that_comes_off_is_left_out_alone_and_from_a_mean(end):
    true = measured(flux=2e4).sensors[0].temperature
    loose = np.where((TIME > 3000) & (60 * end >= TIME), 25 + np.sin(TIME), true)
    result = fit([UNKNOWNS[0], Parameter("flux", 1e3, 5e4)], [edited(measured(flux=2e4), 0, lambda _: loose)])
    assert result.values["conductivity"] == pytest.approx(1.2, rel=1e-3)
    assert said(result, "surface", "to room temperature at 51 min", f"{end - 50} readings")
    mean = Sensor.mean_of("steel", {"sound": (TIME, true), "loose": (TIME, loose)})
    assert mean.temperature == pytest.approx(true)


def test_a_stranger_among_the_gauges_of_a_mean_is_named():
    mean = Sensor.mean_of("steel", {"a": (TIME, 20 + TIME / 10), "b": (TIME, 20 + TIME / 20)})
    assert "gauges a and b differ by 357 K" in notes_on(mean)[0]


def test_a_smooth_misfit_is_named_and_noise_of_the_same_size_is_not():
    wave = 20 * np.sin(TIME / 600) * np.array([[1], [0], [0]])
    assert said(fit(UNKNOWNS, [measured(wave)]), "surface", "does not follow")
    noise = np.random.default_rng(0).normal(0, 14, SHAPE) * np.array([[1], [0], [0]])
    assert not said(fit(UNKNOWNS, [measured(noise)]), "does not follow")


def test_a_steep_smooth_misfit_is_no_spike_but_a_wild_first_reading_is():
    rising = 20 + 60 * np.sqrt(np.arange(30.0))
    model = rising + 9 * (np.arange(30) == 1)
    assert not spikes(rising, model).any()
    assert np.flatnonzero(spikes(np.r_[900, rising[1:]], rising)).tolist() == [0]


def test_a_weight_of_almost_nothing_is_a_sensor_left_out():
    first, second, third = noisy().sensors
    wrong = replace(second, temperature=second.temperature + 8, weight=1e-6)
    weighted, without = (fit(UNKNOWNS, [HalfSpace(s)]) for s in ([first, wrong, third], [first, third]))
    assert weighted.values == pytest.approx(without.values, rel=1e-3)


def test_fast_logging_does_not_outvote_slow():
    slow = measured(np.array([[0.0], [4.0], [0.0]]))
    fast = measured(4.0, time=np.arange(30.0, 7231.0)).sensors[1]
    mixed = fit(UNKNOWNS, [HalfSpace([slow.sensors[0], fast, slow.sensors[2]])])
    assert mixed.values == pytest.approx(fit(UNKNOWNS, [slow]).values, rel=1e-3)
    assert said(mixed, "7201 readings are fitted as the medians")


def test_several_starts_escape_a_false_minimum_and_repeat_with_the_seed():
    class TwoValleys(HalfSpace):
        def _freeze(self, values, sensors, fine):
            def conductivity(x):
                return 1.2 + (x - 0.9) ** 2 * (0.1 + 20 * (x - 0.2) ** 2)

            predict = super()._freeze(values, sensors, fine)
            return lambda batch: predict({"conductivity": conductivity(batch["x"])})

    unknown, test, calls = [Parameter("x", 0, 1, start=0.1)], TwoValleys(measured().sensors), []
    assert fit(unknown, [test], starts=1).values["x"] < 0.3
    result = fit(unknown, [test], seed=3, progress=lambda *call: calls.append(call))
    assert result.values["x"] == pytest.approx(0.9, abs=0.01)
    assert result.estimates == fit(unknown, [test], seed=3).estimates
    assert calls == [(done, 5) for done in range(6)]


def test_the_band_and_the_safe_side_follow_from_the_interval():
    result = fit(UNKNOWNS[:1], [noisy()])
    estimate, band = result.estimates["conductivity"], result.band(surface)
    ends = [surface({"conductivity": k}) for k in (estimate.high, estimate.low)]
    assert [band.low, band.high] == pytest.approx(ends, abs=0.1 * np.ptp(ends))
    safe = result.safe_side(surface, percentile=97.5)["conductivity"]
    assert safe == pytest.approx(estimate.low, abs=0.1 * (estimate.high - estimate.low))


def test_the_safe_side_respects_a_trade_off():
    result = fit([*UNKNOWNS, Parameter("density", 500, 4000)], [noisy()])
    assert 0 < surface(result.safe_side(surface)) - surface(result.values) < 2


def test_a_slip_does_not_pass_the_best_fit_off_as_the_safe_side():
    result = fit(UNKNOWNS, [noisy()], starts=1)
    with pytest.raises(ValueError, match="names must list some of"):
        result.safe_side(surface, names=["conductivty"])
    with pytest.raises(ValueError, match="a row for each"):
        result.safe_side(lambda values: surface(values).max())
    with pytest.raises(ValueError, match="one number a case"):
        result.safe_side(lambda values: np.outer(surface(values), [1, 2]))


def test_gauges_stand_for_their_mean_even_when_one_drops_out():
    true = 20 + TIME / 10
    gauges = {
        "hot": (TIME, np.where(TIME > 3600, np.nan, true + 50)),
        "cool": (TIME, true - 50),
        "shorted": (TIME, 20 + np.sin(TIME)),
    }
    mean = Sensor.mean_of("steel", gauges)
    assert mean.temperature == pytest.approx(true)
    assert any("shorted: left out as dead" in note for note in notes_on(mean))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Parameter("k", 2, 1), "first below the second"),
        (lambda: Parameter("k", 1, 2, start=3), "outside the bounds"),
        (lambda: Parameter("k", 1, 2, knots=[100, 20]), "rising"),
        (lambda: Parameter("k", 1, 2, prior=(1.5, 0)), "standard deviation"),
        (lambda: fit([], [measured()]), "one or more parameters"),
        (lambda: fit(UNKNOWNS, [measured(), measured()]), "its own name"),
        (lambda: fit(UNKNOWNS, [measured()], validation=[measured()]), "both fitted and left out"),
        (lambda: fit(UNKNOWNS, [measured(time=TIME[:1])]), "too few"),
        (lambda: fit(UNKNOWNS, [measured(np.nan)]), "no sensor has usable readings"),
    ],
)
def test_bad_input_is_refused(make, words):
    with pytest.raises(ValueError, match=words):
        make()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Parameter("a", "low", 4), "bounds must be numbers"),
        (lambda: Parameter("a", 1, 1 + 1e-12), "too close together"),
        (lambda: Parameter("a", -1e308, 1e308), "too extreme"),
        (lambda: Parameter("a", 1, 4, start=[[2], [2, 3]]), "start must be numbers"),
        (lambda: Parameter("a", 1, 4, prior=(2, 1, 1)), "a mean and a standard deviation"),
        (lambda: Parameter("a", 1, 4, prior=(2, 1e-200)), "not negligible"),
        (lambda: Parameter("a", 1, 4, knots=[20, np.inf]), "rising temperatures"),
        (lambda: Parameter("a", 1, 4, knots=[0, 1e-300, 500]), "rising temperatures"),
        (lambda: Parameter("a", 1, 4, knots=[0, 100, 500], smoothing=1e300), "smoothing must be"),
        (lambda: Sensor("a", [0, 60], ["20", "open"]), "must be numbers"),
        (lambda: Sensor("a", [0, np.inf], [20, 30]), "must be finite"),
        (lambda: Sensor.mean_of("a", {"b": TIME}), "must be a pair"),
        (lambda: FurnaceTest("a", None, measured().sensors), "must be a pair"),
        (lambda: fit(UNKNOWNS, [measured()], seed=-1), "seed must be"),
        (lambda: fit(UNKNOWNS, [measured()], starts=2.5), "starts must be"),
        (lambda: fit(UNKNOWNS, [measured()], starts=1).band(lambda _: [[1], [1, 2]]), "must be numbers"),
    ],
)
def test_bad_input_is_refused_as_the_users(call, message):
    with pytest.raises(InputError, match=message):
        call()
