"""The units of files, in SI. Every figure is one number, or an array with one for each case."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Array

MM, CM2, CM3, CM4, CM6 = 1e-3, 1e-4, 1e-6, 1e-8, 1e-12
KILO, MEGA, GIGA = 1e3, 1e6, 1e9
MINUTE = 60.0
