"""The compiled solver of cross-sections. It takes its laws from `thermal.kernel`, and is compiled apart.

A node has one *cell* for each material that meets there, and a *patch* for each face. Per metre of length:

    Σ_cells V a [H - H0 - b (H0 - H1)] = Σ_links G [P(T_other) - P(T) + W (T_other - T)] + Σ_patches s

with the symbols of `thermal.kernel`. A *link* is an edge of the mesh in one material, and G is its term in
the stiffness matrix of linear triangles for a conductivity of 1.
"""
