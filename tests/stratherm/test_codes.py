"""Each clause over the standard's own values."""

import numpy as np
import pytest

from stratherm.casefile.sections import member_section
from stratherm.codes import en1993_1_1, en1993_1_2, en1993_1_5
from stratherm.mechanics.sections import ISection, RoundTube

# EN 1993-1-2, Table 4.1, for μ_0 from 0.22 to 0.80.
TABLE_4_1 = (
    *(711, 698, 685, 674, 664, 654, 645, 636, 628, 620, 612, 605, 598, 591, 585),
    *(578, 572, 566, 560, 554, 549, 543, 537, 531, 526, 520, 514, 508, 502, 496),
)


def test_critical_temperatures_of_table_4_1():
    assert en1993_1_2.critical_temperature(np.arange(22, 81, 2) / 100) == pytest.approx(TABLE_4_1, abs=0.6)


def test_epsilon_of_table_5_2_cold_and_in_fire():
    strengths, cold = 1e6 * np.array([235, 275, 355, 420, 460]), np.array([1, 0.92, 0.81, 0.75, 0.71])
    assert en1993_1_1.epsilon(strengths) == pytest.approx(cold, abs=0.005)
    assert en1993_1_2.epsilon(strengths) == pytest.approx(0.85 * cold, abs=0.005)
    assert en1993_1_2.imperfection_factor(strengths) == pytest.approx(0.65 * cold, abs=0.005)


@pytest.mark.parametrize(
    ("shape", "bending", "limits"),
    [
        (lambda ratio: ISection("", 0.2, 0.01 + 0.02 * ratio, 0.01, 0.01), False, (9, 10, 14)),
        (lambda ratio: ISection("", 0.02 + 0.01 * ratio, 0.1, 0.01, 0.01), False, (33, 38, 42)),
        (lambda ratio: ISection("", 0.02 + 0.01 * ratio, 0.1, 0.01, 0.01), True, (72, 83, 124)),
        (lambda ratio: RoundTube("", 0.01 * ratio, 0.01), True, (50, 70, 90)),
    ],
)
def test_each_class_ends_where_table_5_2_says(shape, bending, limits):
    ratios = np.add.outer(limits, [-0.01, 0.01]).ravel()
    parts = en1993_1_1.compression_parts(shape(ratios), 1.0, bending=bending)
    assert en1993_1_1.section_class(*parts).tolist() == [1, 2, 2, 3, 3, 4]


@pytest.mark.parametrize(
    ("alpha", "chi"),
    [
        (0.21, (1, 0.9243, 0.6656, 0.2229)),
        (0.34, (1, 0.8842, 0.5970, 0.2095)),
        (0.49, (1, 0.8430, 0.5399, 0.1962)),
        (0.76, (1, 0.7793, 0.4671, 0.1766)),
    ],
)
def test_the_buckling_curves_a_to_d(alpha, chi):
    assert en1993_1_1.buckling_curve(np.array([0.2, 0.5, 1, 2]), alpha)[1] == pytest.approx(chi, abs=1e-4)


def test_the_buckling_factors_follow_table_3_1():
    k_y, k_e = np.array([1, 0.78, 0.47, 0.23, 0.11]), np.array([0.7, 0.6, 0.31, 0.13, 0.09])
    found = en1993_1_2.buckling_factors(np.arange(400.0, 801, 100), 1.0, 0.65)
    assert (found.strength, found.stiffness) == (pytest.approx(k_y), pytest.approx(k_e))
    assert found.slenderness == pytest.approx(np.sqrt(k_y / k_e))
    # χ is the root of Ayrton and Perry's equation, (1 − χ)(1 − χλ²) = αλχ.
    chi, hot = found.chi, found.slenderness
    assert (1 - chi) * (1 - chi * hot**2) == pytest.approx(0.65 * hot * chi)


def test_iteration_finds_the_rows_of_table_3_1():
    load = np.array([0.78, 0.47, 0.23, 0.11, 1.1])
    found = en1993_1_2.iterated_critical_temperature(
        lambda theta: en1993_1_2.buckling_factors(theta, 0.0, 0.65).strength >= load
    )
    assert found == pytest.approx([500, 600, 700, 800, np.nan], abs=1e-3, nan_ok=True)


def test_the_shadow_factor_from_the_catalogue_s_section_factors():
    # HEB 300 has 116 1/m on its contour and 80 1/m as a box.
    assert en1993_1_2.shadow_factor(member_section("HEB 300"), nominal_fire=True) == pytest.approx(
        0.9 * 80 / 116, rel=0.01
    )


def test_plate_buckling_factors_of_table_4_1():
    assert en1993_1_5.internal_buckling_factor(np.array([1, 0, -1])) == pytest.approx(
        [4, 7.81, 23.9], abs=0.025
    )


@pytest.mark.parametrize(("psi", "k_sigma", "onset"), [(1.0, 4, 0.673), (None, 0.43, 0.748)])
def test_a_plate_is_fully_effective_up_to_the_slenderness_of_4_4(psi, k_sigma, onset):
    width = 28.4 * k_sigma**0.5 * np.array([onset - 0.002, onset + 0.002, 1])
    rho = en1993_1_5.effective_plate("", width, 1.0, 1.0, psi=psi).rho
    assert rho[0] == 1 > rho[1] and rho[2] == pytest.approx(0.78 if psi else 0.812)
