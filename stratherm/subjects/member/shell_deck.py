"""A `ShellBeam` as CalculiX's input, in N, mm and MPa. No text of the user's enters it."""

import textwrap
from collections.abc import Iterator

import numpy as np

from stratherm.mechanics.stability import POISSON
from stratherm.subjects.member.shell_model import ShellBeam
from stratherm.units import KILO, MEGA, MM

_LEVER = 1000.0  # mm, so that a force in N reads as a moment in N m
_STIFFER = 1000  # the driving spring than the beam
_INCREMENTS = 30


def buckling_deck(beam: ShellBeam, notes: list[str]) -> str:
    """The linear buckling of the perfect beam. Its factors are the critical moments in kNm."""
    lever, _ = _extra_nodes(beam)
    return _text(
        *_heading("linear buckling; the factors in the .dat file are critical moments in kNm", notes),
        *_model(beam, imperfect=False),
        *("*STEP", "*BUCKLE", "4, 1e-4", "*CLOAD", _row(lever, 1, KILO), "*NODE FILE", "U", "*END STEP"),
    )


def collapse_deck(beam: ShellBeam, notes: list[str]) -> str:
    """The imperfect beam, turned at its ends until past its peak moment."""
    lever, drive = _extra_nodes(beam)
    stiffness = _STIFFER * beam.modulus * float(beam.shape.second_moment_y) / beam.length / _LEVER
    return _text(
        *_heading("collapse; in the .dat file, fx of DRIVE is the moment in N m", notes),
        *_model(beam, imperfect=True),
        "*PLASTIC",
        *(_row(stress / MEGA, strain) for stress, strain in beam.hardening()),
        "** CalculiX prints no reaction at the node of an equation, so a stiff spring moves LEVER.",
        *("*NODE, NSET=DRIVE", _row(drive, -_LEVER, 0, 0)),
        *("*ELEMENT, TYPE=SPRING2, ELSET=SPRING", _row(beam.count + 1, lever, drive)),
        *("*SPRING, ELSET=SPRING", "1, 1", f"{stiffness:.6e}"),
        *("*BOUNDARY", "DRIVE, 2, 3"),
        *("*STEP, NLGEOM, INC=1000", "*STATIC", _row(1 / _INCREMENTS, 1.0, 1e-5, 1 / _INCREMENTS)),
        "** The rotation of one end against the other, in mrad. Raise it if the moment has not peaked.",
        *("*BOUNDARY", _row(drive, 1, 1, _LEVER * beam.rotation)),
        *("*NODE PRINT, NSET=DRIVE", "U, RF", "*NODE FILE", "U", "*EL FILE", "S, PEEQ", "*END STEP"),
    )


def _heading(purpose: str, notes: list[str]) -> list[str]:
    lines = [f"Stratherm shell model: {purpose}.", "Units: N, mm and MPa.", *notes]
    plain = (line.replace("°", "deg ").encode("ascii", "replace").decode() for line in lines)
    return [f"** {part}" for line in plain for part in textwrap.wrap(line, 110)]


def _model(beam: ShellBeam, *, imperfect: bool) -> Iterator[str]:
    """The mesh and its supports, ending within the material's card."""
    yield "*NODE, NSET=SHELLS"
    yield from (_row(i, *at) for i, at in enumerate(beam.coordinates(imperfect=imperfect) / MM, 1))
    flanges, webs = np.split(beam.elements, [4 * beam.outstand], axis=1)
    start = 1
    for name, part, thickness in (("FLANGES", flanges, beam.shape.flange), ("WEB", webs, beam.shape.web)):
        yield f"*ELEMENT, TYPE=S8R, ELSET={name}"
        yield from (_row(i, *nodes) for i, nodes in enumerate(part.reshape(-1, 8), start))
        yield from (f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL", _row(float(thickness) / MM))
        start += part.size // 8
    yield from _supports(beam)
    yield from ("*MATERIAL, NAME=STEEL", "*ELASTIC", _row(beam.modulus / MEGA, POISSON))


def _supports(beam: ShellBeam) -> Iterator[str]:
    y, z = beam.strips.section.nodes.T
    top, bottom = 2 * beam.outstand, 6 * beam.outstand + 1  # where the web meets the flanges
    ends, (lever, _) = beam.numbers[[0, -1]], _extra_nodes(beam)
    yield from ("*NODE, NSET=LEVER", _row(lever, -_LEVER / 2, 0, 0))
    yield "** Forks: the end of each plate is held across its thickness. The section is free to warp."
    yield from ("*NSET, NSET=WEBENDS", *map(_row, ends[:, np.isclose(y, 0)].flat))
    yield from ("*NSET, NSET=FLANGEENDS", *map(_row, ends[:, np.abs(z) == z[top]].flat))
    middle = beam.numbers[beam.rows // 2 * 2, np.hypot(y, z).argmin()]
    yield from ("*BOUNDARY", "WEBENDS, 2, 2", "WEBENDS, 4, 4", "FLANGEENDS, 3, 4")
    yield from ("LEVER, 2, 3", _row(middle, 1, 1))

    yield "** The end of each plate stays straight, so that the moment enters without local yielding."
    yield "*EQUATION"
    for end in ends:
        for root in (top, bottom):
            tip = root + 2 * beam.outstand
            for node in set(range(root - 2 * beam.outstand, tip)) - {root}:
                share = y[node] / y[tip]
                yield from _equation({end[node]: 1, end[root]: share - 1, end[tip]: -share})
        for node in range(bottom + 2 * beam.outstand + 1, len(z)):
            share = (z[node] - z[bottom]) / (z[top] - z[bottom])
            yield from _equation({end[node]: 1, end[bottom]: share - 1, end[top]: -share})
    yield "** LEVER moves by 1000 mm times the rotation of one end against the other. Its force is in N m."
    arm = (z[top] - z[bottom]) / MM / _LEVER
    turning = {ends[0, top]: 1, ends[0, bottom]: -1, ends[1, top]: -1, ends[1, bottom]: 1}
    yield from ("*EQUATION", *_equation({**turning, lever: -arm}))


def _equation(terms: dict[int, float]) -> list[str]:
    """Between displacements along the beam. The first is eliminated."""
    parts = [_row(node, 1, float(factor)) for node, factor in terms.items()]
    return [str(len(parts)), *(", ".join(parts[start : start + 4]) for start in range(0, len(parts), 4))]


def _extra_nodes(beam: ShellBeam) -> tuple[int, int]:
    last = int(beam.numbers.max())
    return last + 1, last + 2


def _row(*values: float) -> str:
    # CalculiX reads 20 characters of a number and silently drops the rest.
    return ", ".join(f"{value:.10g}" for value in values)


def _text(*lines: str) -> str:
    return "\n".join(lines) + "\n"
