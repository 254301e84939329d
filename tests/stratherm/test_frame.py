"""The plane frame against textbook solutions."""

import numpy as np
import pytest

from stratherm.mechanics.frame import Frame, solve


def forces(nodes, ends, held, *, axial=1e9, bending=1e6, load=0.0, offsets=None):
    each = np.ones((1, len(ends)))
    links = np.zeros((len(ends), 2, 2)) if offsets is None else np.array(offsets, dtype=float)
    nodes, held = np.array([nodes], dtype=float), np.array(held, dtype=bool)
    return solve(Frame(nodes, np.array(ends), held, each * axial, each * bending, links[None], each * load))


def test_two_spans_with_one_loaded_have_a_sixteenth_over_the_middle_support():
    held = [[1, 1, 0], [0, 1, 0], [0, 1, 0]]
    found = forces([[0, 0], [4, 0], [8, 0]], [[0, 1], [1, 2]], held, load=np.array([10.0, 0]))
    assert found.first[0] == pytest.approx([0, -10], abs=1e-9)
    assert found.second[0] == pytest.approx([-10, 0], abs=1e-9)
    assert found.free_moment[0] == pytest.approx([20, 0])


def test_a_sloping_cantilever_carries_its_weight_by_bending_and_thrust():
    found = forces([[0, 0], [4, 3]], [[0, 1]], [[1, 1, 1], [0, 0, 0]], load=2.0)
    assert (found.first[0, 0], found.second[0, 0]) == pytest.approx((-10 * 2, 0), abs=1e-6)
    assert found.axial[0, 0] == pytest.approx(-10 * 3 / 5)


def test_a_hanger_on_a_rigid_link_takes_the_force_that_compatibility_gives():
    """A cantilever of span L hangs from a bar that stands `arm` beyond its tip."""
    span, arm, height, q, ei, ea = 4.0, 0.5, 3.0, 10.0, 2e3, 5e2
    found = forces(
        [[0, 0], [span, 0], [span + arm, height]],
        [[0, 1], [1, 2]],
        [[1, 1, 1], [0, 0, 0], [1, 1, 1]],
        axial=ea,
        bending=np.array([ei, 0]),
        load=np.array([q, 0]),
        offsets=[[[0, 0], [0, 0]], [[arm, 0], [0, 0]]],
    )
    sag = q * span**4 / (8 * ei) + arm * q * span**3 / (6 * ei)
    pull = sag / (((span + arm) ** 3 - arm**3) / (3 * ei) + height / ea)
    assert found.axial[0, 1] == pytest.approx(pull)
    assert found.second[0, 0] == pytest.approx(pull * arm)
