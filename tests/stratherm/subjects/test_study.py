"""Inputs as arrays give, for each case, what a single check gives."""

import numpy as np
import pytest

import stratherm
from stratherm.subjects.case import subject_of
from tests.stratherm.subjects.designs import PARAMETRIC, example

STEPPED = {"member.method": "step-formula"}


@pytest.mark.parametrize(
    ("name", "fixed", "varied"),
    [
        ("brochure-1", {}, {"sheet_pile.axial_load_kN_m": [0, 350, 9000], "sheet_pile.span_m": [1, 3, 4]}),
        ("brochure-1", {}, {"materials.sand-saturated.equivalent_water": [300, 8000]}),
        ("brochure-1", {"fire": PARAMETRIC, "duration_min": 40}, {"fire.fire_load_total_MJ_m2": [60, 400]}),
        ("coated-tube", {}, {"member.section_factor": [80, 290], "member.critical_temperature": [900, 400]}),
        ("coated-tube", STEPPED, {"member.critical_temperature": [500, 700]}),
        ("boxed-column", {}, {"member.protection.thickness_mm": [8, 30], "member.buckling_length_m": [0, 9]}),
        (
            "boxed-column",
            {**STEPPED, "member.protection.thickness_mm": 15},
            {"member.compression_kN": [900, 3000]},
        ),
        ("stainless-beam", {}, {"member.section.web_mm": [3, 12], "member.moment_kNm": [40, 25]}),
        ("stainless-beam", {**STEPPED, "fire": PARAMETRIC}, {"fire.fire_load_total_MJ_m2": [60, 90]}),
    ],
)
def test_a_batch_gives_the_figures_of_single_checks(name, fixed, varied):
    base = example(name, fixed)
    many = base.replace({path: np.array(values, dtype=float) for path, values in varied.items()})
    steel, figures = subject_of(many).solve_cases(np.array([0, base.duration]), "steel", None)
    figures = dict(zip(figures, np.broadcast_arrays(*figures.values()), strict=True))
    for index, values in enumerate(zip(*varied.values(), strict=True)):
        single = base.replace(dict(zip(varied, values, strict=True))).check()
        expected = [np.nan if single.figures[key] is None else float(single.figures[key]) for key in figures]
        assert [float(column[index]) for column in figures.values()] == pytest.approx(expected, nan_ok=True)
        last = max(
            single.result.mean("steel")[-1],
            single.figures.get("steel_temperature_step_formula", 0) * (name == "boxed-column"),
        )
        assert steel.values[index % len(steel.values), 0, -1] == pytest.approx(last, abs=0.1)


def test_a_case_with_no_check_has_no_figures(cases):
    for name in ("reference-wall", "parametric-fire"):
        case = stratherm.load(cases / f"{name}.toml")
        assert subject_of(case).solve_cases(np.empty(0), "steel", None)[1] == {}


def test_a_case_that_was_not_solved_does_not_pass():
    assert not subject_of(example("brochure-1", {"sheet_pile.steel_temperature": None})).figures(
        np.array([np.nan]), np.array([np.nan])
    )["passes"][0]
