"""A log as a table of text: a row of headings, perhaps a row of units, and a row for each depth."""

import csv
import re
from collections import Counter
from functools import cached_property, partial
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile, LogSet
from slantwise.formats.notes import Note
from slantwise.formats.numbers import SPREADSHEET_ERROR, DecimalMark, decimal_mark, is_number
from slantwise.formats.row_limit import HEADING_LINES, too_many_rows
from slantwise.formats.well_names import name_parts, spellings_of
from slantwise.physics.medium import Array
from slantwise.units import find_unit, mark_factor

_Row = tuple[int, list[str]]
_COMMENT = re.compile(rf"\s*(%|#(?!{SPREADSHEET_ERROR}))")
# Where spaces separate, a unit in brackets stays with its heading.
_WORD = re.compile(r"""(?:^ *[#%] *)?(?:"[^"]*"|'[^']*'|[^\s(\[]\S* [(\[][^\s)\]]*[)\]]|\S+)""")
_WELL_HEADING = re.compile(r"WELL(BORE)?_?(NAME|ID)?|UWI|СКВАЖИНА")
_DEPTH_HEADING = re.compile(r"(?i)(^|[,#])\W*(measured.|t)?(dep|md|tvd|глуб)")
_TIME_UNIT = re.compile(r"(?i)m?s(ec(ond)?s?)?|milliseconds?|м?с")
# A time along a path, as against a time for each metre.
_PATH_TIME = re.compile(
    r"(?i)break|arrival|pick|\b(fb|twt|owt)\b|(one|two).way|integrated|^(?!.*(transit|interval|delta|sonic)).*time"
)
_OF_TIME = "units of time"
_NULLS = [Item("NULL", "", null, "", 0, junk=False) for null in ("-999.25", "-999", "-9999")]


