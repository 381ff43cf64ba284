"""A deviation survey, and vertical depth from it by minimum curvature."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.numbers import is_number
from slantwise.formats.sheets import Row, heading_key, length_unit_in, read_sheet
from slantwise.physics.medium import Array
from slantwise.units import Unit

_HEADINGS = [
    re.compile(r"(md|mdepth|mdrt|mdkb|measured|measureddepth|meas|depth|dept|ahd)(_.*)?"),
    re.compile(r"(hole_)?(inc|dev|angle|drift).*"),
    re.compile(r"(hole_|true_|grid_)?(az|hazi|direction|bearing).*"),
]


class Survey(NamedTuple):
    """Stations: measured depth in metres, inclination and azimuth in degrees."""

    depth: Array
    inclination: Array
    azimuth: Array
    sha256: str


def read_survey(path: Path, log_unit: Unit, forced_unit: Unit | None, notes: list[Note]) -> Survey:
    sheet = read_sheet(path, spaces_separate=True)
    first = next((i for i, row in enumerate(sheet.rows) if sum(map(is_number, row.cells)) >= 3), None)
    if first is None:
        raise InputError("no row has three numbers. A survey needs the columns MD, INC and AZI.")
    above, body = sheet.rows[:first], sheet.rows[first:]
    header = next((row for row in reversed(above) if _columns(row)), None)
    # Three bare columns are MD, INC and AZI. Three under other headings may be anything.
    other_headings = bool(above) and sum(map(bool, above[-1].cells)) == 3
    if header is None and (sum(map(bool, body[0].cells)) != 3 or other_headings):
        raise InputError(f"line {body[0].line}: the columns are not known. Head them MD, INC and AZI.")
    groups = _columns(header) if header else [tuple(i for i, cell in enumerate(body[0].cells) if cell)]
    # Below the header may come rows of units, and then only stations.
    below = above[above.index(header) + 1 :] if header else []
    body = [row for row in below if any(map(is_number, row.cells))] + body
    body = [row for row in body if not header or row.cells != header.cells]
    while not any(map(is_number, body[-1].cells)):
        notes.append(Note("depth", f"line {body.pop().line} of {path.name} has no number and was skipped", "tvd"))
    width = len(header.cells) if header else len(body[0].cells)
    for row in body:
        if any(row.cells[width:]) or (sheet.delimiter is None and len(groups) == 1 and len(row.cells) != width):
            raise InputError(f"line {row.line} has {len(row.cells)} values, not {width}. Correct it.")
    mark = sheet.mark(body, [column for group in groups for column in group])
    stations = np.array(
        [
            [row.line, *(sheet.number(row, column, mark) for column in group)]
            for row in body
            for group in groups
            if any(row.cell(column) for column in group)
        ]
    )
    labels = [" ".join(row.cell(column) for row in [header, *below] if row) for column in groups[0]]
    unit = forced_unit or length_unit_in(labels[0]) or log_unit
    for column in (1, 2):
        if "rad" in heading_key(labels[column]).replace("grad", ""):
            stations[:, column + 1] = np.degrees(stations[:, column + 1])
    _, depth, inclination, azimuth = _checked(stations).T
    source = "" if forced_unit or length_unit_in(labels[0]) else ", the log's unit; `survey_unit` overrides it"
    notes.append(Note("depth", f"{path.name} has {len(depth)} stations, with depths in {unit.name}{source}", "tvd"))
    return Survey(unit.to_si(depth), inclination, azimuth % 360 % 360, sheet.sha256)


def _columns(row: Row) -> list[tuple[int, ...]]:
    """The depth, inclination and azimuth columns; several sets if stations stand side by side."""
    keys = ["" if re.search("tvd|vert", key := heading_key(cell)) else key for cell in row.cells]
    found = [[column for column, key in enumerate(keys) if pattern.fullmatch(key)] for pattern in _HEADINGS]
    groups = list(zip(*found, strict=False))
    return [group for group in groups if keys[group[0]] == keys[groups[0][0]]]


def _checked(stations: Array) -> Array:
    if stations[0, 1] > stations[-1, 1]:
        stations = stations[::-1]
    stations = stations[np.append(True, np.diff(stations[:, 1:], axis=0).any(axis=1))]
    line, depth, inclination, _ = stations.T
    for faulty, fault in (
        (np.diff(depth, prepend=-1e-9) <= 0, "measured depths must increase, from zero or more"),
        ((inclination < 0) | (inclination >= 180), "the inclination must be from 0 to below 180 degrees"),
    ):
        if faulty.any():
            raise InputError(f"line {line[faulty.argmax()]:.0f}: {fault}. Correct that station.")
    if len(stations) < 2:
        raise InputError("a survey needs at least two stations.")
    return stations


def survey_depth(survey: Survey, depth: Array, notes: list[Note]) -> Array:
    """Vertical depth at measured depths. Beyond the stations the hole runs straight."""
    from wellpathpy import deviation

    stations, inclination, azimuth = survey.depth, survey.inclination, survey.azimuth
    if stations[0] > 0:
        message = f"the survey starts at {stations[0]:.1f} m, and the hole was taken as vertical down to there"
        notes.append(Note("depth", message, "tvd", warning=bool(inclination[0] > 5)))
    if depth[-1] > stations[-1]:
        beyond = depth[-1] - stations[-1]
        message = f"the log goes {beyond:.1f} m past the last station, and the hole was taken as straight there"
        notes.append(Note("depth", message, "tvd", bool(beyond > 100), stations[-1], depth[-1]))
    # The arcs are sampled every half metre, which keeps interpolation between them within 0.1 mm.
    knots = np.union1d(stations, np.arange(stations[0], stations[-1], max(0.5, np.ptp(stations) / 1e5)))
    path = deviation(stations, inclination, azimuth).minimum_curvature().resample(knots)
    vertical = np.interp(depth, knots, stations[0] + path.depth - path.depth[0])
    above, below = np.minimum(depth - stations[0], 0), np.maximum(depth - stations[-1], 0)
    return vertical + above + below * np.cos(np.radians(inclination[-1]))
