"""A signature curve in Stratherm and in pycufsm, on the same strips and half-wavelengths.

    python -m benchmarks.strips_speed PYTHON

PYTHON is an interpreter that has pycufsm, which is best kept in an environment of its own (0.2.0 fails
with numpy 2.4, and runs with 2.2). Set OPENBLAS_NUM_THREADS=1.
The times are processor times without imports, and the least of three.
"""

import json
import subprocess
import sys
import time

import numpy as np

from stratherm.mechanics.finite_strips import StripModel, strip_section
from stratherm.mechanics.sections import ISection, RectangularTube

MODULUS = 200e9
LENGTHS = np.geomspace(0.05, 10, 50)
SECTIONS = (
    (ISection("460x150x3x4, bending", 0.46, 0.15, 0.003, 0.004), True),
    (RectangularTube("SHS 200x4, compression", 0.2, 0.2, 0.004, 0.008), False),
)
# In mm and MPa, under 1 kNm or 1 kN: pycufsm drops load factors above a million.
PEER = """
import json, sys, time
import numpy as np
from pycufsm.fsm import strip

nodes, elements, lengths, modulus = (np.array(item) for item in json.load(sys.stdin))
steel, none = np.array([[0, modulus, modulus, 0.3, 0.3, modulus / 2.6]]), np.array([])
modes = dict(glob=[0], dist=[0], local=[0], other=[0], o_space=1, couple=1, orth=2, norm=0)
times, terms = [], np.ones((len(lengths), 1))
for _ in range(3):
    start = time.process_time()
    loads = strip(steel, nodes, elements, lengths, none, none, modes, "S-S", terms, 1, {})[0]
    times.append(time.process_time() - start)
print(json.dumps([min(times), loads.tolist()]))
"""


def ours(shape, bending):
    start = time.process_time()
    section = strip_section(shape)
    loads = StripModel(section, section.unit_stress(bending=bending), MODULUS).signature(LENGTHS)
    return time.process_time() - start, loads / 1e3


def theirs(python, shape, bending):
    section = strip_section(shape)
    points = zip(section.nodes * 1e3, section.unit_stress(bending=bending) / 1e3, strict=True)
    nodes = [[index, *at, 1, 1, 1, 1, stress] for index, (at, stress) in enumerate(points)]
    strips = zip(section.strips.tolist(), section.thickness * 1e3, strict=True)
    elements = [[index, *ends, thickness, 0] for index, (ends, thickness) in enumerate(strips)]
    given = json.dumps([nodes, elements, (LENGTHS * 1e3).tolist(), MODULUS / 1e6])
    done = subprocess.run([python, "-c", PEER], input=given, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def main(python):
    print("| Section | Stratherm, s | pycufsm, s | Largest difference in load |")
    for shape, bending in SECTIONS:
        spent, loads = min((ours(shape, bending) for _ in range(3)), key=lambda run: run[0])
        peer_spent, peer_loads = theirs(python, shape, bending)
        print(
            f"| {shape.name} | {spent:.2f} | {peer_spent:.2f} | {np.abs(loads / peer_loads - 1).max():.1e} |"
        )


if __name__ == "__main__":
    main(sys.argv[1])
