"""Puts a well's tops at the log's vertical depths, whatever kind of depth they were given in."""

from pathlib import Path

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note
from slantwise.formats.side_files.embedded import tops_tables
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.formats.side_files.meaning.reading import Reading
from slantwise.formats.side_files.tops import TopDepths, depths_of_tops, note_tops
from slantwise.logs.curve_choice.depth import DepthIndex
from slantwise.logs.log import Log
from slantwise.logs.record import Record, blame
from slantwise.logs.trajectory.datums import declared_for
from slantwise.logs.trajectory.well_path import WellPath
from slantwise.physics.medium import Array
from slantwise.units import FOOT_M

# Zone numbers and times in seconds stay below this.
_NO_DEPTH_M = 20.0
_ASIDE_M = 30.0  # from the wellhead, beyond which measured and vertical depth differ


def place_tops(well: Record, las: LogFile, index: DepthIndex, log: Log) -> None:
    """Set the well's tops from the sheet's file, or else from the logs' own sections, whose faults only warn."""
    source = well.source
    if source.tops:
        with blame(source.tops):
            reading = Reading.of_file(Path(source.tops), well.names, declared_for(well, "tops"), well.notes)
            well.facts["tops_sha256"] = reading.table.sha256
            tops = _placed(well, depths_of_tops(reading, well.names, index.unit), reading.name, log)
    else:
        tops = list(dict.fromkeys(top for file in well.files or [(las, index)] for top in _own_tops(well, *file, log)))
    well.tops = sorted(tops, key=lambda top: top[1])


def _own_tops(well: Record, las: LogFile, index: DepthIndex, log: Log) -> list[tuple[str, float]]:
    """Read the tops within a LAS file. Of several sets, such as a prognosis and the picks, take the first."""
    try:
        for name, table in tops_tables(las):
            reading = Reading(table, name, Declared("tops"), well.notes)
            return _placed(well, depths_of_tops(reading, [], index.unit), name, log)
    except InputError as error:
        well.notes.append(Note("tops", f"the tops within {las.label} were not used: {error}", warning=True))
    return []


def _placed(well: Record, kinds: list[TopDepths], name: str, log: Log) -> list[tuple[str, float]]:
    """Place the tops by the first kind of depth that can be tied to the log's."""
    if not well.well_path.indexed_by_md:
        kinds = sorted(kinds, key=lambda tops: tops.kind.axis in ("md", ""))
    faults = []
    for tops in kinds:
        try:
            depths = _depths(tops, kinds, well, log)
        except InputError as error:
            faults.append(f"'{tops.label}': {error}" if tops.label else str(error))
            continue
        known = note_tops(tops, name, well.notes)
        _doubt(well, tops, kinds, depths[known], log)
        _doubt_datum(well, tops, kinds, depths[known])
        return [(top, float(depth)) for top, depth, kept in zip(tops.names, depths, known, strict=True) if kept]
    raise InputError(faults[0])


def _depths(tops: TopDepths, kinds: list[TopDepths], well: Record, log: Log) -> Array:
    well_path, (axis, zero, datum_m), given = well.well_path, tops.kind, tops.depths
    if datum_m or axis in ("tvd", "elevation"):
        if zero == "sea_level" and not datum_m:
            return well_path.from_tvd(_below_sea(tops, kinds, well), zero)
        return well_path.from_tvd((-given if np.nanmax(given) <= 0 else given) - datum_m, zero)
    if np.nanmedian(given) < min(0, log.measured_depth[0]):
        raise InputError("the depths are negative, as elevations are. Head them Z if they are, or give MD.")
    if not axis and np.nanmax(given) < min(_NO_DEPTH_M, log.measured_depth[0] / 2) and len(given) > 1:
        raise InputError("the values are too small for this log's depths, as zone numbers or times are. Head them MD.")
    if not well_path.indexed_by_md:
        # A bare "Depth" is taken to be of the kind that the log is indexed by.
        return well_path.from_md(given, zero) if axis or zero else given + log.depth[0] - log.measured_depth[0]
    return _along_hole(given + well_path.md_of(zero), well_path, log)


def _along_hole(md: Array, well_path: WellPath, log: Log) -> Array:
    """Convert measured depths. Beyond the log, follow the survey, never back into the log, then go straight down."""
    top, base = log.measured_depth[[0, -1]]
    if well_path.assumed:
        return log.vertical_depth(md)
    known = np.clip(md, min(well_path.md[0], top), max(well_path.md[-1], base))
    beyond = well_path.from_md(known) + md - known
    above, below = np.minimum(beyond, log.depth[0]), np.maximum(beyond, log.depth[-1])
    return np.where(md < top, above, np.where(md > base, below, log.vertical_depth(md)))


