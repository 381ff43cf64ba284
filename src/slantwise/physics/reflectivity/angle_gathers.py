"""Gathers by angle of incidence, in two-way vertical time.

The response is computed for a fan of ray parameters. Each trace is moved from intercept time to vertical time
through the smoothed log, which stretches the wavelet as moveout correction does. The sample at a time and an angle
is then interpolated between the traces, at the ray parameter that has this angle in the rock just above.
"""

import math
from typing import NamedTuple

import numpy as np

from slantwise.physics.averaging.backus import backus_terms, medium_from_terms
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium
from slantwise.physics.raytracing.slowness import signed_slowness
from slantwise.physics.raytracing.wavefront import phase_speed
from slantwise.physics.reflectivity.traces import Transform, fast_size
from slantwise.physics.reflectivity.wavelets import Wavelet

MUTE = 0.9  # of the critical ray parameter
FAN_STEP = 0.12  # at most, from one large ray parameter to the next, as a share
FAN_DENSITY = 14.0  # more traces for each period of moveout, weighted by sin² of the angle as conversions are
_CLOSEST = 200.0  # traces for each e-folding of the ray parameter, at most
_ERROR_OVER_LAST_TERM = 2.0  # of the cubic. Found on real logs, against four times as many ray parameters
_RAYS_IN_A_GROUP = 12
_NODES_IN_A_PERIOD = 16
_SAMPLES_IN_A_CYCLE = 32  # of the highest frequency, so that straight lines may join them
_SPAN, _LEAST_PERIODS, _FADING = 1.25, 30, 3.5


class _Group(NamedTuple):
    """Ray parameters that are computed together, for this many samples and through the rock down to `deepest` (m)."""

    rows: Array
    deepest: float
    samples: int
    transform: Transform


def two_way_times(layers: Layers) -> Array:
    """Compute the two-way vertical P time (s) from the top of the layers to each of their edges."""
    return np.append(0, np.cumsum(2 * layers.thickness / layers.vp))


