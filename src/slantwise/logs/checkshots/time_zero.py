"""Finds the depth at which the checkshots' times are zero."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.logs.checkshots.level_depths import BELOW_SRD, SAME_LEVEL_M, Placed
from slantwise.logs.checkshots.vertical_times import HIGHEST_OFFSHORE_RIG_M, datum_depth
from slantwise.logs.record import Record
from slantwise.physics.medium import Array
from slantwise.physics.vsp.levels import SCATTER_S, SLOWEST_M_S

UNPLACED = "the checkshots' datum"
_SRD_CURE = "give `srd_m`, the height of time zero above sea level, in the well sheet"


class TimeZero(NamedTuple):
    """The vertical `depth` at which time is zero, or NaN. It is `sure` unless it was assumed."""

    name: str
    depth: float
    sure: bool = True


class _Surfaces(NamedTuple):
    """The vertical depths from which times usually count, or NaN. `ground` is NaN at sea."""

    sea_level: float
    ground: float
    rig: float

    def name(self, depth: float) -> str:
        for name, level in (("sea level", self.sea_level), ("the log's zero", self.rig), ("ground level", self.ground)):
            if abs(depth - level) < 0.5:
                return name
        if math.isnan(self.sea_level):
            return f"depth {depth:.1f} m"
        return f"{abs(self.sea_level - depth):.1f} m {'above' if depth < self.sea_level else 'below'} sea level"


def find_time_zero(
    well: Record, stated: float | str, placed: Placed, sea_level: float, depths: Array, times: Array
) -> TimeZero:
    """Place time zero as stated, or where the valid levels' `times` pass through 0, or at the sea; else assume it.

    `stated` is a height above sea level (m), "rig", "ground" or "". `sea_level` is a vertical depth, or NaN.
    """
    well_path, marine = placed.well_path, well.datum.water_depth_m > 0
    surfaces = _Surfaces(sea_level, math.nan if marine else well_path.ground_m, well_path.rig_m)
    depth = datum_depth(stated, well_path, sea_level)
    depth = placed.origins.get(BELOW_SRD, math.nan) if math.isnan(depth) else depth
    shown = float(np.interp(0, times, depths, np.nan, np.nan))
    if math.isnan(depth) and marine and stated == "" and not shown > sea_level + SAME_LEVEL_M:
        depth = sea_level
    deepest = depths[0] - SLOWEST_M_S * max(times[0] - SCATTER_S, 0) if math.isnan(shown) else shown
    if (off := np.fmax(abs(shown - depth), depth - deepest)) > SAME_LEVEL_M:
        raise InputError(
            f"its levels put time zero {off:.1f} m or more from {surfaces.name(depth)}, so a datum is wrong. "
            f"If the depths count from sea level, set `checkshots_depth` to tvdss; if time zero is elsewhere, "
            f"{_SRD_CURE}. Or correct `elevation_m`, or remove a row whose time is 0."
        )
    depth = shown if math.isnan(depth) else depth
    if not math.isnan(depth):
        return TimeZero(surfaces.name(depth), depth)
    if marine or stated != "":
        needed = "`elevation_m`" if stated != "ground" else "`elevation_m` and `srd_m`"
        message = f"time zero cannot be placed in the log's depths: give {needed} in the well sheet"
        well.notes.append(Note("time_zero", message, warning=True))
        return TimeZero("sea level" if stated in ("", 0) else UNPLACED, math.nan, False)
    return _assumed(surfaces, deepest, well.notes)


def _assumed(surfaces: _Surfaces, deepest: float, notes: list[Note]) -> TimeZero:
    """Assume time zero at the ground, at sea level under a low rig, or at the log's zero. Warn if these differ."""
    sea_level, ground, rig = surfaces
    if ground <= deepest:
        depth = ground
    elif sea_level <= deepest and not sea_level - rig > HIGHEST_OFFSHORE_RIG_M:
        depth = sea_level
    else:
        depth = float(np.nan_to_num(rig))
    surface = rig if math.isnan(ground) else ground
    doubtful = any(abs(depth - other) > SAME_LEVEL_M for other in (sea_level, surface))
    name = surfaces.name(depth)
    message = f"the checkshots do not say where time is zero, and {name} was assumed: {_SRD_CURE}"
    notes.append(Note("time_zero", message, warning=doubtful))
    return TimeZero(f"{name} (assumed)", depth, False)
