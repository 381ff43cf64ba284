"""Formation tops, from a sheet or from a LAS 3.0 file's own section."""

import csv
import math
import re
from pathlib import Path
from typing import NamedTuple

from slantwise.errors import InputError
from slantwise.formats.las.file import LasFile
from slantwise.formats.las.header import read_items
from slantwise.formats.notes import Note
from slantwise.formats.numbers import is_number, to_number
from slantwise.formats.sheets import Row, heading_key, length_unit_in, read_sheet
from slantwise.units import Unit, find_unit

# Each list is in order of preference.
_DEPTH_HEADINGS = [r"(top_)?(md|measured_?depth)(_.*)?", r"(?!base|bot).*(depth|tvd).*", r"(tops?|dept)(_.*)?"]
_NAME_HEADINGS = [
    r"(formation|surface|marker|horizon|pick|zone|top|strat|fm)_?(name)?",
    r"(name|unit|member|lithostrat.*)",
]
_WELL_HEADING = re.compile(r"well(bore)?(_?(name|id|identifier))?|uwi")


class Tops(NamedTuple):
    """Names and depths in metres. The depths are measured ones unless `vertical` is true."""

    names: list[str]
    depths: list[float]
    vertical: bool = False
    sha256: str = ""


def read_tops(path: Path, well_names: list[str], log_unit: Unit, forced_unit: Unit | None, notes: list[Note]) -> Tops:
    sheet = read_sheet(path, spaces_separate=True)
    rows = sheet.rows if sheet.delimiter else [_rejoined(row) for row in sheet.rows]
    header = next((row for row in rows[:20] if _columns(row)), None)
    columns = _columns(header) if header else None
    if header and columns:
        body = [row for row in rows if row.line > header.line and row.cells != header.cells]
        depth_column, name_column = columns
        label = header.cell(depth_column)
        if body and length_unit_in(body[0].cell(depth_column)) and not re.search(r"\d", body[0].cell(depth_column)):
            label += " " + body.pop(0).cell(depth_column)
        body = _rows_of_well(header, body, well_names)
    else:
        body, depth_column, name_column, label = _without_header(rows)
    for row in body:
        if any(row.cells[len(header.cells) if header else max(depth_column, name_column) + 1 :]):
            raise InputError(
                f"line {row.line} has more cells than there are columns. Put quotes around a name with a comma."
            )
    if re.search("ss|msl|subsea", "".join(w for w in heading_key(label).split("_") if w != "thickness")):
        raise InputError(f"'{label}' counts from sea level, which the log may not. Give measured depths, headed MD.")
    absent = [row for row in body if row.cell(depth_column).upper() in ("", "-", "NA", "N/A", "-999", "-999.25")]
    notes += [Note("tops", f"line {row.line} of {path.name} has no depth and was skipped") for row in absent]
    body = [row for row in body if row not in absent]
    if not body:
        raise InputError("it lists no tops. Give a name and a depth on each row.")
    mark = sheet.mark(body, [depth_column])
    unit = forced_unit or length_unit_in(label) or log_unit
    vertical = bool(re.search("tvd|vertical", label.lower()))
    kind = "vertical" if vertical else "measured"
    guessed = "; its text was read as Windows-1252" * sheet.guessed
    notes.append(Note("tops", f"{path.name} gives {len(body)} tops, as {kind} depths in {unit.name}{guessed}"))
    depths = [unit.to_si(sheet.number(row, depth_column, mark)) for row in body]
    return Tops([row.cell(name_column) for row in body], depths, vertical, sheet.sha256)


def tops_in_las(las: LasFile, log_unit: Unit) -> Tops:
    if "tops" not in las.sections or "tops_definition" not in las.sections:
        return Tops([], [])
    items = {item.mnemonic: (i, item) for i, item in enumerate(read_items(las.sections["tops_definition"][0]))}
    if "TOPT" not in items or "TOPN" not in items:
        return Tops([], [])
    (depth_column, depth_item), (name_column, _) = items["TOPT"], items["TOPN"]
    unit = find_unit(depth_item.unit) or log_unit
    delimiter = {"COMMA": ",", "TAB": "\t"}.get(las.value("DLM").upper(), " ")
    tops = Tops([], [])
    for line in las.sections["tops"][0].body.decode().split("\n"):
        cells = next(csv.reader([line.strip()], delimiter=delimiter, skipinitialspace=True), [])
        depth = to_number(cells[depth_column], ".") if len(cells) == len(items) else math.nan
        if not math.isnan(depth) and depth not in las.nulls:
            tops.names.append(cells[name_column].strip())
            tops.depths.append(unit.to_si(depth))
    las.notes.append(Note("tops", f"{len(tops.names)} tops were taken from the file's ~Tops section"))
    return tops


def _rejoined(row: Row) -> Row:
    """Where spaces separate, a name of several words is everything beside the depth."""
    cells = row.cells
    if len(cells) > 2 and is_number(cells[0]):
        return Row(row.line, [cells[0], " ".join(cells[1:])])
    if len(cells) > 2 and is_number(cells[-1]):
        if is_number(cells[-2]) and float(abs(to_number(cells[-2], "."))) > 20:
            raise InputError(f"line {row.line} ends in two numbers. Separate the columns with commas or tabs.")
        return Row(row.line, [" ".join(cells[:-1]), cells[-1]])
    return row


def _columns(row: Row) -> tuple[int, int] | None:
    """The depth and name columns, if this row is a header."""
    if any(map(is_number, row.cells)):
        return None
    keys = [heading_key(cell) for cell in row.cells]
    depths = [i for pattern in _DEPTH_HEADINGS for i, key in enumerate(keys) if re.fullmatch(pattern, key)]
    names = [i for pattern in _NAME_HEADINGS for i, key in enumerate(keys) if re.fullmatch(pattern, key)]
    if sum(map(bool, keys)) == 2:
        names += [i for i, key in enumerate(keys) if key]
    return next(((depth, name) for depth in depths for name in names if name != depth), None)


def _without_header(rows: list[Row]) -> tuple[list[Row], int, int, str]:
    first = next(
        (i for i, row in enumerate(rows) if sum(map(bool, row.cells)) > 1 and any(map(is_number, row.cells))), 0
    )
    body = rows[first:]
    used = [column for column, cell in enumerate(body[0].cells) if cell]
    numeric = [sum(is_number(row.cell(column)) for row in body) for column in used]
    if len(used) != 2 or numeric[0] == numeric[1]:
        raise InputError(f"line {body[0].line}: the columns are not known. Head them Name and MD.")
    depth_column, name_column = used if numeric[0] > numeric[1] else used[::-1]
    above = rows[first - 1] if first else Row(0, [])
    return body, depth_column, name_column, above.cell(depth_column) if above.cell(name_column) else ""


def _rows_of_well(header: Row, body: list[Row], well_names: list[str]) -> list[Row]:
    column = next((i for i, cell in enumerate(header.cells) if _WELL_HEADING.fullmatch(heading_key(cell))), None)
    if column is None or not body:
        return body
    for name in well_names:
        if own := [row for row in body if row.cell(column).casefold() == name.casefold()]:
            return own
    listed = ", ".join(list(dict.fromkeys(row.cell(column) for row in body))[:10])
    raise InputError(f"it has no row for the well '{well_names[0]}', only for {listed}. Make the names agree.")
