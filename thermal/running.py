"""Calling the kernel: its settings, and a workspace that grows until the cases fit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from materials.errors import InputError
from materials.quantities import Array, require_range
from thermal.kernel import records
from thermal.kernel.records import Answers, Problem, Record, Records, Request, Workspace
from thermal.model import Model

MAX_DURATION = 30 * 86400.0  # s
MAX_OUTPUT_TIMES = 1_000_000
MAX_STEPS = 1_000_000
LANES = 8
REFINEMENT = {"default": 1.0, "fine": 3.0}
_WORTH_SORTING = 8  # cases a lane
FEWEST_STEPS = 45
# Nodes, and stored temperatures, for one case. Most cases fit the first.
_ROOMS = ((160, 1 << 17), (600, 1 << 19), (2000, 1 << 22), (25_000, 1 << 26))
_NOTHING = np.empty(0)


class SolverError(RuntimeError):
    """The solver could not meet its tolerance."""


@dataclass(frozen=True, eq=False)
class Grid:
    """The mesh and steps of one solution. Solving again on it makes results smooth in every input.

    nodes: for each layer, as fractions of its thickness. times: the end of each step [s].
    """

    nodes: Sequence[Array]
    times: Array


def output_times(duration: float, times: ArrayLike | None, every: float) -> Array:
    require_range("the duration", duration, 1e-3, MAX_DURATION, "s (30 days)")
    if times is None:
        require_range("the output interval", every, duration / MAX_OUTPUT_TIMES, np.inf, "s")
        return np.append(np.arange(0, duration * (1 - 1e-9), min(every, duration), dtype=float), duration)
    chosen = np.array(times, dtype=float, ndmin=1)
    require_range("the number of output times", chosen.size, 0, MAX_OUTPUT_TIMES)
    require_range("an output time", chosen, 0, duration * (1 + 1e-9), "s")
    if chosen.ndim > 1 or np.any(np.diff(chosen) < 0):
        raise InputError("output times must be one list, in rising order")
    return chosen


def request(
    model: Model,
    duration: float,
    readings: Records,
    times: Array,
    *,
    accuracy: str | float,
    grid: Grid | None,
    step: float | None,
    max_step: float | None,
) -> Request:
    if isinstance(accuracy, str) and accuracy not in REFINEMENT:
        raise InputError(f"accuracy is {accuracy!r}; it must be 'default', 'fine' or a factor of refinement")
    refinement = REFINEMENT[accuracy] if isinstance(accuracy, str) else accuracy
    require_range("the factor of refinement", refinement, 0.25, 20)
    longest = duration / (FEWEST_STEPS * refinement)
    nodes = steps = _NOTHING
    if max_step is not None:
        require_range("the longest step", max_step, duration / MAX_STEPS, np.inf, "s")
        longest = min(longest, max_step)
    if step is not None:
        require_range("the step", step, duration / MAX_STEPS, np.inf, "s")
        if max_step is not None and step > max_step:
            raise InputError(
                f"step is {step:g} s, longer than max_step, {max_step:g} s; give only one of them"
            )
        steps, longest = output_times(duration, None, step)[1:], duration
    if grid is not None:
        nodes, steps, longest = *_checked(grid, model, duration), duration
        _require_agreement(np.diff(steps, prepend=0).max(), step and min(step, duration), max_step)
    screened = isinstance(accuracy, str) and not len(steps)
    settings = np.array([(duration, refinement, longest, False, screened)], records.SETTINGS)
    return Request(settings, nodes, steps, readings, times)


def _checked(grid: Grid, model: Model, duration: float) -> tuple[Array, Array]:
    times = np.asarray(grid.times, dtype=float)
    if times.ndim != 1 or not times.size or not np.all(np.diff(times, prepend=0) > 0):
        raise InputError("a grid's times must be one list that rises from above 0")
    if len(grid.nodes) != len(model.layers) or times[-1] < duration * (1 - 1e-9):
        raise InputError("the grid must come from a solution with the same layers, and at least as long")
    for nodes, layer in zip(grid.nodes, model.layers, strict=True):
        if not (
            np.ndim(nodes) == 1
            and len(nodes)
            and nodes[0] == 0
            and nodes[-1] == 1
            and np.all(np.diff(nodes) > 0)
        ):
            raise InputError("a grid's nodes must rise from 0 to 1 in each layer")
        if layer.elements not in (None, len(nodes) - 1):
            raise InputError(
                f"layer {layer.name!r} asks for {layer.elements:g} elements; the grid has {len(nodes) - 1}"
            )
    return np.concatenate(grid.nodes, dtype=float), np.append(times[times < duration * (1 - 1e-12)], duration)


def _require_agreement(longest: float, step: float | None, max_step: float | None) -> None:
    """A grid brings its own steps, of which `longest` [s] is the longest."""
    if step is not None and not np.isclose(longest, step):
        raise InputError(f"step is {step:g} s, but the grid has steps of its own; give only one of them")
    if max_step is not None and longest > max_step * (1 + 1e-6):
        raise InputError(
            f"max_step is {max_step:g} s, but the grid has a step of {longest:g} s; give only one"
        )


def new_answers(problem: Problem, asked: Request) -> Answers:
    cases, layers = problem.layers.shape
    return Answers(
        np.zeros(cases, records.OUTCOME),
        np.empty((cases, layers, 2)),
        np.empty((*asked.readings.shape, len(asked.times))),
        np.empty(asked.readings.shape, records.FOUND),
    )


def run(problem: Problem, asked: Request, answers: Answers, cases: np.ndarray, lanes: int) -> Workspace:
    """Solve these cases into `answers`. The workspace that comes back holds the last case of each lane."""
    from thermal.kernel.run import STAMP, solve_cases

    for level, (nodes, room) in enumerate(_ROOMS):
        # The largest histories are too big to keep one for every lane.
        width = lanes if level < 3 else 1
        work = _workspace(width, nodes, room, problem.layers.shape[1])
        if len(cases) > _WORTH_SORTING * width:
            # Lanes run to the longest mesh among them, so meshes of like size go together.
            counting = asked._replace(settings=asked.settings.copy())
            counting.settings["mesh_only"] = True
            solve_cases(problem, counting, answers, work, cases, STAMP)
            cases = cases[np.argsort(-answers.outcomes["nodes"][cases], kind="stable")]
        solve_cases(problem, asked, answers, work, cases, STAMP)
        cases = cases[answers.outcomes["status"][cases] == records.NEEDS_ROOM]
        if not cases.size:
            break
    return work


def _workspace(lanes: int, nodes: int, room: int, layers: int) -> Workspace:
    return Workspace(
        _aligned(nodes + 1, records.node_record(lanes)),
        _aligned(1, records.sweep_record(lanes)),
        np.zeros(lanes, records.LANE),
        np.zeros((lanes, 2), records.LANE_FACE),
        np.empty((lanes, nodes)),
        np.empty((lanes, nodes)),
        np.empty((lanes, layers + 1), np.int64),
        np.empty(nodes + 1, np.int64),
        np.empty((lanes, room)),
    )


def _aligned(count: int, dtype: np.dtype[np.void]) -> Records:
    """Zeroed records that start on a cache line, so that no vector straddles two."""
    if dtype[0].itemsize < 64:
        return np.zeros(count, dtype)
    raw = np.zeros(count * dtype.itemsize + 64, np.uint8)
    return np.ndarray(count, dtype, raw, offset=-raw.ctypes.data % 64)


def failure(outcome: Record) -> str:
    """Why a case was not solved."""
    when = f"at {outcome['time'] / 60:.4g} min"
    if outcome["status"] == records.UNPHYSICAL:
        return f"{when} a face went below absolute zero or above 5000 °C; check the flux and the properties"
    if outcome["status"] == records.NEEDS_ROOM:
        return f"{when} the solver needed more nodes and steps than it can store; use a coarser setting"
    return f"{when} the solver could not meet its tolerance; look for an abrupt jump in a property or a face"
