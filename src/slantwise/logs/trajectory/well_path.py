"""Turns a depth of any kind, anywhere in a well, into the log's vertical depth."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.side_files.survey import Wellhead
from slantwise.formats.tabular.headings import Zero
from slantwise.physics.medium import Array

ELEVATION_CURE = "Give `elevation_m`, the height of the log's zero above sea level, in the well sheet."
_END_M = 10.0


@dataclass(frozen=True, eq=False)
class WellPath:
    """The well path. `depth` is the log's vertical depth at the measured depths `md`, or empty with no MD.

    `rig_m`, `sea_level_m` and `ground_m` are the log's vertical depths of the zero of measured depth, of the sea and
    of the ground or sea floor, or NaN. `assumed` is true if the well was only taken to be vertical.
    """

    md: Array = field(default_factory=lambda: np.array([0.0, 1.0]))
    depth: Array = field(default_factory=lambda: np.array([0.0, 1.0]))
    rig_m: float = 0.0
    sea_level_m: float = math.nan
    ground_m: float = math.nan
    assumed: bool = True
    indexed_by_md: bool = True
    end_slope: float | None = None  # the cosine of the last inclination, where one was measured
    plan: Array | None = None  # rows of measured depth, and of metres east and north of the wellhead
    listed_plan: Array | None = None  # the same from the survey's own columns, which follow the map's north
    wellhead: Wellhead | None = None

    @property
    def leans_from_unknown_start(self) -> bool:
        """Whether the well was taken as vertical down to a depth at which it already leans by over 5°."""
        upright_above = self.md[0] > 0 and abs(self.md[0] + self.rig_m - self.depth[0]) < 1e-6
        return bool(upright_above and self._slope(0) < math.cos(math.radians(5)))

    @property
    def starts_off_vertical(self) -> bool:
        """Whether the well has already left the vertical where its path is first known."""
        return bool(self.leans_from_unknown_start or self.md[0] + self.rig_m - self.depth[0] > 1)

    def east_north(self, md: Array) -> Array:
        """Return how far east and north of the wellhead these measured depths lie. It needs `plan`."""
        knots, *axes = self.plan if self.plan is not None else np.full((3, 2), np.nan)
        beyond = np.maximum(md - knots[-1], 0) / (knots[-1] - knots[-2])
        return np.array([np.interp(md, knots, axis) + beyond * (axis[-1] - axis[-2]) for axis in axes])

    def map_offsets(self, depth: Array) -> Array:
        """Return the metres east and north of the wellhead at the log's vertical depths, or zeros without `plan`."""
        if self.plan is None:
            return np.zeros((2, len(depth)))
        on_the_map = self if self.listed_plan is None else replace(self, plan=self.listed_plan)
        md = self.to_md(depth)
        return on_the_map.east_north(np.where(np.isnan(md), self.md[self.depth.argmax()], md))

    def departure(self, md: Array) -> Array:
        """Return the horizontal distance from the wellhead. Without `plan`, the well is taken never to turn."""
        if self.plan is not None:
            return np.nan_to_num(np.linalg.norm(self.east_north(md), axis=0))
        if self.assumed or not len(self.md):
            return np.zeros(len(md))
        # Over short steps, the rounding of a TVD curve would add up to a departure.
        knots = np.arange(self.md[0], max(self.md[-1], np.nanmax(md, initial=0)) + 100, 50.0)
        steps = np.sqrt(np.maximum(np.diff(knots) ** 2 - np.diff(self.from_md(knots)) ** 2, 0))
        return np.nan_to_num(np.interp(md, knots, np.append(0, np.cumsum(steps))))

    def from_tvd(self, tvd: Array, zero: Zero = "rig") -> Array:
        """Convert vertical depths, positive downward from `zero`, to the log's."""
        return np.asarray(tvd, dtype=float) + self._level(zero)

    def from_md(self, md: Array, zero: Zero = "rig") -> Array:
        """Convert measured depths to the log's vertical depths.

        Below the known path the well runs straight. Above, it does so until it meets the vertical from the rig.
        """
        if not len(self.md):
            raise InputError(
                "it gives measured depths, but the log is indexed by vertical depth. "
                "Give vertical depths, headed TVD, or the well's `survey` in the well sheet."
            )
        md = np.asarray(md, dtype=float) + self.md_of(zero)
        above, below = np.minimum(md - self.md[0], 0), np.maximum(md - self.md[-1], 0)
        depth = np.interp(md, self.md, self.depth) + above * self._slope(0) + below * self._slope(-1)
        steepest = self.depth[0] + above
        return np.where(above < 0, np.maximum(steepest, np.fmin(depth, md + self.rig_m)), depth)

    def md_of(self, zero: Zero) -> float:
        """Return the measured depth of sea level or of the ground, above which a well is vertical."""
        return 0.0 if zero in ("rig", "") else self._level(zero) - self._level("rig")

    def to_md(self, depth: Array) -> Array:
        """Find the measured depths at which the well first reaches these depths. NaN if it never does, or has no MD."""
        depth = np.asarray(depth, dtype=float)
        if not len(self.md):
            return np.full(depth.shape, np.nan)
        # The bend above the first station, and points far beyond both ends.
        slope, slack = self._slope(0), self.md[0] + self.rig_m - self.depth[0]
        bend = [self.md[0] - slack / (1 - slope)] if slack > 0 and slope < 1 else []
        md = np.unique([min([self.md[0], *bend]) - 1e5, *bend, *self.md, self.md[-1] + 1e5])
        vertical = self.from_md(md)
        deepest = np.maximum.accumulate(vertical)
        after = np.clip(np.searchsorted(deepest, depth), 1, len(md) - 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (depth - vertical[after - 1]) / (vertical[after] - vertical[after - 1])
        reached = (depth >= vertical[0]) & (depth <= deepest[-1])
        return np.where(reached, md[after - 1] + share * (md[after] - md[after - 1]), np.nan)

    def surveyed(self, md: Array) -> Array:
        """Tell whether a survey or a curve gives the well path at these measured depths."""
        md = np.asarray(md, dtype=float)
        if self.assumed or not len(self.md):
            return np.zeros(md.shape, dtype=bool)
        return (md >= self.md[0] - 1e-6) & (md <= self.md[-1] + 1e-6)

    def with_elevation(self, elevation_m: float) -> "WellPath":
        """Fill in the rig's or the sea's level, whichever is unknown, from the height of one above the other."""
        if math.isnan(self.rig_m):
            return replace(self, rig_m=self.sea_level_m - elevation_m)
        return replace(self, sea_level_m=self.rig_m + elevation_m) if math.isnan(self.sea_level_m) else self

    def lowered(self, by_m: float) -> "WellPath":
        """Return the same path, with depths that count from `by_m` further down."""
        levels = {name: getattr(self, name) - by_m for name in ("rig_m", "sea_level_m", "ground_m")}
        return replace(self, depth=self.depth - by_m, **levels)

    def _level(self, zero: Zero) -> float:
        level = {"sea_level": self.sea_level_m, "ground": self.ground_m}.get(zero, self.rig_m)
        if math.isnan(level):
            name = {"sea_level": "sea level", "ground": "the ground or the sea floor"}.get(zero, "the rig floor")
            cure = ELEVATION_CURE
            if zero == "ground" or (math.isnan(self.rig_m) and math.isnan(self.sea_level_m)):
                cure = "Give measured depths, or `elevation_m` and `water_depth_m` in the well sheet."
            raise InputError(f"its depths count from {name}, and the log's do not, by an unknown height. {cure}")
        return level

    def _slope(self, end: int) -> float:
        return end_slope(self.md, self.depth, end) if end == 0 or self.end_slope is None else self.end_slope


def end_slope(md: Array, depth: Array, end: int) -> float:
    """Return the vertical depth gained in a metre along the well, over ten metres at its top (0) or bottom (-1)."""
    inner = np.clip(md[end] + (_END_M if end == 0 else -_END_M), md[0], md[-1])
    slope = (np.interp(inner, md, depth) - depth[end]) / (inner - md[end])
    return float(np.clip(slope, 0 if end == 0 else -1, 1))
