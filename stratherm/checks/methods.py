"""Finite elements beside the Eurocode's step formula, for a member that either can heat."""

from dataclasses import replace

import numpy as np

import thermal
from materials import Material
from materials.warnings import action, assumption
from stratherm.checks.steelwork import ELEMENTS, NOTABLE, STEPS, Compared, Method, Steelwork
from stratherm.checks.values import Array, Values
from thermal.fires.base import LONGEST_FIRE

NAMES: dict[Method, str] = {ELEMENTS: "finite elements", STEPS: "the step formula"}
_SAME = 1.0  # K; the two solve bare or painted steel by one equation, and differ by less than this


def peaks(steelwork: Steelwork, batch: thermal.Batch, threads: int | None = None) -> dict[Method, Array]:
    """The steel's peak [°C] by each method, given its own `batch`; empty if there is no other."""
    if isinstance(batch, Compared):
        return batch.peaks
    if steelwork.behind or steelwork.duration > LONGEST_FIRE:
        return {}
    if not (steelwork.step_formula or isinstance(steelwork.protection, Material)):
        return {}
    own = _own(steelwork)
    return {
        method: (batch if method == own else replace(steelwork, method=method).batch(threads=threads)).peak[
            :, 0
        ]
        for method in NAMES
    }


def figures(found: dict[Method, Array]) -> dict[str, Values]:
    return {f"steel_temperature_{method.replace('-', '_')}": peak for method, peak in found.items()}


def governing(steelwork: Steelwork, found: dict[Method, Array]) -> Method:
    """Of a single case."""
    return max(found, key=lambda method: found[method][0]) if steelwork.both_methods else _own(steelwork)


def finding(steelwork: Steelwork, found: dict[Method, Array]) -> str:
    both = f"Finite elements give {found[ELEMENTS][0]:.1f} °C, and the step formula {found[STEPS][0]:.1f} °C"
    if steelwork.both_methods:
        return (
            f"{both}. The hotter governs, since the protection's values are built in and no method is stated."
        )
    return f"{both}. The verdict is by {NAMES[_own(steelwork)]}{', as stated' if steelwork.method else ''}."


def warnings(steelwork: Steelwork, found: dict[Method, Array], limit: Values) -> list[str]:
    """Where the method that does not govern disagrees. `limit` is the critical temperature [°C], or NaN."""
    if not found or steelwork.both_methods:
        return []
    own = _own(steelwork)
    other = next(method for method in NAMES if method != own)
    ours, theirs, limit = np.broadcast_arrays(found[own], found[other], limit)
    hotter = np.nan_to_num(theirs - ours)
    unsafe = (ours <= limit) & (theirs > limit) & (hotter > _SAME)
    harsh = (ours > limit) & (theirs <= limit) & (-hotter > _SAME) & (steelwork.method is not None)
    some, said = " in some cases" if ours.size > 1 else "", list[str]()
    for cases, verdict in ((unsafe, "fails"), (harsh, "passes")):
        if cases.any():
            at = np.where(cases, np.abs(hotter), 0).argmax()
            text = (
                f"the verdict is by {NAMES[own]}, but by {NAMES[other]} the member {verdict}{some}, at "
                f"{theirs[at]:.0f} °C in place of {ours[at]:.0f} °C; design for the hotter, unless the "
                "protection's values were derived from tests by the other"
            )
            said.append(action("methods-disagree", text))
    if not unsafe.any() and own == STEPS and hotter.max() > NOTABLE:
        text = f"finite elements are {'up to ' * bool(some)}{hotter.max():.0f} K hotter than the step formula"
        # Without a verdict, nothing shows that the difference is harmless.
        said.append((action if np.isnan(limit).all() else assumption)("methods-differ", text))
    return said


def _own(steelwork: Steelwork) -> Method:
    return steelwork.method or ELEMENTS
