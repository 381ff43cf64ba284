"""One well's gathers: of its log, of the blocks that keep it, and of the usual shortcuts."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.config.synthetics import Synthetic
from slantwise.config.upscaling import Upscaling
from slantwise.errors import InputError
from slantwise.logs.log import Log
from slantwise.physics.averaging.upscaling import Window, upscale, window_length
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.angle_gathers import AngleGathers, two_way_times
from slantwise.physics.reflectivity.blocks import fewest_blocks
from slantwise.physics.reflectivity.interfaces import primaries
from slantwise.physics.reflectivity.wavelets import Wavelet
from slantwise.synthetics.rock import with_quiet_ends, without_seams

_MOST_PERIODS, _MOST_LOG_SAMPLES = 600, 2_000_000
_MOST_IN_A_TRACE, _MOST_IN_A_GATHER = 200_000, 2_000_000
_LIGHT_M_HZ = 150.0
_SILENT = 1e-5  # an RMS amplitude that is only rounding, as in uniform rock
_SHORTER_TRIES = 4


class Average(NamedTuple):
    """A running average of this length (m) and its gather. `enough` is a length that keeps the gather, or NaN."""

    length: float
    window: Window
    gather: Array
    enough: float


class Modelling:
    """Makes the gathers of one log and of its models, each as angles × `times`.

    `edges` are the two-way times (s) of the boundaries of the log's samples, from time zero.
    """

    def __init__(self, log: Log, edges: Array, settings: Synthetic, wavelet: Wavelet) -> None:
        self.settings, self.wavelet, self.edges = settings, wavelet, edges
        self.period, self.times = 1 / wavelet.frequency, _times(edges, wavelet, settings)
        self._as_logged, self.log = log.layers(), without_seams(log, self.period)
        self.layers = with_quiet_ends(self.log.layers(), self.period)
        angles = np.radians(settings.angles_deg)
        # The angles asked for are the even rows. The odd ones lie halfway between, and decide nothing.
        rows = np.interp(np.arange(2 * len(angles) - 1) / 2, np.arange(len(angles)), angles)
        self._gathers = AngleGathers(self.layers, wavelet, rows, self.times - edges[0])
        response, error = self._gathers.response_and_error(self.layers)
        self._responses = {self.layers: response}
        self.gather, self.live = response[::2], self._gathers.live[::2]
        self.interpolation_error = largest(self.misfits(self.gather + error[::2]), 0)

    def response(self, model: Layers) -> Array:
        """Compute a model's gather, with all multiples and conversions."""
        if model not in self._responses:
            self._responses[model] = self._gathers.full_response(model)
        return self._responses[model][::2]

    def misfits(self, gather: Array) -> Array:
        """Compute the misfit to the log's gather at each angle. It is NaN where all is muted."""
        return _misfits(gather, self.gather, self.live)

    def correlations(self, gather: Array) -> Array:
        """Compute the correlation with the log's gather at each angle. It is NaN where either is silent."""
        sizes = _rms(gather), _rms(self.gather)
        return (gather * self.gather).mean(axis=1) / np.where(np.minimum(*sizes) > _SILENT, np.prod(sizes, 0), np.nan)

    def halfway_misfits(self, model: Layers) -> Array:
        """Compute a model's misfit halfway from each angle to the next. The last is NaN."""
        self.response(model)
        own, log = (self._responses[layers][1::2] for layers in (model, self.layers))
        return np.append(_misfits(own, log, self._gathers.live[1::2]), np.nan)

    def blocks(self, time_tolerance: float) -> Layers:
        """Find the fewest Backus layers that keep the gather, and the one-way vertical time within this many s."""

        def excess(model: Layers) -> float:
            misfit = largest(self.misfits(self.response(model)), 0)
            return max(misfit / self.settings.tolerance, self.time_error(model) / time_tolerance)

        return fewest_blocks(self.layers, self._gathers, self.settings.tolerance, excess)

    def time_error(self, model: Layers) -> float:
        """Compute the model's one-way vertical time minus the log's, in s. A Backus average is never early."""
        return float(two_way_times(model)[-1] - two_way_times(self._as_logged)[-1]) / 2

    def convolution(self, length: float = 0.0) -> Array:
        """Convolve the exact coefficients between samples with the wavelet: primaries only, with no losses.

        With a `length` (m), the log is first upscaled by a running Backus average, and keeps that log's own times.
        """
        layers = self._upscaled(length, "boxcar") if length else self.layers
        at = np.interp(layers.top[1:], self._as_logged.edges, self.edges) - self.edges[0]
        if length:
            at += (
                two_way_times(layers) - np.interp(layers.edges, self._as_logged.edges, two_way_times(self._as_logged))
            )[1:-1]
        gathers, interval = self._gathers, self.settings.interval_s
        rows = range(0, len(gathers.angles), 2)
        return np.array(
            [gathers.convolution(row, primaries(layers, gathers.angles[row]), at, interval) for row in rows]
        )

    @property
    def light_length(self) -> float:
        """The window (m) of a light upscaling, as is usual before convolution: 5 m at 30 Hz."""
        return float(f"{_LIGHT_M_HZ * self.period:.2g}")

    def average(self, upscaling: Upscaling) -> Average:
        """Compute the gather of a running Backus average. If it misses, look for a shorter window that does not."""
        first = length = upscaling.length_m or window_length(
            self._as_logged, upscaling.frequency_hz or 0, upscaling.backus_number or 0, upscaling.window
        )
        gather = latest = self._averaged(length, upscaling.window)
        for _ in range(_SHORTER_TRIES):
            if (excess := largest(self.misfits(latest), 0) / self.settings.tolerance) <= 1:
                break
            length = float(f"{length * (0.85 / excess) ** 0.75:.2g}")
            latest = self._averaged(length, upscaling.window)
        holds = largest(self.misfits(latest), 0) <= self.settings.tolerance
        return Average(first, upscaling.window, gather, length if holds else math.nan)

    def _averaged(self, length: float, window: Window) -> Array:
        return self._gathers.full_response(self._upscaled(length, window))[::2]

    def _upscaled(self, length: float, window: Window) -> Layers:
        samples = self.log.layers()
        model = Layers.of(upscale(samples, length, window), samples.thickness, samples.top)
        return with_quiet_ends(model, self.period)


