import numpy as np
import pytest

from stratherm.casefile.sections import member_section
from stratherm.codes import en1993_1_1, en1993_1_2, en1993_1_5
from stratherm.mechanics.sections import ISection, elastic_modulus_y
from stratherm.mechanics.stability import critical_moment
from stratherm.subjects.member import resistance as member

IPE, HEB = member_section("IPE 300"), member_section("HEB 300")
WELDED = ISection("460x150x4x7", height=0.46, width=0.15, web=0.004, flange=0.007)


@pytest.mark.parametrize(
    ("utilisation", "expected"), [(0.22, 711), (0.3, 664), (0.4, 620), (0.5, 585), (0.6, 554), (0.8, 496)]
)
def test_table_4_1_of_the_standard(utilisation, expected):
    assert en1993_1_2.critical_temperature(utilisation) == pytest.approx(expected, abs=0.6)


def test_a_tiny_utilisation_counts_as_the_standard_s_least():
    assert en1993_1_2.critical_temperature(1e-6) == en1993_1_2.critical_temperature(0.013)


def test_a_tie_fails_where_k_y_meets_its_utilisation():
    assert member.MemberResistance(
        "tension", 0.23 * 53.81e-4 * 235e6, IPE.area, 235e6
    ).critical_temperature == pytest.approx(700, abs=0.05)


def test_a_column_by_hand():
    # HEB 300, S235, 6 m, at 600 °C: N_cr = 4930 kN, λ = 0.843, λ_θ = 1.038, φ = 1.376, χ = 0.4387.
    resistance = 0.4387 * 0.47 * 3504e3
    assert member.column(HEB, 235e6, resistance, 6.0).critical_temperature == pytest.approx(600, abs=0.1)


def test_buckling_lowers_the_critical_temperature():
    column = member.column(HEB, 235e6, 700e3, 6.0)
    assert column.critical_temperature < en1993_1_2.critical_temperature(column.utilisation) - 20
    assert (
        member.column(HEB, 235e6, 700e3, 6.0, axis="strong").critical_temperature
        > column.critical_temperature
    )
    same = member.slender(column.utilisation, column.slenderness, 235e6)
    assert same.critical_temperature == pytest.approx(column.critical_temperature)


def test_a_slender_column_can_fail_before_its_steel_loses_any_strength():
    assert 100 < member.slender(0.9, 2.0, 235e6).critical_temperature < 400


@pytest.mark.parametrize(
    ("name", "strength", "bending", "expected"),
    [
        ("HEB 300", 235e6, False, 1),
        ("IPE 300", 355e6, True, 1),
        ("IPE 300", 235e6, False, 3),  # web 35.0, between 38 and 42 times 0.85
        ("IPE 300", 355e6, False, 4),
        ("HEA 300", 355e6, True, 3),  # flange 8.48, between 10 and 14 times 0.692
        ("SHS 250x6", 355e6, False, 4),
        ("CHS 168.3x6.3", 355e6, False, 2),  # 26.7, between 50 and 70 times 0.478
    ],
)
def test_classes_in_fire(name, strength, bending, expected):
    assert (
        en1993_1_1.section_class(*member.parts_in_fire(member_section(name), strength, bending=bending))
        == expected
    )


def test_a_class_3_beam_gets_the_elastic_modulus():
    hea = member_section("HEA 300")
    assert member.beam(hea, 355e6, 1e5, np.inf).section_property == pytest.approx(1260e-6, rel=1e-3)
    assert member.beam(IPE, 355e6, 1e5, np.inf).section_property == pytest.approx(628.4e-6, rel=1e-3)


def test_a_class_4_column_gets_its_effective_area_and_the_proof_strength():
    # Web: λ_p = 35.01/(28.4 × 0.8136 × 2) = 0.7577, ρ = 0.9366, so 1.119 cm² is lost.
    stub = member.column(IPE, 355e6, 1e5, 0.0)
    assert stub.resistance(500) == pytest.approx(0.53 * (53.81 - 1.119) * 1e-4 * 355e6, rel=1e-3)


