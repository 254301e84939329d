"""A field's exports, read back by other people's programs."""

import importlib.metadata
import os
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import meshio
import numpy as np
import pytest

import stratherm
from materials import strength
from tests.command import stratherm as command

CASE = """format = 1
duration_min = 15
[fire]
curve = "iso834"
[sheet_pile]
section = "AZ 26"
soil = "sand-moist"
method = "cross-section"
"""
STEEL = ("exposed_flange", "web", "recessed_flange", "interlock")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    (folder / "pile.toml").write_text(CASE)
    for name in ("safir-tem", "opensees-section", "vtk"):
        assert command("export", folder / "pile.toml", "--to", name, "--out", folder).status == 0
    return folder


@pytest.fixture(scope="module")
def field(folder):
    return stratherm.load(folder / "pile.toml").solve()


def test_meshio_reads_the_field(folder, field):
    mesh = meshio.read(folder / "steel.vtk")
    assert mesh.points[:, :2] == pytest.approx(field.nodes)
    assert np.array_equal(mesh.cells_dict["triangle"], field.triangles)
    assert len(mesh.point_data) == 16 and len(np.unique(mesh.cell_data["region"])) == 5
    assert mesh.point_data["temperature_600s"].ravel() == pytest.approx(field.temperatures(600), abs=0.006)


def test_the_safir_file_has_the_pile_s_area_second_moment_and_mean(folder, field):
    lines = (folder / "steel.tem").read_bytes().decode("ascii").split("\r\n")
    count = int(lines[0].split()[1])
    assert all(
        re.fullmatch(r"( [ -]0\.\d{6}E[+-]\d\d){3}   1  0\.000000E\+00", x) for x in lines[4 : 4 + count]
    )
    y, _, area, *_ = np.loadtxt(lines[4 : 4 + count]).T
    assert (area.sum(), area @ y**2) == pytest.approx([0.63 * 197.8e-4, 0.63 * 55510e-8], rel=0.002)
    assert lines[4 + count : 7 + count] == [
        "       HOT",
        "",
        " TIME=     60.0000 SECONDS   OR   1 MIN.  0 SEC.",
    ]
    assert np.loadtxt(lines[-count - 1 :])[:, 1] @ area / area.sum() == pytest.approx(
        field.peak(STEEL), abs=0.05
    )


def test_magnelpy_reads_the_safir_file(folder, field):
    try:
        files = importlib.metadata.files("magnelPy")
    except importlib.metadata.PackageNotFoundError:
        pytest.skip("needs magnelPy: pip install --no-deps magnelPy")
    # The reader alone, since the package imports much that the reader does not need.
    path = next(x.locate() for x in files if x.suffix == ".py" and b"def read_TEM" in x.read_binary())
    time, first = runpy.run_path(str(path))["read_TEM"](folder / "steel.tem")
    assert time == pytest.approx(field.time[1:])
    assert first == pytest.approx(field.fibres(STEEL)[2][1:, 0], abs=0.051)


def test_opensees_grows_and_bows_as_the_fibres_do(folder, field):
    if not (python := os.environ.get("XARA_PYTHON")):
        pytest.skip("needs OpenSees: set XARA_PYTHON to a Python 3.12 that has xara installed")
    shutil.copy(Path(__file__).with_name("beam.tcl"), folder)
    ran = subprocess.run([python, "-m", "opensees", "beam.tcl"], cwd=folder, capture_output=True, text=True)
    time, growth, rotation = np.array(re.findall(r"tip (\S+) (\S+) (\S+)", ran.stdout + ran.stderr), float).T
    assert time == pytest.approx([300, 600, 900])
    centroids, areas, temperatures = field.fibres(STEEL, time)
    level = centroids[:, 1] - 0.427 / 2
    for theta, grown, turned in zip(temperatures, growth, rotation, strict=True):
        weights = np.sqrt(areas * strength.stiffness_factor(theta))
        curvature, strain = np.polyfit(level, strength.thermal_strain(theta), 1, w=weights)
        assert grown == pytest.approx(1e3 * strain, rel=0.02)
        assert turned == pytest.approx(-curvature, rel=0.1)


def test_one_curve_for_an_uneven_section_is_an_action_and_a_plate_has_no_field(folder, tmp_path):
    ran = command("export", folder / "pile.toml", "--to", "calculix", "--out", tmp_path)
    assert ran.status == 0 and "warning: this is the mean of steel" in ran.err
    (tmp_path / "plate.toml").write_text(CASE.replace("cross-section", "plate"))
    assert "vtk needs a cross-section" in command("export", tmp_path / "plate.toml", "--to", "vtk").err
