"""Plots for a design report. They use matplotlib's objects, and leave its global state alone."""

from __future__ import annotations

import io
import textwrap
import warnings
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

import thermal
from materials.quantities import Array
from stratherm.text import without_controls

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from stratherm.case import Case

# Okabe and Ito's colours, which stay apart for colour-blind readers.
FIRE, STEEL = "#D55E00", "#000000"
COLOURS = ("#0072B2", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#7F7F7F")
_PROFILES = 6
_MOST_IN_LEGEND = 16


def as_text(text: str) -> str:
    """Users' text, which matplotlib must not read as mathematics or hide from a legend."""
    text = " ".join(without_controls(text).split()).replace("$", r"\$")
    return " " + text if text.startswith("_") else text


def chart(title: str, x_label: str, y_label: str) -> tuple[Figure, Axes]:
    """An empty chart with room for a legend on its right."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.5), dpi=150)
    axes = figure.add_axes((0.09, 0.115, 0.665, 0.78))
    axes.set_title(textwrap.shorten(as_text(title), 85, placeholder=" ..."), loc="left", y=1.03, fontsize=11)
    axes.set_xlabel(x_label)
    axes.set_ylabel(y_label)
    axes.xaxis.set_label_coords(0.5, -0.085)
    return figure, styled(axes)


def styled(axes: Axes) -> Axes:
    axes.yaxis.set_label_coords(-0.09, 0.5)
    axes.grid(color="0.9", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def wrapped(text: str, width: int, lines: int) -> str:
    if len(text) > width * lines:
        text = text[: width * lines - 6] + "..."
    return textwrap.fill(text, width)


def legend(axes: Axes, title: str = "") -> None:
    handles, labels = (items[:_MOST_IN_LEGEND] for items in axes.get_legend_handles_labels())
    axes.legend(
        handles,
        ["\n".join(wrapped(line, 21, 3) for line in str(label).splitlines()) for label in labels],
        title=wrapped(as_text(title), 26, 3) or None,
        title_fontsize=9,
        alignment="left",
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        frameon=False,
        fontsize=9,
        handlelength=1.6,
    )


def time_axis(axes: Axes, duration: float) -> None:
    """Minutes, ticked as engineers count them."""
    from matplotlib.ticker import MaxNLocator

    axes.set_xlim(0, duration / 60)
    axes.xaxis.set_major_locator(
        MaxNLocator(8, steps=[1, 1.5, 2, 3, 6, 10] if duration > 3600 else [1, 2, 5, 10])
    )


def png(figure: Figure) -> bytes:
    return drawn(figure, format="png", metadata={"Software": None}, pil_kwargs={"compress_level": 3})


def drawn(figure: Figure, **options: Any) -> bytes:
    """The file that `savefig` makes. A letter that the font lacks becomes a box, without a warning."""
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?s)Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(image, **options)
    return image.getvalue()


def main_layer(model: thermal.Model) -> str:
    """The layer that the user came for: the steel, or else the best conductor."""
    names = {layer.name.lower(): layer.name for layer in model.layers}
    best = max(model.layers, key=lambda layer: np.max(layer.material.conductivity_at(20.0)))
    return names.get("steel", best.name)


def history(case: Case, result: thermal.Result) -> Figure:
    """Gas, layer means and probes against time."""
    figure, axes = chart(case.title, "Time (min)", "Temperature (°C)")
    # Not the output times: a plot must show a peak that falls between them.
    time = np.union1d(np.linspace(0, result.duration, 600), result.grid.times)
    axes.plot(time / 60, result.gas_at(time), color=FIRE, linewidth=1.2, label=as_text(_driver(result.model)))
    colours, steel = cycle(COLOURS), main_layer(result.model)
    for reading in case._columns().values():
        values = result.read(reading, time)
        if isinstance(reading, thermal.Probe):
            axes.plot(
                time / 60, values, "--", color=next(colours), lw=1, label=f"at {1e3 * reading.depth:g} mm"
            )
        elif reading.layer == steel:
            label = f"{as_text(steel)}, mean\npeak {result.peak(steel):.0f} °C"
            axes.plot(time / 60, values, color=STEEL, linewidth=2, label=label, zorder=3)
        else:
            axes.plot(time / 60, values, color=next(colours), lw=1.4, label=f"{as_text(reading.layer)}, mean")
    time_axis(axes, result.duration)
    axes.set_ylim(bottom=min(0.0, axes.dataLim.y0))
    legend(axes)
    return figure


def _driver(model: thermal.Model) -> str:
    if isinstance(model.front, thermal.Exposure):
        return f"gas: {model.front.fire.name}"
    names = {thermal.IncidentFlux: "adiabatic surface", thermal.Ambient: "air"}
    return names.get(type(model.front), "front face")


def profile(case: Case, result: thermal.Result) -> Figure:
    """Temperature against depth at several times, as deep as the heat has gone."""
    from matplotlib import colormaps

    figure, axes = chart(case.title, "Depth from the front face (mm)", "Temperature (°C)")
    times = result.duration * np.arange(1, _PROFILES + 1) / _PROFILES
    if result.duration >= 120 * _PROFILES:
        times[:-1] = 60 * np.round(times[:-1] / 60)
    # Under a fire that cools, even times would miss the profile that decides the design.
    hottest = result.peak_time(main_layer(result.model))
    times[np.abs(times - hottest).argmin()] = hottest
    profiles = [result.profile(time) for time in times]
    for index, (depth, temperature) in enumerate(profiles):
        colour = colormaps["viridis"](0.85 * (1 - index / (_PROFILES - 1)))
        axes.plot(1e3 * depth, temperature, color=colour, linewidth=1.5, label=f"{times[index] / 60:.4g} min")
    deepest = 1e3 * _heated_depth(result.model, profiles)
    top = 0.0
    for index, layer in enumerate(result.model.layers):
        bottom = min(top + 1e3 * float(layer.thickness), deepest)
        if top < deepest:
            shade = "0.6" if layer.name == main_layer(result.model) else COLOURS[(2 + index) % len(COLOURS)]
            label = f"{as_text(layer.name)}, {1e3 * layer.thickness:.4g} mm"
            axes.axvspan(
                top, bottom, color=shade, alpha=0.45 if shade == "0.6" else 0.1, lw=0, label=label, zorder=0
            )
        top = bottom
    axes.set_xlim(0, deepest)
    axes.set_ylim(bottom=min(0.0, axes.dataLim.y0))
    legend(axes)
    return figure


def _heated_depth(model: thermal.Model, profiles: list[tuple[Array, Array]]) -> float:
    depth = profiles[0][0]
    rise = np.max([np.abs(temperature - model.initial_temperature) for _, temperature in profiles], axis=0)
    return float(min(1.15 * max(depth[rise >= 0.005 * rise.max()][-1], depth[1]), depth[-1]))
