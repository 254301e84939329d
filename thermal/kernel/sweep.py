"""One Newton iteration of one BDF2 step, for every lane at once.

Lanes do not wait for each other: one may be starting a step while its neighbour iterates, and the flags in
`sweep` say which.
"""

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros

from thermal.kernel.compiling import compiled, inlined
from thermal.kernel.heat import cubic, cubic_slope, limit_update, locate
from thermal.kernel.lanes import Lanes, bits, get, larger, pick, put, smaller
from thermal.kernel.records import Record, Records

ERROR_SHARE = 2 / 11  # of the distance from the predictor, for BDF2
_NOISE_ALLOWED = 30.0  # times the part of the error that alternates
_LANE_BITS = 16
_SAME = 1e-6  # K


@compiled
def newton_iteration(
    nodes: Records, count: int, sweep: Record, segments: Records, wet: bool, listed: Any
) -> None:
    """Eliminate towards the back face, and update the temperatures on the way back."""
    put(sweep.defect, 0.0)
    zero = get(sweep.defect)
    in_noise = (get(sweep.accepted) > 0) & (get(sweep.noisy) > 0)
    if bits(in_noise):
        for i in range(count):
            _allow_for_noise(nodes[i], in_noise)
    _eliminate(nodes, count, sweep, segments, wet, zero)
    # Nodes that left their interval are limited afterwards: a call in the loop would spill its registers.
    for i in range(_update(nodes, count, sweep, zero, listed)):
        place, outside = listed[i] >> _LANE_BITS, listed[i] & (1 << _LANE_BITS) - 1
        node = nodes[place]
        while outside:
            lane = trailing_zeros(outside)
            outside &= outside - 1
            # A layer's last node has no element of its own.
            element = node if node.geometric_conductance[lane] > 0 else nodes[place - 1]
            wet_excess = element.wet_excess[lane] / element.geometric_conductance[lane]
            distance = limit_update(node, lane, segments, wet_excess)
            sweep.defect[lane] = max(sweep.defect[lane], distance * node.weight[lane])
    put(sweep.accepted, 0.0)
    put(sweep.starting, 0.0)


@inlined
def predicted(t0: Lanes, t1: Lanes, t2: Lanes, first: Lanes, second: Lanes) -> Lanes:
    """The parabola through the last three temperatures, at the end of the step."""
    return t0 + first * (t0 - t1) + second * (t1 - t2)


@inlined
def _abs(value: Lanes) -> Lanes:
    return larger(value, 0 - value)


@inlined
def _allow_for_noise(node: Record, chosen: Lanes) -> None:
    """Loosen the tolerance by the part of the error that changes sign from step to step.

    That part is the log's noise, whose heat is taken in exactly, and it does not add up as true errors do.
    """
    error = ERROR_SHARE * (get(node.T) - get(node.predicted))
    last, noise = get(node.last_error), get(node.noise)
    swing = pick(error * last < 0, smaller(_abs(error), _abs(last)), 0.0)
    noise = pick(chosen, noise + 0.15 * (swing - noise), noise)
    tolerance = larger(smaller(_NOISE_ALLOWED * noise, get(node.loosest)), get(node.tolerance))
    put(node.noise, noise)
    put(node.last_error, pick(chosen, error, last))
    put(node.weight, pick(chosen & (get(node.weight) > 0), 1 / tolerance, get(node.weight)))


@inlined
def advance(node: Record, sweep: Record, segments: Records) -> Lanes:
    """Keep accepted steps and predict new ones. Returns the temperature to iterate from."""
    accepted, now = get(sweep.accepted) > 0, get(node.T)
    t0, t1, t2, e0 = get(node.T0), get(node.T1), get(node.T2), get(node.energy0)
    t0, t1, t2 = pick(accepted, now, t0), pick(accepted, t0, t1), pick(accepted, t1, t2)
    guess = predicted(t0, t1, t2, get(sweep.predictor0), get(sweep.predictor1))
    now = pick(get(sweep.starting) > 0, guess, now)
    # Inside the evaporation band there is no way back along the same curve.
    lower = pick(accepted & (get(node.drying) > 0), t0, get(node.lower))
    put(node.T, now)
    put(node.T0, t0)
    put(node.T1, t1)
    put(node.T2, t2)
    put(node.predicted, guess)
    put(node.lower, lower)
    put(node.peak, larger(get(node.peak), t0))
    put(node.energy1, pick(accepted, e0, get(node.energy1)))
    # The linearised balance conserves energy exactly, however far the iteration has come.
    put(node.energy0, pick(accepted, get(node.energy) + get(node.capacity) * get(node.change), e0))
    outside = bits((now < lower) | (now > get(node.upper)))
    while outside:
        lane = trailing_zeros(outside)
        outside &= outside - 1
        locate(node, lane, segments, node.T[lane])
    return now


