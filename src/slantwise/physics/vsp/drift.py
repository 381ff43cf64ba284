"""The smooth change of slowness that makes a log's vertical times match measured ones.

The relative change is a Gaussian process in depth, and each level measures its integral with some scatter. The
process's size and length, and the scatter, are averaged over by how likely they make the levels.
"""

from typing import NamedTuple

import numpy as np

from slantwise.physics.averaging.smoothing import CELLS_PER_PERIOD, NOMINAL_FREQUENCY_HZ
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array

FADE_M = 50.0  # beyond the outermost levels, the change falls to nothing over this
# Where the sonic is filled or suspect, changes this many times larger are expected: within a stretch, and of all of it.
_DOUBTFUL_WEIGHTS = (3.0, 10.0)
_DOUBT_RAMP_M = 5.0
_DOUBTFUL_LENGTH_M = 150.0
_KNOT_SPACING_M = 20.0
_MOST_KNOTS = 150
_LENGTHS_M = (70.0, 200.0, 600.0, 2000.0)
_SIZES = np.geomspace(0.002, 0.3, 16)[:, None]
_SCATTERS_S = np.geomspace(1e-4, 4e-3, 16)
# Where a few levels cannot tell drift from scatter, these usual values do: 2% and 0.15 ms.
_LOG_PRIOR = -(np.log(_SIZES / 0.02) ** 2 + (2 * np.log(_SCATTERS_S / 1.5e-4)) ** 2) / 2
_FOLDS = 5


class Correction(NamedTuple):
    """Each layer's slowness is to be multiplied by 1 + `change`, and `shift` (s) added to the times from the top."""

    change: Array
    shift: float


def vertical_times(layers: Layers) -> Array:
    """The vertical P ray's time (s) from the top to each of `layers.edges`."""
    return np.append(0, np.cumsum(layers.thickness / layers.vp))


