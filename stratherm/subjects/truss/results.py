"""One checked design: its members and joints by name, its figures, and the findings in words."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from stratherm.codes import en1993_1_8
from stratherm.subjects.common.check import optional
from stratherm.subjects.truss.checks import ALLOWED
from stratherm.subjects.truss.geometry import member_columns, moment_range
from stratherm.subjects.truss.model import Outcome, TrussModel
from stratherm.subjects.truss.paint import Bare
from stratherm.units import KILO, MM, Values

_MOST_NAMED = 6


@dataclass(frozen=True)
class Design:
    """`outcome` is of one design, whose `sections` are the model's tubes in their order."""

    model: TrussModel
    sections: list[str]
    outcome: Outcome

    @property
    def in_fire(self) -> bool:
        return self.model.painting is not None

    @property
    def painted(self) -> bool:
        return self.in_fire and not isinstance(self.model.painting, Bare)

    @cached_property
    def members(self) -> list[dict[str, Any]]:
        """The chord segments and then the braces, each from mid-span."""
        out, painting, rows = self.outcome, self.model.painting, []
        forces, n = out.analysis.forces[0], self.model.layout.panels
        moments = np.abs(moment_range(forces)).max(axis=0)
        for place, column in enumerate(member_columns(self.model.layout)):
            row = {
                "name": f"{'TB'[column]}C{place // 2 + 1}" if place < n else f"B{place - n + 1}",
                "section": self.sections[column],
                "length_m": float(forces.length[place]),
                "axial_kN": float(forces.axial[place] / KILO),
                "moment_kNm": float(moments[place] / KILO),
                **_governing(out.members.modes, out.member_limits, place),
            }
            if painting is not None:
                row["section_factor"] = float(painting.factors[column])
                row["critical_temperature"] = optional(out.critical[0, place])
            if isinstance(painting, Bare):
                row["steel_temperature"] = float(painting.peaks[column])
            elif painting is not None:
                row["required_thickness_mm"] = _mm(out.needed[0, place])
                row["thickness_mm"] = _mm(out.applied[0, column])
            rows.append(row)
        return rows

    @cached_property
    def joints(self) -> list[dict[str, Any]]:
        """The K joints from mid-span. An eccentricity is positive away from the braces."""
        out, layout, rows = self.outcome, self.model.layout, []
        for place, chord in enumerate(layout.chord_of(layout.places[1:])):
            row = {
                "name": f"B{place + 1}-{'TB'[chord]}C-B{place + 2}",
                "eccentricity_mm": float(out.analysis.offset[0, place] * (1, -1)[chord] / MM),
                **_governing(out.joints.modes, out.joint_limits, place),
            }
            if self.in_fire:
                limits = (out.joints.chord, *out.joints.braces)
                row["critical_temperature"] = optional(np.min([limit[0, place] for limit in limits]))
            rows.append(row)
        return rows

    @property
    def eccentric_joints(self) -> list[str]:
        """The names of those whose braces should take a share of the moment."""
        layout, (least, most) = self.model.layout, en1993_1_8.ECCENTRICITY_LIMITS
        depths = self.model.tubes.width[layout.chord_of(layout.places[1:])] / MM
        return [
            row["name"]
            for row, depth in zip(self.joints, depths, strict=True)
            if not least <= row["eccentricity_mm"] / depth <= most
        ]

    @property
    def support_resistance(self) -> float:
        """Of the last brace on the bare top chord, as a cold Y joint [N]. The chord's stress can lower it."""
        chord, brace, fy = self.model.tubes[0], self.model.tubes[-1], self.model.basis.yield_strength
        sine = np.sin(self.outcome.analysis.braces.outer[0, -1])
        modes = (
            en1993_1_8.y_chord_face(chord, brace, sine, fy, chi=1.0),
            en1993_1_8.punching_shear(chord, brace, sine, fy, gap_joint=False),
            en1993_1_8.brace_failure(chord, brace, fy, gap_joint=False),
        )
        return en1993_1_8.strength_factor(fy) * min(map(float, modes))

    @cached_property
    def failures(self) -> list[str]:
        """Cold strength with the worst first, then the limits on shape, then the fire."""
        parts = sorted([*self.members, *self.joints], key=lambda row: -row["utilisation"])
        found = [
            f"{_label(row)} is overloaded cold: {row['utilisation']:.3f} for {row['mode']}."
            for row in parts
            if not row["utilisation"] <= ALLOWED
        ]
        found += [
            f"{_label(row)} is outside the joints' rules, which need {row['limit']}."
            for row in parts
            if not row["limit_ratio"] <= ALLOWED
        ]
        hot = map(self.fails_in_fire, self.members) if self.in_fire else ()
        return [*found, *filter(None, hot)]

    def fails_in_fire(self, row: dict[str, Any]) -> str:
        name, critical = _label(row), row["critical_temperature"]
        assert self.model.painting is not None
        if critical is None:
            return f"{name} or its joint cannot carry the load in fire even before it heats."
        if not self.painted:
            steel = row["steel_temperature"]
            text = f"{name} is bare and reaches {steel:.0f} °C, above its critical {critical:.0f} °C."
            return text if steel > critical else ""
        needed, applied, most = (
            row["required_thickness_mm"],
            row["thickness_mm"],
            self.model.painting.greatest,
        )
        if needed is None:
            return (
                f"{name} is beyond the paint's range, with {row['section_factor']:.0f} 1/m and a critical "
                f"temperature of {critical:.0f} °C; a thicker wall helps with both."
            )
        if applied is not None and applied > most / MM * ALLOWED:
            return f"{name} has {applied:g} mm of paint, and the product's range ends at {most / MM:g} mm."
        thin = applied is not None and applied < needed
        return f"{name} has {applied:g} mm of paint, and needs {needed:g} mm." if thin else ""

    @property
    def passes(self) -> bool:
        return not self.failures

    @property
    def thicknesses(self) -> list[float | None]:
        """Of the paint on each section [mm]."""
        return [_mm(value) for value in self.outcome.applied[0]]

    @cached_property
    def costs(self) -> dict[str, float | None]:
        """Of the whole truss. Paint that cannot be sized has no cost, and then nor has the truss."""
        costs = {name: float(cost[0]) for name, cost in self.outcome.costs.items()}
        unknown = {"fire_paint": None, "total": None} if self.painted and None in self.thicknesses else {}
        return {**costs, "total": sum(costs.values()), **unknown}

    def figures(self) -> dict[str, Any]:
        worst = max([*self.members, *self.joints], key=lambda row: row["utilisation"])
        found = {"passes": self.passes, "utilisation": worst["utilisation"], "governing": worst["name"]}
        if self.in_fire:
            found["critical_temperature"] = optional(self.outcome.critical.min())
        if self.painted:
            top, bottom, *braces = self.thicknesses
            found |= {"top_chord_mm": top, "bottom_chord_mm": bottom, "braces_mm": braces}
        return found

    def summary(self) -> dict[str, Any]:
        return {
            "mass_kg": float(self.outcome.mass[0]),
            "fire_paint_cost": self.costs["fire_paint"],
            "cost": self.costs["total"],
            "costs": {name: cost for name, cost in self.costs.items() if name != "total"},
            "top_chord": self.sections[0],
            "bottom_chord": self.sections[1],
            "braces": self.sections[2:],
            "members": self.members,
            "joints": self.joints,
        }

    def findings(self) -> list[str]:
        if self.failures:
            more = len(self.failures) - _MOST_NAMED
            return self.failures[:_MOST_NAMED] + [f"The report names {more} more failures."] * (more > 0)
        worst = max([*self.members, *self.joints], key=lambda row: row["utilisation"])
        scope = "cold and in fire" if self.in_fire else "cold; no fire is checked"
        found = [
            f"Every member and K joint passes {scope}. The highest cold utilisation is "
            f"{worst['utilisation']:.3f}, for {worst['mode']} in {worst['name']}."
        ]
        if self.painted:
            top, bottom, *braces = (float(x or 0) for x in self.thicknesses)
            groups = (
                f"{x:g} mm on {', '.join(f'B{i}' for i, own in enumerate(braces, 1) if own == x)}"
                for x in sorted(set(braces), reverse=True)
            )
            found.append(
                f"It passes with {top:g} mm of paint on the top chord; {bottom:g} mm on the bottom chord; "
                f"{'; '.join(groups)}."
            )
        last = self.members[-1]
        found.append(
            f"The joints at the supports and at mid-span are not checked. At each support, {last['name']} "
            f"brings {last['axial_kN']:.0f} kN into the top chord, which may need stiffening."
        )
        return found


def _governing(modes: dict[str, Values], limits: dict[str, Values], place: int) -> dict[str, Any]:
    (utilisation, mode), (ratio, limit) = (
        max((float(np.nan_to_num(np.asarray(x)[0, place], nan=np.inf)), name) for name, x in part.items())
        for part in (modes, limits)
    )
    return {"utilisation": utilisation, "mode": mode, "limit_ratio": ratio, "limit": limit}


def _label(row: dict[str, Any]) -> str:
    return f"{row['name']} ({row['section']})" if "section" in row else f"The joint {row['name']}"


def _mm(thickness: float) -> float | None:
    return optional(round(thickness / MM, 6))
