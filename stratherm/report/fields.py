"""The plots of a cross-section: its regions and its field to scale, and its temperatures against time."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from stratherm.report.plots import COLOURS, FIRE, STEEL, as_text, chart, legend, time_axis
from stratherm.units import MINUTE, MM, Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from thermal.cross_section import Field

_FILLS = ("#E8D8B0", "#BFD7EA", "#C9E4C5", "#F2C6C2", "#D9CCE8", "#D0D0D0")
_METAL = 5000.0  # kg/m³


def history(title: str, time: Array, gas: Array | None, curves: Mapping[str, Array]) -> Figure:
    """The gas and each of the `curves` [°C] against `time` [s]. The first stands out."""
    figure, axes = chart(title, "Time (min)", "Temperature (°C)")
    if gas is not None:
        axes.plot(time / MINUTE, gas, color=FIRE, lw=1.2, label="gas")
    styles = cycle([(colour, dashes) for dashes in ("-", "--", ":") for colour in COLOURS])
    for index, (label, values) in enumerate(curves.items()):
        colour, dashes = next(styles) if index else (STEEL, "-")
        axes.plot(time / MINUTE, values, dashes, color=colour, lw=1.2 if index else 2, label=as_text(label))
    time_axis(axes, float(time[-1]))
    axes.set_ylim(bottom=min(0.0, axes.dataLim.y0))
    legend(axes)
    return figure


class Picture:
    """A field's mesh in mm.

    Args:
        field: the solution.
        mirrored: whether to draw its mirror image in x = 0 too.
        top: the greatest y [m] that is shown.
    """

    def __init__(self, field: Field, *, mirrored: bool = False, top: float = np.inf) -> None:
        self._field, self._sides, self._top = field, (1, -1) if mirrored else (1,), top / MM
        self._x, self._y = field.nodes.T / MM
        kinds = [region.material for region in field.section.regions]
        self._materials = {item.name: item for item in kinds if item is not None}
        self._of_triangle = np.array([item.name if item else "" for item in kinds])[field.grid.mesh.regions]

    def regions(self, title: str, points: Mapping[str, tuple[float, float]]) -> Figure:
        """Each material in its colour, and the named `points` [m]."""
        from matplotlib.collections import PolyCollection

        figure, axes = self._chart(title[:85])
        fills = cycle(_FILLS)
        for name, material in self._materials.items():
            colour = "0.25" if material.density_at(20.0) > _METAL else next(fills)
            own = self._field.triangles[self._of_triangle == name]
            shapes = np.vstack([np.dstack([side * self._x[own], self._y[own]]) for side in self._sides])
            axes.add_collection(PolyCollection([*shapes], color=colour, lw=0.3, label=as_text(name)))
        for (name, (x, y)), marker in zip(points.items(), cycle("os^vD<>p"), strict=False):
            axes.plot(x / MM, y / MM, marker, color=FIRE, ms=4, label=as_text(name), zorder=4, clip_on=False)
        legend(axes)
        return figure

    def temperatures(self, title: str, time: float) -> Figure:
        """The field at `time` [s]."""
        from matplotlib.ticker import MaxNLocator
        from matplotlib.tri import Triangulation

        figure, axes = self._chart(f"{title[:65]}, at {time / MINUTE:.4g} min")
        values = self._field.temperatures(time)
        levels = MaxNLocator(22).tick_values(values.min(), max(values.max(), values.min() + 1))
        for side in self._sides:
            mesh = Triangulation(side * self._x, self._y, self._field.triangles)
            bands = axes.tricontourf(mesh, values, levels=levels, cmap="turbo")
        figure.colorbar(bands, figure.add_axes((0.86, 0.115, 0.022, 0.78)), label="Temperature (°C)")
        axes.set_position((0.09, 0.115, 0.74, 0.78))
        return figure

    def _chart(self, title: str) -> tuple[Figure, Axes]:
        """With a line around each material."""
        from matplotlib.collections import LineCollection
        from matplotlib.figure import Figure

        figure = Figure(figsize=(8, 4.5), dpi=150)
        axes = figure.add_axes((0.09, 0.115, 0.665, 0.78), xlabel="x (mm)", ylabel="y (mm)", aspect="equal")
        figure.suptitle(as_text(title), x=0.09, y=0.96, ha="left", fontsize=11)
        for name in self._materials:
            sides = self._field.triangles[self._of_triangle == name][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
            edges, uses = np.unique(np.sort(sides), axis=0, return_counts=True)
            on_mirror = (self._x[edges] == 0).all(axis=1) & (len(self._sides) > 1)
            outer = edges[(uses == 1) & ~on_mirror]
            for side in self._sides:
                lines = np.dstack([side * self._x[outer], self._y[outer]])
                for colour, width in (("white", 0.9), ("0.1", 0.4)):  # to show on any colour
                    axes.add_collection(LineCollection([*lines], color=colour, lw=width, zorder=3))
        x, y = np.outer(self._sides, self._x), np.minimum(self._y, self._top)
        room = 0.03 * max(np.ptp(x), np.ptp(y))
        axes.set(xlim=(x.min() - room, x.max() + room), ylim=(y.min() - room, min(y.max() + room, self._top)))
        return figure, axes
