"""A cross-section's field as the files of SAFIR, OpenSees and VTK. No free text enters them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from materials.errors import InputError
from materials.quantities import Array
from materials.warnings import action, assumption
from thermal.exports.formats import OVERRUN

if TYPE_CHECKING:
    from thermal.cross_section import Field

MOST_VALUES = 20_000_000
_LEVELS, _LAYERS = 9, 64  # of temperature, as OpenSees takes them; and of fibres
_NOTABLE = 25.0  # K


class Written(NamedTuple):
    """Texts by file name, a line that says what they hold, and their warnings."""

    files: dict[str, str]
    description: str
    warnings: list[str]


def export(field: Field, regions: Sequence[str], to: str, *, name: str = "steel") -> Written:
    """The `regions` of a `field` at its output times, in the format `to`. `name` names the files."""
    if (count := field.time.size * np.isin(field.regions, regions).sum()) > MOST_VALUES:
        raise InputError(f"that is {count:,} temperatures, and the limit is {MOST_VALUES:,}; raise every_s")
    return _WRITERS[to](field, regions, name)


def _centred(field: Field, regions: Sequence[str]) -> tuple[Array, Array, Array]:
    centroids, areas, temperatures = field.fibres(regions)
    return centroids - areas @ centroids / areas.sum(), areas, temperatures


def _safir(field: Field, regions: Sequence[str], name: str) -> Written:
    centroids, areas, temperatures = _centred(field, regions)
    lines = [f"  NFIBERBEAM{len(areas):6d}", "      FIBERS"]
    lines += [f"{key:>10}  0.0000E+00  0.0000E+00" for key in ("NODELINE", "YC_ZC")]
    lines += [
        f"{_fortran(y)}{_fortran(z)}{_fortran(area)}{1:4d}{_fortran(0.0)}"
        for (z, y), area in zip(centroids, areas, strict=True)
    ]
    lines.append("       HOT")
    for time, row in zip(field.time, temperatures, strict=True):
        if time > 0:
            minutes, seconds = divmod(round(time), 60)
            lines += [
                "",
                f" TIME={time:12.4f} SECONDS   OR{minutes:4d} MIN.{seconds:3d} SEC.",
                " " + "=" * 43,
            ]
            lines += [f"{number:5d}{value:7.1f}" for number, value in enumerate(row, 1)]
    text = "the file has no torsion block, so it serves 2D beams; all its fibres are of material 1"
    return Written(
        {f"{name}.tem": "\r\n".join(lines) + "\r\n"},
        f"{len(areas)} fibres about their centroid, to {field.duration:g} s",
        [assumption("export-scope", text)],
    )


def _fortran(value: float) -> str:
    """E14.6, whose digits all follow the point."""
    digits, power = f"{abs(value):.5E}".split("E")
    return f"{'-' * bool(value < 0)}0.{digits.replace('.', '')}E{int(power) + bool(value):+03d}".rjust(14)


def _opensees(field: Field, regions: Sequence[str], name: str) -> Written:
    """OpenSees joins nine temperatures by straight lines, so they are fitted to the fibres."""
    centroids, areas, temperatures = _centred(field, regions)
    depth, area = 1e3 * centroids[:, 1], 1e6 * areas
    # A fibre on the lowest level would get no heat.
    low, high = np.floor(depth.min() - 0.5), np.ceil(depth.max() + 0.5)
    levels = np.linspace(low, high, _LEVELS)
    shapes = np.array([np.interp(depth, levels, row) for row in np.eye(_LEVELS)])
    slopes = np.diff(np.eye(_LEVELS), axis=0)  # a trace of smoothing, for a level with no fibres near it
    normal = (shapes * area) @ shapes.T + 1e-6 * area.sum() * slopes.T @ slopes
    nine = np.linalg.solve(normal, (shapes * area) @ temperatures.T).T
    nine = np.clip(nine, temperatures.min(axis=1, keepdims=True), temperatures.max(axis=1, keepdims=True))
    missed = np.sqrt(((nine @ shapes - temperatures) ** 2 @ area).max() / area.sum())

    times = [*field.time, field.duration * (1 + OVERRUN)]
    rows = [
        f"{t:.8g} " + " ".join(f"{x:.2f}" for x in row)
        for t, row in zip(times, [*nine, nine[-1]], strict=True)
    ]
    layer = np.unique((_LAYERS * (depth - low) / (high - low)).astype(int), return_inverse=True)[1]
    sums = zip(np.bincount(layer, area * depth), np.bincount(layer, area), strict=True)
    script = [
        f"# In mm. Define a thermal material, call {name}_section, and heat each element with {name}_heat.",
        f"proc {name}_section {{tag material}} {{",
        '  section FiberThermal $tag "',
        *(f"    fiber {moment / total:.6g} 0 {total:.6g} $material" for moment, total in sums),
        '  "',
        "}",
        f"proc {name}_heat {{element}} {{",
        f"  eleLoad -ele $element -type -beamThermal -source {name}.dat {low:g} {high:g}",
        "}",
    ]
    text = f"nine temperatures through the depth miss the fibres by up to {missed:.0f} K RMS"
    warning = action("export-scope", f"{text}; allow for that, or export safir-tem, which keeps each fibre")
    return Written(
        {f"{name}.dat": _text(rows), f"{name}.tcl": _text(script)},
        f"nine temperatures from y = {low:g} to {high:g} mm, to {field.duration:g} s",
        [warning if missed > _NOTABLE else assumption("export-scope", text)],
    )


def _vtk(field: Field, regions: Sequence[str], name: str) -> Written:
    chosen = np.isin(field.regions, regions)
    used, triangles = np.unique(field.triangles[chosen], return_inverse=True)
    count, numbers = int(chosen.sum()), [list(regions).index(region) + 1 for region in field.regions[chosen]]
    lines = ["# vtk DataFile Version 3.0", "Stratherm field, in m and degrees C", "ASCII"]
    lines += ["DATASET UNSTRUCTURED_GRID", f"POINTS {len(used)} double"]
    lines += [f"{x:.10g} {y:.10g} 0" for x, y in field.nodes[used]]
    lines += [f"CELLS {count} {4 * count}", *("3 {} {} {}".format(*x) for x in triangles.reshape(-1, 3))]
    lines += [f"CELL_TYPES {count}", *["5"] * count]
    lines += [f"CELL_DATA {count}", "FIELD regions 1", f"region 1 {count} int", *map(str, numbers)]
    lines += [f"POINT_DATA {len(used)}", f"FIELD temperatures {field.time.size}"]
    for time in field.time:
        lines.append(f"temperature_{time:.10g}s 1 {len(used)} double")
        lines += [f"{value:.2f}" for value in field.temperatures(time)[used]]
    key = ", ".join(f"{number} {region}" for number, region in enumerate(regions, 1))
    return Written(
        {f"{name}.vtk": _text(lines)}, f"{count} triangles at {field.time.size} times; regions {key}", []
    )


def _text(lines: Iterable[str]) -> str:
    return "\n".join(lines) + "\n"


_WRITERS: dict[str, Callable[[Field, Sequence[str], str], Written]] = {
    "safir-tem": _safir,
    "opensees-section": _opensees,
    "vtk": _vtk,
}
FORMATS = tuple(_WRITERS)
