"""The numbers behind a well's charts."""

from typing import Any

import numpy as np

from slantwise.logs.log import CURVES, Flag, Log, sample_edges
from slantwise.models.geometry import Route
from slantwise.physics.layers import Layers
from slantwise.physics.medium import STIFFNESSES, Array
from slantwise.physics.raytracing.fan import Fan
from slantwise.report.pages.render import rounded
from slantwise.report.pages.thinning import BINS, extremes, intervals
from slantwise.report.text.phrases import reference_name
from slantwise.store.columns import Columns, groups, records, select, spread_evenly

_ROUTES, _RAYS, _OFFSETS, _TRACES, _DEPTH_BINS = 8, 5, 201, 21, 50
_PLACE = ("wave", "source_depth_m", "receiver_depth_m")
_MEDIA_SCALES = {f"{name}_pa": 1e-9 for name in STIFFNESSES} | dict.fromkeys(("epsilon", "delta", "gamma"), 1.0)
# The columns of a study's own tables that its charts need.
CHARTED = {
    "rays": None,
    "media": [*_PLACE, "offset_m", "model", *_MEDIA_SCALES],
    "traveltimes": [*_PLACE, "offset_m", "model", "time_s", "fermat_time_s", "held_out_time_s"],
}


def log_tracks(log: Log) -> dict[str, Any]:
    edges, tracks = sample_edges(log.depth), {}
    for curve, flags in zip(CURVES, log.flags, strict=True):
        shading = {
            flag.name.lower(): rounded(intervals(flags == flag, edges), 2)
            for flag in (Flag.INTERPOLATED, Flag.ESTIMATED, Flag.SUSPECT)
        }
        tracks[curve] = outline(getattr(log, curve), edges) | shading
    return tracks


def outline(values: Array, edges: Array) -> dict[str, Any]:
    """Return a curve to draw: steps where layers are few enough to see, and otherwise a thinned line."""
    if len(values) <= BINS:
        return {"depth": rounded(np.repeat(edges, 2)[1:-1], 2), "value": rounded(np.repeat(values, 2), 0)}
    kept = extremes(values)
    return {"depth": rounded((edges[kept] + edges[kept + 1]) / 2, 2), "value": rounded(values[kept], 0)}


def study_charts(log: Log, layers: Layers, tables: dict[str, Columns]) -> dict[str, Any]:
    """Return the charts of one study. `tables` has its rows of rays, media, traveltimes, waveforms and errors."""
    in_log = layers.base > log.depth[0] - (log.depth[1] - log.depth[0]) / 4
    blocks = layers[~in_log] if in_log.sum() == len(log.depth) else layers
    outlines = {curve: outline(getattr(blocks, curve), blocks.edges) for curve in CURVES} if len(blocks) else None
    rays = select(tables["rays"], tables["rays"]["status"] == "ok")
    views = []
    for _, of_wave in groups(rays, "wave"):
        places = list(groups(of_wave, *_PLACE))
        for place, of_route in (places[index] for index in spread_evenly(len(places), _ROUTES)):
            here = {name: _at(rows, place) for name, rows in tables.items() if name != "rays"}
            views.append(_view(layers, _by_offset(of_route), here) | {"routeCount": len(places)})
    return {"blocks": outlines, "views": views}


def _at(rows: Columns, place: tuple[Any, ...]) -> Columns:
    return select(rows, np.all([rows[key] == value for key, value in zip(_PLACE, place, strict=True)], axis=0))


def _by_offset(rows: Columns, most: int = _OFFSETS) -> Columns:
    order = np.argsort(rows["offset_m"], kind="stable")
    return select(rows, order[spread_evenly(len(order), most)])


def _per_model(rows: Columns, scales: dict[str, float]) -> dict[str, Any]:
    curves = {}
    for (model,), own in groups(rows, "model"):
        own = _by_offset(own)
        curves[model] = {name: rounded(own[name] * scale, 4) for name, scale in ({"offset_m": 1.0} | scales).items()}
    return curves


