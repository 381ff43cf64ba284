"""The fewest Backus layers that keep a log's angle gather.

Averaging a run of samples replaces their reflections by the steps at its ends. To first order, the energy of that
change within the wavelet's band is known for any run. Optimal partitioning (Jackson et al., 2005) finds the
boundaries that make the sum of those energies least, at a price for each layer. The price is then raised as far as
the full response allows.
"""

import math
from collections.abc import Callable

import numpy as np

from slantwise.physics.averaging.backus import merge
from slantwise.physics.full_waveform.compiling import compiled
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.angle_gathers import AngleGathers, two_way_times

_BAND = np.linspace(0.3, 2.7, 7)  # frequencies at which the energy is summed, over the wavelet's own
_CANDIDATES_IN_A_PERIOD = 60  # of two-way time, at a tolerance of 0.1
_SHEAR_WEIGHT = 0.3
_FIRST_PRICE, _MOST_TRIES = 2e-3, 14
# The search stops within this share of the fewest layers. A try costs far more in a long log, which gets more slack.
_SLACK, _PERIODS_FOR_SLACK = (0.01, 0.08), 600
_HOPELESS = 12.0  # prices. A run that costs this much is not worth lengthening


def fewest_blocks(log: Layers, gathers: AngleGathers, tolerance: float, excess: Callable[[Layers], float]) -> Layers:
    """Find about the fewest Backus averages of runs of the log's layers whose `excess` is at most 1.

    `excess` is a model's misfit over the `tolerance`. If no average will do, the log itself is returned.
    """
    times, steps = two_way_times(log), _reflection_series(log, gathers.angles.max())
    width = min(math.sqrt(tolerance / 0.1), 1) / (_CANDIDATES_IN_A_PERIOD * gathers.wavelet.frequency)
    edges = _candidates(times, abs(steps).sum(axis=0), width)
    sums = _running_sums(times, steps, gathers, edges)
    # The trace's energy is scaled to 1 a period. The misfit then goes about as the price to the power 0.4.
    price, best = _FIRST_PRICE * (tolerance / 0.1) ** 2.5, log
    slack = float(np.clip(times[-1] * gathers.wavelet.frequency / _PERIODS_FOR_SLACK, *_SLACK))
    passed, failed, most_failed = 0.0, math.inf, 0
    tried: dict[int, float] = {}
    for _ in range(_MOST_TRIES):
        firsts = edges[_partition(times[edges], *sums, price)]
        if len(firsts) not in tried:
            blocks = merge(log, firsts)
            tried[len(firsts)] = excess(blocks)
            best = blocks if tried[len(firsts)] <= 1 and len(blocks) < len(best) else best
        ratio = tried[len(firsts)]
        if ratio <= 1:
            passed = price
        else:
            failed, most_failed = price, len(firsts)
        # The misfit goes about as the inverse square of the count.
        spare = min(len(best) - most_failed - 1, len(best) * (1 - math.sqrt(tried.get(len(best), 0))) + 1)
        if spare <= slack * len(best) or most_failed == len(edges) - 1:
            break
        change = (max(ratio, 1e-3) * (1 + slack / 2)) ** -2.5
        price *= np.clip(1.1 * change, 1.05, 100) if ratio <= 1 else max(0.95 * change, 0.01)
        if not passed < price < failed:
            price = math.sqrt(passed * failed)
    return best


def _reflection_series(log: Layers, angle: float) -> Array:
    """Compute the reflection coefficients between layers for weak contrasts (Rüger, 1997).

    The rows are P at normal incidence, P at the `angle` in radians, and S at normal incidence.
    """
    sine2 = min(math.sin(angle) ** 2, 0.5)
    p, s = (np.diff(np.log(log.rho * modulus)) / 4 for modulus in (log.c33, log.c44))
    velocity, shear = np.diff(np.log(log.vp)), (log.c44[1:] - log.c44[:-1]) * 2 / (log.c33[1:] + log.c33[:-1])
    oblique = (np.diff(log.delta) + np.diff(log.epsilon) * sine2 / (1 - sine2) + velocity / (1 - sine2)) / 2 - 2 * shear
    return np.array([p, p + sine2 * oblique, s])


