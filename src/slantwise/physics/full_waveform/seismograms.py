"""Seismograms of a point source in layers, by wavenumber integration at complex frequencies.

P is the dilatation from an explosion. SH is the potential ψ, u = curl(ψ ẑ), of a torque about the
vertical. Both are scaled so that a uniform medium gives a zero-phase Ricker wavelet over distance.
The first and last layers continue as half-spaces, so there is no free surface. The first may be water.
"""

from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc, j0, j1

from slantwise.physics.averaging.backus import merge
from slantwise.physics.full_waveform.ends import AVERAGED_PERIODS, Ends, layer_below, rock_at
from slantwise.physics.full_waveform.kernels import VECTOR
from slantwise.physics.full_waveform.response import Response, Stations
from slantwise.physics.full_waveform.windows import LEAD_PERIODS, earliest_times, speed_range, window
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave

BLOCKS_PER_WAVELENGTH = 80.0  # of the S wave, at the peak frequency
SAMPLES_PER_PERIOD = 32
_HIGHEST_FREQUENCY = 3.6  # times the peak; the Ricker spectrum is 1e-4 of its maximum there
_RAY_LEAD_PERIODS = 0.25
_KEPT_SHARE = 0.7  # of the Fourier period; undoing the damping magnifies errors in the rest
_WRAP_DAMPING = 6.5  # e-foldings across one Fourier period
_LARGEST_DAMPING = 14.0  # e-foldings from time zero, beyond which errors would outweigh the pulse
_TAPER_WIDTH = 9.0  # wavenumber × shortest distance
_MOST_STEPS = 2e5  # radians or e-foldings across the model, which the slabs' memory follows
_LARGEST_WORK = 3e11  # plane waves × those steps: about ten minutes
_STEPS_A_STATION = 60  # what else a plane wave costs
_MOST_TERMS = 4_000_000  # of the series, in memory at once


class NotCoveredError(ValueError):
    """A sound request that this method cannot answer, or not in reasonable time."""


class Trace(NamedTuple):
    """Amplitudes (1/m) every `interval` seconds from the time `start`."""

    start: float
    interval: float
    amplitude: Array

    @property
    def times(self) -> Array:
        return self.start + self.interval * np.arange(len(self.amplitude))


def seismograms(
    layers: Layers,
    source_depth: float,
    receiver_depths: ArrayLike,
    offsets: ArrayLike,
    frequency: float,
    wave: Wave = "P",
    blocks_per_wavelength: float | None = BLOCKS_PER_WAVELENGTH,
    ends: Ends = "sample",
    log_top: float = -np.inf,
) -> list[Trace]:
    """A trace around the direct arrival for each receiver depth and offset (m), which broadcast.

    `frequency` is the Ricker wavelet's peak, in Hz. Layers far thinner than a wavelength are first
    Backus-averaged, unless `blocks_per_wavelength` is None. With `ends="averaged"`, the half-spaces, the
    source and the receivers are in the Backus medium of the rock around them, not in one layer. Layers above
    the depth `log_top` are then an overburden, which is taken as it is.
    """
    depths, offsets = np.broadcast_arrays(*np.atleast_1d(np.asarray(receiver_depths, dtype=float), offsets))
    if wave not in ("P", "SH") or not layers.c44[1:].all():
        raise NotCoveredError("waveforms cover P and SH waves, with water as the top layer only")
    if layers.c44[0] == 0:
        sh_in_water = wave == "SH" and min(source_depth, depths.min()) < layers.base[0] - SAME_DEPTH_M
        if sh_in_water or stays_in_water(layers, source_depth, depths.min()):
            raise NotCoveredError("waveforms do not cover SH in water, nor a path that stays in water")
    if not (frequency > 0 and np.isfinite(offsets).all() and (offsets >= 0).all()):
        raise ValueError("the frequency must be positive, and offsets finite and not negative")
    if not all(map(layers.covers, [source_depth, depths.min(), depths.max()])):
        raise ValueError("the source and the receivers must lie within the layers")
    if ends not in get_args(Ends):
        raise ValueError(f"ends must be 'averaged' or 'sample', not {ends!r}")
    if (abs(depths - source_depth) <= SAME_DEPTH_M).any():
        raise ValueError("no receiver may be at the source's depth")
    # Near receivers need high wavenumbers, far ones finely spaced ones. Apart, both are cheap.
    distance = np.hypot(offsets, depths - source_depth)
    scale = np.floor(np.log(distance.max() / distance) / np.log(6))
    traces: dict[int, Trace] = {}
    for members in (np.flatnonzero(scale == value) for value in np.unique(scale)):
        distinct, levels = np.unique(depths[members], return_inverse=True)
        cut = layers.split(np.append(distinct, source_depth))
        places = np.array([source_depth, *distinct, *layers.edges[[0, -1]]])
        at_source, *rock, upper, lower = rock_at(cut, places, AVERAGED_PERIODS / frequency, ends, log_top, wave)
        stations = Stations(source_depth, distinct, at_source, rock, upper, lower)
        survey = _Survey(cut, stations, frequency, wave, blocks_per_wavelength)
        traces.update(zip(members.tolist(), survey.record(offsets[members], levels), strict=True))
    return [traces[index] for index in range(len(depths))]


