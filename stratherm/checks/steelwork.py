"""Steel as the fire sees it: a plate, what protects it, and what lies behind."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import thermal
from materials import Material, Paint
from stratherm.checks import stepped
from stratherm.checks.values import Array, Values
from thermal.faces import Face
from thermal.fires.nominal import NOMINAL

STEEL = "steel"
UNIFORM_CONDUCTIVITY = 1e4  # W/(m K)


@dataclass(frozen=True, eq=False, kw_only=True)
class Steelwork:
    """Any number may be an array with one entry a case.

    section_factor: 1/m, the heated surface over the steel's volume. `shadow` reduces it for bare steel.
    radius: m, of the surface that the protection wraps; None for a flat one.
    solver: keyword arguments for `thermal.solve`.
    """

    front: thermal.Exposure
    steel: Material
    section_factor: Values
    duration: float
    shadow: Values = 1.0
    radius: Values | None = None
    protection: Material | Paint | None = None
    thickness: Values = 0.0
    behind: tuple[thermal.Layer, ...] = ()
    back: Face = field(default_factory=thermal.Adiabatic)
    initial_temperature: Values = 20.0
    step_formula: bool = False
    solver: dict[str, Any] = field(default_factory=dict)

    @property
    def nominal_fire(self) -> bool:
        return is_nominal(self.front)

    @property
    def heated_factor(self) -> Values:
        """The section factor as used: a paint gets no credit for heavier steel than its range covers."""
        if self.protection is None:
            return self.shadow * self.section_factor
        if isinstance(self.protection, Paint) and self.protection.section_factor_range:
            return np.maximum(self.section_factor, self.protection.section_factor_range[0])
        return self.section_factor

    def flat(self) -> "Steelwork":
        """With the protection's area that of its inner face, as the Eurocode and makers' tables have it."""
        return replace(self, radius=None)

    def model(self) -> thermal.Model:
        plate, front, outer_radius, before = 1 / self.heated_factor, self.front, None, []
        if isinstance(self.protection, Paint):
            front = replace(front, paint=self.protection, paint_thickness=self.thickness)
        elif self.protection is not None:
            before = [thermal.Layer("protection", self.protection, self.thickness)]
            if self.radius is not None and not self.step_formula:
                outer_radius = self.radius + self.thickness
                plate = self.radius * (1 - np.sqrt(1 - 2 * plate / self.radius))  # a ring of the same area
        return thermal.Model(
            [*before, thermal.Layer(STEEL, self.steel, plate), *self.behind],
            front,
            back=self.back,
            outer_radius=outer_radius,
            initial_temperature=self.initial_temperature,
        )

    def solve(self, *, every: float = 60.0) -> thermal.Result:
        if self.step_formula:
            return stepped.SteppedResult(self.model(), self.duration, every)
        return thermal.solve(self.model(), self.duration, every=every, **self.solver)

    def batch(
        self, times: ArrayLike = (), *, limit: Values = np.inf, threads: int | None = None
    ) -> thermal.Batch:
        """The steel's mean temperature in every case."""
        if self.step_formula:
            return stepped.batch(self.model(), self.duration, times, limit)
        readings = [thermal.Mean(STEEL)]
        return thermal.solve_batch(
            self.model(), self.duration, readings, times, limit=limit, threads=threads, **self.solver
        )

    def peaks(self) -> Array:
        """For a search, which one unsolved case would mislead."""
        batch = self.batch()
        if batch.failed.any():
            raise thermal.SolverError(batch.warnings[-1])
        return batch.peak[:, 0]


def is_nominal(front: thermal.Exposure) -> bool:
    return front.fire in NOMINAL.values()


def uniform(steel: Material) -> Material:
    """A member's steel. Its plate is only a volume over a surface, so it must have no gradient."""
    source = f"{steel.source}; conductivity raised, to hold the section at one temperature"
    return replace(steel, conductivity=UNIFORM_CONDUCTIVITY, source=source)
