"""Warns where a tie rests on few levels, or on none."""

import math

import numpy as np

from slantwise.formats.notes import Note
from slantwise.logs.checkshots.bridges import Bridges
from slantwise.logs.checkshots.calibration import Calibration
from slantwise.logs.checkshots.levels import Levels
from slantwise.logs.checkshots.time_depth import TimeDepth
from slantwise.logs.checkshots.unlogged import THICK_M, WATER_RANGE_M_S
from slantwise.logs.record import Record
from slantwise.physics.medium import Array

_FEW_LEVELS = 3
_USUAL_DRIFT, _LEAST_DRIFT_S, _NOTABLE_DRIFT_S = 0.02, 0.0005, 0.005


def warn_of_few_levels(
    well: Record, levels: Levels, used: Bridges, calibration: Calibration | None, interval_ends: Array
) -> None:
    """Note how many levels show the sonic's drift, and warn if they are few or miss the interval."""
    inside = (levels.status == "ok").sum()
    count = inside + sum(bridge.from_level for bridge in filter(None, used))
    valid = inside + (np.isin(levels.status, ["above_log", "below_log"]) & (levels.times > 0)).sum()
    few = count < _FEW_LEVELS or 11 * count < valid
    counted = "none" if not count else f"only {count}" if few else count
    message = f"{counted} of the {valid} valid checkshot levels lie in or next to the P sonic"
    if calibration and (calibration.depths[0] > interval_ends[1] or calibration.depths[-1] < interval_ends[0]):
        message, few = f"{message}, but all on one side of the interval, whose drift they cannot show", True
    elif count < 2:
        message += ", too few to show drift"
        if well.well_path.assumed:
            message += "; if the well is deviated, give it its `survey`"
    well.notes.append(Note("few_levels" if few else "checkshots", message, warning=bool(few)))


def warn_of_unmeasured_rock(well: Record, table: TimeDepth, calibrated: bool) -> None:
    """Warn of thick rock with no level or sonic in it, of long sonic with no level, and of a sea taken for rock."""
    for depths, times, basis, logged in table.stretches:
        if basis == "estimated" and not logged:
            for top, base, time in zip(depths[:-1], depths[1:], np.diff(times), strict=True):
                message = (
                    f"from {top:.0f} to {base:.0f} m of vertical depth there is no sonic and no level, so that rock is "
                    f"one layer of its mean velocity, {(base - top) / time:.0f} m/s. Times within it, and oblique "
                    "times through it, are estimates"
                )
                well.notes.append(Note("thick_layer", message, warning=bool(base - top > THICK_M)))
        elif basis == "sonic" and calibrated and (drift := _USUAL_DRIFT * np.ptp(times)) > _LEAST_DRIFT_S:
            message = (
                f"from {depths[0]:.0f} to {depths[-1]:.0f} m of vertical depth the sonic lies beyond the levels and is "
                f"not calibrated: a drift of {_USUAL_DRIFT:.0%} there would be {1000 * drift:.1f} ms one way"
            )
            well.notes.append(Note("beyond_levels", message, "vp", warning=bool(drift > _NOTABLE_DRIFT_S)))
    first = table.stretches[0]
    if not (first.logged or math.isnan(table.zero_depth)) and math.isnan(well.datum.water_depth_m):
        velocity = (first.depths[1] - first.depths[0]) / (first.times[1] - first.times[0])
        message = "no water depth is known, so all above the log is taken as rock; at sea, give `water_depth_m`"
        well.notes.append(Note("overburden", message, warning=bool(WATER_RANGE_M_S[0] < velocity < WATER_RANGE_M_S[1])))