class CsvLog(LogFile):
    first_is_index = False

    def __init__(
        self, curves: list[Item], items: list[Item], rows: list[_Row], commas: bool, notes: list[Note]
    ) -> None:
        self.curves, self.items, self.notes, self._rows, self._commas = curves, items, notes, rows, commas
        self._columns: dict[int, Array] = {}

    @cached_property
    def lines(self) -> Array:
        return np.array([line for line, _ in self._rows])

    def text(self, row: int, column: int) -> str:
        return self._rows[row][1][column].strip()

    def numbers(self, column: int) -> Array:
        if column not in self._columns:
            texts = [cells[column].strip().lower() for _, cells in self._rows]
            known = {"": self.nulls[0], "nan": self.nulls[0]}
            for row, text in enumerate(texts):
                if text not in known:
                    known[text] = self._number_at(row, column, self._mark)
            self._columns[column] = np.array([known[text] for text in texts])
        return self._columns[column]

    def mnemonic_of(self, typed: str) -> str:
        """Return the mnemonic of the column that a user has named by its heading, with or without the unit."""
        names = [_mnemonic(typed), _mnemonic(_name_and_unit(normalize("NFKC", typed).strip())[0])]
        known = [name for name in names if name.partition(":")[0] in {curve.mnemonic for curve in self.curves}]
        alike = [curve for curve in self.curves if [curve.mnemonic] == known[:1]]
        unit = find_unit(mark_factor(_name_and_unit(typed.strip())[1]))
        if unit and len(alike) > 1 and unit in (units := [find_unit(curve.unit) for curve in alike]):
            return f"{known[0]}:{units.index(unit) + 1}"
        return known[0] if known else typed.strip().upper()

    @cached_property
    def _mark(self) -> DecimalMark:
        rows = self._rows[:: 1 + len(self._rows) // 200]
        shown = decimal_mark(cell for _, cells in rows for cell in cells[:50] if not cell.startswith("-999"))
        return shown or ("." if self._commas else None)


class CsvTable(NamedTuple):
    """A parsed file: its rows by the well that a column names, or all under an empty name."""

    curves: list[Item]
    wells: dict[str, list[_Row]]
    commas: bool
    names_several: bool

    def sets(self, notes: list[Note], well: str = "") -> list[LogSet]:
        """Return the rows of this well, or a set for each well if none has that name."""
        own = []
        if well and self.names_several:
            own = [well] if well in self.wells else spellings_of(well, list(self.wells))
        return [self._set(name, notes) for name in own or self.wells]

    def _set(self, name: str, notes: list[Note]) -> LogSet:
        items = [*_NULLS, Item("WELL", "", name, "", 0, junk=False)]
        load = partial(CsvLog, self.curves, items, self.wells[name], self.commas, notes)
        return LogSet(name, items, self.curves.copy, load)


def read_csv_table(content: bytes, notes: list[Note]) -> CsvTable:
    """Find a table's delimiter and headings, and sort its rows by well."""
    if len(content) > limits.CSV_LOG_BYTES:
        raise InputError(f"a table is limited to {limits.CSV_LOG_BYTES:,} bytes. Export the log as LAS.")
    head = content[: HEADING_LINES * limits.LINE_BYTES].split(b"\n", HEADING_LINES)[:HEADING_LINES]
    top = [line.decode(errors="replace").replace("\xa0", " ") for line in head]
    delimiter = max("\t;|, ", key=lambda delimiter: _fit(top, delimiter))
    if _cell_count(content, delimiter) > limits.CSV_LOG_CELLS:
        raise InputError(f"a table is limited to {limits.CSV_LOG_CELLS:,} cells. Export fewer columns, or as LAS.")
    lines = content.decode().replace("\xa0", " ").split("\n")
    curves, body = _headed(_split(lines, delimiter))
    body = _whole_rows(body, len(curves), notes, ends_bare=bool(lines[-1].strip()))
    column = next((at for at, curve in enumerate(curves) if _WELL_HEADING.fullmatch(curve.mnemonic)), None)
    wells: dict[str, list[_Row]] = {}
    name = ""
    for row in body:
        name = "" if column is None else row[1][column].strip() or name  # merged cells name only their first row
        wells.setdefault(name, []).append(row)
    return CsvTable(curves, wells, delimiter == ",", len({name_parts(name) for name in wells if name}) > 1)


def _cell_count(content: bytes, delimiter: str) -> int:
    if delimiter != " ":
        return content.count(delimiter.encode())
    blank = np.frombuffer(content, np.uint8) <= ord(" ")
    return int(np.count_nonzero(blank[1:] > blank[:-1]))


def _split(lines: list[str], delimiter: str) -> list[_Row]:
    """Split the lines that are not blank into cells. A comment's first cell keeps its # or %."""
    if delimiter == " ":
        rows = ([cell.replace('"', "") for cell in _WORD.findall(text)] for text in lines)
        return [(line, row) for line, row in enumerate(rows, 1) if row]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        return [(reader.line_num, row) for row in reader if any(cell.strip() for cell in row)]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}. Check the quotation marks.") from None


def _is_data(cells: list[str]) -> bool:
    return not _COMMENT.match(cells[0]) and any(is_number(cell.strip()) for cell in cells[:50])


def _usual_width(rows: list[list[str]]) -> tuple[int, int]:
    """Return the number of cells that most rows of data have, and how many rows have it."""
    return (Counter(len(cells) for cells in rows if _is_data(cells)).most_common(1) or [(0, 0)])[0]


def _fit(lines: list[str], delimiter: str) -> int:
    """Score a delimiter by how many rows it gives one width, and double if a row of headings shares that width."""
    rows = [cells for _, cells in _split(lines, delimiter) if len(cells) > 1]
    width, count = _usual_width(rows)
    headed = any(abs(len(cells) - width) <= 1 and not _is_data(cells) for cells in rows)
    return count * (2 if headed else 1)


def _headed(rows: list[_Row]) -> tuple[list[Item], list[_Row]]:
    """Find the headings. Return their curves, and the rows below them."""
    top = [cells for _, cells in rows[:HEADING_LINES]]
    width, _ = _usual_width(top)
    # A title may be as wide as the table. Headings stand right above its numbers, or above a row of units.
    found = []
    for at, cells in enumerate(top[:-1]):
        filled = [cell for cell in cells if cell.strip()]
        if abs(len(cells) - width) <= 1 < len(filled) and 3 * sum(map(is_number, filled)) < len(filled):
            below = (row for row in range(at + 1, len(top)) if _is_units(top[row]) or not _COMMENT.match(top[row][0]))
            first = next(below, at + 1)
            units = first if _is_units(top[first]) else None
            if not _is_units(cells) and any(map(_is_data, top[first + bool(units) :][:3])):
                found.append(
                    (not _DEPTH_HEADING.search(",".join(cells)), not _is_data(top[first]) and not units, at, units)
                )
    if not found:
        raise InputError(
            "no row of headings with rows of numbers below it was found. Head the columns, as in DEPTH (m), DT (us/ft)."
        )
    *_, at, units = min(found, key=lambda candidate: candidate[:3])
    above = [rows[at], rows[units]] if units else [rows[at]]
    repeated = [cells for _, cells in above]
    body = rows[(units or at) + 1 :]
    return _curves(above), [row for row in body if row[1] not in repeated and not _COMMENT.match(row[1][0])]


