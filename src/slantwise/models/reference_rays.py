"""Rays through the smoothed log, which stand in for a wave of one frequency where there is no waveform."""

from functools import cache

import numpy as np

from slantwise.config import Logs, Overburden
from slantwise.logs.log import Log
from slantwise.models.geometry import Route
from slantwise.models.overburden import under_overburden
from slantwise.physics.averaging.smoothing import smooth
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.raytracing.rays import trace
from slantwise.store.columns import Columns, groups, select

_SHARPER = 4.0  # times the frequency: smoothing for the wave itself makes a bed look three times too thick


class SmoothedLog:
    """One well's log, smoothed for any wave and frequency. Studies that share pairs share the rays through it."""

    def __init__(self, log: Log, settings: Logs) -> None:
        self._log, self._settings, self.unblocked = log, settings, log.layers()
        self._smoothed: dict[tuple[float, bool], Layers] = {}
        self._traced: dict[tuple[object, ...], SmoothedRays] = {}

    def rays(self, pairs: Columns, overburden: Overburden | None, wave: Wave, frequency: float) -> "SmoothedRays":
        """Return the rays through the log smoothed for a frequency (Hz). `pairs` are rows of `rays` with status ok."""
        places = [pairs[f"{name}_m"] for name in ("source_depth", "receiver_depth", "reflector_depth", "offset")]
        key = (repr(overburden), wave, frequency, np.array(places).tobytes())
        if key not in self._traced:
            self._traced[key] = SmoothedRays(self, pairs, overburden, wave, frequency)
        return self._traced[key]

    def layers(self, overburden: Overburden | None, wave: Wave, frequency: float) -> Layers:
        """Return the log smoothed for a wave and frequency (Hz), under any overburden."""
        key = (frequency, wave == "P")
        if key not in self._smoothed:
            self._smoothed[key] = smooth(self.unblocked, frequency, wave)
        return under_overburden(self._smoothed[key], self._log, overburden, self._settings)


class SmoothedRays:
    """The direct ray of each pair through the smoothed log, and its `time` (s).

    `sine` is of its angle from the vertical in the fastest rock on its path, and `wavelength` (m) is that rock's.
    """

    def __init__(
        self, log: SmoothedLog, pairs: Columns, overburden: Overburden | None, wave: Wave, frequency: float
    ) -> None:
        self.log, self.pairs, self.overburden, self.wave, self.frequency = log, pairs, overburden, wave, frequency
        self.layers, count = log.layers(overburden, wave, frequency), len(pairs["offset_m"])
        self.time, self.sine, self.wavelength = np.empty((3, count))
        self.fast_bed = cache(self._fast_bed)
        for _, rows in groups(pairs | {"row": np.arange(count)}, "source_depth_m", "receiver_depth_m"):
            rays, at = trace(Route.of(rows).through(self.layers), rows["offset_m"], wave), rows["row"]
            self.time[at], self.sine[at] = rays.time, abs(np.tanh(rays.rapidity))
            self.wavelength[at] = 1 / (rays.fan.critical_slowness * frequency)

    @property
    def delay_at_half_frequency(self) -> Array:
        """How much later (s) each ray comes at half the frequency. One that runs along a thin fast bed loses much."""
        return self.log.rays(self.pairs, self.overburden, self.wave, self.frequency / 2).time - self.time

    def _fast_bed(self, row: int) -> tuple[float, float]:
        """Find the top and base (m) of the bed that a ray runs along, where the velocity is halfway to that around."""
        path = Route.of(select(self.pairs, [row])).through(self.layers)
        fastest = path.horizontal_speed(self.wave).argmax()
        centre, wavelength = path.top[fastest], path.horizontal_speed(self.wave)[fastest] / self.frequency
        layers = self.log.layers(self.overburden, self.wave, _SHARPER * self.frequency)
        speed, edges = layers.horizontal_speed(self.wave), layers.edges
        near = (layers.base > centre - wavelength / 4) & (layers.top < centre + wavelength / 4)
        peak = int(np.argmax(speed * near))
        around = np.linspace(max(centre - wavelength, edges[0]), min(centre + wavelength, edges[-1]), 101)[1:-1]
        surroundings = np.quantile(speed[np.searchsorted(edges, around) - 1], 0.25)
        slow = np.flatnonzero(speed < (speed[peak] + surroundings) / 2 * (1 - 1e-9))
        return edges[slow[slow < peak].max(initial=-1) + 1], edges[slow[slow > peak].min(initial=len(speed))]
