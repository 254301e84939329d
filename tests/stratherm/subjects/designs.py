"""Cases for the tests of checks, made by changing the worked examples."""

from pathlib import Path

import tomli_w

import stratherm
from stratherm.subjects.case import inputs_of

EXAMPLES = Path(__file__).parents[3] / "examples"
PARAMETRIC = {
    "curve": "parametric",
    "opening_factor": 0.04,
    "thermal_inertia": 1160,
    "fire_load_total_MJ_m2": 150,
    "growth": "medium",
}


def example(name, changes=None):
    return stratherm.load(EXAMPLES / f"{name}.toml").replace(changes or {})


def wall(minutes=90, **keys):
    return example("brochure-1", {"duration_min": minutes, **{f"sheet_pile.{k}": v for k, v in keys.items()}})


def member(minutes=60, **keys):
    return example("coated-tube", {"duration_min": minutes, "member": keys})


def saved(case, folder):
    path = folder / "case.toml"
    path.write_text(tomli_w.dumps(inputs_of(case).data), encoding="utf-8")
    return path
