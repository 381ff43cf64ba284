"""Puts a well's samples at their vertical depths, by the best that is known of the well path."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note
from slantwise.formats.side_files.embedded import survey_tables
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.formats.side_files.meaning.reading import Reading
from slantwise.formats.side_files.survey import Stations, note_end, note_start, read_stations, stations_of
from slantwise.formats.tabular.headings import Zero
from slantwise.logs.curve_choice.curves import has_curve
from slantwise.logs.curve_choice.depth import DepthIndex
from slantwise.logs.record import Record, blame
from slantwise.logs.trajectory.datums import Heights, declared_for, settle_datum
from slantwise.logs.trajectory.elevations import Elevation
from slantwise.logs.trajectory.inclination import (
    PathProfile,
    inclined_profile,
    logged_inclination,
    survey_profile,
    surveyed_elevations,
)
from slantwise.logs.trajectory.tvd_curve import (
    TAKEN_AS_VERTICAL,
    check_against_md,
    covers,
    curve_elevations,
    curve_profile,
    index_zero,
    resampled,
    spliced,
)
from slantwise.logs.trajectory.well_path import WellPath
from slantwise.physics.medium import Array


def vertical_depth(well: Record, las: LogFile, index: DepthIndex, depth: Array, settings: Logs) -> Array:
    """Convert the log's depths to vertical depths, and record the well's path and its datum in `well`."""
    well.files = well.files or [(las, index)]
    source = well.source
    with blame(source.path):
        zero = _zero_of_index(well, las, index)
        heights = Heights(well, [found for file in well.files for found in curve_elevations(*file, settings)])
    surveyed = None
    if source.survey:
        with blame(source.survey):
            path, declared = Path(source.survey), declared_for(well, "survey")
            stations = read_stations(path, well.names, index.unit, declared.unit, well.notes, declared)
            well.facts["survey_sha256"] = stations.sha256
            surveyed = _profile_of(stations, f"the survey {path.name}", heights, well.notes)
    with blame(source.path):
        if zero is not None:
            vertical, origin = depth, f"the index {las.curves[index.column].mnemonic}, which is vertical"
            well_path = _indexed_path(well, zero, surveyed or _own_survey(well, heights), heights)
        elif found := _along_hole(well, surveyed, depth, heights, settings):
            vertical, origin, well_path = found
        else:
            vertical, origin, well_path = depth, TAKEN_AS_VERTICAL, WellPath()
        well.facts["depth_source"] = origin
        well.notes.append(Note("depth", f"source of vertical depth: {origin}", "tvd"))
        return vertical - settle_datum(well, heights, well_path, settings)


def _zero_of_index(well: Record, las: LogFile, index: DepthIndex) -> Zero | None:
    zeros = {other.label: index_zero(other, its_index) for other, its_index in well.files}
    if len(set(zeros.values())) > 1:
        kinds = {None: "measured depth", "sea_level": "depth below sea level"}
        listed = ", ".join(f"{label} by {kinds.get(zero, 'vertical depth')}" for label, zero in zeros.items())
        raise InputError(f"the well's logs are indexed differently: {listed}. Join only those that are alike.")
    return index_zero(las, index)


def _profile_of(stations: Stations, name: str, heights: Heights, notes: list[Note]) -> PathProfile:
    heights.elevations += surveyed_elevations(stations, name)
    profile = survey_profile(stations, name, heights.elevation_m, notes)
    check_against_md(profile, heights.elevation_m, "Correct its columns, or their units.", notes)
    return profile


def _along_hole(
    well: Record, surveyed: PathProfile | None, depth: Array, heights: Heights, settings: Logs
) -> tuple[Array, str, WellPath] | None:
    """Take vertical depth from the sheet's survey, a TVD curve, the file's own survey or an inclination curve."""
    if surveyed is None and (settings.tvd or "").lower() == "none":
        return None
    if surveyed is None and (profile := _logged_tvd(well, depth, settings)):
        profile, well_path = _path_of_curve(profile, heights, well.notes)
        cure = "Set `tvd_unit`, or `tvd` to another curve or to none, or give a negative `elevation_m` in the sheet."
        check_against_md(profile, heights.elevation_m, cure, well.notes)
        return resampled(depth, profile.md, profile.vertical, well.notes), profile.origin, well_path
    profile = surveyed or _own_survey(well, heights, depth) or _logged_inclination(well, depth, settings)
    if profile is None:
        return None
    note_end(profile.md[-1], depth[-1], well.notes)
    well_path = heights.levelled(_following(_levels(profile.zero), profile))
    return well_path.from_md(depth), profile.origin, well_path


def _following(well_path: WellPath, profile: PathProfile, zero_m: float = 0.0) -> WellPath:
    """Give a path the profile's course. The profile's zero lies at the log's vertical depth `zero_m`."""
    course = {name: getattr(profile, name) for name in ("md", "end_slope", "plan", "listed_plan", "wellhead")}
    return replace(well_path, depth=profile.vertical + zero_m, **course)


