"""What a user must know of a solution before trusting it."""

import numpy as np

from materials.quantities import Array
from thermal.faces import Exposure
from thermal.flatten import Flat
from thermal.kernel.records import SOLVED, Answers
from thermal.model import Model

_THIN_LAYER, _THIN_WET_LAYER = 5e-5, 2e-3  # m
_KELVIN_ROOM = (250.0, 330.0)


def collect(model: Model, duration: float, flat: Flat, answers: Answers, fixed_step: bool) -> list[str]:
    """The warnings of all solved cases together, each once."""
    found = _of_inputs(model, duration)
    solved = answers.outcomes["status"] == SOLVED
    if solved.any():
        found += _of_ranges(model, flat, answers.extremes[solved])
    if answers.outcomes["coarse"].any():
        found.append(
            "the elements given are larger than the solver would choose, so its accuracy is not assured"
        )
    if fixed_step and answers.outcomes["worst_error"].max() > 1:
        found.append("the step given is longer than the solver would choose, so its accuracy is not assured")
    return list(dict.fromkeys(found))


def _of_inputs(model: Model, duration: float) -> list[str]:
    found = []
    for face in (model.front, model.back):
        if isinstance(face, Exposure):
            found += face.fire.warnings(duration)
        found += getattr(face, "notes", ())
    start = float(np.max(model.initial_temperature))
    if _KELVIN_ROOM[0] <= start <= _KELVIN_ROOM[1]:
        found.append(
            f"the initial temperature {start:g} is read in °C; if that is kelvin, write {start - 273.15:.0f}"
        )
    for layer in model.layers:
        thickness, wet = float(np.min(layer.thickness)), bool(np.any(layer.material._thermal_water))
        if thickness < (_THIN_WET_LAYER if wet else _THIN_LAYER):
            found.append(
                f"layer {layer.name!r} is only {1e3 * thickness:g} mm thick; "
                f"if {1e3 * thickness:g} was in metres, that is {1e6 * thickness:g} mm"
            )
        if wet and start > np.min(layer.material.evaporation[0]):
            found.append(
                f"layer {layer.name!r} starts above its boiling point, so water is gone from the start"
            )
    for face, _ in model._painted():
        assert face.paint is not None
        low, high = face.paint.thickness_range or (0, np.inf)
        if np.any(face.paint_thickness < low * 0.999) or np.any(face.paint_thickness > high * 1.001):
            found.append(
                f"{face.paint.name}: the thickness is outside its range, {1e3 * low:g} to {1e3 * high:g} mm"
            )
    return found


def _of_ranges(model: Model, flat: Flat, extremes: Array) -> list[str]:
    coldest, hottest = extremes[..., 0].min(axis=0), extremes[..., 1].max(axis=0)
    found = []
    for index, layer in enumerate(model.layers):
        found += layer.material._warnings(coldest[index], hottest[index])
    for face, index in model._painted():
        assert face.paint is not None
        gas = flat.problem.faces["highest"][:, 0 if face is model.front else 1].max()
        found += face.paint._warnings(coldest[index], 0.5 * (hottest[index] + gas))
    return found
