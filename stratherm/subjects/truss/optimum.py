"""The cheapest design, how sure that is, and what it saves against designing cold and painting afterwards."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from stratherm.mechanics.sections import RectangularTube
from stratherm.subjects.base import Progress
from stratherm.subjects.truss.model import TrussModel
from stratherm.subjects.truss.paint import Solved
from stratherm.subjects.truss.search import Search
from stratherm.units import MM, Array

_FINALISTS = 6  # designs whose estimated paint is then solved for
_PRACTICAL_WALL = 5 * MM  # the thinnest in Jokinen et al.'s cold design


@dataclass(frozen=True)
class ColdFirst:
    """The cheapest cold design with walls of at least `wall` [m], and its cost once it is painted."""

    sections: list[str]
    wall: float
    cost: float


@dataclass(frozen=True)
class Optimum:
    """If no design passes, `sections` are those that come closest and the cost is infinite.

    `exhaustive`: every design that could be cheaper was analysed. `estimated`: with interpolated paint.
    """

    sections: list[str]
    cost: float
    catalogue_size: int
    analyses: int
    exhaustive: bool
    estimated: bool
    compared: bool
    cold_first: ColdFirst | None

    @property
    def proved(self) -> bool:
        return self.exhaustive and not self.estimated

    def summary(self) -> dict[str, Any]:
        found = {"proved": self.proved, "analyses": self.analyses, "catalogue_size": self.catalogue_size}
        if (cold := self.cold_first) is None:
            return {**found, "cold_first": None, "saving": None}
        first = {"sections": cold.sections, "min_wall_mm": round(cold.wall / MM, 6), "cost": cold.cost}
        return {**found, "cold_first": first, "saving": 1 - self.cost / cold.cost}

    def findings(self) -> list[str]:
        among = f"from the {self.catalogue_size} section{'s' * (self.catalogue_size > 1)} of the catalogue"
        if not np.isfinite(self.cost):
            sure = "There is no design" if self.proved else "The search found no design"
            return [
                f"{sure} {among} that passes. This one comes closest, and what follows is what binds. Other "
                "sections, or another depth, gap or number of panels, may pass."
            ]
        if self.proved:
            found = [f"This is proved the cheapest design {among}: all that could be cheaper were analysed."]
        else:
            why = "the search ranks designs by estimates, and there are too many to analyse them all"
            if self.exhaustive:
                why = "all that could be cheaper were analysed, but with interpolated paint thicknesses"
            found = [f"This is the cheapest design found {among}. It is not proved the best: {why}."]
        if (cold := self.cold_first) is not None:
            found.append(
                f"Designing cold, with walls of at least {cold.wall / MM:g} mm, and painting afterwards "
                f"costs {cold.cost:.0f}. Designing with the fire costs {self.cost:.0f}, and saves "
                f"{100 * max(1 - self.cost / cold.cost, 0):.1f} %."
            )
        elif self.compared:
            found.append("No cheapest cold design could be painted afterwards, so there is none to compare.")
        return found


def find_optimum(
    model: TrussModel,
    catalogue: list[RectangularTube],
    stated: list[RectangularTube],
    progress: Progress,
    *,
    compare: bool,
) -> Optimum:
    """`model` has the catalogue's tubes. A `stated` design that is made of them is tried too."""
    names = [tube.name for tube in catalogue]
    known = []
    if stated and all(tube.name in names for tube in stated):
        known.append(np.array([names.index(tube.name) for tube in stated]))
    cold = _cold_designs(model, progress) if compare else []
    found = Search(model).run([*known, *(design for _, _, design in cold)], progress)
    finalists = np.array([*found.designs[:_FINALISTS], *known, *(design for _, _, design in cold)])
    costs = _exact_costs(model, finalists)
    first = [ColdFirst([names[i] for i in design], wall, cost) for cost, wall, design in cold]
    return Optimum(
        [names[i] for i in finalists[costs.argmin()]],
        float(costs.min()),
        len(catalogue),
        found.analyses,
        found.proved,
        isinstance(model.painting, Solved),
        compare,
        min(first, key=lambda design: design.cost, default=None),
    )


def _cold_designs(model: TrussModel, progress: Progress) -> list[tuple[float, float, Array]]:
    """Those that can be painted, each with its painted cost and its thinnest permitted wall.

    The lightest walls need much paint, which would flatter the saving. So the cold design is repeated with
    practical walls, and then with thicker ones until it can be painted.
    """
    walls, found = np.unique(model.tubes.wall), list[tuple[float, float, Array]]()
    for wall in np.union1d(walls[:1], walls[walls >= _PRACTICAL_WALL - 1e-9]):
        allowed = np.flatnonzero(model.tubes.wall >= wall)
        cold = Search(model.cold(allowed))
        cold.explore(progress)
        if not np.isfinite(cold.best):
            break
        design = allowed[cold.cheapest]
        if np.isfinite(cost := _exact_costs(model, design[None])[0]):
            found.append((float(cost), float(wall), design))
        if found and wall >= _PRACTICAL_WALL - 1e-9:
            break
    return found


def _exact_costs(model: TrussModel, designs: Array) -> Array:
    outcome = model.evaluate(designs, exact=True)
    return np.where(outcome.passes, outcome.cost, np.inf)
