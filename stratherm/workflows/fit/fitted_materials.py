"""The materials that a fit to tests leaves, each with its provenance and the range that the data covered."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import thermal
from calibration import Fit
from calibration.parameters import Values
from materials import Material, Paint
from materials.warnings import CodedWarning, action, assumption, prefixed
from stratherm._version import __version__
from stratherm.casefile.material import as_table
from stratherm.workflows.fit.setting_up import Setup
from stratherm.workflows.fit.specimen import Specimen
from thermal.model import painted_faces

Results = dict[Specimen, thermal.Result]

TEXT_KEYS = ("source", "notes", "actions")  # of a material's table
MOST_WARNINGS = 3  # every design that takes the material repeats its notes


@dataclass(frozen=True, eq=False)
class Variant:
    """A material as some tests share it. `fields` replace those that the case gave it."""

    name: str
    original: str
    tests: list[Specimen]
    parameters: frozenset[str]
    fields: dict[str, Any]
    notes: tuple[str, ...]

    def best(self, values: Values) -> Material | Paint:
        return self._at(values, self.name, ())

    def safe(self, values: Values, notes: tuple[str, ...]) -> Material | Paint:
        return self._at(values, f"{self.name}-safe", notes)

    def misuses(self, specimen: Specimen, result: thermal.Result, values: Values) -> Iterator[CodedWarning]:
        """Where a specimen that was not fitted takes this material beyond what the tests showed."""
        if self.parameters <= specimen.paths.keys() and specimen not in self.tests:
            hottest, covered = _reached(self.original, result)[1], self.fields["valid"][1]
            if hottest > covered:
                yield action(
                    "outside-range",
                    f"{self.name} reaches {hottest} °C, and the fitted tests took it to {covered} °C only; "
                    "check its properties above that, or fit a hotter test",
                )
            own, tested = (
                as_table(Specimen.materials(result.model)[self.original]),
                as_table(self._in_test(values)),
            )
            differ = {key for key in own | tested if own.get(key) != tested.get(key)} - {*TEXT_KEYS, "valid"}
            if differ and not specimen.validation:
                yield action(
                    "material-differs",
                    f"its {self.original} differs from the fitted one in {', '.join(sorted(differ))}; "
                    "give both cases the same values",
                )

    def _in_test(self, values: Values) -> Material | Paint:
        return Specimen.materials(self.tests[0].model(values))[self.original]

    def _at(self, values: Values, name: str, notes: tuple[str, ...]) -> Material | Paint:
        item, guess = self._in_test(values), Specimen.materials(self.tests[0].case.model())[self.original]
        source = self.fields["source"] + (f"; the rest from: {guess.source}" if guess.source else "")
        notes = (*self.notes, *notes, *prefixed("before the fit: ", item.notes))
        fields: dict[str, Any] = {**self.fields, "name": name, "source": source, "notes": notes}
        return replace(item, **fields)


def variants(setup: Setup, fit: Fit, results: Results, notes: Sequence[str]) -> list[Variant]:
    """Each fitted material once, or once for each test where the tests do not share it."""
    groups: dict[str, dict[str, list[Specimen]]] = {}
    for test in setup.tests:
        for name, item in Specimen.materials(results[test].model).items():
            if not test.validation and (parameters := _parameters(test, name)):
                likeness = repr((sorted(parameters), as_table(item)))
                groups.setdefault(name, {}).setdefault(likeness, []).append(test)
    warnings = [*fit._material_warnings, *setup.repeats]
    notes = [*notes, *warnings[:MOST_WARNINGS]]
    if more := len(warnings[MOST_WARNINGS:]):
        text = f"the calibration's report has {more} more such warning{'s' * (more > 1)}; read it"
        notes.append(action("more-warnings", text))
    return [
        _variant(name if len(kinds) == 1 else f"{name}-{tests[0].name}", name, tests, fit, results, notes)
        for name, kinds in groups.items()
        for tests in kinds.values()
    ]


def _parameters(test: Specimen, material: str) -> frozenset[str]:
    return frozenset(name for name, path in test.paths.items() if material in test.materials_at(path))


def _variant(
    name: str, original: str, tests: list[Specimen], fit: Fit, results: Results, notes: Sequence[str]
) -> Variant:
    own, names = _parameters(tests[0], original), [test.name for test in tests]
    ranges = np.array([_reached(original, results[test]) for test in tests])
    worst = max(one.rmse for one in fit.comparisons if one.test in names)
    keys = ", ".join(sorted(tests[0].paths[n].removeprefix(f"materials.{original}.") for n in own))
    fields: dict[str, Any] = {
        "source": f"{keys} fitted by Stratherm {__version__} to {', '.join(names)}, within {worst:.1f} K RMS",
        "valid": (int(ranges.min()), int(ranges.max())),
    }
    said = [*notes, *(text for text, about in fit._parameters_by_finding.items() if about & own)]
    if together := sorted({n for t in tests for n in t.paths if not t.paths[n].startswith("sensors.")} - own):
        shown = [f"{n} = {fit.values[n]:.4g}" if np.isscalar(fit.values[n]) else n for n in together]
        said.append(assumption("fitted-together", f"fitted together with {', '.join(shown)}"))
    if isinstance(Specimen.materials(results[tests[0]].model)[original], Paint):
        tested, remarks = _paint_ranges(original, [results[test] for test in tests])
        fields |= tested
        said += remarks
    return Variant(name, original, tests, own, fields, tuple(said))


def _reached(material: str, result: thermal.Result) -> tuple[int, int]:
    """The temperatures [°C] through which a run took a material. A paint's is the mean of gas and steel."""
    model, time = result.model, result.grid.times
    found = [result.peak(thermal.Maximum(x.name)) for x in model.layers if x.material.name == material]
    for face, paint, index in painted_faces(model):
        if paint.name == material:
            steel = result.read(thermal.Maximum(model.layers[index].name), time)
            found.append(float(np.max(face.fire.temperature(time) + steel) / 2))
    start = float(model.initial_temperature)
    return math.floor(start), math.ceil(max(*found, start + 1))


def _paint_ranges(name: str, results: list[thermal.Result]) -> tuple[dict[str, Any], list[CodedWarning]]:
    """What the tests covered, since λ also depends on the thickness and on how fast the steel heats."""
    painted = [
        (result, face, result.model.layers[index])
        for result in results
        for face, paint, index in painted_faces(result.model)
        if paint.name == name
    ]
    fields: dict[str, Any] = {
        "steel_temperature_range": (
            0.0,
            float(math.ceil(max(r.peak(layer.name) for r, _, layer in painted))),
        ),
        "duration_range": (0.0, max(result.duration for result in results)),
    }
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
