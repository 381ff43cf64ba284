"""Puts a well's checkshot levels at the log's depths, in one-way vertical seconds, and marks the outliers."""

import math
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.side_files.checkshots import ONE_WAY_S, TVDSS, read_checkshots
from slantwise.logs.checkshots.level_depths import place_levels
from slantwise.logs.checkshots.time_kinds import Sonic, check_depth_shift, settle_time_kind
from slantwise.logs.checkshots.time_zero import TimeZero, find_time_zero
from slantwise.logs.checkshots.vertical_times import source_correction, warn_of_bending
from slantwise.logs.record import Record
from slantwise.logs.trajectory.datums import declared_for, record_datum
from slantwise.logs.trajectory.well_path import WellPath
from slantwise.physics.medium import Array
from slantwise.physics.vsp.levels import SCATTER_S, outliers, pace, plausible, reversals

_VALID = ["above_log", "ok", "below_log"]
_SAME_STATION_DECIMALS = 2
# The share by which an interval's time may depart from the trend before it counts against a level.
_SLACK = {"logged": 0.05, "doubtful": 0.5, "unlogged": 0.3}


class Levels(NamedTuple):
    """The checkshot levels, from the top down. `measured` is their MD, or NaN where the file gives none."""

    lines: Array
    measured: Array
    depths: Array
    times: Array
    status: Array
    zero: TimeZero
    sea_level: float

    def valid(self, status: str) -> tuple[Array, Array]:
        """Return the depths of the levels with this status, and their times. Repeats are averaged in."""
        counted = np.isin(self.status, [status, "repeated"])
        stations, members = np.unique(self.depths[counted], return_inverse=True)
        means = np.bincount(members, self.times[counted]) / np.bincount(members) if counted.any() else np.zeros(0)
        wanted = np.isin(stations, self.depths[self.status == status])
        return stations[wanted], means[wanted]


def read_levels(well: Record, sonic: Sonic) -> Levels:
    """Read the well's checkshots, place them, make their times vertical and one-way, and mark the outliers."""
    path, declared = Path(well.source.checkshots), declared_for(well, "checkshots")
    shots = read_checkshots(path, well.names, well.files[0][1].unit, declared.time, well.notes, declared)
    well.facts["checkshots_sha256"] = shots.sha256
    placed = place_levels(shots, well.well_path, sonic.edges[0], sonic.edges[-1])
    well.notes += placed.notes
    well_path = placed.well_path
    if math.isnan(well_path.sea_level_m):
        well_path = replace(well_path, sea_level_m=placed.origins.get(TVDSS, math.nan))
    correction = source_correction(shots, placed.depths, well_path, well.datum.water_depth_m > 0, declared, well.notes)
    shots = shots._replace(times=shots.times * correction.cosine, zero=correction.zero)
    kind = settle_time_kind(shots, placed, sonic, well.notes)
    vertical_times = shots.times * ONE_WAY_S[kind] + correction.delay_s
    warn_of_bending(correction, vertical_times, shots.lines, well.notes)
    well.facts["checkshots_time"] = kind
    known = np.flatnonzero(np.isfinite(placed.depths))
    order = known[np.argsort(placed.depths[known], kind="stable")]
    depths, times, lines = placed.depths[order], vertical_times[order].round(9), shots.lines[order]
    _, firsts, members = np.unique(depths.round(_SAME_STATION_DECIMALS), return_index=True, return_inverse=True)
    depths = depths[firsts][members]
    status = _screened(depths, times, sonic)
    for name, fault in (("reversed", "go back in time"), ("outlier", "stand out from their neighbours")):
        if (status == name).any():
            message = f"checkshot levels that {fault} were left out: {name_lines(np.unique(lines[status == name]))}"
            well.notes.append(Note("bad_levels", message, warning=True, samples=int((status == name).sum())))
    if (status == "repeated").any():
        well.notes.append(
            Note("checkshots", f"repeated levels were averaged: {name_lines(lines[status == 'repeated'])}")
        )
    check_depth_shift(depths[status == "ok"], times[status == "ok"], sonic, well.notes)
    sea_level = well_path.sea_level_m
    _record_elevation(well, placed.well_path, sea_level)
    valid = np.isin(status, _VALID)
    zero = find_time_zero(well, shots.zero, placed, sea_level, depths[valid], times[valid])
    if math.isnan(sea_level) and well.datum.water_depth_m > 0 and zero.sure:
        sea_level = zero.depth
    return Levels(lines, placed.measured[order], depths, times, status, zero, sea_level)


def _record_elevation(well: Record, well_path: WellPath, sea_level: float) -> None:
    """Make an elevation that only the checkshots give the well's. `sea_level` is a vertical depth, or NaN."""
    # In a well that was only taken as vertical, measured minus subsea depth may hold its lean too.
    elevation = (well_path.sea_level_m if well_path.assumed else sea_level) - well_path.rig_m
    if math.isnan(well.datum.log_elevation_m) and not math.isnan(elevation):
        well.well_path = well_path.with_elevation(elevation)
        record_datum(well, well.datum.name, elevation, well.datum.water_depth_m)
        well.facts["elevation_source"] = "the checkshots"


def _screened(depths: Array, times: Array, sonic: Sonic) -> Array:
    inside = sonic.holds(depths)
    status = np.select([inside, depths < sonic.edges[0]], ["ok", "above_log"], "below_log").astype(object)
    fresh = np.zeros(len(depths), dtype=bool)
    fresh[np.unique(np.column_stack([depths, times]), axis=0, return_index=True)[1]] = True
    bad = np.zeros(len(depths), dtype=bool)

    logged = fresh & inside
    slack = _SLACK["logged"] * sonic.times + _SLACK["doubtful"] * sonic.doubtful
    bad[logged] = outliers(sonic.at(depths[logged]), times[logged], np.interp(depths[logged], sonic.edges, slack), 4)
    # Repeats that the sonic could not choose between are not averaged if they disagree.
    kept = np.flatnonzero(fresh & ~bad)
    for repeats in np.split(kept, np.flatnonzero(np.diff(depths[kept])) + 1):
        if len(repeats) > 1:
            bad[repeats] = abs(times[repeats] - np.median(times[repeats])) > SCATTER_S
    if bad[fresh].all():
        raise InputError("its repeated levels disagree, and it has no others. Keep one survey's levels.")
    above, within, below = (np.flatnonzero(fresh & ~bad & (status == name)) for name in _VALID)
    for run in (np.append(above, within[:1]), np.append(within[-1:], below)):
        bad[run] = _gross_faults(depths[run], times[run]) & ~inside[run]
    # A copy shares the fate of the level that it repeats.
    bad = np.isin(depths + 1j * times, (depths + 1j * times)[bad])
    status[bad] = "outlier"
    status[reversals(depths, times, bad)] = "reversed"
    valid = np.flatnonzero(~np.isin(status, ["outlier", "reversed"]))
    status[valid[1:][np.diff(depths[valid]) == 0]] = "repeated"
    return status


def _gross_faults(depths: Array, times: Array) -> Array:
    """Mark outliers outside the log. With no sonic, only large errors show, and at an end only impossible ones."""
    if len(np.unique(depths)) < 4:
        return np.zeros(len(depths), dtype=bool)
    bad = outliers(depths, times, _SLACK["unlogged"] * abs(pace(depths, times)) * depths, end_slack=1e9)
    kept = np.flatnonzero(~bad)
    fits = plausible(np.diff(depths[kept]), np.diff(times[kept]), SCATTER_S)
    ends = kept[[0, -1]]
    bad[ends] = ~fits[[0, -1]] & (times[ends] != 0)
    return bad
