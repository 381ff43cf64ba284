"""Finds the layers of sea and rock that checkshots show above the sonic, and of rock below it."""

import math

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.logs.checkshots.level_depths import SAME_LEVEL_M
from slantwise.logs.checkshots.levels import Levels
from slantwise.logs.checkshots.time_depth import Stretch, by_basis
from slantwise.logs.checkshots.time_kinds import Sonic
from slantwise.logs.checkshots.vertical_times import SEA_WATER_M_S
from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.medium import Array
from slantwise.physics.vsp.levels import SCATTER_S, boundaries, plausible

WATER_RANGE_M_S = (1430.0, 1560.0)
LARGEST_DRIFT = 0.15
# Under a usual gradient, one velocity misses the times inside a layer by about 1 ms at the first and 6 at the second.
THICK_M, _WIDEST_BETWEEN_LEVELS_M = 200.0, 600.0
_SHORTEST_MEAN_M = 20.0
DATUM_CURE = "Check `elevation_m`, `water_depth_m`, `srd_m` and `checkshots_depth` in the well sheet"


def sea(levels: Levels, water_depth: float, log_top: float) -> Stretch | None:
    """Return the water from time zero to the sea floor, or to a higher log. A level in it gives its velocity."""
    top, floor = levels.zero.depth, levels.sea_level + water_depth
    if not levels.sea_level - SAME_LEVEL_M <= top < min(floor, log_top) - SAME_DEPTH_M:
        return None
    depths, times = levels.valid("above_log")
    wet, velocity = (depths > (top + floor) / 2) & (depths < floor + 1), SEA_WATER_M_S
    if wet.any():
        distance, time = depths[wet][-1] - top, times[wet][-1]
        velocity = float(np.clip(distance / max(time, 1e-9), *WATER_RANGE_M_S))
        if abs(time - distance / velocity) > SCATTER_S:
            raise InputError(
                f"a level {distance:.0f} m down in the sea has a time of {1000 * time:.1f} ms, where water takes "
                f"{1000 * distance / SEA_WATER_M_S:.1f} ms. {DATUM_CURE}."
            )
    ends = np.array([top, min(floor, log_top)])
    return Stretch(ends, (ends - top) / velocity, "water")


def known_start(
    levels: Levels, water: Stretch | None, sonic: Sonic, depths: Array, times: Array
) -> tuple[float, float] | None:
    """Return a depth and time to which the sonic is held, if it starts at or just below time zero or the sea floor.

    `depths` and `times` are those known within the sonic.
    """
    if not (levels.zero.sure and len(depths)):
        return None
    depth, time = rock_start(levels, water)
    thickness, free = max(sonic.edges[0] - depth, 0), times[0] - sonic.at(depths[0]) + sonic.at(depth)
    if plausible(thickness, free - time, -SCATTER_S):
        return None
    time += thickness * slowness_at_end(sonic, 0)
    if abs(free - time) > SCATTER_S + LARGEST_DRIFT * abs(times[0] - free):
        raise InputError(
            f"by its first level in the log and the sonic, a wave comes to {depth + thickness:.0f} m at "
            f"{1000 * free:.1f} ms, which is impossible with time zero at {levels.zero.name}. {DATUM_CURE}."
        )
    return depth + thickness, time


def above_log(
    levels: Levels, water: Stretch | None, top: float, time: float, shared_error: float, notes: list[Note]
) -> list[Stretch]:
    """Return the layers down to the sonic's `top` and its `time`, from time zero or else from the first level.

    `shared_error` (s) is the timing error that the levels of a tool were found to share.
    """
    depths, times = levels.valid("above_log")
    start, from_level = rock_start(levels, water), False
    if start[0] >= top - SAME_DEPTH_M:
        return [water._replace(times=np.array([0, time]))] if water and time > 0 else []
    if not plausible(top - start[0], time - start[1]):
        if not math.isnan(start[0]):
            message = f"the times do not fit a time zero at {levels.zero.name}, so nothing is known above the log"
            notes.append(Note("time_zero", f"{message}. {DATUM_CURE}", warning=True))
            return []
        if not (len(depths) and plausible(top - depths[0], time - times[0])):
            return []
        start, from_level = (depths[0], times[0]), True
    between = depths > start[0] + SAME_DEPTH_M
    depths, times = np.hstack([start[0], depths[between], top]), np.hstack([start[1], times[between], time])
    rock = (
        _layered(depths, times, shared_error) if between.any() or from_level else [Stretch(depths, times, "estimated")]
    )
    return [water, *rock] if water else rock


def below_log(levels: Levels, base: float, time: float, shared_error: float) -> list[Stretch]:
    """Return the layers from the sonic's `base` and its `time` to the deepest level."""
    depths, times = levels.valid("below_log")
    clear = (times - time > 2 * SCATTER_S) & plausible(depths - base, times - time)
    return _layered(np.append(base, depths[clear]), np.append(time, times[clear]), shared_error) if clear.any() else []


def _layered(depths: Array, times: Array, shared_error: float) -> list[Stretch]:
    kept = boundaries(depths, times, shared_error)
    widest = np.maximum.reduceat(np.diff(depths), kept[:-1])
    return by_basis(depths[kept], times[kept], np.where(widest > _WIDEST_BETWEEN_LEVELS_M, "estimated", "checkshots"))


def rock_start(levels: Levels, water: Stretch | None) -> tuple[float, float]:
    """Return the depth and time at which rock begins."""
    return (water.depths[-1], water.times[-1]) if water else (levels.zero.depth, 0.0)


def slowness_at_end(sonic: Sonic, end: int, length: float = 0.0) -> float:
    """Return the sonic's mean slowness over `length` (m), or 20 m if that is more, at its top (0) or base (-1)."""
    inward = max(length, _SHORTEST_MEAN_M) * (1 if end == 0 else -1)
    inner = np.clip(sonic.edges[end] + inward, sonic.edges[0], sonic.edges[-1])
    return float((sonic.at(inner) - sonic.times[end]) / (inner - sonic.edges[end]))
