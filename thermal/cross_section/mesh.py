"""Where the nodes go.

Temperature changes fast across a heated edge or a joint between materials, and slowly along it. So each such
*active* edge gets widely spaced nodes, and from each of them a column of nodes runs into the material, at
depths that all columns share. A column ends where another active edge is nearer, or where it crowds its
neighbour. A constrained Delaunay triangulation then joins the nodes into thin, right-angled triangles.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pythoncdt as cdt
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.spatial import KDTree

from materials.errors import InputError
from materials.quantities import Array
from thermal.cross_section.geometry import (
    EMPTY,
    Drawing,
    Flags,
    Indices,
    cross,
    distance,
    length,
    project,
    turn,
)
from thermal.kernel.records import Record

MAX_NODES = 100_000
# Across an edge:
_FIRST = 0.4  # of the depth that heat reaches by the earliest time
_EARLIEST, _EARLIEST_SHARE = 60.0, 0.02  # s, and of a short run
_GROWTH = 0.17  # an element's thickness over its depth
_REACH = 1.5  # times √(diffusivity × duration): beyond it, elements grow faster
_FEWEST_ACROSS, _FEWEST_TO_MIDDLE = 16, 30  # elements through a coating, and to the middle of a solid
_STRONG_FRONT = 2000.0  # K: latent heat over heat capacity, at which a drying front needs thinner elements
# Along an edge:
_FEWEST_ALONG, _FEWEST_ALONG_SOLID = 22, 40  # over the section's extent
_AT_CORNER, _AT_METAL_CORNER = 1.3, 0.9  # times the first thickness
_BESIDE_METAL = 3.0  # times as far apart in another material, since the metal evens out its temperature
_GROWTH_ALONG = 0.3
_CORNER, _MOST_MITRE, _FAN = np.radians([25, 35, 18])
_THIN = 3.0  # times the longest element: across a thinner layer, columns must line up
_OBTUSE, _MOST_SPLITS = -0.7, 4  # a cotangent, and rounds
_CROWDED = 0.62  # of an element's size


@dataclass(frozen=True, eq=False)
class Mesh:
    """Linear triangles.

    Attributes:
        nodes: (n, 2), in m.
        triangles: Three nodes each, anticlockwise.
        regions: The place of each triangle's region.
        chains: For each edge of the drawing, the nodes along it.
    """

    nodes: Array
    triangles: Indices
    regions: Indices
    chains: list[Indices]

    @property
    def areas(self) -> Array:
        return _areas(self.nodes[self.triangles])

    @property
    def cotangents(self) -> Array:
        """Of the angle at each corner of each triangle."""
        corners = self.nodes[self.triangles]
        to_next, to_last = (np.roll(corners, shift, axis=1) - corners for shift in (-1, 1))
        return np.asarray((to_next * to_last).sum(axis=2) / (2 * self.areas[:, None]))


def _areas(corners: Array) -> Array:
    return 0.5 * cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


class _Body:
    """All that is made of one material. Its active edges have it on their left."""

    def __init__(self, drawing: Drawing, regions: Indices, active: Flags) -> None:
        own = np.isin(drawing.sides, regions)
        directed = np.where(own[:, :1], drawing.edges, drawing.edges[:, ::-1])
        around = drawing.points[directed[own[:, 0] != own[:, 1]]] - drawing.points[0]
        self.regions, self.area = regions, 0.5 * cross(around[:, 0], around[:, 1]).sum()
        self.edges, self.passive = (np.flatnonzero(own.any(axis=1) & x) for x in (active, ~active))
        self.ends = directed[self.edges]
        self.lines = drawing.points[self.ends]
        along = self.lines[:, 1] - self.lines[:, 0]
        self.perimeter, self.headings = length(along).sum(), along / length(along)[:, None]
        starting = {int(point): row for row, point in enumerate(self.ends[:, 0])}
        self.next = np.array([starting.get(point, EMPTY) for point in self.ends[:, 1].tolist()], int)
        self.turns = turn(self.headings, self.headings[self.next])
        self.depths, self.at_corner, self.metal = np.array([0.0, np.inf]), np.inf, False

    def grade(self, typical: Record, duration: float, extent: float, refinement: float) -> None:
        """Choose the depths of the rows of nodes. `typical` is the material's LAYER record."""
        width = 2 * self.area / self.perimeter
        first = _FIRST * np.sqrt(typical["slow"] * min(_EARLIEST, _EARLIEST_SHARE * duration))
        reach = _REACH * np.sqrt(typical["fast"] * duration)
        across = (
            np.inf if typical["metal"] else np.clip(first, width / _FEWEST_TO_MIDDLE, width / _FEWEST_ACROSS)
        )
        largest = min(extent / _FEWEST_ALONG, across)
        front = typical["latent"] / (typical["latent"] + _STRONG_FRONT * typical["capacity"])
        first, depths = np.clip(first / (1 + 2 * front), 1e-6, largest), [0.0]
        while (depth := depths[-1]) < 1.5 * extent:
            size = min(first + _GROWTH / (1 + front) * depth, largest) * (1 + (depth / reach) ** 2)
            depths.append(depth + min(size, first + depth) / refinement)
        self.depths, self.metal = np.array(depths), bool(typical["metal"])
        self.at_corner = first * (_AT_METAL_CORNER if typical["metal"] else _AT_CORNER)

    def corners(self, mirrored: Flags) -> Indices:
        """The points at which the active edges bend sharply, or end other than at a mirror."""
        loose = np.concatenate([self.ends[self.next == EMPTY, 1], np.setdiff1d(*self.ends.T)])
        return np.concatenate(
            [self.ends[(self.next != EMPTY) & (abs(self.turns) > _CORNER), 1], loose[~mirrored[loose]]]
        )

    def columns(self, stations: Sequence[Array]) -> Iterator[tuple[Array, Array, Indices]]:
        """The feet of columns, their steps for each metre of depth, and their claims to outlast others."""
        normals = self.headings @ np.array([[0.0, 1.0], [-1.0, 0.0]])
        for row, edge in enumerate(self.edges.tolist()):
            feet, normal, angle = stations[edge], normals[row], self.turns[row]
            # Every second column outlasts its neighbours, and every fourth outlasts those.
            count = np.arange(1, len(feet) + 1)
            yield feet, np.tile(normal, (len(feet), 1)), count & -count
            if row not in self.next:
                yield _fan(self.lines[row, 0], normal, np.pi / 2)
            if self.next[row] == EMPTY or angle < -_MOST_MITRE:
                yield _fan(self.lines[row, 1], normal, -np.pi / 2 if self.next[row] == EMPTY else angle)
            else:
                mitre = (normal + normals[self.next[row]]) / max(1 + np.cos(angle), 1e-9)
                claim = MAX_NODES if angle > _CORNER else (row + 1) & -(row + 1)
                yield self.lines[row, 1:], mitre[None], np.array([claim])

    def line_up(self, drawing: Drawing, stations: list[Array], thin: float) -> None:
        """Give each column in a thin layer a partner on the far side, or triangles would fan out between."""
        for row, edge in enumerate(self.edges.tolist()):
            start, heading = self.lines[row, 0], self.headings[row]
            if len(opposite := np.flatnonzero(self.headings @ heading < -0.95)):
                others = np.concatenate([*self.lines[opposite], *(stations[x] for x in self.edges[opposite])])
                apart = cross(heading, others - start)
                near = (apart > 0) & (apart < thin)
                room = np.maximum(apart[near] / _FEWEST_ACROSS, self.depths[1])
                stations[edge] = _with(drawing.lines[edge], stations[edge], others[near], room)

    def inner_nodes(self, drawing: Drawing, stations: Sequence[Array]) -> Array:
        feet, steps, claims = (np.concatenate(x) for x in zip(*self.columns(stations), strict=True))
        order = np.argsort(-claims, kind="stable")
        feet, steps, passive = feet[order], steps[order], drawing.lines[self.passive]
        rows, sizes = [np.empty((0, 2))], [np.empty(0)]
        for depth, size in zip(self.depths[1:], np.diff(self.depths), strict=True):
            points = feet + depth * steps
            going = distance(points, self.lines) >= depth - 0.3 * size
            going[going] = _uncrowded(points[going], _CROWDED * size)
            if not going.any():
                break
            feet, steps = feet[going], steps[going]
            rows.append(points[going])
            sizes.append(np.full(len(feet), size))
            _require_size(sum(map(len, rows)) // 2)
        points, size = np.concatenate(rows), np.concatenate(sizes)
        kept = drawing.contains(self.regions, points) & (distance(points, passive) > 0.45 * size)
        return np.asarray(points[kept][_uncrowded(points[kept], 0.45 * size[kept])])


def _fan(point: Array, normal: Array, angle: float) -> tuple[Array, Array, Indices]:
    angles = np.arctan2(normal[1], normal[0]) + np.linspace(
        0, angle, int(np.ceil(abs(angle) / _FAN - 1e-6)) + 1
    )
    steps = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.tile(point, (len(steps), 1)), steps, np.full(len(steps), MAX_NODES)


def _uncrowded(points: Array, room: float | Array) -> Flags:
    """Which points to keep so that each has its room. The earlier ones stay."""
    rooms = np.full(len(points), room, dtype=float)
    kept, tree = np.ones(len(points), bool), KDTree(points)
    crowded = np.flatnonzero(np.ravel(tree.query(points, k=[2])[0]) < rooms)
    neighbours = tree.query_ball_point(points[crowded], rooms[crowded])
    for index, near in zip(crowded.tolist(), neighbours, strict=True):
        if kept[index]:
            kept[[other for other in near if other > index]] = False
    return kept


def _require_size(nodes: int) -> None:
    if nodes > MAX_NODES:
        raise InputError(
            f"the mesh would have more than {MAX_NODES:,} nodes; "
            "use a coarser accuracy, a mirror, or a smaller or simpler section"
        )


class _Spacing:
    """The distance between nodes along an edge, which is least at corners."""

    def __init__(self, corners: Array, sizes: Array, longest: float, refinement: float) -> None:
        self._corners, self._sizes, self._longest, self._refinement = corners, sizes, longest, refinement

    def __call__(self, points: Array) -> Array:
        sizes = self._sizes + _GROWTH_ALONG * length(points[:, None] - self._corners)
        return np.asarray(sizes.min(axis=1, initial=self._longest) / self._refinement)


def _samples(line: Array) -> tuple[Array, Array]:
    """Shares of a line's length, closer near its ends, and the points there."""
    shares = 0.5 - 0.5 * np.cos(np.linspace(0, np.pi, int(np.clip(length(line[1] - line[0]) / 5e-4, 3, 200))))
    return shares, line[0] + shares[:, None] * (line[1] - line[0])


def _spaced(fixed: list[float], wanted: Array, room: Array) -> list[float]:
    """Shares of a line: those that are `fixed`, and in turn each that is `wanted` and has its `room`."""
    for share, least in zip(wanted.tolist(), room.tolist(), strict=True):
        if all(abs(share - other) > least for other in fixed):
            fixed.append(share)
    return fixed


def _divide(line: Array, wanted: Array, room: Array, spacing: _Spacing) -> Array:
    """The nodes between a line's ends: at the `wanted` shares that have `room` [m], and then between."""
    span = float(length(line[1] - line[0]))
    fixed = _spaced([0.0, 1.0], wanted, room / span)
    shares, points = _samples(line)
    density = span / spacing(points)
    counted = np.append(0, np.cumsum(np.diff(shares) * 0.5 * (density[1:] + density[:-1])))
    marks = np.interp(sorted(fixed), shares, counted)
    pieces = np.append(0, np.cumsum(np.maximum(np.ceil(np.diff(marks) - 0.3), 1)))
    places = np.interp(np.interp(np.arange(1, pieces[-1]), pieces, marks), counted, shares)
    return np.asarray(line[0] + places[:, None] * (line[1] - line[0]))


def _with(line: Array, stations: Array, others: Array, room: Array) -> Array:
    """A line's nodes, and more opposite those of the `others` that leave `room` [m]."""
    own, wanted = (project(points, line[None])[0][:, 0] for points in (stations, others))
    fixed = _spaced([0.0, 1.0, *own.tolist()], wanted, room / length(line[1] - line[0]))
    return np.asarray(line[0] + np.sort(fixed)[1:-1, None] * (line[1] - line[0]))


def _facing(line: Array, others: Array, spacing: _Spacing, thin: float) -> tuple[Array, Array]:
    """The places opposite nearby nodes of other edges, so that the columns in a thin layer line up."""
    share, apart = (x[:, 0] for x in project(others, line[None]))
    near = np.flatnonzero((share > 0) & (share < 1))
    size = spacing(line[0] + share[near, None] * (line[1] - line[0]))
    order = np.argsort(apart[near], kind="stable")
    order = order[(apart[near] < thin)[order]]
    return share[near][order], np.minimum(0.4 * size, 0.7 * apart[near])[order]


def _at_depths(line: Array, bodies: Sequence[_Body]) -> tuple[Array, Array]:
    """The places where rows of nodes meet an edge that is not active."""
    shares, points = _samples(line)
    places, rooms = [np.empty(0)], [np.empty(0)]
    for body in bodies:
        depth = distance(points, body.lines)
        before, row = np.nonzero((depth[:-1, None] < body.depths[1:]) != (depth[1:, None] < body.depths[1:]))
        part = (body.depths[row + 1] - depth[before]) / np.diff(depth)[before]
        places.append(shares[before] + part * np.diff(shares)[before])
        rooms.append(0.5 * np.diff(body.depths)[row])
    return np.concatenate(places), np.concatenate(rooms)


def generate(
    drawing: Drawing,
    bodies: Sequence[tuple[Indices, Record]],
    active: Flags,
    mirrored: Flags,
    duration: float,
    refinement: float,
) -> Mesh:
    """Mesh a drawing. `bodies` has each material's regions and LAYER record; the flags are by edge."""
    extent, lines = float(np.ptp(drawing.points, axis=0).max()), drawing.lines
    graded = []
    for regions, typical in bodies:
        if len((body := _Body(drawing, regions, active)).edges):
            body.grade(typical, duration, extent, refinement)
            graded.append(body)
    on_mirror = np.isin(np.arange(len(drawing.points)), drawing.edges[mirrored])
    at_corner = np.full(len(drawing.points), np.inf)
    of_metal = np.isin(
        np.arange(len(drawing.points)), [x for body in graded if body.metal for x in body.ends.flat]
    )
    for body in graded:
        own = body.corners(on_mirror)
        np.minimum.at(
            at_corner, own, body.at_corner * np.where(of_metal[own] & (not body.metal), _BESIDE_METAL, 1)
        )
    corners = at_corner < np.inf
    # The heat from all sides of a solid meets in its middle, where columns must be close too.
    solid = any(body.area > 0.4 * extent**2 and body.perimeter > 2.5 * extent for body in graded)
    longest = extent / (_FEWEST_ALONG_SOLID if solid else _FEWEST_ALONG)
    spacing = _Spacing(drawing.points[corners], at_corner[corners], longest, refinement)

    thin = _THIN * extent / _FEWEST_ALONG
    stations, placed = [np.empty((0, 2))] * len(lines), drawing.points
    for edge in np.lexsort((-length(lines[:, 1] - lines[:, 0]), ~active)).tolist():
        if active[edge]:
            stations[edge] = _divide(lines[edge], *_facing(lines[edge], placed, spacing, thin), spacing)
            placed = np.concatenate([placed, stations[edge]])
            _require_size(len(placed))
        else:
            beside = [body for body in graded if edge in body.passive]
            coarse = _Spacing(np.empty((0, 2)), np.empty(0), 3 * extent / _FEWEST_ALONG, refinement)
            stations[edge] = _divide(lines[edge], *_at_depths(lines[edge], beside), coarse)
    for _ in range(_MOST_SPLITS):
        for body in graded:
            if not body.metal:
                body.line_up(drawing, stations, thin)
        nodes = np.concatenate(
            [drawing.points, *stations, *(x.inner_nodes(drawing, stations) for x in graded)]
        )
        _require_size(len(nodes))
        firsts = np.cumsum([len(drawing.points), *map(len, stations)])
        chains = [np.r_[a, firsts[i] : firsts[i + 1], b] for i, (a, b) in enumerate(drawing.edges)]
        if not _split_obtuse(mesh := _triangulate(drawing, nodes, chains), lines, stations):
            break
    return mesh


def _split_obtuse(mesh: Mesh, lines: Array, stations: list[Array]) -> bool:
    """Add a node to each edge that faces an obtuse angle, where it would conduct from cold to hot."""
    triangle, corner = np.nonzero(mesh.cotangents < _OBTUSE)
    apex, start, end = (mesh.triangles[triangle, (corner + shift) % 3] for shift in range(3))
    found = False
    for edge, chain in enumerate(mesh.chains if len(apex) else ()):
        on_edge = np.zeros(len(mesh.nodes), bool)
        on_edge[chain] = True
        if (facing := on_edge[start] & on_edge[end]).any():
            points = mesh.nodes[apex[facing]]
            room = 0.3 * distance(points, lines[edge : edge + 1])
            stations[edge], found = _with(lines[edge], stations[edge], points, room), True
    return found


def pieces(chains: Sequence[Indices]) -> Indices:
    """The pairs of nodes that follow one another in these chains."""
    return np.concatenate([np.empty((0, 2), int), *(np.column_stack([x[:-1], x[1:]]) for x in chains)])


def _triangulate(drawing: Drawing, nodes: Array, chains: list[Indices]) -> Mesh:
    delaunay: Any = cdt.Triangulation(
        cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0
    )
    delaunay.insert_vertices(np.ascontiguousarray(nodes))
    delaunay.insert_edges(pieces(chains).astype(np.uintc))
    delaunay.erase_super_triangle()
    triangles = delaunay.triangles_array()["vertices"].astype(np.intp)
    # Rounding leaves flat triangles outside a sloping edge.
    corners = nodes[triangles]
    triangles = triangles[_areas(corners) > 1e-11 * length(corners - corners[:, :1]).max(axis=1)]
    centres, regions = nodes[triangles].mean(axis=1), np.full(len(triangles), EMPTY)
    for region in np.setdiff1d(drawing.sides, EMPTY).tolist():
        regions[drawing.contains([region], centres)] = region
    triangles, regions = triangles[regions != EMPTY], regions[regions != EMPTY]

    # Neighbours get numbers that are close, which the linear solver's preconditioner needs.
    pairs = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    graph = coo_array((np.ones(triangles.size, bool), pairs), shape=(len(nodes), len(nodes))).tocsr()
    order = reverse_cuthill_mckee(graph)
    order = order[np.isin(order, triangles)]
    number = np.zeros(len(nodes), np.intp)
    number[order] = np.arange(len(order))
    return Mesh(nodes[order], number[triangles], regions, [number[chain] for chain in chains])
