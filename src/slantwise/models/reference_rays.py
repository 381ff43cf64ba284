"""Rays through the smoothed log, which stand in for a wave of one frequency where there is no waveform."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from slantwise.config import Logs, Overburden
from slantwise.logs.log import Log
from slantwise.models.blocking import Model
from slantwise.models.geometry import Route
from slantwise.models.overburden import with_overburden
from slantwise.physics.averaging.smoothing import smooth
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.raytracing.rays import trace
from slantwise.store.columns import Columns, groups, select

_SHARPER = 4.0  # times the frequency: smoothing for the wave itself makes a bed look three times too thick


class SmoothedLog:
    """One well's log, smoothed for any wave and frequency. Studies that share pairs share the rays through it."""

    def __init__(self, log: Log, settings: Logs) -> None:
        self._log, self._settings = log, settings
        self._smoothed: dict[tuple[float, bool], Layers] = {}
        self._traced: dict[tuple[object, ...], SmoothedRays] = {}

    @cached_property
    def unblocked(self) -> Layers:
        """The log's samples as layers."""
        return self._log.layers()

    def rays(self, pairs: Columns, overburden: Overburden | None, wave: Wave, frequency: float) -> "SmoothedRays":
        """Return the rays through the log smoothed for a frequency (Hz). `pairs` are rows of `rays` with status ok."""
        places = [pairs[f"{name}_m"] for name in ("source_depth", "receiver_depth", "reflector_depth", "offset")]
        key = (repr(overburden), wave, frequency, np.array(places).tobytes())
        return self._traced.setdefault(key, SmoothedRays(self, pairs, overburden, wave, frequency))

    def layers(self, overburden: Overburden | None, wave: Wave, frequency: float) -> Layers:
        """Return the log smoothed for a wave and frequency (Hz), under any overburden."""
        key = (frequency, wave == "P")
        if key not in self._smoothed:
            self._smoothed[key] = smooth(self.unblocked, frequency, wave)
        layers = self._smoothed[key]
        bare = Model(layers, np.zeros((3, len(layers)), dtype=np.int8), np.zeros(len(layers)))
        return with_overburden(bare, self._log, overburden, self._settings).layers


@dataclass(frozen=True, eq=False)
class SmoothedRays:
    """The direct ray of each pair. Nothing is traced until it is asked for."""

    log: SmoothedLog
    pairs: Columns
    overburden: Overburden | None
    wave: Wave
    frequency: float

    @property
    def time(self) -> Array:
        return self._traced[0]

    @property
    def sine(self) -> Array:
        """The sine of each ray's angle from the vertical in the fastest rock on its path."""
        return self._traced[1]

    @property
    def wavelength(self) -> Array:
        """The wavelength (m) in that fastest rock."""
        return self._traced[2]

    @property
    def delay_at_half_frequency(self) -> Array:
        """How much later (s) each ray comes at half the frequency. One that runs along a thin fast bed loses much."""
        return self.log.rays(self.pairs, self.overburden, self.wave, self.frequency / 2).time - self.time

    @cached_property
    def _traced(self) -> Array:
        layers, count = self.log.layers(self.overburden, self.wave, self.frequency), len(self.pairs["offset_m"])
        found = np.empty((3, count))
        for _, rows in groups(self.pairs | {"row": np.arange(count)}, "source_depth_m", "receiver_depth_m"):
            rays = trace(Route.of(rows).through(layers), rows["offset_m"], self.wave)
            found[:2, rows["row"]] = rays.time, abs(np.tanh(rays.rapidity))
            found[2, rows["row"]] = 1 / (rays.fan.critical_slowness * self.frequency)
        return found

    @cached_property
    def fast_bed(self) -> Callable[[int], tuple[float, float]]:
        return cache(self._fast_bed)

    def _fast_bed(self, row: int) -> tuple[float, float]:
        """Find the top and base (m) of the bed that a ray runs along, where the velocity is halfway to that around."""
        route = Route.of(select(self.pairs, [row]))
        path = route.through(self.log.layers(self.overburden, self.wave, self.frequency))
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
