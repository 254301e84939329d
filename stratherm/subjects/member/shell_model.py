"""An I beam as eight-node shells, with the imperfections and the hot steel of Lopes and Vila Real's model."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, pi

import numpy as np

from materials.stainless import PROOF_STRAIN, stainless_stress
from materials.strength import proof_factor, proportional_factor, stiffness_factor
from stratherm.mechanics.finite_strips import Mode, StripModel, Y, Z, i_section
from stratherm.mechanics.sections import ISection
from stratherm.subjects.member.buckling import Signature
from stratherm.units import Array

BOW = 1 / 1000  # of the length
TWIST = 1 / 1000  # rad for each metre of length
DENT = 1 / 200  # of a plate's width
_LARGEST_STRAIN = 0.025  # at the flange: past the 2 % at which carbon steel stops gaining strength


@dataclass(frozen=True, kw_only=True)
class ShellBeam:
    """A beam between forks under uniform moment, in SI. `mesh` is the number of elements over the web."""

    shape: ISection
    length: float
    temperature: float
    grade: str
    yield_strength: float
    cold_modulus: float
    mesh: int

    @cached_property
    def modulus(self) -> float:
        return self.cold_modulus * float(stiffness_factor(self.temperature, grade=self.grade))

    @cached_property
    def signature(self) -> Signature:
        return Signature(self.shape, self.modulus, bending=True, length=self.length)

    @property
    def outstand(self) -> int:
        """Elements over half a flange."""
        return ceil(self.mesh / 4)

    @cached_property
    def strips(self) -> StripModel:
        """Two to an element, so that their nodes are those of the shells."""
        section = i_section(self.shape, web=2 * self.mesh, outstand=2 * self.outstand)
        return StripModel(section, section.unit_stress(bending=True), self.modulus)

    @cached_property
    def local(self) -> Mode:
        """The mode whose half-waves fill the length. With no dip to go by, they are as long as the web."""
        dip = self.signature.local
        return self.strips.fitted(self.length, dip.half_wavelength if dip else float(self.shape.height))

    @property
    def half_waves(self) -> int:
        return round(self.length / self.local.half_wavelength)

    @property
    def rows(self) -> int:
        """Elements along the beam."""
        return self.half_waves * ceil(self.mesh / 2)

    @property
    def count(self) -> int:
        return self.rows * (self.mesh + 4 * self.outstand)

    @cached_property
    def numbers(self) -> Array:
        """Of the nodes, by station along the beam and node of the strips; 0 at the middle of an element."""
        used = np.ones((2 * self.rows + 1, len(self.strips.section.nodes)), dtype=bool)
        used[1::2, self.strips.section.strips[::2, 1]] = False
        return np.asarray(used.cumsum().reshape(used.shape) * used)

    @cached_property
    def elements(self) -> Array:
        """By row and place in the section: the four corners, and then the middles of the four sides."""
        strips, at = self.strips.section.strips, self.numbers
        first, middle, last = strips[::2, 0], strips[::2, 1], strips[1::2, 1]
        near, half, far = at[:-1:2], at[1::2], at[2::2]
        corners = [near[:, first], far[:, first], far[:, last], near[:, last]]
        return np.stack([*corners, half[:, first], far[:, middle], half[:, last], near[:, middle]], axis=-1)

    @cached_property
    def dent(self) -> float:
        """The local mode's amplitude [m]: b/200, with b the width of the plate that moves most in it."""
        web, flange = np.abs(self.local.shape[:, [Y, Z]]).max(axis=0)
        return DENT * float(self.shape.web_flat if web >= flange else self.shape.width)

    def coordinates(self, *, imperfect: bool) -> Array:
        """x, y and z [m] of each node, in the order of their numbers."""
        x = np.linspace(0, self.length, len(self.numbers))[:, None]
        y, z = self.strips.section.nodes.T
        if imperfect:
            whole = self.length * np.sin(pi * x / self.length)
            waves = self.dent * np.sin(pi * x / self.local.half_wavelength)
            # The twist takes the compressed flange further out, as lateral-torsional buckling does.
            y, z = (
                y + whole * (BOW + TWIST * z) + waves * self.local.shape[:, Y],
                z - whole * TWIST * y + waves * self.local.shape[:, Z],
            )
        return np.stack(np.broadcast_arrays(x, y, z), axis=-1)[self.numbers > 0]

    def hardening(self) -> Array:
        """Rows of stress [Pa] and plastic strain. The strains are too small for true stress to differ."""
        theta = max(self.temperature, 20)
        if self.grade == "carbon":
            from stratherm.mechanics import beam, beam_kernel

            limit = self.yield_strength * float(proportional_factor(theta)) / self.modulus
            # Closest where the ellipse leaves the straight line, and level from 2 % on.
            strain = limit + (0.02 - limit) * np.append(np.linspace(0, 1, 40) ** 2, 7)
            law = beam.steel_law(self.yield_strength, self.cold_modulus)
            stress = beam_kernel.stresses(strain, theta, law)
        else:
            # Stainless steel has no elastic range, so the first point stands for the end of one.
            strain = np.geomspace(0.1 * self._proof_elastic_strain, 0.15, 60)
            steel = {"proof_strength": self.yield_strength, "modulus": self.cold_modulus}
            stress = stainless_stress(strain, theta, grade=self.grade, **steel)
        plastic = strain - stress / self.modulus
        plastic[0] = 0
        return np.column_stack([stress, plastic])

    @property
    def _proof_elastic_strain(self) -> float:
        return self.yield_strength * float(proof_factor(self.temperature, grade=self.grade)) / self.modulus

    @cached_property
    def rotation(self) -> float:
        """Of one end against the other [rad], meant to lie well past the peak of the moment."""
        stress = self.strips.section.unit_stress(bending=True).max()
        sideways, local = (
            mode.load * stress / self.modulus for mode in (self.strips.mode(self.length), self.local)
        )
        # A plate carries more after it buckles, until its edges yield. A whole beam does not.
        strain = max(2 * local, 2.5 * (self._proof_elastic_strain + PROOF_STRAIN))
        strain = min(strain, 2 * sideways, _LARGEST_STRAIN)
        return float(2 * strain * self.length / (self.shape.height - self.shape.flange))
