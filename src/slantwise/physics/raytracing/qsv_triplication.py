"""The qSV rays that a triplication about the horizontal adds. At long offsets they arrive first.

A layer with one passes two qSV waves of the same ray parameter p, where p is over 1/vS (see `slowness`).
These rays take the backward one in every layer that has it; to take it in only some would be a conversion.
Which layers those are changes each time that p passes a layer's 1/vS, so each range of p between has its own fan.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from slantwise.physics.layers import Layers
from slantwise.physics.medium import SAME_VELOCITY, Array
from slantwise.physics.raytracing.fan import Fan
from slantwise.physics.raytracing.slowness import crossing

# Each fan costs a pass over the layers. A narrow range has only very flat rays, which reach few offsets.
_FANS, _FANS_IF_LONG, _LONG_STACK = 24, 4, 5000
_MIDDLE = 12.0  # the parameter at which p² is halfway along its range


class BackwardFan(Fan):
    """The backward qSV rays with ray parameters from `low` to `high` (s/m).

    In place of the rapidity, a ray is named by a parameter that rises from 0 as p falls from `high` to `low`. That
    keeps full precision at both ends.
    """

    triplications_end_before = _MIDDLE + Fan.triplications_end_before

    def __init__(self, layers: Layers, low: float, high: float) -> None:
        super().__init__(layers, "SV")
        self._low, self._high = low, high
        self._axial_slowness = 1 / layers.vs

    def parameter(self, p: Array) -> Array:
        """Return the fan's own parameter for each ray parameter (s/m)."""
        above, below = np.maximum([p**2 - self._low**2, self._high**2 - p**2], 1e-16 * p**2)
        return np.maximum(_MIDDLE + np.log(below / above) / 2, 0)

    def ray_parameter(self, rapidity: Array) -> Array:
        return np.sqrt(self._low**2 + self._margins(rapidity)[0])

    def crossing(self, rapidity: Array, part: Any = slice(None)) -> tuple[Array, Array]:
        above, below = self._margins(rapidity)
        axial = self._axial_slowness[part]
        backward = np.where(axial <= self._low, 1 - (self._low / axial) ** 2 - above[:, None] / axial**2, 1)
        slack = self._slack(1 - (self._high / self.critical_slowness) ** 2 + below / self.critical_slowness**2, part)
        p = self.ray_parameter(rapidity)[:, None]
        return crossing(self.layers.pick(part), "SV", p, slack, self.turning_velocity[part], backward)

    def _margins(self, parameter: Array) -> tuple[Array, Array]:
        """Return how far p² is above the low end of its range, and below the high end."""
        span, odds = self._high**2 - self._low**2, np.exp(2 * (parameter - _MIDDLE))
        return span / (1 + odds), span * odds / (1 + odds)


def backward_fans(fan: Fan) -> list[BackwardFan]:
    """Return the fans of backward rays that are worth tracing.

    They are those of the widest ranges of p, and that of the lowest range, which arrives first at the longest offsets.
    """
    if not fan.triplicates_about_horizontal:
        return []
    ranges = _ranges(fan)
    widest = np.argsort(np.diff(ranges)[:, 0])[-(_FANS if len(fan.layers) < _LONG_STACK else _FANS_IF_LONG) :]
    return [BackwardFan(fan.layers, *ranges[index]) for index in np.union1d(widest, 0)[: len(ranges)]]


def fans_holding(fan: Fan, p: Array) -> Iterator[tuple[Array, BackwardFan]]:
    """Group backward rays with these ray parameters by fan, and yield each group's indices with its fan."""
    ranges = _ranges(fan)
    held_by = np.searchsorted(ranges[:-1, 1], p)
    for index in np.unique(held_by)[: len(ranges)]:
        yield np.flatnonzero(held_by == index), BackwardFan(fan.layers, *ranges[index])


def _ranges(fan: Fan) -> Array:
    """Return the low and high end of each range of p, in rising order."""
    slowness = 1 / fan.layers.vs
    ends = np.append(np.sort(slowness[slowness < fan.critical_slowness]), fan.critical_slowness)
    return np.column_stack([ends[:-1], ends[1:]])[np.diff(ends) > SAME_VELOCITY * ends[1:]]
