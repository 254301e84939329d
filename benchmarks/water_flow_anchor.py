"""The anchor of the water-flow law: python -m benchmarks.water_flow_anchor

The first example of ArcelorMittal's fire brochure reads 850 °C for AZ 26 at 90 min of ISO 834, and names no
soil. Whichever it was, the most permeable saturated soil is no hotter. The anchor is the least equivalent
water for which that holds.
"""

import math
from dataclasses import replace

from scipy.optimize import brentq

import materials
import thermal
from materials.soils import ANCHOR
from thermal import fires

PLATE, DURATION, READING = 0.0126, 90 * 60.0, 850.0


def wall(soil):
    layers = [thermal.Layer("steel", materials.get("carbon-steel"), PLATE), thermal.Layer("soil", soil, 1.0)]
    return thermal.Model(layers, thermal.Exposure(fires.nominal("iso834")))


def steel(soil):
    return thermal.solve(wall(soil), DURATION, accuracy="fine").peak("steel")


def anchor():
    gravel = materials.get("gravel-saturated")
    return brentq(lambda w: steel(replace(gravel, equivalent_water=w)) - READING, 300, 50_000, xtol=1)


if __name__ == "__main__":
    found = anchor()
    print(f"anchor {found:.0f} kg/m³, rounded down {100 * math.floor(found / 100)}; in use {ANCHOR:g}\n")
    print("| Soil | Permeability, m/s | Pore water | Equivalent water | Steel, °C | With the law, °C |")
    print("|---|---|---|---|---|---|")
    for kind in ("clay", "silt", "sand", "gravel"):
        plain = materials.get(f"{kind}-saturated")
        flowing = materials.with_water_flow(plain)
        cells = (plain.water, flowing.equivalent_water, steel(plain), steel(flowing))
        print(f"| `{plain.name}` | {plain.permeability:.0e} |", *(f"{cell:.0f} |" for cell in cells))
