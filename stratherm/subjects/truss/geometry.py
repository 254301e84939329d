"""The shape of half a Warren truss, and its frame.

x runs from mid-span to the support. Joints count the same way, and lie on the two chords in turn; the last is
the support, on the top chord. Brace i runs from joint i to joint i + 1, and chord segment i lies opposite
joint i, so segment 0 crosses mid-span. The gap between two braces is centred on their joint.
"""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Self

import numpy as np

from stratherm.codes.en1993_1_1 import ELASTIC_MODULUS
from stratherm.mechanics import frame
from stratherm.mechanics.sections import RectangularTube, elastic_modulus_y
from stratherm.units import Array, Values


class Arrays:
    """A dataclass of arrays of one shape, which an index cuts alike."""

    __dataclass_fields__: Any

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(getattr(self, name)[index] for name in self.__dataclass_fields__))


@dataclass(frozen=True)
class Tubes(Arrays):
    """Square tubes, in SI."""

    width: Array
    wall: Array
    area: Array
    perimeter: Array
    second_moment: Array
    plastic_modulus: Array
    elastic_modulus: Array

    @classmethod
    def of(cls, shapes: list[RectangularTube]) -> Self:
        keys = ("width", "wall", "radius")
        width, wall, radius = (np.array([getattr(shape, key) for shape in shapes]) for key in keys)
        tube = RectangularTube("the catalogue", width, width, wall, radius)
        figures = (tube.area, tube.perimeter, tube.second_moment_y, tube.plastic_modulus_y)
        return cls(width, wall, *map(np.asarray, (*figures, elastic_modulus_y(tube))))


@dataclass(frozen=True)
class Braces(Arrays):
    """Centre lines, from the face of the inner joint's chord at `x`, `y` to the other chord's face.

    `angle` is from the x axis, and `inner` and `outer` are the angles to the chord at each end [rad].
    """

    x: Array
    y: Array
    angle: Array
    length: Array
    inner: Array
    outer: Array


@dataclass(frozen=True)
class Layout:
    """In m. `depth` is over the chords at mid-span, and `panels` counts those of the whole top chord."""

    span: float
    depth: float
    slope: float
    panels: int
    gap: float

    @cached_property
    def places(self) -> Array:
        """The numbers of the braces, and of the chord segments."""
        return np.arange(self.panels)

    @cached_property
    def ends(self) -> Array:
        """The nodes of each segment, then each brace. Node j is joint j, and the last starts segment 0."""
        place = self.places
        return np.asarray(
            np.r_[np.c_[np.r_[self.panels + 1, place[:-1]], place + 1], np.c_[place, place + 1]]
        )

    @property
    def pitch(self) -> float:
        """From one joint to the next, horizontally."""
        return self.span / (2 * self.panels)

    @property
    def secant(self) -> float:
        return float(np.hypot(1, self.slope))

    @property
    def chord_lengths(self) -> Array:
        """Of the top and the bottom chord."""
        return np.array([self.span / 2 * self.secant, self.span / 2 - self.pitch])

    def on_top(self, joint: Array) -> Array:
        return np.asarray((self.panels - joint) % 2 == 0)

    def chord_of(self, joint: Array) -> Array:
        """0 for the top chord and 1 for the bottom one. That of segment i is `chord_of(i + 1)`."""
        return np.asarray((self.panels - joint) % 2)

    def level(self, upper: Array, x: Array, top: Values, bottom: Values, inwards: Values) -> Array:
        """y at `x` of a chord, given both widths: its axis if `inwards` is 0.5, its inner face if 1."""
        return np.where(upper, self.depth - self.slope * x - inwards * top * self.secant, inwards * bottom)

    def braces(self, place: Array, width: Array, top: Values, bottom: Values) -> Braces:
        """Each touches a gap with one edge and the next gap with the other; the last aims at the support."""
        down, last = self.on_top(place), place == self.panels - 1
        sign, lean = np.where(down, -1.0, 1.0), np.arctan(self.slope)
        x0 = place * self.pitch + self.gap / 2 / np.where(down, self.secant, 1)
        x1 = (place + 1) * self.pitch - np.where(last, 0, self.gap / 2 / np.where(down, 1, self.secant))
        y0, y1 = self.level(down, x0, top, bottom, 1), self.level(~down, x1, top, bottom, 1 - last / 2)
        across = np.where(last, width / 2, width) / np.hypot(x1 - x0, y1 - y0)
        steep = np.arctan2(sign * (y1 - y0), x1 - x0) + np.arcsin(np.minimum(across, 1))
        at_top = steep + sign * lean
        inner, outer = np.where(down, at_top, steep), np.where(down, steep, at_top)
        along = width / 2 / np.sin(inner)
        x = x0 + along / np.where(down, self.secant, 1)
        y = self.level(down, x, top, bottom, 1)
        rise = sign * (self.level(~down, x, top, bottom, 1) - y)
        length = rise / np.where(down, 1, self.secant) / np.sin(outer)
        return Braces(x, y, sign * steep, length, inner, outer)

    def meeting(
        self, joint: Array, inner: Braces, outer: Braces, top: Values, bottom: Values
    ) -> tuple[Array, Array, Array]:
        """x and y where two braces' centre lines meet, and how far that is above the axis of their chord."""
        a, b = inner.angle, outer.angle
        run = ((outer.x - inner.x) * np.sin(b) - (outer.y - inner.y) * np.cos(b)) / np.sin(b - a)
        x, y, upper = inner.x + run * np.cos(a), inner.y + run * np.sin(a), self.on_top(joint)
        return x, y, (y - self.level(upper, x, top, bottom, 0.5)) / np.where(upper, self.secant, 1)


