"""Reasons not to trust a well, in plain words."""

import math
import re
from typing import Any

Row = dict[str, Any]
_MUCH_FILLED = 0.1
_MOSTLY = 0.5
_CURVES = {"vp": "vP", "vs": "vS", "rho": "density"}


def doubts(well: Row) -> list[str]:
    """List why a row of the `wells` table is not to be trusted as it stands."""
    if well["status"] != "ok":
        return [well["message"]]
    found = []
    if share := well["vs_estimated_share"]:
        found.append("vS is estimated, not logged" if share > 0.9995 else f"{share:.0%} of vS is estimated")
    if share := well.get("vp_estimated_share"):
        found.append(f"{share:.0%} of vP is modelled, not logged")
    for curve, label in (("vp", "vP"), ("vs", "vS")):
        if (share := well[f"{curve}_interpolated_share"]) > _MUCH_FILLED:
            found.append(f"{share:.0%} of {label} is interpolated")
    if (share := well["rho_estimated_share"]) > _MOSTLY:
        found.append(f"{share:.0%} of density is not measured")
    return [well["message"]] * bool(well["message"]) + found


def doubts_one_by_one(well: Row, warnings: list[str]) -> list[str]:
    """List the same doubts, with the well's `message` parted into those of its `warnings` that it joins."""
    rest, parted = f"; {well['message']}", list[str]()
    for warning in warnings:
        if (found := re.search(rf"; ({re.escape(warning)}( \(and \d+ more\))?)(?=; |$)", rest)) is not None:
            rest, parted = rest.replace(found[0], "", 1), [*parted, found[1]]
    return parted + doubts(well | {"message": rest.removeprefix("; ")})


def not_measured(well: Row) -> list[str]:
    """List everything in a well's log that was filled, estimated, assumed or corrected."""
    found = [
        f"{label} {'under 1%' if share < 0.01 else f'{share:.0%}'} {flag}"
        for curve, label in _CURVES.items()
        for flag in ("interpolated", "estimated", "suspect")
        if (share := well[f"{curve}_{flag}_share"])
    ]
    found += ["vP calibrated to checkshots"] * well["calibrated"]
    return [
        *found,
        f"anisotropy: {well['anisotropy']}" if well["anisotropy"] else "the rock's own anisotropy, which is left out",
    ]


def datum_of(well: Row) -> str:
    """Name the well's zero of depth, with its height above sea level where that is known."""
    height = well["datum_elevation_m"]
    known = not math.isnan(height) and height != 0
    return (well["datum"] or "the log's zero") + f" ({height:.1f} m above sea level)" * known


def datums_differ(wells: list[Row]) -> bool:
    """Tell whether one depth is known to lie at different levels in these wells, or is known in some of them only."""
    heights = [well["datum_elevation_m"] for well in wells if well["status"] == "ok"]
    return len({None if math.isnan(height) else round(height) for height in heights}) > 1
