"""Runs of a smoothed log as single layers: P from the log smoothed for P, and S from the log smoothed for S."""

import numpy as np

from slantwise.physics.averaging.moveout import S_TERMS, medium_from_sums, merge_by_moveout, moveout_terms
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Medium


def on_edges_of(layers: Layers, shear: Layers) -> Layers:
    """Average `shear` onto the edges of `layers`, and keep those of `layers` that lie outside it.

    The top and the base of `shear` must be edges of `layers`.
    """
    first, end = np.searchsorted(layers.top, shear.edges[[0, -1]] - 2 * SAME_DEPTH_M)
    pieces = shear.split(layers.top[first:end])
    merged = merge_by_moveout(pieces, np.searchsorted(pieces.top, layers.top[first:end] - 2 * SAME_DEPTH_M))
    constants = np.array(layers.constants)
    constants[:, first:end] = merged.constants
    return Layers.of(Medium(*constants), layers.thickness, layers.top)


class Runs:
    """The moveout medium of any run of `layers`, with vS and γ from `shear`, which has the same edges."""

    def __init__(self, layers: Layers, shear: Layers | None) -> None:
        self._layers, terms = layers, moveout_terms(layers)
        self._own_s_time = np.append(0, np.cumsum(terms[S_TERMS.start]))
        if shear:
            terms[S_TERMS] = moveout_terms(shear)[S_TERMS]
        self._sums = np.pad(np.cumsum(terms, axis=1), [(0, 0), (1, 0)])
        constants = np.vstack([layers.constants, (shear or layers).constants])
        self._changes = np.append(0, np.cumsum(np.diff(constants).any(axis=0)))
        self._agrees = (constants[:6] == constants[6:]).all(axis=0)

    def media(self, first: Array, end: Array) -> Medium:
        """Return the medium of the layers from each index in `first` up to that in `end`."""
        sums = self._sums[:, end] - self._sums[:, first]
        # The log for S is the sharper, so at a thin hard bed its vS could near the blurred vP.
        _, _, p_time, _, _, s_time, sh_sum, _ = sums
        least = np.minimum(np.sqrt(2) * p_time, self._own_s_time[end] - self._own_s_time[first])
        slower = np.divide(least, s_time, out=np.ones(len(least)), where=s_time < least)
        sums[S_TERMS] = s_time * slower, sh_sum / slower
        return medium_from_sums(sums)

    def layers(self, edges: Array) -> Layers:
        """Return a layer for each run between these indices. A run of one rock is exactly that rock, or water."""
        first, end, depths = edges[:-1], edges[1:], self._layers.edges[edges]
        alike = (self._changes[first] == self._changes[end - 1]) & self._agrees[first]
        constants = np.where(alike, self._layers.pick(first).constants, self.media(first, end).constants)
        return Layers.of(Medium(*constants), np.diff(depths), depths[:-1])
