"""An intumescent paint's conductivity from a manufacturer's table of thicknesses."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

import materials
import thermal
from calibration.parameters import (
    DEFAULT_SMOOTHING,
    Optimum,
    Parameter,
    Predict,
    Problem,
    Progress,
    Space,
    local_fit,
    multistart,
)
from calibration.result import Fit, search_warnings
from calibration.uncertainty import Uncertainty, prior_precision
from materials import Paint
from materials.errors import InputError
from materials.quantities import Array, columns
from materials.warnings import CodedWarning, action
from thermal.fires import Fire, nominal
from thermal.logs.thickness_table import ThicknessTable

KNOTS = 10
COOLEST_KNOT = 200.0  # °C; a standard fire takes the paint past it within a minute
CONDUCTIVITY = (1e-3, 1.0)  # W/(m K)
EXPECTED_ERROR = 0.005  # of a thickness
TABLE_MISS = 0.02  # of a thickness
CELLS_PER_COLUMN = 2  # thickness is nearly proportional to section factor, so more tell nothing new
FEWEST_COLUMNS = 4
STEP = 0.02  # in the logarithm of the thickness
THINNEST, THICKEST = 1e-5, 0.05  # m


@dataclass(frozen=True, eq=False)
class PaintFit:
    """What `fit_paint` found. The arrays have the shape of the table's thicknesses.

    predicted: the thickness [m] that `paint` needs; NaN at blanks and at the product's minimum.
    fitted: the cells of the fire resistances that were fitted. The others validate the fit.
    """

    paint: Paint
    fit: Fit
    table: ThicknessTable
    predicted: Array
    fitted: NDArray[np.bool_]
    energy_error: float

    @property
    def error(self) -> Array:
        """Relative to the table: where it is negative, the fit asks for less paint than is given."""
        return self.predicted / self.table.thickness - 1

    def safe_side(self) -> Paint:
        """The paint with λ raised until it needs at least the table's thickness in every cell."""
        factor = max(float(np.nanmax(self.table.thickness / self.predicted)), 1.0)
        knots, values = columns(self.paint.conductivity)
        return replace(self.paint, conductivity=np.column_stack([knots, factor * values]).tolist())


