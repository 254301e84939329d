"""A wall's part of the report, and its tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from materials import Material, Paint
from stratherm.casefile.case import CaseInputs
from stratherm.report import layers
from stratherm.report.blocks import Block, Heading, Paragraph, Plot, Sections, Table
from stratherm.report.page import significant
from stratherm.report.sheet import CalculationSheet
from stratherm.report.writing import csv_line
from stratherm.subjects.common.protection import protection_assumptions
from stratherm.subjects.sheet_pile import calculation
from stratherm.subjects.wall import drawings, findings
from stratherm.subjects.wall.analysis import Analysis, Design
from stratherm.subjects.wall.findings import Fire, named
from stratherm.subjects.wall.ground import coefficients
from stratherm.subjects.wall.heating import History
from stratherm.subjects.wall.six_steps import six_steps as as_six_steps
from stratherm.units import CM2, CM3, CM4, KILO, MEGA, MM

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ALWAYS = (
    "The wall is a beam of steel fibres, with the stress-strain law and thermal strain of EN 1993-1-2, and "
    "second-order effects. It fails at its last stable equilibrium, at a deflection of 1/30 of a storey's "
    "height, or in shear.",
    "The wall is free to grow upwards, so heat adds no axial force. The floors stay cold, hold the wall both "
    "ways, and do not push on it as they heat. All the vertical load goes down to the toe.",
    "The wall is loaded at once, as if it had been built before the ground was dug. Staged digging, creep, "
    "shear buckling and slip in the interlocks of U piles are not covered. The limits of a pile's class are "
    "unconfirmed.",
    "Loads are those of the fire situation and stay constant, and the partial factor on steel is 1.",
    "A storey that burns is heated over its whole height, on the worst soil that touches it, and the rest of "
    "the wall stays at 20 °C. The soil stays in contact with the steel.",
    "A remedy passes this check only, with the values of its material as listed. The cold design and driving "
    "may ask for more.",
)
_STRATA = (
    "The ground is level, and has no friction on the wall. Its pressure starts at rest, and stays between "
    "active and passive. Water is hydrostatic, weighs 10 kN/m³, and stands no higher than the excavation in "
    "front of the wall. The subgrade modulus is an assumed 20,000 kN/m³ unless it is given."
)
_STATED = "The stated pressures are the net ones, and do not change as the wall moves."
_PLATE = (
    "A plate is as thick as the pile's thinnest wall, and has one temperature. Furnace tests at Liège showed "
    'up to 200 °C of spread over a pile; method = "cross-section" takes that into account.'
)
_FILLED = (
    "The filled piles carry all the vertical load and their own share of the pressure, and the open ones "
    "only bend. Each kind is heated as if the whole wall were like it. The fill carries no load."
)


def assumptions(analysis: Analysis, design: Design) -> list[str]:
    spec, linings = analysis.spec, [x for kind, _ in analysis.kinds(design).values() for x in kind.linings]
    bow = f"is bowed by 1/{1 / spec.bow:.0f} of its height, the worse way" if spec.bow else "is straight"
    found = [*_ALWAYS, f"A storey that burns {bow}.", _STRATA if spec.stratum else _STATED]
    found += [_PLATE] * any(x.is_plate for x in linings) + [_FILLED] * bool(spec.filled_every)
    return [*found, *(text for lining in linings for text in protection_assumptions(lining.protection))]


def elevation(analysis: Analysis, design: Design, fires: Sequence[Fire]) -> list[Block]:
    section, strata = design.section, analysis.ground.strata
    blocks: list[Block] = [
        Plot(drawings.elevation(analysis, design, fires), "The wall in elevation, and the pressure on it."),
        Paragraph(
            f"{section.name}{', after corrosion,' * bool(analysis.spec.corrosion_mm)} has an area of "
            f"{significant(section.area / CM2)} cm²/m, a second moment of "
            f"{significant(section.second_moment / CM4)} cm⁴/m and a plastic modulus of "
            f"{significant(section.plastic_modulus / CM3)} cm³/m. Its yield strength is "
            f"{design.yield_strength / MEGA:g} MPa."
        ),
    ]
    rows = [
        [
            x.name or x.soil,
            f"{x.top_m:g}",
            *(significant(k, 3) for k in coefficients(x)),
            f"{x.cohesion_kPa:g}",
        ]
        for x in strata
    ]
    headings = ["Stratum", "From, m", "K at rest", "K active", "K passive", "Cohesion, kPa"]
    return blocks + [Table(headings, rows, range(1, 6))] * bool(strata)


def results(fires: Sequence[Fire], storeys: Sequence[dict[str, Any]]) -> Sections:
    remedies: list[Block] = []
    for fire in fires:
        if found := storeys[fire.group[0]]["remedies"]:
            rows = [
                [
                    findings.described(x),
                    _shown(x["margin_K"]),
                    findings.quantity(x),
                    _shown(x["cost_per_m"], ",.0f"),
                ]
                for x in found
            ]
            headings = ["Any one of", "Margin, K", "For a metre of wall", "Cost a metre"]
            remedies += [Heading(named(fire.group).capitalize()), Table(headings, rows, (1, 2, 3))]
    note = (
        "A protection replaces the one in the case file. A section or a grade is for the wall's whole "
        "length, and is checked for that storey alone. Costs come from the rates in the case file."
    )
    sections: Sections = {"Remedies": [*remedies, Paragraph(note, small=True)] if remedies else []}
    if not (fires := [fire for fire in fires if fire.outcome.response.stands_cold]):
        return sections
    caption = (
        "Cold, and in each fire at failure or, where it passes, at its hottest. A dotted line goes on to the "
        "failure under uniform heating. Both are positive towards the fire."
    )
    forces = [fire.floor_forces()[1] / KILO for fire in fires]
    rows = [
        [f"{floor.depth_m:g}", _shown(forces[0][0, i])]
        + [f"{_shown(x[:, i].min())} to {_shown(x[:, i].max())}" for x in forces]
        for i, floor in enumerate(fires[0].analysis.spec.floor)
    ]
    headings = ["Floor at, m", "Cold, kN/m", *(f"Fire in {named(fire.group)}" for fire in fires)]
    return sections | {
        "Moments and deflections": [Plot(drawings.moments(fires), caption)],
        "Floor forces": [
            Plot(
                drawings.floor_forces(fires), "The force on each floor through each fire, up to any failure."
            ),
            Table(headings, rows, range(len(headings))),
            Paragraph("A force is positive where the wall pushes on the floor.", small=True),
        ],
    }


def temperatures(figure: Figure, histories: Mapping[str, History]) -> list[Block]:
    rows = [
        [
            name.replace("_", " "),
            history.plate.behind[0].material.name,
            "plate" if history.fibres is None else "cross-section",
            _shown(history.mean.max()),
            _shown(history.hottest.max()),
        ]
        for name, history in histories.items()
    ]
    return [
        Plot(figure, "The steel's mean in each storey, when that storey burns."),
        Table(["Steel of", "Worst soil", "Heated as", "Highest mean, °C", "Hottest fibre, °C"], rows, (3, 4)),
    ]


def six_steps(fires: Sequence[Fire], figures: dict[str, Any]) -> Sections:
    rows, sheet = [], CalculationSheet()
    for fire, index in [(each, storey) for each in fires for storey in each.group]:
        steps, storey = (
            as_six_steps(fire.outcome.limits, fire.analysis.ground, index),
            figures["storeys"][index],
        )
        limits = (
            "bending_critical_temperature",
            "elastic_critical_temperature",
            "six_steps_critical_temperature",
        )
        pressures = f"{steps.pressure_top / KILO:.1f} to {steps.pressure_bottom / KILO:.1f}"
        rows.append(
            [str(index + 1), pressures, _shown(steps.axial_load / KILO), *(_shown(storey[x]) for x in limits)]
        )
        if storey["number"] == figures["governing_storey"]:
            calculation.six_steps(sheet, steps, storey["steel_temperature"], "as computed")
    headings = [
        "Storey",
        "Pressure, kPa",
        "Axial load, kN/m",
        "Fibre beam, °C",
        "Elastic limit, °C",
        "Six steps, °C",
    ]
    text = (
        "These are the critical temperatures in bending under uniform heating. The six steps, from "
        "ArcelorMittal's brochure on underground car parks, take each storey alone, under a trapezium with "
        "the force and moment of its active pressure. They have no part in the verdict. The steps for storey "
        f"{figures['governing_storey']} follow."
    )
    return {
        "The six steps, for comparison": [Table(headings, sorted(rows), range(1, 6)), Paragraph(text), sheet]
    }


def inputs(
    case: CaseInputs, design: Design, used: Sequence[Material | Paint], history: History
) -> list[Block]:
    fire = history.plate.front.fire
    sources = [
        (f"Fire: {fire.name}", fire.source),
        (f"Section: {design.section.name}", design.section.source),
        *((item.name, item.source or "given in the case file") for item in used),
        ("Steel's strength and stiffness", "EN 1993-1-2:2005, from open transcriptions"),
    ]
    return [
        Paragraph("A key with no unit in its name is in SI or °C.", small=True),
        Table(["Key", "Value", "From"], case.listing(["front.type", "geometry", "wall.rates"])),
        Table(["Item", "Source"], sources),
        *layers.properties(used, history.plate.model()),
    ]


def csv_files(fires: Sequence[Fire]) -> dict[str, str]:
    """Each fire has rows of its own, under the numbers of the storeys that burn."""
    floors = [f"floor_at_{floor.depth_m:g}m_kN_m" for floor in fires[0].analysis.spec.floor]
    forces, moments = [csv_line(["storeys", "time_s", *floors])], []
    for fire in filter(lambda item: item.outcome.response.stands_cold, fires):
        name, response = " and ".join(str(storey + 1) for storey in fire.group), fire.outcome.response
        time, force = fire.floor_forces()
        forces += [csv_line([name, *(f"{x:.2f}" for x in row)]) for row in np.c_[time, force / KILO]]
        columns = [response.depth]
        for values, unit in ((response.moment, KILO), (response.deflection, MM)):
            columns += [values[0] / unit, response.at(fire.judged_at, values) / unit]
        moments += [csv_line([name, *(f"{x:.3f}" for x in row)]) for row in np.transpose(columns)]
    names = ["cold_moment_kNm_m", "hot_moment_kNm_m", "cold_deflection_mm", "hot_deflection_mm"]
    return {
        "floor_forces.csv": "".join(forces),
        "moments.csv": "".join([csv_line(["storeys", "depth_m", *names]), *moments]),
    }


def _shown(value: Any, style: str = ".1f") -> str:
    return "–" if value is None else format(value, style).replace("-", "−")
