"""Finds the smooth change of slowness that makes a log's vertical times match measured ones.

The relative change is a Gaussian process in depth, and each level measures its integral with some error. The
regression and its Matérn covariance are those of Rasmussen and Williams (2006).
"""

from typing import NamedTuple

import numpy as np

from slantwise.physics.averaging.smoothing import CELLS_PER_PERIOD, NOMINAL_FREQUENCY_HZ
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.vsp.smooth_fit import Estimate, SmoothFit
from slantwise.physics.vsp.tool_settings import Settings, likely_settings

FADE_M = 50.0  # beyond the outermost levels, the change falls to nothing over this
# Where the sonic is filled or suspect, changes this many times larger are expected: within a stretch, and of all of it.
_DOUBTFUL_WEIGHTS = (3.0, 10.0)
_DOUBT_RAMP_M = 5.0
_DOUBTFUL_LENGTH_M = 150.0
_KNOT_SPACING_M = 20.0
_MOST_KNOTS = 150
_LENGTHS_M = (70.0, 200.0, 600.0, 2000.0)
_FOLDS = 5
_RUN_M = 62.0  # four levels at the usual spacing of 50 ft
# A time that is known worse than this, or than this share of the time to the next level, says nothing of drift.
_USELESS_ERROR_S, _USELESS_ERROR_SHARE = 0.012, 0.1


class Correction(NamedTuple):
    """Each layer's slowness is to be multiplied by 1 + `change`, and `shift` (s) added to the times from the top."""

    change: Array
    shift: float


class TimingErrors(NamedTuple):
    """Each level's `held_out` error (s), and the size (s) of any error that the levels of a tool's setting share."""

    held_out: Array
    shared: float


def vertical_times(layers: Layers) -> Array:
    """Return the vertical P ray's time (s) from the top to each of `layers.edges`."""
    return np.append(0, np.cumsum(layers.thickness / layers.vp))


def layering_delay(layers: Layers, frequency: float = NOMINAL_FREQUENCY_HZ) -> Array:
    """Return how much later (s) than the ray a vertical P wave of this frequency (Hz) reaches each of `layers.edges`.

    Within cells of 1/40 period the wave sees the medium of Backus (1962). Between cells, short multiples delay it, as
    O'Doherty and Anstey (1971) describe. Each pair of reflectors r₁ and r₂, a two-way time u apart, adds a multiple
    −r₁r₂ w(t − u) to the wavelet w. That moves its peak by r₁r₂ w′(−u) / w″(0), which for Ricker's is
    −r₁r₂ u (1 − 2x/3) exp(−x), with x = (π f u)².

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
    """One term of the change of slowness, which is interpolated between `size` unknown values.

    `places` gives each layer's position among those values, and `weights` scales the term in each layer.
    """

    places: Array
    size: int
    weights: Array

    def change(self, values: Array) -> Array:
        return self.weights * np.interp(self.places, np.arange(self.size), values)

    def integrals(self, layers: Layers, depths: Array) -> Array:
        """Return the time that a unit of each value adds down to each level, as levels × values."""
        times = np.append(0, np.cumsum(self.weights * layers.thickness / layers.vp))
        cuts = np.union1d(layers.edges, depths)
        pieces, middles = np.diff(np.interp(cuts, layers.edges, times)), (cuts[:-1] + cuts[1:]) / 2
        level, place = np.searchsorted(depths, middles), self.places[(np.searchsorted(layers.top, middles) - 1).clip(0)]
        sums = np.zeros((len(depths) + 1, self.size + 1))
        np.add.at(sums, (level, place.astype(int)), pieces * (1 - place % 1))
        np.add.at(sums, (level, place.astype(int) + 1), pieces * (place % 1))
        return np.cumsum(sums[:-1, :-1], axis=0)


def usefulness(error: float, span: float) -> float:
    """Return a weight for a time with this error (s): 1 if it can show the drift over `span` (s), and 0 if not."""
    return float(np.clip(2 - 2 * error / max(min(_USELESS_ERROR_S, _USELESS_ERROR_SHARE * span), 1e-12), 0, 1))


class DriftFit:
    """Fits drift at `depths` (m), which rise and lie within the layers. `doubtful` marks layers of poor sonic.

    If `pinned`, the first level is met exactly. `end_errors` (s) are those that the first and the last time have
    besides a level's, where they were carried to the log from a level outside it.
    """

    def __init__(
        self,
        layers: Layers,
        doubtful: Array,
        depths: Array,
        pinned: bool = False,
        end_errors: tuple[float, float] = (0.0, 0.0),
    ) -> None:
        count = int(np.clip(np.ceil(np.ptp(depths) / _KNOT_SPACING_M), 1, _MOST_KNOTS)) + 1
        knots = np.linspace(depths[0], depths[-1], count)
        places = np.interp(layers.top + layers.thickness / 2, knots, np.arange(count))
        fade = _reach(layers, depths, end_errors)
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
        self._roots = [np.eye(self._design.shape[1]) for _ in _LENGTHS_M]
        for root, length in zip(self._roots, _LENGTHS_M, strict=True):
            root[:count, :count] = _covariance_root(knots, length)
            root[count : 2 * count, count : 2 * count] = _covariance_root(knots, _DOUBTFUL_LENGTH_M)
        self._depths, self._pinned, self._errors = depths, pinned, np.zeros(len(depths))
        self._errors[[0, -1]] = end_errors
        self._layers = layers
        self._last: tuple[Array, Estimate] | None = None

    def correction(self, drift: Array) -> Correction:
        """Fit the drift (s), which is the measured times minus the layers' times from their top."""
        values, shift, _ = self._estimate(drift)
        shares = np.split(values, np.cumsum([part.size for part in self._parts])[:-1])
        smooth, *of_doubt = (part.change(share) for part, share in zip(self._parts, shares, strict=True))
        change = smooth + sum(of_doubt)
        bounded = _bounded_outside(self._layers, self._depths[[0, -1]], smooth, change)
        removed = (change - bounded) * self._layers.thickness / self._layers.vp
        return Correction(bounded, shift + removed[self._layers.base <= self._depths[0]].sum())

    def timing_errors(self, drift: Array) -> TimingErrors:
        """Find each level's error against a fit made without it, and without the neighbours that may share its error.

        Levels are left out in runs: one setting of the tool if settings show, and else about 60 m. Every fifth run is
        left out at once. The first and the last level always stay, and their errors are NaN.
        """
        values, shift, settings = self._estimate(drift)
        shared = 0.0
        if settings:
            sums = np.bincount(settings.numbers, drift - shift - self._design @ values)
            shared = float(np.sqrt(np.mean((sums / np.bincount(settings.numbers)) ** 2)))
        length = min(_RUN_M, np.ptp(self._depths) / _FOLDS)
        runs = settings.numbers if settings else (self._depths - self._depths[0]) // length
        folds = np.pad(np.unique(runs[1:-1], return_inverse=True)[1] % _FOLDS, 1, constant_values=-1)
        errors = np.full(len(drift), np.nan)
        for held in (folds == fold for fold in range(folds.max() + 1)):
            # The grouping has shown itself in all the levels, so a fold need not prove it again.
            groupings = [Settings(settings.numbers[~held], 0.0)] if settings else []
            fit = SmoothFit(self._design[~held], self._errors[~held], self._roots, groupings, self._pinned)
            values, shift, _ = fit.estimate(drift[~held])
            errors[held] = drift[held] - shift - self._design[held] @ values
        return TimingErrors(errors, shared)

    def _estimate(self, drift: Array) -> Estimate:
        """Fit all the levels. The last fit is kept, since the timing errors are asked of the same drift."""
        if self._last is None or not np.array_equal(self._last[0], drift):
            groupings = likely_settings(self._depths, drift)
            fit = SmoothFit(self._design, self._errors, self._roots, groupings, self._pinned)
            self._last = drift.copy(), fit.estimate(drift)
        return self._last[1]


