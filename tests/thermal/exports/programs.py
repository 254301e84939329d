"""Runs a steel bar, heated by an export in `folder`, through an hour in the real programs."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).parent


def _run(command, model, folder):
    shutil.copy(HERE / model, folder)
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True, timeout=120)
    return done.stdout + done.stderr


def calculix_stress(folder):
    """Times [s] and the axial stress [MPa] in a restrained elastic bar."""
    if not shutil.which("ccx"):
        pytest.skip("needs CalculiX's ccx on the PATH (Debian: calculix-ccx)")
    _run(["ccx", "bar"], "bar.inp", folder)
    rows = re.findall(r"and time\s+(\S+)\s+1\s+1\s+(\S+)", (folder / "bar.dat").read_text())
    return np.array(rows, dtype=float).T


def opensees_elongation(folder):
    """Times [s] and the growth [mm] of a free bar 1000 mm long."""
    python = os.environ.get("XARA_PYTHON")
    if not python:
        pytest.skip("needs OpenSees: set XARA_PYTHON to a Python 3.12 that has xara installed")
    output = _run([python, "-m", "opensees", "bar.tcl"], "bar.tcl", folder)
    return np.array(re.findall(r"elongation (\S+) (\S+)", output), dtype=float).T


def eurocode_elongation(theta):
    """EN 1993-1-2, 3.4.1.1, in mm/m, below 750 °C."""
    return 1000 * (1.2e-5 * theta + 0.4e-8 * theta**2 - 2.416e-4)
