"""Reasons not to trust a well, in plain words."""

import math

from slantwise.judging.remarks import not_logged
from slantwise.store.columns import Row

_CURVES = {"vp": "vP", "vs": "vS", "rho": "density"}


def doubts(well: Row) -> list[str]:
    """List why a row of the `wells` table is not to be trusted as it stands."""
    if well["status"] != "ok":
        return [well["message"]]
    return list(filter(None, [well["message"], *(caution.text for caution in not_logged(well))]))


def not_measured(well: Row) -> list[str]:
    """List everything in a well's log that was filled, estimated, assumed or corrected."""
    found = [
        f"{label} {'under 1%' if share < 0.01 else f'{share:.0%}'} {flag}"
        for curve, label in _CURVES.items()
        for flag in ("interpolated", "estimated", "suspect")
        if (share := well[f"{curve}_{flag}_share"])
    ]
    if well["calibrated"]:
        found.append("vP calibrated to checkshots")
    return [
        *found,
        f"anisotropy: {well['anisotropy']}" if well["anisotropy"] else "the rock's own anisotropy, which is left out",
    ]


def datum_of(well: Row) -> str:
    """Name the well's zero of depth, with its height above sea level where that is known."""
    name, height = well["datum"] or "the log's zero", well["datum_elevation_m"]
    return name if math.isnan(height) or height == 0 else f"{name} ({height:.1f} m above sea level)"


def datums_differ(wells: list[Row]) -> bool:
    """Tell whether one depth is known to lie at different levels in these wells, or is known in some of them only."""
    heights = [well["datum_elevation_m"] for well in wells if well["status"] == "ok"]
    return len({None if math.isnan(height) else round(height) for height in heights}) > 1
