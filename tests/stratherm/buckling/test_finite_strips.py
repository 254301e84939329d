"""Finite strips against the classical solutions (Timoshenko and Gere), and the paper's wavelengths."""

from math import pi, sqrt

import numpy as np
import pytest

from stratherm.mechanics.finite_strips import ROTATION, StripModel, StripSection, Z
from stratherm.mechanics.sections import ISection, RectangularTube, RoundTube
from stratherm.mechanics.stability import critical_moment, euler_load
from stratherm.subjects.member.buckling import Signature

E = 200e9
SLENDER, STOCKIER = ISection("", 0.46, 0.15, 0.003, 0.004), ISection("", 0.46, 0.15, 0.004, 0.007)
HINGED = ((0, Z), (16, Z))


def euler_stress(thickness, width):
    return pi**2 * E / (12 * (1 - 0.3**2)) * (thickness / width) ** 2


def plate(held, psi=1.0):
    """One metre wide, so that load factors are the coefficient k and half-wavelengths are a/b."""
    nodes = np.column_stack([np.linspace(0, 1, 17), np.zeros(17)])
    section = StripSection(nodes, np.column_stack([np.arange(16), np.arange(1, 17)]), np.full(16, 0.002))
    return StripModel(section, euler_stress(0.002, 1) * np.linspace(1, psi, 17), E, held=held)


@pytest.mark.parametrize(
    ("held", "psi", "k", "aspect"),
    [
        (HINGED, 1, 4.0, 1.0),
        (HINGED, -1, 23.885, 0.672),
        ((*HINGED, (0, ROTATION), (16, ROTATION)), 1, 6.972, 0.661),
    ],
    ids=["compression", "bending", "clamped"],
)
def test_a_plate_has_its_classical_coefficient(held, psi, k, aspect):
    model, lengths = plate(held, psi), np.geomspace(0.2, 3, 12)
    (mode,) = model.minima(lengths, model.signature(lengths))
    assert mode.load == pytest.approx(k, rel=3e-4)
    assert mode.half_wavelength == pytest.approx(aspect, abs=1e-3)


def test_an_outstand_has_no_minimum():
    model, lengths = plate(((0, Z),)), np.geomspace(0.2, 50, 20)
    loads = model.signature(lengths)
    assert model.minima(lengths, loads) == []
    assert loads[-1] == pytest.approx(6 * (1 - 0.3) / pi**2 + 1 / 50**2, rel=2e-4)


@pytest.mark.parametrize(("shape", "paper_mm", "moment"), [(SLENDER, 340, 80.71e3), (STOCKIER, 270, 300.7e3)])
def test_the_wavelengths_of_lopes_and_vila_real(shape, paper_mm, moment):
    """The moments are those of a separate finite-strip script."""
    local = Signature(shape, E, bending=True).local
    assert local.half_wavelength * 1e3 == pytest.approx(paper_mm, abs=5)
    assert local.load == pytest.approx(moment, rel=1e-3)


def test_a_long_beam_approaches_lateral_torsional_buckling():
    lengths = np.array([3.4, 5, 10])
    loads = Signature(SLENDER, E, bending=True).model.signature(lengths)
    assert loads == pytest.approx([88.38e3, 42.12e3, 11.77e3], rel=1e-3)
    assert loads[1:] == pytest.approx(critical_moment(SLENDER, lengths[1:], E), rel=5e-3)


@pytest.mark.parametrize(
    "shape", [SLENDER, RectangularTube("", 0.2, 0.1, 0.005, 0.01), RoundTube("", 0.1683, 0.005)], ids=repr
)
def test_a_long_column_has_euler_s_load(shape):
    mode = Signature(shape, E, bending=False).model.mode(12.0)
    assert mode.load == pytest.approx(euler_load(E * shape.second_moment_z, 12.0), rel=1e-2)


def test_the_walls_of_a_square_tube_are_hinged_plates():
    curve = Signature(RectangularTube("", 0.202, 0.202, 0.002, 0.0), E, bending=False)
    assert curve.stress(curve.local.load) == pytest.approx(4 * euler_stress(0.002, 0.2), rel=2e-3)
    assert curve.local.half_wavelength == pytest.approx(0.2, rel=5e-3)


def test_a_round_tube_has_the_classical_stress_of_a_cylinder():
    radius, wall = 0.1, 0.002
    curve = Signature(RoundTube("", 2 * radius + wall, wall), E, bending=False)
    axisymmetric = pi * sqrt(radius * wall) / (12 * (1 - 0.3**2)) ** 0.25
    classical = E * wall / radius / sqrt(3 * (1 - 0.3**2))
    assert curve.stress(curve.model.mode(axisymmetric).load) == pytest.approx(classical, rel=2e-2)


def test_plate_by_plate_is_the_weakest_hinged_plate():
    plate, moment = Signature(SLENDER, E, bending=True).plate_by_plate
    assert plate == "web"
    assert moment == pytest.approx(23.9 * euler_stress(3, 452) * SLENDER.second_moment_y / 0.226, rel=1e-3)
    wide = ISection("", 0.2, 0.306, 0.006, 0.005)
    plate, force = Signature(wide, E, bending=False).plate_by_plate
    assert (plate, force) == ("flange", pytest.approx(0.43 * euler_stress(5, 150) * wide.area))