def stays_in_water(layers: Layers, source_depth: float, receiver_depth: float) -> bool:
    """Whether the direct path crosses no rock. It may end on the sea floor."""
    return bool(layers.c44[0] == 0 and max(source_depth, receiver_depth) <= layers.base[0] + SAME_DEPTH_M)


def _pre_average(layers: Layers, kept_depths: Array, longest_s_time: float) -> Layers:
    s_time = np.append(0, np.cumsum(layers.thickness / layers.vs))
    cell = np.floor(s_time / longest_s_time)
    thick = np.diff(s_time) > longest_s_time / 2
    begins = (np.diff(cell[:-1], prepend=-1) > 0) | thick | np.append(False, thick[:-1])
    kept = layer_below(layers, kept_depths)
    begins[kept[kept < len(layers)]] = True
    return merge(layers, np.flatnonzero(begins))


def _steps(model: Layers, omega: complex, k: float) -> float:
    return float(model.thickness @ np.hypot(abs(omega) / model.vs, k))


def _bessel_zeros(count: int) -> Array:
    """Those of J₀, by McMahon's expansion and Newton's method. SciPy's take as long as a short log's whole gather."""
    beta = np.pi * (np.arange(count) + 0.75)
    zeros = beta + 1 / (8 * beta)
    for _ in range(3):
        zeros += j0(zeros) / j1(zeros)
    return zeros


