"""The reference wall in FiPy and in CalculiX. Each returns the mean steel temperature at baseline.TIMES."""

import importlib.util
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.baseline import SOIL_HEAT, STEEL_HEAT, THETA, TIMES, graded
from benchmarks.walls import STEEL
from thermal import fires

ISO = fires.nominal("iso834")
SOIL_WIDTHS = graded()
STEP = 15.0  # s


def installed():
    found = {"FiPy": fipy_wall} if importlib.util.find_spec("fipy") else {}
    return found | ({"CalculiX": calculix_wall} if shutil.which("ccx") else {})


def fipy_wall():
    """Finite volumes and BDF2 on enthalpy, linearised in three sweeps a step."""
    import fipy

    widths = np.r_[0.005, 0.005, SOIL_WIDTHS]
    mesh = fipy.Grid1D(dx=widths)
    theta, conductivity, sink, source = (
        fipy.CellVariable(mesh, value=value) for value in (20.0, 1.0, 0.0, 0.0)
    )
    equation = fipy.ImplicitSourceTerm(sink) == fipy.DiffusionTerm(conductivity.harmonicFaceValue) + source

    def heat(at):
        return np.r_[np.interp(at[:2], THETA, STEEL_HEAT), np.interp(at[2:], THETA, SOIL_HEAT)]

    now = np.full(len(widths), 20.0)
    last = before = heat(now)
    means = [20.0]
    for time in np.arange(STEP, TIMES[-1] + 1, STEP):
        gas = ISO.temperature(time)
        for _ in range(3):
            capacity = (heat(now + 0.01) - heat(now - 0.01)) / 0.02
            conductivity.value = np.r_[STEEL.conductivity_at(now[:2]), np.ones(len(SOIL_WIDTHS))]
            film = 25 + 0.7 * 5.67e-8 * ((gas + 273.15) ** 2 + (now[0] + 273.15) ** 2) * (
                gas + now[0] + 546.3
            )
            face = np.r_[1 / (1 / film + 0.0025 / conductivity.value[0]) / 0.005, np.zeros(len(widths) - 1)]
            sink.value = 1.5 * capacity / STEP + face
            source.value = (1.5 * (capacity * now - heat(now)) + 2 * last - 0.5 * before) / STEP + face * gas
            equation.solve(theta, solver=fipy.LinearLUSolver(tolerance=1e-12))
            stored = heat(now) + capacity * (theta.value - now)
            now = np.r_[np.interp(stored[:2], STEEL_HEAT, THETA), np.interp(stored[2:], SOIL_HEAT, THETA)]
        last, before = stored, last
        means.append(now[:2].mean())
    return np.array(means[:: int(60 / STEP)])


def calculix_wall():
    """A column of bricks. The latent heat is spread over 100 K, since CalculiX takes it as specific heat."""
    depths = np.cumsum(np.r_[0, 0.005, 0.005, SOIL_WIDTHS])
    lines = ["*NODE,NSET=ALL"]
    for index, depth in enumerate(depths):
        corners = enumerate([(0, 0), (0.1, 0), (0.1, 0.1), (0, 0.1)], 4 * index + 1)
        lines += [f"{node},{x},{y},{depth:.8g}" for node, (x, y) in corners]
    for name, elements in (("STEEL", range(2)), ("SOIL", range(2, len(depths) - 1))):
        lines.append(f"*ELEMENT,TYPE=C3D8,ELSET={name}")
        lines += [",".join(map(str, [index + 1, *range(4 * index + 1, 4 * index + 9)])) for index in elements]
    lines += ["*NSET,NSET=PLATE", "1,5,9", "*MATERIAL,NAME=STEEL", "*DENSITY", "7850", "*CONDUCTIVITY"]
    lines += [f"{value:.6g},{at:.6g}" for at, value in STEEL.conductivity]
    lines += ["*SPECIFIC HEAT", *(f"{value:.6g},{at:.6g}" for at, value in STEEL.specific_heat)]
    lines += ["*MATERIAL,NAME=SOIL", "*DENSITY", "1600", "*CONDUCTIVITY", "1", "*SPECIFIC HEAT"]
    lines += ["1418,55", f"{1209 + 225_700 / 50},105", "1000,155"]
    lines += [f"*SOLID SECTION,ELSET={name},MATERIAL={name}" for name in ("STEEL", "SOIL")]
    lines += ["*PHYSICAL CONSTANTS,ABSOLUTE ZERO=-273.15,STEFAN BOLTZMANN=5.67e-8", "*AMPLITUDE,NAME=GAS"]
    lines += [f"{time:g},{ISO.temperature(time):.6g}" for time in np.arange(0, TIMES[-1] + 1, 5.0)]
    lines += [
        "*INITIAL CONDITIONS,TYPE=TEMPERATURE",
        "ALL,20",
        "*STEP,INC=100000",
        "*HEAT TRANSFER,DELTMX=100",
    ]
    lines += [f"1,{TIMES[-1]:g},1e-5,{STEP:g}", "*FILM,AMPLITUDE=GAS", "1,F1,1,25", "*RADIATE,AMPLITUDE=GAS"]
    lines += ["1,R1,1,0.7", "*NODE PRINT,NSET=PLATE", "NT", "*END STEP"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "wall.inp").write_text("\n".join(lines) + "\n")
        subprocess.run(["ccx", "wall"], cwd=folder, capture_output=True, check=True)
        printed = Path(folder, "wall.dat").read_text()
    rows = np.array(re.findall(r"time\s+(\S+)\s+1\s+(\S+)\s+5\s+(\S+)\s+9\s+(\S+)", printed), float)
    return np.interp(TIMES, np.r_[0, rows[:, 0]], np.r_[20, rows[:, 1:] @ [0.25, 0.5, 0.25]])
