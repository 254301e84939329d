"""`stratherm calibrate`, from the files that it reads to those that it writes."""

import json
import re
import shutil

import pytest

import materials
import stratherm
from stratherm.workflows.fit.calibrate import run_fit
from tests import browser
from tests.stratherm.workflows.projects import (
    CASE,
    CONDUCTIVITY,
    TEST,
    command,
    fit_file,
    readings,
    write_log,
    written,
)


@pytest.fixture(scope="module")
def wall(cases, tmp_path_factory):
    out = tmp_path_factory.mktemp("wall")
    assert command("calibrate", cases / "fit-wall.toml", "--out", out) == 0
    return out


def test_the_reference_fit_recovers_the_truth(wall, cases):
    truth = json.loads((cases / "expected.json").read_text())["fit-wall"]
    summary, _ = written(wall)
    for key, tolerance in (("conductivity", 0.02), ("water", 0.05)):
        found = summary["parameters"][f"materials.backfill.{key}"]
        assert found["value"] == pytest.approx(truth[key], rel=tolerance)
        assert found["low"] < truth[key] < found["high"] and found["identifiable"]
    assert summary["rmse"] == pytest.approx(
        dict.fromkeys(["steel_mean_C", "at_30mm_C", "at_70mm_C"], 3), abs=0.3
    )
    assert summary["warning_codes"] == ["file-read"] * 3 and summary["actions"] == []
    assert summary["energy_error"] < 1e-6
    assert {path.name for path in wall.iterdir()} == {
        "summary.json",
        "materials.toml",
        "fit.png",
        "report.html",
    }


def test_a_case_includes_the_result_and_is_warned_beyond_its_data(wall, cases, tmp_path):
    text = re.sub(
        r"\[materials.backfill\].*?\n\n", "", (cases / "reference-wall.toml").read_text(), flags=re.S
    )
    shutil.copy(wall / "materials.toml", tmp_path)
    (tmp_path / "design.toml").write_text(f'include = ["materials.toml"]\n{text}')
    case, (summary, tables) = stratherm.load(tmp_path / "design.toml"), written(wall)
    peak = summary["predictions"]["synthetic-wall-log"]["peak"]
    assert case.solve().peak("steel") == pytest.approx(peak["value"], abs=0.05)
    assert case.solve().warnings == []
    safe = case.replace({"layer.soil.material": "backfill-safe"}).solve().peak("steel")
    assert peak["value"] + 0.05 < safe < peak["high"] + 0.05
    assert "synthetic-wall-log" in tables["backfill"]["source"]
    assert any("outside its range" in text for text in case.replace({"duration_min": 180}).solve().warnings)


def test_density_and_specific_heat_together_are_not_identifiable(cases, tmp_path):
    shutil.copytree(cases, tmp_path, dirs_exist_ok=True)
    with (tmp_path / "fit-wall.toml").open("a") as file:
        file.write('"materials.backfill.density" = { min = 800, max = 2500 }\n')
        file.write('"materials.backfill.specific_heat" = { min = 500, max = 2000 }\n')
    estimates = run_fit(tmp_path / "fit-wall.toml").fit.estimates
    assert [one.identifiable for one in estimates.values()] == [True, True, False, False]


@pytest.fixture(scope="module")
def marked_up(tmp_path_factory):
    folder, name = tmp_path_factory.mktemp("markup"), "<script>$x^{</script>"
    write_log(folder / "synthetic.csv", readings(folder, {}))
    text = f'title = "{name}"\n{TEST}name = "{name}"\n[parameters]\n'
    text += '"materials.fill.conductivity" = { min = 0.2, max = 4, knots = [20, 400, 800] }'
    assert command("calibrate", fit_file(folder, text), "--out", folder / "out") == 0
    return folder / "out"


def test_the_report_stands_alone_and_markup_stays_text(marked_up):
    page = (marked_up / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page and "&lt;script&gt;" in page
    assert re.findall(r'(?:src|href)="([^:"]*)', page) == ["data"] * 3


def test_a_browser_shows_every_section(marked_up, tmp_path):
    page = browser.dom(marked_up / "report.html", tmp_path)
    assert "<script" not in page
    assert {"Fitted values", "Correlation", "Predictions"} <= set(re.findall("<h2>(.*?)</h2>", page))


def test_a_curve_is_summarised_knot_by_knot(marked_up):
    summary, tables = written(marked_up)
    found = summary["parameters"]["materials.fill.conductivity"]
    assert found["knots"] == [20, 400, 800] and found["value"] == pytest.approx([1, 1, 1], rel=0.05)
    assert [row[1] for row in tables["fill"]["conductivity"]] == pytest.approx(found["value"], rel=1e-5)


def test_a_failed_run_leaves_earlier_results_whole(wall, tmp_path):
    before = {path: path.read_bytes() for path in wall.iterdir()}
    (tmp_path / "case.toml").write_text(CASE)
    assert command("calibrate", fit_file(tmp_path, f"{TEST}[parameters]\n{CONDUCTIVITY}"), "--out", wall) == 2
    assert {path: path.read_bytes() for path in wall.iterdir()} == before


def test_the_soil_example_runs(tmp_path):
    assert command("new", "fit-soil", "--out", tmp_path) == 0
    values = run_fit(tmp_path / "fit-soil.toml").fit.values
    assert [*values.values()] == pytest.approx([1.7, 420], rel=0.02)


def test_the_paint_example_repeats_the_built_in_paint(tmp_path):
    assert command("new", "fit-paint", "--out", tmp_path) == 0
    assert command("calibrate", tmp_path / "fit-paint.toml", "--out", tmp_path) == 0
    summary, _ = written(tmp_path)
    assert all(-2 < x["least_percent"] < x["greatest_percent"] < 2 for x in summary["table_error"].values())
    painted = '[front]\npaint = "my-paint"\npaint_thickness_mm = 1'
    (tmp_path / "case.toml").write_text(f'include = ["materials.toml"]\n{CASE}{painted}')
    paint, built_in = (
        stratherm.load(tmp_path / "case.toml").model().front.paint,
        materials.get_paint("firetex-fx2000"),
    )
    hot = [600, 700, 800, 900]
    assert paint.conductivity_at(hot) == pytest.approx(built_in.conductivity_at(hot), rel=0.02)
    assert (paint.steel_specific_heat, paint.duration_range) == (600, built_in.duration_range)