class _Survey:
    """One source and its receivers, in a model with a boundary at each of their depths."""

    def __init__(self, layers: Layers, stations: Stations, frequency: float, wave: Wave, blocks: float | None) -> None:
        self.stations, self.frequency, self.wave = stations, frequency, wave
        water, solid = layers[layers.c44 == 0], layers[layers.c44 > 0]
        kept = np.append(stations.depths, stations.source)
        self.solid = _pre_average(solid, kept, 1 / (frequency * blocks)) if blocks else solid
        self.layers, self.samples = water.then(self.solid), layers
        self.fastest = self._fastest(self.layers)

    def _fastest(self, layers: Layers) -> float:
        return max(
            float(speed_range(m, self.wave)[1].max()) for m in (layers, self.stations.upper, self.stations.lower)
        )

    def record(self, offsets: Array, levels: Array) -> list[Trace]:
        """`levels` index the receiver depths."""
        start, end, hears_shear, first_ray = self._windows(offsets, levels)
        interval = 1 / (SAMPLES_PER_PERIOD * self.frequency)
        period = max((end - start).max() / _KEPT_SHARE, end.max() * _WRAP_DAMPING / _LARGEST_DAMPING)
        count = 2 * int(np.ceil(period / interval / 2))
        period = count * interval
        damping = _WRAP_DAMPING / period
        harmonics = np.arange(int(_HIGHEST_FREQUENCY * self.frequency * period) + 1)
        omegas = 2 * np.pi * harmonics / period + 1j * damping
        spectra = self._spectra(omegas, offsets, levels, (start.min(), end.max()), bool(hears_shear.any()))

        traces = []
        # A ray along one fast sample can outrun all energy. The trace shows the silence there.
        silences = np.ceil(np.maximum(start - first_ray + _RAY_LEAD_PERIODS / self.frequency, 0) / interval).astype(int)
        for spectrum, first, last, silence in zip(spectra, start, end, silences, strict=True):
            kept = np.arange(int((last - first) / interval))
            damped = np.fft.irfft((spectrum * np.exp(-1j * omegas * first)).conj(), count)[kept] / interval
            amplitude = np.append(np.zeros(silence), damped * np.exp(damping * interval * kept))
            traces.append(Trace(float(first - silence * interval), interval, amplitude))
        return traces

    def _windows(self, offsets: Array, levels: Array) -> Array:
        """Rows of what `window` gives, and of times that no ray through the samples beats."""
        rows, fastest_sample = np.empty((4, len(offsets))), self._fastest(self.samples)
        for level, depth in enumerate(self.stations.depths):
            here, ends = levels == level, (self.stations.source, depth)
            rows[:3, here] = window(self.layers.between(*ends), offsets[here], self.frequency, self.wave, self.fastest)
            rows[3, here] = earliest_times(self.samples.between(*ends), offsets[here], self.wave, fastest_sample)
        return rows

    def _spectra(
        self, omegas: Array, offsets: Array, levels: Array, times: tuple[float, float], hears_shear: bool
    ) -> Array:
        """Each trace's spectrum, as a Fourier-Bessel series."""
        (source, depths, *_), (start, end) = self.stations, times
        reach = self.fastest * (end + LEAD_PERIODS / self.frequency) / 2
        # What lies beyond half the distance that a wave can travel sends no echo in time.
        top, base = self.solid.edges[[0, -1]]
        model = self.solid.between(max(top, min(source, depths[0]) - reach), min(base, max(source, depths[-1]) + reach))
        response, wavelet = Response(model, self.stations, self.wave), self._source_spectrum(omegas)

        width = _TAPER_WIDTH / np.hypot(offsets, depths[levels] - source).min()
        centres = omegas.real / self._slowest(model, hears_shear) + 3.5 * width
        limits = centres + 3.5 * width
        self._require(_steps(model, omegas[-1], limits[-1]) < 10 * _MOST_STEPS)  # or even probing takes too long
        limits = response.audible(omegas, limits, abs(wavelet), omegas[0].imag * (end - start))
        # The series is exact inside a wall whose echo comes after the traces end.
        radius = offsets.max() / 2 + reach + 3 / width + self.fastest / self.frequency
        steps, plane_waves = _steps(model, omegas[-1], limits[-1]), limits.sum() * radius / np.pi
        self._require(
            steps < _MOST_STEPS and plane_waves * (steps + _STEPS_A_STATION * (3 + len(depths))) < _LARGEST_WORK
        )
        counts = VECTOR * np.ceil(limits * radius / np.pi / VECTOR).astype(int)
        zeros = _bessel_zeros(counts[-1])
        k, weights = zeros / radius, 1 / (np.pi * (radius * j1(zeros)) ** 2)

        spectra, responses = np.empty((len(offsets), len(omegas)), dtype=complex), response.spectra(omegas, k, counts)
        at_once = max(_MOST_TERMS // (len(depths) * len(k)), 1)
        for group in np.split(np.arange(len(omegas)), range(at_once, len(omegas), at_once)):
            terms = np.zeros((len(depths), counts[group[-1]], len(group)), dtype=complex)
            for column, index in enumerate(group):
                used = slice(counts[index])
                taper = erfc((k[used] - centres[index]) / width) / 2
                terms[:, used, column] = next(responses) * (taper * weights[used])
            for row, offset, level in zip(spectra, offsets, levels, strict=True):
                row[group] = (j0(k[: terms.shape[1]] * offset) @ terms[level].view(float)).view(complex)
        return spectra * wavelet

    def _require(self, affordable: bool) -> None:
        if not affordable:
            raise NotCoveredError(f"at {self.frequency:g} Hz this geometry spans too many wavelengths")

    def _slowest(self, model: Layers, hears_shear: bool) -> float:
        """The least speed along the layers of the waves that can fall in the traces."""
        kind: Wave = "SV" if hears_shear and self.wave == "P" else self.wave
        media = (model, self.stations.upper, self.stations.lower)
        slowest = min(float(np.where(m.c44 > 0, speed_range(m, kind)[0], m.vp).min()) for m in media)
        return 0.85 * slowest if kind == "SV" else slowest  # leaves room for interface waves

    def _source_spectrum(self, omegas: Array) -> Array:
        peak, rock = 2 * np.pi * self.frequency, self.stations.source_rock
        ricker = 4 * np.sqrt(np.pi) * omegas**2 / peak**3 * np.exp(-((omegas / peak) ** 2))
        if self.wave == "SH":
            return -4 * np.pi * rock.c44 * ricker
        return 4 * np.pi * rock.c33**2 / (rock.rho * omegas**2) * ricker
