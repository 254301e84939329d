"""Credit for water that flows to the wall through a saturated soil. Nothing takes it unless asked to."""

from dataclasses import replace

import numpy as np

from materials.errors import InputError
from materials.material import MAX_WATER, WATER_DENSITY, Material
from materials.quantities import Number, require_range
from materials.warnings import action

TIGHT, OPEN = 1e-9, 1e-3  # m/s: clay, which earns no credit, and gravel, which earns all
# kg/m³ at which saturated gravel holds 12.6 mm of steel at 850 °C after 90 min of ISO 834, as the first
# example of ArcelorMittal's fire brochure needs. From benchmarks/water_flow_anchor.py, rounded down.
ANCHOR = 9500.0
ANCHOR_CONDUCTIVITY = 0.4  # W/(m K), of that gravel once dry
_DRIED = np.linspace(100, 850, 16)  # °C, between the drying front and the steel


def with_water_flow(
    material: Material, *, permeability: Number | None = None, anchor: Number | None = None
) -> Material:
    """A saturated soil with the equivalent water that its permeability [m/s] earns.

    That is the pore water up to 1e-9 m/s, `anchor` [kg/m³] from 1e-3 m/s, and a power of the permeability
    between them. Of the simple shapes, a power stays low for longest. A test may supply the anchor.
    """
    if not material.saturated:
        raise InputError(
            f"{material.name} is not a saturated soil, so no water flows in; leave water_flow out"
        )
    if material.equivalent_water is not None:
        raise InputError(f"{material.name} states equivalent_water; give either that or water_flow")
    permeability = material.permeability if permeability is None else permeability
    if permeability is None:
        raise InputError(f"water_flow needs the permeability of {material.name}, in m/s")
    require_range("permeability", permeability, 0, 10, "m/s")
    require_range("the water of a saturated soil", material.water, 10, WATER_DENSITY, "kg/m³")
    if anchor is None:
        basis = "one chart reading in a brochure, not on a test"
        # The front draws heat by the product of water and dry conductivity, so a better conductor needs less.
        anchor = ANCHOR * np.minimum(ANCHOR_CONDUCTIVITY / material.conductivity_at(_DRIED).mean(axis=-1), 1)
    else:
        basis = "the anchor given"
        require_range("water_flow_anchor", anchor, 0, MAX_WATER, "kg/m³")
    share = np.log(np.clip(permeability, TIGHT, OPEN) / TIGHT) / np.log(OPEN / TIGHT)
    equivalent = material.water * np.maximum(anchor / material.water, 1.0) ** share
    note = f"credit for flowing water follows an assumed law of permeability, which rests on {basis}"
    return replace(
        material,
        permeability=permeability,
        equivalent_water=equivalent if np.ndim(equivalent) else float(equivalent),
        notes=(*material.notes, action("water-credit", note)),
    )
