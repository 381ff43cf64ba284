"""The wavenumber integration at complex frequencies, for one source and receivers at similar distances.

This is the discrete wavenumber method of Bouchon (1981), with the sum written as a Fourier-Bessel series.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.fft import irfft, next_fast_len
from scipy.special import erfc, j0, j1

from slantwise.physics.averaging.backus import merge
from slantwise.physics.full_waveform.ends import layer_below
from slantwise.physics.full_waveform.kernels import VECTOR
from slantwise.physics.full_waveform.response import Response, Stations
from slantwise.physics.full_waveform.windows import (
    LEAD_PERIODS,
    Pairs,
    earliest_times,
    end_times,
    greatest_velocity,
    intercept_times,
    velocity_range,
)
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.ricker import ricker_spectrum

SAMPLES_PER_PERIOD = 32
_HIGHEST_FREQUENCY = 3.6  # times the peak; the Ricker spectrum is 1e-4 of its maximum there
_HIGHEST_QUICK_FREQUENCY = 3.3  # this saves a sixth of the work, and 999 picks in 1,000 move by under 0.01 ms
_RAY_LEAD_PERIODS = 0.25
_KEPT_SHARE = 0.7  # of the Fourier period; undoing the damping magnifies errors in the rest
_WRAP_DAMPING = 6.5  # e-foldings across one Fourier period
_LARGEST_DAMPING = 14.0  # e-foldings from time zero, beyond which errors would outweigh the pulse
_TAPER_WIDTH = 9.0  # wavenumber × shortest distance
_MOST_SAMPLES = 1e7  # of one trace
_MOST_STEPS = 2e5  # radians or e-foldings across the model, which the slabs' memory follows
_WORK_A_MINUTE = 3e10  # plane waves × those steps
_STEPS_A_STATION = 60  # what else a plane wave costs
_MOST_TERMS = 4_000_000  # of the series, in memory at once
_SAMPLES_AT_ONCE = 200_000  # of the traces, so that they stay in the processor's cache


class NotCoveredError(ValueError):
    """A valid request that this method cannot answer, or not in reasonable time."""


class TooMuchWorkError(NotCoveredError):
    """A request that would take longer than was allowed."""


class Trace(NamedTuple):
    """Amplitudes (1/m) every `interval` seconds from the time `start` (s)."""

    start: float
    interval: float
    amplitude: Array

    @property
    def times(self) -> Array:
        """The time of each sample, s."""
        return self.start + self.interval * np.arange(len(self.amplitude))


class Gather(NamedTuple):
    """Some of a survey's traces, as the rows of `amplitude`. Each has its start (s), and is zero past its length."""

    pairs: slice
    start: Array
    interval: float
    amplitude: Array
    lengths: Array


