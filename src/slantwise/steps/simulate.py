"""Compute and pick seismograms of unblocked logs, for one geometry, wave and frequency.

The rows follow the order of a study's rays, and carry no study's name: several may share them.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from slantwise.config import Geometry, Logs
from slantwise.models.coverage_grid import coverage_grid
from slantwise.models.geometry import Route, routes
from slantwise.models.overburden import under_overburden
from slantwise.physics.full_waveform.ends import Ends
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Wave
from slantwise.physics.picking import pick_first, pick_peak
from slantwise.physics.waveform import (
    BLOCKS_PER_WAVELENGTH,
    LONGEST_MINUTES,
    NotCoveredError,
    Trace,
    seismograms,
    stays_in_water,
)
from slantwise.steps.runtime.job import Paths, Results, for_each_well
from slantwise.steps.runtime.stored import read_log, read_overburden, read_tops
from slantwise.store.columns import Columns, from_records, records, select
from slantwise.store.parts import Part

_NEAREST_WAVELENGTHS = 0.1
_COVERAGE_MINUTES = 1.0  # a short, high-frequency study must not wait long for the whole log
_PLACE = ("source_depth_m", "receiver_depth_m", "offset_m", "offset_ratio")


@dataclass
class _Pair:
    """A source and a receiver: their columns of `_PLACE`, and a trace or the reason why there is none."""

    place: dict[str, float]
    route: Route
    trace: Trace | None = None

    @property
    def distance(self) -> float:
        return math.hypot(self.place["offset_m"], self.route.height)

    def decline(self, status: str, message: str) -> None:
        self.route = self.route._replace(status=status, message=message)


def simulate(
    geometry: Geometry,
    wave: Wave,
    frequency: float,
    settings: Logs,
    inputs: Paths,
    outputs: Paths,
    ends: Ends = "sample",
    coverage: bool = False,
) -> None:
    """Write the picks and traces of each well, and with `coverage` the picks of its whole log too.

    Takeoff angles give offsets only once rays are traced, so then `inputs` has the study's rays.
    """
    samples, tops = Part(inputs["samples"]), Part(inputs["tops"])
    above = Part(inputs["overburden"]) if "overburden" in inputs else None
    rays = Part(inputs["rays"]) if "rays" in inputs else None

    def simulate_well(well: str) -> Results:
        log = read_log(samples, well)
        unblocked = log.layers()
        layers = under_overburden(unblocked, log, read_overburden(above, well, geometry.overburden), settings)
        if rays:
            pairs = _pairs_of_rays(rays.read(well), wave)
        else:
            pairs = _place_pairs(geometry, wave, unblocked, layers, read_tops(tops, well))
        grid = _coverage_pairs(unblocked) if coverage else []
        recorder = _Recorder(unblocked, wave, frequency, ends)
        recorder.record(layers, pairs, grid)
        return {
            "waveform_times": from_records([recorder.picks(pair) | {"study": ""} for pair in pairs]),
            "waveform_traces": from_records([recorder.keys(p) | _trace_row(p.trace) for p in pairs if p.trace]),
            "coverage_times": from_records([recorder.picks(pair) for pair in grid]),
        }

    for_each_well(samples.wells, outputs, simulate_well)


def _pairs_of_rays(rays: Columns, wave: Wave) -> list[_Pair]:
    route = ("source_depth_m", "receiver_depth_m", "reflector_depth_m", "status", "message")
    return [
        _Pair({name: ray[name] for name in _PLACE}, Route(*(ray[name] for name in route)))
        for ray in records(select(rays, rays["wave"] == wave))
    ]


def _place_pairs(
    geometry: Geometry, wave: Wave, log: Layers, layers: Layers, tops: list[tuple[str, float]]
) -> list[_Pair]:
    pairs = []
    for placed in routes(geometry, (log.edges[0], log.edges[-1]), layers, tops):
        route, columns = placed.for_wave(wave, layers), placed.pairs(geometry)
        places = records(dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True)))
        pairs += [_Pair(place, route) for place in places]
    return pairs


def _coverage_pairs(log: Layers) -> list[_Pair]:
    places = records(coverage_grid(log).pairs)
    return [_Pair(place, Route(place["source_depth_m"], place["receiver_depth_m"])) for place in places]


def _trace_row(trace: Trace) -> dict[str, Any]:
    return {"study": "", "start_s": trace.start, "interval_s": trace.interval, "trace_per_m": trace.amplitude}


@dataclass(frozen=True)
class _Recorder:
    """The waveforms of one log, wave and frequency."""

    log: Layers
    wave: Wave
    frequency: float
    ends: Ends

    def record(self, layers: Layers, pairs: list[_Pair], grid: list[_Pair]) -> None:
        """Give traces to a study's pairs in its layers, and to the coverage grid's in the log alone."""
        gathers: dict[float, list[_Pair]] = {}
        for pair in self._recordable(layers, pairs):
            gathers.setdefault(pair.route.source, []).append(pair)
        grid = self._recordable(self.log, grid)
        for gather in gathers.values():
            if grid and len(layers) == len(self.log) and _spans(gather, grid):
                try:
                    self._shoot(layers, gather + grid)
                    grid = []
                    continue
                except NotCoveredError:  # either may still be affordable alone
                    pass
            self._shoot_or_decline(layers, gather)
        if grid:
            self._shoot_or_decline(self.log, grid, _COVERAGE_MINUTES)

    def _recordable(self, layers: Layers, pairs: list[_Pair]) -> list[_Pair]:
        """Decline the pairs that can have no pulse, and return the others that have a path."""
        velocities = layers.vertical_speed(self.wave)
        for pair in (pair for pair in pairs if pair.route.status == "ok"):
            source, receiver, reflector, *_ = pair.route
            wavelength = velocities[max(layers.top.searchsorted(source, side="right") - 1, 0)] / self.frequency
            if pair.distance < _NEAREST_WAVELENGTHS * wavelength:
                pair.decline("ambiguous", "the receiver is within a tenth of a wavelength of the source")
            elif math.isnan(reflector) and stays_in_water(layers, source, receiver):
                pair.decline("not_covered", "waveforms do not cover a direct path that stays in water")
        return [pair for pair in pairs if pair.route.status == "ok"]

    def _shoot_or_decline(self, layers: Layers, gather: list[_Pair], minutes: float = LONGEST_MINUTES) -> None:
        try:
            self._shoot(layers, gather, minutes)
        except NotCoveredError as error:
            for pair in gather:
                pair.decline("not_covered", str(error))

    def _shoot(self, layers: Layers, gather: list[_Pair], minutes: float = LONGEST_MINUTES) -> None:
        """Compute the traces of pairs that share a source and a reflector."""
        route = gather[0].route
        # Pre-averaging moves far S picks by up to 0.1 ms, and saves little. `sample` gives the first release's SH.
        blocks = BLOCKS_PER_WAVELENGTH if self.wave == "P" or (self.wave, self.ends) == ("SH", "sample") else None
        traces = seismograms(
            layers,
            route.source,
            [pair.route.receiver for pair in gather],
            [pair.place["offset_m"] for pair in gather],
            self.frequency,
            self.wave,
            blocks,
            self.ends,
            log_top=self.log.top[0],
            reflector_depth=None if math.isnan(route.reflector) else route.reflector,
            longest_minutes=minutes,
        )
        for pair, trace in zip(gather, traces, strict=True):
            pair.trace = trace

    def keys(self, pair: _Pair) -> dict[str, Any]:
        return pair.place | {"wave": self.wave, "frequency_hz": self.frequency}

    def picks(self, pair: _Pair) -> dict[str, Any]:
        """Make a pair's row, with the time and status of its largest peak and of its first pulse."""
        row = self.keys(pair)
        for prefix, picker in (("first_", partial(pick_first, wave=self.wave)), ("", pick_peak)):
            time, height, status, message = math.nan, math.nan, pair.route.status, pair.route.message
            if pair.trace:
                time, height, message = picker(pair.trace.times, pair.trace.amplitude, self.frequency, pair.distance)
                status = "ambiguous" if message else "ok"
            row |= {f"{prefix}time_s": time, f"{prefix}status": status, f"{prefix}message": message}
        return row | {"amplitude_per_m": height}


def _spans(gather: list[_Pair], grid: list[_Pair]) -> bool:
    """Tell whether a gather is of the grid's direct wave and goes as far, so that the grid adds little work to it."""
    route, farthest = gather[0].route, max(pair.distance for pair in gather)
    same_wave = route.source == grid[0].route.source and math.isnan(route.reflector)
    return same_wave and farthest > max(pair.distance for pair in grid) - SAME_DEPTH_M
