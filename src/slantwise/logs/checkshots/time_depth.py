"""A well's vertical time against depth, from time zero through the log to the deepest level."""

from typing import Literal, NamedTuple

import numpy as np

from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.medium import Array
from slantwise.store.columns import Coded, Columns

STEP_M = 5.0


class Stretch(NamedTuple):
    """One-way times at rising depths, with a constant speed between each two."""

    depths: Array
    times: Array
    basis: Literal["sonic", "calibrated", "checkshots", "water"]


class TimeDepth:
    """Stretches from the top down, of which each starts where the last ended."""

    def __init__(self, stretches: list[Stretch]) -> None:
        self.stretches = stretches
        self.depths = np.concatenate([stretches[0].depths[:1], *(part.depths[1:] for part in stretches)])
        self.times = np.concatenate([stretches[0].times[:1], *(part.times[1:] for part in stretches)])

    def at(self, depths: Array) -> Array:
        """NaN beyond the ends."""
        reached = (depths >= self.depths[0] - SAME_DEPTH_M) & (depths <= self.depths[-1] + SAME_DEPTH_M)
        return np.where(reached, np.interp(depths, self.depths, self.times), np.nan)

    @property
    def zero_depth(self) -> float:
        return float(np.interp(0, self.times, self.depths, left=np.nan))

    def rows(self) -> Columns:
        """The table `time_depth`, but for measured depth: a row at each multiple of 5 m and each change of layer."""
        corners = np.concatenate(
            [part.depths if part.basis == "checkshots" else part.depths[[0, -1]] for part in self.stretches]
        )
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

    def overburden(self) -> list[Columns]:
        """The layers above the log, as the table of that name."""
        chunks = []
        for depths, times, basis in self.stretches:
            if basis in ("sonic", "calibrated"):
                break
            shear = 0.0 if basis == "water" else np.nan
            chunks.append({"top_m": depths[:-1], "vp_m_s": np.diff(depths) / np.diff(times), "vs_m_s": shear})
        return chunks
