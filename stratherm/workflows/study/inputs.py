"""A study file: what varies, and how."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, StrictInt

from materials.errors import InputError, error_context
from materials.names import normalise
from materials.quantities import Array
from stratherm.casefile.schema import Single, Table, plain_data, validated, within

MAX_CASES = 10_000_000
MAX_INPUTS = 30
_SHAPES = ("uniform", "normal", "lognormal", "gumbel", "choice")
Pair = tuple[Single, Single]


class StudyOptions(Table):
    title: str | None = None
    samples: Annotated[StrictInt, Field(ge=1, le=MAX_CASES)] | None = None
    seed: Annotated[StrictInt, Field(ge=0)] = 0
    method: Literal["latin-hypercube", "sobol"] = "latin-hypercube"
    layer: str | None = None
    critical_temperature: Annotated[Single, within(0, 2000)] | None = None


class StudyFile(StudyOptions):
    format: int
    case: str
    vary: dict[str, Any]


class Distribution(Table):
    """`uniform` takes its two ends; `normal`, `lognormal` and `gumbel` their mean and standard deviation."""

    uniform: Pair | None = None
    normal: Pair | None = None
    lognormal: Pair | None = None
    gumbel: Pair | None = None
    choice: Annotated[list[Any], Field(min_length=1)] | None = None
    weights: list[Annotated[Single, within(0, 1e9)]] | None = None
    min: Single | None = None
    max: Single | None = None

    def check(self) -> None:
        given = self.given(*_SHAPES)
        if len(given) != 1:
            raise InputError(f"give a list of values, or one of {', '.join(_SHAPES)}")
        ((shape, numbers),) = given.items()
        if shape == "choice":
            self.only(("choice", "weights"), "a choice")
            if self.weights is not None and (len(self.weights) != len(numbers) or not sum(self.weights)):
                raise InputError("weights must have one entry for each choice, and not all be zero")
        elif shape == "uniform":
            self.only(("uniform",), "a uniform distribution")
            if not numbers[0] < numbers[1]:
                raise InputError(f"uniform is {list(numbers)}; it must be [lowest, highest]")
        else:
            self.only((shape, "min", "max"), f"a {shape} distribution")
            if numbers[1] <= 0 or (shape == "lognormal" and numbers[0] <= 0):
                raise InputError(
                    f"{shape} is {list(numbers)}; it must be [mean, standard deviation], above zero"
                )

    def at(self, shares: Array) -> np.ndarray:
        """The values below which these shares of the distribution lie; for a choice, places in its list."""
        if self.choice is not None:
            weights = np.cumsum(self.weights or np.ones(len(self.choice)))
            return np.asarray(np.searchsorted(weights / weights[-1], shares, side="right"))
        if self.uniform is not None:
            return self.uniform[0] + shares * (self.uniform[1] - self.uniform[0])
        law = self._law()
        low, high = 0 if self.min is None else law.cdf(self.min), 1 if self.max is None else law.cdf(self.max)
        if not high - low > 1e-9:
            raise InputError("min and max leave nothing of the distribution")
        return np.asarray(np.clip(law.ppf(low + shares * (high - low)), self.min, self.max))

    def _law(self) -> Any:
        from scipy import stats

        if self.normal is not None:
            return stats.norm(*self.normal)
        if self.lognormal is not None:
            mean, deviation = self.lognormal
            spread = np.sqrt(np.log1p((deviation / mean) ** 2))
            return stats.lognorm(spread, scale=mean * np.exp(-0.5 * spread**2))
        assert self.gumbel is not None
        scale = self.gumbel[1] * np.sqrt(6) / np.pi
        return stats.gumbel_r(self.gumbel[0] - np.euler_gamma * scale, scale)


def read_vary(vary: Mapping[str, Any]) -> dict[str, list[Any] | Distribution]:
    """For each path, its list of values or its distribution."""
    found: dict[str, list[Any] | Distribution] = {}
    for path, value in _dotted(vary, ""):
        with error_context(f"vary.{path}"):
            if normalise(path) in map(normalise, found):
                raise InputError("this is given twice")
            if isinstance(value, Mapping):
                found[path] = distribution = validated(Distribution, dict(value))
                distribution.check()
            elif isinstance(value, list | tuple | range | np.ndarray) and len(value):
                found[path] = plain_data(list(value))
            else:
                raise InputError(
                    f"found {value!r}; give a list of values, or such as {{ uniform = [5, 20] }}"
                )
    if not 1 <= len(found) <= MAX_INPUTS:
        raise InputError(f"[vary] has {len(found)} inputs; it must have 1 to {MAX_INPUTS}")
    return found


def _dotted(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    """A path without quotation marks arrives as nested tables."""
    for key, value in table.items():
        whole_path = not prefix and "." in key
        if isinstance(value, Mapping) and not whole_path and not set(map(str.lower, value)) & set(_SHAPES):
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