class Survey:
    """One source and its receivers, in layers with a boundary at each of their depths.

    `levels` has each trace's index into the stations' depths, and `offsets` its offset (m).
    """

    def __init__(
        self,
        layers: Layers,
        stations: Stations,
        levels: Array,
        offsets: Array,
        frequency: float,
        wave: Wave,
        blocks_per_wavelength: float | None,
    ) -> None:
        self.stations, self.levels, self.frequency, self.wave = stations, levels, frequency, wave
        self.pairs = Pairs(stations.source, stations.depths[levels], offsets)
        self.samples = self.layers = layers
        if blocks_per_wavelength:
            kept = np.append(stations.depths, stations.source)
            self.layers = _pre_average(layers, kept, 1 / (frequency * blocks_per_wavelength))
        self.fastest_wave: Wave = "SH" if wave == "SH" else "P"  # SV converts to P

    def record(self, minutes: float) -> list[Trace]:
        """Compute each pair's trace, unless that would take over about so many minutes."""
        traces = []
        for pairs, start, interval, amplitude, lengths in self.gathers(minutes):
            # A ray along one fast sample can outrun all energy. The trace shows the silence there.
            silences = np.ceil(np.maximum(start - self._before_rays[pairs], 0) / interval).astype(int)
            for first, row, length, silence in zip(start, amplitude, lengths, silences, strict=True):
                samples = np.append(np.zeros(silence), row[:length])
                traces.append(Trace(float(first - silence * interval), interval, samples))
        return traces

    def gathers(self, minutes: float, quick: bool = False) -> Iterator[Gather]:
        """Yield the traces in the order of the pairs, many at a time, unless that would take over so many minutes.

        `quick` ends their band sooner, and lengthens their Fourier period to one that is fast to transform.
        """
        lead, interval = LEAD_PERIODS / self.frequency, 1 / (SAMPLES_PER_PERIOD * self.frequency)
        start = quiet = self._earliest(self.layers, self.wave) - lead
        end, hears_shear = end_times(self.layers, self.pairs, self.frequency, self.wave)
        if self.wave == "SV":  # whose converted forerunners leave no silence, and must not wrap around
            start, quiet = np.minimum(start, self._before_rays), self._earliest(self.layers, "P") - lead

        period = np.max([(end - start) / _KEPT_SHARE, end - quiet, end * _WRAP_DAMPING / _LARGEST_DAMPING])
        count, highest = 2 * int(np.ceil(period / interval / 2)), _HIGHEST_FREQUENCY
        self._require(count < _MOST_SAMPLES)
        if quick:
            count, highest = next_fast_len(count, real=True), _HIGHEST_QUICK_FREQUENCY
        period = count * interval
        damping = _WRAP_DAMPING / period
        harmonics = np.arange(int(highest * self.frequency * period) + 1)
        omegas = 2 * np.pi * harmonics / period + 1j * damping
        fading = damping * (end.max() - quiet.min())
        spectra = self._spectra(omegas, end + lead, fading, bool(hears_shear.any()), minutes)

        lengths, at_once = ((end - start) / interval).astype(int), _SAMPLES_AT_ONCE // count + 1
        for pairs in (slice(first, first + at_once) for first in range(0, len(start), at_once)):
            # The shift to each trace's start is a geometric series in the harmonics.
            shifts = np.repeat(np.exp(-2j * np.pi * start[pairs, None] / period), len(omegas), axis=1)
            shifts[:, 0] = np.exp(damping * start[pairs])
            samples = np.arange(lengths[pairs].max())
            damped = irfft((spectra[pairs] * shifts.cumprod(axis=1)).conj(), count)[:, : len(samples)]
            amplitude = damped * (np.exp(damping * interval * samples) / interval)
            shortest = lengths[pairs].min()
            amplitude[:, shortest:] *= samples[shortest:] < lengths[pairs, None]
            yield Gather(pairs, start[pairs], interval, amplitude, lengths[pairs])

    @cached_property
    def _before_rays(self) -> Array:
        """A time (s) for each pair, shortly before any ray through the unaveraged layers can arrive."""
        return self._earliest(self.samples, self.wave) - _RAY_LEAD_PERIODS / self.frequency

    def _earliest(self, layers: Layers, wave: Wave) -> Array:
        """Find a time (s) for each pair before which this wave cannot arrive through these layers."""
        return earliest_times(layers, self.pairs, wave, self.stations.upper, self.stations.lower)

    def _spectra(self, omegas: Array, latest: Array, fading: float, hears_shear: bool, minutes: float) -> Array:
        """Sum each trace's spectrum as a Fourier-Bessel series. No arrival after its `latest` time need be right."""
        model, radius = self._within_earshot(latest)
        response, wavelet = Response(model, self.stations, self.wave), self._source_spectrum(omegas)
        width = _TAPER_WIDTH / self.pairs.distances.min()
        centres = omegas.real / self._slowest(model, hears_shear) + 3.5 * width
        limits = centres + 3.5 * width
        self._require(_steps(model, omegas[-1], limits[-1]) < 10 * _MOST_STEPS)  # or even probing takes too long
        limits = response.audible(omegas, limits, abs(wavelet), fading)
        radius += 3 / width
        steps, plane_waves = _steps(model, omegas[-1], limits.max()), limits.max(axis=0).sum() * radius / np.pi
        work = plane_waves * (steps + _STEPS_A_STATION * (3 + len(limits)))
        self._require(steps < _MOST_STEPS and work < minutes * _WORK_A_MINUTE)
        counts = VECTOR * np.ceil(limits * radius / np.pi / VECTOR).astype(int)
        zeros = _bessel_zeros(counts.max())
        k, weights = zeros / radius, 1 / (np.pi * (radius * j1(zeros)) ** 2)

        spectra = np.empty((len(self.levels), len(omegas)), dtype=complex)
        responses, at_once = response.spectra(omegas, k, counts), max(_MOST_TERMS // (len(counts) * len(k)), 1)
        bessel = _Bessel(self.pairs.offsets, k)
        of_level = [np.flatnonzero(self.levels == level) for level in range(len(counts))]
        for first in range(0, len(omegas), at_once):
            group = slice(first, first + at_once)
            needed = counts[:, group][:, -1]
            terms = np.zeros((len(centres[group]), len(counts), needed.max()), dtype=complex)
            for row, centre, scale, heard in zip(terms, centres[group], wavelet[group], responses, strict=False):
                used = slice(heard.shape[1])
                np.multiply(heard, erfc((k[used] - centre) / width) / 2 * weights[used] * scale, out=row[:, used])
            for level, (rows, count) in enumerate(zip(of_level, needed, strict=True)):
                parts = np.ascontiguousarray(terms[:, level, :count].T).view(float)  # a real product is quicker
                for some in np.array_split(rows, min(len(rows) * count // _MOST_TERMS + 1, len(rows))):
                    spectra[some, group] = (bessel.at(some, count) @ parts).view(complex)
        return spectra

    def _within_earshot(self, latest: Array) -> tuple[Layers, float]:
        """Find the solid layers that can send an echo by these times, and a radius (m) from beyond which none comes.

        The series is exact inside a wall at that radius.
        """
        edges, velocity = self.layers.edges, velocity_range(self.layers, self.fastest_wave)[1]
        time = np.append(0, np.cumsum(self.layers.thickness / np.where(velocity > 0, velocity, np.inf)))
        both = np.interp(self.pairs.source, edges, time) + np.interp(self.pairs.depths, edges, time)
        first, last = np.searchsorted(time, [(both - latest).min() / 2, (both + latest).max() / 2])
        heard = self.layers[max(first - 1, 0) : last]
        reached = (self.stations.upper, first == 0), (self.stations.lower, last == len(time))
        half_spaces = [medium for medium, is_heard in reached if is_heard]
        fastest = greatest_velocity(self.fastest_wave, heard, *half_spaces)
        (intercept,) = intercept_times(heard, self.pairs, self.fastest_wave, np.array([[1 / fastest]]))
        radius = (self.pairs.offsets + fastest * (latest - intercept)).max() / 2 + fastest / self.frequency
        return heard[heard.c44 > 0], radius

    def _require(self, affordable: bool) -> None:
        """Decline the survey unless it is affordable."""
        if not affordable:
            raise TooMuchWorkError(f"at {self.frequency:g} Hz this geometry spans too many wavelengths")

    def _slowest(self, model: Layers, hears_shear: bool) -> float:
        """Find the least velocity along the layers of the waves that can fall in the traces."""
        kind: Wave = "SV" if hears_shear and self.wave == "P" else self.wave
        media = (model, self.stations.upper, self.stations.lower)
        slowest = min(float(np.where(m.c44 > 0, velocity_range(m, kind)[0], m.vp).min()) for m in media)
        return 0.85 * slowest if kind == "SV" else slowest  # leaves room for interface waves

    def _source_spectrum(self, omegas: Array) -> Array:
        """Scale the Ricker spectrum so that a uniform medium gives the wavelet over distance."""
        ricker, rock = ricker_spectrum(omegas, self.frequency), self.stations.source_rock
        if self.wave == "SH":
            return -4 * np.pi * rock.c44 * ricker
        modulus = rock.c33 if self.wave == "P" else rock.c44
        return 4 * np.pi * modulus**2 / (rock.rho * omegas**2) * ricker


class _Bessel:
    """J₀(k × offset) for the traces. Traces at one offset share a row of a table, if that table fits in memory."""

    def __init__(self, offsets: Array, k: Array) -> None:
        self.offsets, self.k = offsets, k
        distinct, self.rows = np.unique(offsets, return_inverse=True)
        self.table = j0(np.outer(distinct, k)) if len(distinct) * len(k) <= 2 * _MOST_TERMS else None

    def at(self, traces: Array, count: int) -> Array:
        """Return the values for these traces and the first `count` wavenumbers."""
        if self.table is None:
            return j0(np.outer(self.offsets[traces], self.k[:count]))
        rows = self.rows[traces]
        if (np.diff(rows) == 1).all():  # as in a grid, where a slice saves a copy
            return self.table[rows[0] : rows[-1] + 1, :count]
        return self.table[rows, :count]


def _pre_average(layers: Layers, kept_depths: Array, longest_s_time: float) -> Layers:
    """Backus-average thin layers into blocks of about this vertical S time (s), with boundaries at the kept depths."""
    water = layers.c44 == 0
    s_time = np.append(0, np.cumsum(layers.thickness / np.where(water, np.inf, layers.vs)))
    cell = np.floor(s_time / longest_s_time)
    thick = water | (np.diff(s_time) > longest_s_time / 2)
    begins = (np.diff(cell[:-1], prepend=-1) > 0) | thick | np.append(False, thick[:-1])
    kept = layer_below(layers, kept_depths)
    begins[kept[kept < len(layers)]] = True
    return merge(layers, np.flatnonzero(begins))


def _steps(model: Layers, omega: complex, k: float) -> float:
    """Estimate from above how much a plane wave changes across the model, in radians of phase or e-foldings."""
    return float(model.thickness @ np.hypot(abs(omega) / model.vs, k))


def _bessel_zeros(count: int) -> Array:
    """Find the zeros of J₀ by McMahon's expansion and Newton's method. SciPy's take as long as a short log's gather."""
    beta = np.pi * (np.arange(count) + 0.75)
    zeros = beta + 1 / (8 * beta)
    for _ in range(3):
        zeros += j0(zeros) / j1(zeros)
    return zeros