def layering_delay(layers: Layers, frequency: float = NOMINAL_FREQUENCY_HZ) -> Array:
    """How much later than the ray a vertical P wave of this frequency (Hz) comes to each of `layers.edges`, in s.

    Within cells of 1/40 period the wave sees the Backus medium. Between cells, each pair of reflectors r₁ and r₂, a
    two-way time u apart, adds a multiple −r₁r₂ w(t − u) to the wavelet w. That moves its peak by
    r₁r₂ w′(−u) / w″(0), which for Ricker's is −r₁r₂ u (1 − 2x/3) exp(−x), with x = (π f u)².

    >>> beds = Layers.isotropic(np.full(4000, 0.1), [3000, 4500] * 2000, 1500, [2300, 2600] * 2000)
    >>> print(f"{1000 * layering_delay(beds)[-1]:.1f} ms")
    3.7 ms
    """
    ray = vertical_times(layers)
    cuts = np.linspace(0, ray[-1], int(np.ceil(ray[-1] * frequency * CELLS_PER_PERIOD)) + 1)
    mass, compliance = (
        np.diff(np.interp(cuts, ray, np.append(0, np.cumsum(layers.thickness * values))))
        for values in (layers.rho, 1 / layers.c33)
    )
    log_impedance = np.log(mass / compliance) / 2
    reflectors = np.diff(log_impedance, prepend=log_impedance[0]) / 2
    lags = 2 * cuts[:CELLS_PER_PERIOD]
    x = (np.pi * frequency * lags) ** 2
    multiples = reflectors * np.convolve(reflectors, -lags * (1 - 2 * x / 3) * np.exp(-x))[: len(reflectors)]
    gains = np.sqrt(mass * compliance) - cuts[1] + multiples
    # The delay builds up over a wavelength, not at a reflector.
    window = np.hanning(CELLS_PER_PERIOD + 1)
    gains = np.convolve(np.pad(gains, CELLS_PER_PERIOD // 2, "symmetric"), window / window.sum(), "valid")
    return np.interp(ray, cuts, np.append(0, np.cumsum(gains)))


class _Part(NamedTuple):
    """A share of the change: `size` values, between which each layer has a place, times a weight for each layer."""

    places: Array
    size: int
    weights: Array

    def change(self, values: Array) -> Array:
        return self.weights * np.interp(self.places, np.arange(self.size), values)

    def integrals(self, layers: Layers, depths: Array) -> Array:
        """The time that a unit of each value adds down to each level, as levels × values."""
        times = np.append(0, np.cumsum(self.weights * layers.thickness / layers.vp))
        cuts = np.union1d(layers.edges, depths)
        pieces, middles = np.diff(np.interp(cuts, layers.edges, times)), (cuts[:-1] + cuts[1:]) / 2
        level, place = np.searchsorted(depths, middles), self.places[(np.searchsorted(layers.top, middles) - 1).clip(0)]
        sums = np.zeros((len(depths) + 1, self.size + 1))
        np.add.at(sums, (level, place.astype(int)), pieces * (1 - place % 1))
        np.add.at(sums, (level, place.astype(int) + 1), pieces * (place % 1))
        return np.cumsum(sums[:-1, :-1], axis=0)


class DriftFit:
    """Fits drift at `depths` (m), which rise and lie within the layers. `doubtful` marks layers of poor sonic.

    If `pinned`, the first level has no scatter and is met exactly.
    """

    def __init__(self, layers: Layers, doubtful: Array, depths: Array, pinned: bool = False) -> None:
        count = int(np.clip(np.ceil(np.ptp(depths) / _KNOT_SPACING_M), 1, _MOST_KNOTS)) + 1
        knots = np.linspace(depths[0], depths[-1], count)
        places = np.interp(layers.top + layers.thickness / 2, knots, np.arange(count))
        beyond = np.maximum(depths[0] - layers.base, layers.top - depths[-1]).clip(0, FADE_M)
        fade = (1 + np.cos(np.pi * beyond / FADE_M)) / 2
        doubt = fade * _ramped(layers, doubtful)
        # Each doubtful stretch may be wrong as a whole. If there are very many, neighbours share a value.
        stretch = np.cumsum(np.diff((doubt > 0).astype(int), prepend=0) > 0)
        stretch = stretch // (stretch[-1] // _MOST_KNOTS + 1)
        self._parts = [
            _Part(places, count, fade),
            _Part(places, count, _DOUBTFUL_WEIGHTS[0] * doubt),
            _Part(stretch, stretch[-1] + 1, _DOUBTFUL_WEIGHTS[1] * doubt),
        ]
        self._design = np.hstack([part.integrals(layers, depths) for part in self._parts])
        self._pinned, self._roots = pinned, [np.eye(self._design.shape[1]) for _ in _LENGTHS_M]
        for root, length in zip(self._roots, _LENGTHS_M, strict=True):
            root[:count, :count] = _covariance_root(knots, length)
            root[count : 2 * count, count : 2 * count] = _covariance_root(knots, _DOUBTFUL_LENGTH_M)

    def correction(self, drift: Array) -> Correction:
        """For measured times minus the layers' times from their top (s)."""
        values, shift = self._solve(self._design, drift)
        shares = np.split(values, np.cumsum([part.size for part in self._parts])[:-1])
        return Correction(
            np.sum([part.change(share) for part, share in zip(self._parts, shares, strict=True)], 0), shift
        )

    def held_out_errors(self, drift: Array) -> Array:
        """Each level's drift minus that of a fit which lacks it, and every fifth from it. NaN at the two ends."""
        errors, inner = np.full(len(drift), np.nan), np.arange(1, len(drift) - 1)
        for held in (inner[fold::_FOLDS] for fold in range(min(_FOLDS, len(inner)))):
            values, shift = self._solve(np.delete(self._design, held, axis=0), np.delete(drift, held))
            errors[held] = drift[held] - shift - self._design[held] @ values
        return errors

    def _solve(self, design: Array, drift: Array) -> tuple[Array, float]:
        """The mean of the parts' values, and the shift."""
        centre, level = (design[0], drift[0]) if self._pinned else (design.mean(axis=0), drift.mean())
        design, drift = design - centre, drift - level
        # With these orthogonal combinations of levels, the cost does not grow with their number.
        basis, design = np.linalg.qr(design)
        seen = basis.T @ drift
        unseen = max(drift @ drift - seen @ seen, 0)
        ratio = (_SCATTERS_S / _SIZES)[..., None] ** 2
        odds, means = [], []
        for root in self._roots:
            features = design @ root
            power, modes = np.linalg.eigh(features @ features.T)
            power, amounts = power.clip(0), modes.T @ seen
            misfit = (unseen + (amounts**2 * ratio / (power + ratio)).sum(axis=-1)) / _SCATTERS_S**2
            volume = np.log1p(power / ratio).sum(axis=-1) + 2 * (len(drift) - 1) * np.log(_SCATTERS_S)
            odds.append(_LOG_PRIOR - (misfit + volume) / 2)
            means.append((amounts / (power + ratio)) @ (modes.T @ features @ root.T))
        shares = np.exp(np.array(odds) - np.max(odds))
        values = np.tensordot(shares / shares.sum(), np.array(means), 3)
        return values, float(level - centre @ values)


def _covariance_root(knots: Array, length: float) -> Array:
    """The Cholesky factor of Matérn's covariance of order 3/2."""
    distance = np.sqrt(3) * abs(knots[:, None] - knots) / length
    return np.linalg.cholesky((1 + distance) * np.exp(-distance) + 1e-10 * np.eye(len(knots)))


def _ramped(layers: Layers, doubtful: Array) -> Array:
    """1 well inside a doubtful stretch, falling to 0 at the sound rock beside it so that no step is made there."""
    above = np.maximum.accumulate(np.where(doubtful, -np.inf, layers.base))
    below = np.minimum.accumulate(np.where(doubtful, np.inf, layers.top)[::-1])[::-1]
    middles = layers.top + layers.thickness / 2
    return (np.minimum(middles - above, below - middles) / _DOUBT_RAMP_M).clip(0, 1)
