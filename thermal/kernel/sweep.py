"""One Newton iteration of one BDF2 step, for every lane at once.

The loops over lanes have no branches, so that LLVM turns them into vector instructions. Lanes do not wait for
each other: one may be starting a step while its neighbour iterates, and the flags in `sweep` say which.
Everything is per m² of the front face.
"""

from numba.cpython.unsafe.numbers import trailing_zeros

from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.heat import capacity, enthalpy, locate, restrain
from thermal.kernel.records import Record, Records

_SAME = 1e-6  # K


@compiled
def newton_iteration(
    nodes: Records, count: int, sweep: Record, lanes: int, segments: Records, wet: bool
) -> None:
    """Solve the tridiagonal system by elimination towards the back face, and update the temperatures."""
    lanes = min(lanes, len(sweep.rate))
    _evaluate(nodes[0], lanes)
    for i in range(count):
        node, behind = nodes[i], nodes[i + 1]
        _evaluate(behind, lanes)
        if wet:
            _conduct_through_water(node, behind, lanes)
        _eliminate(node, behind, sweep, lanes)
    for i in range(count - 1, -1, -1):
        node = nodes[i]
        strays = _update(node, nodes[i + 1], sweep, lanes)
        while strays:
            lane = trailing_zeros(strays)
            strays &= strays - 1
            defect = restrain(node, lane, segments, sweep.rate[lane]) * node.weight[lane]
            sweep.defect[lane] = max(sweep.defect[lane], defect)


@compiled
def predict(nodes: Records, count: int, sweep: Record, lanes: int, segments: Records) -> None:
    """Keep the steps that were accepted, and extrapolate to the end of those that start."""
    lanes = min(lanes, len(sweep.rate))
    for i in range(count):
        node = nodes[i]
        strays = _extrapolate(node, sweep, lanes)
        while strays:
            lane = trailing_zeros(strays)
            strays &= strays - 1
            locate(node, lane, segments, node.T[lane])


@inlined
def _pick(condition: bool, yes: float, no: float) -> float:
    """Both values are already loaded, so this needs no branch."""
    return yes if condition else no


@inlined
def _extrapolate(node: Record, sweep: Record, lanes: int) -> int:
    """Returns a bit for each lane that has left its interval."""
    strays = 0
    for lane in range(lanes):
        accepted, starting = sweep.accepted[lane] > 0, sweep.starting[lane] > 0
        now, t0, t1, t2 = node.T[lane], node.T0[lane], node.T1[lane], node.T2[lane]
        t0, t1, t2 = _pick(accepted, now, t0), _pick(accepted, t0, t1), _pick(accepted, t1, t2)
        e0, e1 = node.energy0[lane], node.energy1[lane]
        e0, e1 = _pick(accepted, node.energy[lane], e0), _pick(accepted, e0, e1)
        guess = t0 + sweep.lead0[lane] * (t0 - t1) + sweep.lead1[lane] * (t1 - t2)
        now = _pick(starting, guess, now)
        # Inside the evaporation band there is no way back along the same curve.
        lower = _pick(accepted & (node.ratchet[lane] > 0), t0, node.lower[lane])
        node.T[lane], node.T0[lane], node.T1[lane], node.T2[lane] = now, t0, t1, t2
        node.energy0[lane], node.energy1[lane] = e0, e1
        node.guess[lane], node.base[lane] = guess, e0 + sweep.carry[lane] * (e0 - e1)
        node.peak[lane], node.lower[lane] = max(node.peak[lane], t0), lower
        strays |= ((now < lower) | (now > node.upper[lane])) << lane
    return strays


@inlined
def _evaluate(node: Record, lanes: int) -> None:
    for lane in range(lanes):
        now = node.T[lane]
        x, p1, p2 = now - node.origin[lane], node.p1[lane], node.p2[lane]
        node.energy[lane], node.capacity[lane] = enthalpy(node, lane, now), capacity(node, lane, now)
        node.potential[lane], node.conductivity[lane] = node.p0[lane] + x * (p1 + x * p2), p1 + 2 * x * p2


@inlined
def _wetness(peak: float, start: float, end: float, per_band: float) -> tuple[float, float]:
    """The share of the water left after this peak temperature, and its integral over the peak."""
    inside = min(max(peak, start), end) - start
    dried = inside * per_band
    return 1 - dried, min(peak, start) + inside * (1 - 0.5 * dried)


@inlined
def _conduct_through_water(node: Record, behind: Record, lanes: int) -> None:
    """The conductance that the remaining water adds to an element, and its slope against each node."""
    for lane in range(lanes):
        start, end, per_band = node.band_start[lane], node.band_end[lane], node.per_band[lane]
        near, far = node.T[lane], behind.T[lane]
        near_peak, far_peak = max(node.peak[lane], near), max(behind.peak[lane], far)
        near_wet, near_sum = _wetness(near_peak, start, end, per_band)
        far_wet, far_sum = _wetness(far_peak, start, end, per_band)
        apart = abs(near_peak - far_peak) > _SAME
        per_peak = 1 / _pick(apart, near_peak - far_peak, 1.0)
        mean = _pick(apart, (near_sum - far_sum) * per_peak, near_wet)
        share = min(max((near - far) * per_peak, 0.0), 1.0)
        excess, contact = node.wet_excess[lane], node.contact[lane]
        node.link[lane] = contact + excess * mean
        node.link_out[lane] = contact + excess * (
            mean + _pick(near >= near_peak, share, 0.0) * (near_wet - mean)
        )
        node.link_in[lane] = contact + excess * (mean + _pick(far >= far_peak, share, 0.0) * (far_wet - mean))


@inlined
def _eliminate(node: Record, behind: Record, sweep: Record, lanes: int) -> None:
    """Everything in front of a node acts on it as `inflow - admittance * change`. Pass that on by one node.

    Written without subtraction in the pivot, so that a perfect contact costs no precision.
    """
    for lane in range(lanes):
        shape, mass = node.shape[lane], node.volume[lane] * sweep.rate[lane]
        flux = shape * (node.potential[lane] - behind.potential[lane])
        flux += node.link[lane] * (node.T[lane] - behind.T[lane])
        near = shape * node.conductivity[lane] + node.link_out[lane]
        far = shape * behind.conductivity[lane] + node.link_in[lane]
        inflow = node.inflow[lane] + (node.source[lane] - mass * (node.energy[lane] - node.base[lane]))
        admittance = node.admittance[lane] + (node.sink[lane] + mass * node.capacity[lane])
        per_pivot = 1 / (admittance + near)
        node.change[lane], node.follow[lane] = (inflow - flux) * per_pivot, far * per_pivot
        behind.inflow[lane] = (flux * admittance + near * inflow) * per_pivot
        behind.admittance[lane] = far * admittance * per_pivot


@inlined
def _update(node: Record, behind: Record, sweep: Record, lanes: int) -> int:
    """Returns a bit for each lane that has left its interval."""
    strays = 0
    for lane in range(lanes):
        change = node.change[lane] + node.follow[lane] * behind.change[lane]
        now, weight = node.T[lane] + change, node.weight[lane]
        node.change[lane], node.T[lane] = change, now
        # The linearised balance conserves energy exactly, however far the iteration has come.
        node.energy[lane] += node.capacity[lane] * change
        sweep.change[lane] = max(sweep.change[lane], abs(change) * weight)
        sweep.error[lane] = max(sweep.error[lane], abs(now - node.guess[lane]) * weight)
        strays |= ((now < node.lower[lane]) | (now > node.upper[lane])) << lane
    return strays
