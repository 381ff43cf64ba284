"""The source, receiver depths and offsets at which every model is tested through the whole log."""

from typing import NamedTuple

import numpy as np

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.store.columns import Columns

DEPTH_COUNT = 16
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


def coverage_grid(log: Layers) -> CoverageGrid:
    """Place the source at the top of an unblocked log, and the receivers evenly down to its base."""
    top, base = log.edges[[0, -1]]
    return CoverageGrid(float(top), np.linspace(top, base, DEPTH_COUNT + 1)[1:])
