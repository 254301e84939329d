"""Elastic buckling of a thin-walled member by the finite-strip method (Cheung; as in Schafer's CUFSM).

The walls are cut into strips along the member, whose ends are simply supported. It buckles in one half sine
wave of length a. Across a strip the membrane displacements are linear and the deflection is cubic. With
k = π/a the critical load factor λ is the least for which (Σ kⁿ·K_n − λ·k²·G)·d = 0, and since neither K_n nor
G depends on a, they are assembled once for a whole curve.

x runs along the member, y along the flanges and z upwards. A node has four degrees of freedom: its
displacements in x, y and z, and its rotation about x.
"""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, pi, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stratherm.mechanics.sections import ISection, RectangularTube, Shape
from stratherm.mechanics.stability import POISSON
from stratherm.units import Array

X, Y, Z, ROTATION = range(4)
_POWERS = 5  # of k in the stiffness, from 0 to 4


@dataclass(frozen=True, eq=False)
class StripSection:
    """The centre lines of the walls.

    Attributes:
        nodes: y and z [m] from the centroid, a row each.
        strips: the two nodes of each.
        thickness: of each strip [m].
    """

    nodes: Array
    strips: NDArray[np.intp]
    thickness: Array

    @cached_property
    def spans(self) -> Array:
        return np.asarray(self.nodes[self.strips[:, 1]] - self.nodes[self.strips[:, 0]])

    @cached_property
    def widths(self) -> Array:
        return np.asarray(np.hypot(*self.spans.T))

    def unit_stress(self, *, bending: bool) -> Array:
        """The compression [Pa] at each node under 1 N m that compresses the top, or under 1 N."""
        areas = self.widths * self.thickness
        if not bending:
            return np.full(len(self.nodes), 1 / areas.sum())
        z = self.nodes[:, 1]
        start, end = z[self.strips].T
        return np.asarray(z / (areas @ (start**2 + start * end + end**2) / 3))


class Mode(NamedTuple):
    """A half-wavelength [m], its critical load factor, and a row of displacements for each node.

    The largest displacement in the plane of the section is 1.
    """

    half_wavelength: float
    load: float
    shape: Array


class StripModel:
    """A section under a pattern of stress.

    Args:
        section: the strips.
        stress: the compression [Pa] at each node for a load factor of 1.
        modulus: E [Pa].
        held: pairs of a node and its degree of freedom that is held all along the member.
    """

    def __init__(
        self, section: StripSection, stress: Array, modulus: float, *, held: tuple[tuple[int, int], ...] = ()
    ) -> None:
        self.section = section
        size = 4 * len(section.nodes)
        freedoms = (4 * section.strips[:, :, None] + np.arange(4)).reshape(-1, 8)
        matrices = np.zeros((_POWERS + 1, size, size))
        for at, own in zip(freedoms, _strip_matrices(section, stress, modulus).swapaxes(0, 1), strict=True):
            matrices[:, at[:, None], at] += own
        self._free = np.setdiff1d(np.arange(size), [4 * node + freedom for node, freedom in held])
        matrices = np.ascontiguousarray(matrices[:, self._free[:, None], self._free])
        self._stiffness, self._geometric = matrices[:-1], matrices[-1]

    def mode(self, half_wavelength: float) -> Mode:
        """The lowest mode of this half-wavelength [m]."""
        from scipy.linalg import eigh

        k, last = pi / half_wavelength, len(self._free) - 1
        stiffness = np.tensordot(k ** np.arange(_POWERS), self._stiffness, 1)
        # For 1/λ, since in bending G is indefinite and only the stiffness can be factorised.
        inverse, vector = eigh(self._geometric, stiffness, subset_by_index=(last, last), check_finite=False)
        shape = np.zeros((len(self.section.nodes), 4))
        shape.flat[self._free] = vector[:, 0]
        moved = shape[:, [Y, Z]]
        largest = np.hypot(*moved.T).max() * np.sign(moved.flat[np.abs(moved).argmax()])
        return Mode(half_wavelength, float(1 / (inverse[0] * k**2)), shape / largest)

    def signature(self, half_wavelengths: Array) -> Array:
        """The critical load factor at each of these half-wavelengths [m]."""
        return np.array([self.mode(length).load for length in half_wavelengths])

    def minima(self, half_wavelengths: Array, loads: Array) -> list[Mode]:
        """The mode at each dip of a signature curve, from the shortest. A dip is flat, so each is refined."""
        from scipy.optimize import minimize_scalar

        found = []
        for index in np.flatnonzero((loads[1:-1] < loads[:-2]) & (loads[1:-1] <= loads[2:])):
            low, high = half_wavelengths[index], half_wavelengths[index + 2]
            best = minimize_scalar(
                lambda length: self.mode(length).load,
                bounds=(low, high),
                method="bounded",
                options={"xatol": 1e-4 * low},
            )
            found.append(self.mode(float(best.x)))
        return found

    def fitted(self, length: float, near: float) -> Mode:
        """The lower of the two modes about a half-wavelength `near` whose half-waves fill a `length` [m]."""
        counts = {max(1, int(length / near)), ceil(length / near)}
        return min((self.mode(length / count) for count in counts), key=lambda mode: mode.load)


