"""One writer for each program. No free text enters a file, so none can become a keyword."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from materials.errors import InputError

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_LONGEST_NAME = 32  # of an ANSYS parameter
_LONGEST_SAFIR_NAME = 6  # ten characters with ".fct"
_OVERRUN = 5e-7


@dataclass(frozen=True)
class _Curve:
    name: str
    number: int
    points: list[tuple[str, str]]


def export(
    time: ArrayLike, temperature: ArrayLike, to: str, *, name: str = "steel", curve_id: int = 1
) -> dict[str, str]:
    """The text of each file, by file name, that gives `temperature` [°C] against `time` [s] to program `to`.

    `name` names the files, and the amplitude or table in them. `curve_id` numbers an LS-DYNA curve.
    """
    if to not in _WRITERS:
        raise InputError(f"There is no format {to!r}; use one of {', '.join(FORMATS)}.")
    longest = _LONGEST_SAFIR_NAME if to == "safir" else _LONGEST_NAME
    if not _NAME.fullmatch(name) or len(name) > longest:
        raise InputError(
            f"The name {name!r} will not do for {to}: give up to {longest} ASCII letters, digits or "
            "underscores, starting with a letter."
        )
    if not 0 < curve_id < 10**10:
        raise InputError(f"The curve's number is {curve_id}; it must be positive, with at most 10 digits.")
    return _WRITERS[to](_Curve(name, curve_id, _points(time, temperature)))


def _points(time: ArrayLike, temperature: ArrayLike) -> list[tuple[str, str]]:
    times, temperatures = np.asarray(time, dtype=float), np.asarray(temperature, dtype=float)
    if times.ndim != 1 or times.shape != temperatures.shape or times.size < 2:
        raise InputError("An export needs two or more times, and one temperature for each.")
    if not (np.isfinite(times).all() and np.isfinite(temperatures).all() and (np.diff(times) > 0).all()):
        raise InputError("An export needs finite numbers, and times that rise.")
    # Keyed by text: two times that print alike would make a vertical step, which the readers refuse.
    return list({_number(t): _number(theta) for t, theta in zip(times, temperatures, strict=True)}.items())


def _number(value: float) -> str:
    # CalculiX reads 20 characters of a number and silently drops the rest, exponent and all.
    return f"{value:.8g}"


def _text(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"


def _in_fours(points: list[tuple[str, str]]) -> Iterator[str]:
    # A fifth pair on a line would be dropped silently.
    for start in range(0, len(points), 4):
        yield ", ".join(number for point in points[start : start + 4] for number in point)


def _amplitude(curve: _Curve) -> dict[str, str]:
    return {f"{curve.name}.inp": _text([f"*AMPLITUDE, NAME={curve.name.upper()}", *_in_fours(curve.points)])}


def _opensees(curve: _Curve) -> dict[str, str]:
    # Past the last row the heating drops to zero, and steps that add up with rounding end just past it.
    end, last = curve.points[-1]
    points = [*curve.points, (_number(float(end) + abs(float(end)) * _OVERRUN), last)]
    return {f"{curve.name}.dat": _text([" ".join([time, *[theta] * 9]) for time, theta in points])}


def _safir(curve: _Curve) -> dict[str, str]:
    return {f"{curve.name}.fct": _text([" ".join(point) for point in curve.points])}


def _ansys(curve: _Curve) -> dict[str, str]:
    table = curve.name.upper()
    commands = [f"*DIM,{table},TABLE,{len(curve.points)},1,1,TIME", f"*TREAD,{table},{curve.name},csv,,1"]
    return {
        f"{curve.name}.csv": _text(["time_s,temperature_C", *(",".join(point) for point in curve.points)]),
        f"{curve.name}.mac": _text(commands),
    }


def _ls_dyna(curve: _Curve) -> dict[str, str]:
    # After the number: no dynamic relaxation, both axes scaled by 1 and offset by 0.
    card = "".join(f"{field:>10}" for field in (curve.number, 0, 1.0, 1.0, 0.0, 0.0))
    points = [f"{time:>20}{theta:>20}" for time, theta in curve.points]
    return {f"{curve.name}.k": _text(["*KEYWORD", "*DEFINE_CURVE", card, *points, "*END"])}


_WRITERS: dict[str, Callable[[_Curve], dict[str, str]]] = {
    "calculix": _amplitude,
    "abaqus": _amplitude,
    "opensees": _opensees,
    "safir": _safir,
    "ansys": _ansys,
    "ls-dyna": _ls_dyna,
}
FORMATS = tuple(_WRITERS)
