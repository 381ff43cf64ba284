"""Chooses the rock around a waveform's source and receivers, and that of the half-spaces beyond the layers.

A log's end sample is far thinner than a wavelength. If it were continued as a half-space, that one sample would
decide the picks at far offsets. So the rock near the end can be averaged instead.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from slantwise.physics.averaging.backus import backus
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Medium, Wave

Ends = Literal["averaged", "sample"]
AVERAGED_PERIODS = 0.25  # of vertical P time


@dataclass(frozen=True, eq=False)
class Rock(Medium):
    """The medium around a source or receiver.

    A P source or receiver acts on the vertical strain plus `lateral_weight` times the horizontal strain. With a
    weight of 1, that is the dilatation.
    """

    lateral_weight: float = 1.0


def layer_below(layers: Layers, depths: Array | float) -> Array:
    """Find the index of the layer that starts at each of these boundaries."""
    return np.searchsorted(layers.top + layers.thickness / 2, depths)


def rock_at(
    layers: Layers, depths: Array, window: float, ends: Ends, log_top: float = -np.inf, wave: Wave = "P"
) -> list[Rock]:
    """Find the rock at each of these boundaries: the layer below, or the Backus medium of the log around it.

    The window (s, of vertical P time) shifts inward near the log's ends. Water and the layers above `log_top`
    are never averaged.
    """
    own = np.minimum(layer_below(layers, depths), len(layers) - 1)
    if ends == "sample":
        return [Rock(*layers.pick(index).constants) for index in own]
    logged = (layers.c44 > 0) & (layers.top > log_top - SAME_DEPTH_M)
    time = np.append(0, np.cumsum(layers.thickness / layers.vp * logged))
    starts = np.clip(np.interp(depths, layers.edges, time) - window / 2, 0, max(time[-1] - window, 0))

    def around(index: int, start: float) -> Rock:
        if not logged[index]:
            return Rock(**vars(layers.pick(index)), lateral_weight=_lateral_weight(layers.pick(index)))
        first, last = np.searchsorted(time, [start, start + window], side="right")
        near = layers[first - 1 : last]
        shares = np.clip((time[first - 1 : last + 1] - start) / min(window, time[-1]), 0, 1)
        if wave == "SH":  # which is twice as long on its way, so the window's edges taper, as sin²
            shares -= np.sin(2 * np.pi * shares) / (2 * np.pi)
        heights = np.maximum(np.diff(shares), 0) * near.vp
        return Rock(**vars(backus(near, heights)), lateral_weight=_lateral_weight(near) @ heights / heights.sum())

    return [around(index, start) for index, start in zip(own, starts, strict=True)]


def _lateral_weight(media: Medium) -> Any:
    """Find the weight on horizontal strain with which a P source in VTI rock sends almost no SV."""
    return np.sqrt((media.c11 - media.c44) / (media.c33 - media.c44))
