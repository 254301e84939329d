"""A bare pile in scikit-fem, on the mesh and steps of one of our fields, with the same laws and BDF2."""

import numpy as np
from scipy.sparse import diags
from scipy.sparse.linalg import spsolve
from skfem import Basis, BilinearForm, ElementTriP1, FacetBasis, LinearForm, MeshTri
from skfem.helpers import dot, grad

from materials.material import LATENT_HEAT, WATER_SPECIFIC_HEAT

TABLE = np.arange(0.0, 1300.0, 0.25)  # °C
MIDDLE = TABLE + 0.125
ONE = LinearForm(lambda v, w: v)
STIFFNESS = BilinearForm(lambda u, v, w: w.k * dot(grad(u), grad(v)))


class Part:
    """One material, as tables of temperature. They hold for heating only."""

    def __init__(self, mesh, elements, material):
        self.basis = Basis(mesh, ElementTriP1(), elements=elements)
        self.volumes, self.unit = ONE.assemble(self.basis), STIFFNESS.assemble(self.basis, k=1.0)
        start, end = material.evaporation
        wet = 1 - np.clip((MIDDLE - start) / (end - start), 0, 1)
        boiling = (start < MIDDLE) * (end > MIDDLE) * LATENT_HEAT / (end - start)
        solid = material.density_at(MIDDLE) * material.specific_heat_at(MIDDLE)
        excess = material.wet_conductivity - material.conductivity_at(20.0) if material.water else 0
        self.c = solid + material.water * (wet * WATER_SPECIFIC_HEAT + boiling)
        self.k = material.conductivity_at(MIDDLE) + wet * excess
        self.h, self.p = (0.25 * (np.cumsum(x) - x) for x in (self.c, self.k))


def row(temperature):
    return np.clip((4 * temperature).astype(int), 0, len(TABLE) - 1)


def solve(field, steel, kirchhoff):
    """The steel's mean at the field's output times.

    The usual way assembles k(θ) in each iteration. With `kirchhoff`, the stiffness is assembled only once.
    """
    section, nodes, is_steel = field.section, field.nodes, np.isin(field.regions, steel)
    mesh, named = (
        MeshTri(nodes.T.copy(), field.triangles.T.copy()),
        {x.name: x.material for x in section.regions},
    )
    parts = [
        Part(mesh, np.flatnonzero(is_steel), named[steel[0]]),
        Part(mesh, np.flatnonzero(~is_steel), named["soil"]),
    ]
    outer = mesh.boundary_facets()
    x, y = nodes[mesh.facets[:, outer]].mean(axis=0).T
    heated = outer[(x > 1e-6) & (x < x.max() - 1e-6) & (y < y.max() - 1e-6)]
    area = ONE.assemble(FacetBasis(mesh, ElementTriP1(), facets=heated))
    radiation, (start, end) = 5.67e-8 * section.exposure.emissivity, named["soil"].evaporation

    def heat(temperature):
        return sum(part.volumes * np.interp(temperature, TABLE, part.h) for part in parts)

    now, times = np.full(len(nodes), 20.0), np.append(0, field.grid.times)
    h0 = h1 = heat(now)
    before, means, last = now, [20.0], np.inf
    for step, gas in zip(np.diff(times), field.gas_at(times[1:]), strict=True):
        ratio = step / last
        a, b = (1 + 2 * ratio) / ((1 + ratio) * step), ratio**2 / (1 + 2 * ratio)
        now, before = now + ratio * (now - before), now
        for _ in range(30):
            flux = area * (25 * (gas - now) + radiation * ((gas + 273.15) ** 4 - (now + 273.15) ** 4))
            residual = flux - a * (heat(now) - h0 - b * (h0 - h1))
            capacity = sum(part.volumes * part.c[row(now)] for part in parts)
            matrix = diags(a * capacity + area * (25 + 4 * radiation * (now + 273.15) ** 3))
            for part in parts:
                if kirchhoff:
                    residual -= part.unit @ np.interp(now, TABLE, part.p)
                    matrix += part.unit @ diags(part.k[row(now)])
                else:
                    stiffness = STIFFNESS.assemble(
                        part.basis, k=part.k[row(part.basis.interpolate(now).value)]
                    )
                    residual -= stiffness @ now
                    matrix += stiffness
            wanted = now + spsolve(matrix.tocsc(), residual)
            # An update stops just inside the evaporation band, or it would jump back and forth over it.
            moved = np.where((now < start) & (wanted > start), start + 1e-3, wanted)
            moved = np.where((now > end) & (wanted < end), end - 1e-3, moved)
            change, now = np.abs(wanted - now).max(), moved
            if change < 1.0:
                break
        h0, h1, last = heat(now), h0, step
        means.append(parts[0].volumes @ now / parts[0].volumes.sum())
    return np.interp(field.time, times, means)
