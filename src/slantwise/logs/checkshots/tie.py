"""Ties a log to its checkshots, and gives every well its time-depth table."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.export.time_depth import opendtect_text, petrel_text
from slantwise.formats.notes import Note
from slantwise.logs.checkshots.calibration import Calibration, calibrate, describe_changes
from slantwise.logs.checkshots.levels import Levels, read_levels
from slantwise.logs.checkshots.time_depth import Stretch, TimeDepth
from slantwise.logs.checkshots.time_kinds import LEAST_SPAN_S, Sonic
from slantwise.logs.checkshots.time_zero import UNPLACED, TimeZero
from slantwise.logs.checkshots.unlogged import above_log, below_log, bridged_time, known_start, sea
from slantwise.logs.log import Log
from slantwise.logs.record import Record, blame
from slantwise.physics.medium import Array
from slantwise.store.files import safe_name

UNTIED = "the top of the log"
_FEW_LEVELS = 3
_POOR_FIT_S = 1.5e-3


class _Tie(NamedTuple):
    log: Log
    table: TimeDepth
    levels: Levels | None = None  # those that give the table its time zero


def tie(well: Record, log: Log, settings: Logs) -> Log:
    """The calibrated log, or the same one if the well has no checkshots."""
    sonic = Sonic.of(log)
    result = _untied(log, sonic)
    if well.source.checkshots:
        try:
            with blame(well.source.checkshots):
                result = _tied(well, log, sonic, settings)
        except InputError as error:
            if settings.calibration != "none":
                raise
            well.notes.append(Note("checkshots", f"the checkshots were not used: {error}", warning=True))
    well.facts["calibrated"] = result.log is not log
    _record_time_depth(well, result)
    return result.log


def _untied(log: Log, sonic: Sonic) -> _Tie:
    return _Tie(log, TimeDepth([Stretch(sonic.edges, sonic.times, "sonic")]))


def _tied(well: Record, log: Log, sonic: Sonic, settings: Logs) -> _Tie:
    levels = read_levels(well, sonic)
    _warn_of_few(well, levels, settings)
    depths, times = levels.sound("ok")
    water = sea(levels, well.datum.water_depth_m, sonic.edges[0])
    calibration = _calibration(log, depths, times, known_start(levels, water, sonic), settings)
    if calibration:
        well.notes += describe_changes(log, calibration.log)
        logged = Stretch(sonic.edges, calibration.times, "calibrated")
    else:
        at_top = times[0] - sonic.at(depths[0]) if len(depths) else bridged_time(levels, sonic, well.notes)
        logged = Stretch(sonic.edges, sonic.times + at_top, "sonic")
    if math.isnan(logged.times[0]):
        _record_levels(well, levels, sonic, None, None)
        return _untied(log, sonic)
    below = below_log(levels, logged) if settings.calibration != "none" else []
    table = TimeDepth([*above_log(levels, water, logged, well.notes), logged, *below])
    if not math.isnan(table.zero_depth):
        well.tables["overburden"] = table.overburden()
        _warn_of_sea(well, table)
    _record_levels(well, levels, sonic, table, calibration)
    return _Tie(calibration.log if calibration else log, table, levels)


def _calibration(
    log: Log, depths: Array, times: Array, start: tuple[float, float] | None, settings: Logs
) -> Calibration | None:
    """`start` is a depth and time to be met exactly. It stands for any level at or above it."""
    deeper = depths > start[0] + 0.5 if start else np.ones(len(depths), dtype=bool)
    if settings.calibration == "none" or not deeper.any():
        return None
    if times[-1] - (start[1] if start else times[0]) < LEAST_SPAN_S:
        return None
    if not start:
        return calibrate(log, depths, times, settings)
    pinned = calibrate(log, np.append(start[0], depths[deeper]), np.append(start[1], times[deeper]), settings, True)
    return pinned._replace(held_out_errors=np.append(np.full((~deeper).sum(), np.nan), pinned.held_out_errors[1:]))


def _warn_of_few(well: Record, levels: Levels, settings: Logs) -> None:
    used = (levels.status == "ok").sum()
    beyond = np.isin(levels.status, ["above_log", "below_log"]) & (levels.times > 0)
    measured = _measured_depths(well, levels, levels.depths[beyond])
    gained = np.zeros(len(measured), dtype=bool)
    for note in well.notes:
        if settings.extent != "p" and (note.kind, note.curve) == ("extent", "vp"):
            gained |= (measured >= note.top_md_m) & (measured <= note.base_md_m)
    message = f"the interval used holds {used} of the {used + beyond.sum()} sound checkshot levels"
    message += ", too few to show drift" if used < 2 else ""
    if gained.any():
        message += f"; `extent: p` under `logs` would add {gained.sum()}"
    elif used < 2 and well.hole.assumed:
        message += "; if the well is deviated, give it its `survey`"
    few = used < _FEW_LEVELS or 10 * used < beyond.sum() or 2 * gained.sum() >= used
    well.notes.append(Note("few_levels" if few else "checkshots", message, warning=bool(few)))


def _warn_of_sea(well: Record, table: TimeDepth) -> None:
    first = table.stretches[0]
    if first.basis == "checkshots" and math.isnan(well.datum.water_depth_m):
        speed = (first.depths[1] - first.depths[0]) / (first.times[1] - first.times[0])
        message = "no water depth is known, so all above the log is taken as rock; at sea, give `water_depth_m`"
        well.notes.append(Note("overburden", message, warning=bool(1430 < speed < 1560)))


def _record_levels(
    well: Record, levels: Levels, sonic: Sonic, table: TimeDepth | None, calibration: Calibration | None
) -> None:
    used, (depths, times) = levels.status == "ok", levels.sound("ok")
    drift, residual, held_out = np.full((3, len(used)), np.nan)
    facts: dict[str, str | float | int] = {"levels": len(used), "levels_used": int(used.sum())}
    facts["levels_left_out"] = int(np.isin(levels.status, ["reversed", "outlier"]).sum())
    if table:
        residual = levels.times - table.at(levels.depths)
    if used.any():
        inside = sonic.holds(levels.depths)
        drift[inside] = (levels.times - sonic.at(levels.depths))[inside] - (times[0] - sonic.at(depths[0]))
    if used.sum() > 1:
        gains = np.diff(times - sonic.at(depths))
        facts |= {"drift_s": float(gains.sum()), "logged_drift_s": float(gains[sonic.logged_between(depths)].sum())}
        facts["residual_rms_s"] = scatter = _rms(residual[used])
    if calibration:
        held_out[used] = calibration.held_out_errors
        facts["held_out_rms_s"] = _rms(held_out)
        facts["layering_delay_s"] = float(np.diff(np.interp(depths[[0, -1]], sonic.edges, calibration.delay))[0])
        if used.sum() > 1 and scatter > _POOR_FIT_S:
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
    """By the hole's path, which the levels' own measured depths correct where it is only assumed."""
    measured = well.hole.to_md(depths)
    if levels is None or not (given := np.isfinite(levels.measured) & (levels.status != "outlier")).any():
        return measured
    known, along = levels.depths[given], levels.measured[given]
    if well.hole.rig_m < known[0]:
        known, along = np.append(well.hole.rig_m, known), np.append(0, along)
    if np.isnan(measured).any() or np.isnan(well.hole.to_md(known)).any():
        return np.where(np.isnan(measured), np.interp(depths, known, along, np.nan, np.nan), measured)
    return measured + np.interp(depths, known, along - well.hole.to_md(known))


def _record_time_depth(well: Record, result: _Tie) -> None:
    levels, rows = result.levels, result.table.rows()
    zero = levels.zero if levels else TimeZero(UNTIED, result.table.depths[0])
    if math.isnan(result.table.zero_depth) and not zero.sure and not math.isnan(zero.depth):
        zero = TimeZero(UNPLACED, math.nan)
    well.facts |= {"time_zero": zero.name, "time_zero_depth_m": zero.depth}
    rows["measured_depth_m"] = _measured_depths(well, levels, rows["depth_m"])
    well.tables["time_depth"] = [rows]

    sea_level = levels.sea_level if levels else well.hole.sea_level_m
    remarks = [f"Time datum: {zero.name}"]
    if not math.isnan(sea_level - zero.depth):
        remarks.append(f"Elevation of time datum: {sea_level - zero.depth:.2f} m")
    if levels is None:
        remarks.append("Not tied: add the time at the top of the log before use with seismic data")
    else:
        state = (
            "The sonic is calibrated to" if well.facts["calibrated"] else "The sonic is not calibrated, but hung from"
        )
        remarks.append(f"{state} the checkshots in {Path(well.source.checkshots).name}")
    stem = f"time_depth/{safe_name(well.source.name)}{'' if levels else '.untied'}"
    vertical = rows["depth_m"]
    depths = {"MD": rows["measured_depth_m"], "TVDSS": vertical - sea_level, "TVD": vertical}
    depths = {title: values for title, values in depths.items() if np.isfinite(values).all()}
    texts = {
        "petrel": petrel_text(well.source.name, depths, rows["time_s"], remarks),
        "opendtect": opendtect_text(depths, rows["time_s"], remarks),
    }
    documents = [{"path": f"{stem}.{program}.txt", "content": text} for program, text in texts.items()]
    well.tables.setdefault("documents", []).extend(documents)
