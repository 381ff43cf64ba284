"""Puts a well's samples and tops at their vertical depths."""

from pathlib import Path

import numpy as np

from slantwise.config import Logs
from slantwise.formats.las.file import LasFile
from slantwise.formats.notes import Note
from slantwise.formats.survey import read_survey, survey_depth
from slantwise.formats.tops import read_tops, tops_in_las
from slantwise.logs.depth import DepthIndex
from slantwise.logs.log import Log
from slantwise.logs.record import Record, blame
from slantwise.logs.vertical import curve_depth
from slantwise.physics.medium import Array
from slantwise.units import find_unit


def vertical_depth(well: Record, las: LasFile, index: DepthIndex, depth: Array, settings: Logs) -> Array:
    if well.source.survey:
        with blame(well.source.survey):
            path = Path(well.source.survey)
            survey = read_survey(path, index.unit, find_unit(well.source.survey_unit), well.notes)
            vertical, origin = survey_depth(survey, depth, well.notes), f"the survey {path.name}"
        well.facts["survey_sha256"] = survey.sha256
    else:
        with blame(well.source.path):
            vertical, origin = curve_depth(las, index, depth, settings)
    well.facts["depth_source"] = origin
    well.notes.append(Note("depth", f"source of vertical depth: {origin}", "tvd"))
    return vertical


def place_tops(well: Record, las: LasFile, index: DepthIndex, log: Log) -> None:
    source = well.source
    if source.tops:
        with blame(source.tops):
            names = [source.name, Path(source.path).stem, las.well_name]
            tops = read_tops(Path(source.tops), names, index.unit, find_unit(source.tops_unit), well.notes)
        well.facts["tops_sha256"] = tops.sha256
    else:
        tops = tops_in_las(las, index.unit)
    depths = tops.depths if tops.vertical else log.vertical_depth(np.array(tops.depths)).tolist()
    well.tops = sorted(zip(tops.names, depths, strict=True), key=lambda top: top[1])
