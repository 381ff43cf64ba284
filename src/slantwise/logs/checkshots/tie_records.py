"""Records a tie: the tables `checkshots` and `time_depth`, the well's columns, and the time-depth files."""

import math
from pathlib import Path

import numpy as np

from slantwise.formats.export.time_depth import opendtect_text, petrel_text
from slantwise.formats.notes import Note
from slantwise.logs.checkshots.bridges import Bridges
from slantwise.logs.checkshots.calibration import Calibration
from slantwise.logs.checkshots.levels import Levels
from slantwise.logs.checkshots.time_depth import TimeDepth
from slantwise.logs.checkshots.time_kinds import Sonic
from slantwise.logs.checkshots.time_zero import UNPLACED, TimeZero
from slantwise.logs.record import Record
from slantwise.physics.medium import Array
from slantwise.store.columns import Columns
from slantwise.store.files import safe_name

UNTIED = "the top of the log"
_POOR_FIT_S = 1.5e-3


def record_levels(
    well: Record,
    levels: Levels,
    bridges: Bridges,
    sonic: Sonic,
    table: TimeDepth | None,
    calibration: Calibration | None,
) -> None:
    """Record each level's drift and residual, and their summary. `bridges` are those that the calibration used."""
    inside, (depths, times) = levels.status == "ok", levels.valid("ok")
    used, (residual, held_out) = inside.copy(), np.full((2, len(inside)), np.nan)
    drift = np.where(sonic.holds(levels.depths), levels.times - sonic.at(levels.depths), np.nan)
    for bridge in (bridge for bridge in bridges if bridge and bridge.from_level):
        own = (levels.depths == bridge.known_depth) & np.isin(levels.status, ["above_log", "below_log"])
        used[own], drift[own] = True, bridge.time - sonic.at(bridge.depth)
        place = np.searchsorted(depths, bridge.depth)
        depths, times = np.insert(depths, place, bridge.depth), np.insert(times, place, bridge.time)
    drift -= times[0] - sonic.at(depths[0]) if len(depths) else np.nan
    facts: dict[str, str | float | int] = {"levels": len(used), "levels_used": int(used.sum())}
    facts["levels_left_out"] = int(np.isin(levels.status, ["reversed", "outlier"]).sum())
    if table:
        residual = levels.times - table.at(levels.depths)
    scatter = _rms(residual[used])
    if len(depths) > 1:
        gains = np.diff(times - sonic.at(depths))
        facts |= {"drift_s": float(gains.sum()), "logged_drift_s": float(gains[sonic.logged_between(depths)].sum())}
        facts["residual_rms_s"] = scatter
    if calibration:
        held_out[inside] = np.interp(levels.depths[inside], calibration.depths, calibration.errors.held_out, np.nan)
        facts["held_out_rms_s"] = _rms(held_out)
        ends = (depths if len(depths) else calibration.depths)[[0, -1]]
        facts["layering_delay_s"] = float(np.diff(np.interp(ends, sonic.edges, calibration.delay))[0])
        if len(depths) > 1 and scatter > _POOR_FIT_S:
            message = f"the calibrated log misses the checkshots by {1000 * scatter:.1f} ms RMS"
            well.notes.append(Note("poor_tie", message, warning=True))
    well.facts |= facts
    well.tables["checkshots"] = [
        {
            "measured_depth_m": _measured_depths(well, levels, levels.depths),
            "depth_m": levels.depths,
            "time_s": levels.times,
            "drift_s": drift,
            "residual_s": residual,
            "held_out_error_s": held_out,
            "status": levels.status,
            "line": levels.lines,
        }
    ]


def _rms(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(np.sqrt(np.mean(known**2))) if len(known) else math.nan


def _measured_depths(well: Record, levels: Levels | None, depths: Array) -> Array:
    """Convert vertical depths along the well path, which the levels' own measured depths correct."""
    measured = well.well_path.to_md(depths)
    if levels is None or not (given := np.isfinite(levels.measured) & (levels.status != "outlier")).any():
        return measured
    known, along = levels.depths[given], levels.measured[given]
    if well.well_path.rig_m < known[0]:
        known, along = np.append(well.well_path.rig_m, known), np.append(0, along)
    if np.isnan(measured).any() or np.isnan(well.well_path.to_md(known)).any():
        return np.where(np.isnan(measured), np.interp(depths, known, along, np.nan, np.nan), measured)
    return measured + np.interp(depths, known, along - well.well_path.to_md(known))


def record_time_depth(well: Record, table: TimeDepth, levels: Levels | None, interval_ends: Array) -> None:
    """Record the table and its time zero. `levels` are those that it is tied to, if any."""
    rows = table.rows(interval_ends)
    zero = levels.zero if levels else TimeZero(UNTIED, interval_ends[0])
    if math.isnan(table.zero_depth) and not zero.sure and not math.isnan(zero.depth):
        zero = TimeZero(UNPLACED, math.nan)
    well.facts |= {"time_zero": zero.name, "time_zero_depth_m": zero.depth}
    rows["measured_depth_m"] = _measured_depths(well, levels, rows["depth_m"])
    well.tables["time_depth"] = [rows]
    well.tables.setdefault("documents", []).extend(_files(well, rows, levels, zero))


def _files(well: Record, rows: Columns, levels: Levels | None, zero: TimeZero) -> list[Columns]:
    sea_level = levels.sea_level if levels else well.well_path.sea_level_m
    remarks = [f"Time datum: {zero.name}"]
    if not math.isnan(sea_level - zero.depth):
        remarks.append(f"Elevation of time datum: {sea_level - zero.depth:.2f} m")
    name = Path(well.source.checkshots).name
    if levels is None:
        remarks.append("Not tied: add the time at the time datum before use with seismic data")
    elif well.facts["calibrated"]:
        remarks.append(f"The sonic is calibrated to the checkshots in {name}")
    else:
        remarks.append(f"The sonic is not corrected for drift; its times are shifted to the checkshots in {name}")
    stem = f"time_depth/{safe_name(well.source.name)}{'' if levels else '.untied'}"
    vertical = rows["depth_m"]
    depths = {"MD": rows["measured_depth_m"], "TVDSS": vertical - sea_level, "TVD": vertical}
    depths = {title: values for title, values in depths.items() if np.isfinite(values).all()}
    texts = {
        "petrel": petrel_text(well.source.name, depths, rows["time_s"], remarks),
        "opendtect": opendtect_text(depths, rows["time_s"], remarks),
    }
    return [{"path": f"{stem}.{program}.txt", "content": text} for program, text in texts.items()]
