"""A conditioned log: complete, vertical and in SI units."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, from_thomsen

CURVES = ("vp", "vs", "rho")


class Flag(IntEnum):
    """Where a value came from, in falling order of trust."""

    MEASURED = 0
    INTERPOLATED = 1
    ESTIMATED = 2
    OVERBURDEN = 3
    SUSPECT = 4


FLAG_NAMES = [flag.name.lower() for flag in Flag]


def sample_edges(depth: Array) -> Array:
    """Return the samples' boundaries: halfway between neighbours, and as far outside the ends as inside."""
    middles = (depth[:-1] + depth[1:]) / 2
    return np.concatenate([[2 * depth[0] - middles[0]], middles, [2 * depth[-1] - middles[-1]]])


@dataclass(frozen=True, eq=False)
class Log:
    """The samples of one well. `depth` is vertical. `flags` has a row for each of vp, vs and rho.

    `thomsen` has rows of the assumed ε, δ and γ, and `uncalibrated_vp` is vP before checkshots corrected it.
    """

    depth: Array
    measured_depth: Array
    vp: Array
    vs: Array
    rho: Array
    flags: Array
    thomsen: Array | None = None
    uncalibrated_vp: Array | None = None

    def layers(self) -> Layers:
        """Make a layer of each sample."""
        edges = sample_edges(self.depth)
        if self.thomsen is not None:
            return Layers.of(from_thomsen(self.vp, self.vs, self.rho, *self.thomsen), np.diff(edges), edges[:-1])
        axial, shear = self.rho * self.vp**2, self.rho * self.vs**2
        return Layers(self.rho, axial, axial - 2 * shear, axial, shear, shear, np.diff(edges), edges[:-1])

    def vertical_depth(self, measured: Array) -> Array:
        """Convert measured to vertical depths, in metres. Beyond the log's ends, the well is taken as vertical."""
        inside = np.clip(measured, self.measured_depth[0], self.measured_depth[-1])
        return np.interp(inside, self.measured_depth, self.depth) + (measured - inside)
