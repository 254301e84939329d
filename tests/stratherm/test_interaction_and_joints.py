"""Beam-columns and welded joints, against their formulas worked apart from the code."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import brentq

from stratherm.codes import en1993_1_1, en1993_1_2, en1993_1_8


def tube(width, wall):
    return SimpleNamespace(width=width / 1e3, wall=wall / 1e3, area=4e-6 * wall * (width - wall))


@pytest.mark.parametrize(
    ("moments", "factor"),
    [
        ((10, 10, 10), 1.0),
        ((10, 5, 0), 0.6),
        ((-10, 0, 10), 0.4),
        ((0, 10, 0), 0.95),
        ((-10, 5, -10), 0.5),
        ((5, 5, -10), 0.55),
        ((-5, 10, 2.5), 0.95),
        ((0, 0, 0), 1.0),
    ],
)
def test_c_m_follows_table_b3(moments, factor):
    assert en1993_1_1.equivalent_moment_factor(*np.array(moments, dtype=float)) == pytest.approx(factor)


def test_k_yy_stops_growing_at_a_slenderness_of_one():
    assert en1993_1_1.interaction_factor(np.array([0.6, 2]), 0.5, 0.9) == pytest.approx([1.08, 1.26])


def axis(moment, beta, slenderness, chi):
    return en1993_1_2.Bending(moment, beta, en1993_1_2.BucklingFactors(1, 1, slenderness, np.nan, chi))


def test_a_beam_column_in_fire_bent_about_both_axes():
    # μ_y = -1.058, μ_z = -1.525 and μ_LT = 0.06, so k_y = 1.3527, k_z = 2.0167 and k_LT = 0.96.
    y, z = axis(0.2, 1.3, 0.8, 0.6), axis(0.05, 1.1, 1.2, 0.3)
    sums = en1993_1_2.beam_column(0.2, y, z, cold_slenderness_y=0.7, chi_lt=0.5, beta_lt=7 / 6)
    assert sums == pytest.approx((2 / 3 + 0.27053 + 0.10083, 2 / 3 + 0.384 + 0.10083), abs=1e-4)


def test_the_moment_counts_at_most_three_times_and_never_helps():
    slender, stocky = axis(0.1, 1.1, 1.3, 0.3), axis(5.0, 2.5, 0.1, 0.9)
    unbent = axis(0.0, 1.1, 0.1, 0.9)
    assert en1993_1_2.beam_column(0.24, slender, unbent, cold_slenderness_y=1)[0] == pytest.approx(0.8 + 0.3)
    assert en1993_1_2.beam_column(1.8, stocky, unbent, cold_slenderness_y=0.1)[0] >= 2


def test_beta_m_lies_between_that_of_the_end_moments_and_that_of_the_load():
    found = en1993_1_2.equivalent_moment_factor(np.array([1, -1, 0, 1]), np.array([0, 0, 0.5, 1]))
    assert found == pytest.approx([1.1, 2.5, 1.55, 1.3])


def test_the_resistances_of_a_k_joint():
    chord, brace, sine, fy = tube(200, 8), tube(120, 5), 0.8, 355e6
    assert en1993_1_8.k_chord_face(chord, 0.6, sine, fy) == pytest.approx(536.2e3, rel=1e-3)
    assert en1993_1_8.brace_failure(chord, brace, fy, gap_joint=True) == pytest.approx(355 * 5 * 416.8)
    punching = en1993_1_8.punching_shear(chord, brace, sine, fy, gap_joint=True)
    assert punching == pytest.approx(355 * 8 * 468 / (0.8 * 3**0.5))
    assert en1993_1_8.gap_shear_area(chord, 0.04) == pytest.approx(3473e-6, rel=1e-3)


def test_a_y_joint_fails_in_its_face_or_its_side_walls():
    chord, fy = tube(200, 8), 355e6
    assert en1993_1_8.y_chord_face(chord, tube(150, 5), 1.0, fy, 0.5) == pytest.approx(355 * 64 * 4 * 3.5)
    assert en1993_1_8.y_chord_face(chord, tube(200, 5), 1.0, fy, 0.5) == pytest.approx(355 * 4 * 480)
    assert en1993_1_8.side_wall_slenderness(chord, 1.0, fy) == pytest.approx(3.46 * 23 / 76.41, rel=1e-4)


def test_failure_loads_are_those_at_which_the_clauses_are_just_met():
    load = brentq(lambda s: 0.5 * s - en1993_1_8.chord_stress_factor(0.6 * s, 0.45), 0, 3)
    assert en1993_1_8.share_of_failure_load(0.5, 0.6, 0.45) == pytest.approx(1 / load)
    load = brentq(lambda s: 0.7 * s - (0.4 + 0.6 * np.sqrt(1 - (0.5 * s) ** 2)), 0, 2)
    assert en1993_1_8.gap_utilisation(np.array([0.7, 0.1]), 0.5, 0.6) == pytest.approx([1 / load, 0.5])
