"""Seismograms of a point source in layers, by wavenumber integration at complex frequencies.

P is the dilatation from an explosion. SH is the potential ψ, u = curl(ψ ẑ), of a torque about the
vertical. Both are scaled so that a uniform medium gives a zero-phase Ricker wavelet over distance.
The first and last layers continue as half-spaces, so there is no free surface. The first may be water.
"""

from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc, j0, j1, jn_zeros

from slantwise.physics.backus import backus, merge
from slantwise.physics.ends import AVERAGED_PERIODS, Ends, layer_below, rock_at
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Medium, Wave
from slantwise.physics.propagator import sweep

BLOCKS_PER_WAVELENGTH = 80.0  # of the S wave, at the peak frequency
SAMPLES_PER_PERIOD = 32
_HIGHEST_FREQUENCY = 3.6  # times the peak; the Ricker spectrum is 1e-4 of its maximum there
_LEAD_PERIODS = 1.5
_CODA_PERIODS = 4.0
_KEPT_SHARE = 0.7  # of the Fourier period; undoing the damping magnifies errors in the rest
_WRAP_DAMPING = 6.5  # e-foldings across one Fourier period
_LARGEST_DAMPING = 14.0  # e-foldings from time zero, beyond which errors would outweigh the pulse
_TAPER_WIDTH = 9.0  # wavenumber × shortest distance
_LARGEST_WORK = 3e10  # layer steps: about a quarter of an hour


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
    Backus-averaged, unless `blocks_per_wavelength` is None. With `ends="averaged"`, the half-spaces, the source
    and the receivers are in the Backus medium of the rock around them, not in one layer. Layers
    above the depth `log_top` are an overburden, which is taken as it is.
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
        survey = _Survey(layers, source_depth, depths[members], frequency, wave, blocks_per_wavelength, ends, log_top)
        traces.update(zip(members.tolist(), survey.record(offsets[members]), strict=True))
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


def _coupling(rock: Medium, k: Array, wave: Wave) -> Array:
    """The source's jump in b, which by reciprocity also gives the receiver's weights on a."""
    if wave == "SH":
        return np.ones((len(k), 1))
    return np.column_stack([np.full(len(k), 1 / rock.c33), k * (1 - rock.c13 / rock.c33)])