class AngleGathers:
    """Makes gathers of any model of one log, all with the log's own angles, moveout and mute.

    `angles` are in radians, and `times` are two-way, in s from the top of the log, and evenly spaced. `live` says
    which samples are not muted: a wave is muted once it nears the critical angle in any rock above or just below.
    """

    def __init__(self, log: Layers, wavelet: Wavelet, angles: Array, times: Array) -> None:
        self.wavelet, self.angles, self.times = wavelet, angles, times
        period = 1 / wavelet.frequency
        step = period / _NODES_IN_A_PERIOD
        nodes = step * np.arange(math.floor(min(times[0], 0) / step) - 1, math.ceil(times[-1] / step) + 2)
        around, above = (_averaged(log, nodes - lead, nodes - lead + period) for lead in (period / 2, period))
        fastest = np.maximum.accumulate(around.horizontal_speed("P"))
        fastest = np.maximum(np.interp(times + period / 2, nodes, fastest), log.horizontal_speed("P")[0])
        p = np.array([np.interp(times, nodes, np.sin(angle) / phase_speed(above, angle, "P")[0]) for angle in angles])
        self.live = p * fastest <= MUTE
        p = np.where(self.live, p, 0)

        fan = _fan(p.max(axis=0), np.interp(times, nodes, around.vp), times, period)
        rows, weights = _cubic(fan**2, p**2)
        parabola = np.insert(_lagrange(fan[rows[1:]] ** 2, p**2), 0, 0, axis=0) if len(fan) > 1 else weights
        self._error_weights = _ERROR_OVER_LAST_TERM * (weights - parabola) * self.live
        needed = np.unique(rows)
        self.ray_parameters, rows = fan[needed], np.searchsorted(needed, rows)
        cosines = np.maximum(signed_slowness(around, self.ray_parameters[:, None]), 0) * around.vp
        intercepts = step * (np.cumsum(cosines, axis=1) - cosines / 2)
        intercepts = np.array([np.interp(times, nodes, row) - np.interp(0, nodes, row) for row in intercepts])

        interval, start = 1 / (_SAMPLES_IN_A_CYCLE * wavelet.highest), min(times[0], wavelet.start)
        self._width = math.ceil((max(times[-1], 0) - start) / interval) + 2
        samples = np.broadcast_to(np.arange(len(times)), rows.shape)
        column = np.maximum(intercepts[rows, samples] - start, 0) / interval
        self._index, late = rows * self._width + column.astype(int), column % 1
        self._weights, self._late = weights * self.live, late

        # Large ray parameters are needed only at shallow depths, which deep rock cannot affect.
        last = np.zeros(len(needed), dtype=int)
        np.maximum.at(last, rows[:, self.live], samples[:, self.live])
        depths = np.interp(nodes, two_way_times(log), log.edges)
        self._groups = []
        for group in np.array_split(np.arange(len(needed)), -(-len(needed) // _RAYS_IN_A_GROUP)):
            end = last[group].max()
            count = math.ceil((max(intercepts[group, end].max(), 0) - start) / interval) + 2
            span = max(_SPAN * count * interval, _LEAST_PERIODS * period)
            # A wave is delayed, or beyond the critical angle fades, at this rate.
            rate = np.sqrt(abs(1 - (self.ray_parameters[group, None] * around.horizontal_speed("P")) ** 2))
            beyond = step * np.cumsum(np.where(nodes > times[end], rate, 0), axis=1).min(axis=0)
            deepest = depths[np.append(beyond[:-1] > 2 * period - wavelet.start, True).argmax()]
            self._groups.append(_Group(group, deepest, count, Transform(wavelet, start, interval, span, _FADING)))

    def full_response(self, model: Layers) -> Array:
        """Compute the model's gather with all multiples and conversions, as angles × times."""
        return (self._weights * self._at_nodes(model)).sum(axis=0)

    def response_and_error(self, model: Layers) -> tuple[Array, Array]:
        """Compute the same gather, and one about as large as its error from interpolating between ray parameters."""
        values = self._at_nodes(model)
        return (self._weights * values).sum(axis=0), (self._error_weights * values).sum(axis=0)

    def _at_nodes(self, model: Layers) -> Array:
        """Compute each sample's response at the ray parameters that it lies between, as nodes × angles × times."""
        # A model's upper half-space may be faster than the log's, and must still carry the wave.
        p = np.minimum(self.ray_parameters, 0.999 / model.horizontal_speed("P")[0])
        fan = np.zeros((len(p), self._width))
        for rows, deepest, count, transform in self._groups:
            upper = model[: np.searchsorted(model.top, deepest) + 1]
            fan[rows, :count] = transform.traces(upper, p[rows], count)[:, : self._width]
        early = fan.take(self._index)
        return early + self._late * (fan.take(self._index + 1) - early)

    def convolution(self, row: int, coefficients: Array, at: Array, interval: float) -> Array:
        """Convolve reflection coefficients at the times `at` with the wavelet, stretched and muted as in this row."""
        finer = math.ceil(_SAMPLES_IN_A_CYCLE * self.wavelet.highest * interval)
        step, cosine = interval / finer, max(math.cos(self.angles[row]), 0.4)
        lead = math.ceil(max(self.times[0] - at.min(initial=np.inf), 0) / step)
        place = (at - self.times[0]) / step + lead
        length = (self.wavelet.end - self.wavelet.start + 4 / self.wavelet.frequency) / cosine
        size = fast_size(lead + finer * len(self.times) + length / step)
        omega = 2 * np.pi * np.arange(math.ceil(self.wavelet.highest * cosine * size * step)) / (size * step)

        def spectrum(values: Array) -> Array:
            early, late = place.astype(int), place % 1
            spikes = np.bincount(early, values * (1 - late), size) + np.bincount(early + 1, values * late, size)
            return np.fft.rfft(spikes)[: len(omega)]

        # NumPy's transforms have the opposite sign of ω.
        series = spectrum(coefficients.real) - (1j * spectrum(coefficients.imag) if coefficients.imag.any() else 0)
        trace = np.fft.irfft(series * self.wavelet.spectrum(omega / cosine).conj() / (cosine * step), size)
        return trace[lead::finer][: len(self.times)] * self.live[row]


def _averaged(layers: Layers, starts: Array, ends: Array) -> Medium:
    """Compute the Backus average between pairs of two-way times. The end layers continue as half-spaces."""
    times, terms = two_way_times(layers), backus_terms(layers)
    times[0], times[-1] = min(starts[0], 0), max(ends[-1], times[-1])
    thickness = np.diff(times) * layers.vp
    totals = np.pad(np.cumsum(np.vstack([terms * thickness, thickness]), axis=1), ((0, 0), (1, 0)))
    *sums, height = (np.interp(ends, times, row) - np.interp(starts, times, row) for row in totals)
    return medium_from_terms(np.array(sums) / height)


def _fan(widest: Array, velocity: Array, times: Array, period: float) -> Array:
    """Choose the ray parameters at which to compute the response. `widest` is the largest needed at each time.

    Converted waves and multiples are not flattened. Their moveout from trace to trace grows with the offset, so the
    fan is closest where the offset is longest.
    """
    if not widest.any():
        return np.zeros(1)
    trials = np.linspace(0, widest.max(), 200)[:, None]
    reached = trials <= np.maximum.accumulate(widest[::-1])[::-1]
    sines = np.minimum(trials * velocity, MUTE)
    offsets = (reached * velocity * sines**3 / np.sqrt(1 - sines**2)) @ np.diff(times, prepend=times[0])
    density = np.minimum(FAN_DENSITY * offsets / period, _CLOSEST / trials[:, 0].clip(1e-12))
    density += 1 / (FAN_STEP * np.hypot(trials[:, 0], 0.5 / velocity.max()))
    index = np.append(0, np.cumsum((density[1:] + density[:-1]) / 2)) * trials[1]
    return np.interp(np.linspace(0, index[-1], max(math.ceil(index[-1]), 3) + 1), index, trials[:, 0])


def _cubic(nodes: Array, values: Array) -> tuple[Array, Array]:
    """Find four nodes and their weights, to interpolate a cubic at each value.

    Three of the nodes lie below the value, since the response changes fastest toward the critical angle.
    """
    if len(nodes) == 1:
        return np.zeros((1, *values.shape), dtype=int), np.ones((1, *values.shape))
    rows = np.searchsorted(nodes, values).clip(3, len(nodes) - 1) + np.arange(-3, 1)[:, None, None]
    return rows, _lagrange(nodes[rows], values)


def _lagrange(nodes: Array, values: Array) -> Array:
    """Compute the weights of the polynomial through each value's own nodes, which lie along the first axis."""
    others = [np.delete(nodes, own, axis=0) for own in range(len(nodes))]
    return np.array([((values - rest) / (own - rest)).prod(axis=0) for own, rest in zip(nodes, others, strict=True)])