def _bare(cell: str) -> str:
    """Return a heading or a unit without a comment's mark before it, and without quotes around it."""
    return re.sub(r"""^([#\s]|%(?!\s*$))*(['"]?)(.*?)\2\s*$""", r"\3", cell[:500]).strip()


def _is_units(cells: list[str]) -> bool:
    kinds = [getattr(find_unit(_bare(cell)), "kind", "") for cell in cells if cell.strip("-() ")]
    plain = 2 * sum(is_number(cell) for cell in cells) < len(kinds)
    return plain and any(kind not in ("", "other") for kind in kinds) and 3 * sum(map(bool, kinds)) >= len(kinds)


def _curves(above: list[_Row]) -> list[Item]:
    (line, headings), units = above[0], above[1][1] if above[1:] else []
    while not headings[-1].strip():
        headings = headings[:-1]
    curves = []
    for at, heading in enumerate(_bare(normalize("NFKC", cell))[:200] for cell in headings):
        name, unit = _name_and_unit(heading)
        unit = mark_factor(unit or _bare("".join(units[at : at + 1])).strip("()[] "))
        if not unit and _PATH_TIME.search(name.replace("_", " ")):  # or its values would pass for a slowness
            unit = _OF_TIME
        curves.append(Item(_mnemonic(name) or f"COLUMN{at + 1}", unit, "", name, line, junk=False))
    return curves


def _mnemonic(name: str) -> str:
    return re.sub(r"\s+", "_", normalize("NFKC", name).strip().upper())


def _name_and_unit(heading: str) -> tuple[str, str]:
    """Split a heading such as "DT (us/ft)", "DT [us/ft]", "DT.US/F", "DT, us/ft" or dt_us_ft."""
    for gap in re.finditer(r"[\s_.,:(\[/]+", heading):
        name, rest = heading[: gap.start()], heading[gap.end() :].rstrip(")] ")
        bracketed = gap[0][-1] in "([" and heading[-1] in ")]"
        unit = find_unit(mark_factor(rest) if bracketed else rest)
        if name and _TIME_UNIT.fullmatch(rest) and (bracketed or rest.lower() == "ms") and "/" not in gap[0]:
            return name, _OF_TIME
        if name and ((unit and (unit.kind != "other" or bracketed)) or (bracketed and "/" in rest)):
            return name, rest
    return heading, ""


def _whole_rows(body: list[_Row], width: int, notes: list[Note], ends_bare: bool) -> list[_Row]:
    def fits(cells: list[str]) -> bool:
        return len(cells) == width or (len(cells) > width and not "".join(cells[width:]).strip())

    if len(body) > 2 and (len(body[-1][1]) < width or (ends_bare and _is_cut(body))):
        message = f"the file looks cut off: its last row, at line {body.pop()[0]}, is partial and was dropped"
        notes.append(Note("cut_off", message, warning=True))
    if misfit := next((row for row in body if not fits(row[1])), None):
        raise InputError(
            f"line {misfit[0]} has {len(misfit[1])} values, but there are {width} headings. "
            "Leave a cell empty where a value is missing, and put quotes around one with a comma."
        )
    if not body:
        raise InputError("there are no rows below the headings. Export the log again.")
    if len(body) > limits.SAMPLES:
        raise too_many_rows()
    return body


def _is_cut(body: list[_Row]) -> bool:
    """Whether the last number has fewer decimals than all those above it."""
    *earlier, last = (len(re.sub(r"^[^.,]*", "", cells[-1].strip())) for _, cells in body[-50:])
    return last < min(earlier) == max(earlier)
