"""Trace a study's Fermat rays through its layers."""

import numpy as np

from slantwise import limits
from slantwise.config import Geometry
from slantwise.errors import InputError
from slantwise.models.geometry import Route, routes
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.raytracing.arrivals import first_arrivals
from slantwise.physics.raytracing.rays import Rays, shoot
from slantwise.physics.raytracing.rays import trace as trace_rays
from slantwise.steps.runtime.job import Paths, Results, for_each_well
from slantwise.steps.runtime.stored import read_layers, read_tops
from slantwise.store.columns import Columns
from slantwise.store.parts import Part
from slantwise.store.schemas import partial_rows

_MESSAGES = {
    "ok": "",
    "past_critical": "the ray turns back at that depth: use a smaller takeoff angle",
    "later_branch": "qSV has a triplication here, and another ray reaches this offset sooner",
}


def trace(study: str, geometry: Geometry, waves: list[Wave], ray_layers: bool, inputs: Paths, outputs: Paths) -> None:
    """Trace each wave between the study's sources and receivers in each well. `ray_layers` keeps every crossing."""
    wells, tops, stacks = Part(inputs["wells"]), Part(inputs["tops"]), Part(inputs["layers"])

    def trace_well(well: str) -> Results:
        facts = wells.read(well, ["status", "top_m", "base_m"])
        if facts["status"][0] != "ok" or well in stacks.failures:
            return {}
        extent = facts["top_m"][0], facts["base_m"][0]
        layers = read_layers(stacks, well) if well in stacks else None
        placed = list(routes(geometry, extent, layers, read_tops(tops, well)))
        if layers is None:
            return {
                "rays": [_untraced(route, geometry) | {"study": study, "wave": w} for route in placed for w in waves]
            }
        crossings = len(layers) * geometry.pair_count * len(waves) * (1 + geometry.reflects)
        if ray_layers and crossings > limits.RAY_LAYER_ROWS:
            raise InputError(
                f"study '{study}': `ray_layers` would take up to {crossings:,} rows, over the limit of "
                f"{limits.RAY_LAYER_ROWS:,} a well. Use blocking or fewer offsets."
            )
        edges = layers.edges
        estimated = stacks.read(well, ["estimated_shear_share"])["estimated_shear_share"]
        totals = {
            "estimated_shear_share": np.append(0, np.cumsum(estimated * layers.thickness)),
            "overburden_share": np.minimum(edges, extent[0]),
        }
        results: dict[str, list[Columns]] = {"rays": [], "ray_layers": []}
        for route, wave in ((route.for_wave(wave, layers), wave) for route in placed for wave in waves):
            keys = {"study": study, "wave": wave}
            if route.status != "ok":
                rows = _untraced(route, geometry)
                if route.status == "same_depth":
                    rows |= _first_arrival_columns(layers, route, wave, rows["offset_m"])
                results["rays"].append(rows | keys)
                continue
            rays, pairs = _rays(route, route.through(layers), geometry, wave)
            shares = {name: route.share(edges, total) for name, total in totals.items()}
            direct = rays if not geometry.reflects and (rays.status == "ok").all() else None
            first = _first_arrival_columns(layers, route, wave, rays.offset, direct)
            results["rays"].append(pairs | keys | shares | _ray_columns(rays, route, geometry) | first)
            if ray_layers:
                results["ray_layers"].append(_crossings(rays, pairs) | keys)
        return results

    for_each_well(wells.wells, outputs, trace_well)


def _untraced(route: Route, geometry: Geometry) -> Columns:
    why = {"status": route.status, "message": route.message, "takeoff_deg": geometry.takeoff_deg}
    return partial_rows("rays", route.pairs(geometry) | why | {"reflector_depth_m": route.reflector})


def _rays(route: Route, path: Layers, geometry: Geometry, wave: Wave) -> tuple[Rays, Columns]:
    if geometry.takeoff_deg:
        rays = shoot(path, geometry.takeoff_deg, wave)
        return rays, route.at(rays.offset)
    pairs = route.pairs(geometry)
    return trace_rays(path, pairs["offset_m"], wave), pairs


def _ray_columns(rays: Rays, route: Route, geometry: Geometry) -> Columns:
    heaviest = rays.fan.layers[rays.max_weight_layer]
    blank = np.where(np.isnan(rays.time), np.nan, 1)
    return {
        "reflector_depth_m": route.reflector,
        "status": rays.status,
        "message": [_MESSAGES[status.split()[0]] for status in rays.status],
        "takeoff_deg": geometry.takeoff_deg or rays.takeoff_deg,
        "ray_parameter_s_m": rays.ray_parameter,
        "rapidity": rays.rapidity,
        "time_s": rays.time,
        "branches": rays.branches,
        "max_weight": rays.max_weight,
        "max_weight_top_m": heaviest.top * blank,
        "max_weight_thickness_m": heaviest.thickness * blank,
    }


def _first_arrival_columns(
    layers: Layers, route: Route, wave: Wave, offsets: Array, direct: Rays | None = None
) -> Columns:
    """Find each pair's first arrival. It is empty where a takeoff angle gave no offset."""
    known = ~np.isnan(offsets)
    time, kind, depth = np.full(len(known), np.nan), np.full(len(known), "", dtype=object), np.full(len(known), np.nan)
    time[known], kind[known], depth[known], _ = first_arrivals(
        layers, route.source, route.receiver, offsets[known], wave, direct
    )
    return {"first_arrival_s": time, "first_arrival": kind, "first_arrival_depth_m": depth}


def _crossings(rays: Rays, pairs: Columns) -> Columns:
    path, traced = rays.fan.layers, ~np.isnan(rays.time)
    offsets = {name: np.repeat(pairs[name][traced], len(path)) for name in ("offset_m", "offset_ratio")}
    per_layer = {"top_m": path.top, "thickness_m": path.thickness}
    per_crossing = {"length_m": rays.lengths, "time_s": rays.layer_times, "weight": rays.weights}
    return (
        pairs
        | offsets
        | {name: np.tile(values, traced.sum()) for name, values in per_layer.items()}
        | {name: values[traced].ravel() for name, values in per_crossing.items()}
    )
