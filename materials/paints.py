"""Intumescent paints, each fitted to its maker's table. `stratherm new fit-paint` repeats the fit."""

from materials.material import Paint
from materials.warnings import action, assumption

PAINTS = (
    Paint(
        "firetex-fx2000",
        conductivity=(
            (200, 0.1219),
            (280, 0.0732),
            (360, 0.04131),
            (435, 0.02199),
            (515, 0.01096),
            (590, 0.007135),
            (670, 0.01168),
            (745, 0.01625),
            (825, 0.01827),
            (900, 0.01656),
        ),
        steel_specific_heat=600.0,
        thickness_range=(0.3e-3, 2.981e-3),
        section_factor_range=(70.0, 300.0),
        steel_temperature_range=(350.0, 850.0),
        duration_range=(30 * 60.0, 60 * 60.0),
        valid=(0.0, 900.0),
        source=(
            "fitted within about 1 % to the R30 and R60 thickness tables of Jokinen et al. (2016), "
            "with a constant specific heat of steel of 600 J/(kg K)"
        ),
        notes=(
            action(
                "lapsed-approval",
                "its approval (FCSA TRY-107-2011) lapsed in June 2016; "
                "design with a product's current approval",
            ),
            assumption(
                "unconfirmed",
                "fitted to tables for rectangular hollow sections under ISO 834, and unconfirmed otherwise",
            ),
        ),
    ),
)
