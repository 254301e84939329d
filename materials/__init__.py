"""Properties of steels, soils, concrete and protection. SI units, with temperatures in °C."""

from materials.errors import InputError
from materials.library import built_in, get, get_paint
from materials.material import Material, Paint
from materials.soils import soil, with_water_flow

__all__ = ["InputError", "Material", "Paint", "built_in", "get", "get_paint", "soil", "with_water_flow"]