def _below_sea(tops: TopDepths, kinds: list[TopDepths], well: Record) -> Array:
    """Make depths from sea level positive downward. Either sign is written, and on high ground a well has both."""
    given, well_path = tops.depths, well.well_path
    well_path.from_tvd(given, "sea_level")
    for other in (other for other in kinds if other.kind.zero != "sea_level"):
        both = ~np.isnan(given + other.depths)
        if both.sum() > 1 and (trend := np.cov(given[both], other.depths[both])[0, 1]):
            return given * np.sign(trend)
    highest = well_path.sea_level_m - well_path.rig_m + 1
    if np.isnan(highest):  # the log counts from the sea, so only its own top shows how high the ground is
        highest = max(100.0, 100 - (well_path.depth[0] - well_path.md[0] if len(well_path.md) else 0))
    signs = [sign for sign in (1, -1) if np.nanmin(sign * given) >= -highest]
    if not signs:
        raise InputError("with either sign, some tops would lie above the rig floor. Check `elevation_m`, or give MD.")
    if len(signs) == 1 or tops.kind.axis == "elevation":
        return given * signs[-1]
    steps = set(np.sign(np.diff(given[~np.isnan(given)]))) - {0}
    if len(steps) != 1:
        raise InputError("it does not show whether these are positive up or down. List them from the top down.")
    message = f"the sign of '{tops.label}' was chosen so that the tops are listed from the top down"
    well.notes.append(Note("tops", message, warning=True))
    return given * steps.pop()


def _doubt(well: Record, used: TopDepths, kinds: list[TopDepths], depths: Array, log: Log) -> None:
    """Warn of tops that suggest another unit, or a well path that is not known."""
    top, base = log.depth[[0, -1]]
    other, name = (1 / FOOT_M, "m") if used.unit.name == "ft" else (FOOT_M, "ft")
    within = [((scale * depths >= top) & (scale * depths <= base)).sum() for scale in (1, other)]
    if not within[0] and within[1] > 1 and not well.source.tops_unit:
        message = f"no top lies within the log, but {within[1]} would if they were in {name}: check `tops_unit`"
        well.notes.append(Note("tops", message, warning=True))
    well_path = well.well_path
    if used.kind.axis in ("tvd", "elevation") and well_path.indexed_by_md and well_path.leans_from_unknown_start:
        message = "the tops are vertical depths, but the well path above the log is not known: give MD"
        well.notes.append(Note("tops", message, warning=True))
    vertical = next((tops for tops in kinds if tops.kind.axis in ("tvd", "elevation")), None)
    if well_path.assumed and used.kind.axis == "md" and vertical:
        near = (used.depths >= log.measured_depth[0]) & (used.depths <= log.measured_depth[-1])
        near &= ~np.isnan(vertical.depths)
        along, down = (np.ptp(tops.depths[near]) if near.any() else 0 for tops in (used, vertical))
        if 0 < down < 0.98 * along - 1:
            message = f"the tops descend {down:.0f} m in {along:.0f} m of well, which was taken as vertical"
            well.notes.append(Note("leaning", f"{message}: give its `survey` in the well sheet", "tvd", True))


def _doubt_datum(well: Record, used: TopDepths, kinds: list[TopDepths], depths: Array) -> None:
    """Warn where a heading leaves open whether depths are vertical, or whether an MD counts from the sea."""
    well_path, (axis, zero, datum_m) = well.well_path, used.kind
    if not axis and zero not in ("", "rig") and well_path.departure(well_path.to_md(depths)).max() > _ASIDE_M:
        taken = "vertical" if datum_m else "along the well"
        message = f"'{used.label}' was taken as {taken}, in a deviated well: head it MD or TVD, or set `tops_depth`"
        well.notes.append(Note("tops", message, warning=True))
    for other in (other for other in kinds if other.kind.zero == "sea_level" and not other.kind.datum_m):
        if (axis, zero) == ("md", "") and well.datum.log_elevation_m > 2 and _meet(used.depths, other.depths):
            message = f"'{used.label}' equals '{other.label}', so it may count from sea level too: set `tops_depth`"
            well.notes.append(Note("tops", message, warning=True))


def _meet(depths: Array, others: Array) -> bool:
    return bool((abs(depths - abs(others)) < 0.5).any())
