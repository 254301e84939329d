"""The Liège tests as a project that waits for its logs."""

from importlib import resources

import numpy as np

from calibration import liege
from calibration.liege import Specimen
from stratherm.workflows.fit.synthetic import synthetic_log

SYNTHETIC_NOTE = "SYNTHETIC: fitted to generated logs, not to the Liège measurements; not for design"
_SHOWN_MINUTES = np.array(
    [0, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 45, 60, 90, 120, 150, *range(180, 361, 15)]
)


def project(*, synthetic: bool) -> dict[str, str]:
    """The files by name. The first is the fit file."""
    prefix = "synthetic-" if synthetic else ""
    head = _template("fit").format(
        prefix=prefix,
        title="Synthetic trial of the Liège set-up" if synthetic else "The Liège furnace tests",
        notes=f'notes = ["{SYNTHETIC_NOTE}"]\n' if synthetic else "",
    )
    files = {f"{prefix}liege.toml": head + "".join(_test(specimen, prefix) for specimen in liege.SPECIMENS)}
    for specimen in liege.SPECIMENS:
        files[f"case-{specimen.number}.toml"] = _case(specimen)
        if synthetic:
            files[f"synthetic-log-{specimen.number}.csv"] = synthetic_log(specimen)
    return files


def _template(name: str) -> str:
    return (resources.files(__package__) / "liege_templates" / f"{name}.txt").read_text(encoding="utf-8")


def _depths_mm() -> list[str]:
    return [f"{1e3 * (liege.PLATE + depth):.6g}" for depth in liege.GAUGE_DEPTHS]


def _test(specimen: Specimen, prefix: str) -> str:
    gauges = [
        f'"at_{mm}mm_C" = {{ column = "{100 * depth:g} cm*", optional = true }}'
        for mm, depth in zip(_depths_mm(), liege.GAUGE_DEPTHS, strict=True)
    ]
    key, low, high = ("equivalent_water", 100, 30000) if specimen.saturated else ("water", 0, 400)
    water = f'"materials.{specimen.soil}.{key}" = {{ min = {low}, max = {high} }}'
    return _template("test").format(specimen=specimen, prefix=prefix, gauges="\n".join(gauges), water=water)


def _case(specimen: Specimen) -> str:
    furnace = liege.planned_furnace(60 * _SHOWN_MINUTES)
    points = [f"[{minute:g}, {theta:.0f}]," for minute, theta in zip(_SHOWN_MINUTES, furnace, strict=True)]
    return _template("case").format(
        specimen=specimen,
        minutes=liege.LOGGED / 60,
        points="\n".join("  " + " ".join(points[i : i + 8]) for i in range(0, len(points), 8)),
        plate=1e3 * liege.PLATE,
        soil=1e3 * liege.SOIL,
        probes=", ".join(_depths_mm()),
    )
