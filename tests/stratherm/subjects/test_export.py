"""`stratherm export`, from a case into the real programs."""

import numpy as np
import pytest

from tests.command import stratherm
from tests.stratherm.subjects.designs import PARAMETRIC, example, member, saved
from tests.thermal.exports.programs import calculix_stress, eurocode_elongation, opensees_elongation
from thermal import Mean


def exported(case, to, folder, *options):
    return stratherm("export", saved(case, folder), "--to", to, "--out", folder, *options)


def test_calculix_returns_the_stress_of_the_computed_temperatures(tmp_path):
    case = example("coated-tube")
    assert exported(case, "calculix", tmp_path).status == 0
    time, stress = calculix_stress(tmp_path)
    assert stress == pytest.approx(
        -210_000 * 1.2e-5 * (case.solve().read(Mean("steel"), time) - 20), rel=1e-5
    )


def test_opensees_returns_the_elongation_of_the_computed_temperatures(tmp_path):
    case = example("coated-tube")
    assert exported(case, "OpenSees", tmp_path).status == 0
    time, elongation = opensees_elongation(tmp_path)
    assert elongation == pytest.approx(
        eurocode_elongation(case.solve().read(Mean("steel"), time.clip(0, 3600))), abs=1e-4
    )


@pytest.mark.parametrize("method", ["finite-elements", "step-formula"])
def test_coarse_output_times_do_not_lose_the_peak(tmp_path, method):
    case = member(120, section_factor=300, method=method).replace(
        {"fire": PARAMETRIC, "output.every_s": 3600}
    )
    assert exported(case, "safir", tmp_path).status == 0
    points, result, time = np.loadtxt(tmp_path / "steel.fct"), case.solve(), np.arange(7201.0)
    assert np.interp(time, *points.T) == pytest.approx(result.read(Mean("steel"), time), abs=0.5)
    assert points[:, 1].max() == pytest.approx(result.peak("steel"), abs=1e-3)
    assert len(points) < 150


def test_a_layer_that_is_not_named_steel_must_be_chosen(cases, tmp_path):
    (tmp_path / "tube.toml").write_text(
        (cases / "filled-tube.toml").read_text().replace('"steel"', '"shell"')
    )
    command = ["export", tmp_path / "tube.toml", "--to", "ls-dyna", "--out", tmp_path]
    refused = stratherm(*command)
    assert refused.status == 2
    assert "--layer" in refused.err
    assert stratherm(*command, "--layer", "shell", "--name", "shell", "--curve-id", "7").status == 0
    assert (tmp_path / "shell.k").read_text().splitlines()[2].split()[0] == "7"


def test_an_unknown_program_is_refused(tmp_path):
    ran = exported(example("coated-tube"), "nastran", tmp_path)
    assert ran.status == 2
    assert "calculix" in ran.err
