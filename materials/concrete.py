"""Normal-weight concrete (EN 1992-1-2:2004, 3.3)."""

from materials.material import Material

_DENSITY = 2300.0  # kg/m³
_CONDUCTIVITY = {"upper": (2.0, -0.2451, 0.0107), "lower": (1.36, -0.136, 0.0057)}
_MOISTURE_PEAK = {1.5: 1470.0, 3.0: 2020.0}  # J/(kg K), from 100 to 115 °C, by moisture in %


def _concrete(name: str, limit: str, moisture: float) -> Material:
    a, b, c = _CONDUCTIVITY[limit]
    peak = _MOISTURE_PEAK[moisture]
    return Material(
        name,
        conductivity=[(t, a + b * t / 100 + c * (t / 100) ** 2) for t in (20, *range(50, 1201, 50))],
        density=[
            (t, _DENSITY * ratio) for t, ratio in ((20, 1), (115, 1), (200, 0.98), (400, 0.95), (1200, 0.88))
        ],
        specific_heat=[(20, 900), (100, 900), (200, 1000), (400, 1100), (1200, 1100)],
        # The standard's peak less the dry curve. Taken once, it is not given back on cooling.
        drying_heat=[(100, peak - 900), (115, peak - 915), (200, 0)],
        evaporation=(100.0, 200.0),
        emissivity=0.7,
        source=f"EN 1992-1-2:2004, 3.3: {limit} limit of conductivity, {moisture:g} % moisture; "
        f"{_DENSITY:g} kg/m³ assumed",
    )


CONCRETES = (
    _concrete("concrete", "upper", 1.5),
    _concrete("concrete-lower", "lower", 1.5),
    _concrete("concrete-moist", "upper", 3.0),
)