def _levels(zero: Zero) -> WellPath:
    rig, sea, ground = (0.0 if zero == level else math.nan for level in ("rig", "sea_level", "ground"))
    return WellPath(np.array([]), np.array([]), rig, sea, ground, assumed=False)


def _indexed_path(well: Record, zero: Zero, profile: PathProfile | None, heights: Heights) -> WellPath:
    """Make the well path of a log that is indexed by TVD. A survey then serves only to place measured depths."""
    well_path = replace(heights.levelled(_levels(zero)), indexed_by_md=False)
    if profile is None:
        return well_path
    message = f"the log is indexed by vertical depth already, so {profile.origin} was not applied to it"
    well.notes.append(Note("depth", message, "tvd"))
    level = {"rig": well_path.rig_m, "sea_level": well_path.sea_level_m}.get(profile.zero, well_path.ground_m)
    if math.isnan(level):
        return replace(well_path, wellhead=profile.wellhead)
    return _following(well_path, profile, level)


def _logged_tvd(well: Record, depth: Array, settings: Logs) -> PathProfile | None:
    # A curve that the user names need be in only one of a well's files.
    files = [file for file in well.files if has_curve(file[0], (settings.tvd or "").partition(":")[0])]
    profiles: list[PathProfile] = []
    for las, index in files or well.files:
        own = depth[(depth >= index.depth[0]) & (depth <= index.depth[-1])]
        if len(own) > 1 and (profile := curve_profile(las, index, own, settings)):
            profiles.append(profile)
    alike = [profile for profile in profiles if profile.zero == profiles[0].zero]
    if not alike:
        return None
    profile = PathProfile(*spliced([(one.md, one.vertical) for one in alike]), alike[0].zero, alike[0].origin)
    return profile if _covers(profile.md, depth, profile.origin, well.notes) else None


def _path_of_curve(profile: PathProfile, heights: Heights, notes: list[Note]) -> tuple[PathProfile, WellPath]:
    """Make the well path from a TVD curve. Its values, and not only its name, decide what it counts from."""
    below_rig, slip = profile.zero_below_rig_m(), float(profile.md[0] - profile.vertical[0])
    upright = abs(np.ptp(profile.md) - np.ptp(profile.vertical)) < 0.5 or not math.isnan(below_rig)
    if profile.zero == "" and upright and heights.elevation_m > 3 and abs(slip - heights.elevation_m) < 0.5:
        message = f"{profile.origin} is measured depth less the elevation, and so was taken to count from sea level"
        notes.append(Note("datum", message, "tvd"))
        profile = profile._replace(zero="sea_level")
    if profile.zero == "sea_level" and abs(below_rig) > 0.01:
        heights.elevations.append(Elevation(below_rig, f"the top of {profile.origin}"))
    well_path = _following(_levels(profile.zero or "rig"), profile)
    if profile.zero != "sea_level" and below_rig > 3 and (profile.zero == "ground" or profile.md[0] < 10 * below_rig):
        well_path = replace(well_path, rig_m=-below_rig)
    return profile, well_path


def _own_survey(well: Record, heights: Heights, depth: Array | None = None) -> PathProfile | None:
    for las, index in well.files:
        try:
            for name, table in survey_tables(las):
                stations = stations_of(Reading(table, name, Declared("survey"), well.notes), index.unit)
                profile = _profile_of(stations, f"the section {name}", heights, well.notes)
                if depth is None or _covers(profile.md, depth, profile.origin, well.notes):
                    return profile
        except InputError as error:
            well.notes.append(Note("survey", f"the survey within {las.label} was not used: {error}", "tvd", True))
    return None


def _logged_inclination(well: Record, depth: Array, settings: Logs) -> PathProfile | None:
    curves = [curve for file in well.files if (curve := logged_inclination(*file))]
    if not curves:
        return None
    name, (md, inclination) = f"the inclination curve {curves[0][0]}", spliced([curve[1:] for curve in curves])
    if not _covers(md, depth, name, well.notes, matters=inclination.max() > 5):
        return None
    # Thicknesses do not rest on the path above the curve. Only what is placed by vertical depth does.
    placed = settings.datum == "sea_level" or well.source.checkshots or well.source.picks
    note_start(md[0], inclination[0] if placed else 0, well.notes, name)
    return inclined_profile(name, md, inclination)


def _covers(md: Array, depth: Array, name: str, notes: list[Note], matters: bool = True) -> bool:
    if not covers(md, depth):
        notes.append(Note("depth", f"{name} covers under half of the interval, and was not used", "tvd", bool(matters)))
    return covers(md, depth)
