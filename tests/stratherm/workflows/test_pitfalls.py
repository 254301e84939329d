"""Slips that would leave a wrong material looking right."""

import os
import sys

import numpy as np
import pytest

import stratherm
from stratherm.workflows.fit.outputs import fit_files, require_replaceable, summary
from tests.stratherm.workflows.projects import (
    CONDUCTIVITY,
    TEST,
    command,
    fit_file,
    fitted,
    readings,
    said,
    write_log,
)

K = "materials.fill.conductivity"
UNKNOWN = f"[parameters]\n{CONDUCTIVITY}"


@pytest.fixture
def columns(tmp_path):
    found = readings(tmp_path, {K: 1.5})
    write_log(tmp_path / "synthetic.csv", found)
    return found


def test_a_dead_channel_does_not_widen_the_range_that_the_data_covered(tmp_path, columns):
    columns["plate"][15:] = columns["shallow"][15:] = np.nan
    write_log(tmp_path / "synthetic.csv", columns | {"deep": np.full(41, 20.0)})
    best, _ = fitted(tmp_path, TEST + UNKNOWN).materials
    assert best.valid[1] == pytest.approx(columns["plate"][14], abs=5)


@pytest.mark.parametrize(("role", "harm"), [("", "count twice"), ("validation = true\n", "not independent")])
def test_a_copied_log_is_named_and_the_material_says_so(tmp_path, columns, role, harm):
    write_log(tmp_path / "copy.csv", columns)
    outcome = fitted(tmp_path, TEST + TEST.replace("synthetic", "copy") + role + UNKNOWN)
    assert said(outcome, "copy, steel_mean_C has the same readings as synthetic", harm)
    assert harm in outcome.materials[0].notes[0]


def test_a_safe_side_that_a_test_exceeds_says_so(tmp_path, columns):
    write_log(tmp_path / "hotter.csv", hotter := readings(tmp_path, {K: 0.7}))
    outcome = fitted(tmp_path, f"{TEST}{TEST.replace('synthetic', 'hotter')}validation = true\n{UNKNOWN}")
    best, safe = outcome.materials
    (shortfall,) = (note for note in safe.notes if "not on the safe side" in note)
    excess = float(shortfall.partition("of hotter, where steel_mean_C was measured ")[2].split()[0])
    assert excess == pytest.approx(np.max(hotter["plate"] - columns["plate"]), abs=2)
    assert said(outcome, f"fill-safe: {shortfall}") and "left out of the fit" in best.notes[0]


def test_a_design_is_warned_of_a_poor_fit(tmp_path, columns):
    text = TEST.replace("at_16mm", "at_10mm") + UNKNOWN
    assert command("calibrate", fit_file(tmp_path, text), "--out", tmp_path) == 0
    case = (tmp_path / "case.toml").read_text().partition("[materials")[0]
    (tmp_path / "design.toml").write_text(f'include = ["materials.toml"]\n{case}')
    assert said(stratherm.load(tmp_path / "design.toml").solve(), "at_10mm_C: the model does not follow")


def test_two_loggers_are_not_taken_to_start_together(tmp_path, columns):
    def log(name, early, keys):
        rows = [[columns[key][max(minute, 0)] for key in keys] for minute in range(-early, 41)]
        lines = [
            f"10:{10 - early + i:02}:00," + ",".join(f"{x:.2f}" for x in row) for i, row in enumerate(rows)
        ]
        (tmp_path / name).write_text("\n".join([",".join(["time", *(f"{key} (C)" for key in keys)]), *lines]))

    log("synthetic.csv", 0, ["plate", "shallow"])
    log("other.csv", 4, ["deep"])
    with pytest.raises(ValueError, match="may not start together; give steel_mean_C its start_s"):
        fitted(tmp_path, TEST.replace('"deep"', '{ file = "other.csv" }') + UNKNOWN)
    text = TEST.replace('"deep"', '{ file = "other.csv", start_s = 240 }') + "start_s = 0\n"
    assert fitted(tmp_path, text + UNKNOWN).fit.values[K] == pytest.approx(1.5, rel=0.01)


def test_the_results_name_each_column_and_the_safe_values(tmp_path, columns):
    write_log(tmp_path / "synthetic.csv", columns | {"plate 2": columns["plate"] + 1})
    outcome = fitted(tmp_path, TEST.replace('"plate"', '"plate*"') + UNKNOWN)
    taken = summary(outcome)["columns"]["synthetic"]["steel_mean_C"]
    assert (taken["file"], taken["columns"]) == ("synthetic.csv", ["plate (°C)", "plate 2 (°C)"])
    report = fit_files(outcome)["report.html"]
    assert "plate (°C); plate 2 (°C)" in report and "Safe side" in report


def test_a_furnace_that_drops_out_is_named(tmp_path, columns):
    columns["gas"][20:28] = 25
    write_log(tmp_path / "synthetic.csv", columns)
    assert said(fitted(tmp_path, f'{TEST}furnace = "gas"\n{UNKNOWN}'), "the furnace falls", "at 20 min")


def test_a_users_own_materials_are_not_overwritten(tmp_path, columns):
    fit, own = fit_file(tmp_path, TEST + UNKNOWN), tmp_path / "materials.toml"
    own.write_text("format = 1\n")
    assert command("calibrate", fit, "--out", tmp_path) == 2
    assert own.read_text() == "format = 1\n"


def test_edits_to_fitted_materials_are_not_overwritten(tmp_path, columns):
    fit, file = fit_file(tmp_path, TEST + UNKNOWN), tmp_path / "materials.toml"
    assert command("calibrate", fit, "--out", tmp_path) == 0
    text, table = file.read_text(encoding="utf-8"), '\n[materials.mine]\nbase = "sand-dry"\n'
    unsealed = "\n".join(line for line in text.splitlines() if "Checksum" not in line)
    for edited in (
        text + table,
        text.replace("density = ", "density = 1"),
        text + "# mine",
        unsealed + table,
    ):
        file.write_text(edited, encoding="utf-8")
        assert command("calibrate", fit, "--out", tmp_path) == 2
        assert file.read_text(encoding="utf-8") == edited
    for untouched in (text.replace("\n", "\r\n"), unsealed):
        file.write_bytes(untouched.encode("utf-8-sig"))
        require_replaceable(tmp_path)


@pytest.mark.parametrize("names", [("T 1", "t-1"), ("a", "a-safe")])
def test_names_that_a_case_could_not_tell_apart_are_refused(tmp_path, columns, names):
    tests = "".join(f'{TEST}name = "{name}"\n' for name in names)
    with pytest.raises(ValueError, match="rename"):
        fitted(tmp_path, tests + UNKNOWN.replace("max = 4", "max = 4, per_test = true"))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems keep file names in Unicode")
def test_a_file_name_from_a_legacy_code_page_is_survived(tmp_path, columns):
    (tmp_path / "synthetic.csv").rename(tmp_path / os.fsdecode(b"caf\xe9.csv"))
    fit = fit_file(tmp_path, TEST.replace("synthetic", "*") + UNKNOWN)
    assert command("calibrate", fit, "--out", tmp_path) == 0
