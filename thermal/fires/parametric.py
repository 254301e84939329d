"""The parametric compartment fire of EN 1991-1-2, Annex A."""

from collections.abc import Sequence

import numpy as np

from materials.names import lookup
from materials.quantities import Array, Number, require_range
from materials.warnings import action, assumption, prefixed
from thermal.fires.base import AMBIENT, Fire, Surface, case_axis, outside

HOUR = 3600.0
LIMITING_TIME = {"slow": 25 * 60.0, "medium": 20 * 60.0, "fast": 15 * 60.0}  # t_lim, s
METHOD = "EN 1991-1-2 Annex A"
_HEATING_POINTS = 240
_FIRST_SPACING = 0.03  # in t*; the points are spaced geometrically in t* plus this


class Parametric(Fire):
    """A fully developed fire in a room, with its cooling. Any number may be an array with an entry a case.

    opening_factor: O [m^0.5].
    thermal_inertia: b [J/(m² s^0.5 K)] of the linings.
    fire_load: q_t,d [J/m²], per m² of the whole enclosure: floor, walls and ceiling.
    growth: "slow", "medium" or "fast".

    `gamma` is Γ, `peak_time` is t_max [s], `peak` the highest temperature [°C], and `fuel_controlled` says
    whether t_lim governs.
    """

    name = "parametric"

    def __init__(
        self,
        opening_factor: Number,
        thermal_inertia: Number,
        fire_load: Number,
        growth: str,
        *,
        notes: Sequence[str] = (),
    ) -> None:
        require_range("the opening factor", opening_factor, 1e-3, 2, "m^0.5")
        require_range("the thermal inertia", thermal_inertia, 10, 20_000, "J/(m² s^0.5 K)")
        require_range("the fire load on the whole enclosure", fire_load / 1e6, 1, 20_000, "MJ/m²")
        opening, inertia, load = np.broadcast_arrays(opening_factor, thermal_inertia, fire_load / 1e6)
        limit = lookup("growth", growth, LIMITING_TIME)
        ventilated = burning_time(fire_load, opening)
        correction = _correction(opening, inertia, load)

        self.gamma = _gamma(opening, inertia)
        self.fuel_controlled = ventilated < limit
        self.peak_time = np.maximum(ventilated, limit)
        self._peak_time = self.peak_time.copy()
        limited = _gamma(0.1e-3 * load / (limit / HOUR), inertia) * np.where(correction > 0, correction, 1)
        self._peak_star = np.where(self.fuel_controlled, limited, self.gamma) * self.peak_time / HOUR
        self.peak = _heating(self._peak_star)
        # The rate of cooling follows the ventilation-controlled t*max, also where t_lim governs the heating.
        rate = 250 * np.clip(3 - self.gamma * ventilated / HOUR, 1, 2.5)
        self._cooling_time = (self.peak - AMBIENT) / (rate * self.gamma) * HOUR

        self.source = METHOD if opening.ndim else self._described(opening, inertia, load, limit)
        self._notes = [
            *notes,
            *outside("the opening factor", opening, 0.02, 0.2, "m^0.5", METHOD),
            *outside("the fire load on the whole enclosure", load, 50, 1000, "MJ/m²", METHOD),
            *outside("the thermal inertia", inertia, 100, 2200, "J/(m² s^0.5 K)", f"{METHOD}, unconfirmed"),
        ]
        if np.any(self.fuel_controlled & (correction <= 0)):
            text = f"the factor k of {METHOD} is not positive for this room, so 1 is used"
            self._notes.append(assumption("safe-side", text))

    def curve(self, duration: float, surface: Surface) -> tuple[Array, Array]:
        star, peak_time = case_axis(self._peak_star), case_axis(self._peak_time)
        heating = _FIRST_SPACING * np.expm1(
            np.log1p(star / _FIRST_SPACING) * np.linspace(0, 1, _HEATING_POINTS)
        )
        cold = peak_time + case_axis(self._cooling_time)
        ambient = np.full_like(cold, AMBIENT)
        return (
            np.concatenate([heating / heating[..., -1:] * peak_time, cold, cold + duration], axis=-1),
            np.concatenate([_heating(heating), ambient, ambient], axis=-1),
        )

    def warnings(self, duration: float) -> list[str]:
        found = list(self._notes)
        if (latest := np.max(self._peak_time)) > duration:
            found.append(action("unfinished", f"the run ends before the fire peaks at {latest / 60:.0f} min"))
        return [*prefixed(f"{self.name}: ", found)]

    def _described(self, opening: Array, inertia: Array, load: Array, limit: float) -> str:
        return (
            f"{METHOD} with O = {opening:.4g} m^0.5, b = {inertia:.0f} J/(m² s^0.5 K), "
            f"q_t,d = {load:.1f} MJ/m² and t_lim = {limit / 60:g} min: Γ = {self.gamma:.4g}, "
            f"{'fuel' if self.fuel_controlled else 'ventilation'} controlled, "
            f"peak {self.peak:.0f} °C at {self.peak_time / 60:.1f} min"
        )


def burning_time(fire_load: Number, opening_factor: Number) -> Array:
    """Length [s] of the heating phase where ventilation controls it."""
    return np.asarray(0.2e-3 * (fire_load / 1e6) / opening_factor * HOUR)


def _gamma(opening: Array, inertia: Array) -> Array:
    return (opening / inertia / (0.04 / 1160)) ** 2


def _correction(opening: Array, inertia: Array, load: Array) -> Array:
    """The factor k on Γ_lim, for large openings, little fuel and light linings."""
    applies = (opening > 0.04) & (load < 75) & (inertia < 1160)
    return 1 + applies * (opening / 0.04 - 1) * (load / 75 - 1) * (1 - inertia / 1160)


def _heating(star: Array) -> Array:
    terms = 0.324 * np.expm1(-0.2 * star) + 0.204 * np.expm1(-1.7 * star) + 0.472 * np.expm1(-19 * star)
    return AMBIENT - 1325 * terms
