"""The flat arrays that cross into the kernel, and those that it works in."""

from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Record: TypeAlias = Any
Records: TypeAlias = Any

# How a face is heated.
GAS, PAINTED, INCIDENT, NET, IMPOSED, CLOSED = range(6)
# What a reading takes from the nodes.
MEAN, MAXIMUM, PROBE, NODE = range(4)
# How a case ended.
SOLVED, NEEDS_ROOM, STALLED, UNPHYSICAL, NEEDS_CHECK = range(5)
# What must be confirmed on a second mesh.
NO_DOUBT, DOUBT_METAL, DOUBT_ALL = range(3)


def _record(reals: str, integers: str = "") -> np.dtype[np.void]:
    return np.dtype([(name, "f8") for name in reals.split()] + [(name, "i8") for name in integers.split()])


# One temperature interval of a material, as polynomials in (T - origin), lowest power first:
# h the solid's heat content, s the heat that water takes on first heating, l the heat capacity of the
# water still liquid, and p the integral of the dry conductivity (Kirchhoff's potential).
SEGMENT = _record("lower upper origin h0 h1 h2 h3 s0 s1 s2 s3 l0 l1 p0 p1 p2")
TYPICAL = ("wet_excess", "latent", "conductivity", "capacity", "slow", "fast")
LAYER = _record(f"thickness contact band_start band_end {' '.join(TYPICAL)}", "first_segment elements metal")
# The curves and the table (emissivity, or a paint's conductivity) are offsets into the pool.
FACE = _record("convection air film lowest highest", "kind heats times values points table_at table rows")
CASE = _record("initial curvature floor ceiling", "hollow")
# A screened run hands back the cases that are in doubt.
SETTINGS = _record("duration refinement max_step", "mesh_only screened")
READING = _record("depth limit", "kind place")  # a layer, or a node
FOUND = _record("peak peak_time limit_time")
# The gaps [K] are from the solution on the next coarser mesh, where there was one.
OUTCOME = _record(
    "time heat_front heat_back stored energy_error worst_error metal_gap other_gap refinement",
    "status nodes steps rejected iterations coarse doubt unsettled",
)

LANE = _record(
    "time step last_step step_before next_time wanted turnover back_area coldest worst_error",
    "case nodes steps tries planned rejected iterations first_kept kept noisy",
)
LANE_FACE = _record(
    "corner first_corner averaged_from averaged_to final mean mean4 last_mean last_mean4 "
    "gas gain convection radiation flux slope heat last_heat missed per_heat strictness "
    "expected emissivity_slope net_radiation",
    "node noisy known_times known_values cursor trial_cursor corner_cursor",
)

_NODE = """
    T guess T0 T1 T2 peak energy energy0 energy1 lower upper ratchet
    origin h0 h1 h2 h3 p0 p1 p2 volume weight share shape source sink contact capacity change follow
    wet_excess band_start band_end per_band tolerance loosest noise last_error
"""
# For each lane: its step, and the errors of its last iteration.
_SWEEP = "accepted starting noisy rate carry lead0 lead1 error change defect"


@cache
def node_record(lanes: int) -> np.dtype[np.void]:
    """Every field holds all lanes side by side, at an offset that the compiler knows."""
    return np.dtype([*((name, "f8", (lanes,)) for name in _NODE.split()), ("segment", "i8", (lanes,))])


@cache
def sweep_record(lanes: int) -> np.dtype[np.void]:
    return np.dtype([(name, "f8", (lanes,)) for name in _SWEEP.split()])


class Problem(NamedTuple):
    """The cases of one model. The first axis of `cases`, `layers` and `faces` is the case."""

    cases: Records
    layers: Records
    faces: Records
    segments: Records
    pool: Any


class Request(NamedTuple):
    """How to solve and what to read. An empty plan leaves the mesh or the steps to the solver.

    Readings beyond those that `Answers.values` holds go into `Answers.checks`, at `check_times`.
    """

    settings: Records
    planned_nodes: Any
    planned_times: Any
    readings: Records
    times: Any
    check_times: Any = np.empty(0)


class Answers(NamedTuple):
    outcomes: Records
    extremes: Any  # (cases, layers, 2): coldest and hottest
    values: Any
    found: Records
    checks: Any = np.empty((0, 0, 0))


class Workspace(NamedTuple):
    nodes: Records
    sweep: Records
    lanes: Records
    faces: Records
    depths: Any  # (lanes, nodes)
    volumes: Any
    starts: Any  # (lanes, layers + 1): each layer's first node
    listed: Any  # (nodes,): scratch
    history: Any  # (lanes, room): for each step, its time and then every node's temperature