def _reach(layers: Layers, depths: Array, end_errors: tuple[float, float]) -> Array:
    """Return the share of the change that each layer takes: 1 between the levels, fading to 0 beyond them."""
    times = np.interp(depths, layers.edges, vertical_times(layers))
    sides = []
    for error, ends, beyond in (
        (end_errors[0], [0, 1], depths[:2, None] - layers.base),
        (end_errors[1], [-1, -2], layers.top - depths[[-1, -2], None]),
    ):
        outer, inner = (1 + np.cos(np.pi * (beyond / FADE_M).clip(0, 1))) / 2
        sides.append(np.maximum(outer * usefulness(error, np.ptp(times[ends])), inner))
    return np.minimum(*sides)


def _bounded_outside(layers: Layers, ends: Array, smooth: Array, change: Array) -> Array:
    """Let doubtful rock beyond the outermost levels change only toward the corrected rock within them.

    A level may hold just the last metre of a stub of casing. Its timing error would then pass to all of the stub.
    """
    bounded, times = change.copy(), np.append(0, np.cumsum((1 + change) * layers.thickness / layers.vp))
    reach = min(FADE_M, ends[1] - ends[0])
    for outside, top in ((layers.base <= ends[0], ends[0]), (layers.top >= ends[1], ends[1] - reach)):
        slowness = np.ptp(np.interp([top, top + reach], layers.edges, times)) / reach
        limits = np.sort([smooth, slowness * layers.vp - 1], axis=0)
        bounded[outside] = change.clip(*limits)[outside]
    return bounded


def _covariance_root(knots: Array, length: float) -> Array:
    """Return the Cholesky factor of Matérn's covariance of order 3/2."""
    distance = np.sqrt(3) * abs(knots[:, None] - knots) / length
    return np.linalg.cholesky((1 + distance) * np.exp(-distance) + 1e-10 * np.eye(len(knots)))


def _ramped(layers: Layers, doubtful: Array) -> Array:
    """Return 1 deep inside a doubtful stretch, falling to 0 at the valid rock beside it so that no step is made."""
    above = np.maximum.accumulate(np.where(doubtful, -np.inf, layers.base))
    below = np.minimum.accumulate(np.where(doubtful, np.inf, layers.top)[::-1])[::-1]
    middles = layers.top + layers.thickness / 2
    return (np.minimum(middles - above, below - middles) / _DOUBT_RAMP_M).clip(0, 1)
