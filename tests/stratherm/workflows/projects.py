"""Small projects for the tests of fit files."""

import json
import tomllib

import numpy as np

import stratherm
from stratherm.workflows.fit.calibrate import run_fit
from tests.command import stratherm as run_command

CASE = """format = 1
duration_min = 40
[fire]
curve = "iso834"
[[layer]]
name = "steel"
material = "carbon-steel"
thickness_mm = 6
[[layer]]
name = "soil"
material = "fill"
thickness_mm = 200
[materials.fill]
conductivity = 1.0
density = 1600
specific_heat = 1000
"""
TEST = """[[test]]
case = "case.toml"
file = "synthetic.csv"
sensors = { steel_mean_C = "plate", at_16mm_C = "shallow", at_36mm_C = "deep" }
"""
CONDUCTIVITY = '"materials.fill.conductivity" = { min = 0.2, max = 4 }\n'


def readings(folder, truth, case=CASE, depths=(0.016, 0.036)):
    """Columns with 0.3 K of noise, from the case with the true values put in."""
    (folder / "case.toml").write_text(case, encoding="utf-8")
    result = stratherm.load(folder / "case.toml").replace(truth).solve()
    exact = {
        "plate": result.mean("steel"),
        **dict(zip(["shallow", "deep"], map(result.at, depths), strict=False)),
    }
    rng = np.random.default_rng(1)
    noisy = {name: values + rng.normal(0, 0.3, values.size) for name, values in exact.items()}
    return {"time (s)": result.time, "gas": result.gas, **noisy}


def write_log(path, columns):
    header = ",".join(name if "(" in name else f"{name} (°C)" for name in columns)
    np.savetxt(
        path, np.column_stack([*columns.values()]), "%.2f", ",", header=header, comments="", encoding="utf-8"
    )


def fit_file(folder, text):
    (folder / "fit.toml").write_text(f"format = 1\nstarts = 1\n{text}", encoding="utf-8")
    return folder / "fit.toml"


def fitted(folder, text):
    return run_fit(fit_file(folder, text))


def said(outcome, *words):
    return any(all(word in text for word in words) for text in outcome.warnings)


def command(*arguments):
    return run_command(*arguments).status


def written(folder):
    """The summary, and the materials by name."""
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    return summary, tomllib.loads((folder / "materials.toml").read_text(encoding="utf-8")).get("materials")
