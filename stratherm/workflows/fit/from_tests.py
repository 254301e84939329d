"""A fit to furnace tests, and what it predicts."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import calibration
import thermal
from calibration import Fit
from calibration.experiments import Comparison
from calibration.parameters import Values
from calibration.search import Progress
from materials import Material, Paint
from materials.errors import InputError, error_context
from materials.names import normalise
from materials.quantities import Array
from materials.warnings import CodedWarning, action, assumption, ordered, prefixed
from stratherm.casefile.schema import plain_data
from stratherm.subjects.case import subject_of
from stratherm.subjects.common.layered import used_inputs
from stratherm.workflows.fit.fitted_materials import Results, Variant, variants
from stratherm.workflows.fit.outcome import Outcome
from stratherm.workflows.fit.prediction import Watch, deciding_columns
from stratherm.workflows.fit.schema import FitFile
from stratherm.workflows.fit.setting_up import Setup, set_up
from stratherm.workflows.fit.sources import by_gauge
from stratherm.workflows.fit.specimen import Specimen
from thermal.model import painted_faces


def fit_tests(spec: FitFile, path: Path, progress: Progress | None = None) -> Outcome:
    setup = set_up(spec, path.parent)
    specimens = [*setup.tests, *filter(None, [setup.design])]
    with error_context("prediction.reading"):
        columns = deciding_columns(specimens, spec.prediction.reading)
    fit = calibration.fit(
        setup.parameters,
        [test.test() for test in setup.tests if not test.validation],
        validation=[test.test() for test in setup.tests if test.validation],
        starts=spec.starts,
        seed=spec.seed,
        robust=spec.robust,
        progress=progress,
    )
    for test in setup.tests:
        # A dead channel may outlast the live ones, and must not widen the range that the data covered.
        test.duration = max(float(one.time[-1]) for one in _comparisons(fit, test))
    results = {specimen: specimen.solve(fit.values) for specimen in specimens}
    watches = {s: Watch(s, column, results[s].grid) for s, column in columns.items()}
    found = variants(setup, fit, results, spec.notes)
    materials: list[Material | Paint] = []
    warnings = [*spec.notes, *fit.warnings, *setup.repeats, *setup.warnings]
    warnings += _model_warnings(results, found, fit.values)
    for variant in found:
        materials.append(variant.best(fit.values))
        deciding = _deciding_case(variant, setup)
        if deciding in watches:
            safe, shortfalls = _safe(variant, fit, watches, deciding, spec.prediction.percentile)
            materials.append(safe)
            warnings += prefixed(f"{safe.name}: ", shortfalls)
        else:
            text = (
                f"{deciding.name} has no steel, so {variant.name} has no safe side; "
                "under [prediction], name a case, or the reading that must not be underestimated"
            )
            warnings.append(action("no-safe-side", text))
    _require_own_names(materials)
    return Outcome(
        spec.title or path.stem,
        fit,
        materials,
        _inputs(spec, results),
        setup.checksums,
        ordered(warnings),
        max(result.energy_error for result in results.values()),
        {test.name: _furnace(results[test]) for test in setup.tests},
        [watch.prediction(fit) for watch in watches.values()],
        {specimen.name: _described(result.model) for specimen, result in results.items()},
        {name: by_gauge(taken) for name, taken in setup.sources.items()},
    )


def _deciding_case(variant: Variant, setup: Setup) -> Specimen:
    """The design case if it takes this material, and else the first test that had it."""
    design = setup.design
    return design if design and variant.parameters <= design.paths.keys() else variant.tests[0]


def _comparisons(fit: Fit, test: Specimen) -> list[Comparison]:
    return [one for one in (*fit.comparisons, *fit.validation) if one.test == test.name]


def _safe(
    variant: Variant, fit: Fit, watches: dict[Specimen, Watch], deciding: Specimen, percentile: float
) -> tuple[Material | Paint, list[CodedWarning]]:
    """The safe side, and the measurements that it falls short of all the same."""
    watch = watches[deciding]
    values = fit.safe_side(watch.peak, percentile=percentile, names=variant.parameters)
    shortfalls = [
        text
        for test, own in watches.items()
        if test in variant.tests or (test.validation and variant.parameters & test.paths.keys())
        for text in own.shortfalls(values, _comparisons(fit, test))
    ]
    note = assumption(
        "safe-side",
        f"safe side: {percentile:g} % of the plausible fits give a lower peak of {watch.column} in "
        f"{watch.name} than its {watch.peak(values)[0]:.1f} °C. That covers the uncertainty of the "
        "parameters alone, and may not hold where the material has another role",
    )
    return variant.safe(values, (note, *shortfalls)), shortfalls


def _require_own_names(materials: list[Material | Paint]) -> None:
    names = [normalise(item.name) for item in materials]
    for item in materials:
        if names.count(normalise(item.name)) > 1:
            raise InputError(f"two results would be named {item.name!r}; rename a test or a material")


def _model_warnings(results: Results, found: list[Variant], values: Values) -> Iterator[CodedWarning]:
    """A fitted material is known as far as the tests took it, whatever its first guess said."""
    fitted = tuple(f"{variant.original}: " for variant in found)
    for specimen, result in results.items():
        for warning in ordered(result.warnings):
            if not (warning.code == "outside-range" and warning.startswith(fitted)):
                yield warning
        for variant in found:
            yield from prefixed(f"{specimen.name}: ", variant.misuses(specimen, result, values))


def _furnace(result: thermal.Result) -> tuple[Array, Array]:
    time = np.linspace(0, result.duration, 600)
    return time, result.gas_at(time)


def _described(model: thermal.Model) -> str:
    paints = [
        f"{1e3 * face.paint_thickness:.4g} mm of {paint.name}" for face, paint, _ in painted_faces(model)
    ]
    layers = [f"{1e3 * layer.thickness:.4g} mm of {layer.material.name}" for layer in model.layers]
    fire = (
        f"; heated by {model.front.fire.source or model.front.fire.name}"
        if isinstance(model.front, thermal.Exposure)
        else ""
    )
    return ", ".join([*paints, *layers]) + fire


def _inputs(spec: FitFile, results: Results) -> dict[str, Any]:
    """The fit file with its defaults, and each case as it was before the fit."""
    cases = {s.name: used_inputs(subject_of(s.case), s.case.model()) for s in results}
    return {**plain_data(spec), "cases": cases}