@inlined
def conduction(node: Record, now: Lanes) -> tuple[Lanes, Lanes]:
    """Kirchhoff's potential, and its slope: the dry conductivity."""
    x, p1, p2 = now - get(node.origin), get(node.p1), get(node.p2)
    return get(node.p0) + x * (p1 + x * p2), p1 + 2 * x * p2


@inlined
def _wetness(node: Record, peak: Lanes) -> tuple[Lanes, Lanes]:
    """The share of the water left after this peak temperature, and its integral over the peak."""
    start = get(node.band_start)
    inside = smaller(larger(peak, start), get(node.band_end)) - start
    dried = inside * get(node.per_band)
    return 1 - dried, smaller(peak, start) + inside * (1 - 0.5 * dried)


@inlined
def through_water(node: Record, behind: Record, near: Lanes, far: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The conductance that the remaining water adds to an element, and its slope against each node."""
    near_peak, far_peak = larger(get(node.peak), near), larger(get(behind.peak), far)
    near_wet, near_sum = _wetness(node, near_peak)
    far_wet, far_sum = _wetness(node, far_peak)
    apart = _abs(near_peak - far_peak) > _SAME
    per_peak = 1 / pick(apart, near_peak - far_peak, 1.0)
    mean = pick(apart, (near_sum - far_sum) * per_peak, near_wet)
    share, excess = smaller(larger((near - far) * per_peak, 0.0), 1.0), get(node.wet_excess)
    return (
        excess * mean,
        excess * (mean + pick(near < near_peak, 0.0, share) * (near_wet - mean)),
        excess * (mean + pick(far < far_peak, 0.0, share) * (far_wet - mean)),
    )


@inlined
def _eliminate(nodes: Records, count: int, sweep: Record, segments: Records, wet: bool, zero: Lanes) -> None:
    """Everything in front of a node acts on it as `inflow - admittance * change`. Pass that on, node by node.

    There is no subtraction in the pivot, so a perfect contact costs no precision.
    """
    inflow = admittance = wet_mean = wet_near = wet_far = zero
    now = advance(nodes[0], sweep, segments)
    potential, conductivity = conduction(nodes[0], now)
    for i in range(count):
        node, behind = nodes[i], nodes[i + 1]
        next_now = advance(behind, sweep, segments)
        next_potential, next_conductivity = conduction(behind, next_now)
        if wet:
            wet_mean, wet_near, wet_far = through_water(node, behind, now, next_now)
        geometric, contact = get(node.geometric_conductance), get(node.contact)
        flux = geometric * (potential - next_potential) + (contact + wet_mean) * (now - next_now)
        near = geometric * conductivity + (contact + wet_near)
        far = geometric * next_conductivity + (contact + wet_far)

        x, h1, h2, h3 = now - get(node.origin), get(node.h1), get(node.h2), get(node.h3)
        heat, capacity = cubic(x, get(node.h0), h1, h2, h3), cubic_slope(x, h1, h2, h3)
        last, mass = get(node.energy0), get(node.volume) * get(sweep.bdf_a)
        gain = heat - (last + get(sweep.bdf_b) * (last - get(node.energy1)))
        inflow = inflow + (get(node.source) - mass * gain)
        admittance = admittance + (get(node.sink) + mass * capacity)

        per_pivot = 1 / (admittance + near)
        put(node.energy, heat)
        put(node.capacity, capacity)
        put(node.change, (inflow - flux) * per_pivot)
        put(node.thomas, far * per_pivot)
        inflow, admittance = (flux * admittance + near * inflow) * per_pivot, far * admittance * per_pivot
        now, potential, conductivity = next_now, next_potential, next_conductivity


@inlined
def _update(nodes: Records, count: int, sweep: Record, zero: Lanes, listed: Any) -> int:
    """Substitute back, and measure the errors in tolerances. Lists and counts the nodes to be limited."""
    found = 0
    change = largest = error = mean_error = zero
    for i in range(count - 1, -1, -1):
        node = nodes[i]
        change = get(node.change) + get(node.thomas) * change
        now, weight = get(node.T) + change, get(node.weight)
        put(node.change, change)
        put(node.T, now)
        missed = (now - get(node.predicted)) * weight
        largest, error = larger(largest, _abs(change) * weight), larger(error, _abs(missed))
        mean_error = mean_error + get(node.share) * missed
        outside = bits((now < get(node.lower)) | (now > get(node.upper)))
        listed[found] = i << _LANE_BITS | outside
        found += outside != 0
    put(sweep.change, largest)
    put(sweep.error, larger(error, _abs(mean_error)))
    return found