def test_a_class_4_round_tube_is_refused():
    with pytest.raises(ValueError, match="shell"):
        member.column(member_section("CHS 500x4"), 355e6, 1e5, 3.0)


def test_the_critical_moment_by_hand():
    # IPE 300 over 6 m: π²EI_z/L² = 347.6 kN, I_w/I_z = 0.02085 m², GI_t = 16.25 kN m².
    by_hand = 347.6e3 * (0.02085 + 16.25 / 347.6) ** 0.5
    assert critical_moment(IPE, np.array([6.0, 0.0]), 210e9, 1.13) == pytest.approx(
        [1.13 * by_hand, np.inf], rel=1e-3
    )


def test_the_effective_modulus_matches_an_integration_in_strips():
    epsilon = (235 / 210 * 200 / 210) ** 0.5
    z, dz = np.linspace(-230, 230, 460_000, retstep=True)
    outstand = 73 / 7 / (28.4 * epsilon * 0.43**0.5)
    width = np.where(np.abs(z) > 223, 150.0, 4.0)
    width[z > 223] = 4 + 146 * min(1, 1 / outstand - 0.242 / outstand**2 if outstand > 0.59 else 1)
    axis = width @ z / width.sum()
    psi = (-223 - axis) / (223 - axis)
    web = 446 / 4 / (28.4 * epsilon * (7.81 - 6.29 * psi + 9.78 * psi**2) ** 0.5)
    kept = (0.772 / web - 0.125 / web**2) * (223 - axis)
    width[(z < 223 - 0.4 * kept) & (z > axis + 0.6 * kept)] = 0
    axis = width @ z / width.sum()
    expected = width @ (z - axis) ** 2 * dz / (230 - axis)
    effective = en1993_1_5.effective_modulus(WELDED, 210e6, 200e9, stainless=True)
    assert effective.value * 1e9 == pytest.approx(expected, rel=1e-4)


def test_a_thin_flange_loses_width_too():
    thin = ISection("460x150x3x4", height=0.46, width=0.15, web=0.003, flange=0.004)
    # λ_p = 18.375/(28.4 × 1.0324 × 0.6557) = 0.9557, so ρ = 1.0464 − 0.2650.
    flange, _ = en1993_1_5.effective_modulus(thin, 210e6, 200e9, stainless=True).plates
    assert flange.rho == pytest.approx(0.7814, abs=2e-4)


def test_a_stocky_section_is_fully_effective():
    assert en1993_1_5.effective_modulus(HEB, 210e6, 200e9, stainless=True).value == elastic_modulus_y(HEB)


# 1.4301 at 600 °C with λ_LT = 1: λ_θ = √(0.49/0.76) = 0.8030, and φ = 1.0984, 0.9249 and 0.9755.
@pytest.mark.parametrize(
    ("method", "chi"), [("en1993-1-2", 0.5411), ("french-annex", 0.7226), ("euro-inox", 0.6538)]
)
def test_the_three_methods_by_hand(method, chi):
    beam = member.beam(
        WELDED, 210e6, 1e4, 500e-6 * 210e6, grade="1.4301", method=method, effective_modulus=500e-6
    )
    assert beam.resistance(600) == pytest.approx(chi * 500e-6 * 0.49 * 210e6, rel=3e-4)


@pytest.mark.parametrize("grade", ["1.4301", "1.4003", "1.4462"])
@pytest.mark.parametrize("method", member.RULES)
@pytest.mark.parametrize("elastic", [np.inf, 1e7, 1e5, 1e4])
def test_resistance_never_rises_with_temperature_nor_exceeds_the_section(grade, method, elastic):
    beam = member.beam(WELDED, 300e6, 1e3, elastic, grade=grade, method=method)
    resistance = beam.resistance(np.arange(20.0, 1300))
    assert (np.diff(resistance) <= 1e-9).all()
    assert resistance[0] <= beam.capacity


def test_arrays_may_straddle_the_classes():
    strengths = np.array([235e6, 355e6])
    singles = [float(member.column(IPE, strength, 200e3, 3.0).critical_temperature) for strength in strengths]
    assert member.column(IPE, strengths, 200e3, 3.0).critical_temperature == pytest.approx(singles)
