"""Against a separate solver's piles and I sections."""

import pytest

from benchmarks.section_cases import LIMITS, REFERENCE, reference_errors

CASES = REFERENCE["piles"] + REFERENCE["i_sections"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["section"])
def test_the_default_holds_the_reference_temperatures(case):
    errors, field = reference_errors(case)
    assert {kind: error for kind, error in errors.items() if error > LIMITS[kind]} == {}
    assert field.energy_error < 1e-8
