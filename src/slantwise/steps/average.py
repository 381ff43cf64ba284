"""A study's layers and rays in; its equivalent media and their traveltimes out."""

from slantwise.config import ModelName
from slantwise.models.routes import Route
from slantwise.physics.backus import backus
from slantwise.physics.fan import Fan
from slantwise.physics.fitting import fit_medium
from slantwise.physics.medium import Medium
from slantwise.physics.wavefront import arrival
from slantwise.steps.job import Paths, Results, for_each_well
from slantwise.steps.stored import pair_columns, read_layers, stiffness_columns, thomsen_columns
from slantwise.store.columns import Columns, groups, select
from slantwise.store.parts import Part


def average(models: list[ModelName], inputs: Paths, outputs: Paths, averaged: bool = True) -> None:
    """`averaged` says whether solid overburden counts in the media."""
    stacks, all_rays = Part(inputs["layers"]), Part(inputs["rays"])

    def average_well(well: str) -> Results:
        layers, rays = read_layers(stacks, well), all_rays.read(well)
        results: dict[str, list[Columns]] = {"media": [], "traveltimes": []}
        for _, of_route in groups(select(rays, rays["status"] == "ok"), "source_depth_m", "receiver_depth_m"):
            route = Route.of(of_route)
            path = route.through(layers)
            by_wave = {wave: rows for (wave,), rows in groups(of_route, "wave")}
            media, unconstrained = {"thickness": backus(path)}, ""
            if "fitted" in models:
                times = {wave: (rows["offset_m"], rows["time_s"]) for wave, rows in by_wave.items()}
                fit = fit_medium(media["thickness"], route.height, times)
                media["fitted"], unconstrained = fit.medium, ",".join(fit.unconstrained)
            for wave, rows in by_wave.items():
                for model in models:
                    if model == "slant" or model == "traveltime":
                        media[model] = Fan(path, wave).medium(rows["rapidity"], model)
                    medium = media[model]
                    keys = pair_columns(rows) | {
                        "model": model,
                        "shear_estimated": rows["estimated_shear_share"] > 0,
                        "overburden_share": rows["overburden_share"],
                    }
                    held = {"unconstrained": unconstrained if model == "fitted" else ""}
                    results["media"].append(keys | _medium_columns(medium) | held)
                    time, _, branches = arrival(medium, rows["offset_m"], route.height, wave)
                    times_s = {"time_s": time, "fermat_time_s": rows["time_s"], "error_s": time - rows["time_s"]}
                    results["traveltimes"].append(keys | times_s | {"branches": branches, "held_out_time_s": time})
        return results

    for_each_well(stacks.wells, outputs, average_well)


def _medium_columns(medium: Medium) -> Columns:
    processing = {"vnmo_m_s": medium.nmo_speed, "eta": medium.eta, "stable": medium.stable}
    return stiffness_columns(medium) | thomsen_columns(medium) | processing
