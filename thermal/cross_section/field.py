"""The temperatures of a solved cross-section."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from materials.errors import InputError
from materials.names import suggestion
from materials.quantities import Array, floats, require_one, require_range
from thermal.cross_section.geometry import SAME_POINT, Flags, Indices, cross, in_mm, length
from thermal.cross_section.mesh import Mesh
from thermal.cross_section.model import CrossSection, Outline
from thermal.cross_section.radiation import Views
from thermal.fires.base import adiabatic_surface
from thermal.kernel.records import CLOSED, INCIDENT, NET, Problem

Names: TypeAlias = str | Sequence[str]
_WITHIN_A_STEP = np.arange(16) / 16


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    """The mesh and steps of one solution. Solving again on it makes results smooth in every input."""

    outline: Outline
    mesh: Mesh
    views: Views
    refinement: float
    times: Array


@dataclass(frozen=True)
class Energy:
    """Heat [J per m of length] taken in through the outline, and stored or carried off by vapour."""

    entered: float
    stored: float


@dataclass(frozen=True)
class Work:
    """What the solution cost."""

    elements: int
    nodes: int
    steps: int
    rejected_steps: int
    iterations: int


@dataclass(frozen=True, eq=False)
class Solution:
    """What the solver hands to a field. `history` has each step's time, and then every node's temperature."""

    grid: Grid
    history: Array
    walls: list[Problem]
    energy: Energy
    energy_error: float
    work: Work
    warnings: list[str]


class Field:
    """Temperatures [°C] over a cross-section, at the output times `time` [s] or any other. `solve` makes it.

    Attributes:
        section: What was solved.
        energy: The heat [J/m] that `entered` through the outline, and that `stored`.
        energy_error: Their difference, over all the heat that crossed the outline.
        work: The counts of elements, nodes, steps and iterations.
        warnings: What is assumed, unconfirmed or outside its range.
        grid: The mesh and steps, on which `solve` can solve again.
    """

    def __init__(self, section: CrossSection, time: Array, solution: Solution) -> None:
        # `time` is the caller's to rescale; readings stay at the times that were asked for.
        self.section, self.time, self._time = section, time.copy(), time
        self.energy, self.energy_error, self.work = solution.energy, solution.energy_error, solution.work
        self.warnings, self.grid, self._mesh = solution.warnings, solution.grid, solution.grid.mesh
        self._steps, self._history = solution.history[:, 0], solution.history[:, 1:]
        self._exposed, self._outer = solution.walls[0], solution.grid.views.nodes.ravel()
        # Between steps, a parabola must not leave the temperatures that the faces can bring.
        self._floor = min(wall.cases["floor"][0] for wall in solution.walls)
        self._ceiling = max(wall.cases["ceiling"][0] for wall in solution.walls)

    def __repr__(self) -> str:
        peaks = ", ".join(f"{name} {self.peak(name):.0f} °C" for name in self._names())
        return f"<Field of {self.duration / 60:g} min; peak means: {peaks}; warnings: {len(self.warnings)}>"

    @property
    def duration(self) -> float:
        """The length of the run [s]."""
        return float(self._steps[-1])

    @property
    def nodes(self) -> Array:
        """Their coordinates [m], with shape (nodes, 2)."""
        return self._mesh.nodes.copy()

    @property
    def triangles(self) -> Indices:
        """The three nodes of each, anticlockwise."""
        return self._mesh.triangles.copy()

    @property
    def regions(self) -> NDArray[np.str_]:
        """The name of each triangle's region."""
        return np.array([region.name for region in self.section.regions])[self._mesh.regions]

    @property
    def gas(self) -> Array:
        """What the exposure heats with: the gas, or the adiabatic surface temperature of an incident flux.

        A net flux and an adiabatic face have no such temperature, and give the outline's hottest.
        """
        return self.gas_at(self._time)

    def gas_at(self, times: ArrayLike) -> Array:
        """The same as `gas` [°C], at other times.

        Args:
            times: In s.
        """
        face, tables, asked = self._exposed.faces[0, 0], self._exposed.tables, floats("a time", times)
        points, rows = np.arange(face["points"]), np.arange(face["rows"])
        values = np.interp(asked, tables[face["times"] + points], tables[face["values"] + points])
        if face["kind"] not in (NET, CLOSED, INCIDENT):
            return np.asarray(values)
        hottest = self._history[:, self._outer if self._outer.size else slice(None)].max(axis=1)
        if face["kind"] != INCIDENT:
            return self._between(hottest, asked)
        peak = np.interp(asked, self._steps, np.maximum.accumulate(hottest))
        emissivity = np.interp(peak, tables[face["table_at"] + rows], tables[face["table"] + rows])
        return adiabatic_surface(emissivity * values, face["convection"], emissivity, face["air"])

    def mean(self, name: Names, times: ArrayLike | None = None) -> Array:
        """The mean temperature [°C], by area.

        Args:
            name: A region's, or several.
            times: In s. By default, the output times.
        """
        chosen = self._chosen(name)
        areas = np.repeat(self._mesh.areas[chosen], 3)
        weights = np.bincount(
            self._mesh.triangles[chosen].ravel(), areas / areas.sum(), len(self._mesh.nodes)
        )
        return self._between(self._history @ weights, times)

    def max(self, name: Names, times: ArrayLike | None = None) -> Array:
        """The temperature [°C] of the hottest point.

        Args:
            name: A region's, or several.
            times: In s. By default, the output times.
        """
        return self._between(self._of_nodes(name).max(axis=1), times)

    def min(self, name: Names, times: ArrayLike | None = None) -> Array:
        """The temperature [°C] of the coldest point.

        Args:
            name: A region's, or several.
            times: In s. By default, the output times.
        """
        return self._between(self._of_nodes(name).min(axis=1), times)

    def at(self, point: ArrayLike, times: ArrayLike | None = None) -> Array:
        """The temperature [°C] at one point.

        Args:
            point: (x, y) in m.
            times: In s. By default, the output times.
        """
        place = floats("a point", point)
        if place.shape != (2,) or not np.isfinite(place).all():
            raise InputError(f"a point must be (x, y), not {point!r:.60}")
        corners = self._mesh.nodes[self._mesh.triangles]
        start, side = (
            np.roll(corners, -1, axis=1),
            np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1),
        )
        weights = cross(side, place - start)
        along = np.clip(((place - start) * side).sum(axis=2) / length(side) ** 2, 0, 1)
        apart = length(place - start - along[..., None] * side).min(axis=1) * (weights < 0).any(axis=1)
        if apart[nearest := apart.argmin()] > 2 * SAME_POINT:
            raise InputError(
                f"the point {in_mm(place)} is outside the section, by {1e3 * apart[nearest]:.3g} mm"
            )
        shares = np.maximum(weights[nearest], 0)
        return self._between(self._history[:, self._mesh.triangles[nearest]] @ (shares / shares.sum()), times)

    def temperatures(self, time: ArrayLike) -> Array:
        """The temperature [°C] of every node.

        Args:
            time: In s. Several times give one row each.
        """
        return self._between(self._history, time)

    def fibres(self, names: Names, times: ArrayLike | None = None) -> tuple[Array, Array, Array]:
        """The centroids (n, 2) [m], areas (n,) [m²] and temperatures (times, n) [°C] of the triangles.

        Args:
            names: A region's, or several.
            times: In s. By default, the output times.
        """
        chosen = self._chosen(names)
        triangles = self._mesh.triangles[chosen]
        history = sum(self._history[:, corner] for corner in triangles.T) / 3
        temperatures = np.atleast_2d(self._between(np.asarray(history), times))
        return self._mesh.nodes[triangles].mean(axis=1), self._mesh.areas[chosen], temperatures

    def peak(self, name: Names) -> float:
        """The highest mean temperature [°C], between output times too.

        Args:
            name: A region's, or several.
        """
        return float(self._closely(name)[1].max())

    def peak_time(self, name: Names) -> float:
        """When [s] the peak comes.

        Args:
            name: A region's, or several.
        """
        times, values = self._closely(name)
        return float(times[values.argmax()])

    def time_to(self, temperature: float, name: Names) -> float | None:
        """When [s] the mean first reaches a temperature, or None if it never does.

        Args:
            temperature: In °C.
            name: A region's, or several.
        """
        require_one("the temperature to reach", temperature, -np.inf, np.inf)
        times, values = self._closely(name)
        if values.max() < temperature:
            return None
        first = int((values >= temperature).argmax())
        return (
            float(np.interp(temperature, values[first - 1 : first + 1], times[first - 1 : first + 1]))
            if first
            else 0.0
        )

    def _names(self) -> list[str]:
        return list(dict.fromkeys(region.name for region in self.section.regions if region.material))

    def _chosen(self, names: Names) -> Flags:
        """Which triangles have one of these names."""
        wanted, known = (
            [names] if isinstance(names, str) or not np.iterable(names) else list(names),
            self._names(),
        )
        for name in wanted or [""]:
            if name not in known:
                raise InputError(f"there is no region {name!r}; {suggestion(str(name), known)}")
        return np.array([region.name in wanted for region in self.section.regions])[self._mesh.regions]

    def _of_nodes(self, names: Names) -> Array:
        return self._history[:, np.unique(self._mesh.triangles[self._chosen(names)])]

    def _closely(self, names: Names) -> tuple[Array, Array]:
        times = np.append(
            self._steps[:-1, None] + np.diff(self._steps)[:, None] * _WITHIN_A_STEP, self.duration
        )
        return times, self.mean(names, times)

    def _between(self, values: Array, times: ArrayLike | None) -> Array:
        """From values at the end of each step, along the parabola that the step itself followed."""
        asked, steps = self._time if times is None else floats("a time", times), self._steps
        require_range("a time", asked, 0, self.duration * (1 + 1e-9), "s")
        end = np.clip(np.searchsorted(steps, asked), 1, len(steps) - 1)
        start, before, shape = end - 1, np.maximum(end - 2, 0), asked.shape + (1,) * (values.ndim - 1)
        now, t0, t1, t2 = (np.reshape(x, shape) for x in (asked, steps[before], steps[start], steps[end]))
        slope = (values[end] - values[start]) / (t2 - t1)
        earlier = (values[start] - values[before]) / np.where(t1 > t0, t1 - t0, 1.0)
        # The first step may hold a jump, so the second is straight too.
        bend = np.where(t0 > 0, (slope - earlier) / (t2 - t0), 0.0)
        return np.asarray(
            np.clip(values[start] + (now - t1) * (slope + bend * (now - t2)), self._floor, self._ceiling)
        )
