"""The temperature that decides in a specimen, for any plausible values of the parameters."""

import pickle
from collections.abc import Iterator

import numpy as np

import thermal
from calibration import Fit
from calibration.experiments import Comparison
from calibration.findings import NOTICEABLE
from calibration.parameters import Values
from calibration.result import Band
from calibration.sensors import despiked
from materials.errors import InputError
from materials.quantities import Array
from materials.warnings import CodedWarning, action
from stratherm.subjects.case import subject_of
from stratherm.workflows.fit.outcome import Prediction
from stratherm.workflows.fit.specimen import Specimen
from thermal.model import main_layer

TIMES = 121
METAL = 10.0  # W/(m K)


def deciding_columns(specimens: list[Specimen], column: str | None) -> dict[Specimen, str]:
    """The column named, where a specimen has it; else the mean of its steel, if it has any."""
    found, errors = {}, []
    for specimen in specimens:
        model = specimen.case.model()
        steel = main_layer(model)
        if steel.material.conductivity_at(20.0) > METAL:
            found[specimen] = f"{steel.name}_mean_C"
        if column is not None:
            try:
                subject_of(specimen.case).reading(column)
                found[specimen] = column
            except InputError as error:
                errors.append(error)
    if len(errors) == len(specimens):
        raise errors[0]
    return found


class Watch:
    """One column of one specimen, on the grid of its best fit, so that small differences are true ones."""

    def __init__(self, specimen: Specimen, column: str, grid: thermal.Grid) -> None:
        self.name, self.column = specimen.name, column
        self._specimen, self._grid = specimen, grid
        self._time = np.linspace(0, specimen.duration, TIMES)
        # The band and the safe side mostly ask about the same draws.
        self._known: dict[bytes, Array] = {}

    def peak(self, values: Values) -> Array:
        return self._history_and_peak(values)[:, -1]

    def prediction(self, fit: Fit) -> Prediction:
        band = fit.band(self._history_and_peak)
        history, peak = (Band(band.best[i], band.low[i], band.high[i]) for i in (np.s_[:-1], np.s_[-1:]))
        return Prediction(self.name, self.column, self._time, history, peak)

    def shortfalls(self, values: Values, comparisons: list[Comparison]) -> Iterator[CodedWarning]:
        """Where the test itself ran hotter than these values predict, which no percentile can excuse."""
        for one in comparisons:
            if one.sensor.lower() == self.column.lower():
                time, specimen = one.time[~one.outliers], self._specimen
                predicted = specimen.solve(values).read(specimen.reading(one.sensor, values), time)
                excess = despiked(one.measured[~one.outliers] - predicted)
                if excess.max() > NOTICEABLE:
                    minutes = time[excess.argmax()] / 60
                    yield action(
                        "not-safe-side",
                        f"it is not on the safe side of {self.name}, where {self.column} was measured "
                        f"{excess.max():.0f} K hotter than it predicts at {minutes:.4g} min; "
                        "allow for that in the design",
                    )

    def _history_and_peak(self, values: Values) -> Array:
        specimen = self._specimen
        key = pickle.dumps([values[name] for name in specimen.paths])
        if key not in self._known:
            solved = thermal.solve_batch(
                specimen.model(values),
                specimen.duration,
                [subject_of(specimen.case).reading(self.column)],
                times=self._time,
                accuracy=specimen.solver["accuracy"],
                grid=self._grid,
            )
            self._known[key] = np.hstack([solved.values[:, 0], solved.peak])
        return self._known[key]
