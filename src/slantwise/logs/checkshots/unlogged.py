"""What checkshots say of the sea and the rock above a log, and of the rock below it."""

import math

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.logs.checkshots.level_depths import SAME_LEVEL_M
from slantwise.logs.checkshots.levels import Levels
from slantwise.logs.checkshots.time_depth import Stretch
from slantwise.logs.checkshots.time_kinds import Sonic
from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.medium import Array
from slantwise.physics.vsp.levels import SCATTER_S, boundaries, plausible

SEA_WATER_M_S = 1500.0
_WATER_RANGE_M_S = (1430.0, 1560.0)
_LARGEST_DRIFT = 0.15
_LONGEST_BRIDGE_M = 300.0
_DATUM_CURE = (
    "Check `elevation_m` and `water_depth_m` in the well sheet, and where the file's depths and times count from"
)


def sea(levels: Levels, water_depth: float, log_top: float) -> Stretch | None:
    """From time zero to the sea floor, or to the log if that starts higher. A level in the water gives its speed."""
    top, floor = levels.zero.depth, levels.sea_level + water_depth
    if not levels.sea_level - SAME_LEVEL_M <= top < min(floor, log_top) - SAME_DEPTH_M:
        return None
    depths, times = levels.sound("above_log")
    wet, speed = (depths > (top + floor) / 2) & (depths < floor + 1), SEA_WATER_M_S
    if wet.any():
        distance, time = depths[wet][-1] - top, times[wet][-1]
        speed = float(np.clip(distance / max(time, 1e-9), *_WATER_RANGE_M_S))
        if abs(time - distance / speed) > SCATTER_S:
            raise InputError(
                f"a level {distance:.0f} m down in the sea has a time of {1000 * time:.1f} ms, where water takes "
                f"{1000 * distance / SEA_WATER_M_S:.1f} ms. {_DATUM_CURE}."
            )
    ends = np.array([top, min(floor, log_top)])
    return Stretch(ends, (ends - top) / speed, "water")


def known_start(levels: Levels, water: Stretch | None, sonic: Sonic) -> tuple[float, float] | None:
    """A depth and time that the log must meet, if it starts too near time zero for the rock above to take up drift."""
    depths, times = levels.sound("ok")
    if not (levels.zero.sure and len(depths)):
        return None
    depth, time = _start(levels, water)
    thickness, free = max(sonic.edges[0] - depth, 0), times[0] - sonic.at(depths[0]) + sonic.at(depth)
    if plausible(thickness, free - time, -SCATTER_S):
        return None
    time += thickness * _slowness_at_top(sonic)
    if abs(free - time) > SCATTER_S + _LARGEST_DRIFT * abs(times[0] - free):
        raise InputError(
            f"by its first level in the log and the sonic, a wave comes to {depth + thickness:.0f} m at "
            f"{1000 * free:.1f} ms, which is impossible with time zero at {levels.zero.name}. {_DATUM_CURE}."
        )
    return depth + thickness, time


def bridged_time(levels: Levels, sonic: Sonic, notes: list[Note]) -> float:
    """The time at the top of a log that holds no level, from those just above it. NaN if there are none."""
    depths, times = levels.sound("above_log")
    if not len(depths) or times[-1] <= 0 or (gap := sonic.edges[0] - depths[-1]) > _LONGEST_BRIDGE_M:
        return math.nan
    slowness = _slowness_at_top(sonic)
    if len(depths) > 1:
        upper = max(int(np.searchsorted(depths, depths[-1] - gap)) - 1, 0)
        slowness = (slowness + (times[-1] - times[upper]) / (depths[-1] - depths[upper])) / 2
    message = (
        f"the time across the {gap:.0f} m from the last level to the log is estimated from the speeds on each side"
    )
    notes.append(Note("time_zero", message, warning=bool(gap > 20)))
    return float(times[-1] + gap * slowness)


def above_log(levels: Levels, water: Stretch | None, log: Stretch, notes: list[Note]) -> list[Stretch]:
    """From time zero to the log. If time zero cannot be placed, from the first level."""
    depths, times = levels.sound("above_log")
    top, time = log.depths[0], log.times[0]
    start = _start(levels, water)
    if start[0] >= top - SAME_DEPTH_M:
        return [water._replace(times=np.array([0, time]))] if water and time > 0 else []
    if not plausible(top - start[0], time - start[1]):
        if not math.isnan(start[0]):
            message = f"the times do not fit a time zero at {levels.zero.name}, so nothing is known above the log"
            notes.append(Note("time_zero", f"{message}. {_DATUM_CURE}", warning=True))
            return []
        if not (len(depths) and plausible(top - depths[0], time - times[0])):
            return []
        start = depths[0], times[0]
    between = depths > start[0] + SAME_DEPTH_M
    rock = _layered(np.hstack([start[0], depths[between], top]), np.hstack([start[1], times[between], time]))
    return [water, rock] if water else [rock]


def below_log(levels: Levels, log: Stretch) -> list[Stretch]:
    depths, times = levels.sound("below_log")
    base, time = log.depths[-1], log.times[-1]
    clear = (times - time > 2 * SCATTER_S) & plausible(depths - base, times - time)
    return [_layered(np.append(base, depths[clear]), np.append(time, times[clear]))] if clear.any() else []


def _layered(depths: Array, times: Array) -> Stretch:
    kept = boundaries(depths, times)
    return Stretch(depths[kept], times[kept], "checkshots")


def _start(levels: Levels, water: Stretch | None) -> tuple[float, float]:
    """The depth and time at which rock begins."""
    return (water.depths[-1], water.times[-1]) if water else (levels.zero.depth, 0.0)


def _slowness_at_top(sonic: Sonic) -> float:
    end = min(sonic.edges[0] + 20, sonic.edges[-1])
    return float(sonic.at(end) / (end - sonic.edges[0]))
