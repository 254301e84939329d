"""The kernel's entry points: solve cases, and read a stored history."""

from typing import Any

from thermal.kernel import loading, stepping
from thermal.kernel.compiling import announce_compilation, compiled, entry, source_stamp
from thermal.kernel.heat import capacity, enthalpy
from thermal.kernel.readings import read
from thermal.kernel.records import NEEDS_ROOM, SOLVED, STALLED, Answers, Problem, Request, Workspace
from thermal.kernel.sweep import newton_iteration, predict

ENERGY_TOLERANCE = 1e-6
_FIRST_STEP = 1e-4  # of the duration
_IDLE = -1


@compiled
def _begin(
    problem: Problem, request: Request, answers: Answers, work: Workspace, index: int, case: int
) -> bool:
    """Start a case in an idle lane. False if it needs a larger workspace."""
    lane, outcome, settings = work.lanes[index], answers.outcomes[case], request.settings[0]
    outcome.status = NEEDS_ROOM
    outcome.rejected = outcome.iterations = outcome.coarse = 0
    outcome.worst_error = outcome.stored = outcome.time = 0.0
    if not loading.place_nodes(problem, request, case, work.depths[index], work.starts[index], outcome):
        return False
    count = work.starts[index, problem.layers.shape[1]]
    loading.clear(work.nodes, index, count, lane.nodes)
    loading.load_nodes(problem, case, settings.refinement, work, index)
    for node in range(count):
        outcome.stored -= work.volumes[index, node] * work.nodes[node].energy[index]
    lane.case, lane.nodes, lane.steps, lane.planned = case, count, 0, 0
    lane.time = lane.turnover = 0.0
    lane.last_step = lane.step_before = 1.0
    lane.wanted = settings.duration * (
        1.0 if len(request.planned_times) else _FIRST_STEP / settings.refinement
    )
    stepping.record(work, index)
    loading.load_faces(problem, case, settings.duration, work, index)
    stepping.start_step(problem, request, work, index, False)
    return True


@compiled
def _finish(
    problem: Problem, request: Request, answers: Answers, work: Workspace, index: int, status: int
) -> None:
    """Close the energy balance from the final temperatures, and take the readings."""
    lane = work.lanes[index]
    case, history, starts = lane.case, work.history[index], work.starts[index]
    outcome = answers.outcomes[case]
    outcome.status, outcome.time, outcome.nodes, outcome.steps = status, lane.time, lane.nodes, lane.steps
    lane.case = _IDLE
    if status != SOLVED:
        # Whatever went wrong must not reach the lane's next case.
        loading.clear(work.nodes, index, 0, len(work.nodes))
        return
    per_kelvin = 0.0
    for i in range(lane.nodes):
        node = work.nodes[i]
        outcome.stored += node.volume[index] * enthalpy(node, index, node.T[index])
        per_kelvin += node.volume[index] * capacity(node, index, node.T[index])
    outcome.heat_front, outcome.heat_back = work.faces[index, 0].heat, work.faces[index, 1].heat
    imbalance = outcome.heat_front + outcome.heat_back - outcome.stored
    outcome.energy_error = abs(imbalance) / max(lane.turnover, 1e-3 * per_kelvin)
    if not outcome.energy_error <= ENERGY_TOLERANCE:
        outcome.status = STALLED
    for layer in range(len(starts) - 1):
        # A layer's extremes lie on its surfaces.
        coldest = hottest = history[1]
        for row in range(1, (lane.steps + 1) * (lane.nodes + 1), lane.nodes + 1):
            near, far = history[row + starts[layer]], history[row + starts[layer + 1] - 1]
            coldest, hottest = min(coldest, min(near, far)), max(hottest, max(near, far))
        answers.extremes[case, layer, 0], answers.extremes[case, layer, 1] = coldest, hottest
    for column in range(request.readings.shape[1]):
        read(
            history, lane.steps, work.depths[index], work.volumes[index], starts, problem.cases[case],
            request.readings[case, column], request.times, answers.values[case, column], answers.found[case, column],
        )  # fmt: skip


@compiled
def _solve(problem: Problem, request: Request, answers: Answers, work: Workspace, cases: Any) -> None:
    """Each lane takes the next case as soon as it is free, and no lane's arithmetic depends on another's."""
    width, sweep = len(work.lanes), work.sweep[0]
    for index in range(width):
        work.lanes[index].case, work.lanes[index].nodes = _IDLE, 0
        sweep.rate[index] = 1.0
        loading.clear(work.nodes, index, 0, len(work.nodes))
    taken = 0
    while True:
        count, wet = 0, False
        for index in range(width):
            lane = work.lanes[index]
            while lane.case == _IDLE and taken < len(cases):
                _begin(problem, request, answers, work, index, cases[taken])
                taken += 1
            if lane.case != _IDLE:
                count = max(count, lane.nodes)
                for layer in range(problem.layers.shape[1]):
                    wet |= problem.layers[lane.case, layer].wet_excess > 0
            elif lane.nodes:
                loading.clear(work.nodes, index, 0, lane.nodes)
                lane.nodes = 0
        if count == 0:
            return
        busy = True
        while busy:
            predict(work.nodes, count, sweep, width, problem.segments)
            for index in range(width):
                if work.lanes[index].case != _IDLE:
                    stepping.apply_faces(problem, work, index)
            newton_iteration(work.nodes, count, sweep, width, problem.segments, wet)
            for index in range(width):
                case = work.lanes[index].case
                if case != _IDLE:
                    status = stepping.judge(problem, request, work, index, answers.outcomes[case])
                    if status != stepping.RUNNING:
                        _finish(problem, request, answers, work, index, status)
                        busy = False


def _entry_points(stamp: int) -> tuple[Any, Any]:
    """Numba keys its cache on a closure's variables, so naming `stamp` ties both to the whole kernel's source."""

    @entry
    def solve_cases(problem: Problem, request: Request, answers: Answers, work: Workspace, cases: Any) -> int:
        _solve(problem, request, answers, work, cases)
        return stamp

    @entry
    def read_history(
        history: Any, depths: Any, volumes: Any, starts: Any, cases: Any, readings: Any, times: Any, values: Any,
        found: Any,
    ) -> int:  # fmt: skip
        steps = len(history) // (len(depths) + 1) - 1
        read(history, steps, depths, volumes, starts, cases[0], readings[0], times, values, found[0])
        return stamp

    return solve_cases, read_history


solve_cases, read_history = _entry_points(source_stamp())
announce_compilation(solve_cases)
