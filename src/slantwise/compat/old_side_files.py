"""The first release's readers of tops, surveys and vertical depth, which Slantwise no longer calls."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note
from slantwise.formats.side_files.embedded import tops_tables
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.formats.side_files.meaning.reading import Reading
from slantwise.formats.side_files.survey import Survey, note_end, note_start, read_stations, survey_path
from slantwise.formats.side_files.tops import TopDepths, depths_of_tops, note_tops
from slantwise.formats.tabular.sheets import heading_key
from slantwise.logs.curve_choice.curves import curve_names
from slantwise.logs.curve_choice.depth import DepthIndex
from slantwise.logs.trajectory.tvd_curve import TAKEN_AS_VERTICAL, curve_profile, index_zero, resampled
from slantwise.physics.medium import Array
from slantwise.units import Unit, find_unit

__all__ = ["Tops", "curve_depth", "length_unit_in", "read_survey", "read_tops", "survey_depth", "tops_in_las"]


class Tops(NamedTuple):
    """Names and depths in metres. The depths are measured ones unless `vertical` is true."""

    names: list[str]
    depths: list[float]
    vertical: bool = False
    sha256: str = ""


def read_tops(path: Path, well_names: list[str], log_unit: Unit, forced_unit: Unit | None, notes: list[Note]) -> Tops:
    """Read the tops of a file that counts them from the log's own zero. `forced_unit` overrides the file's unit."""
    reading = Reading.of_file(path, well_names, Declared("tops", unit=forced_unit), notes)
    return _from_rig(depths_of_tops(reading, well_names, log_unit), path.name, notes, reading.table.sha256)


def tops_in_las(las: LogFile, log_unit: Unit) -> Tops:
    """Read the first set of tops within a LAS file."""
    for name, table in tops_tables(las):
        reading = Reading(table, name, Declared("tops"), las.notes)
        return _from_rig(depths_of_tops(reading, [], log_unit), name, las.notes)
    return Tops([], [])


def _from_rig(kinds: list[TopDepths], name: str, notes: list[Note], sha256: str = "") -> Tops:
    tops = next((tops for tops in kinds if tops.kind.zero in ("", "rig")), None)
    if tops is None:
        raise InputError(f"'{kinds[0].label}' counts from sea level, which the log may not. Give measured depths.")
    known = note_tops(tops, name, notes)
    return Tops(np.array(tops.names)[known].tolist(), tops.depths[known].tolist(), tops.kind.axis == "tvd", sha256)


def read_survey(path: Path, log_unit: Unit, forced_unit: Unit | None, notes: list[Note]) -> Survey:
    """Read a deviation survey of one well. Depths with no unit take `log_unit`; `forced_unit` overrides any."""
    angles = read_stations(path, [], log_unit, forced_unit, notes).angles
    if angles is None:
        raise InputError("it has no angles. Head its columns MD, INC and AZI.")
    return angles


def survey_depth(survey: Survey, depth: Array, notes: list[Note]) -> Array:
    """Return vertical depth (m) at measured depths (m). Beyond the stations the well runs straight."""
    stations = survey.depth
    note_start(stations[0], survey.inclination[0], notes)
    note_end(stations[-1], depth[-1], notes)
    knots, descent, *_ = survey_path(survey)
    above, below = np.minimum(depth - stations[0], 0), np.maximum(depth - stations[-1], 0)
    return stations[0] + np.interp(depth, knots, descent) + above + below * np.cos(np.radians(survey.inclination[-1]))


def length_unit_in(heading: str) -> Unit | None:
    units = [find_unit(word) for word in heading_key(heading).split("_") if word != "in"]
    return next((unit for unit in units if unit and unit.kind == "length"), None)


def curve_depth(las: LogFile, index: DepthIndex, depth: Array, settings: Logs) -> tuple[Array, str]:
    """Return vertical depth at the measured depths `depth`, and a phrase that says where it came from."""
    if index_zero(las, index):
        return depth, f"the index {curve_names(las)[index.column]}, which is vertical"
    if profile := curve_profile(las, index, depth, settings):
        return resampled(depth, profile.md, profile.vertical, las.notes), profile.origin
    return depth, TAKEN_AS_VERTICAL
