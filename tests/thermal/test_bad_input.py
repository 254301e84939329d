import numpy as np
import pytest

import materials
from materials.errors import InputError
from thermal import Ambient, Exposure, Grid, Imposed, Layer, Mean, Model, Probe, fires, solve, solve_batch

STEEL, ISO = materials.get("carbon-steel"), fires.nominal("iso834")
TWO, THREE = np.array([0.01, 0.02]), np.array([0.01, 0.02, 0.03])


def plate(thickness=0.01, front=None, **keys):
    return Model([Layer("steel", STEEL, thickness)], front or Exposure(ISO), **keys)


def batch(models, readings=None, **keys):
    return solve_batch(models, 600, readings or [Mean("steel")], **keys)


@pytest.mark.parametrize(
    "call",
    [
        lambda: batch(plate(TWO, initial_temperature=THREE)),
        lambda: batch(plate(front=Imposed(TWO), initial_temperature=THREE)),
        lambda: batch(plate(back=Ambient(temperature=TWO), initial_temperature=THREE)),
        lambda: batch(plate(TWO, Exposure(ISO, emissivity=THREE))),
        lambda: batch(plate(), [Probe(TWO / 10), Probe(THREE / 10)]),
        lambda: batch(plate(), [Probe(TWO / 10)], limit=THREE),
        lambda: batch(plate(np.full((2, 2), 0.01))),
        lambda: batch(plate(np.empty(0))),
        lambda: plate(TWO, outer_radius=10 * THREE),
        lambda: Imposed([[0, TWO], [600, THREE]]),
        lambda: Model([Layer("a", STEEL, TWO), Layer("b", STEEL, THREE)], Exposure(ISO)).thickness,
    ],
)
def test_arrays_must_have_one_entry_a_case(call):
    with pytest.raises(InputError, match="one entry for each case"):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: plate("thick"),
        lambda: Layer(STEEL, STEEL, 0.01),
        lambda: Model(Layer("steel", STEEL, 0.01), Exposure(ISO)),
        lambda: Imposed([]),
        lambda: Imposed([[0, "hot"], [600, 20]]),
        lambda: Ambient(convection=None),
        lambda: solve([plate()], 600),
        lambda: solve(plate(), [600, 1200]),
        lambda: solve(plate(), 600, step=np.array([1.0, 2.0])),
        lambda: solve(plate(), 600, times=[[0], [1, 2]]),
        lambda: solve(plate(), 600, grid=10),
        lambda: solve(plate(), 600, grid=Grid([["a"]], [600])),
        lambda: solve(plate(), 600).at(TWO / 10),
        lambda: solve(plate(), 600).profile([60, 120]),
        lambda: solve(plate(), 600).time_to([100, 200], "steel"),
        lambda: solve(plate(), 600).gas_at("noon"),
        lambda: batch([plate(), plate()], limit=THREE),
        lambda: batch(plate(), Mean("steel")),
    ],
)
def test_bad_input_is_the_users(call):
    with pytest.raises(InputError):
        call()


def test_a_list_of_thicknesses_is_an_array():
    assert np.array_equal(batch(plate([0.01, 0.02])).peak, batch(plate(TWO)).peak)


def test_results_describe_themselves():
    result = solve(plate(), 600)
    assert f"10 min; peak means: steel {result.peak('steel'):.0f} °C" in repr(result)
    assert "cases=2 readings=1 times=3 failed=0" in repr(batch(plate(TWO), times=[0, 60, 600]))
