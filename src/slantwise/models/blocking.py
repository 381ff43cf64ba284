"""A log's samples as the layers of a study."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.config import Blocking
from slantwise.config.blocking import SMOOTHING_METHODS
from slantwise.errors import InputError
from slantwise.logs.log import Flag, Log, sample_edges
from slantwise.models.beds import find_beds
from slantwise.physics.averaging.backus import group_means, merge
from slantwise.physics.averaging.moveout import stabilised
from slantwise.physics.averaging.smoothing import CELLS_PER_PERIOD, NOMINAL_FREQUENCY_HZ, is_blocky, smooth
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, from_thomsen
from slantwise.physics.reduction.compacting import TOLERANCE_S, compact


class Model(NamedTuple):
    """Layers, the least trusted flag of vp, vs and rho in each, and the share of each with estimated shear."""

    layers: Layers
    flags: Array
    estimated_shear: Array

    def then(self, below: "Model") -> "Model":
        """Return this model with another under it."""
        flags, shares = np.hstack([self.flags, below.flags]), np.append(self.estimated_shear, below.estimated_shear)
        return Model(self.layers.then(below.layers), flags, shares)


def block(log: Log, blocking: Blocking, top_depths: Sequence[float] = (), tolerance: float = TOLERANCE_S) -> Model:
    """Turn the log into layers as `blocking` says. A compact model made here knows no survey; see `compact_model`."""
    if blocking.method in SMOOTHING_METHODS:
        layers = smoothed(log, blocking)
        if blocking.method == "compact":
            shear = smoothed_for_shear(log, blocking)
            layers = compact(layers, blocking.max_layers, tolerance, kept_tops(blocking, top_depths), shear)
        return flagged(layers, log)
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
        blocks = _with_ray_times(blocks, pieces, firsts)
    flags = np.maximum.reduceat(log.flags[:, sample], firsts, axis=1)
    return Model(blocks, flags, group_means(pieces, estimated[sample], firsts))


def smoothing_frequency(blocking: Blocking) -> float:
    """Return the peak frequency (Hz) that the log is smoothed for."""
    return blocking.frequency_hz or NOMINAL_FREQUENCY_HZ


def kept_tops(blocking: Blocking, top_depths: Sequence[float]) -> Sequence[float]:
    """Return the depths (m) of the formation tops that a compact model must keep as boundaries."""
    return top_depths if blocking.keep_tops else ()


def smoothed(log: Log, blocking: Blocking) -> Layers:
    """Smooth the log for the blocking's frequency.

    A blocky log is left unsmoothed for a compact model, which would otherwise spend its layers on the blurred steps.
    """
    samples, frequency, wave = log.layers(), smoothing_frequency(blocking), blocking.wave or "P"
    if blocking.method == "compact" and is_blocky(samples, frequency):
        return samples
    count = int((samples.thickness / samples.vertical_speed(wave)).sum() * frequency * CELLS_PER_PERIOD)
    if count > limits.BLOCKS:
        raise InputError(f"{count:,} layers is over the limit of {limits.BLOCKS:,}. Lower `frequency_hz`.")
    return smooth(samples, frequency, wave)


def smoothed_for_shear(log: Log, blocking: Blocking, throughout: bool = False) -> Layers | None:
    """Smooth the log for S waves, `throughout` or from the first logged shear to the last. None if there is none."""
    logged = np.flatnonzero((log.flags[1] == Flag.MEASURED) | throughout)
    if not len(logged):
        return None
    samples, frequency = log.layers(), smoothing_frequency(blocking)
    part = samples[logged[0] : logged[-1] + 1]
    return part if is_blocky(samples, frequency) else smooth(part, frequency, "SH")


def flagged(layers: Layers, log: Log) -> Model:
    """Give each of the layers, which span the log, the flags of the samples that it overlaps."""
    edges = sample_edges(log.depth)
    first = np.clip(np.searchsorted(edges, layers.top + SAME_DEPTH_M) - 1, 0, len(log.depth) - 1)
    last = np.clip(np.searchsorted(edges, layers.base - SAME_DEPTH_M) - 1, first, len(log.depth) - 1)
    flags = np.maximum(np.maximum.reduceat(log.flags, first, axis=1), log.flags[:, last])
    above = np.append(0, np.cumsum(np.diff(edges) * (log.flags[1] == Flag.ESTIMATED)))
    estimated = np.diff(np.interp(layers.edges, edges, above))
    # Rounding must not make a measured layer partly estimated, nor the other way round.
    share = np.where(layers.thickness - estimated < SAME_DEPTH_M, 1, estimated / layers.thickness)
    return Model(layers, flags, np.where(estimated < SAME_DEPTH_M, 0, share))


def _with_ray_times(blocks: Layers, pieces: Layers, firsts: Array) -> Layers:
    """Give the blocks the pieces' vertical times, and no anisotropy but the mean of the pieces' own."""
    vp, vs = 1 / group_means(pieces, 1 / np.array([pieces.vp, pieces.vs]), firsts)
    if pieces.is_isotropic:
        return Layers.isotropic(blocks.thickness, vp, vs, blocks.rho, top=blocks.top[0])
    epsilon, delta, gamma = group_means(pieces, np.array([pieces.epsilon, pieces.delta, pieces.gamma]), firsts)
    delta = np.maximum(delta, 0.499 * ((vs / vp) ** 2 - 1))  # no c13 gives a lower one
    return Layers.of(stabilised(from_thomsen(vp, vs, blocks.rho, epsilon, delta, gamma)), blocks.thickness, blocks.top)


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