def _strip_matrices(section: StripSection, stress: Array, modulus: float) -> Array:
    """K_0 to K_4 and then G of every strip, in the section's axes. Four Gauss points are exact for all."""
    points, weights = np.polynomial.legendre.leggauss(4)
    s, b = (points + 1) / 2, section.widths[:, None, None]
    cos, sin = (section.spans / section.widths[:, None]).T

    def field(functions: Array, places: list[int]) -> Array:
        """By strip, Gauss point and degree of freedom, from shape functions in the strip's own axes."""
        local = np.zeros((len(b), len(s), 8))
        local[:, :, places] = functions
        across, normal = local[:, :, Y::4].copy(), local[:, :, Z::4].copy()
        local[:, :, Y::4] = cos[:, None, None] * across - sin[:, None, None] * normal
        local[:, :, Z::4] = sin[:, None, None] * across + cos[:, None, None] * normal
        return local

    linear, slope = np.column_stack([1 - s, s]), np.array([-1.0, 1.0]) / b
    u, du = field(linear, [X, X + 4]), field(slope, [X, X + 4])
    v, dv = field(linear, [Y, Y + 4]), field(slope, [Y, Y + 4])
    w, dw, ddw = (
        field(_hermite(s, order) * b ** np.array([0, 1, 0, 1]) / b**order, [Z, ROTATION, Z + 4, ROTATION + 4])
        for order in range(3)
    )

    def integral(factor: Array, first: Array, second: Array) -> Array:
        return np.asarray(np.einsum("sg,sgi,sgj->sij", factor * b[:, 0] * weights / 2, first, second))

    def both_ways(factor: Array, first: Array, second: Array) -> Array:
        return integral(factor, first, second) + integral(factor, second, first)

    t = section.thickness[:, None]
    membrane = modulus * t / (1 - POISSON**2)
    plate, shear = membrane * t**2 / 12, (1 - POISSON) / 2
    force = t * (stress[section.strips] @ linear.T)
    # u varies as cos(kx), and v and w as sin(kx): the strains are −k·u, v′ and u′ + k·v.
    return np.array(
        [
            integral(membrane, dv, dv) + shear * integral(membrane, du, du) + integral(plate, ddw, ddw),
            shear * both_ways(membrane, du, v) - POISSON * both_ways(membrane, u, dv),
            integral(membrane, u, u)
            + shear * integral(membrane, v, v)
            + 4 * shear * integral(plate, dw, dw)
            - POISSON * both_ways(plate, w, ddw),
            np.zeros((len(b), 8, 8)),
            integral(plate, w, w),
            integral(force, u, u) + integral(force, v, v) + integral(force, w, w),
        ]
    )


def _hermite(s: Array, order: int) -> Array:
    """The four cubic shape functions, or a derivative of them, at each s from 0 to 1."""
    coefficients = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], dtype=float)
    polynomial = np.polynomial.polynomial
    return np.asarray(polynomial.polyval(s, polynomial.polyder(coefficients.T, order))).T


def strip_section(shape: Shape) -> StripSection:
    """Any section, with enough strips for its critical loads."""
    if isinstance(shape, ISection):
        return i_section(shape)
    wall = float(shape.wall)
    if isinstance(shape, RectangularTube):
        outline = _rounded_rectangle(shape)
    else:
        # A facet must be narrow beside the buckles, whose size goes with √(R·t).
        radius = (float(shape.diameter) - wall) / 2
        angles = np.linspace(0, 2 * pi, 4 * min(max(ceil(3 * sqrt(radius / wall)), 12), 32), endpoint=False)
        outline = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    first = np.arange(len(outline))
    return StripSection(outline, np.column_stack([first, np.roll(first, -1)]), np.full(len(first), wall))


def i_section(shape: ISection, *, web: int = 16, outstand: int = 4) -> StripSection:
    """Without its fillets. The strips run along the top flange, along the bottom one, and up the web."""
    half_depth = float(shape.height - shape.flange) / 2
    y = np.linspace(-0.5, 0.5, 2 * outstand + 1) * float(shape.width)
    z = np.linspace(-half_depth, half_depth, web + 1)[1:-1]
    nodes = [(at, level) for level in (half_depth, -half_depth) for at in y] + [(0, level) for level in z]
    top, bottom, inner = np.split(np.arange(len(nodes)), [len(y), 2 * len(y)])
    walls = (top, bottom, np.concatenate([[bottom[outstand]], inner, [top[outstand]]]))
    strips = np.vstack([np.column_stack([wall[:-1], wall[1:]]) for wall in walls])
    thickness = np.repeat([float(shape.flange), float(shape.web)], [4 * outstand, web])
    return StripSection(np.array(nodes), strips, thickness)


def _rounded_rectangle(shape: RectangularTube, side: int = 8, corner: int = 4) -> Array:
    """The nodes of a tube's centre line, anticlockwise."""
    wall = float(shape.wall)
    half = (np.array([shape.width, shape.height], dtype=float) - wall) / 2
    # A corner or a flat much smaller than the wall would only spoil the matrices' condition.
    radius = min(float(shape.radius) - wall / 2, half.min() - wall / 2)
    radius, corner = (radius, corner) if radius > wall / 4 else (0.0, 0)
    arcs = []
    for quarter, signs in enumerate([(1, 1), (-1, 1), (-1, -1), (1, -1)]):
        angles = pi / 2 * (quarter + np.linspace(0, 1, corner + 1))
        arcs.append((half - radius) * signs + radius * np.column_stack([np.cos(angles), np.sin(angles)]))
    flats = [np.linspace(arcs[i][-1], arcs[(i + 1) % 4][0], side + 1)[1:-1] for i in range(4)]
    return np.vstack([part for pair in zip(arcs, flats, strict=True) for part in pair])
