"""`stratherm buckle`, and the local buckling line of a report."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from tests.command import stratherm

CASES = Path(__file__).parents[2] / "cases"
BEAM = CASES / "slender-beam.toml"


def member(folder, keys):
    path = folder / "member.toml"
    path.write_text(f'format = 1\nduration_min = 15\n[fire]\ncurve = "iso834"\n[member]\n{keys}\n')
    return path


def buckled(case, folder, *options):
    ran = stratherm("buckle", case, "--out", folder, *options)
    assert ran.status == 0, ran.err
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def test_the_slender_beam_at_600_degrees(tmp_path):
    """Its loads at 20 °C are those of a separate script, and k_E is 0.76."""
    summary = buckled(BEAM, tmp_path, "--temperature", 600)
    assert summary["local"]["half_wavelength_mm"] == pytest.approx(339.5, abs=0.5)
    assert summary["local"]["critical_moment_kNm"] == pytest.approx(0.76 * 80.71, rel=1e-3)
    assert summary["global"]["critical_moment_kNm"] == pytest.approx(0.76 * 88.38, rel=1e-3)
    assert summary["member"]["half_waves"] == 10
    assert summary["actions"] == []
    lengths, moments = np.loadtxt(tmp_path / "signature.csv", delimiter=",", skiprows=1).T
    assert np.interp(10_000, lengths, moments) == pytest.approx(0.76 * 11.77, rel=1e-2)
    assert (tmp_path / "signature.png").read_bytes().startswith(b"\x89PNG")


def test_a_column_is_compressed_and_a_lower_minimum_is_an_action(tmp_path):
    keys = 'section = "CHS 168.3x4"\nyield_strength_MPa = 235\ncompression_kN = 50\nbuckling_length_m = 8'
    summary = buckled(member(tmp_path, keys), tmp_path)
    euler = np.pi**2 * 210e6 * np.pi / 64 * (0.1683**4 - 0.1603**4) / 8**2
    assert summary["member"]["critical_force_kN"] == pytest.approx(euler, rel=1e-2)
    assert summary["warning_codes"][0] == "lower-minimum"


def test_a_stocky_section_has_no_local_mode(tmp_path):
    keys = "section = { height_mm = 200, width_mm = 60, web_mm = 20, flange_mm = 30 }"
    assert buckled(member(tmp_path, keys), tmp_path, "--load", "compression")["local"] is None


@pytest.mark.parametrize(
    ("case", "options", "cause"),
    [
        (CASES / "reference-wall.toml", [], "[member]"),
        (None, [], "member.section"),
        (BEAM, ["--temperature", "1200"], "--temperature"),
        (BEAM, ["--temperature", "nan"], "--temperature"),
        (BEAM, ["--load", "shear"], "compression"),
    ],
)
def test_what_cannot_buckle_is_refused(tmp_path, case, options, cause):
    ran = stratherm(
        "buckle", case or member(tmp_path, "section_factor = 100"), "--out", tmp_path / "r", *options
    )
    assert ran.status == 2 and cause in ran.err
    assert not (tmp_path / "r").exists()


def test_only_a_class_4_report_compares_the_two_local_buckling_loads(tmp_path):
    def report(case):
        stratherm("check", case, "--out", tmp_path)
        return re.sub("<.*?>", " ", (tmp_path / "report.html").read_text(encoding="utf-8"))

    assert re.search(r"(?s)Plate by plate.*71\.91 kNm\s+Whole section.*339\.5 mm\s+80\.71 kNm", report(BEAM))
    keys = 'section = "HEB 200"\nyield_strength_MPa = 235\nmoment_kNm = 20\nunrestrained_length_m = 0'
    assert "Plate by plate" not in report(member(tmp_path, keys))