@dataclass(frozen=True)
class Forces(Arrays):
    """As `frame.MemberForces`, with the moment at mid-length [N m] and the greatest shear force [N]."""

    length: Array
    axial: Array
    first: Array
    middle: Array
    second: Array
    shear: Array


def moment_range(forces: Forces) -> tuple[Array, Array]:
    """The least and the greatest moment [N m] of the parabola through the ends and the middle."""
    mean, tilt = (forces.first + forces.second) / 2, (forces.second - forces.first) / 2
    sag = forces.middle - mean
    at = np.clip(tilt / np.where(sag == 0, 1, 2 * sag), -1, 1)
    three = forces.first, forces.second, mean + tilt * at + sag * (1 - at**2)
    return reduce(np.minimum, three), reduce(np.maximum, three)


@dataclass(frozen=True)
class Analysis:
    """By design. `forces` has the chord segments and then the braces; `offset` is by joint, from joint 1."""

    braces: Braces
    offset: Array
    forces: Forces


def analyse(layout: Layout, tubes: Tubes, load: float) -> Analysis:
    """Continuous chords, and pinned braces on rigid links.

    Args:
        layout: the truss.
        tubes: (designs, members): the top chord, the bottom chord, and the braces from mid-span.
        load: on the top chord, for each horizontal metre [N/m].
    """
    n, place = layout.panels, layout.places
    top, bottom = tubes.width[:, :1], tubes.width[:, 1:2]
    braces = layout.braces(place, tubes.width[:, 2:], top, bottom)
    x, y, offset = layout.meeting(place[1:], braces[:, :-1], braces[:, 1:], top, bottom)

    upper = layout.on_top(np.r_[np.arange(n + 1), 1])
    links, nodes = np.zeros((2, len(x), n + 2, 2))
    links[:, 1:n, 1] = offset / np.where(upper[1:n], layout.secant, 1)
    links[:, 1:n, 0] = links[:, 1:n, 1] * layout.slope * upper[1:n]
    nodes[:, 1:n, 0], nodes[:, n, 0] = x - links[:, 1:n, 0], layout.span / 2
    nodes[..., 1] = layout.level(upper, nodes[..., 0], top, bottom, 0.5)
    links[:, 0, 1] = y[:, 0] - x[:, 0] * np.tan(braces.angle[:, 0]) - nodes[:, 0, 1]

    held = np.zeros((n + 2, 3), dtype=bool)
    held[[0, n + 1], ::2] = held[n, 1] = True
    is_brace, own = np.arange(2 * n) >= n, tubes[:, member_columns(layout)]
    loaded = np.r_[layout.on_top(place + 1), np.zeros(n)] * load / layout.secant
    found = frame.solve(
        frame.Frame(
            nodes,
            layout.ends,
            held,
            ELASTIC_MODULUS * own.area,
            ELASTIC_MODULUS * own.second_moment * ~is_brace,
            links[:, layout.ends] * is_brace[:, None, None],
            loaded[None],
        )
    )
    forces = Forces(
        found.length.copy(),
        found.axial,
        found.first.copy(),
        (found.first + found.second) / 2 + found.free_moment,
        found.second,
        (np.abs(found.second - found.first) + 4 * found.free_moment) / found.length,
    )
    # Segment 0 is checked whole, with its mirror image. Under a ridge, its span moment may peak off-centre.
    centre, end, sagging = found.first[:, 0], found.second[:, 0], moment_range(forces[:, 0])[1]
    forces.middle[:, 0] = np.where(sagging > np.maximum(np.abs(centre), end + 1e-6), sagging, centre)
    forces.length[:, 0], forces.first[:, 0] = 2 * found.length[:, 0], end
    return Analysis(braces, offset, forces)


def member_columns(layout: Layout) -> Array:
    """For each chord segment and then each brace, the column of a design that holds its section."""
    return np.asarray(np.r_[layout.chord_of(layout.places + 1), layout.places + 2])
