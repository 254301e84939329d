"""The files in format-1 were stored by the first release, and are never edited.

results.json records what its cases give. It guards against a change that nobody meant, and is no evidence
that they are right: the other tests are.
"""

import json
from pathlib import Path

import pytest

import stratherm
from tests.command import stratherm as command

STORED = Path(__file__).with_name("format-1")
RESULTS = json.loads(Path(__file__).with_name("results.json").read_text())


@pytest.mark.parametrize("name", RESULTS)
def test_a_stored_case_gives_what_it_gave(name):
    case, recorded = stratherm.load(STORED / f"{name}.toml"), RESULTS[name]
    verdict = case.check() if recorded["check"] else None
    result = case.solve() if verdict is None else verdict.result
    assert {layer: result.peak(layer) for layer in recorded["peaks"]} == pytest.approx(
        recorded["peaks"], abs=0.75
    )
    for key, value in recorded["check"].items():
        near = {"abs": 0.75} if "temperature" in key or key == "margin_K" else {"rel": 0.01}
        assert verdict.figures[key] == (
            pytest.approx(value, **near) if isinstance(value, float) else value
        ), key


def test_a_stored_study_runs():
    found = stratherm.load_study(STORED / "study.toml").run()
    assert found.summary["cases"] > 100 and not found.summary["unsolved"]


@pytest.mark.parametrize("name", ["fit-soil", "fit-paint"])
def test_a_stored_fit_runs(name, tmp_path):
    assert command("calibrate", STORED / f"{name}.toml", "--out", tmp_path).status == 0


def test_stored_materials_open_whole():
    inputs = {"duration_min": 10, "include": ["fitted-soil.toml", "fitted-paint.toml"]}
    case = stratherm.Case(inputs, STORED / "case")
    assert case.get("materials.backfill-safe.water") == 417.748
    assert [table["type"] for table in case.get("materials").values()] == ["solid", "solid", "paint", "paint"]


def test_a_summary_still_has_every_key(tmp_path):
    def keys(table, path=""):
        for key, value in table.items():
            yield f"{path}.{key}"
            yield from keys(value, f"{path}.{key}") if isinstance(value, dict) else ()

    stratherm.load(STORED / "sheet-pile.toml").check().write(tmp_path)
    old, new = (
        json.loads(path.read_text("utf-8"))
        for path in (STORED / "sheet-pile-summary.json", tmp_path / "summary.json")
    )
    assert set(keys(old)) <= set(keys(new))
