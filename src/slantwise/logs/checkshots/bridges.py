"""Carries the time of the nearest level outside the sonic across the unlogged rock to the sonic's end."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.formats.notes import Note
from slantwise.logs.checkshots.levels import Levels
from slantwise.logs.checkshots.time_depth import Stretch, TimeDepth
from slantwise.logs.checkshots.time_kinds import Sonic
from slantwise.logs.checkshots.unlogged import DATUM_CURE, LARGEST_DRIFT, rock_start, slowness_at_end
from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.medium import Array
from slantwise.physics.vsp.drift import usefulness
from slantwise.physics.vsp.levels import SCATTER_S

_LONGEST_M, _NOTABLE_M = 300.0, 20.0
_SHORTEST_TREND_M = 50.0
_ERROR_SHARE = 0.1  # of the time across, even where the rock on both sides is alike
_MOST_ERRORS = 3


class Bridge(NamedTuple):
    """The `time` (s) at `depth`, an end of the sonic, with its standard `error`.

    It was carried from `known_time` at `known_depth`, where there is a level or else the sea floor.
    """

    depth: float
    time: float
    error: float
    known_depth: float
    known_time: float
    from_level: bool

    @property
    def words(self) -> str:
        start = f"the level at {self.known_depth:.0f} m" if self.from_level else "the sea floor"
        return f"the {abs(self.depth - self.known_depth):.0f} m between {start} and the sonic"

    def shows_drift(self, sonic: Sonic, depths: Array, times: Array) -> bool:
        """Tell whether this time is exact enough to show the sonic's drift between here and the nearest level."""
        if not len(depths):
            return usefulness(self.error, sonic.times[-1]) > 0
        nearest = abs(depths - self.depth).argmin()
        span = float(sonic.at(depths[nearest]) - sonic.at(self.depth))
        allowed = LARGEST_DRIFT * abs(span) + _MOST_ERRORS * self.error + SCATTER_S
        return usefulness(self.error, abs(span)) > 0 and bool(abs(times[nearest] - self.time - span) < allowed)


class Bridges(NamedTuple):
    top: Bridge | None = None
    base: Bridge | None = None


def find_bridges(levels: Levels, water: Stretch | None, sonic: Sonic) -> Bridges:
    """Estimate the time at each end of the sonic from a level, or the sea floor, within 300 m of it."""
    depths, times = levels.valid("above_log")
    start = rock_start(levels, water)
    in_rock = ~(depths <= start[0] + SAME_DEPTH_M) & (times > 0)
    above = [*zip(depths[in_rock][::-1], times[in_rock][::-1], strict=True)]
    # Land may have a slow weathered layer, of which its time zero says nothing.
    if (above or water) and not math.isnan(start[0]):
        above += [start, (levels.zero.depth, 0.0)]
    top = _bridge(np.reshape(above, (-1, 2)).T, sonic, 0, bool(in_rock.any()))
    return Bridges(top, _bridge(np.array(levels.valid("below_log")), sonic, -1, True))


def _bridge(known: Array, sonic: Sonic, end: int, from_level: bool) -> Bridge | None:
    """Carry a time across the gap, at the mean slowness of its two sides. `known` lists the nearest level first."""
    depths, times = known
    if not len(depths) or not SAME_DEPTH_M < abs(gap := sonic.edges[end] - depths[0]) <= _LONGEST_M:
        return None
    inner = slowness_at_end(sonic, end, abs(gap))
    far = min(int(np.searchsorted(abs(depths - depths[0]), max(abs(gap), _SHORTEST_TREND_M))), len(depths) - 1)
    outer = (times[far] - times[0]) / (depths[far] - depths[0]) if far else inner
    across = gap * (inner + outer) / 2
    error = math.hypot(_ERROR_SHARE * across, gap * (inner - outer) / 2 if far else 2 * _ERROR_SHARE * across)
    return Bridge(sonic.edges[end], times[0] + across, error, depths[0], times[0], from_level)


def time_at_top(bridges: Bridges, sonic: Sonic, notes: list[Note]) -> float:
    """Return the time at the top of a sonic that holds no level, by its surer bridge, or NaN if it has none."""
    bridge = min(filter(None, bridges), key=lambda bridge: bridge.error, default=None)
    if bridge is None:
        return math.nan
    message = f"the time across {bridge.words} is estimated from the velocities on each side"
    notes.append(Note("time_zero", message, warning=bool(abs(bridge.depth - bridge.known_depth) > _NOTABLE_M)))
    return float(bridge.time - sonic.at(bridge.depth))


def describe_bridges(bridges: Bridges, used: Bridges, table: TimeDepth) -> list[Note]:
    """Note which levels outside the sonic calibrate it. Warn where drift left in the gap makes a false layer."""
    notes = []
    for bridge in filter(None, bridges):
        if bridge in used:
            message = (
                f"the calibration uses a time that was carried across {bridge.words}, "
                f"with an error of about {1000 * bridge.error:.1f} ms"
            )
            notes.append(Note("bridge", message, warning=bool(bridge.error > 2 * SCATTER_S)))
        (time,) = table.at(np.array([bridge.depth]))
        if abs(time - bridge.time) > _MOST_ERRORS * bridge.error + SCATTER_S:
            taken, expected = (
                1000 * (value - bridge.known_time) * np.sign(bridge.depth - bridge.known_depth)
                for value in (time, bridge.time)
            )
            message = (
                f"{bridge.words} is left with {taken:.1f} ms, where the rock on each side would take "
                f"{expected:.1f} ms, so its velocity may be false. {DATUM_CURE}"
            )
            notes.append(Note("false_layer", message, warning=True))
    return notes
