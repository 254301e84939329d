"""What a user must know of a solution before trusting it."""

import numpy as np

from materials.material import material_warnings, thermal_water
from materials.quantities import Array
from materials.warnings import CodedWarning, action, ordered
from thermal.faces import Exposure
from thermal.fires.log_use import for_run
from thermal.fires.nominal import is_nominal
from thermal.flatten import Flat, surface_of
from thermal.kernel.records import SOLVED, Answers, Records
from thermal.model import Layer, Model, painted_faces
from thermal.running import FEWEST_STEPS, REFINEMENT

_THIN_LAYER, _THIN_WET_LAYER = 5e-5, 2e-3  # m
_THICK_STEEL, _LIGHTEST_STEEL = 1.0, 7000.0  # m, kg/m³
_KELVIN_ROOM = (250.0, 330.0)
_MOST_HOURS = 6  # the longest rating


def collect(model: Model, known: list[str], flat: Flat, answers: Answers, fixed_step: bool) -> list[str]:
    """The warnings of all solved cases together, each once, with the actions first.

    `known` are those of `of_inputs`.
    """
    found = list(known)
    solved = answers.outcomes["status"] == SOLVED
    if solved.any():
        found += _of_ranges(model, flat, answers.extremes[solved])
    if answers.outcomes["coarse"].any():
        found.append(_too_coarse("the elements given are larger", "give more elements, or leave them out"))
    # The error of a step is judged from those before it, so a run of very few steps shows none.
    too_few = solved.any() and answers.outcomes["steps"][solved].min() < FEWEST_STEPS
    if fixed_step and (too_few or answers.outcomes["worst_error"].max() > 1):
        found.append(_too_coarse("the step given is longer", "shorten it, or leave it out"))
    unsettled = answers.outcomes[solved & (answers.outcomes["unsettled"] > 0)]
    if unsettled.size:
        found.append(_unsettled(unsettled))
    return [*ordered(found)]


def _unsettled(outcomes: Records) -> CodedWarning:
    metal, other = outcomes["metal_gap"].max(), outcomes["other_gap"].max()
    if np.isnan(metal):
        what = "the solution could not be confirmed on a second mesh"
    else:
        elsewhere = f" and other temperatures by up to {other:.0f} K" if other > metal else ""
        what = f"the last refinement of mesh and steps still moved the metal by {metal:.1f} K{elsewhere}"
    remedy = "smooth the most abrupt change in a property or a face, or allow for it in the margin"
    if outcomes["refinement"].max() < REFINEMENT["fine"]:
        remedy = 'run it again with accuracy = "fine"'
    return action("accuracy", f"{what}, so its accuracy is not assured; {remedy}")


def _too_coarse(what: str, remedy: str) -> CodedWarning:
    return action(
        "accuracy", f"{what} than the solver would choose, so its accuracy is not assured; {remedy}"
    )


def _likely_unit(text: str) -> CodedWarning:
    return action("likely-unit", text)


def of_inputs(model: Model, duration: float) -> list[str]:
    """The warnings that need no solution."""
    found: list[str] = []
    for face, layer in ((model.front, model.layers[0]), (model.back, model.layers[-1])):
        if isinstance(face, Exposure):
            found += [*face.fire.warnings(duration), *_of_exposure(face, layer, duration)]
        found += for_run(getattr(face, "notes", ()), duration)
    start = float(np.max(model.initial_temperature))
    if _KELVIN_ROOM[0] <= start <= _KELVIN_ROOM[1]:
        found.append(
            _likely_unit(
                f"the initial temperature {start:g} is read in °C; "
                f"if that is kelvin, write {start - 273.15:.0f}"
            )
        )
    for layer in model.layers:
        thickness, wet = float(np.min(layer.thickness)), bool(np.any(thermal_water(layer.material)))
        if thickness < (_THIN_WET_LAYER if wet else _THIN_LAYER):
            found.append(
                _likely_unit(
                    f"layer {layer.name!r} is only {1e3 * thickness:g} mm thick; "
                    f"if {1e3 * thickness:g} was in metres, that is {1e6 * thickness:g} mm"
                )
            )
        if thickness > _THICK_STEEL and np.all(layer.material.density_at(20.0) > _LIGHTEST_STEEL):
            found.append(
                _likely_unit(
                    f"layer {layer.name!r} is {1e3 * thickness:g} mm of metal; check its thickness and unit"
                )
            )
        if wet and start > np.min(layer.material.evaporation[0]):
            found.append(
                action(
                    "starts-dry",
                    f"layer {layer.name!r} starts above its boiling point, so water is gone from the start; "
                    "check the initial temperature",
                )
            )
    for face, paint, _ in painted_faces(model):
        low, high = paint.thickness_range or (0, np.inf)
        if np.any(face.paint_thickness < low * 0.999) or np.any(face.paint_thickness > high * 1.001):
            found.append(
                action(
                    "outside-range",
                    f"{paint.name}: the thickness is outside its range, "
                    f"{1e3 * low:g} to {1e3 * high:g} mm; choose a thickness within it",
                )
            )
    return [*ordered(found)]


def _of_exposure(face: Exposure, layer: Layer, duration: float) -> list[str]:
    """Slips that would leave the steel too cool."""
    found: list[str] = []
    minutes = duration / 60
    if minutes <= _MOST_HOURS and is_nominal(face.fire) and (2 * minutes).is_integer():
        found.append(
            _likely_unit(
                f"the fire lasts only {minutes:g} min; if that was hours, write {60 * minutes:g} min"
            )
        )
    if face.paint is None:
        surface = surface_of(face, layer)
        if 0 < (convection := np.max(surface.convection)) < 1:
            found.append(
                _likely_unit(
                    f"convection {convection:g} is read in W/(m² K); "
                    f"if that is kW/(m² K), write {1e3 * convection:g}"
                )
            )
        if 0 < (emissivity := np.max(surface.emissivity)) < 0.1:
            found.append(
                action(
                    "low-emissivity",
                    f"an emissivity of {emissivity:g} is that of a mirror, and will not last in a fire; "
                    "give that of the sooted or oxidised surface",
                )
            )
    return found


def _of_ranges(model: Model, flat: Flat, extremes: Array) -> list[str]:
    coldest, hottest = extremes[..., 0].min(axis=0), extremes[..., 1].max(axis=0)
    found: list[str] = []
    for index, layer in enumerate(model.layers):
        found += material_warnings(layer.material, coldest[index], hottest[index])
    for face, paint, index in painted_faces(model):
        gas = flat.problem.faces["highest"][:, 0 if face is model.front else 1].max()
        found += material_warnings(paint, coldest[index], 0.5 * (hottest[index] + gas))
    return found