class _Survey:
    """One source and its receivers, in a model with a boundary at each of their depths."""

    def __init__(
        self,
        layers: Layers,
        source: float,
        depths: Array,
        frequency: float,
        wave: Wave,
        blocks: float | None,
        ends: Ends,
        log_top: float,
    ) -> None:
        self.frequency, self.wave, self.source = frequency, wave, source
        self.depths, self.level = np.unique(depths, return_inverse=True)
        stations = np.append(self.depths, source)
        layers = layers.split(stations)
        places, window = np.append(stations, layers.edges[[0, -1]]), AVERAGED_PERIODS[wave] / frequency
        *self.receiver_rock, self.source_rock, upper, lower = rock_at(layers, places, window, ends, log_top)
        self.half_spaces = upper, lower
        water, solid = layers[layers.c44 == 0], layers[layers.c44 > 0]
        self.solid = _pre_average(solid, stations, 1 / (frequency * blocks)) if blocks else solid
        self.layers = water.then(self.solid)
        self.fastest = float(max(self._speed_limit(m).max() for m in (self.layers, *self.half_spaces)))

    def _speed_limit(self, media: Medium) -> Array:
        """No wave of this kind is faster in any direction."""
        if self.wave == "SH":
            return np.sqrt(np.maximum(media.c44, media.c66) / media.rho)
        diagonal = (media.c11 + media.c33 + 2 * abs(media.c13 + media.c44) + 2 * media.c44) / 4
        return np.sqrt(np.maximum(np.maximum(media.c11, media.c33), diagonal) / media.rho)

    def _windows(self, offsets: Array) -> tuple[Array, Array, bool]:
        """Times before any energy and after the direct pulse, and whether an S wave can fall between."""
        start, end, shear_time = np.empty((3, len(offsets)))
        p = np.sin(np.linspace(0, np.pi / 2, 24))[:, None] / self.fastest
        for level, depth in enumerate(self.depths):
            here, path = self.level == level, self.layers.between(self.source, depth)
            intercept = np.sqrt(np.maximum(self._speed_limit(path) ** -2 - p**2, 0)) @ path.thickness
            start[here] = (p * offsets[here] + intercept[:, None]).max(axis=0)
            distance, average = np.hypot(offsets[here], depth - self.source), backus(path)
            end[here] = distance / min(average.vertical_speed(self.wave), average.horizontal_speed(self.wave))
            shear_time[here] = distance / np.sqrt(max(average.c44, average.c66) / average.rho)
        end += _CODA_PERIODS / self.frequency
        lead = _LEAD_PERIODS / self.frequency
        return start - lead, end, bool((shear_time - lead < end).any())

    def record(self, offsets: Array) -> list[Trace]:
        start, end, hears_shear = self._windows(offsets)
        interval = 1 / (SAMPLES_PER_PERIOD * self.frequency)
        period = max((end - start).max() / _KEPT_SHARE, end.max() * _WRAP_DAMPING / _LARGEST_DAMPING)
        count = 2 * int(np.ceil(period / interval / 2))
        period = count * interval
        damping = _WRAP_DAMPING / period
        harmonics = np.arange(int(_HIGHEST_FREQUENCY * self.frequency * period) + 1)
        omegas = 2 * np.pi * harmonics / period + 1j * damping

        reach = self.fastest * (end.max() + _LEAD_PERIODS / self.frequency) / 2
        # What lies beyond half the distance that a wave can travel sends no echo in time.
        edges = self.solid.edges
        model = self.solid.between(
            max(edges[0], min(self.source, self.depths[0]) - reach),
            min(edges[-1], max(self.source, self.depths[-1]) + reach),
        )
        kind: Wave = "SH" if hears_shear else self.wave
        slowest = min(
            np.where(m.c44 > 0, np.minimum(m.vertical_speed(kind), m.horizontal_speed(kind)), m.vp).min()
            for m in (model, *self.half_spaces)
        )
        slowest *= 0.85 if kind != self.wave else 1  # leaves room for interface waves
        width = _TAPER_WIDTH / np.hypot(offsets, self.depths[self.level] - self.source).min()
        largest_k = omegas[-1].real / slowest + 7 * width
        # The Fourier-Bessel series is exact inside a wall whose echo comes after the traces end.
        radius = offsets.max() / 2 + reach + 3 / width + self.fastest / self.frequency
        terms = int(largest_k * radius / np.pi) + 1
        steps = len(model) + model.thickness @ np.hypot(abs(omegas[-1]) / model.vs, largest_k) / 2
        if terms * len(omegas) * steps / 2 > _LARGEST_WORK:
            raise NotCoveredError(f"at {self.frequency:g} Hz this geometry spans too many wavelengths")
        zeros = jn_zeros(0, terms)
        k, weights = zeros / radius, 1 / (np.pi * (radius * j1(zeros)) ** 2)

        spectra = np.zeros((len(self.depths), len(omegas), terms), dtype=complex)
        for index, omega in enumerate(omegas):
            cut = omega.real / slowest + 3.5 * width
            used = k[: np.searchsorted(k, cut + 3.5 * width)]
            taper = erfc((used - cut) / width) / 2
            spectra[:, index, : len(used)] = self._response(model, omega, used) * taper
        spectra *= weights * self._source_spectrum(omegas)[:, None]

        traces = []
        for offset, level, first, last in zip(offsets, self.level, start, end, strict=True):
            spectrum = spectra[level] @ j0(k * offset) * np.exp(-1j * omegas * first)
            kept = np.arange(int((last - first) / interval))
            damped = np.fft.irfft(spectrum.conj(), count)[kept] / interval
            traces.append(Trace(float(first), interval, damped * np.exp(damping * interval * kept)))
        return traces

    def _source_spectrum(self, omegas: Array) -> Array:
        peak, rock = 2 * np.pi * self.frequency, self.source_rock
        ricker = 4 * np.sqrt(np.pi) * omegas**2 / peak**3 * np.exp(-((omegas / peak) ** 2))
        if self.wave == "SH":
            return -4 * np.pi * rock.c44 * ricker
        return 4 * np.pi * rock.c33**2 / (rock.rho * omegas**2) * ricker

    def _response(self, model: Layers, omega: complex, k: Array) -> Array:
        """What each receiver depth records of a unit source, for each wavenumber."""
        source = int(layer_below(model, self.source))
        stops = layer_below(model, self.depths) - source
        below = self.depths > self.source
        # Seen from the source, the layers above are a mirror image of layers below.
        up, to_upper = sweep(model[:source][::-1], self.half_spaces[0], -stops[~below][::-1], omega, k, self.wave)
        down, to_lower = sweep(model[source:], self.half_spaces[1], stops[below], omega, k, self.wave)
        at_source = np.linalg.solve(down + up, _coupling(self.source_rock, k, self.wave)[..., None])
        fields = (np.concatenate([to_upper[::-1], to_lower]) @ at_source)[..., 0]
        if self.wave == "SH":
            return fields[..., 0]
        senses = np.array([_coupling(rock, k, self.wave) for rock in self.receiver_rock])
        dilatation = senses[..., 0] * fields[..., 1] - senses[..., 1] * fields[..., 0]
        # A station in the water was placed on the sea floor. The way there is a plain delay.
        in_water = np.maximum(self.solid.top[0] - np.minimum(self.depths, self.source), 0)
        return dilatation * np.exp(-np.outer(in_water, np.sqrt(k**2 - (omega / self.half_spaces[0].vp) ** 2)))
