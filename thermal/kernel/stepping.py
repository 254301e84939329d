"""Choosing, judging and keeping one lane's steps: variable-step BDF2 with a quadratic predictor."""

from typing import Any

from thermal.fires.base import KELVIN
from thermal.kernel import faces
from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.records import (
    NEEDS_ROOM,
    SOLVED,
    STALLED,
    UNPHYSICAL,
    Problem,
    Record,
    Request,
    Workspace,
)

RUNNING = -1
HOTTEST_SOLID = 5000.0  # °C
_ERROR_SHARE = 2 / 11  # of the distance from the predictor, for BDF2
_REJECTED_ABOVE = 3.0  # tolerances
_MOST_GROWTH = 2.0  # BDF2 is stable below 1 + √2
_MOST_TRIES = 60
_SETTLED = 1e-4  # tolerances
_SHORTEST = 1e-13  # of the duration
_IMPOSED_TOLERANCE = 1.0  # K


@compiled
def start_step(problem: Problem, request: Request, work: Workspace, index: int, accepted: bool) -> None:
    """Fix where the next step ends, and the weights that predict and integrate it."""
    lane, sweep, settings = work.lanes[index], work.sweep[0], request.settings[0]
    soon = lane.time + _SHORTEST * settings.duration
    stop = settings.duration
    if len(request.planned_times):
        while lane.planned + 1 < len(request.planned_times) and request.planned_times[lane.planned] <= soon:
            lane.planned += 1
        stop = min(stop, request.planned_times[lane.planned])
    else:
        for side in range(2):
            state = work.faces[index, side]
            if state.corner <= soon:
                faces.next_corner(
                    state, problem.faces[lane.case, side], problem.pool, soon, settings.duration
                )
            if state.corner < stop * (1 - _SHORTEST):
                stop = state.corner
    left, wanted = stop - lane.time, min(lane.wanted, settings.max_step)
    lane.next_time = stop if left <= 1.05 * wanted else lane.time + min(wanted, 0.5 * left)
    step = lane.step = lane.next_time - lane.time
    ratio = step / lane.last_step if lane.steps else 0.0
    bend = step * (step + lane.last_step) / (lane.last_step + lane.step_before) if lane.steps > 1 else 0.0
    sweep.rate[index] = (1 + 2 * ratio) / ((1 + ratio) * step)
    sweep.carry[index] = ratio * ratio / (1 + 2 * ratio)
    sweep.lead0[index] = ratio + bend / lane.last_step
    sweep.lead1[index] = -bend / lane.step_before
    sweep.accepted[index], sweep.starting[index] = accepted, True
    lane.tries = 0


@compiled
def apply_faces(problem: Problem, work: Workspace, index: int) -> None:
    """Get a lane ready for an iteration."""
    lane, sweep, nodes = work.lanes[index], work.sweep[0], work.nodes
    area = 1.0
    for side in range(2):
        state = work.faces[index, side]
        node = nodes[state.node]
        if lane.tries == 0:
            lead = lane.step / (lane.step + lane.last_step) if lane.steps else 0.0
            face = problem.faces[lane.case, side]
            faces.drive(
                state, face, problem.pool, lane.time, lane.next_time, lead, node.T[index], node.peak[index]
            )
        if side:
            area = max(1 - problem.cases[lane.case].curvature * work.depths[index, state.node], 0.0)
        faces.linearise(state, node.T[index], area)
        node.source[index], node.sink[index] = state.flux, state.slope
    sweep.accepted[index] = sweep.starting[index] = False
    sweep.error[index] = sweep.change[index] = sweep.defect[index] = 0.0


@inlined
def record(work: Workspace, index: int) -> bool:
    """Add the lane's present state to its history. False if there is no room."""
    lane, history = work.lanes[index], work.history[index]
    row = lane.steps * (lane.nodes + 1)
    if row + lane.nodes + 1 > len(history):
        return False
    history[row] = lane.time
    for node in range(lane.nodes):
        history[row + 1 + node] = work.nodes[node].T[index]
    return True


@compiled
def judge(problem: Problem, request: Request, work: Workspace, index: int, outcome: Record) -> Any:
    """After an iteration: go on, accept the step or try a shorter one. Returns RUNNING, or how the case ended."""
    lane, sweep, settings = work.lanes[index], work.sweep[0], request.settings[0]
    front, back = work.faces[index, 0], work.faces[index, 1]
    planned, last = len(request.planned_times) > 0, lane.next_time >= settings.duration
    lane.tries += 1
    outcome.iterations += 1
    # What one iteration leaves undone is carried into the next step as energy, so it need not be small.
    # The last step has no next, and planned steps serve finite differences.
    change, defect = sweep.change[index], sweep.defect[index]
    settled = max(change, defect) <= _SETTLED if planned or last else change <= 20 and defect <= 1
    surface = work.nodes[0].T[index]
    sane = abs(surface) < 1e9
    if not settled and sane and lane.tries < _MOST_TRIES:
        return RUNNING
    missed = max(front.missed, back.missed) * settings.refinement * settings.refinement / _IMPOSED_TOLERANCE
    error = max(_ERROR_SHARE * sweep.error[index], missed, 1e-6)
    if not (settled and sane) or (error > _REJECTED_ABOVE and not planned):
        outcome.rejected += 1
        lane.wanted = lane.step * (max(0.1, error**-0.5) if settled and sane else 0.25)
        if lane.wanted < _SHORTEST * settings.duration:
            return STALLED
        start_step(problem, request, work, index, False)
        return RUNNING

    for side in range(2):
        state = work.faces[index, side]
        node = work.nodes[state.node]
        if not -KELVIN <= node.T[index] < HOTTEST_SOLID:
            return UNPHYSICAL
        faces.accept(state, node.change[index], sweep.rate[index], sweep.carry[index])
        lane.turnover += abs(state.last_heat)
    if lane.steps > 1:
        outcome.worst_error = max(outcome.worst_error, error / _REJECTED_ABOVE)
    lane.time, lane.step_before, lane.last_step = lane.next_time, lane.last_step, lane.step
    lane.steps += 1
    if not record(work, index):
        return NEEDS_ROOM
    if last:
        return SOLVED
    lane.wanted = lane.step * min(error ** (-1 / 3), _MOST_GROWTH)
    if planned:
        lane.wanted = settings.duration if lane.time >= request.planned_times[lane.planned] else 2 * lane.step
    start_step(problem, request, work, index, True)
    return RUNNING
