"""`stratherm export --to calculix-shell`, read back and run in CalculiX."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from materials.stainless import stainless_stress
from stratherm import load
from tests.command import stratherm
from tests.stratherm.subjects.designs import saved

CASES = Path(__file__).parents[2] / "cases"
CARBON = {"member.grade": "carbon", "member.yield_strength_MPa": 355}


def exported(folder, changes, *options):
    case = load(CASES / "slender-beam.toml").replace(changes)
    return stratherm("export", saved(case, folder), "--to", "calculix-shell", "--out", folder, *options)


def card(deck, keyword):
    rows = re.search(rf"(?m)^\*{keyword}\n([^*]*)", deck.read_text(encoding="ascii"))[1]
    return np.loadtxt(rows.splitlines(), delimiter=",", ndmin=2)


def calculix(folder, job):
    if not shutil.which("ccx"):
        pytest.skip("needs CalculiX's ccx on the PATH (Debian: calculix-ccx)")
    threads = os.environ | {"OMP_NUM_THREADS": "1"}
    subprocess.run(["ccx", job], cwd=folder, env=threads, capture_output=True, check=True, timeout=300)
    return (folder / f"{job}.dat").read_text()


@pytest.mark.parametrize(
    ("length", "strips"), [(1.02, 0.8 * 80.71), (5, 0.8 * 42.12)], ids=["local", "lateral-torsional"]
)
def test_linear_buckling_in_calculix_is_within_1_percent_of_the_strips(tmp_path, length, strips):
    assert exported(tmp_path, {"member.unrestrained_length_m": length}, "--temperature", 500).status == 0
    factor = re.search(r"FACTOR\s+1\s+(\S+)", calculix(tmp_path, "steel-buckling"))[1]
    assert float(factor) == pytest.approx(strips, rel=0.01)


def carbon_stress(strain):
    """MPa in S355 at 500 °C, by Figure 3.1 of EN 1993-1-2."""
    modulus, limit, strength = 0.6 * 210_000, 0.36 * 355, 0.78 * 355
    d = 0.02 - limit / modulus
    c = (strength - limit) ** 2 / (d * modulus - 2 * (strength - limit))
    a, b = np.sqrt(d * (d + c / modulus)), np.sqrt(c * d * modulus + c**2)
    ellipse = limit - c + b / a * np.sqrt(a**2 - (0.02 - np.clip(strain, limit / modulus, 0.02)) ** 2)
    return np.minimum(modulus * strain, ellipse)


def test_a_stocky_beam_in_calculix_carries_the_moment_of_its_fibres(tmp_path):
    section = {"height_mm": 200, "width_mm": 120, "web_mm": 6, "flange_mm": 8}
    changes = CARBON | {"member.section": section, "member.unrestrained_length_m": 0.5}
    assert exported(tmp_path, changes, "--temperature", 500).status == 0
    # In two increments, to 15 mrad over 500 mm.
    deck = tmp_path / "steel-collapse.inp"
    text = re.sub(r"(\*STATIC\n).*", r"\g<1>0.5, 1, 1e-5, 0.5", deck.read_text())
    deck.write_text(re.sub(r".*(\n\*NODE PRINT)", r"DRIVE, 1, 1, 15\1", text))
    moment = float(re.findall(r"forces \(.*\s+\d+\s+(\S+)", calculix(tmp_path, "steel-collapse"))[-1])
    z = np.arange(0.05, 100, 0.1)
    fibres = (
        2 * 0.1 * (np.where(z > 92, 120, 0) + np.where(z < 96, 6, 0)) @ (z * carbon_stress(z * 0.015 / 500))
    )
    assert moment == pytest.approx(fibres / 1000, rel=0.01)


def test_the_imperfections_are_the_paper_s(tmp_path):
    assert exported(tmp_path, {}, "--temperature", 500).status == 0
    perfect, bent = (card(tmp_path / f"steel-{x}.inp", "NODE, NSET=SHELLS") for x in ("buckling", "collapse"))
    (x, y, z), (_, sideways, _) = perfect[:, 1:].T, (bent - perfect)[:, 1:].T
    # Ten half-waves have a node at midspan, which leaves the bow of L/1000 and the twist of 3.4 mrad.
    middle = np.isclose(x, 1700)
    assert sideways[middle] == pytest.approx(3.4 + 0.0034 * z[middle], abs=1e-6)
    dent = (sideways - (3.4 + 0.0034 * z) * np.sin(np.pi * x / 3400))[y == 0]
    assert np.abs(dent).max() == pytest.approx(452 / 200, rel=1e-4)
    assert z[y == 0][np.abs(dent).argmax()] > 0


def hardening(folder, changes, modulus):
    assert exported(folder, changes, "--temperature", 500).status == 0
    deck = folder / "steel-collapse.inp"
    assert card(deck, "ELASTIC")[0] == pytest.approx([modulus, 0.3])
    stress, plastic = card(deck, "PLASTIC").T
    assert plastic[0] == 0 and (np.diff(plastic) > 0).all() and (np.diff(stress) >= 0).all()
    return plastic, stress


def test_the_deck_s_stainless_steel_has_its_proof_strength(tmp_path):
    assert np.interp(0.002, *hardening(tmp_path, {}, 160_000)) == pytest.approx(0.54 * 210, rel=2e-3)


def test_the_deck_s_carbon_steel_follows_the_ellipse(tmp_path):
    plastic, stress = hardening(tmp_path, CARBON, 126_000)
    assert stress == pytest.approx(carbon_stress(plastic + stress / 126_000), rel=1e-6)
    assert stress[[0, -1]] == pytest.approx([0.36 * 355, 0.78 * 355])


@pytest.mark.parametrize(
    ("grade", "strength", "k_proof", "k_tangent", "tensile", "ultimate"),
    [
        ("1.4301", 210e6, 0.49, 0.02, 0.58 * 520e6, 0.35),
        ("1.4003", 280e6, 0.45, 0.03, 0.42 * 450e6, 0.15),
        ("1.4462", 460e6, 0.56, 0.025, 0.57 * 640e6, 0.2),
    ],
)
def test_the_stainless_law_meets_what_defines_it(grade, strength, k_proof, k_tangent, tensile, ultimate):
    knee, step = k_proof * strength / (0.76 * 200e9) + 0.002, 1e-9
    strains = [step, knee - step, knee, knee + step, ultimate]
    first, *around, last = stainless_stress(strains, 600, grade=grade, proof_strength=strength, modulus=200e9)
    assert first / step == pytest.approx(0.76 * 200e9, rel=1e-4)
    assert around[1] == pytest.approx(k_proof * strength)
    assert np.diff(around) / step == pytest.approx(k_tangent * 200e9, rel=1e-3)
    assert last == pytest.approx(tensile)


def test_the_temperature_is_that_of_the_check_unless_given(tmp_path):
    hottest = load(CASES / "slender-beam.toml").check().figures["steel_temperature"]
    assert f"at {hottest:.0f} °C" in exported(tmp_path, {}).out


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({"member.unrestrained_length_m": 0}, [], "unrestrained_length_m"),
        ({"member.unrestrained_length_m": 0.1}, [], "section's height"),
        ({"member.section": "RHS 200x100x4"}, [], "I section"),
        ({"member.yield_strength_MPa": 690}, [], "no curve"),
        ({}, ["--temperature", 1150], "no curve"),
        ({}, ["--temperature", 1300], "--temperature"),
        ({}, ["--mesh", 2], "--mesh"),
        ({"member.unrestrained_length_m": 50}, ["--mesh", 48], "lower --mesh"),
        ({}, ["--name", "../beam"], "name"),
        ({}, ["--to", "calculix"], "calculix-shell alone"),
    ],
)
def test_what_has_no_shell_model_is_refused(tmp_path, changes, options, cause):
    ran = exported(tmp_path, changes, "--temperature", 500, *options)
    assert ran.status == 2 and cause in ran.err
    assert not list(tmp_path.glob("*.inp"))


def test_a_cross_section_must_be_given_one_temperature(tmp_path):
    changes = {"member.method": "cross-section"}
    assert "--temperature" in exported(tmp_path, changes).err
    assert "at 500 °C" in exported(tmp_path, changes, "--temperature", 500).out


def test_a_wall_has_no_shell_model(tmp_path):
    ran = stratherm("export", CASES / "reference-wall.toml", "--to", "calculix-shell", "--out", tmp_path)
    assert ran.status == 2 and "[member]" in ran.err
