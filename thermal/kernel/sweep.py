"""One Newton iteration of one BDF2 step, for every lane at once.

The loops over lanes have no branches, so that LLVM turns them into vector instructions. Lanes do not wait for
each other: one may be starting a step while its neighbour iterates, and the flags in `sweep` say which.
Everything is per m² of the front face.
"""

from numba.cpython.unsafe.numbers import trailing_zeros

from thermal.kernel.compiling import compiled, inlined, local_copy
from thermal.kernel.heat import capacity, enthalpy, locate, restrain
from thermal.kernel.records import Record, Records

_SAME = 1e-6  # K


@compiled
def newton_iteration(nodes: Records, count: int, sweeps: Records, segments: Records, wet: bool) -> None:
    """Eliminate towards the back face, and update the temperatures on the way back.

    Two passes in opposite directions find most of their nodes still in the processor's cache.
    """
    sweep = local_copy(sweeps[0])
    lanes = len(sweep.rate)
    for lane in range(lanes):
        sweep.wet_mean[lane] = sweep.wet_near[lane] = sweep.wet_far[lane] = 0.0
        sweep.error[lane] = sweep.mean_error[lane] = sweep.change[lane] = sweep.defect[lane] = 0.0
        nodes[count].change[lane] = 0.0
    for i in range(count + 1):
        node = nodes[i]
        strays = _extrapolate(node, sweep, lanes)
        while strays:
            lane = trailing_zeros(strays)
            strays &= strays - 1
            locate(node, lane, segments, node.T[lane])
        if i == 0:
            for lane in range(lanes):
                sweep.potential[lane], sweep.conductivity[lane] = _conduction(node, lane)
                sweep.inflow[lane] = sweep.admittance[lane] = 0.0
            continue
        if wet:
            _conduct_through_water(nodes[i - 1], node, sweep, lanes)
        _eliminate(nodes[i - 1], node, sweep, lanes)
    for i in range(count - 1, -1, -1):
        node = nodes[i]
        strays = _update(node, nodes[i + 1], sweep, lanes)
        while strays:
            lane = trailing_zeros(strays)
            strays &= strays - 1
            sweep.defect[lane] = max(sweep.defect[lane], restrain(node, lane, segments) * node.weight[lane])
    kept = sweeps[0]
    for lane in range(lanes):
        kept.accepted[lane] = kept.starting[lane] = 0.0
        kept.error[lane], kept.change[lane] = (
            max(sweep.error[lane], abs(sweep.mean_error[lane])),
            sweep.change[lane],
        )
        kept.defect[lane] = sweep.defect[lane]


@inlined
def expected(node: Record, sweep: Record, lane: int) -> tuple[float, float, float, float, float]:
    """The temperature that the next iteration starts from, the step's prediction, and the three before it."""
    accepted, now = sweep.accepted[lane] > 0, node.T[lane]
    t0, t1, t2 = node.T0[lane], node.T1[lane], node.T2[lane]
    t0, t1, t2 = _pick(accepted, now, t0), _pick(accepted, t0, t1), _pick(accepted, t1, t2)
    guess = t0 + sweep.lead0[lane] * (t0 - t1) + sweep.lead1[lane] * (t1 - t2)
    return _pick(sweep.starting[lane] > 0, guess, now), guess, t0, t1, t2


@inlined
def _pick(condition: bool, yes: float, no: float) -> float:
    """Both values are already loaded, so this needs no branch."""
    return yes if condition else no


@inlined
def _extrapolate(node: Record, sweep: Record, lanes: int) -> int:
    """Keep accepted steps, and predict new ones. Returns a bit for each lane that has left its interval."""
    strays = 0
    for lane in range(lanes):
        now, guess, t0, t1, t2 = expected(node, sweep, lane)
        accepted, e0, e1 = sweep.accepted[lane] > 0, node.energy0[lane], node.energy1[lane]
        e0, e1 = _pick(accepted, node.energy[lane], e0), _pick(accepted, e0, e1)
        # Inside the evaporation band there is no way back along the same curve.
        lower = _pick(accepted & (node.ratchet[lane] > 0), t0, node.lower[lane])
        node.T[lane], node.T0[lane], node.T1[lane], node.T2[lane] = now, t0, t1, t2
        node.energy0[lane], node.energy1[lane] = e0, e1
        node.guess[lane], node.peak[lane], node.lower[lane] = guess, max(node.peak[lane], t0), lower
        strays |= ((now < lower) | (now > node.upper[lane])) << lane
    return strays


@inlined
def _conduction(node: Record, lane: int) -> tuple[float, float]:
    """Kirchhoff's potential, and its slope: the dry conductivity."""
    x, p1, p2 = node.T[lane] - node.origin[lane], node.p1[lane], node.p2[lane]
    return node.p0[lane] + x * (p1 + x * p2), p1 + 2 * x * p2


@inlined
def _wetness(peak: float, start: float, end: float, per_band: float) -> tuple[float, float]:
    """The share of the water left after this peak temperature, and its integral over the peak."""
    inside = min(max(peak, start), end) - start
    dried = inside * per_band
    return 1 - dried, min(peak, start) + inside * (1 - 0.5 * dried)


@inlined
def _conduct_through_water(node: Record, behind: Record, sweep: Record, lanes: int) -> None:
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
        excess = node.wet_excess[lane]
        sweep.wet_mean[lane] = excess * mean
        sweep.wet_near[lane] = excess * (mean + _pick(near >= near_peak, share, 0.0) * (near_wet - mean))
        sweep.wet_far[lane] = excess * (mean + _pick(far >= far_peak, share, 0.0) * (far_wet - mean))


@inlined
def _eliminate(node: Record, behind: Record, sweep: Record, lanes: int) -> None:
    """Everything in front of a node acts on it as `inflow - admittance * change`. Pass that on by one node.

    Written without subtraction in the pivot, so that a perfect contact costs no precision.
    """
    for lane in range(lanes):
        now, shape, contact = node.T[lane], node.shape[lane], node.contact[lane]
        heat, per_kelvin = enthalpy(node, lane, now), capacity(node, lane, now)
        base = node.energy0[lane] + sweep.carry[lane] * (node.energy0[lane] - node.energy1[lane])
        mass = node.volume[lane] * sweep.rate[lane]
        potential, conductivity = _conduction(behind, lane)
        flux = shape * (sweep.potential[lane] - potential)
        flux += (contact + sweep.wet_mean[lane]) * (now - behind.T[lane])
        near = shape * sweep.conductivity[lane] + (contact + sweep.wet_near[lane])
        far = shape * conductivity + (contact + sweep.wet_far[lane])
        inflow = sweep.inflow[lane] + (node.source[lane] - mass * (heat - base))
        admittance = sweep.admittance[lane] + (node.sink[lane] + mass * per_kelvin)
        per_pivot = 1 / (admittance + near)
        node.energy[lane], node.capacity[lane] = heat, per_kelvin
        node.change[lane], node.follow[lane] = (inflow - flux) * per_pivot, far * per_pivot
        sweep.potential[lane], sweep.conductivity[lane] = potential, conductivity
        sweep.inflow[lane] = (flux * admittance + near * inflow) * per_pivot
        sweep.admittance[lane] = far * admittance * per_pivot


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
        error = (now - node.guess[lane]) * weight
        sweep.error[lane] = max(sweep.error[lane], abs(error))
        sweep.mean_error[lane] += node.share[lane] * error
        strays |= ((now < node.lower[lane]) | (now > node.upper[lane])) << lane
    return strays
