"""Proposing braces for a pair of chords.

Once both chords are chosen, each brace affects little but its two neighbours. So every pair of braces is
tabulated at every joint, with the forces of one analysed design, and the cheapest chains of braces follow by
dynamic programming. The tables are estimates: a design counts only once it has itself been analysed.
"""

from dataclasses import dataclass, replace

import numpy as np

from stratherm.subjects.truss import checks
from stratherm.subjects.truss.checks import ALLOWED, BraceEnd, worst
from stratherm.subjects.truss.geometry import Analysis, Braces, Forces, analyse
from stratherm.subjects.truss.model import TrussModel
from stratherm.subjects.truss.paint import grouped
from stratherm.units import Array

_BEAM, _PROPOSED = 400, 40
_CARRY_OVER = 2 - np.sqrt(3)  # of a moment to the next joint of a long continuous beam


def cheapest_inwards(cost: Array, fitting: Array) -> Array:
    """By place and section, the least cost of that brace and all those nearer to mid-span."""
    least = cost.copy()
    for place, fits in enumerate(fitting):
        least[place + 1] += np.where(fits, least[place, :, None], np.inf).min(axis=0)
    return least


def needs(model: TrussModel, sections: Array, forces: Forces) -> Array:
    """The paint of members under these forces; infinite where they fail."""
    sections, *arrays = np.broadcast_arrays(sections, *vars(forces).values())
    found = checks.check_members(model.basis, model.tubes[sections], Forces(*arrays))
    return np.where(worst(found.modes) <= ALLOWED, model.paint(sections, found.critical), np.inf)