def largest(misfits: Array, otherwise: float = math.nan) -> float:
    """Return the largest of the misfits at the angles that are not muted."""
    return float(np.nanmax(misfits)) if np.isfinite(misfits).any() else otherwise


def _times(edges: Array, wavelet: Wavelet, settings: Synthetic) -> Array:
    """List the samples' times, from time zero on, that the log's primaries reach. Refuse a gather that is too large."""
    first = max(math.floor((edges[0] + wavelet.start) / settings.interval_s), 0)
    last = math.ceil((edges[-1] + wavelet.end) / settings.interval_s)
    if edges[-1] <= 0:
        raise InputError("The whole log lies above time zero. Check the checkshots' datum.")
    if (periods := (edges[-1] - edges[0] + wavelet.end - wavelet.start) * wavelet.highest / 3) > _MOST_PERIODS:
        raise InputError(
            f"The trace would be {periods:,.0f} periods long, over the limit of {_MOST_PERIODS}. "
            "Use a lower frequency, or `top_m` and `base_m` in the well sheet."
        )
    if len(edges) > _MOST_LOG_SAMPLES:
        raise InputError(
            f"The log has over {_MOST_LOG_SAMPLES:,} samples, too many for a synthetic. "
            "Export a coarser log, or use `top_m` and `base_m` in the well sheet."
        )
    samples = (edges[-1] - edges[0] + wavelet.end - wavelet.start) / settings.interval_s
    if samples > (most := min(_MOST_IN_A_TRACE, _MOST_IN_A_GATHER // len(settings.angles_deg))):
        raise InputError(
            f"Each trace would have {samples:,.0f} samples, over the limit of {most:,}. Raise `interval_ms`."
        )
    return settings.interval_s * np.arange(first, last + 1)


def _rms(traces: Array) -> Array:
    return np.sqrt((traces**2).mean(axis=1))


def _misfits(traces: Array, truth: Array, live: Array) -> Array:
    return np.where(live.any(axis=1), _rms(traces - truth) / np.maximum(_rms(truth), _SILENT), np.nan)
