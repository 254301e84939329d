"""Draw the eight design charts, and print their table.

python examples/design-charts/draw.py docs/design-charts
"""

import sys
from itertools import product
from pathlib import Path

from matplotlib.figure import Figure

import stratherm

FIRES = ("iso834", "car-park")
SOILS = ("gravel", "sand", "silt", "clay")
LINES = {"dry": "-", "saturated": "--"}
COLOURS = {5: "#D55E00", 10: "#0072B2", 20: "#009E73"}  # by thickness in mm
CREDIT = "Calculated by Stratherm, not measured. Assumed soil properties; no credit for water that flows in."


def chart(case: stratherm.Case, soil: str, result: stratherm.StudyResult) -> Figure:
    figure = Figure(figsize=(6.4, 4.2), dpi=120, layout="constrained")
    axes = figure.add_subplot()
    minutes = result.time / 60
    axes.plot(minutes, case.solve().gas_at(result.time), ":", color="0.35", label="fire")
    for (thickness, state), curve in zip(product(COLOURS, LINES), result.curves, strict=True):
        axes.plot(minutes, curve, LINES[state], color=COLOURS[thickness], label=f"{thickness} mm, {state}")
    axes.set_title(f"Steel on {soil}, {case.title}", loc="left")
    axes.set(xlabel="Time (min)", ylabel="Mean steel temperature (°C)", xlim=(0, 120), ylim=(0, 1100))
    axes.set(xticks=range(0, 121, 15), yticks=range(0, 1101, 100))
    axes.grid(color="0.88")
    axes.legend(fontsize=8, loc="lower right" if result.curves[0, -1] > 600 else "upper right")
    figure.supxlabel(CREDIT, fontsize=7.5, color="0.3")
    return figure


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for fire, soil in product(FIRES, SOILS):
        case = stratherm.load(Path(__file__).with_name(f"{fire}.toml"))
        vary = {
            "layer.steel.thickness_mm": list(COLOURS),
            "layer.soil.material": [f"{soil}-{state}" for state in LINES],
        }
        result = stratherm.Study(case, vary).run()
        chart(case, soil, result).savefig(folder / f"{soil}-{fire}.png")
        peaks = " | ".join(f"{peak:.0f}" for peak in result.cases["steel_peak_C"])
        print(f"| {case.title} | {soil} | {peaks} |")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "design-charts"))
