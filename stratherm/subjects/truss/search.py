"""The search for a truss's cheapest design. It uses no random numbers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from stratherm.codes import en1993_1_8
from stratherm.subjects.base import Progress
from stratherm.subjects.truss.chains import Chains, needs
from stratherm.subjects.truss.checks import ALLOWED, worst
from stratherm.subjects.truss.geometry import Braces, Forces, analyse
from stratherm.subjects.truss.model import TrussModel
from stratherm.units import Array

MOST_ENUMERATED = 150_000  # designs times panels, up to which the optimum is proved
_AT_ONCE = 4000  # designs times panels
# Chords are ranked under so much of the axial forces and the moments that hardly any design can beat it.
_HOPEFUL_AXIAL, _HOPEFUL_MOMENT = 0.97, 0.6
_MARGIN = 0.015  # on the forces in a table
_ROUNDS = 6


@dataclass(frozen=True)
class Found:
    """`designs` are those that pass, cheapest first; or else the one that comes closest.

    `proved` means that no design that was left unanalysed can pass and be cheaper.
    """

    designs: Array
    proved: bool
    analyses: int


class Search:
    """The model's tubes must be sorted by width."""

    def __init__(self, model: TrussModel) -> None:
        self.model, self.layout, self.tubes = model, model.layout, model.tubes
        self.sections = np.arange(model.tubes.width.size)
        self.usable = worst(en1993_1_8.wall_limits(model.tubes, model.basis.yield_strength)) <= ALLOWED
        trades = model.piece_costs(model.tubes, self.layout.chord_lengths[:, None])
        self.chord_costs = np.where(self.usable, sum(trades.values()), np.inf)
        self.costs: dict[tuple[int, ...], float] = {}
        """Of each design that was analysed; infinite if it fails."""
        self.best = np.inf
        self.fitting, self.braces = cache(self._fitting), cache(self._braces)

    @property
    def cheapest(self) -> Array:
        return np.array(min(self.costs, key=self.costs.__getitem__))

    def run(self, known: list[Array], progress: Progress) -> Found:
        """`known` designs are tried too, so that the answer is never dearer than they are."""
        self.try_designs(np.array(known, dtype=int))
        self.explore(progress)
        closest = None if np.isfinite(self.best) else self.least_overloaded()
        proved = self.try_all(progress, MOST_ENUMERATED // self.layout.panels)
        ranked = sorted((cost, design) for design, cost in self.costs.items() if np.isfinite(cost))
        designs = np.array([design for _, design in ranked]) if ranked else np.array([closest])
        return Found(designs, proved, len(self.costs))

    def explore(self, progress: Progress) -> None:
        """Try each pair of chords that could hope to beat the best design so far."""
        chord_need, brace_need = self.hopeful_paint()
        pairs, bounds = self.ranked_chords(chord_need, brace_need)
        for done, (chords, bound) in enumerate(zip(pairs, bounds, strict=True)):
            if bound >= self.best:
                break
            progress(done, int(np.sum(bounds < self.best)))
            self.try_chords(self.chains(chords), chord_need[[0, 1], chords], brace_need)
        self.improve()

    def try_designs(self, designs: Array) -> Array:
        """Their costs. Each is analysed once."""
        keys = [tuple(row) for row in designs.tolist()]
        for part in self._parts(np.array([key for key in dict.fromkeys(keys) if key not in self.costs])):
            outcome = self.model.evaluate(part)
            costs = np.where(outcome.passes, outcome.cost, np.inf)
            self.costs.update(zip(map(tuple, part.tolist()), costs.tolist(), strict=True))
            self.best = min(self.best, costs.min())
        return np.array([self.costs[key] for key in keys])

    def _parts(self, designs: Array) -> Iterator[Array]:
        size = _AT_ONCE // self.layout.panels
        return (designs[start : start + size] for start in range(0, len(designs), size))

    def chains(self, chords: Array) -> Chains:
        fitting = np.array([self.fitting(x) for x in chords[self.layout.chord_of(self.layout.places[1:])]])
        cost = self.chord_costs[[0, 1], chords].sum()
        return Chains(self.model, chords, cost, *self.braces(*self.tubes.width[chords]), fitting)

    def _fitting(self, chord: int) -> Array:
        tubes = self.tubes
        limits = en1993_1_8.gap_joint_limits(tubes[chord], tubes[:, None], tubes[None], self.layout.gap)
        return np.asarray((worst(limits) <= ALLOWED) & self.usable[:, None] & self.usable)

    def _braces(self, top: float, bottom: float) -> tuple[Braces, Array]:
        model, tubes = self.model, self.tubes
        lines = self.layout.braces(self.layout.places[:, None], tubes.width, top, bottom)
        fits = worst(model.brace_limits(tubes, lines, top, bottom)) <= ALLOWED
        cost = sum(model.piece_costs(tubes, lines.length).values()) + model.welding(tubes, lines)
        return lines, np.where(fits & self.usable, cost, np.inf)

    def hopeful_paint(self) -> tuple[Array, Array]:
        """What each section needs at best as either chord, and as each brace; infinite if it cannot serve."""
        layout, n = self.layout, self.layout.panels
        # The narrowest tubes have the longest lever arm, and with no gap they have almost no eccentricity.
        narrowest = self.tubes[np.zeros((1, n + 2), dtype=int)]
        found = analyse(replace(layout, gap=0.0), narrowest, self.model.load).forces[0, :, None]
        bending = (_HOPEFUL_MOMENT * x for x in (found.first, found.middle, found.second, found.shear))
        # A brace between wide chords is shorter.
        length = found.length * np.repeat([1, 0.9], n)[:, None]
        need = needs(self.model, self.sections, Forces(length, _HOPEFUL_AXIAL * found.axial, *bending))
        chord_of = layout.chord_of(layout.places + 1)
        return np.array([need[:n][chord_of == chord].max(axis=0) for chord in (0, 1)]), need[n:]

    def ranked_chords(self, chord_need: Array, brace_need: Array) -> tuple[Array, Array]:
        """Pairs of chords, with the least that a whole truss can hope to cost with each, lowest first."""
        tubes, model, layout = self.tubes, self.model, self.layout
        top, bottom = self.chord_costs + model.paint_rate(tubes, layout.chord_lengths[:, None]) * chord_need
        pairs = np.argwhere(np.isfinite(top[:, None] + bottom))
        widths, which = np.unique(tubes.width[pairs], axis=0, return_inverse=True)
        braces = np.empty(len(widths))
        for index, pair in enumerate(widths):
            lines, cost = self.braces(*pair)
            cost = cost + model.paint_rate(tubes, lines.length) * brace_need
            cost[1:-1, tubes.width * ALLOWED < en1993_1_8.NARROWEST_BRACE * pair.max()] = np.inf
            braces[index] = cost.min(axis=1).sum()
        bounds = top[pairs[:, 0]] + bottom[pairs[:, 1]] + braces[which]
        order = np.argsort(bounds, kind="stable")[: np.isfinite(bounds).sum()]
        return pairs[order], bounds[order]

    def try_chords(self, chains: Chains, chord_need: Array, brace_need: Array) -> None:
        """Lenient tables first, to drop these chords safely; then true ones, or stricter if all fail."""
        reference, cost = chains.cheapest(brace_need)
        if chains.chord_cost + chains.chord_rate @ chord_need + cost >= self.best:
            return
        share = 1 - _MARGIN
        for _ in range(_ROUNDS):
            designs, before = chains.propose(reference, share, self.best, chord_need), self.best
            if not len(designs):
                return
            costs = self.try_designs(designs)
            if share >= 1 and np.isfinite(costs[0]) and self.best == before:
                return
            reference = designs[costs.argmin()]
            share = 1.0 if share < 1 else share if self.best < before else share + _MARGIN

    def neighbours(self, design: Array) -> Array:
        """Those with one other section."""
        found = np.tile(design, (design.size, self.sections.size, 1))
        found[np.arange(design.size), :, np.arange(design.size)] = self.sections
        return found.reshape(-1, design.size)

    def improve(self) -> None:
        """Change one brace at a time, until no such change is cheaper."""
        before, place = np.inf, self.layout.places
        while self.best < before:
            before, design = self.best, self.cheapest
            chains, near = self.chains(design[:2]), self.neighbours(design)[2 * self.sections.size :]
            fits = chains.fitting[place[:-1], near[:, 2:-1], near[:, 3:]].all(axis=1)
            bare = chains.chord_cost + chains.cost[place, near[:, 2:]].sum(axis=1)
            self.try_designs(near[fits & (bare < self.best)])

    def least_overloaded(self) -> Array:
        """Where nothing has passed, descend on how far the checks are exceeded."""
        count = self.layout.panels
        chord, brace = np.nonzero([np.diag(self.fitting(x)) | (self.sections == x) for x in self.sections])
        trials = np.c_[chord, chord, np.repeat(brace[:, None], count, axis=1)]
        design, excess = trials[0], np.inf
        for _ in range(min(count, 10) + 2):
            found = np.concatenate([self._excess(part) for part in self._parts(trials)])
            if not found.min() < excess:
                break
            design, excess = trials[found.argmin()], found.min()
            trials = self.neighbours(design)
        self.try_designs(design[None])
        self.improve()
        return np.asarray(design)

    def _excess(self, designs: Array) -> Array:
        outcome = self.model.evaluate(designs)
        over = np.log(np.maximum(np.nan_to_num(outcome.ratios, nan=1e9) / ALLOWED, 1)).sum(axis=1)
        return np.asarray(over + 0.1 * np.isinf(outcome.needed).sum(axis=1))

    def try_all(self, progress: Progress, most: int) -> bool:
        """Analyse every design that could be cheaper, if there are at most so many.

        Only the limits on shape and the cost without fire paint rule a design out here. Neither depends on a
        force, so this is a proof.
        """
        bare, found = self.chord_costs[0, :, None] + self.chord_costs[1], []
        for chords in sorted(np.argwhere(bare < self.best), key=lambda pair: np.ptp(self.tubes.width[pair])):
            if (designs := self.chains(chords).all_below(self.best, most)) is None:
                return False
            most -= len(designs)
            found.append(designs)
        parts = list(self._parts(np.concatenate(found))) if found else []
        for done, part in enumerate(parts):
            progress(done, len(parts))
            self.try_designs(part)
        return True
