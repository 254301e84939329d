"""Fires: a gas temperature against time, from a standard, a formula or a list of points."""

from thermal.fires.base import Fire, Surface
from thermal.fires.nominal import nominal
from thermal.fires.points import Points

__all__ = ["Fire", "Points", "Surface", "nominal"]
