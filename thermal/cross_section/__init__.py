"""Transient heat conduction in a cross-section made of polygons. SI units, with temperatures in °C."""

from thermal.cross_section.field import Field
from thermal.cross_section.model import Boundary, CrossSection, Mirror, Region
from thermal.cross_section.solving import solve

__all__ = ["Boundary", "CrossSection", "Field", "Mirror", "Region", "solve"]
