"""What a `[sheet_pile]` or `[member]` table stands for. Any number may be an array, one entry a case."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import thermal
from materials import Paint
from materials.warnings import action, assumption, ordered
from stratherm.checks import sizing
from stratherm.checks.cautions import design_warnings
from stratherm.checks.member import Limit, Loaded
from stratherm.checks.sections import PileSection, Shape
from stratherm.checks.sheet_pile import Wall
from stratherm.checks.sizing import Thicknesses
from stratherm.checks.steelwork import NOTABLE, STEEL, Steelwork
from stratherm.checks.values import MINUTE, MM, Array, Values
from stratherm.files.member import CRITERIA, Member
from stratherm.files.sheet_pile import LOADS, SheetPile


@dataclass(frozen=True, eq=False)
class Design:
    """`given` is the steelwork of the file; `steelwork` has the thickness that the file left out."""

    spec: SheetPile | Member
    section: PileSection | Shape | None
    criterion: Wall | Loaded | Limit | None
    given: Steelwork
    offered: Thicknesses | None

    @property
    def from_table(self) -> bool:
        return self.spec.protection is not None and self.given.protection is None

    @property
    def to_be_sized(self) -> bool:
        return self.spec.protection is not None and self.spec.protection.thickness_mm is None

    @property
    def stated_temperature(self) -> Values | None:
        return self.spec.steel_temperature if isinstance(self.spec, SheetPile) else None

    @cached_property
    def limit(self) -> Values:
        """The steel's highest permissible temperature [°C]; NaN where it fails cold."""
        if self.criterion is None:
            needed = f"one of {', '.join(CRITERIA)}" if isinstance(self.spec, Member) else ", ".join(LOADS)
            raise ValueError(f"a verdict, or a search for the least thickness, needs {needed}")
        if self.refusals:
            raise ValueError(self.refusals[0])
        return sizing.capped(self.criterion.critical_temperature, self.given.protection)

    @cached_property
    def refusals(self) -> list[str]:
        """Why no verdict can be given with this product."""
        found = [text for cases, text in sizing.outside_range(self.given, self._critical) if cases.any()]
        if self.given.protection is not None and not self.to_be_sized:
            thickness, (least, most) = self.given.thickness, self._stated_range()
            if np.any(thickness < least * (1 - 1e-9)) or np.any(thickness > most * (1 + 1e-9)):
                limits = f"at least {least / MM:g}" + (f" and at most {most / MM:g}" if most < np.inf else "")
                found.append(
                    action(
                        "outside-range",
                        f"outside the range of {self.given.protection.name}: thickness_mm must be {limits}",
                    )
                )
        return found

    @cached_property
    def required_thickness(self) -> Array:
        """m, for each case; NaN where there is no protection, or none thick enough."""
        if self.offered is None:
            return np.array([np.nan])
        return sizing.least_thickness(self.given, self.limit, self.offered)

    @cached_property
    def steelwork(self) -> Steelwork:
        if self.from_table:
            raise ValueError("a maker's table gives no temperatures; for those, give a material instead")
        if self.offered is None or not self.to_be_sized:
            return self.given
        found = np.nan_to_num(self.required_thickness, nan=self.offered.greatest)
        return replace(self.given, thickness=float(found[0]) if found.size == 1 else found)

    def solve(self, every: float) -> thermal.Result:
        result = self.steelwork.solve(every=every)
        result.warnings[:] = ordered([*result.warnings, *self.warnings(), *self.without_verdict(result)])
        return result

    def without_verdict(self, result: thermal.Result) -> list[str]:
        """What a reader of the temperatures must be told, and a verdict says in its own way."""
        found, steelwork = list[str](), self.steelwork
        if self.to_be_sized and np.isfinite(self.required_thickness).all():
            found.append(
                assumption(
                    "sized",
                    "the protection has no thickness_mm, so the temperatures are for the least that passes, "
                    f"{steelwork.thickness / MM:g} mm",
                )
            )
        peak = result.peak(STEEL), result.peak_time(STEEL)
        if not steelwork.nominal_fire and steelwork.course().may_get_hotter(*peak, result.duration).any():
            found.append(
                action(
                    "steel-unfinished",
                    f"the steel may still get hotter after {result.duration / MINUTE:g} min, where these "
                    "temperatures end; raise duration_min to see its peak",
                )
            )
        if (hotter := steelwork.governing(result).peak(STEEL)) > peak[0] + NOTABLE:
            text = (
                "these temperatures are by finite elements; the step formula, to which the protection's "
                f"built-in values belong, gives {hotter:.0f} °C in place of {peak[0]:.0f} °C; set "
                "method = 'step-formula' to get those"
            )
            found.append(action("methods-differ", text))
        return found

    def warnings(self) -> list[str]:
        """Those that the solver cannot know of."""
        found = [*self.refusals, *sizing.paint_warnings(self.given, self._critical)]
        if self.offered is not None and self.to_be_sized and np.isnan(self.required_thickness).any():
            most = f"{self.offered.greatest / MM:g} mm"
            found.append(
                action("none-passes", f"no protection up to {most} passes; the temperatures are for {most}")
            )
        if self.offered is not None and self.spec.protection is not None:
            found += sizing.too_thin(self.steelwork, self.spec.protection)
        if self.given.thicker_may_be_hotter:
            found.append(
                assumption(
                    "safe-side",
                    "as the gas cools, the step formula makes steel under heavy protection far too hot; "
                    "method = 'finite-elements' does not",
                )
            )
        return found + design_warnings(self.spec, self.section, self.criterion, self.given)

    def figures(self, peak: Values, time_to_limit: Values) -> dict[str, Values]:
        """The check at a peak steel temperature [°C] and a time to the limit [s]; NaN stands for none."""
        limit = self.limit
        assert self.criterion is not None
        if self.stated_temperature is not None:
            peak, time_to_limit = self.stated_temperature, np.nan
        figures: dict[str, Values] = {"passes": np.asarray(peak <= limit), **self.criterion.figures(peak)}
        if isinstance(self.spec, Member):
            figures["section_factor"] = self.given.section_factor
            figures["shadow_factor"] = self.given.shadow if self.spec.protection is None else 1.0
        minutes = np.where(np.isfinite(time_to_limit), time_to_limit / MINUTE, np.nan)
        return figures | {
            "steel_temperature": peak,
            "critical_temperature": limit,
            "margin_K": limit - peak,
            "resistance_time_min": np.where(np.isnan(limit), 0.0, minutes),
        }

    @property
    def _critical(self) -> Values:
        return np.nan if self.criterion is None else self.criterion.critical_temperature

    def _stated_range(self) -> tuple[float, float]:
        """The limits of the product and the file, without the search's own."""
        product, asked = self.given.protection, self.spec.protection
        assert asked is not None
        least, most = (isinstance(product, Paint) and product.thickness_range) or (0.0, np.inf)
        return max(least, (asked.min_thickness_mm or 0) * MM), min(
            most, (asked.max_thickness_mm or np.inf) * MM
        )
