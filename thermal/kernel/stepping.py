"""Step-size control and step acceptance for one lane: variable-step BDF2 with a quadratic predictor."""

import math
from typing import Any

from thermal.fires.base import KELVIN
from thermal.kernel import faces as boundary
from thermal.kernel import records
from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.records import Problem, Record, Records, Request, Workspace
from thermal.kernel.sweep import ERROR_SHARE, predicted

RUNNING = -1
_HOTTEST_SOLID = 5000.0  # °C
_MOST_GROWTH = 2.0  # BDF2 is stable below 1 + √2
_MOST_TRIES = 60
_LONGEST_IN_NOISE = 30.0  # s: short enough that a loosened tolerance hides no true error
_RADIATION_IS_LINEAR = 4.0  # K
_MOST_NOISE_ERROR = 0.55  # K
# K in one step: at a face; at a metal face under a noisy log, whose tolerance is loosened.
_MOST_RISE, _MOST_RISE_IN_NOISE = 28.0, 7.0
_MISSED = 0.003  # of the range of a face's history
# In tolerances:
_REJECTED_ABOVE = 3.0
_NEWTON_TOLERANCE = 1e-4
# As shares of the duration:
_BRIEF = 1e-5
_SHORTEST = 1e-13
_INSTANT = 1e-9  # what changes in so short a step is a jump, and no error of the step


@compiled
def _short_enough_for_noise(
    lane: Record, settings: Record, states: Records, faces: Records, tables: Any, step: float
) -> float:
    refinement = settings.refinement
    step = min(step, min(_LONGEST_IN_NOISE, 0.004 * settings.duration) / refinement)
    for side in range(2):
        state = states[side]
        while state.noisy and state.per_heat:
            if boundary.noise_error(state, faces[side], tables, lane, step) * refinement <= _MOST_NOISE_ERROR:
                break
            step *= 0.8
    return step


@inlined
def start_step(problem: Problem, request: Request, work: Workspace, index: int) -> None:
    """Fix where the next step ends, and the coefficients that predict and integrate it."""
    lane, sweep, settings, plan = work.lanes[index], work.sweep[0], request.settings[0], request.planned_times
    states, faces, tables = work.faces[index], problem.faces[lane.case], problem.tables
    stop, soon = settings.duration, lane.time + _SHORTEST * settings.duration
    if len(plan):
        while lane.planned + 1 < len(plan) and plan[lane.planned] <= soon:
            lane.planned += 1
            lane.wanted = stop
        stop = plan[lane.planned]
    else:
        for side in range(2):
            if states[side].breakpoint <= soon:
                boundary.next_breakpoint(states[side], faces[side], tables, soon, settings.duration)
            if states[side].breakpoint < stop * (1 - _SHORTEST):
                stop = states[side].breakpoint
    left, wanted = stop - lane.time, min(lane.wanted, settings.max_step)
    if lane.noisy and not len(plan):
        wanted = _short_enough_for_noise(lane, settings, states, faces, tables, min(wanted, left))
    lane.next_time = stop if left <= wanted * (1 + 1e-9) else lane.time + min(wanted, 0.5 * left)
    step = lane.step = lane.next_time - lane.time
    ratio = step / lane.last_step if lane.steps else 0.0
    bend = step * (step + lane.last_step) / (lane.last_step + lane.step_before) if lane.steps > 1 else 0.0
    sweep.bdf_a[index] = (1 + 2 * ratio) / ((1 + ratio) * step)
    sweep.bdf_b[index] = ratio * ratio / (1 + 2 * ratio)
    sweep.predictor0[index], sweep.predictor1[index] = ratio + bend / lane.last_step, -bend / lane.step_before
    lane.tries = 0


@inlined
def apply_faces(problem: Problem, work: Workspace, index: int) -> None:
    """Give the two surface nodes their heat for the next iteration."""
    lane, sweep = work.lanes[index], work.sweep[0]
    for side in range(2):
        state, face = work.faces[index, side], problem.faces[lane.case, side]
        if face.kind == records.CLOSED:
            continue
        node = work.nodes[state.node]
        surface = node.T[index]
        if lane.tries == 0:
            t0, t1, t2 = node.T0[index], node.T1[index], node.T2[index]
            if sweep.accepted[index]:
                t0, t1, t2 = surface, t0, t1
            surface = predicted(t0, t1, t2, sweep.predictor0[index], sweep.predictor1[index])
            peak = max(node.peak[index], t0)
            boundary.set_coefficients(state, face, problem.tables, lane, surface, peak)
        boundary.linearise(state, surface, lane.back_area if side else 1.0)
        node.source[index], node.sink[index] = state.flux, state.slope


