"""Conditioned logs in; one study's layers out, and a row that says how they were made."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from slantwise.config import Blocking, Logs, Overburden
from slantwise.config.blocking import SMOOTHING_METHODS
from slantwise.logs.log import Log
from slantwise.models.blocking import Model, flagged, kept_tops, smoothed, smoothing_frequency
from slantwise.models.blocking import block as block_log
from slantwise.models.overburden import with_overburden
from slantwise.physics.reduction.compacting import GOAL_SHARE, MAX_LAYERS, TOLERANCE_S, compaction, misfit
from slantwise.steps.runtime.job import Paths, Results, for_each_well
from slantwise.steps.runtime.stored import model_columns, read_log, read_overburden, read_tops
from slantwise.store.columns import from_records
from slantwise.store.parts import Part
from slantwise.tables.blockings import MISFITS


def block(
    study: str,
    blocking: Blocking,
    overburden: Overburden | None,
    settings: Logs,
    inputs: Paths,
    outputs: Paths,
    tolerance: float = TOLERANCE_S,
) -> None:
    samples, tops = Part(inputs["samples"]), Part(inputs["tops"])
    above = Part(inputs["overburden"]) if "overburden" in inputs else None

    def block_well(well: str) -> Results:
        if blocking.method == "tops" and well not in tops:
            return {}  # its rays say why, and its other studies go on
        log, top_depths = read_log(samples, well), [depth for _, depth in read_tops(tops, well)]
        row: dict[str, Any] = {"study": study, "method": blocking.method, "limited": False, "message": ""}
        row |= dict.fromkeys(["frequency_hz", *(column.name for column in MISFITS)], np.nan)
        if blocking.method == "compact":
            model, outcome = _compact(log, blocking, top_depths, tolerance)
            row |= outcome
        else:
            model = block_log(log, blocking, top_depths)
        if blocking.method in SMOOTHING_METHODS:
            row["frequency_hz"] = smoothing_frequency(blocking)
        assumed = read_overburden(above, well, overburden)
        whole = with_overburden(model, log, assumed, settings, blocking, top_depths, tolerance)
        return {
            "layers": [model_columns(whole) | {"study": study}],
            "blockings": from_records([row | {"layers": len(model.layers)}]),
        }

    for_each_well(samples.wells, outputs, block_well)


def _compact(
    log: Log, blocking: Blocking, top_depths: Sequence[float], tolerance: float
) -> tuple[Model, dict[str, Any]]:
    """The compact model, and its columns of the `blockings` table."""
    smooth, most = smoothed(log, blocking), blocking.max_layers or MAX_LAYERS
    layers, p_misfit, limited = compaction(smooth, most, tolerance, kept_tops(blocking, top_depths))
    remarks = []
    if blocking.keep_tops and not any(smooth.top[0] < depth < smooth.base[-1] for depth in top_depths):
        remarks.append("There is no formation top within the log to keep.")
    if len(layers) > most:
        remarks.append(f"The formation tops alone make {len(layers)} layers, more than `max_layers` ({most}).")
    if limited:
        remarks.append(
            f"`max_layers` ({most}) stopped it short of the goal of {1e3 * GOAL_SHARE * tolerance:g} ms. Its P times "
            f"differ from the smoothed log's by up to {1e3 * p_misfit.largest:.2f} ms at {p_misfit.depth:.0f} m, and "
            f"by up to {1e3 * p_misfit.at_base:.2f} ms at the base. More layers come closer."
        )
    row: dict[str, Any] = {"limited": limited, "message": " ".join(remarks)}
    for name, found in (("p", p_misfit), ("sv", misfit(layers, smooth, "SV")), ("sh", misfit(layers, smooth, "SH"))):
        row |= {f"{name}_misfit_s": found.largest, f"{name}_base_misfit_s": found.at_base}
    return flagged(layers, log), row
