"""Designs of one truss, analysed, checked, painted and priced many at a time."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from stratherm.codes import en1993_1_8
from stratherm.subjects.truss import checks
from stratherm.subjects.truss.checks import ALLOWED, Basis, BraceEnd, JointCheck, MemberCheck, worst
from stratherm.subjects.truss.geometry import Analysis, Braces, Forces, Layout, Tubes, analyse, member_columns
from stratherm.subjects.truss.paint import Painting, grouped
from stratherm.units import CM3, MM, Array, Values

if TYPE_CHECKING:
    from stratherm.subjects.truss.schema import CostTable

DENSITY = 7850.0  # kg/m³
_THROAT = 1.4  # of a full-strength weld in S420, over the brace's wall
_HALVES = 2


@dataclass(frozen=True)
class Outcome:
    """By design, and then by member (the segments, then the braces) or by K joint (from joint 1).

    Attributes:
        member_limits, joint_limits: on the shapes for which the joints' rules hold; at most 1.
        critical: of each member, with its joints [°C].
        needed: by each member [m of paint]; infinite where none is enough.
        applied: on each section of the design [m], once the braces are grouped.
        mass, costs: of the whole truss [kg], and by trade.
    """

    analysis: Analysis
    members: MemberCheck
    joints: JointCheck
    member_limits: dict[str, Values]
    joint_limits: dict[str, Values]
    critical: Array
    needed: Array
    applied: Array
    mass: Array
    costs: dict[str, Array]

    @cached_property
    def ratios(self) -> Array:
        """The cold utilisations and the limits, side by side."""
        parts = (self.members.modes, self.joints.modes, self.member_limits, self.joint_limits)
        return np.concatenate([worst(part) for part in parts], axis=1)

    @property
    def passes(self) -> Array:
        return np.asarray((self.ratios <= ALLOWED).all(axis=1) & np.isfinite(self.needed).all(axis=1))

    @property
    def cost(self) -> Array:
        return np.asarray(sum(self.costs.values()))


@dataclass(frozen=True)
class TrussModel:
    """A design is a row of places in `tubes`: the top chord, the bottom chord, and the braces from mid-span.

    `load` is in N/m. A cold design has no `painting`.
    """

    layout: Layout
    basis: Basis
    load: float
    tubes: Tubes
    rates: "CostTable"
    painting: Painting | None = None
    brace_groups: int = 1

    def cold(self, sections: Array) -> "TrussModel":
        """Without the fire, and with only these of its tubes."""
        basis = replace(self.basis, fire_factor=None)
        return replace(self, basis=basis, tubes=self.tubes[sections], painting=None)

    def evaluate(self, designs: Array, *, exact: bool = False, applied: Array | None = None) -> Outcome:
        """`exact` solves for each member's paint; `applied` [m] is priced in place of what is needed."""
        layout, n, columns = self.layout, self.layout.panels, member_columns(self.layout)
        tubes, joint = self.tubes[designs], layout.places[1:]
        analysis = analyse(layout, tubes, self.load)
        forces, lines, own = analysis.forces, analysis.braces, tubes[:, columns]
        members = checks.check_members(self.basis, own, forces)
        chord = tubes[:, layout.chord_of(joint)]
        ends = (
            BraceEnd(tubes[:, 2:-1], lines.outer[:, :-1], forces.axial[:, n:-1]),
            BraceEnd(tubes[:, 3:], lines.inner[:, 1:], forces.axial[:, n + 1 :]),
        )
        joints = checks.check_joints(self.basis, layout.gap, chord, self.beside(forces, joint), ends)

        critical = members.critical.copy()
        for place, limit in (
            (np.s_[:, : n - 1], joints.chord),
            (np.s_[:, 2:n], joints.chord[:, :-1]),
            (np.s_[:, n:-1], joints.braces[0]),
            (np.s_[:, n + 1 :], joints.braces[1]),
        ):
            critical[place] = np.minimum(critical[place], limit)
        needed = self.paint(designs[:, columns], critical, exact=exact)
        length = np.c_[np.tile(layout.chord_lengths, (len(designs), 1)), lines.length]
        if applied is None:
            chords = [needed[:, columns == column].max(axis=1) for column in (0, 1)]
            area = (tubes.perimeter * length)[:, 2:]
            applied = np.column_stack([*chords, grouped(needed[:, n:], area, self.brace_groups)])
        costs = {name: cost.sum(axis=1) for name, cost in self.piece_costs(tubes, length).items()}
        costs["welding"] = self.welding(tubes[:, 2:], lines).sum(axis=1)
        painted = np.where(np.isfinite(applied), applied, 0)
        costs["fire_paint"] = (self.paint_rate(tubes, length) * painted).sum(axis=1)

        member_limits = en1993_1_8.wall_limits(own, self.basis.yield_strength)
        for name, ratio in self.brace_limits(
            tubes[:, 2:], lines, tubes.width[:, :1], tubes.width[:, 1:2]
        ).items():
            member_limits[name] = np.c_[np.zeros_like(ratio), ratio]
        joint_limits = en1993_1_8.gap_joint_limits(chord, ends[0].tube, ends[1].tube, layout.gap)
        mass = _HALVES * DENSITY * (tubes.area * length).sum(axis=1)
        return Outcome(
            analysis, members, joints, member_limits, joint_limits, critical, needed, applied, mass, costs
        )

    def beside(self, forces: Forces, joint: Array) -> tuple[Forces, Forces]:
        """The chord segments on the inner and the outer side of K joints. Beyond the last there is none."""
        outer, exists = forces[..., joint + 1], joint + 1 < self.layout.panels
        loads = (outer.axial, outer.first, outer.middle, outer.second, outer.shear)
        return forces[..., joint - 1], Forces(outer.length, *(load * exists for load in loads))

    def brace_limits(self, tube: Tubes, lines: Braces, top: Values, bottom: Values) -> dict[str, Values]:
        """These hold at the supports and at mid-span too. `top` and `bottom` are the chords' widths."""
        flattest = np.maximum(np.minimum(lines.inner, lines.outer), 1e-3)
        return {
            "30° ≤ θ ≤ 90°": np.maximum(
                en1993_1_8.LEAST_ANGLE / flattest, np.maximum(lines.inner, lines.outer) / (np.pi / 2)
            ),
            "a brace no wider than the chords": tube.width / np.minimum(top, bottom),
        }

    def paint(self, sections: Array, critical: Array, *, exact: bool = False) -> Array:
        """The thickness [m] that each needs."""
        if self.painting is None:
            return np.zeros(critical.shape)
        find = self.painting.needed if exact else self.painting.estimated
        return find(np.broadcast_to(sections, critical.shape), critical)

    def piece_costs(self, tube: Tubes, length: Array) -> dict[str, Array]:
        """Of pieces of tube and their mirror images, by trade."""
        rates, both = self.rates, _HALVES * length * np.ones(tube.area.shape)
        return {
            "steel": rates.steel_per_kg * DENSITY * tube.area * both,
            "sawing": np.full(both.shape, _HALVES * rates.sawing_per_piece),
            "blasting": rates.blasting_per_m * both,
            "painting": rates.paint_per_m2 * tube.perimeter * both,
        }

    def welding(self, tube: Tubes, lines: Braces) -> Array:
        around = 2 * tube.width * (2 + 1 / np.sin(lines.inner) + 1 / np.sin(lines.outer))
        volume = (_THROAT * tube.wall) ** 2 * around / CM3
        return np.asarray(_HALVES * (2 * self.rates.welding_per_end + self.rates.welding_per_cm3 * volume))

    def paint_rate(self, tube: Tubes, length: Array) -> Array:
        """The cost of each metre of fire paint's thickness on pieces and their mirror images."""
        return np.asarray(_HALVES * self.rates.fire_paint_per_m2_mm / MM * tube.perimeter * length)
