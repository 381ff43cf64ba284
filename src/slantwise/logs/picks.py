"""Puts a well's measured picks at the log's vertical depths, in seconds, and marks the wild ones."""

from pathlib import Path

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.side_files.picks import Picks, read_picks
from slantwise.logs.log import Log
from slantwise.logs.record import Record, blame
from slantwise.physics.medium import Array
from slantwise.physics.vsp.pick_qc import members, wild_picks
from slantwise.store.columns import Columns
from slantwise.units import find_unit

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_SPEEDS_M_S = (300.0, 9000.0)  # narrow enough that only one unit of time fits
_SPEED_RATIOS = (0.62, 1.6)
_FAR_FROM_WELLHEAD_M = 20.0


def measured_picks(well: Record, log: Log) -> Columns:
    """The well's rows of `measured_picks`, with none yet used in a fit."""
    path = Path(well.source.picks)
    with blame(well.source.picks):
        picks = read_picks(path, well.names, well.files[0][1].unit, find_unit(well.source.picks_unit), well.notes)
        well.facts["picks_sha256"] = picks.sha256
        source, receiver = _source_depths(well, picks).round(6), _receiver_depths(well, picks).round(6)
        unit = _time_unit(picks, np.hypot(picks.offset, receiver - source), well.source.picks_time)
    time = picks.time * _SECONDS[unit]
    shot = _shots(picks, source)
    wild = wild_picks(source, receiver, picks.offset, time, shot)
    message = (
        f"{path.name} gives {len(time):,} picks in {unit}, at offsets of {_span(picks.offset)}, "
        f"with sources at vertical depths of {_span(source)} and receivers at {_span(receiver)}"
    )
    well.notes.append(Note("picks", message))
    if wild.any():
        message = f"{name_lines(picks.line[wild])} of {path.name}: unlike the neighbouring picks, marked as wild"
        well.notes.append(Note("picks", message, warning=bool(wild.mean() > 0.1), samples=int(wild.sum())))
    places = {"source_depth_m": source, "receiver_depth_m": receiver, "offset_m": picks.offset}
    marks = {"line": picks.line, "shot": shot, "wild": wild, "used_in_fit": np.zeros(len(time), dtype=bool)}
    rows = places | {"measured_time_s": time} | marks
    _check_speeds(well, log, rows)
    _check_departure(well, log, rows)
    return rows


def _span(values: Array) -> str:
    return " to ".join(dict.fromkeys(f"{round(end, 1):g}" for end in (values.min(), values.max()))) + " m"


def _receiver_depths(well: Record, picks: Picks) -> Array:
    values, kind, label = picks.receiver
    zero = kind.zero or "rig"
    if kind.axis == "md":
        return well.hole.from_md(values, zero)
    vertical = well.hole.from_tvd(values, zero)
    unclear = not kind.axis and label != "receiver_depth_m" and not well.hole.assumed and len(well.hole.md)
    if unclear and abs(well.hole.from_md(values, zero) - vertical).max() > 1:
        message = f"'{label}' of the picks was taken as vertical depth, in a deviated hole: head it MD or TVD"
        well.notes.append(Note("picks", message, warning=True))
    return vertical


def _source_depths(well: Record, picks: Picks) -> Array:
    """A bare depth counts from the same zero as the receivers'. A source is in no hole of ours, so MD is vertical."""
    values, kind, label = picks.source
    if kind.axis == "md":
        well.notes.append(Note("picks", f"'{label}' of the picks was taken as vertical depth"))
    depths = well.hole.from_tvd(values, kind.zero or picks.receiver.kind.zero or "rig")
    if not kind.zero and well.datum.water_depth_m > 0 and (depths < well.hole.sea_level_m).all():
        message = "the picks' sources would hang above the sea, so their depths were taken to count from sea level"
        well.notes.append(Note("picks", f"{message}: head the column `source_tvdss_m` if that is right", warning=True))
        return well.hole.from_tvd(values, "sea_level")
    return depths


def _time_unit(picks: Picks, distance: Array, forced: str) -> str:
    speed = float(np.median(distance / picks.time))
    fitting = [unit for unit, seconds in _SECONDS.items() if _SPEEDS_M_S[0] <= speed / seconds <= _SPEEDS_M_S[1]]
    unit = forced.strip().lower() or picks.time_unit or next(iter(fitting), "s")
    if unit not in fitting:
        cure = f"The times would fit {fitting[0]}: set" if fitting else "Check the columns, and set `picks_unit` or"
        raise InputError(
            f"with times in {unit}, the picks' median speed is {speed / _SECONDS.get(unit, 1):.4g} m/s, which no P "
            f"wave has. {cure} `picks_time` in the well sheet."
        )
    return unit


def _shots(picks: Picks, source: Array) -> Array:
    """A number for each source position, in order of offset."""
    shots = sorted(members(*np.nan_to_num(picks.place).round(1), source.round(1)), key=lambda s: picks.offset[s].mean())
    numbers = np.zeros(len(source), dtype=int)
    for number, shot in enumerate(shots, 1):
        numbers[shot] = number
    return numbers


def _check_speeds(well: Record, log: Log, picks: Columns) -> None:
    """Feet taken for metres, or two-way times, can leave a speed that some other rock might have."""
    source, receiver, time = picks["source_depth_m"], picks["receiver_depth_m"], picks["measured_time_s"]
    speed = np.median(np.hypot(picks["offset_m"], receiver - source) / time)
    logged = 1 / np.mean(1 / log.vp[log.depth <= max(receiver.max(), source.max(), np.median(log.depth))])
    slowest = logged * _SPEED_RATIOS[0] if np.median(source) >= log.depth[0] else min(1400, logged * _SPEED_RATIOS[0])
    if not slowest <= speed <= logged * _SPEED_RATIOS[1]:
        message = f"the picks' median speed is {speed:.0f} m/s, and the log's {logged:.0f}"
        well.notes.append(Note("picks", f"{message}: check their units, and that the times are one-way", warning=True))


def _check_departure(well: Record, log: Log, picks: Columns) -> None:
    """In a deviated hole, a shot's offset differs from one receiver to the next."""
    steps = np.sqrt(np.maximum(np.diff(log.measured_depth) ** 2 - np.diff(log.depth) ** 2, 0))
    across = np.interp(picks["receiver_depth_m"], log.depth[1:], np.cumsum(steps))
    shots = [shot for shot in members(picks["shot"]) if np.ptp(across[shot]) > _FAR_FROM_WELLHEAD_M]
    if shots and all(np.ptp(picks["offset_m"][shot]) < 0.1 for shot in shots):
        message = (
            f"the hole moves up to {np.ptp(across):.0f} m sideways among the receivers, yet each shot has one offset: "
            "give the offset to each receiver, or the receivers' x and y"
        )
        well.notes.append(Note("picks", message, warning=True))
