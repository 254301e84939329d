"""The time that the reference fit takes: python -m benchmarks.fit_speed"""

import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

from stratherm.workflows.fit.calibrate import run_fit
from stratherm.workflows.fit.outputs import fit_files

FIT = Path(__file__).parent.parent / "tests" / "cases" / "fit-wall.toml"


def best(job):
    return min(timeit.repeat(job, number=1, repeat=4))


def process(*arguments):
    return best(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True))


if __name__ == "__main__":
    print(f"warm fit and predictions: {best(lambda: run_fit(FIT)):.2f} s")
    print(f"with plots and report: {best(lambda: fit_files(run_fit(FIT))):.2f} s")
    with tempfile.TemporaryDirectory() as out:
        whole = process("-m", "stratherm", "calibrate", FIT, "--out", out)
    imports = process("-c", "import numba, scipy.optimize, matplotlib.pyplot")
    print(f"whole command: {whole:.2f} s, {whole / imports:.1f} times the import of numba, scipy and pyplot")
