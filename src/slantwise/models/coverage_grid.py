"""The source, receiver depths and offsets at which every model is tested through the whole log."""

from typing import NamedTuple

import numpy as np

from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Medium, Wave
from slantwise.physics.raytracing.depth_times import direct_paths, path_rays
from slantwise.physics.raytracing.rays import trace
from slantwise.physics.raytracing.wavefront import arrival
from slantwise.store.columns import Columns

# With fewer, the reach of real logs is too often untrue between the depths. docs/reference/accuracy.md has the figures.
DEPTH_COUNT = 24
OFFSET_RATIOS = np.arange(11) / 5


class CoverageGrid(NamedTuple):
    """One source depth (m), and rising receiver depths (m) below it. Each receiver has every offset ratio."""

    source: float
    depths: Array
    ratios: Array = OFFSET_RATIOS

    @property
    def offsets(self) -> Array:
        """The offsets (m), as depths × ratios."""
        return np.outer(self.depths - self.source, self.ratios)

    @property
    def pairs(self) -> Columns:
        """The pair columns of a table, with a row for each depth and ratio. The ratio changes fastest."""
        return {
            "source_depth_m": np.full(self.offsets.size, self.source),
            "receiver_depth_m": np.repeat(self.depths, len(self.ratios)),
            "offset_m": self.offsets.ravel(),
            "offset_ratio": np.tile(self.ratios, len(self.depths)),
        }

    def ray_times(self, layers: Layers, wave: Wave) -> Array:
        """Compute the direct ray's time (s) for each of `pairs`. Any layers above the source are left out."""
        return direct_times(layers, self.source, self.depths, self.offsets, wave).ravel()

    def medium_times(self, medium: Medium, wave: Wave) -> Array:
        """Compute the time (s) for each of `pairs` in one medium that fills the whole log."""
        return np.outer(self.depths - self.source, arrival(medium, self.ratios, 1.0, wave).time).ravel()


def direct_times(layers: Layers, source: float, depths: Array, offsets: Array, wave: Wave) -> Array:
    """Compute the direct ray's time (s) from a source to deeper receivers, each with its row of offsets (m)."""
    below = layers[np.searchsorted(layers.base, source + SAME_DEPTH_M) :]
    if wave != "SV" or below.is_isotropic:
        return path_rays(below, direct_paths(max(source, below.top[0]), depths), offsets, wave)[0]
    # A table of rays can step over a triplication, and then be most of a millisecond off.
    return np.array([trace(below.between(source, z), x, wave).time for z, x in zip(depths, offsets, strict=True)])


def coverage_grid(log: Layers) -> CoverageGrid:
    """Place the source at the top of an unblocked log, and the receivers evenly down to its base."""
    top, base = log.edges[[0, -1]]
    return CoverageGrid(float(top), np.linspace(top, base, DEPTH_COUNT + 1)[1:])
