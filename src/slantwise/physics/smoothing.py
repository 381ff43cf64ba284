"""A running Backus average whose window follows the local wavelength."""

from functools import reduce
from itertools import pairwise

import numpy as np

from slantwise.physics.backus import backus_terms, medium_from_terms
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave, check_wave

NOMINAL_FREQUENCY_HZ = 30.0
CELLS_PER_PERIOD = 40
WINDOW_PERIODS = 0.1  # the Gaussian's standard deviation
_WINDOW_REACH = 5.0  # standard deviations


def smooth(layers: Layers, frequency: float = NOMINAL_FREQUENCY_HZ, wave: Wave = "P") -> Layers:
    """The layers as a wave of this peak frequency (Hz) sees them.

    They are cut into cells of 1/40 period in the wave's vertical time. Each cell's thickness, and its thickness
    times each Backus term, are filtered by a Gaussian with σ = 0.1 period, mirrored at the ends. So the top, the
    base and the Backus medium of the whole stay as they were. Water is left as it is.

    >>> beds = Layers.isotropic(np.full(400, 0.25), [3000, 4500] * 200, [1500, 2600] * 200, [2300, 2600] * 200)
    >>> print(f"{smooth(beds, frequency=30).epsilon.mean():.3f}")
    0.111
    """
    check_wave(wave)
    if not 0 < frequency < np.inf:
        raise ValueError("the frequency must be positive")
    require_depth_order(layers)
    runs = [layers[first:last] for first, last in pairwise([0, *shores(layers), len(layers)])]
    return reduce(Layers.then, (_smooth_rock(run, frequency, wave) if run.c44[0] else run for run in runs))


def require_depth_order(layers: Layers) -> None:
    if not len(layers) or (abs(layers.top[1:] - layers.base[:-1]) > 10 * SAME_DEPTH_M).any():
        raise ValueError("there must be at least one layer, and each must lie directly under the one before")


def shores(layers: Layers) -> Array:
    """The index of each layer that has water on one side of its top."""
    water = layers.c44 == 0
    return np.flatnonzero(water[:-1] | water[1:]) + 1


def _smooth_rock(layers: Layers, frequency: float, wave: Wave) -> Layers:
    periods = frequency * _running_sum(layers.thickness / layers.vertical_speed(wave))
    count = int(np.ceil(periods[-1] * CELLS_PER_PERIOD))
    cuts = np.linspace(0, periods[-1], count + 1)
    terms = backus_terms(layers)
    # Summing departures from the first layer keeps a uniform log exact.
    amounts = np.vstack([layers.thickness, (terms - terms[:, :1]) * layers.thickness])
    cells = np.array([np.diff(np.interp(cuts, periods, _running_sum(row))) for row in amounts])
    filtered = _gaussian(cells, WINDOW_PERIODS / cuts[1]) if count > 1 else cells
    means = terms[:, :1] + filtered[1:] / filtered[0]
    # The inside of a thick uniform bed is one layer.
    changes = (abs(np.diff(means)) > 1e-9 * abs(means).max(axis=1, keepdims=True)).any(axis=0)
    firsts = np.flatnonzero(np.append(True, changes))
    edges = np.append(layers.top[0] + _running_sum(filtered[0])[firsts], layers.edges[-1])
    return Layers.of(medium_from_terms(means[:, firsts]), np.diff(edges), edges[:-1])


def _running_sum(values: Array) -> Array:
    return np.append(0, np.cumsum(values))


def _gaussian(rows: Array, sigma: float) -> Array:
    """Each row filtered, with mirrors at its ends so that its sum is kept. `sigma` is in cells."""
    reach = int(np.ceil(_WINDOW_REACH * sigma))
    window = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    window /= window.sum()
    return np.array([np.convolve(row, window, "valid") for row in np.pad(rows, [(0, 0), (reach, reach)], "symmetric")])
