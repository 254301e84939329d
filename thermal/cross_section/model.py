"""A cross-section: regions of material, and what heats their outline."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from materials import Material
from materials.errors import InputError
from materials.material import varies
from materials.quantities import HOTTEST, Array, floats, frozen, require_one, require_range
from thermal.cross_section import geometry
from thermal.cross_section.geometry import EMPTY, MAX_CORNERS, SAME_POINT, Drawing, Indices, in_mm
from thermal.faces import Face
from thermal.fires.points import COLDEST

MAX_REGIONS = 200
WIDEST = 20.0  # m
_FURTHEST = 1000.0  # m from the origin
# What an edge has in place of a face's number.
INSIDE, MIRRORED = -1, -2


def _points(name: str, value: ArrayLike, fewest: int) -> Array:
    points = floats(name, value)
    if points.size == 0:
        raise InputError(f"{name} is empty: it needs at least {fewest} points")
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(f"{name} must be a list of points, each [x, y]")
    require_range(f"the number of points of {name}", len(points), 0, MAX_CORNERS)
    require_range(f"a coordinate of {name}", points, -_FURTHEST, _FURTHEST, "m")
    return points


@dataclass(frozen=True, eq=False)
class Region:
    """A polygon of one material.

    Args:
        name: What results call it. Regions that share a name are read together.
        material: From `materials.get`, or your own. `None` cuts a hole in the regions before it.
        polygon: Its corners (x, y) [m], in order, either way round.
    """

    name: str
    material: Material | None
    polygon: ArrayLike

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"a region's name comes first, and must be text, not {self.name!r:.60}")
        if not isinstance(self.material, Material | None):
            raise InputError(f"region {self.name!r} needs a Material, such as materials.get('carbon-steel')")
        if self.material and varies(self.material):
            raise InputError(f"region {self.name!r} holds several cases; solve them one at a time")
        name = f"the polygon of region {self.name!r}"
        object.__setattr__(
            self, "polygon", frozen(geometry.simple_polygon(name, _points(name, self.polygon, 3)))
        )


@dataclass(frozen=True)
class Mirror:
    """A plane of symmetry: no heat crosses it, and it reflects radiation across the gaps in it too."""


@dataclass(frozen=True, eq=False)
class Boundary:
    """A part of the outline that has a face of its own.

    Args:
        along: Points (x, y) [m] of a polyline. The edges of the outline that lie on it take the face.
        face: Any face of `thermal`, or a `Mirror`, which takes the whole plane of each straight piece.
    """

    along: ArrayLike
    face: Face | Mirror

    def __post_init__(self) -> None:
        if not isinstance(self.face, Face | Mirror):
            raise InputError(f"a face must be an Exposure, Adiabatic, Mirror or the like, not {self.face!r}")
        along = geometry.without_repeats(_points("the line of a boundary", self.along, 2))
        if len(along) < 2:
            raise InputError("the line of a boundary needs at least two different points")
        object.__setattr__(self, "along", frozen(along))


@dataclass(frozen=True, eq=False)
class Outline:
    """A section's edges, and what acts on each.

    Attributes:
        drawing: The edges.
        face: For each edge, its place in `faces_of(section)`, or INSIDE or MIRRORED.
        mirrors: Two points of each mirror, with the section on their left.
    """

    drawing: Drawing
    face: Indices
    mirrors: Array


@dataclass(frozen=True, eq=False)
class CrossSection:
    """A long body, by its section. A hole that is closed all round is a cavity, which no fire enters.

    Args:
        regions: A later one lies over an earlier one. They are in perfect contact.
        exposure: What heats the outline, such as an `Exposure`, except where `boundaries` say otherwise.
        boundaries: A later one counts before an earlier one.
        shading: Whether hollows in the outline get less of the radiation. Cavities radiate in any case.
        initial_temperature: In °C.
    """

    regions: Sequence[Region]
    exposure: Face
    _: KW_ONLY
    boundaries: Sequence[Boundary] = ()
    shading: bool = True
    initial_temperature: float = 20.0

    def __post_init__(self) -> None:
        for field, kind in (("regions", Region), ("boundaries", Boundary)):
            items = tuple(given) if np.iterable(given := getattr(self, field)) else (None,)
            if not all(isinstance(item, kind) for item in items):
                raise InputError(f"{field} must be a list, and each of them a {kind.__name__}")
            require_range(f"the number of {field}", len(items), kind is Region, MAX_REGIONS)
            object.__setattr__(self, field, items)
        if not isinstance(self.exposure, Face):
            raise InputError(f"the exposure must be an Exposure, Imposed or the like, not {self.exposure!r}")
        require_one("the initial temperature", self.initial_temperature, COLDEST, HOTTEST, "°C")
        outline_of(self)

    @cached_property
    def _outline(self) -> Outline:
        drawing = _drawing(self)
        lines, outer = drawing.lines, drawing.sides[:, 1] == EMPTY
        face, mirrors = np.where(outer, 0, INSIDE), []
        for number, boundary in enumerate(self.boundaries, 1):
            along = geometry.lines_of(np.asarray(boundary.along))
            if isinstance(boundary.face, Mirror):
                planes = [_mirror(line, drawing.points) for line in along]
                on = np.any([(abs(_left_of(x, lines)) <= 2 * SAME_POINT).all(axis=1) for x in planes], axis=0)
                face[on & outer] = MIRRORED
                mirrors += planes
                continue
            places = (lines[:, 0], lines[:, 1], lines.mean(axis=1))
            on = np.all([geometry.distance(x, along) <= 2 * SAME_POINT for x in places], axis=0) & outer
            if not on.any():
                raise InputError(
                    f"the boundary from {in_mm(along[0, 0])} to {in_mm(along[-1, 1])} lies on no edge of "
                    "the outline; give it the coordinates of the regions' corners"
                )
            face[on] = number
        return Outline(drawing, face, np.reshape(mirrors, (-1, 2, 2)))


def _drawing(section: CrossSection) -> Drawing:
    polygons = [np.asarray(region.polygon) for region in section.regions]
    cuts = np.concatenate([np.empty((0, 2)), *(np.asarray(x.along) for x in section.boundaries)])
    require_range("the number of corners of all regions", sum(map(len, polygons)), 0, MAX_CORNERS)
    require_range("the number of points of all boundaries", len(cuts), 0, MAX_CORNERS)
    if (width := np.ptp(np.concatenate(polygons), axis=0).max()) > WIDEST:
        raise InputError(f"the section is {width:g} m across, and the most is {WIDEST:g} m; check its unit")
    drawing = geometry.overlay(polygons, [x.material is not None for x in section.regions], cuts)
    left = {section.regions[index].name for index in np.unique(drawing.sides) if index != EMPTY}
    for region in section.regions:
        if region.material and region.name not in left:
            raise InputError(f"region {region.name!r} is empty: later regions cover it; list it after them")
    if not left:
        raise InputError("the section is empty: no region has a material")
    if sliver := geometry.find_sliver(drawing):
        raise InputError(
            f"there is a needle-thin gap or overlap of {1e3 * sliver[1]:.2g} mm at {in_mm(sliver[0])}; "
            "give regions that meet the same coordinates, or let the later one overlap the earlier"
        )
    return drawing


def _left_of(line: Array, points: Array) -> Array:
    return geometry.cross(line[1] - line[0], points - line[0]) / geometry.length(line[1] - line[0])


def _mirror(line: Array, points: Array) -> Array:
    left = _left_of(line, points)
    name = f"the mirror from {in_mm(line[0])} to {in_mm(line[1])}"
    if min(left.max(), -left.min()) > 2 * SAME_POINT:
        raise InputError(f"{name} has the section on both sides of its plane; use an adiabatic face there")
    return line if left.max() > -left.min() else line[::-1]


def outline_of(section: CrossSection) -> Outline:
    return section._outline


def faces_of(section: CrossSection) -> list[Face | Mirror]:
    """The exposure, and then the face of each boundary."""
    return [section.exposure, *(boundary.face for boundary in section.boundaries)]


def materials_of(section: CrossSection) -> tuple[list[Material], Indices]:
    """Each material once, and for each region its place among them. The last entry serves EMPTY."""
    found = list(dict.fromkeys(region.material for region in section.regions if region.material))
    places = [found.index(region.material) if region.material else EMPTY for region in section.regions]
    return found, np.array([*places, EMPTY])
