"""Real measurements, as docs/validation.md reports them."""

import numpy as np
import pytest

from benchmarks import validation
from stratherm.workflows.fit.outputs import fit_files


def test_copper_is_predicted_without_a_fit(shared):
    _, measured, predicted = validation.copper(shared / "measured")
    assert np.abs(measured - predicted).max() < 8


def test_kaowool_is_fitted_and_the_report_says_what_trades_off(shared):
    outcome = validation.fitted(shared / "measured", "kaowool")
    assert [one.rmse < 5 for one in outcome.fit.comparisons] == [True] * 3
    trade = "materials.kaowool.conductivity and materials.kaowool.specific_heat trade off"
    assert trade in fit_files(outcome)["report.html"]


def test_stone_wool_is_fitted_on_one_specimen_and_its_error_on_others_is_stated(shared):
    outcome = validation.fitted(shared / "measured", "stone-wool")
    assert outcome.fit.comparisons[0].rmse < 5
    documented = {"T2": 6.1, "T5": 15.7, "T21": 16.5}
    assert {one.test: one.rmse for one in outcome.fit.validation} == pytest.approx(documented, abs=1)
    assert any(text.startswith("T21") and "left out of the fit" in text for text in outcome.warnings)
