"""The materials that a fit to tests leaves, each with its provenance and the range that the data covered."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

import thermal
from calibration import Fit
from calibration.parameters import Values
from calibration.result import findings_about, material_warnings
from materials import Material, Paint
from materials.material import from_another_model
from materials.warnings import CodedWarning, action, assumption, prefixed
from stratherm._version import __version__
from stratherm.casefile.material import as_table
from stratherm.subjects.base import Solution
from stratherm.workflows.fit.problem import FitProblem
from stratherm.workflows.fit.specimen import Specimen
from thermal.model import painted_faces

Results = dict[Specimen, Solution]

TEXT_KEYS = ("source", "notes", "actions")  # of a material's table
MOST_WARNINGS = 3  # every design that takes the material repeats its notes


class FittedMaterial:
    """The material `original` as some tests share it. `fields` replace those that the case gave it."""

    def __init__(self, name: str, original: str, tests: list[Specimen], fit: Fit, results: Results) -> None:
        self.name, self.original, self.tests = name, original, tests
        self.parameters = own = _parameters(tests[0], original)
        names = [test.name for test in tests]
        ranges = np.array([test.reached(original, results[test]) for test in tests])
        worst = max(one.rmse for one in fit.comparisons if one.test in names)
        keys = ", ".join(sorted(tests[0].paths[n].removeprefix(f"materials.{original}.") for n in own))
        source = f"{keys} fitted by Stratherm {__version__} to {', '.join(names)}, within {worst:.1f} K RMS"
        self.fields: dict[str, Any] = {"source": source, "valid": (int(ranges.min()), int(ranges.max()))}
        self.notes = findings_about(fit, own)
        physical = {n for test in tests for n, path in test.paths.items() if not path.startswith("sensors.")}
        if together := sorted(physical - own):
            shown = [f"{n} = {fit.values[n]:.4g}" if np.isscalar(fit.values[n]) else n for n in together]
            self.notes.append(assumption("fitted-together", f"fitted together with {', '.join(shown)}"))
        if isinstance(item := tests[0].materials(fit.values)[original], Paint):
            tested, remarks = _paint_ranges(original, [results[test] for test in tests])
            self.fields |= tested
            self.notes += remarks
        # Equivalent water that this fit left alone keeps the model that it came from.
        elif item.equivalent_water is None or {"equivalent_water", "water_flow_anchor"} & set(
            keys.split(", ")
        ):
            self.fields["fitted_in"] = min(test.dimensions for test in tests)

    def at(self, values: Values, notes: Sequence[str], *, safe: Sequence[str] = ()) -> Material | Paint:
        """With the `notes` of the whole fit. `safe` holds those of a safe side, and makes it one."""
        item, guess = self._in_test(values), self.tests[0].materials()[self.original]
        source = self.fields["source"] + (f"; the rest from: {guess.source}" if guess.source else "")
        notes = (*notes, *self.notes, *safe, *prefixed("before the fit: ", item.notes))
        name = f"{self.name}-safe" if safe else self.name
        fields: dict[str, Any] = {**self.fields, "name": name, "source": source, "notes": notes}
        return replace(item, **fields)

    def extrapolations(self, specimen: Specimen, result: Solution, values: Values) -> Iterator[str]:
        """Where a specimen that was not fitted takes this material beyond what the tests showed."""
        if self.parameters <= specimen.paths.keys() and specimen not in self.tests:
            hottest, covered = specimen.reached(self.original, result)[1], self.fields["valid"][1]
            if hottest > covered:
                yield action(
                    "outside-range",
                    f"{self.name} reaches {hottest} °C, and the fitted tests took it to {covered} °C only; "
                    "check its properties above that, or fit a hotter test",
                )
            own, tested = as_table(specimen.materials(values)[self.original]), as_table(self._in_test(values))
            differ = {key for key in own | tested if own.get(key) != tested.get(key)} - {*TEXT_KEYS, "valid"}
            yield from prefixed(
                f"{self.name}: ", from_another_model(self.at(values, ()), specimen.dimensions)
            )
            if differ and not specimen.validation:
                yield action(
                    "material-differs",
                    f"its {self.original} differs from the fitted one in {', '.join(sorted(differ))}; "
                    "give both cases the same values",
                )

    def _in_test(self, values: Values) -> Material | Paint:
        return self.tests[0].materials(values)[self.original]


def fitted_materials(problem: FitProblem, fit: Fit, results: Results) -> list[FittedMaterial]:
    """Each fitted material once, or once for each test where the tests do not share it."""
    groups: dict[str, dict[str, list[Specimen]]] = {}
    for test in problem.tests:
        for name, item in test.materials(fit.values).items():
            if not test.validation and (parameters := _parameters(test, name)):
                likeness = repr((sorted(parameters), as_table(item)))
                groups.setdefault(name, {}).setdefault(likeness, []).append(test)
    return [
        FittedMaterial(name if len(kinds) == 1 else f"{name}-{tests[0].name}", name, tests, fit, results)
        for name, kinds in groups.items()
        for tests in kinds.values()
    ]


def shared_notes(problem: FitProblem, fit: Fit) -> Iterator[str]:
    """The warnings that go with every material of a fit."""
    warnings = [*material_warnings(fit), *problem.repeats]
    yield from warnings[:MOST_WARNINGS]
    if more := len(warnings[MOST_WARNINGS:]):
        text = f"the calibration's report has {more} more such warning{'s' * (more > 1)}; read it"
        yield action("more-warnings", text)


def _parameters(test: Specimen, material: str) -> frozenset[str]:
    return frozenset(name for name, path in test.paths.items() if material in test.materials_at(path))


def _paint_ranges(name: str, results: list[thermal.Result]) -> tuple[dict[str, Any], list[CodedWarning]]:
    """What the tests covered, since λ also depends on the thickness and on how fast the steel heats."""
    painted = [
        (result, face, result.model.layers[index])
        for result in results
        for face, paint, index in painted_faces(result.model)
        if paint.name == name
    ]
    hottest = float(math.ceil(max(result.peak(layer.name) for result, _, layer in painted)))
    longest = max(result.duration for result in results)
    fields: dict[str, Any] = {"steel_temperature_range": (0.0, hottest), "duration_range": (0.0, longest)}
    remarks = []
    for key, what, values in (
        ("thickness_range", "thickness, {:.4g} mm", [(f.paint_thickness, 1e3) for _, f, _ in painted]),
        ("section_factor_range", "section factor, {:.4g} 1/m", [(1 / x.thickness, 1) for _, _, x in painted]),
    ):
        (low, unit), (high, _) = min(values), max(values)
        fields[key] = (low, high) if low < high else None
        if low == high:
            text = f"tested at one {what.format(low * unit)}; λ may differ at any other"
            remarks.append(assumption("tested-range", text))
    return fields, remarks
