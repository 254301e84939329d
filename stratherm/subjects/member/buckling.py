"""A member's signature curve, and the local buckling load that its plates give one by one."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, log10, pi, sqrt

import numpy as np

from materials.errors import InputError
from stratherm.codes.en1993_1_5 import OUTSTAND_BUCKLING_FACTOR, internal_buckling_factor
from stratherm.mechanics.finite_strips import Mode, StripModel, strip_section
from stratherm.mechanics.sections import ISection, RoundTube, Shape
from stratherm.mechanics.stability import POISSON
from stratherm.units import Array

_PER_DECADE = 24
_HIGHEST_STRAIN = 0.2  # near the shear modulus a thick wall has dips of its own, which are no buckling
_LONGEST = 1000  # times the section's least size; beyond that, rounding spoils the strips' answer


def require_temperature(temperature: float) -> float:
    if not 0 <= temperature < 1200:
        raise InputError(
            f"the steel's temperature is {temperature:g} °C; give a --temperature from 0 to below 1200 °C, "
            "where steel has no stiffness left"
        )
    return temperature


@dataclass(frozen=True, eq=False)
class Signature:
    """Loads are moments about y [N m] in `bending`, and otherwise forces [N].

    Attributes:
        modulus: E at the steel's temperature [Pa].
        length: between the member's supports against buckling [m]; 0 if there is none.
    """

    shape: Shape
    modulus: float
    bending: bool
    length: float = 0.0

    @cached_property
    def model(self) -> StripModel:
        section = strip_section(self.shape)
        return StripModel(section, section.unit_stress(bending=self.bending), self.modulus)

    @property
    def longest(self) -> float:
        return _LONGEST * float(min(self.shape.height, self.shape.width))

    @cached_property
    def half_wavelengths(self) -> Array:
        """From well short of any local mode to well along the global branch."""
        shape = self.shape
        least, most = sorted([float(shape.height), float(shape.width)])
        thinnest = self.model.section.thickness.min()
        first = sqrt(least * thinnest) / 2 if isinstance(shape, RoundTube) else least / 8
        # The thinner the walls, the longer a member must be to buckle as a whole before it distorts.
        last = min(max(most * max(30, 4 * sqrt(most / thinnest)), 1.5 * self.length), self.longest)
        return np.geomspace(first, last, ceil(_PER_DECADE * log10(last / first)))

    @cached_property
    def loads(self) -> Array:
        return self.model.signature(self.half_wavelengths)

    @cached_property
    def dips(self) -> list[Mode]:
        found = self.model.minima(self.half_wavelengths, self.loads)
        return [mode for mode in found if self.stress(mode.load) < _HIGHEST_STRAIN * self.modulus]

    @property
    def local(self) -> Mode | None:
        """The first dip. A stocky section may have none."""
        return self.dips[0] if self.dips else None

    @cached_property
    def overall(self) -> Mode:
        """The global mode: at the member's length if that is on the curve's last fall, or else at its end."""
        rising = self.half_wavelengths[1:][np.diff(self.loads) > 0]
        on_last_fall = 1.2 * rising.max(initial=2 * float(self.shape.height)) < self.length <= self.longest
        return self.model.mode(self.length if on_last_fall else float(self.half_wavelengths[-1]))

    @cached_property
    def lowest(self) -> Mode | None:
        """Of the member itself, in any whole number of half-waves."""
        if not 0 < self.length <= self.longest:
            return None
        lengths = [self.length, *(dip.half_wavelength for dip in self.dips)]
        return min((self.model.fitted(self.length, near) for near in lengths), key=lambda mode: mode.load)

    def stress(self, load: float) -> float:
        """The largest compression [Pa] on the walls' centre lines."""
        return float(load * self.model.section.unit_stress(bending=self.bending).max())

    @cached_property
    def plate_by_plate(self) -> tuple[str, float] | None:
        """The plate that buckles first if each is hinged to the next (EN 1993-1-5, 4.4), and the load."""
        shape = self.shape
        if isinstance(shape, RoundTube):
            return None
        flange = OUTSTAND_BUCKLING_FACTOR if isinstance(shape, ISection) else internal_buckling_factor(1.0)
        web = internal_buckling_factor(-1.0 if self.bending else 1.0)
        euler = pi**2 * self.modulus / (12 * (1 - POISSON**2))
        loads = {}
        for name, k_sigma, ratio, level in (
            ("flange", flange, shape.flange / shape.flange_flat, (shape.height - shape.flange) / 2),
            ("web", web, shape.web / shape.web_flat, shape.web_flat / 2),
        ):
            per_stress = shape.second_moment_y / level if self.bending else shape.area
            loads[name] = float(k_sigma * euler * ratio**2 * per_stress)
        return min(loads.items(), key=lambda item: item[1])