def _candidates(times: Array, contrast: Array, width: float) -> Array:
    """Choose the edges that may become boundaries: both ends, and the sharpest in each `width` of time."""
    inner = np.flatnonzero(contrast > 1e-12)
    bins = times[inner + 1] // width
    order = np.lexsort((-contrast[inner], bins))
    sharpest = inner[order[np.diff(bins[order], prepend=-1) > 0]]
    return np.concatenate([[0], sharpest + 1, [len(times) - 1]])


def _running_sums(times: Array, steps: Array, gathers: AngleGathers, edges: Array) -> tuple[Array, Array, Array]:
    """Compute running sums from which the error of averaging any run of samples follows by subtraction.

    At each candidate edge they are: the spectrum of the logarithm of impedance down to it, the wave's phase factor
    there, and the integral of that logarithm over time. The columns are the real and imaginary parts for each
    series and frequency, weighted by the wavelet.
    """
    wavelet, angle = gathers.wavelet, gathers.angles.max()
    omega = 2 * np.pi * wavelet.frequency * _BAND
    loudness = abs(wavelet.spectrum(omega))
    periods = max(times[-1] * wavelet.frequency, 1)
    weights = [1.0, 1.0, _SHEAR_WEIGHT * math.sin(angle)]
    columns = []
    for series, cosine, weight in zip(steps, (1, max(math.cos(angle), 0.7), 1), weights, strict=True):
        level = np.append(0, np.cumsum(series))  # half the logarithm of an impedance
        waves = loudness * np.exp(1j * np.outer(times, omega * cosine))
        waves[[0, -1]] = 0  # the end layers continue as half-spaces
        spectra = np.pad(np.cumsum(level[:, None] * np.diff(waves, axis=0), axis=0), ((1, 0), (0, 0)))[edges]
        scale = weight * math.sqrt(periods / max(_energy(times, series, waves, wavelet.frequency), 1e-12))
        area = np.append(0, np.cumsum(level * np.diff(times)))[edges, None].repeat(2 * len(omega), axis=1)
        columns.append([(scale * spectra).view(float), (scale * waves[edges]).view(float), area])
    spectra, waves, area = (np.hstack(parts) for parts in zip(*columns, strict=True))
    return spectra, waves, area


def _energy(times: Array, series: Array, waves: Array, frequency: float) -> float:
    """Estimate the energy of a series' trace from its spectra in overlapping windows, which taper."""
    windows, late = np.divmod(times[1:-1] * frequency / 2, 1)
    spectra = np.zeros((int(times[-1] * frequency / 2) + 2, waves.shape[1]), dtype=complex)
    firsts = np.flatnonzero(np.diff(windows, prepend=-1))
    for shift, taper in enumerate((np.cos(np.pi * late / 2), np.sin(np.pi * late / 2))):
        spectra[windows[firsts].astype(int) + shift] += np.add.reduceat((series * taper)[:, None] * waves[1:-1], firsts)
    return float((abs(spectra) ** 2).sum())


@compiled
def _partition(times: Array, spectra: Array, waves: Array, area: Array, price: float) -> Array:
    """Mark the candidate edges that start a layer, such that the layers' errors plus a price for each are least."""
    count = len(times)
    least, previous = np.zeros(count), np.zeros(count, dtype=np.int64)
    for end in range(1, count):
        for start in range(end - 1, -1, -1):
            error, rate = 0.0, 1 / (times[end] - times[start])
            for column in range(spectra.shape[1]):
                mean = (area[end, column] - area[start, column]) * rate
                change = spectra[end, column] - spectra[start, column]
                error += (change - mean * (waves[end, column] - waves[start, column])) ** 2
            if start == end - 1 or least[start] + error + price < least[end]:
                least[end], previous[end] = least[start] + error + price, start
            if error > _HOPELESS * price:
                break
    chosen, edge = np.zeros(count, dtype=np.bool_), count - 1
    while edge:
        edge = previous[edge]
        chosen[edge] = True
    return chosen
