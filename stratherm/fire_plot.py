"""The plot of a fire that is worked out from its heat release."""

from __future__ import annotations

from typing import TYPE_CHECKING

import thermal
from stratherm import plots
from thermal.flatten import surface_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from stratherm.case import Case


def fire_figure(case: Case) -> Figure | None:
    """The heat release, over the design fire and the parts that it envelopes. None for any other fire."""
    model, duration = case._model, case.duration
    faces = (model.front, model.layers[0]), (model.back, model.layers[-1])
    heated = [(face, layer) for face, layer in faces if isinstance(face, thermal.Exposure)]
    if not heated or not (releases := heated[0][0].fire.heat_release(duration)):
        return None
    fire, surface = heated[0][0].fire, surface_of(*heated[0])

    figure, upper, lower = _panels(case.title)
    for (name, (time, rate)), colour in zip(releases.items(), plots.COLOURS, strict=False):
        upper.plot(time / 60, rate / 1e6, color=colour, linewidth=1.5, label=name)
    time, gas = fire.curve(duration, surface)
    label = f"design fire (peak\N{NBSP}{gas.max():.0f}\N{NBSP}°C)"
    lower.plot(time / 60, gas, color=plots.FIRE, linewidth=5, alpha=0.45, label=label)
    for (name, (time, gas)), colour in zip(
        fire.parts(duration, surface).items(), plots.COLOURS, strict=False
    ):
        lower.plot(time / 60, gas, color=colour, linewidth=1.2, label=name)
    for axes in (upper, lower):
        plots.time_axis(axes, duration)
        axes.set_ylim(bottom=0)
        plots.legend(axes)
    return figure


def _panels(title: str) -> tuple[Figure, Axes, Axes]:
    figure, upper = plots.chart(title, "", "Heat release (MW)")
    figure.set_size_inches(8, 6.5)
    upper.set_position((0.09, 0.565, 0.665, 0.365))
    lower = figure.add_axes((0.09, 0.08, 0.665, 0.425), xlabel="Time (min)", ylabel="Temperature (°C)")
    return figure, upper, plots.styled(lower)
