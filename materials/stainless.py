"""The stress-strain law of hot stainless steel (EN 1993-1-2:2005, Annex C).

Lopes and Vila Real print its two branches. Their parameters, and the factors of Table C.1 below, were
confirmed against one open transcription, OpenSees's StainlessECThermal, and not against the standard itself.
"""

import numpy as np
from numpy.typing import ArrayLike

from materials.errors import InputError
from materials.quantities import Array, floats
from materials.strength import TEMPERATURES, proof_factor, stiffness_factor

TENSILE_STRENGTH = {"1.4301": 520e6, "1.4003": 450e6, "1.4462": 640e6}
"""f_u of plate at 20 °C [Pa], as in EN 1993-1-4, Table 2.1. Unconfirmed."""
PROOF_STRAIN = 0.002
# k_u,θ; k_Ect,θ, the slope at the proof strength over E at 20 °C; and ε_u,θ.
_FACTORS = {
    "1.4301": (
        (1, 0.87, 0.77, 0.73, 0.72, 0.67, 0.58, 0.43, 0.27, 0.15, 0.07, 0.03, 0),
        (0.11, 0.05, *[0.02] * 11),
        (*[0.4] * 6, 0.35, 0.3, *[0.2] * 5),
    ),
    "1.4003": (
        (1, 0.94, 0.88, 0.86, 0.83, 0.81, 0.42, 0.21, 0.12, 0.11, 0.09, 0.045, 0),
        (0.055, *[0.03] * 12),
        (*[0.2] * 4, *[0.15] * 9),
    ),
    "1.4462": (
        (1, 0.93, 0.85, 0.83, 0.82, 0.71, 0.57, 0.38, 0.29, 0.12, 0.04, 0.02, 0),
        (0.1, 0.07, 0.037, 0.035, 0.03, 0.03, *[0.025] * 7),
        (*[0.2] * 7, *[0.15] * 6),
    ),
}


def stainless_stress(
    strain: ArrayLike, temperature: float, *, grade: str, proof_strength: float, modulus: float
) -> Array:
    """σ [Pa] by Figure C.1, with the unconfirmed `TENSILE_STRENGTH`. It stays at f_u,θ beyond ε_u,θ.

    Args:
        strain: ε, from zero up.
        temperature: θ_a [°C].
        grade: one of `STAINLESS_GRADES`.
        proof_strength: f_y, the 0.2 % proof strength at 20 °C [Pa].
        modulus: E at 20 °C [Pa].
    """
    k_u, k_ct, ultimate = (np.interp(temperature, TEMPERATURES, row) for row in _FACTORS[grade])
    proof = proof_strength * proof_factor(temperature, grade=grade)
    initial, tangent = modulus * stiffness_factor(temperature, grade=grade), modulus * k_ct
    gain = TENSILE_STRENGTH[grade] * k_u - proof
    knee = proof / initial + PROOF_STRAIN if initial > 0 else np.inf
    reach = ultimate - knee
    if not (tangent * knee < proof and 0 < 2 * gain < reach * tangent):
        raise InputError(
            f"the stress-strain law of EN 1993-1-2, Annex C has no curve for {grade} at {temperature:.0f} °C "
            f"with a proof strength of {proof_strength / 1e6:g} MPa and a tensile strength of "
            f"{TENSILE_STRENGTH[grade] / 1e6:g} MPa; take a lower temperature or proof strength"
        )
    b = (1 - knee * tangent / proof) * initial * knee / (initial * knee - proof)
    a = (initial * knee - proof) / (proof * knee**b)
    e = gain**2 / (reach * tangent - 2 * gain)
    c, d = np.sqrt(reach * (reach + e / tangent)), np.sqrt(e * reach * tangent + e**2)
    strains = floats("the strain", strain)
    hardening = proof - e + d / c * np.sqrt(c**2 - (ultimate - strains.clip(knee, ultimate)) ** 2)
    return np.where(strains <= knee, initial * strains / (1 + a * strains**b), hardening)
