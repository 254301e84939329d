import numpy as np
import pytest

from materials.strength import STAINLESS_GRADES, proof_factor, stiffness_factor, yield_factor


def test_factors_are_linear_between_the_rows_of_the_standard():
    assert yield_factor([400, 550, 850]) == pytest.approx([1, 0.625, 0.085])
    assert stiffness_factor([150, 850]) == pytest.approx([0.95, 0.07875])
    assert proof_factor(350) == pytest.approx(0.715)
    assert stiffness_factor(650, grade="1.4003") == pytest.approx(0.735)


@pytest.mark.parametrize(("grade", "at_600"), [("1.4301", 0.49), ("1.4003", 0.45), ("1.4462", 0.56)])
def test_each_stainless_grade_has_its_own_strength(grade, at_600):
    assert proof_factor(600, grade=grade) == pytest.approx(at_600)


@pytest.mark.parametrize("grade", ["carbon", *STAINLESS_GRADES])
@pytest.mark.parametrize("factor", [proof_factor, stiffness_factor])
def test_factors_fall_from_one_to_nothing_and_stay_there(factor, grade):
    values = factor(np.arange(-20, 1400, 10), grade=grade)
    assert (values[0], values[-1]) == (1, 0)
    assert (np.diff(values) <= 0).all()


def test_an_unknown_grade_is_refused():
    with pytest.raises(ValueError, match=r"'1\.4571'.*1\.4301"):
        stiffness_factor(500, grade="1.4571")