def fit_paint(
    name: str,
    table: ThicknessTable,
    *,
    fire: Fire | None = None,
    steel_specific_heat: float | None = None,
    minimum: float | None = None,
    durations: Collection[float] | None = None,
    knots: Sequence[float] | None = None,
    smoothing: float = DEFAULT_SMOOTHING,
    starts: int = 1,
    seed: int = 0,
    progress: Progress | None = None,
) -> PaintFit:
    """The λ(θ) with which carbon steel reaches each cell's temperature at its time.

    Args:
        name: of the fitted paint.
        table: the manufacturer's thicknesses.
        fire: the fire behind the table; by default ISO 834.
        steel_specific_heat: the constant [J/(kg K)] behind the table; by default the curve of EN 1993-1-2.
        minimum: the product's least thickness [m], whose cells are not results. By default it is the
            table's least, if that repeats.
        durations: the fire resistances [s] to fit; by default all. The others validate the fit.
        knots: the temperatures [°C] of λ; by default up to 10, evenly spaced from 200 °C.
        smoothing: the weight of the curve's squared curvature, as for a `Parameter`.
        starts: the number of local fits. One is the default, since a table has no noise.
        seed: of the random numbers.
        progress: called as `progress(done, total)` while the starts finish.
    """
    fire = fire or nominal("iso834")
    minimum = _repeated_minimum(table) if minimum is None else minimum
    computed = table.thickness > minimum * (1 + 1e-9)
    fitted = computed & _rows_of(table, durations)[:, None]
    chosen, column = _representatives(table, fitted)
    cells, everything = _Cells(table, chosen, fire), _Cells(table, computed, fire)
    hottest = float(np.max(cells.temperature + cells.gas) / 2)
    count = column.max() + 1
    if knots is None:
        spaced = np.linspace(COOLEST_KNOT, hottest, min(KNOTS, count // 2 + 1))
        knots = (np.ceil(spaced / 5) * 5).tolist()
    space = Space([Parameter("conductivity", *CONDUCTIVITY, knots=knots, start=0.02, smoothing=smoothing)])
    paint = Paint(
        name,
        conductivity=0.02,
        steel_specific_heat=steel_specific_heat,
        thickness_range=(minimum or _span(table.thickness[fitted])[0], _span(table.thickness[fitted])[1]),
        section_factor_range=_span(table.section_factor[fitted.any(axis=1)]),
        steel_temperature_range=_span(table.temperature[fitted.any(axis=0)]),
        duration_range=_span(table.duration[fitted.any(axis=1)]),
        valid=(0.0, float(np.ceil(hottest))),
    )
    freeze = partial(cells.freeze, paint, space)
    weights = EXPECTED_ERROR**-2 / np.bincount(column)[column]
    problem = Problem(space, freeze, np.zeros(column.size), weights)
    report = progress or (lambda done, total: None)
    optima = multistart(problem, starts, seed, report)
    best = local_fit(problem, optima[0].point, freeze(optima[0].point))
    paint = replace(paint, conductivity=space.values(best.point)["conductivity"])
    predicted = np.full(table.thickness.shape, np.nan)
    predicted[computed] = everything.required_thickness(paint)
    uncertainty = _uncertainty(space, best, weights, count, seed)
    material_warnings = [
        *search_warnings(best, optima, uncertainty),
        *_table_warnings(predicted / table.thickness - 1, fitted, steel_specific_heat),
    ]
    report(starts + 1, starts + 1)
    fit = Fit(uncertainty, (), (), (), material_warnings, seed)
    return PaintFit(paint, fit, table, predicted, fitted, cells.fastest(paint).energy_error)


class _Cells:
    """Cells of a table in a row, each a steel plate of thickness 1 / section factor behind the paint."""

    def __init__(self, table: ThicknessTable, chosen: NDArray[np.bool_], fire: Fire) -> None:
        row, column = np.nonzero(chosen)
        duration, temperature = table.duration[row], table.temperature[column]
        gas = fire.temperature(duration)
        if (late := gas <= temperature).any():
            i = np.argmax(late)
            raise InputError(
                f"the table gives a thickness for {temperature[i]:g} °C at {duration[i] / 60:g} min, when "
                f"the fire is at only {gas[i]:.0f} °C; state the product's minimum, or the right fire"
            )
        self.fire, self.duration, self.temperature, self.gas = fire, duration, temperature, gas
        self.section_factor, self.thickness = table.section_factor[row], table.thickness[chosen]

    def fastest(self, paint: Paint) -> thermal.Result:
        """The solution of the cell that heats fastest, whose steps suit them all."""
        i = np.argmax(self.section_factor / self.thickness)
        model = self._model(paint, self.section_factor[i], self.thickness[i])
        return thermal.solve(model, self.duration.max())

    def freeze(self, paint: Paint, space: Space, point: Array) -> Predict:
        """Each cell's ln(required / tabulated thickness), to first order, as a function of the knots."""
        here = replace(paint, conductivity=space.values(point)["conductivity"])
        grid = self.fastest(here).grid
        slope = self._excess_and_slope(here, self.thickness, grid)[1]

        def predict(points: Array) -> Array:
            values = space.values(np.repeat(points, self.duration.size, axis=0))
            thickness = np.tile(self.thickness, (len(points), 1))
            return self._excess(replace(paint, conductivity=values["conductivity"]), thickness, grid) / slope

        return predict

    def required_thickness(self, paint: Paint) -> Array:
        thickness, grid = self.thickness, self.fastest(paint).grid
        for _ in range(20):
            step = np.divide(*self._excess_and_slope(paint, thickness, grid))
            thickness = np.clip(thickness * np.exp(step), THINNEST, THICKEST)
            if np.all(np.abs(step) < STEP):
                return np.asarray(thickness)
        raise InputError("the fitted paint gives no thickness for some cells; check the table and its units")

    def _excess_and_slope(self, paint: Paint, thickness: Array, grid: thermal.Grid) -> tuple[Array, Array]:
        given, thicker = self._excess(paint, thickness * np.exp([[0.0], [STEP]]), grid)
        return given, np.maximum((given - thicker) / STEP, 0.1)

    def _excess(self, paint: Paint, thickness: Array, grid: thermal.Grid) -> Array:
        """How far the steel is past each cell's temperature, for thicknesses of shape (rows, cells)."""
        times, when = np.unique(self.duration, return_inverse=True)
        model = self._model(paint, np.tile(self.section_factor, len(thickness)), thickness.ravel())
        solved = thermal.solve_batch(model, times[-1], [thermal.Mean("steel")], times=times, grid=grid)
        steel = solved.values.reshape(*thickness.shape, times.size)[:, np.arange(when.size), when]
        return self._straightened(steel) - self._straightened(self.temperature)

    def _straightened(self, steel: Array) -> Array:
        """A measure of heating that falls almost linearly with the logarithm of the thickness."""
        return np.asarray(np.log(-np.log(np.clip((self.gas - steel) / (self.gas - 20), 1e-9, 1 - 1e-9))))

    def _model(self, paint: Paint, section_factor: Array, thickness: Array) -> thermal.Model:
        steel = thermal.Layer("steel", materials.get("carbon-steel"), 1 / section_factor)
        return thermal.Model([steel], thermal.Exposure(self.fire, paint=paint, paint_thickness=thickness))


def _repeated_minimum(table: ThicknessTable) -> float:
    """The least thickness if several section factors share it, as no computed one would; else 0."""
    least = np.min(table.thickness, initial=np.inf, where=table.thickness > 0)  # 0 says that none is needed
    at_least = table.thickness == least
    repeats = any(at_least[table.duration == d].sum(axis=0).max() > 1 for d in np.unique(table.duration))
    return float(least) if repeats else 0.0


def _rows_of(table: ThicknessTable, durations: Collection[float] | None) -> NDArray[np.bool_]:
    wanted = list(table.duration if durations is None else durations)
    if absent := set(wanted) - set(table.duration):
        present = ", ".join(f"{duration / 60:g}" for duration in np.unique(table.duration))
        raise InputError(f"the table has no fire resistance of {min(absent) / 60:g} min; it has {present}")
    return np.isin(table.duration, wanted)


def _representatives(
    table: ThicknessTable, fitted: NDArray[np.bool_]
) -> tuple[NDArray[np.bool_], NDArray[np.intp]]:
    """A few cells of each column (one time and temperature), and the number of each one's column."""
    column = np.full(fitted.shape, -1)
    for duration in np.unique(table.duration):
        for i in range(table.temperature.size):
            rows = np.flatnonzero(fitted[:, i] & (table.duration == duration))
            if rows.size:
                picks = np.linspace(0, rows.size - 1, CELLS_PER_COLUMN).astype(int)
                column[rows[picks], i] = column.max() + 1
    if column.max() + 1 < FEWEST_COLUMNS:
        raise InputError(
            f"the table has thicknesses above its minimum for {column.max() + 1} pairs of fire resistance "
            f"and temperature; a fit needs {FEWEST_COLUMNS} or more"
        )
    return column >= 0, column[column >= 0]


def _span(values: Array) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def _uncertainty(space: Space, best: Optimum, weights: Array, count: int, seed: int) -> Uncertainty:
    """Each of the `count` columns is one reading, since its cells share their error."""
    information = best.sensitivity.T @ (weights[:, None] * best.sensitivity)
    used = np.trace(np.linalg.solve(information + prior_precision(space, best.point), information))
    draws = np.random.default_rng(seed).chisquare(max(count - used, 1.0), 200)
    variances = np.sum(weights * best.predicted**2) / draws
    return Uncertainty(space, best.point, information, variances[:, None, None] * information)


def _table_warnings(
    error: Array, fitted: NDArray[np.bool_], steel_specific_heat: float | None
) -> Iterator[CodedWarning]:
    """`error` is each cell's predicted thickness relative to the table's."""
    if (worst := np.max(np.abs(error[fitted]))) > TABLE_MISS:
        other = "600 J/(kg K)" if steel_specific_heat is None else "the Eurocode's curve"
        yield action(
            "misfit",
            f"the fit misses the table by up to {100 * worst:.1f} %. The maker may have used another "
            f"specific heat of steel (try {other}), or a method that no single curve of λ can follow; "
            "if so, design from the table itself",
        )
    if (left_out := error[np.isfinite(error) & ~fitted]).size and left_out.min() < -TABLE_MISS:
        yield action(
            "validation-missed",
            f"where it was not fitted, the paint comes out up to {-100 * left_out.min():.1f} % too thin; "
            "fit those fire resistances too, or design with the safe side",
        )
