"""Unblocked logs in; seismograms and their picks out, for one geometry, wave and frequency.

The rows follow the order of a study's rays, and carry no study's name: several may share them.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from slantwise.config import Blocking, Geometry, Logs
from slantwise.models.blocking import block
from slantwise.models.geometry import routes
from slantwise.models.overburden import with_overburden
from slantwise.physics.full_waveform.ends import Ends
from slantwise.physics.full_waveform.picking import pick_first, pick_peak
from slantwise.physics.full_waveform.seismograms import NotCoveredError, Trace, seismograms, stays_in_water
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Wave
from slantwise.steps.runtime.job import Paths, Results, for_each_well
from slantwise.steps.runtime.stored import read_log, read_overburden, read_tops
from slantwise.store.columns import Columns, from_records, records, select
from slantwise.store.parts import Part

_NEAREST_WAVELENGTHS = 0.1
_PLACE = ("source_depth_m", "receiver_depth_m", "offset_m", "offset_ratio")


def simulate(
    geometry: Geometry,
    wave: Wave,
    frequency: float,
    settings: Logs,
    inputs: Paths,
    outputs: Paths,
    ends: Ends = "sample",
) -> None:
    """Takeoff angles give offsets only once rays are traced, so then `inputs` has the study's rays too."""
    samples, tops = Part(inputs["samples"]), Part(inputs["tops"])
    above = Part(inputs["overburden"]) if "overburden" in inputs else None
    rays = Part(inputs["rays"]) if "rays" in inputs else None

    def simulate_well(well: str) -> Results:
        log = read_log(samples, well)
        unblocked = block(log, Blocking.model_validate({}))
        layers = with_overburden(unblocked, log, read_overburden(above, well, geometry.overburden), settings).layers
        if rays:
            pairs = _pairs_of_rays(rays.read(well), wave)
        else:
            pairs = _place_pairs(geometry, wave, unblocked.layers, layers, read_tops(tops, well))
        for pair in pairs:
            pair |= {"wave": wave, "frequency_hz": frequency, "time_s": np.nan, "amplitude_per_m": np.nan}
            pair["first_time_s"] = np.nan
            if pair["status"] == "ok":
                pair |= _coverage(pair, geometry, layers)
        shoot = partial(seismograms, layers, frequency=frequency, wave=wave, ends=ends, log_top=unblocked.layers.top[0])
        if wave == "SH" and ends == "averaged":  # pre-averaging moves far SH picks by up to 0.1 ms, and saves little
            shoot = partial(shoot, blocks_per_wavelength=None)
        traces = []
        for source in dict.fromkeys(pair["source_depth_m"] for pair in pairs):
            wanted = [pair for pair in pairs if pair["status"] == "ok" and pair["source_depth_m"] == source]
            traces += _record(wanted, shoot, source, frequency) if wanted else []
        for pair in pairs:
            pair.setdefault("first_status", pair["status"])
            pair.setdefault("first_message", pair["message"])
        return {"waveform_times": from_records(pairs), "waveform_traces": from_records(traces)}

    for_each_well(samples.wells, outputs, simulate_well)


def _pairs_of_rays(rays: Columns, wave: Wave) -> list[dict[str, Any]]:
    return records(select({name: rays[name] for name in (*_PLACE, "status", "message")}, rays["wave"] == wave))


def _place_pairs(
    geometry: Geometry, wave: Wave, log: Layers, layers: Layers, tops: list[tuple[str, float]]
) -> list[dict[str, Any]]:
    pairs = []
    for route in routes(geometry, (log.edges[0], log.edges[-1]), layers, tops):
        route = route.for_wave(wave, layers)
        columns = route.pairs(geometry) | {"status": route.status, "message": route.message}
        pairs += records(dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True)))
    return pairs


def _distance(pair: dict[str, Any]) -> float:
    return float(np.hypot(pair["offset_m"], pair["receiver_depth_m"] - pair["source_depth_m"]))


def _coverage(pair: dict[str, Any], geometry: Geometry, layers: Layers) -> dict[str, str]:
    if pair["wave"] == "SV" or geometry.reflects:
        what = "SV waves" if pair["wave"] == "SV" else "reflections"
        return {"status": "not_covered", "message": f"the waveform step does not cover {what}"}
    at_source = max(np.searchsorted(layers.top, pair["source_depth_m"], side="right") - 1, 0)
    wavelength = layers.pick(at_source).vertical_speed(pair["wave"]) / pair["frequency_hz"]
    if _distance(pair) < _NEAREST_WAVELENGTHS * wavelength:
        return {"status": "ambiguous", "message": "the receiver is within a tenth of a wavelength of the source"}
    if stays_in_water(layers, pair["source_depth_m"], pair["receiver_depth_m"]):
        return {"status": "not_covered", "message": "the waveform step does not cover a path that stays in water"}
    return {}


def _record(
    pairs: list[dict[str, Any]], shoot: Callable[..., list[Trace]], source: float, frequency: float
) -> list[Columns]:
    """Fill in the picks of one source's pairs, and return their traces."""
    depths, offsets = ([pair[name] for pair in pairs] for name in ("receiver_depth_m", "offset_m"))
    try:
        traces = shoot(source, depths, offsets)
    except NotCoveredError as error:
        for pair in pairs:
            pair |= {"status": "not_covered", "message": str(error)}
        return []
    rows = []
    for pair, trace in zip(pairs, traces, strict=True):
        time, amplitude, doubt = pick_peak(trace.times, trace.amplitude, frequency, _distance(pair))
        first = pick_first(trace.times, trace.amplitude, frequency, _distance(pair))
        pair |= {
            "first_time_s": first.time,
            "first_status": "ambiguous" if first.doubt else "ok",
            "first_message": first.doubt,
            "time_s": time,
            "amplitude_per_m": amplitude,
            "status": "ambiguous" if doubt else "ok",
            "message": doubt,
        }
        keys = {name: pair[name] for name in (*_PLACE, "wave", "frequency_hz")}
        rows.append(keys | {"start_s": trace.start, "interval_s": trace.interval, "trace_per_m": trace.amplitude})
    return rows
