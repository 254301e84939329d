"""What a fit file led to, whether it named logs or a manufacturer's table."""

from dataclasses import dataclass, field
from typing import Any

from calibration import Fit, Parameter
from calibration.coatings import PaintFit
from calibration.result import Band
from materials import Material, Paint
from materials.quantities import Array
from materials.warnings import CodedWarning


@dataclass(frozen=True, eq=False)
class Prediction:
    """A temperature in a test or a design case with its 95 % band, against time [s] and at its peak."""

    name: str
    reading: str
    time: Array
    band: Band
    peak: Band


@dataclass(frozen=True, eq=False)
class Outcome:
    """By test: `furnaces`, the times [s] and temperatures that heated it; `layers`, what it was;
    `columns`, where each of its gauges was read.
    """

    title: str
    fit: Fit
    materials: list[Material | Paint]
    inputs: dict[str, Any]
    checksums: dict[str, str]
    warnings: list[CodedWarning]
    energy_error: float
    furnaces: dict[str, tuple[Array, Array]] = field(default_factory=dict)
    predictions: list[Prediction] = field(default_factory=list)
    layers: dict[str, str] = field(default_factory=dict)
    columns: dict[str, dict[str, dict[str, Any]]] = field(default_factory=dict)
    coating: PaintFit | None = None

    def curve(self, parameter: Parameter, end: str) -> list[Any]:
        """A field of the estimate, such as "low", at each of a parameter's knots."""
        return [getattr(self.fit.estimates[label], end) for label in parameter._labels]
