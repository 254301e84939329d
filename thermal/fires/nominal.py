"""The standard fire curves."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from materials.names import lookup
from materials.quantities import Array
from materials.warnings import assumption
from thermal.fires.base import Fire, Surface, graded_times
from thermal.fires.points import Points

_CELLULOSIC, _HYDROCARBON = 25.0, 50.0  # convection, W/(m² K) (EN 1991-1-2, 3.2)


class _Formula(Fire):
    def __init__(
        self, name: str, of_minutes: Callable[[Array], Array], convection: float, source: str
    ) -> None:
        self.name, self.convection, self.source = name, convection, source
        self._of_minutes = of_minutes

    def curve(self, duration: float, surface: Surface) -> tuple[Array, Array]:
        return _tabulated(self, duration)

    def temperature(self, time: ArrayLike, *, surface: Surface | None = None) -> Array:
        return self._of_minutes(np.asarray(time, dtype=float) / 60)


@lru_cache(maxsize=32)
def _tabulated(fire: _Formula, duration: float) -> tuple[Array, Array]:
    time = graded_times(duration)
    return time, fire.temperature(time)


def _iso834(t: Array) -> Array:
    return np.asarray(20 + 345 * np.log10(8 * t + 1))


def _external(t: Array) -> Array:
    return 20 + 660 * (1 - 0.687 * np.exp(-0.32 * t) - 0.313 * np.exp(-3.8 * t))


def _hydrocarbon(t: Array, rise: float = 1080) -> Array:
    return 20 + rise * (1 - 0.325 * np.exp(-0.167 * t) - 0.675 * np.exp(-2.5 * t))


def _modified_hydrocarbon(t: Array) -> Array:
    return _hydrocarbon(t, 1280)


def _table(
    name: str,
    minutes: Sequence[float],
    temperature: Sequence[float],
    convection: float,
    source: str,
    *notes: str,
) -> Fire:
    fire = Points(60 * np.array(minutes), temperature, name=name, source=source, after="hold", notes=notes)
    fire.convection = convection
    return fire


_RAIL = (0, 5, 60, 170), (15, 1200, 1200, 15)

NOMINAL = {
    fire.name: fire
    for fire in (
        _Formula("iso834", _iso834, _CELLULOSIC, "ISO 834; EN 1991-1-2, 3.2.1"),
        _table(
            "astm-e119",
            (0, 5, 10, 20, 30, 60, 90, 120, 180, 240, 300, 360, 420, 480),
            (20, 538, 704, 794, 843, 927, 978, 1010, 1052, 1093, 1135, 1177, 1218, 1260),
            _CELLULOSIC,
            "ASTM E119, its main points to 480 min",
        ),
        _Formula("external", _external, _CELLULOSIC, "EN 1991-1-2, 3.2.2"),
        _Formula("hydrocarbon", _hydrocarbon, _HYDROCARBON, "EN 1991-1-2, 3.2.3"),
        _Formula(
            "hcm", _modified_hydrocarbon, _HYDROCARBON, "the French modified hydrocarbon curve, to 1300 °C"
        ),
        _table(
            "rws",
            (0, 3, 5, 10, 30, 60, 90, 120, 180),
            (20, 890, 1140, 1200, 1300, 1350, 1300, 1200, 1200),
            _HYDROCARBON,
            "Rijkswaterstaat tunnel curve, to 180 min",
        ),
        _table("rabt-road", (0, 5, 30, 140), (15, 1200, 1200, 15), _HYDROCARBON, "RABT-ZTV, road tunnels"),
        _table("rabt-rail", *_RAIL, _HYDROCARBON, "RABT-ZTV, rail tunnels"),
        _table(
            "eba",
            *_RAIL,
            _HYDROCARBON,
            "Eisenbahn-Bundesamt, taken to be the RABT-ZTV rail curve (unconfirmed)",
            assumption(
                "unconfirmed",
                "eba: that it follows the RABT-ZTV rail curve is unconfirmed; give points to replace it",
            ),
        ),
    )
}


def nominal(name: str) -> Fire:
    """A standard fire: iso834, astm-e119, external, hydrocarbon, hcm, rws, rabt-road, rabt-rail or eba."""
    return lookup("fire curve", name, NOMINAL)
