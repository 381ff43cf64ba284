"""A well's vertical time against depth, from time zero through the sonic to the deepest level."""

from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.medium import Array
from slantwise.store.columns import Coded, Columns

STEP_M = 5.0


class Stretch(NamedTuple):
    """One-way times at rising depths, with a constant velocity between each two.

    `basis` is as in the table `time_depth`. If `logged`, the depths are the edges of the sonic's samples.
    """

    depths: Array
    times: Array
    basis: str
    logged: bool = False


def by_basis(depths: Array, times: Array, basis: Array, logged: bool = False) -> list[Stretch]:
    """Split times at `depths` into stretches, given the basis of each interval between them."""
    cuts = [0, *(np.flatnonzero(basis[1:] != basis[:-1]) + 1), len(basis)]
    return [Stretch(depths[a : b + 1], times[a : b + 1], str(basis[a]), logged) for a, b in pairwise(cuts)]


class TimeDepth:
    """Stretches from the top down, of which each starts where the last ended."""

    def __init__(self, stretches: list[Stretch]) -> None:
        self.stretches = stretches
        self.depths = np.concatenate([stretches[0].depths[:1], *(part.depths[1:] for part in stretches)])
        self.times = np.concatenate([stretches[0].times[:1], *(part.times[1:] for part in stretches)])

    def at(self, depths: Array) -> Array:
        """Return the times at these depths, or NaN beyond the ends."""
        reached = (depths >= self.depths[0] - SAME_DEPTH_M) & (depths <= self.depths[-1] + SAME_DEPTH_M)
        return np.where(reached, np.interp(depths, self.depths, self.times), np.nan)

    @property
    def zero_depth(self) -> float:
        return float(np.interp(0, self.times, self.depths, left=np.nan))

    @property
    def above_sonic(self) -> list[Stretch]:
        return list(takewhile(lambda part: not part.logged, self.stretches))

    def rows(self, wanted: Sequence[float] | Array = ()) -> Columns:
        """Return the table `time_depth`, without measured depth.

        It has a row at each multiple of 5 m, at each change of layer or basis, and at the depths `wanted`.
        """
        corners = np.concatenate([part.depths[[0, -1]] if part.logged else part.depths for part in self.stretches])
        corners = np.sort(np.append(corners, np.clip(wanted, corners[0], corners[-1])))
        corners = corners[np.diff(corners, prepend=-np.inf) > SAME_DEPTH_M]
        first, last = np.ceil((corners[0] - SAME_DEPTH_M) / STEP_M), np.floor((corners[-1] + SAME_DEPTH_M) / STEP_M)
        off_grid = abs(corners - STEP_M * np.round(corners / STEP_M)) > SAME_DEPTH_M
        depths = np.union1d(STEP_M * np.arange(int(first), int(last) + 1), corners[off_grid])
        times, zero = self.at(depths), self.zero_depth
        interval = np.diff(depths) / np.diff(times)
        interval = np.append(interval[0], interval)
        squares = np.append(0, np.cumsum(np.diff(self.depths) ** 2 / np.diff(self.times)))
        squares = np.interp(depths, self.depths, squares) - np.interp(zero, self.depths, squares)
        at_zero = abs(depths - zero) <= SAME_DEPTH_M
        elapsed = np.where(at_zero, 1, times)
        part = np.searchsorted([part.depths[-1] + SAME_DEPTH_M for part in self.stretches[:-1]], depths)
        return {
            "depth_m": depths,
            "time_s": times,
            "v_average_m_s": np.where(at_zero, interval, (depths - zero) / elapsed),
            "v_rms_m_s": np.where(at_zero, interval, np.sqrt(abs(squares / elapsed))),
            "v_interval_m_s": interval,
            "basis": Coded(part, [part.basis for part in self.stretches]),
        }
