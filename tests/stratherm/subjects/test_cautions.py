"""What a result must say beside its numbers."""

import pytest

from tests.stratherm.subjects.designs import example, member, wall

BEAM = {"section": "IPE 300", "yield_strength_MPa": 355, "moment_kNm": 40}
COLUMN = {"section": "HEB 200", "yield_strength_MPa": 355, "compression_kN": 500, "buckling_length_m": 4}
PAINTED = {"section_factor": 200, "critical_temperature": 600, "protection": {"material": "firetex-fx2000"}}


def says(warnings, words):
    return any(words in text for text in warnings)


def test_temperatures_name_the_thickness_that_was_found_for_them():
    case = example("boxed-column")
    assert says(case.solve().warnings, "the least that passes, 14 mm")
    assert not says(case.check().warnings, "no thickness_mm")
    assert not says(case.replace({"member.protection.thickness_mm": 13}).solve().warnings, "no thickness_mm")


def test_a_skin_of_concrete_is_not_offered_without_a_warning():
    assert wall(protection={"material": "concrete"}).check().figures["required_thickness_mm"] == 30
    thin = wall(protection={"material": "concrete", "thickness_mm": 15}).check()
    assert says(thin.warnings, "under the 30 mm")
    stated = wall(protection={"material": "concrete", "min_thickness_mm": 20}).check()
    assert not says(stated.warnings, "under the 30 mm")
    assert not says(example("boxed-column").check().warnings, "practical")


@pytest.mark.parametrize(
    ("keys", "doubtful", "words"),
    [
        (BEAM | {"unrestrained_length_m": 0}, {"unrestrained_length_m": 4}, "top flange"),
        (COLUMN, {"sides": 3}, "bows"),
        (PAINTED, {"grade": "1.4301"}, "stainless"),
    ],
)
def test_what_a_member_s_check_leaves_out_is_said_where_it_matters(keys, doubtful, words):
    assert not says(member(30, **keys).check().warnings, words)
    assert says(member(30, **keys | doubtful).check().warnings, words)
