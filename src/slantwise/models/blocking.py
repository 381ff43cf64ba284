"""A log's samples as the layers of a study."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.config import Blocking
from slantwise.errors import InputError
from slantwise.logs.log import Flag, Log
from slantwise.models.beds import find_beds
from slantwise.physics.backus import group_means, merge
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array


class Model(NamedTuple):
    """Layers, the least trusted flag of vp, vs and rho in each, and the share of each with estimated shear."""

    layers: Layers
    flags: Array
    estimated_shear: Array


def block(log: Log, blocking: Blocking, top_depths: Sequence[float] = ()) -> Model:
    samples = log.layers()
    estimated = (log.flags[1] == Flag.ESTIMATED).astype(float)
    if blocking.method == "none":
        return Model(samples, log.flags, estimated)
    boundaries = _boundaries(samples, blocking, top_depths)
    pieces = samples.split(boundaries)
    middles = pieces.top + pieces.thickness / 2
    sample = np.searchsorted(samples.top, middles) - 1
    firsts = np.unique(np.append(0, np.searchsorted(middles, boundaries)))
    firsts = firsts[firsts < len(pieces)]
    blocks = merge(pieces, firsts)
    if blocking.average == "slowness":
        vp, vs = 1 / group_means(pieces, 1 / np.array([pieces.vp, pieces.vs]), firsts)
        blocks = Layers.isotropic(blocks.thickness, vp, vs, blocks.rho, top=blocks.top[0])
    flags = np.maximum.reduceat(log.flags[:, sample], firsts, axis=1)
    return Model(blocks, flags, group_means(pieces, estimated[sample], firsts))


def _boundaries(samples: Layers, blocking: Blocking, top_depths: Sequence[float]) -> Array:
    top, base = samples.edges[[0, -1]]
    if blocking.thickness_m:
        count = int((base - top) / blocking.thickness_m) + 1
        if count > limits.BLOCKS:
            raise InputError(f"{count:,} blocks is over the limit of {limits.BLOCKS:,}. Raise `thickness_m`.")
        return top + blocking.thickness_m * np.arange(count)
    if blocking.min_thickness_m and blocking.contrast:
        return samples.top[find_beds(samples, blocking.min_thickness_m, blocking.contrast)]
    return np.sort(top_depths)