@inlined
def record(lane: Record, index: int, nodes: Records, history: Any) -> bool:
    """Add the lane's present state to its history. False if its buffer is full."""
    row = lane.steps * (lane.kept + 1)
    if row + lane.kept + 1 > len(history):
        return False
    kept, values = nodes[lane.first_kept :], history[row + 1 :]
    history[row] = lane.time
    for node in range(lane.kept):
        values[node] = kept[node].T[index]
    return True


@inlined
def _step_factor(work: Workspace, index: int, faces: Records, refinement: float, error: float) -> float:
    """The next step over the one just kept.

    Where a curve turns from bending more to bending less, the estimate of the error passes through zero and
    radiation's true error does not. So a face's temperature limits the step as well.
    """
    # A coefficient that rises with temperature, as zinc's or a paint's can, multiplies earlier errors.
    error *= 2.0 if max(faces[0].rows, faces[1].rows) > 1 else 1.0
    growth, noisy = min(1 / math.sqrt(math.sqrt(error)), _MOST_GROWTH), work.lanes[index].noisy
    most = (_MOST_RISE_IN_NOISE if noisy else _MOST_RISE) / refinement
    for side in range(2):
        state, node = work.faces[index, side], work.nodes[work.faces[index, side].node]
        rise = abs(node.T[index] - node.T0[index]) * (2.0 if faces[side].rows > 1 else 1.0)
        # Any other face follows the noise itself.
        if rise * growth > most and (state.per_heat > 0 or not noisy):
            growth = min(growth, max(most / rise, 0.5))
    return growth


@inlined
def accept_or_reject(problem: Problem, request: Request, work: Workspace, index: int) -> int:
    """After an iteration: go on, accept the step or shorten it. Returns RUNNING, or how the case ended."""
    lane, sweep, nodes, settings = work.lanes[index], work.sweep[0], work.nodes, request.settings[0]
    states, faces, planned = work.faces[index], problem.faces[lane.case], len(request.planned_times) > 0
    last = lane.next_time >= settings.duration
    lane.tries += 1
    lane.iterations += 1
    # What one iteration leaves undone is carried into the next step as energy, so it need not be small.
    # The last step has no next, planned steps serve finite differences, and a very short step means trouble.
    change, defect = sweep.change[index], sweep.defect[index]
    strict = planned or last or lane.step < _BRIEF * settings.duration
    surface = max(abs(nodes[0].change[index]), abs(nodes[states[1].node].change[index]))
    close = change <= 20 and defect <= 1 and surface <= _RADIATION_IS_LINEAR
    converged = max(change, defect) <= _NEWTON_TOLERANCE if strict else close
    sane = abs(nodes[0].T[index]) < 1e9
    if not converged and sane and lane.tries < _MOST_TRIES:
        return RUNNING
    missed = max(states[0].missed, states[1].missed) * settings.refinement**2 / _MISSED
    error = max(ERROR_SHARE * sweep.error[index], missed, 1e-6)
    for side in range(2):
        state, face, node = states[side], faces[side], nodes[states[side].node]
        if face.rows > 1 and face.kind != records.PAINTED:
            peak, reached, scale = node.peak[index], node.T[index], settings.refinement
            error = max(error, boundary.emissivity_error(state, face, problem.tables, peak, reached, scale))
    sweep.starting[index] = True
    too_long = error > _REJECTED_ABOVE and not planned and lane.step > _INSTANT * settings.duration
    if too_long or not (converged and sane):
        lane.rejected += 1
        lane.wanted = lane.step * (max(0.1, 1 / math.sqrt(error)) if converged and sane else 0.25)
        return records.STALLED if lane.wanted < _SHORTEST * settings.duration else RUNNING

    for side in range(2):
        state, node = states[side], nodes[states[side].node]
        if not -KELVIN <= node.T[index] < _HOTTEST_SOLID:
            return records.UNPHYSICAL
        boundary.add_heat(state, node.change[index], sweep.bdf_a[index], sweep.bdf_b[index])
        lane.turnover += abs(state.last_heat)
        lane.coldest = min(lane.coldest, node.T[index])
    if lane.steps > 1:
        lane.worst_error = max(lane.worst_error, error / _REJECTED_ABOVE)
    sweep.accepted[index] = True
    lane.time, lane.step_before, lane.last_step = lane.next_time, lane.last_step, lane.step
    lane.steps += 1
    factor = _MOST_GROWTH if planned else _step_factor(work, index, faces, settings.refinement, error)
    # After a jump, such as an imposed start, the error stays large for a while however short the steps are.
    lane.wanted = max(lane.step * factor, min(_MOST_GROWTH * lane.step, 0.5 * _INSTANT * settings.duration))
    if not record(lane, index, nodes, work.history[index]):
        return records.BUFFER_FULL
    return records.SOLVED if last else RUNNING
