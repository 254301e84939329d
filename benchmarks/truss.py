"""The truss against its paper, a particle swarm and enumeration: python -m benchmarks.truss [PART ...]

The parts are paper, swarm, growth and enumeration. Times are processor time on one thread.
"""

import sys
from time import process_time

import numpy as np

from benchmarks import jokinen
from benchmarks.jokinen import DESIGNS, PAINT, TABLE, case
from stratherm.subjects.case import subject_of
from stratherm.subjects.truss.checks import ALLOWED
from stratherm.subjects.truss.schema import CATALOGUE
from stratherm.subjects.truss.search import Search

PARTICLES, ITERATIONS, RUNS = 250, 120, 40  # the paper's
SWARM_SECONDS = 110


def quiet(done, total):
    pass


def model_of(case):
    truss = subject_of(case)
    return truss.model_of(truss.spec.available_sections())


def searched(case):
    """The cost, the analyses and the seconds of one whole search."""
    start = process_time()
    search = Search(model_of(case))
    found = search.run([], quiet)
    return search.best, found.analyses, process_time() - start


def paper():
    misses = [[], []]
    for name, design in DESIGNS.items():
        truss = subject_of(jokinen.as_published(design)).design.summary()
        mass, cost = truss["mass_kg"] / 2 / design.mass - 1, truss["cost"] / 2 / design.cost - 1
        print(f"{name}: mass {100 * mass:+.2f} %, cost {100 * cost:+.2f} %")
        for miss, ours, theirs in zip(misses, jokinen.utilisations(truss), design[-2:], strict=True):
            miss.extend(np.array(ours) - np.array(theirs.split(), dtype=float) / 100)
    for name, miss in zip(("members", "joints"), map(np.array, misses), strict=True):
        close = np.sum(np.abs(miss) <= 0.015)
        print(
            f"{name}: {close} of {miss.size} within 0.015, and all from {miss.min():+.3f} to "
            f"{miss.max():+.3f}"
        )
    for minutes in (30, 60):
        for name, paint in (
            ("interpolated", TABLE),
            ("table", TABLE | {"interpolate": False}),
            ("built in", PAINT),
        ):
            start = process_time()
            optimum = subject_of(case(minutes, paint)).optimise(quiet).optimum
            seconds = process_time() - start
            theirs = subject_of(case(minutes, paint, DESIGNS[f"advanced, FCSA, R{minutes}"].sections)).design
            print(
                f"R{minutes}, {name}: {optimum.cost:.0f} in {seconds:.1f} s; the paper's design "
                f"{theirs.costs['total']:.0f}; cold first {optimum.cold_first.cost:.0f}; "
                + " ".join(optimum.sections).replace("SHS ", "")
            )


def swarm_run(model, target, random):
    """The least cost that one run finds; it stops at `target`.

    A design that passes beats one that fails, and of two that fail the one with less violation wins. The
    paper gives no coefficients, so these are Clerc and Kennedy's usual ones, with a little turbulence.
    """
    shape, top = (PARTICLES, model.layout.panels + 2), model.tubes.width.size - 1
    place, speed = random.uniform(0, top, shape), np.zeros(shape)
    own, own_score = place.copy(), np.full(PARTICLES, np.inf)
    for _ in range(ITERATIONS):
        outcome = model.evaluate(place.round().astype(int))
        violation = np.maximum(outcome.ratios / ALLOWED - 1, 0).sum(axis=1) + np.isinf(outcome.needed).mean(
            axis=1
        )
        score = np.where(outcome.passes, outcome.cost, 1e9 * (1 + violation))
        better = score < own_score
        own[better], own_score[better] = place[better], score[better]
        if own_score.min() <= target:
            break
        pulls = 1.496 * random.random((2, *shape))
        speed = 0.7298 * speed + pulls[0] * (own - place) + pulls[1] * (own[own_score.argmin()] - place)
        speed += random.normal(0, 3, shape) * (random.random(shape) < 0.05)
        place = np.clip(place + speed, 0, top)
    return own_score.min()


def swarm():
    problem = case(60, TABLE)
    cost, analyses, seconds = searched(problem)
    print(f"search: {cost:.0f} after {analyses} analyses, in {seconds:.2f} s")
    model, random, found, start = model_of(problem), np.random.default_rng(0), [], process_time()
    while len(found) < RUNS and process_time() - start < SWARM_SECONDS:
        found.append(swarm_run(model, cost + 0.01, random))
    spent, excess = process_time() - start, np.array(found) / cost - 1
    print(f"swarm: {len(found)} runs in {spent:.0f} s; best {min(found):.0f}, median {np.median(found):.0f}")
    for name, hits in (("that cost", np.sum(excess < 1e-5)), ("within 0.5 % of it", np.sum(excess < 0.005))):
        each = spent / max(hits, 1)
        print(
            f"{hits} reached {name}: {'one in' if hits else 'over'} {each:.0f} s, {each / seconds:.0f} "
            "times as long"
        )


def growth():
    for panels in (4, 8, 16, 32):
        span = 4.5 * panels  # with the chords' forces and the braces' angles kept about the same
        problem = case(
            60, TABLE, span_m=span, panels=panels, slope=0, depth_m=3, load_kN_m=18 * (8 / panels) ** 2
        )
        print("{} panels: {:.0f} after {} analyses, in {:.2f} s".format(panels, *searched(problem)))
    fine = [
        f"SHS {width}x{wall}"
        for width in range(60, 260, 10)
        for wall in (3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 10)
    ]
    for catalogue in (CATALOGUE[1::2], CATALOGUE, fine[1::2], fine):
        found = searched(case(60, TABLE, catalogue=catalogue))
        print("{} sections: {:.0f} after {} analyses, in {:.2f} s".format(len(catalogue), *found))


def enumeration(seconds=45):
    """How often the estimates alone find the optimum, on random trusses that are small enough to prove."""
    random, excess, start = np.random.default_rng(1), [], process_time()
    while len(excess) < 60 and process_time() - start < seconds:
        panels = int(random.integers(3, 7))
        span, minutes = panels * random.uniform(2.5, 4.5), random.choice([0, 30, 60])
        keys = {"panels": panels, "span_m": span, "depth_m": span / panels * random.uniform(0.55, 0.9)}
        keys |= {"slope": random.choice([0, 0.05]), "load_kN_m": random.uniform(10, 45)}
        keys["catalogue"] = [*random.choice(CATALOGUE[4:46], 14, replace=False)]
        paint = TABLE | {"interpolate": bool(random.integers(2))}
        search = Search(model_of(case(minutes, paint, **keys) if minutes else case(**keys)))
        search.explore(quiet)
        estimated = search.best
        if search.try_all(quiet, 20_000) and np.isfinite(search.best):
            excess.append(estimated / search.best - 1)
    exact = np.sum(np.array(excess) < 1e-9)
    print(f"{exact} of {len(excess)} proved optima were found; the worst miss is {100 * max(excess):.2f} %")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("paper", "swarm", "growth", "enumeration"):
        {"paper": paper, "swarm": swarm, "growth": growth, "enumeration": enumeration}[part]()
