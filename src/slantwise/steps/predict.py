"""Predicts each measured pick through a study's layers and its equivalent media."""

from functools import partial

import numpy as np

from slantwise.config import ModelName
from slantwise.models.geometry import NO_TOPS, Route
from slantwise.models.media import model_times
from slantwise.models.pick_geometry import over_depth_pairs, within
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array
from slantwise.physics.raytracing.arrivals import first_arrivals
from slantwise.physics.vsp.pick_qc import vertical_errors
from slantwise.steps.runtime.job import Paths, Results, for_each_well
from slantwise.steps.runtime.stored import read_layers
from slantwise.store.columns import Columns, select
from slantwise.store.parts import Part
from slantwise.store.schemas import partial_rows

_SAME_DEPTH = "source and receiver are at one depth, where an equivalent medium is not valid"


def predict(study: str, models: list[ModelName], averaged: bool, inputs: Paths, outputs: Paths) -> None:
    """Write each well's picks with their errors through the study's layers, and through each of these models."""
    wells, measured, stacks = (Part(inputs[table]) for table in ("wells", "measured_picks", "layers"))

    def predict_well(well: str) -> Results:
        if well in stacks.failures:
            return {}
        picks = measured.read(well)
        if well not in stacks:
            keys = {"study": study, "status": "no_tops", "message": NO_TOPS}
            return {"picks": [partial_rows("picks", picks | keys | {"model": model}) for model in ("fermat", *models)]}
        layers, log_top = read_layers(stacks, well), wells.read(well, ["top_m"])["top_m"][0]

        def times(model: ModelName | None, source: float, receiver: float, offsets: Array) -> Array:
            if model is None:
                return first_arrivals(layers, source, receiver, offsets).time
            return model_times(layers, Route(source, receiver), offsets, model, log_top, averaged)

        rows = []
        for model in (None, *models):
            why = _statuses(layers, picks, is_medium=model is not None)
            time, reached = np.full(len(picks["line"]), np.nan), why["status"] == "ok"
            time[reached] = over_depth_pairs(layers, select(picks, reached), partial(times, model))
            rows.append(picks | why | _errors(picks, time) | {"study": study, "model": model or "fermat"})
        return {"picks": rows}

    for_each_well(measured.wells, outputs, predict_well)


def _statuses(layers: Layers, picks: Columns, is_medium: bool) -> Columns:
    status, message = (np.full(len(picks["line"]), word, dtype=object) for word in ("ok", ""))
    level = is_medium & (abs(picks["receiver_depth_m"] - picks["source_depth_m"]) <= 3 * SAME_DEPTH_M)
    status[level], message[level] = "same_depth", _SAME_DEPTH
    top, base = layers.edges[[0, -1]]
    for end in ("receiver", "source"):
        depths = picks[f"{end}_depth_m"]
        outside = ~within(layers, depths)
        words = f"the {end} is outside the layers, {top:.4f} to {base:.4f} m"
        status[outside], message[outside] = "outside_log", words
        message[outside & (depths < top)] = f"{words}; an `overburden` would reach it"
    return {"status": status, "message": message}


def _errors(picks: Columns, time: Array) -> Columns:
    error = time - picks["measured_time_s"]
    valid = np.where(picks["wild"], np.nan, error)
    vertical = vertical_errors(picks["source_depth_m"], picks["receiver_depth_m"], picks["offset_m"], valid)
    vertical[np.isnan(time)] = np.nan
    return {"time_s": time, "error_s": error, "vertical_error_s": vertical, "moveout_error_s": error - vertical}
