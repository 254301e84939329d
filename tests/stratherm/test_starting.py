"""What happens before the first number: imports, compilation and its cache."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent
WALL = """
import numpy as np, materials, thermal
def wall(thickness):
    layers = [thermal.Layer("steel", materials.get("carbon-steel"), thickness)]
    return thermal.Model(layers, thermal.Exposure(thermal.fires.nominal("iso834")))
"""
ONE = "print(round(thermal.solve(wall(0.01), 1800).peak('steel')))\n"
MANY = (
    "print(round(thermal.solve_batch(wall(np.full(20, 0.01)), 1800, [thermal.Mean('steel')]).peak[7, 0]))\n"
)
EXPECTED = pytest.approx(767, abs=2)  # the Eurocode's table, at a section factor of 100


def python(code, folder=ROOT, **environment):
    kept = {
        key: value for key, value in os.environ.items() if not key.startswith(("NUMBA_CACHE", "XDG_CACHE"))
    }
    ran = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=kept | environment, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stderr
    return [int(word) for word in ran.stdout.split() if word.isdigit()], ran


@pytest.fixture
def copy(tmp_path):
    for package in ("materials", "thermal"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


def test_help_loads_nothing_slow():
    code = (
        "import sys, stratherm.ui.cli as cli\ntry: cli.main(['--help'])\nfinally: print(sorted(sys.modules))"
    )
    printed = python(code)[1].stdout
    assert "sweep" in printed
    assert not any(f"'{name}'" in printed for name in ("numba", "matplotlib", "scipy", "numpy"))


def test_the_cache_serves_later_processes_and_never_goes_stale(copy):
    for code in (ONE, MANY):
        found, ran = python(WALL + code, copy)
        assert found == [EXPECTED] and "Compiling the solver" in ran.stderr
    # Kernels that different processes compiled must not take each other's functions.
    found, ran = python(WALL + MANY + ONE + MANY, copy)
    assert found == [EXPECTED] * 3 and ran.stderr == ""

    with (copy / "thermal" / "kernel" / "heat.py").open("a") as source:
        source.write("# edited\n")
    stop_at_notice = (
        "import logging, os\nlogging.getLogger('thermal').addFilter(lambda notice: os._exit(0))\n"
    )
    assert python(stop_at_notice + WALL + ONE, copy)[0] == []


SMALL = """
from thermal.fires.base import STEFAN_BOLTZMANN
from thermal.kernel.compiling import entry

@entry
def sigma(scale):
    return round(scale * STEFAN_BOLTZMANN)
"""
CALL_SMALL = "from thermal.kernel.small import sigma; print(sigma(1e10), len(sigma.stats.cache_hits))"


def test_a_damaged_cache_is_compiled_again_and_a_changed_constant_counts(copy):
    (copy / "thermal" / "kernel" / "small.py").write_text(SMALL)
    assert python(CALL_SMALL, copy)[0] == [567, 0]
    for pattern, damage in [
        ("*.nbi", lambda data: b""),
        ("*.nbc", lambda data: data[:100]),
        ("*.nbc", lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:]),
    ]:
        (file,) = copy.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert python(CALL_SMALL, copy)[0] == [567, 0]
    assert python(CALL_SMALL, copy)[0] == [567, 1]
    base = copy / "thermal" / "fires" / "base.py"
    base.write_bytes(base.read_bytes().replace(b"5.67e-8", b"6e-8"))
    assert python(CALL_SMALL, copy)[0] == [600, 0]


def test_it_runs_with_nowhere_to_write(copy):
    # Files where the folders would go stop even root from writing.
    (copy / "thermal" / "kernel" / "__pycache__").touch()
    (copy / "home").touch()
    home = str(copy / "home")
    found, ran = python(WALL + ONE, copy, HOME=home, LOCALAPPDATA=home)
    assert found == [EXPECTED]
    assert "NUMBA_CACHE_DIR" in ran.stderr or sys.platform == "win32"
