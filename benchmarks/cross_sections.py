"""The solver of cross-sections: its evidence and its speed.

python -m benchmarks.cross_sections [references] [walls] [order] [piles] [speed] [scaling]

`speed` needs scikit-fem.
"""

import resource
import sys
import time
from dataclasses import replace
from functools import partial

import numpy as np

import materials
from benchmarks import section_cases as known
from thermal import Adiabatic, Exposure, fires
from thermal.cross_section import Boundary, CrossSection, Region, solve

STEEL, SAND = materials.get("carbon-steel"), materials.get("sand-saturated")
BARE_AZ_26 = known.REFERENCE["piles"][5]  # on saturated sand, and unshaded, which the peer can solve too


def timed(function, repeats=1):
    """The least processor time [s], and the result."""
    best = np.inf
    for _ in range(repeats):
        start, result = time.process_time(), function()
        best = min(best, time.process_time() - start)
    return best, result


def references():
    for group in ("piles", "i_sections"):
        found = [known.reference_errors(case) for case in known.REFERENCE[group]]
        worst = {kind: round(max(errors[kind] for errors, _ in found), 2) for kind in known.LIMITS}
        print(f"{len(found)} {group}: {worst}; energy {max(field.energy_error for _, field in found):.0e}")
    for name in known.published():
        print(name, *(f"{known.published_error(name, x)[0]:.2f} K" for x in ("default", "fine")))


def walls():
    for name in known.flat_walls():
        print(name, *(f"{known.flat_wall_error(name, x)[0]:.2f} K" for x in ("default", "fine")))


def order():
    errors = np.array([known.square_error(accuracy) for accuracy in (0.5, 1, 2)])
    print("errors", errors.round(3), "orders", np.log2(errors[:-1] / errors[1:]).round(2))


def wall_of(regions, left, right, back):
    closed = [
        known.mirror_at(left),
        known.mirror_at(right),
        Boundary([(left, back), (right, back)], Adiabatic()),
    ]
    return CrossSection(regions, Exposure(fires.nominal("iso834")), boundaries=closed)


def idealised(pile, filled=False):
    from stratherm.mechanics.outlines import pile_outline

    outline = pile_outline(pile)
    width, back = outline.back[-1, 0], outline.back[:, 1].max() + 0.4
    regions = [Region("fill", materials.get("concrete"), known.box(0, 0, width, back))] if filled else []
    regions.append(Region("soil", SAND, [*outline.back, (width, back), (0, back)]))
    return wall_of([*regions, *(Region("steel", STEEL, part) for _, part in outline.parts)], 0, width, back)


def piles(fillings=(False, True)):
    from stratherm.casefile.sections import sheet_piles

    for filled in fillings:
        found = []
        for pile in sheet_piles():
            seconds, field = timed(partial(solve, idealised(pile, filled), 7200))
            found.append((field.work.nodes, seconds, field.energy_error))
        low, high = np.min(found, axis=0), np.max(found, axis=0)
        print(f"{len(found)} piles, filled {filled}: {low[0]:.0f} to {high[0]:.0f} nodes,", end=" ")
        print(f"{low[1]:.2f} to {high[1]:.2f} s, energy {high[2]:.0e}")


def speed():
    section, steel = known.reference_section(BARE_AZ_26)
    times, expected = 60.0 * np.array(known.REFERENCE["minutes"]), BARE_AZ_26["values"]["mean"]
    solve(section, 60)
    for accuracy in (1.0, 0.6):
        again = partial(solve, duration=7200, times=times, accuracy=accuracy)
        seconds, field = timed(lambda again=again: again(replace(section)), 5)
        print(f"{field.work}: {seconds:.3f} s, {abs(field.mean(steel) - expected).max():.2f} K")
    meshed, _ = timed(partial(again, section, grid=field.grid), 5)
    print(f"given the mesh and the steps, as the peer is: {meshed:.3f} s")
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    from benchmarks import section_peer

    for kirchhoff in (True, False):
        slow, means = timed(partial(section_peer.solve, field, steel, kirchhoff))
        error = abs(means - expected).max()
        ratios = f"{slow / seconds:.0f} times, and {slow / meshed:.0f} times without our meshing"
        print(f"scikit-fem, Kirchhoff {kirchhoff}: {slow:.2f} s, {error:.2f} K, {ratios}")


def scaling():
    from thermal.cross_section.solving import new_grid

    section = known.reference_section(BARE_AZ_26)[0]
    steps = solve(section, 7200).grid.times

    def on_steps(accuracy):
        return solve(section, 7200, grid=replace(new_grid(section, 7200, accuracy), times=steps))

    for accuracy in (0.6, 2.1):
        own, field = timed(partial(solve, section, 7200, accuracy=accuracy))
        same, _ = timed(partial(on_steps, accuracy))
        print(f"{field.work}: {own:.3f} s; on the same {len(steps)} steps {same:.3f} s")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, scaling, references, walls, order, piles)}
    for name in sys.argv[1:] or parts:
        parts[name]()
