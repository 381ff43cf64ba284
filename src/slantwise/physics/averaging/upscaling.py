"""The running Backus average: equation 1 of Dalton and Kaderali, integrated exactly over the layers."""

from typing import Literal

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import ArrayLike

from slantwise.physics.averaging.backus import backus_terms, medium_from_terms
from slantwise.physics.chebyshev import NODE_COUNT, TO_COEFFICIENTS, nodes_between
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium

Window = Literal["boxcar", "gaussian"]
_GAUSSIAN_REACH = 8.0  # standard deviations; the tails beyond hold 1e-15
_DIRECT_SAMPLES = 64


def upscale(layers: Layers, length: float, window: Window = "boxcar", depths: ArrayLike | None = None) -> Medium:
    """Return the running Backus average of `layers` at `depths` (m, rising; the layers' middles by default).

    It is equation 1 of Dalton and Kaderali (arXiv 1601.02966). `window` is "boxcar" or "gaussian". `length` (m) is
    the boxcar's full width, and the Gaussian has the same standard deviation, length / √12.
    At the ends the window is cut off and its weights are scaled to sum to 1 again. One depth gives one medium.
    """
    if not 0 < length < np.inf:
        raise ValueError("the window's length must be positive")
    if window not in ("boxcar", "gaussian"):
        raise ValueError(f"window must be 'boxcar' or 'gaussian', not {window!r}")
    if not (layers.c44 > 0).all():
        raise ValueError("a running average cannot include water")
    wanted = layers.top + layers.thickness / 2 if depths is None else np.asarray(depths, dtype=float)
    if wanted.ndim > 1 or not wanted.size:
        raise ValueError("depths must be a number, or a flat array that is not empty")
    centres = np.atleast_1d(wanted)
    if not (layers.covers(centres[0]) and layers.covers(centres[-1]) and (np.diff(centres) >= 0).all()):
        raise ValueError("depths must rise and lie within the layers")
    terms = backus_terms(layers)
    # Averaging departures from the mean keeps long running sums from losing digits.
    mean = terms.mean(axis=1, keepdims=True)
    smooth = running_mean if window == "boxcar" else _gaussian
    media = medium_from_terms(mean + smooth(layers.edges, terms - mean, centres, length))
    return media if wanted.ndim else media.pick(0)


def window_length(layers: Layers, frequency: float, backus_number: float = 1 / 3, window: Window = "boxcar") -> float:
    """Return the `length` (m) to give `upscale` for a wave of this `frequency` (Hz), with the same `window`.

    It makes frequency × length / (the least averaged vS) equal to `backus_number`. Liner and Fei (2007) give 1/3 as
    the limit for scattering, and 2 for transmission.
    """
    from scipy.optimize import brentq

    if not (frequency > 0 and backus_number > 0):
        raise ValueError("the frequency and the Backus number must be positive")
    period = backus_number / frequency
    slowest = np.sqrt(layers.c44.min() / layers.rho.max())
    fastest = np.sqrt(layers.c44.max() / layers.rho.min())

    def excess(length: float) -> float:
        return length - period * upscale(layers, length, window).vs.min()

    return float(brentq(excess, 0.99 * period * slowest, 1.01 * period * fastest, rtol=1e-9))


def running_mean(edges: Array, values: Array, depths: Array, length: float) -> Array:
    """Return the boxcar mean around each depth (m) of rows of values that are constant between `edges` (m)."""
    low, high = np.maximum(depths - length / 2, edges[0]), np.minimum(depths + length / 2, edges[-1])
    thickness, width = np.diff(edges), high - low
    means, integral = np.empty((len(values), len(depths))), np.zeros(len(edges))
    for row, mean in zip(values, means, strict=True):  # a row at a time stays in cache
        np.cumsum(row * thickness, out=integral[1:])
        mean[:] = (np.interp(high, edges, integral) - np.interp(low, edges, integral)) / width
    return means


def _gaussian(edges: Array, values: Array, depths: Array, length: float) -> Array:
    from scipy.special import ndtr

    sigma = length / np.sqrt(12)

    def direct(centres: Array) -> Array:
        reach = _GAUSSIAN_REACH * sigma
        first, last = np.searchsorted(edges, [centres[0] - reach, centres[-1] + reach])
        first, last = max(first - 1, 0), min(last, len(edges) - 1)
        totals = np.zeros((len(values) + 1, len(centres)))
        for start in range(first, last, 8192):
            stop = min(start + 8192, last)
            weights = np.diff(ndtr((edges[start : stop + 1, None] - centres) / sigma), axis=0)
            totals += np.vstack([values[:, start:stop] @ weights, weights.sum(axis=0)])
        return totals[:-1] / totals[-1]

    # Over two standard deviations the result is a polynomial to rounding, so a few exact values
    # serve all the samples there, and the cost does not grow with the window.
    parts, start = [], 0
    while start < len(depths):
        low, high = depths[start], min(depths[start] + 2 * sigma, depths[-1])
        stop = int(np.searchsorted(depths, high, side="right"))
        if stop - start > _DIRECT_SAMPLES and high > low:
            basis = chebvander(2 * (depths[start:stop] - low) / (high - low) - 1, NODE_COUNT - 1)
            parts.append(direct(nodes_between(low, high)) @ TO_COEFFICIENTS @ basis.T)
        else:
            stop = start + _DIRECT_SAMPLES
            parts.append(direct(depths[start:stop]))
        start = stop
    return np.hstack(parts)
