"""A case: what a case file says, and the model that it stands for."""

import re
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

import thermal
from materials.names import suggestion
from stratherm.files import paths
from stratherm.files.case import CaseFile, read_case
from stratherm.files.material import Library, as_table
from stratherm.files.schema import naming, plain_data, validated
from thermal.readings import Reading, require_inside

if TYPE_CHECKING:
    from stratherm.checks.design import Design
    from stratherm.checks.verdict import Verdict


def load(path: str | PathLike[str]) -> "Case":
    """Read a case file. Bad input raises a ValueError that names the file and the key."""
    with naming(path):
        return Case(read_case(Path(path)), Path(path))


class Case:
    """A case file's contents. Make one with `load`; it never changes."""

    def __init__(self, data: dict[str, Any], path: Path) -> None:
        self.path, self._data = path, data
        with naming(path):
            self._spec = validated(CaseFile, data)
            self._library = Library(self._spec.materials)

    @property
    def title(self) -> str:
        return self._spec.title or self.path.stem

    @property
    def duration(self) -> float:
        """The length of the run [s]."""
        return 60 * self._spec.duration_min

    def model(self) -> thermal.Model:
        """The layers and faces that are solved."""
        if self._design is not None and self._design.given.step_formula:
            raise ValueError(
                f"{self.path}: the step formula has no finite-element model; remove member.method"
            )
        return self._model

    def solve(self) -> thermal.Result:
        """Temperatures at the case's output times."""
        model, every = self._model, self._spec.output.every_s
        with naming(self.path):
            if self._design is not None:
                return self._design.solve(every)
            return thermal.solve(model, self.duration, every=every, **self._solver)

    def check(self, *, measured: tuple[ArrayLike, ArrayLike] | None = None) -> "Verdict":
        """The verdict on a sheet pile or a member: as computed, or on `measured` times [s] and steel [°C]."""
        from stratherm.checks.verdict import judge

        with naming(self.path):
            return judge(self, measured)

    def get(self, path: str) -> Any:
        """The value at a dotted path, such as "layer.steel.thickness_mm", with defaults filled in."""
        with naming(self.path), naming(path):
            return deepcopy(paths.find(self._naming_material(path)._inputs, path))

    def replace(self, values: Mapping[str, Any]) -> "Case":
        """A copy with new values at these dotted paths. An array, one entry a case, makes a batch."""
        data = self._data
        for path, value in values.items():
            with naming(self.path), naming(path):
                data = self._with_material(data, path)
                # One entry of a table that is inherited needs the rest of that table.
                whole = re.sub(r"(\.\d+)+$", "", path)
                if whole != path and not _has(data, whole):
                    data = paths.changed(data, whole, self.get(whole))
                data = paths.changed(data, path, deepcopy(value))
        return Case(data, self.path)

    def _naming_material(self, path: str) -> "Case":
        data = self._with_material(self._data, path)
        return self if data is self._data else Case(data, self.path)

    def _with_material(self, data: dict[str, Any], path: str) -> dict[str, Any]:
        """A path into a built-in material gives it a table of its own."""
        table, name, *rest = [*path.split("."), ""]
        own = data.get("materials", {})
        if table.lower() != "materials" or len(rest) < 2 or _has(own, name):
            return data
        if any(path.startswith(f"{table}.{key}.") for key in own):
            return data
        built_in = self._library.any(name).name
        return {**data, "materials": {**own, built_in: {"base": built_in}}}

    @property
    def _solver(self) -> dict[str, Any]:
        """Keyword arguments for `solve` and `solve_batch`."""
        solver = self._spec.solver
        return {"accuracy": self._spec.accuracy, "step": solver.step_s, "max_step": solver.max_step_s}

    @cached_property
    def _exposure(self) -> thermal.Exposure | None:
        fire = self._spec.fire
        if fire is None:
            return None
        with naming(self.path), naming("fire"):
            return thermal.Exposure(fire.build(self.path.parent, self._library), convection=fire.convection)

    @cached_property
    def _design(self) -> "Design | None":
        """What [sheet_pile] or [member] stands for."""
        if not self._spec.given("sheet_pile", "member"):
            return None
        from stratherm.checks.building import build_design

        with naming(self.path):
            return build_design(self._spec, self._library, self._exposure, self.path.parent, self._solver)

    @cached_property
    def _model(self) -> thermal.Model:
        with naming(self.path):
            model = self._layered_model() if self._design is None else self._design.steelwork.model()
            with naming("output.probes_mm"):
                for depth in self._spec.output.probes_mm:
                    require_inside(model, depth / 1e3)
            return model

    def _layered_model(self) -> thermal.Model:
        spec, layers, faces = self._spec, [], []
        if not spec.layer:
            raise ValueError("a case needs [[layer]], [sheet_pile] or [member]")
        for layer in spec.layer:
            with naming(f"layer.{layer.name}"):
                layers.append(layer.build(self._library))
        exposure = self._exposure
        if exposure is not None and "fire" not in (spec.front.type, spec.back.type):
            raise ValueError("neither face is of type 'fire', so [fire] would have no effect; remove it")
        for name, table in (("front", spec.front), ("back", spec.back)):
            with naming(name):
                faces.append(table.build(exposure, self.path.parent, self._library))
        with naming("geometry"):
            radius = spec.geometry.radius()
        return thermal.Model(
            layers, faces[0], back=faces[1], outer_radius=radius, initial_temperature=spec.initial_temperature
        )

    @cached_property
    def _inputs(self) -> dict[str, Any]:
        """Every key, with its default where none was given, and the case's own materials in full."""
        inputs: dict[str, Any] = plain_data(self._spec)
        for name, item in self._library.own.items():
            inputs["materials"][name] |= as_table(item)
        if self._spec.fire is not None:
            inputs["fire"] |= self._spec.fire.defaults()
        if self._exposure is not None and self._exposure.convection is None:
            inputs["fire"]["convection"] = self._exposure.fire.convection
        return inputs

    def _columns(self) -> dict[str, Reading]:
        """The temperatures of `temperatures.csv`, by column name."""
        stepped = self._design is not None and self._design.given.step_formula
        layers = self._model.layers[-1:] if stepped else self._model.layers
        means = {f"{layer.name}_mean_C": thermal.Mean(layer.name) for layer in layers}
        probes = {f"at_{depth:.10g}mm_C": thermal.Probe(depth / 1e3) for depth in self._spec.output.probes_mm}
        return {**means, **probes}

    def _reading(self, column: str) -> Reading:
        """What a column name stands for: `<layer>_mean_C`, `<layer>_max_C` or `at_<depth>mm_C`."""
        if probe := re.fullmatch(r"at_(\d+(?:\.\d+)?)mm_C", column, re.IGNORECASE):
            require_inside(self.model(), float(probe[1]) / 1e3)
            return thermal.Probe(float(probe[1]) / 1e3)
        known = self._columns() | {f"{x.name}_max_C": thermal.Maximum(x.name) for x in self.model().layers}
        for name, reading in known.items():
            if name.lower() == column.lower():
                return reading
        raise ValueError(f"{column!r} is not <layer>_mean_C or at_<depth>mm_C; {suggestion(column, known)}")


def _has(data: Any, path: str) -> bool:
    with suppress(ValueError):
        return paths.find(data, path) is not None
    return False
