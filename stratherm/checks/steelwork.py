"""Steel as the fire sees it: a plate, what protects it, and what lies behind."""

from dataclasses import dataclass, field, replace
from typing import Any, Final, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

import thermal
from materials import Material, Paint
from materials.warnings import action, coded
from stratherm.checks import stepped
from stratherm.checks.course import Course
from stratherm.checks.values import Array, Values
from thermal.faces import Face
from thermal.fires.base import LONGEST_FIRE, Surface
from thermal.fires.nominal import NOMINAL
from thermal.running import output_times

STEEL = "steel"
Method: TypeAlias = Literal["finite-elements", "step-formula"]
ELEMENTS: Final = "finite-elements"
STEPS: Final = "step-formula"
NOTABLE = 5.0  # K
UNIFORM_CONDUCTIVITY = 1e4  # W/(m K)


@dataclass(frozen=True, eq=False)
class Compared(thermal.Batch):
    """A batch, with the steel's `peaks` [°C] by each method that was tried."""

    peaks: dict[Method, Array]


@dataclass(frozen=True, eq=False, kw_only=True)
class Steelwork:
    """Any number may be an array with one entry a case.

    section_factor: 1/m, the heated surface over the steel's volume. `shadow` reduces it for bare steel.
    radius: m, of the surface that the protection wraps; None for a flat one.
    least_factor: 1/m, the lowest that bare steel is heated with.
    method: as stated; None leaves it to `both_methods`, and otherwise to finite elements.
    solver: keyword arguments for `thermal.solve`.
    """

    front: thermal.Exposure
    steel: Material
    section_factor: Values
    duration: float
    shadow: Values = 1.0
    least_factor: Values = 0.0
    radius: Values | None = None
    protection: Material | Paint | None = None
    thickness: Values = 0.0
    behind: tuple[thermal.Layer, ...] = ()
    back: Face = field(default_factory=thermal.Adiabatic)
    initial_temperature: Values = 20.0
    method: Method | None = ELEMENTS
    solver: dict[str, Any] = field(default_factory=dict)

    @property
    def nominal_fire(self) -> bool:
        return is_nominal(self.front)

    @property
    def step_formula(self) -> bool:
        return self.method == STEPS

    @property
    def both_methods(self) -> bool:
        """Built-in values belong to the step formula, so finite elements alone may not pass a member."""
        built_in = isinstance(self.protection, Material) and bool(self.protection._origin)
        return self.method is None and built_in and self.nominal_fire and self.duration <= LONGEST_FIRE

    @property
    def thicker_may_be_hotter(self) -> bool:
        """The step formula heats the steel as the gas cools, and the more so the heavier the protection."""
        if not (self.step_formula or self.both_methods) or not isinstance(self.protection, Material):
            return False
        gas = self.front.fire.curve(self.duration, Surface()) if self.nominal_fire else None
        return gas is None or bool(np.any((np.diff(gas[1]) < 0) & (gas[0][:-1] < self.duration)))

    @property
    def heated_factor(self) -> Values:
        """The section factor as used: a paint gets no credit for heavier steel than its range covers."""
        if self.protection is None:
            return np.maximum(self.shadow * self.section_factor, self.least_factor)[()]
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
            return stepped.SteppedResult(
                self.model(), self.duration, output_times(self.duration, None, every)
            )
        return thermal.solve(self.model(), self.duration, every=every, **self.solver)

    def governing(self, result: thermal.Result) -> thermal.Result:
        """The steel's temperatures that a verdict rests on, given those of `solve`."""
        if not self.both_methods:
            return result
        return stepped.SteppedResult(self.flat().model(), self.duration, result.time, at_least=result)

    def batch(
        self, times: ArrayLike = (), *, limit: Values = np.inf, threads: int | None = None
    ) -> thermal.Batch:
        """The steel's mean in every case. Under a natural fire, its peak may lie beyond the duration."""
        found, end = self._run(self.duration, times, limit, threads), self.duration
        if self.nominal_fire:
            return found
        course = self.course()
        follows = course.each_burns_out() & isinstance(self.back, thermal.Adiabatic | thermal.Ambient)
        if (~follows & course.may_get_hotter(found.peak[:, 0], found.peak_time[:, 0], end)).any():
            found.warnings.append(unfinished(end))
        while end < LONGEST_FIRE:
            open_ = follows & course.worth_following(found.peak[:, 0], found.peak_time[:, 0], end)
            if not open_.any():
                break
            later = self._run(longer := min(2 * end, LONGEST_FIRE), (), limit, threads)
            changed = open_ & (later.failed | (later.peak_time[:, 0] > 0.999 * end))
            for name in ("peak", "peak_time", "time_to_limit", "failed"):
                getattr(found, name)[changed] = getattr(later, name)[changed]
            found.warnings.extend(_failures(later) if later.failed[changed].any() else [])
            end, course = longer, Course.of(self.model(), longer)
        if (follows & course.may_get_hotter(found.peak[:, 0], found.peak_time[:, 0], end)).any():
            found.warnings.append(unfinished(end))
        return found

    def course(self) -> Course:
        return Course.of(self.model(), self.duration)

    def of_whole_fire(self, warnings: list[str]) -> list[str]:
        """A run's warnings, with those of a fire that is followed further, such as of a late flashover."""
        if self.nominal_fire or not (course := self.course()).burns_out:
            return warnings
        end = max(min(float(course.time.max()), LONGEST_FIRE), self.duration)
        dropped = self.front.fire.warnings(self.duration)
        return [*self.front.fire.warnings(end), *(text for text in warnings if text not in dropped)]

    def _run(self, duration: float, times: ArrayLike, limit: Values, threads: int | None) -> thermal.Batch:
        if self.step_formula:
            return stepped.batch(self.model(), duration, times, limit)
        readings = [thermal.Mean(STEEL)]
        found = thermal.solve_batch(
            self.model(), duration, readings, times=times, limit=limit, threads=threads, **self.solver
        )
        if not self.both_methods:
            return found
        steps = stepped.batch(self.flat().model(), duration, times, limit)
        return Compared(
            found.time,
            np.maximum(found.values, steps.values),
            np.maximum(found.peak, steps.peak),
            np.where(steps.peak > found.peak, steps.peak_time, found.peak_time),
            np.minimum(found.time_to_limit, steps.time_to_limit),
            found.failed,
            found.warnings,
            {ELEMENTS: found.peak[:, 0], STEPS: np.broadcast_to(steps.peak[:, 0], found.failed.shape)},
        )

    def solved(self, *, limit: Values = np.inf) -> thermal.Batch:
        """For a verdict or a search, which one unsolved case would mislead."""
        batch = self.batch(limit=limit)
        if batch.failed.any():
            raise thermal.SolverError(_failures(batch)[0])
        return batch

    def peaks(self) -> Array:
        return self.solved().peak[:, 0]


def _failures(batch: thermal.Batch) -> list[str]:
    return [item for item in batch.warnings if coded(item).code == "case-failed"]


def unfinished(end: float) -> str:
    return action(
        "steel-unfinished",
        f"the steel may still get hotter after {end / 60:g} min, so the check holds for that time only; "
        "raise duration_min to check this fire at its hottest",
    )


def is_nominal(front: thermal.Exposure) -> bool:
    return front.fire in NOMINAL.values()


def is_sprayed(protection: Material | Paint | None) -> bool:
    return isinstance(protection, Material) and protection._origin.startswith("spray")


def uniform(steel: Material) -> Material:
    """A member's steel. Its plate is only a volume over a surface, so it must have no gradient."""
    source = f"{steel.source}; conductivity raised, to hold the section at one temperature"
    return replace(steel, conductivity=UNIFORM_CONDUCTIVITY, source=source)
