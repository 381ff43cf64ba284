"""Ties a well's P sonic to its checkshots, and gives every well its time-depth table."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.notes import Note, runs
from slantwise.logs.checkshots.bridges import Bridges, describe_bridges, find_bridges, time_at_top
from slantwise.logs.checkshots.calibration import Calibration, calibrate, describe_changes
from slantwise.logs.checkshots.levels import Levels, read_levels
from slantwise.logs.checkshots.tie_records import record_levels, record_time_depth
from slantwise.logs.checkshots.tie_warnings import warn_of_few_levels, warn_of_unmeasured_rock
from slantwise.logs.checkshots.time_depth import Stretch, TimeDepth, by_basis
from slantwise.logs.checkshots.time_kinds import LEAST_SPAN_S, Sonic
from slantwise.logs.checkshots.unlogged import THICK_M, above_log, below_log, known_start, sea
from slantwise.logs.log import Flag
from slantwise.logs.overburden_rows import measured_rows
from slantwise.logs.record import Record, blame
from slantwise.logs.whole_sonic import WholeSonic
from slantwise.physics.medium import Array
from slantwise.physics.vsp.drift import FADE_M


class _Tie(NamedTuple):
    whole: WholeSonic
    table: TimeDepth
    levels: Levels | None = None  # those that give the table its time zero


def tie(well: Record, whole: WholeSonic, settings: Logs) -> WholeSonic:
    """Return the sonic, calibrated if the well has checkshots, and record its time-depth table."""
    result = None
    if well.source.checkshots:
        try:
            with blame(well.source.checkshots):
                result = _tied_with_fallback(well, whole, settings)
        except InputError as error:
            if settings.calibration != "none":
                raise
            well.notes.append(Note("checkshots", f"the checkshots were not used: {error}", warning=True))
    result = result or _untied(whole)
    # Doubts about P outside the interval matter only where an overburden or a fit may rest on it.
    matters = bool(result.levels or well.source.picks)
    well.notes += [note if matters else _for_the_record(note) for note in result.whole.notes]
    well.facts["calibrated"] = result.whole.log.uncalibrated_vp is not None
    record_time_depth(well, result.table, result.levels, result.whole.interval_ends)
    return result.whole


def _for_the_record(note: Note) -> Note:
    return note._replace(warning=False, time_s=math.nan)


def _untied(whole: WholeSonic) -> _Tie:
    """Make the time-depth table of a well with no tie. Time is zero at the top of the interval."""
    sonic = Sonic.of(whole.log)
    times = sonic.times - sonic.at(whole.interval_ends[0])
    return _Tie(whole, TimeDepth([Stretch(sonic.edges, times, "sonic", logged=True)]))


def _tied_with_fallback(well: Record, whole: WholeSonic, settings: Logs) -> _Tie | None:
    """Tie the whole sonic. If only the P outside the interval contradicts the levels, warn and do without that."""
    noted = len(well.notes)
    try:
        return _tied(well, whole, settings)
    except InputError as error:
        if not whole.is_extended:
            raise
        del well.notes[noted:]
        result = _tied(well, WholeSonic.of(whole.interval), settings)
        message = f"the P sonic outside the interval was not used, since the checkshots do not fit it: {error}"
        well.notes.append(Note("outer_sonic", message.rstrip("."), "vp", warning=True))
        return result


def _tied(well: Record, whole: WholeSonic, settings: Logs) -> _Tie | None:
    """Tie the sonic to the levels, or return None if no level lies in or near it."""
    sonic = Sonic.of(whole.log)
    levels = read_levels(well, sonic)
    depths, times = levels.valid("ok")
    water = sea(levels, well.datum.water_depth_m, sonic.edges[0])
    bridges = find_bridges(levels, water, sonic)
    calibration, used = _calibration(whole, sonic, levels, water, bridges, settings)
    warn_of_few_levels(well, levels, used, calibration, whole.interval_ends)
    if calibration:
        well.notes += describe_changes(whole.log, calibration)
        logged = calibration.times
    else:
        logged = sonic.times + (
            times[0] - sonic.at(depths[0]) if len(depths) else time_at_top(bridges, sonic, well.notes)
        )
    if math.isnan(logged[0]):
        record_levels(well, levels, used, sonic, None, None)
        return None
    shared = calibration.errors.shared if calibration else 0.0
    above = above_log(levels, water, sonic.edges[0], logged[0], shared, well.notes)
    below = below_log(levels, sonic.edges[-1], logged[-1], shared) if settings.calibration != "none" else []
    basis = _basis_of_samples(whole, sonic, depths, calibration)
    table = TimeDepth([*above, *by_basis(sonic.edges, logged, basis, logged=True), *below])
    whole = whole._replace(log=calibration.log) if calibration else whole
    well.tables["overburden"] = measured_rows(table, whole)
    well.notes += describe_bridges(bridges, used, table)
    warn_of_unmeasured_rock(well, table, calibration is not None)
    record_levels(well, levels, used, sonic, table, calibration)
    return _Tie(whole, table, levels)


def _calibration(
    whole: WholeSonic, sonic: Sonic, levels: Levels, water: Stretch | None, bridges: Bridges, settings: Logs
) -> tuple[Calibration | None, Bridges]:
    """Calibrate to the levels in the sonic, and to the times known at its ends. Also return the bridges used."""
    depths, times = levels.valid("ok")
    top, base = bridges
    if settings.calibration != "none" and base and base.shows_drift(sonic, depths, times):
        depths, times = np.append(depths, base.depth), np.append(times, base.time)
    else:
        base = None
    if start := known_start(levels, water, sonic, depths, times):
        deeper = depths > start[0] + 0.5  # the start stands for any level at or above it
        depths, times, top = np.append(start[0], depths[deeper]), np.append(start[1], times[deeper]), None
    elif top and top.shows_drift(sonic, depths, times):
        depths, times = np.append(top.depth, depths), np.append(top.time, times)
    else:
        top = None
    if settings.calibration == "none" or len(depths) < 2 or times[-1] - times[0] < LEAST_SPAN_S:
        return None, Bridges()
    errors = (top.error if top else 0.0, base.error if base else 0.0)
    return calibrate(whole.log, depths, times, settings, start is not None, errors), Bridges(top, base)


def _basis_of_samples(whole: WholeSonic, sonic: Sonic, level_depths: Array, calibration: Calibration | None) -> Array:
    basis = np.full(len(whole.log.depth), "sonic", dtype="U10")
    if calibration:
        first, last = calibration.depths[[0, -1]]
        basis[(whole.log.depth > first - FADE_M) & (whole.log.depth < last + FADE_M)] = "calibrated"
    for first, last in zip(*runs(whole.log.flags[0] == Flag.INTERPOLATED), strict=True):
        top, base = sonic.edges[[first, last + 1]]
        if base - top > THICK_M and not ((level_depths > top) & (level_depths < base)).any():
            basis[first : last + 1] = "estimated"
    return basis
