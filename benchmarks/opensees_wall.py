"""A wall under uniform pressure in OpenSees: `SteelECThermal` fibres in corotational beams, in N and mm.

It needs XARA_PYTHON, the path of a Python that has xara installed.
"""

import os
import re
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from materials.strength import stiffness_factor, yield_factor

LEVELS = np.linspace(-1, 1, 9)  # at which OpenSees takes temperatures, over half the depth


@dataclass
class Run:
    time: np.ndarray
    deflection: np.ndarray  # m, at the middle of the heated span
    moment: np.ndarray  # N m/m, at its top
    seconds: float  # of processor time, for the whole process


def run(beam, storey, time, temperatures, *, elements=32, step=20.0, finest=0.05, bilinear=False):
    """Heat one storey of a `Beam`, halving each step that fails, until one of `finest` does.

    `temperatures` gives those of fibres at given offsets [m], by time and fibre. `SteelECThermal` forgets
    its plastic strain as it cools, so `bilinear` takes `ElasticPP` instead, with a new E and f_y each step.
    """
    depth = np.array([floor.depth for floor in beam.floors]) * 1e3
    nodes = np.interp(np.arange((depth.size - 1) * elements + 1) / elements, np.arange(depth.size), depth)
    reach, first = 1.001e3 * beam.fibres.offset.max(), storey * elements + 1
    lines = ["model basic -ndm 2 -ndf 3", *(f"node {i} {x} 0" for i, x in enumerate(nodes, 1))]
    for index, floor in enumerate(beam.floors):
        lines.append(f"fix {index * elements + 1} {int(index == depth.size - 1)} 1 {int(floor.fixed)}")
    fy, modulus, thermal = beam.yield_strength / 1e6, beam.modulus / 1e6, "" if bilinear else "Thermal"
    material = f"ElasticPP 1 {modulus} {fy / modulus}" if bilinear else f"SteelECThermal 1 EC3 {fy} {modulus}"
    lines.append(f"uniaxialMaterial {material}")
    fibres = (f"fiber {1e3 * z} 0 {1e6 * area} 1" for z, area in zip(*beam.fibres, strict=True))
    lines += [f"section Fiber{thermal} 1 {{", *fibres, "}", "geomTransf Corotational 1"]
    lines += [f"element dispBeamColumn{thermal} {i} {i} {i + 1} 3 1 1" for i in range(1, nodes.size)]
    share = np.convolve(np.diff(nodes), [0.5, 0.5]) * beam.pressure(nodes / 1e3) / 1e3
    lines += ["pattern Plain 1 Linear {", f"load 1 {beam.floors[0].axial_load} 0 0"]
    lines += [*(f"load {i} 0 {force} 0" for i, force in enumerate(share, 1)), "}"]
    lines += [
        "system BandGeneral; constraints Plain; numberer Plain; test NormDispIncr 1e-6 25; algorithm Newton",
        "integrator LoadControl 0.5; analysis Static; analyze 2; loadConst -time 0",
    ]
    lines += [
        "proc patiently {} {",
        "test NormUnbalance 100 3000; algorithm KrylovNewton -iterate initial -increment initial",
        "set failed [analyze 1]; test NormUnbalance 10 50; algorithm Newton; return $failed",
        "}",
    ]
    heated = range(first, first + elements)
    state = f'puts "state [getTime] [nodeDisp {first + elements // 2} 2] [lindex [eleForce {first}] 2]"'
    if bilinear:
        # A new E or f_y shows in the forces only after the first iteration, which therefore moves nothing.
        lines.append(f"test NormUnbalance 10 50; integrator LoadControl {step}")
        for theta in np.interp(
            np.arange(time[0] + step, time[-1] + step / 2, step), time, temperatures(0)[:, 0]
        ):
            for name, value in (("E", modulus * stiffness_factor(theta)), ("Fy", fy * yield_factor(theta))):
                lines.append(f"setParameter -val {value} -eleRange {heated[0]} {heated[-1]} {name}")
            lines.append(f"if {{[analyze 1] == 0 || [patiently] == 0}} {{{state}}}")
    else:
        loads = (f"eleLoad -ele {i} -type -beamThermal -source steel.dat {-reach} {reach}" for i in heated)
        lines += ["pattern Plain 2 Linear {", *loads, "}", f"set step {step}"]
        lines += [
            f"while {{$step >= {finest} && [getTime] + $step < {time[-1] - time[0]}}} {{",
            "integrator LoadControl $step",
            f"if {{[analyze 1] == 0}} {{{state}}} else {{set step [expr $step / 2.0]}}",
            "}",
        ]
    table = np.c_[time - time[0], temperatures(LEVELS * reach / 1e3)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "wall.tcl").write_text("\n".join(lines))
        np.savetxt(Path(folder, "steel.dat"), table, "%.6f")
        output, seconds = _timed(["wall.tcl"], folder)
    rows = np.array(re.findall(r"state (\S+) (\S+) (\S+)", output), float)
    if not rows.size:
        raise RuntimeError(output[-2000:])
    return Run(rows[:, 0] + time[0], rows[:, 1] / 1e3, rows[:, 2] / 1e3, seconds)


def start_up():
    """The processor time [s] of a script that does nothing."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "empty.tcl").write_text("model basic -ndm 2 -ndf 3\n")
        return _timed(["empty.tcl"], folder)[1]


def _timed(arguments, folder):
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    command = [os.environ["XARA_PYTHON"], "-m", "opensees", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=1200, check=False)
    return done.stdout + done.stderr, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
