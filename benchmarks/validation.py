"""Predictions and fits against real measurements: python -m benchmarks.validation FOLDER [OUT]

FOLDER holds copper-on-kaowool.csv, kaowool.csv and steel-and-stone-wool.csv; docs/validation.md says where
they come from. The cases and fit files are in examples/validation/. OUT receives the plots.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

import stratherm
from stratherm.report import plots
from stratherm.workflows.fit import plots as fit_plots
from stratherm.workflows.fit.calibrate import run_fit
from thermal import Probe
from thermal.logs import read_log

CASES = Path(__file__).parent.parent / "examples" / "validation"
KAOWOOL_DEPTHS = {2: 0.00572, 3: 0.01144, 4: 0.01716}  # m, by column
COPPER = 0.003175  # m


def unfitted(case, log, column, depth):
    """Times [s], the readings, and their prediction from published properties."""
    series = read_log(log).series(column)
    return series.time, series.values, stratherm.load(CASES / case).solve().read(Probe(depth), series.time)


def copper(folder):
    return unfitted("copper-on-kaowool.toml", folder / "copper-on-kaowool.csv", "Temperature", COPPER)


def data_sheet_errors(folder):
    found = [unfitted("kaowool.toml", folder / "kaowool.csv", *item) for item in KAOWOOL_DEPTHS.items()]
    return [np.sqrt(np.mean((measured - predicted) ** 2)) for _, measured, predicted in found]


def fitted(folder, name):
    with tempfile.TemporaryDirectory() as scratch:
        for file in (*CASES.glob("*.toml"), *folder.glob("*.csv")):
            shutil.copyfile(file, Path(scratch, file.name))
        return run_fit(Path(scratch, f"fit-{name}.toml"))


def copper_plot(time, measured, predicted):
    figure, axes = plots.chart("Copper on Kaowool at 50 kW/m², unfitted", "Time (s)", "Temperature (°C)")
    axes.plot(time[::2], measured[::2], "o", color=plots.COLOURS[0], markersize=3, label="measured (NIST)")
    axes.plot(time, predicted, color=plots.STEEL, label="predicted")
    plots.legend(axes)
    return figure


def main(folder, out=None):
    time, measured, predicted = copper(folder)
    figures = {"copper": copper_plot(time, measured, predicted)}
    error = measured - predicted
    print(f"copper, unfitted: worst {np.abs(error).max():.1f} K, RMS {np.sqrt(np.mean(error**2)):.1f} K")
    print("Kaowool, data sheet: RMS", *(f"{error:.1f}" for error in data_sheet_errors(folder)), "K")
    for name in ("kaowool", "stone-wool"):
        outcome = fitted(folder, name)
        figures[name] = fit_plots.agreement(outcome)
        print(f"\n{outcome.title}")
        for label, one in outcome.fit.estimates.items():
            print(
                f"  {label} {one.value:.4g} ({one.low:.4g} to {one.high:.4g}), determined: {one.identifiable}"
            )
        for one in (*outcome.fit.comparisons, *outcome.fit.validation):
            print(f"  {one.test}, {one.sensor}: RMS {one.rmse:.1f} K, worst {one.worst:+.1f} K")
        print(*(f"  warning: {text}" for text in outcome.warnings), sep="\n")
    for name, figure in figures.items() if out else ():
        out.mkdir(parents=True, exist_ok=True)
        (out / f"validation-{name}.png").write_bytes(plots.png(figure))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