@dataclass(frozen=True)
class Chains:
    """The choices of braces between two chords. Nothing here depends on a force.

    Attributes:
        chords: the top and the bottom one.
        chord_cost: of both, without fire paint.
        lines, cost: by place and section, the centre line, and the cost without fire paint; infinite if the
            brace cannot fit.
        fitting: by K joint and the sections of its two braces, whether they are within its limits on shape.
    """

    model: TrussModel
    chords: Array
    chord_cost: float
    lines: Braces
    cost: Array
    fitting: Array

    @property
    def rate(self) -> Array:
        """By place and section, the cost of each metre of paint."""
        return self.model.paint_rate(self.model.tubes, self.lines.length)

    @property
    def chord_rate(self) -> Array:
        return self.model.paint_rate(self.model.tubes[self.chords], self.model.layout.chord_lengths)

    def designs(self, chains: Array) -> Array:
        return np.asarray(np.c_[np.tile(self.chords, (len(chains), 1)), chains])

    def cheapest(self, need: Array) -> tuple[Array, float]:
        """The design whose braces cost least, if each gets just the paint in `need`; and what they cost."""
        least = cheapest_inwards(self.cost + self.rate * need, self.fitting)
        chain = [least[-1].argmin()]
        for place in reversed(range(len(self.fitting))):
            chain.insert(0, np.where(self.fitting[place, :, chain[0]], least[place], np.inf).argmin())
        return np.r_[self.chords, chain], least[-1].min()

    def all_below(self, budget: float, most: int) -> Array | None:
        """Every design that fits, and costs less than `budget` without fire paint; None if over `most` do."""
        least, chains = cheapest_inwards(self.cost, self.fitting), np.zeros((1, 0), dtype=int)
        spent = np.array([self.chord_cost])
        for place in reversed(range(len(least))):
            fits = self.fitting[place].T[chains[:, 0]] if chains.shape[1] else True
            row, section = np.nonzero((spent[:, None] + least[place] < budget) & fits)
            if row.size > most:
                return None
            chains, spent = np.c_[section, chains[row]], spent[row] + self.cost[place, section]
        return self.designs(chains)

    def propose(self, reference: Array, share: float, budget: float, chord_need: Array) -> Array:
        """Designs that promise to cost less than `budget`, the most promising first.

        Args:
            reference: the design whose forces are used.
            share: of those forces.
            budget: the cost to beat.
            chord_need: the least paint that the two chords can hope for.
        """
        model, n = self.model, self.model.layout.panels
        analysis = analyse(model.layout, model.tubes[reference[None]], share * model.load)
        forces, none = analysis.forces[0], np.zeros(self.cost.shape)
        # Each brace carries the same shear, whatever its angle.
        axial = (forces.axial[n:] * np.sin(analysis.braces.angle[0]))[:, None] / np.sin(self.lines.angle)
        length = forces.length[n:, None] * self.lines.length / analysis.braces.length[0, :, None]
        need = needs(model, np.arange(len(none.T)), Forces(length, axial, none, none, none, none))

        single = self.cost + self.rate * need
        inwards = cheapest_inwards(single, self.fitting)
        outwards = cheapest_inwards(single[::-1], self.fitting[::-1].swapaxes(1, 2))[::-1]
        left = budget - self.chord_cost - self.chord_rate @ chord_need
        worthwhile = self.fitting & (inwards[:-1, :, None] + outwards[1:, None] < left)
        if not worthwhile.any(axis=(1, 2)).all():
            return self.designs(np.zeros((0, n), dtype=int))
        pairs, by_joints = self._joint_tables(analysis, axial, worthwhile)
        return self._beam_search(np.maximum(need, by_joints), pairs, budget, chord_need)

    def _joint_tables(self, analysis: Analysis, axial: Array, wanted: Array) -> tuple[Array, Array]:
        """The paint that each pair's chord needs, and the least that its joints ask for each brace."""
        model, layout, tubes = self.model, self.model.layout, self.model.tubes
        place, first, second = np.nonzero(wanted)
        joint, chord = place + 1, self.chords[layout.chord_of(place + 1)]
        inner, outer = self.lines[place, first], self.lines[joint, second]
        offset = layout.meeting(joint, inner, outer, *tubes.width[self.chords])[2]

        # The chord's two segments share the change in the moment of eccentricity.
        near, far = model.beside(analysis.forces[0], joint)
        moment = (offset - analysis.offset[0, place]) * (near.axial - far.axial)
        outwards = np.where(joint == layout.panels - 1, 0, moment / 2)
        near = _bent(near, -_CARRY_OVER * (outwards - moment), outwards - moment)
        far = _bent(far, outwards, -_CARRY_OVER * outwards * (joint < layout.panels - 2))
        ends = (
            BraceEnd(tubes[first], inner.outer, axial[place, first]),
            BraceEnd(tubes[second], outer.inner, axial[joint, second]),
        )
        found = checks.check_joints(model.basis, layout.gap, tubes[chord], (near, far), ends)
        both = Forces(*(np.stack([vars(near)[key], vars(far)[key]]) for key in vars(near)))
        need = np.maximum(needs(model, chord, both).max(axis=0), model.paint(chord, found.chord))
        pairs, braces = np.full(wanted.shape, np.inf), np.zeros(axial.shape)
        pairs[place, first, second] = np.where(worst(found.modes) <= ALLOWED, need, np.inf)
        for at, section, critical in zip((place, joint), (first, second), found.braces, strict=True):
            least = np.zeros(axial.shape)
            least[at] = np.inf
            np.minimum.at(least, (at, section), model.paint(section, critical))
            braces = np.maximum(braces, least)
        return pairs, braces

    def _beam_search(self, need: Array, pairs: Array, budget: float, chord_need: Array) -> Array:
        """From the support inwards, since the paint that is shared is mostly decided there."""
        layout, rate, chord_rate = self.model.layout, self.rate, self.chord_rate
        chord_of = layout.chord_of(layout.places[1:])
        least = cheapest_inwards(self.cost + rate * need, np.isfinite(pairs))
        chains, chords = np.zeros((1, 0), dtype=int), chord_need[None].copy()
        np.maximum.at(chords[0], chord_of, pairs.min(axis=(1, 2)))
        bare, paint = np.array([self.chord_cost]), np.zeros(1)
        for place in reversed(layout.places):
            on_chords = np.repeat(chords[:, None], need.shape[1], axis=1)
            if chains.shape[1]:
                own = on_chords[..., chord_of[place]]
                np.maximum(own, pairs[place].T[chains[:, 0]], out=own)
            bound = (bare + paint)[:, None] + least[place] + (on_chords * chord_rate).sum(axis=-1)
            row, section = np.divmod(_lowest(bound.ravel(), budget, _BEAM), need.shape[1])
            chains, chords = np.c_[section, chains[row]], on_chords[row, section]
            bare, chosen = bare[row] + self.cost[place, section], (layout.places[place:], chains)
            paint = (grouped(need[chosen], rate[chosen], self.model.brace_groups) * rate[chosen]).sum(axis=1)
        return self.designs(chains[_lowest(bare + paint + chords @ chord_rate, budget, _PROPOSED)])


def _bent(forces: Forces, first: Array, second: Array) -> Forces:
    middle = forces.middle + (first + second) / 2
    return replace(forces, first=forces.first + first, middle=middle, second=forces.second + second)


def _lowest(values: Array, below: float, most: int) -> Array:
    kept = np.flatnonzero(values < below)
    return kept[np.argsort(values[kept], kind="stable")[:most]]