def _view(layers: Layers, rays: Columns, tables: dict[str, Columns]) -> dict[str, Any]:
    route, wave = Route.of(rays), rays["wave"][0]
    turn = "" if np.isnan(route.reflector) else f" by way of {route.reflector:.1f}"
    predicted = tables["traveltimes"]
    held_out = predicted.get("held_out_time_s", predicted["time_s"]) - predicted["fermat_time_s"]
    errors = {reference_name(np.nan): _per_model(predicted | {"error_s": held_out}, {"error_s": 1e3})}
    for reference in (name for name in ("waveform", "wavelength") if f"{name}_errors" in tables):
        for (frequency,), rows in groups(tables[f"{reference}_errors"], "frequency_hz"):
            errors[reference_name(frequency, reference)] = _per_model(rows, {"error_s": 1e3})
    times = {"fermat": {"offset_m": rounded(rays["offset_m"], 4), "time_s": rounded(rays["time_s"] * 1e3, 4)}}
    return {
        "wave": wave,
        "route": f"{route.source:.1f} to {route.receiver:.1f}{turn} m",
        **_ray_charts(Fan(route.through(layers), wave), route, _by_offset(rays, _RAYS)),
        "errors": errors,
        "media": _per_model(tables["media"], _MEDIA_SCALES),
        "shearEstimated": bool(rays["estimated_shear_share"][0] > 0),
        "overburden": bool(rays["overburden_share"][0] > 0),
        "times": times | _per_model(tables["traveltimes"], {"time_s": 1e3}),
        "firstArrival": _first_arrival(rays),
        "gathers": {
            reference_name(frequency): _gather(rows, tables["waveform_times"], frequency)
            for (frequency,), rows in groups(tables["waveform_traces"], "frequency_hz")
        },
    }


def _first_arrival(rays: Columns) -> dict[str, Any] | None:
    """Return the offsets at which a head or turning wave comes before the direct ray."""
    sooner = np.isin(rays.get("first_arrival", ""), ["head", "turning"]) & np.isnan(rays["reflector_depth_m"])
    if not sooner.any():
        return None
    times = {
        "offset_m": rounded(rays["offset_m"][sooner], 4),
        "time_s": rounded(1e3 * rays["first_arrival_s"][sooner], 4),
    }
    return times | {"kind": rays["first_arrival"][sooner].tolist()}


def _ray_charts(fan: Fan, route: Route, rays: Columns) -> dict[str, Any]:
    thickness = fan.layers.thickness
    travelled = np.append(0, np.cumsum(thickness))
    corners = [route.source, *(end for _, end in route.legs)]
    corners_at = np.append(0, np.cumsum(abs(np.diff(corners))))
    depth = np.interp(travelled, corners_at, corners)
    bins = np.linspace(min(corners), max(corners), _DEPTH_BINS + 1)
    paths = []
    for offset, rapidity in zip(rays["offset_m"], rays["rapidity"], strict=True):
        slope = fan.crossing(np.array([rapidity]))[0][0]
        x, length = (np.append(0, np.cumsum(thickness * step)) for step in (slope, np.sqrt(1 + slope**2)))
        # Points evenly spaced along the ray keep a long run in a thin layer.
        ends = np.searchsorted(length, np.linspace(0, length[-1], 80))
        kept = sorted({*ends.tolist(), *np.maximum(ends - 1, 0).tolist(), int(depth.argmax())})
        weights = np.zeros(_DEPTH_BINS)
        for before, (start, end) in zip(corners_at, route.legs, strict=False):
            along = before + abs(np.clip(bins, min(start, end), max(start, end)) - start)
            weights += abs(np.diff(np.interp(along, travelled, length))) / length[-1]
        points = {"x": rounded(x[kept], 2), "depth": rounded(depth[kept], 2)}
        paths.append({"offset": rounded(offset, 1), "weights": rounded(100 * weights, 2), **points})
    return {"rays": paths, "weightEdges": rounded(bins, 3)}


def _gather(traces: Columns, picks: Columns, frequency: float) -> dict[str, Any]:
    picks = _by_offset(select(picks, (picks["frequency_hz"] == frequency) & ~np.isnan(picks["time_s"])), _TRACES)
    shown = []
    for trace, pick in zip(records(_by_offset(traces, _TRACES)), records(picks), strict=True):
        samples = np.array(trace["trace_per_m"][::2])
        shown.append(
            {
                "offset": rounded(trace["offset_m"], 4),
                "start": rounded(1e3 * trace["start_s"], 3),
                "interval": 2e3 * trace["interval_s"],
                "percent": rounded(100 * samples / abs(samples).max(initial=1e-300), 0),
                "pick": rounded(1e3 * pick["first_time_s"], 3),
                "doubt": pick["first_message"],
                "largest": rounded(1e3 * pick["time_s"], 3),
            }
        )
    return {"period": 1e3 / frequency, "traces": shown}
