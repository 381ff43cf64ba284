"""Puts a well's measured picks at the log's vertical depths, in seconds, and marks the outliers."""

from pathlib import Path

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.side_files.meaning.times import SECONDS
from slantwise.formats.side_files.picks import Picks, read_picks
from slantwise.logs.log import Log
from slantwise.logs.record import Record, blame
from slantwise.logs.trajectory.datums import declared_for
from slantwise.logs.trajectory.offsets import offsets_to_receivers
from slantwise.physics.medium import Array
from slantwise.physics.vsp.pick_qc import members, outlier_picks
from slantwise.store.columns import Columns
from slantwise.wording import span

_VELOCITIES_M_S = (300.0, 9000.0)  # narrow enough that only one unit of time fits
_VELOCITY_RATIOS = (0.62, 1.6)
_ASIDE_M = 10.0  # a receiver so far from the wellhead changes a fitted δ by about 0.02


def measured_picks(well: Record, log: Log) -> Columns:
    """Return the well's rows of `measured_picks`, with none yet used in a fit."""
    path = Path(well.source.picks)
    with blame(well.source.picks):
        declared = declared_for(well, "picks")
        picks = read_picks(path, well.names, well.files[0][1].unit, declared, well.notes)
        well.facts["picks_sha256"] = picks.sha256
        source, receiver = _source_depths(well, picks).round(6), _receiver_depths(well, picks).round(6)
        offset = offsets_to_receivers(
            picks.positions, well.well_path, receiver, picks.line, _ASIDE_M, declared, well.notes
        )
        unit = _time_unit(picks, np.hypot(offset, receiver - source))
    time = picks.time * SECONDS[unit]
    shot = _shots(picks.positions.place, source, offset)
    outlying = outlier_picks(source, receiver, offset, time, shot)
    message = (
        f"{path.name} gives {len(time):,} picks in {unit}, at offsets of {_span(offset)}, "
        f"with sources at vertical depths of {_span(source)} and receivers at {_span(receiver)}"
    )
    well.notes.append(Note("picks", message))
    if outlying.any():
        message = (
            f"{name_lines(picks.line[outlying])} of {path.name}: unlike the neighbouring picks, marked as outliers"
        )
        well.notes.append(Note("picks", message, warning=bool(outlying.mean() > 0.1), samples=int(outlying.sum())))
    places = {"source_depth_m": source, "receiver_depth_m": receiver, "offset_m": offset}
    marks = {"line": picks.line, "shot": shot, "wild": outlying, "used_in_fit": np.zeros(len(time), dtype=bool)}
    rows = places | {"measured_time_s": time} | marks
    _check_velocities(well, log, rows)
    return rows


def _span(values: Array) -> str:
    return f"{span(values.round(1))} m"


def _receiver_depths(well: Record, picks: Picks) -> Array:
    values, kind, label = picks.receiver
    values, zero = values - kind.datum_m, kind.zero
    if kind.axis == "md":
        return well.well_path.from_md(values, zero)
    vertical = well.well_path.from_tvd(values, zero)
    unclear = not kind.axis and label != "receiver_depth_m" and not well.well_path.assumed and len(well.well_path.md)
    if unclear and abs(well.well_path.from_md(values, zero) - vertical).max() > 1:
        message = f"'{label}' was taken as vertical depth, in a deviated well: head it MD or TVD, or set `picks_depth`"
        well.notes.append(Note("picks", message, warning=True))
    return vertical


def _source_depths(well: Record, picks: Picks) -> Array:
    """Place the sources. A bare depth counts from the receivers' zero, and an MD is vertical, being in no survey."""
    values, kind, label = picks.source
    if kind.axis == "md":
        well.notes.append(Note("picks", f"'{label}' of the picks was taken as vertical depth"))
    _, zero, datum_m = kind if kind.zero else picks.receiver.kind
    depths = well.well_path.from_tvd(values - datum_m, zero)
    in_the_air, buried = (depths < well.well_path.sea_level_m).all(), zero == "ground" and values.max() < 30
    if not kind.zero and well.datum.water_depth_m > 0 and (in_the_air or buried):
        where = "hang above the sea" if in_the_air else "lie at the sea floor"
        message = f"the picks' sources would {where}, so their depths were taken to count from sea level"
        well.notes.append(Note("picks", f"{message}: head the column `source_tvdss_m` if that is right", warning=True))
        return well.well_path.from_tvd(values - datum_m, "sea_level")
    return depths


def _time_unit(picks: Picks, distance: Array) -> str:
    velocity = float(np.median(distance / picks.time))
    fitting = [
        unit for unit, seconds in SECONDS.items() if _VELOCITIES_M_S[0] <= velocity / seconds <= _VELOCITIES_M_S[1]
    ]
    unit = picks.time_unit.strip().lower() or next(iter(fitting), "s")
    if unit not in fitting:
        cure = f"The times would fit {fitting[0]}: set" if fitting else "Check the columns, and set `picks_unit` or"
        raise InputError(
            f"with times in {unit}, the picks' median velocity is {velocity / SECONDS.get(unit, 1):.4g} m/s, which no "
            f"P wave has. {cure} `picks_time` in the well sheet."
        )
    return unit


def _shots(place: Array, source: Array, offset: Array) -> Array:
    """Number the source positions, in order of offset."""
    shots = sorted(members(*np.nan_to_num(place).round(1), source.round(1)), key=lambda s: offset[s].mean())
    numbers = np.zeros(len(source), dtype=int)
    for number, shot in enumerate(shots, 1):
        numbers[shot] = number
    return numbers


def _check_velocities(well: Record, log: Log, picks: Columns) -> None:
    """Warn if the picks' velocity is unlike the log's, as it is with feet for metres or with two-way times."""
    source, receiver, time = picks["source_depth_m"], picks["receiver_depth_m"], picks["measured_time_s"]
    velocity = np.median(np.hypot(picks["offset_m"], receiver - source) / time)
    logged = 1 / np.mean(1 / log.vp[log.depth <= max(receiver.max(), source.max(), np.median(log.depth))])
    slowest = (
        logged * _VELOCITY_RATIOS[0] if np.median(source) >= log.depth[0] else min(1400, logged * _VELOCITY_RATIOS[0])
    )
    if not slowest <= velocity <= logged * _VELOCITY_RATIOS[1]:
        message = f"the picks' median velocity is {velocity:.0f} m/s, and the log's {logged:.0f}"
        well.notes.append(Note("picks", f"{message}: check their units, and that the times are one-way", warning=True))
