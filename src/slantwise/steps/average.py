"""Compute a study's equivalent media and their traveltimes from its layers and rays."""

import numpy as np

from slantwise.config import ModelName
from slantwise.models.geometry import Route
from slantwise.models.media import Passage, predictions
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Medium, Wave
from slantwise.physics.raytracing.fan import Fan
from slantwise.physics.raytracing.rays import Rays, trace
from slantwise.steps.runtime.job import Paths, Results, for_each_well
from slantwise.steps.runtime.stored import pair_columns, read_layers, stiffness_columns, thomsen_columns
from slantwise.store.columns import Columns, groups, select
from slantwise.store.parts import Part


def average(models: list[ModelName], inputs: Paths, outputs: Paths, averaged: bool = True) -> None:
    """Compute these models' media and times in each well. With `averaged`, solid overburden counts in the media."""
    stacks, all_rays = Part(inputs["layers"]), Part(inputs["rays"])
    wells = None if averaged else Part(inputs["wells"])

    def average_well(well: str) -> Results:
        layers, rays = read_layers(stacks, well), all_rays.read(well)
        log_top = -np.inf if wells is None else wells.read(well, ["top_m"])["top_m"][0]
        results: dict[str, list[Columns]] = {"media": [], "traveltimes": []}
        for _, of_route in groups(select(rays, rays["status"] == "ok"), "source_depth_m", "receiver_depth_m"):
            passage = Passage(Route.of(of_route).through(layers), log_top)
            by_wave = {wave: rows for (wave,), rows in groups(of_route, "wave")}
            fermat = {wave: _stored_rays(passage.path, wave, rows) for wave, rows in by_wave.items()}
            for wave, model, found in predictions(passage, models, fermat):
                rows = by_wave[wave]
                keys = pair_columns(rows) | {
                    "model": model,
                    "shear_estimated": rows["estimated_shear_share"] > 0,
                    "overburden_share": rows["overburden_share"],
                }
                about = {"thickness_m": passage.height, "outside_layers": passage.is_outside(found.medium)}
                about["unconstrained"] = ",".join(found.unconstrained)
                results["media"].append(keys | _medium_columns(found.medium) | about)
                times = {"time_s": found.time, "held_out_time_s": found.held_out_time, "branches": found.branches}
                errors = {"fermat_time_s": rows["time_s"], "error_s": found.time - rows["time_s"]}
                results["traveltimes"].append(keys | times | errors)
        return results

    for_each_well(stacks.wells, outputs, average_well)


def _stored_rays(path: Layers, wave: Wave, rows: Columns) -> Rays:
    fan = Fan(path, wave)
    if fan.triplicates_about_horizontal:  # the rapidity alone does not name such a ray
        return trace(path, rows["offset_m"], wave)
    return Rays(fan, *(rows[name] for name in ("rapidity", "offset_m", "time_s", "branches", "status")))


def _medium_columns(medium: Medium) -> Columns:
    processing = {"vnmo_m_s": medium.nmo_speed, "eta": medium.eta, "stable": medium.stable}
    return stiffness_columns(medium) | thomsen_columns(medium) | processing
