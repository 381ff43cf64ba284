"""The well sheet: a row of settings for each well that needs its own."""

import os
import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from slantwise import limits
from slantwise.config import Logs
from slantwise.config.anisotropy import SHEET_NUMBERS, SHEET_WORDS, Anisotropy
from slantwise.errors import InputError, SetupError, suggestion
from slantwise.formats.config_file import explain
from slantwise.formats.names import log_stem
from slantwise.formats.numbers import DecimalMark
from slantwise.formats.side_files.meaning.declared import DEPTHS, ROLES, column_choices
from slantwise.formats.sources import Source, byte_choices
from slantwise.formats.tabular.sheets import Row, Sheet, heading_key, read_sheet, read_worksheets
from slantwise.formats.tabular.spacing import ABSENT
from slantwise.formats.tabular.table import NULLS
from slantwise.formats.tabular.workbook import is_workbook
from slantwise.formats.text import read_text
from slantwise.paths import as_meant
from slantwise.side_file_kinds import SIDE_FILES
from slantwise.units import FOOT_M, UNITS_OF_ROLE, find_unit, unit_names

_LOG_KEYS = [*UNITS_OF_ROLE, *(f"{role}_unit" for role in UNITS_OF_ROLE)]
_INTERVAL_KEYS = {"top_m": 1.0, "base_m": 1.0, "top_ft": FOOT_M, "base_ft": FOOT_M}
# Each has a column in metres and one in feet. An elevation may be that of the deepest sea floor or the highest rig.
_LENGTHS_M = {"elevation": (-11000, 9000), "water_depth": (0, 11000), "srd": (-11000, 9000)}
_LENGTHS_M |= {"checkshots_offset": (0, 100_000), "picks_offset": (0, 100_000)}
_LENGTHS = {f"{name}_{unit}": (name, factor) for name in _LENGTHS_M for unit, factor in (("m", 1.0), ("ft", FOOT_M))}
_AZIMUTHS = ["checkshots_azimuth_deg", "picks_azimuth_deg"]
_CHOICES = {"checkshots_time": ["owt_s", "owt_ms", "twt_s", "twt_ms"], "picks_time": ["s", "ms", "us"]}
_CHOICES |= {f"{kind}_depth": DEPTHS for kind in ("checkshots", "picks", "tops")}
_LENGTH_UNITS = ["survey_unit", "tops_unit", "picks_unit", "checkshots_unit"]
_COLUMN_CHOICES = {f"{kind}_columns": kind for kind in ROLES}
# The first release's columns. A heading that is nearly one of these is refused. Any later column may be a user's own.
_BASIC = ["name", "path", *_LOG_KEYS, *_INTERVAL_KEYS, "survey", "survey_unit", "tops", "tops_unit", "lithology"]
# A user's own column may have one of these names. A cell that cannot be used is left out, with a notice.
_SEISMIC_NUMBERS = ["wellhead_x", "wellhead_y", "inline", "crossline", "seismic_start_ms"]
_SEISMIC_WORDS = {"seismic_domain": ("time", "depth"), "seismic_gather": ("angle", "offset")}
_SEISMIC = [*_SEISMIC_NUMBERS, *_SEISMIC_WORDS, "seismic_bytes"]
_FIELDS = [*SIDE_FILES, *_CHOICES, *_LENGTH_UNITS, *_COLUMN_CHOICES]
COLUMNS = list(dict.fromkeys([*_BASIC, *_LENGTHS, *_AZIMUTHS, *_FIELDS, *SHEET_WORDS, *SHEET_NUMBERS, *_SEISMIC]))
_WORDS = {"anisotropy": get_args(Anisotropy.model_fields["method"].annotation), "fit": ("picks", "none")}
# A missing file with such an ending is a mistyped path, which fails its well. Documents and pictures are never data.
_DATA_ENDING = re.compile(r"(?i)\.(csv|tsv|txt|dat|asc|ascii|prn|tab|lis|lst|out|las|xlsx?|xlsm|se?gy)$")
_DOCUMENT_ENDING = re.compile(r"(?i)\.(pdf|docx?|rtf|odt|pptx?|html?|msg|png|jpe?g|tiff?|gif|bmp|cgm|pds|zip)$")
_ALIASES = {
    "well": "name",
    "well_name": "name",
    "file": "path",
    "las": "path",
    "filename": "path",
    "xline": "crossline",
}
_ALIASES |= {f"{role}_curve": role for role in UNITS_OF_ROLE} | {"top_md_m": "top_m", "base_md_m": "base_m"}
_ALIASES |= {key.replace("_", ""): key for key in COLUMNS}
_DEFAULTS = Logs()


def read_well_sheet(path: Path, notices: list[str]) -> list[tuple[int, Source]]:
    """Read each row's line number and its well. A row with no path has an empty one, to be matched by name."""
    try:
        sheet, header = _sheet_and_header(path)
        body = [row for row in sheet.rows if row.line > header.line and row.cells != header.cells]
        sheet = sheet._replace(rows=body)
        columns = _columns(header, sheet, path, notices)
        if sheet.guessed:
            encoding = read_text(path, limits.SHEET_BYTES).encoding
            notices.append(f"{path} is not UTF-8 and was read as {encoding}: check names with accents.")
        reader = _RowReader(sheet, header, columns, path.parent)
        wells = [(row.line, reader.source(row)) for row in body]
        notices += (f"{path}: {notice}" for notice in _add_seismic_settings([well for _, well in wells], header, sheet))
        return wells
    except OSError as error:
        cure = f"Check `well_sheet`, which counts from {Path.cwd()}."
        raise SetupError(f"{path}: cannot read this well sheet: {error.strerror}. {cure}") from None
    except InputError as error:
        raise SetupError(f"{path}: {error}") from None


def _sheet_and_header(path: Path) -> tuple[Sheet, Row]:
    """Find the heading row. Of a workbook, take the worksheet named wells, or else the first that lists any."""
    sheets = read_worksheets(path) if is_workbook(path) else {"": read_sheet(path)}
    for title in sorted(sheets, key=lambda title: heading_key(title) not in ("wells", "well_sheet")):
        rows = [row for row in sheets[title].rows if not row.cell(0).startswith("# ") or not title]
        if header := next((row for row in rows if {"name", "path"} & set(map(_key, row.cells))), None):
            return sheets[title]._replace(rows=rows), header
    raise InputError("no row has a 'name' or 'path' heading. `slantwise init` writes an example.")


def _key(heading: str) -> str:
    key = heading_key(heading)
    return _ALIASES.get(key, key)


def _columns(header: Row, body: Sheet, path: Path, notices: list[str]) -> dict[str, int]:
    """Find the position of each setting's column, and give notice of the columns that are ignored."""
    columns: dict[str, int] = {}
    for column, heading in enumerate(header.cells):
        key = _key(heading)
        if key in _SEISMIC:
            continue
        if key in COLUMNS and key not in _BASIC and (fault := _why_unusable(key, column, header, body, path.parent)):
            notices.append(f"{path}: the column '{heading}' has no usable value, and was ignored ({fault}).")
        elif key in columns:
            raise InputError(f"line {header.line}: two columns are headed '{key}'. Keep one.")
        elif key in COLUMNS:
            columns[key] = column
        elif key in ("top", "base"):
            raise InputError(f"line {header.line}: '{heading}' has no unit. Head it {key}_m or {key}_ft.")
        elif suggestion(key, _BASIC, cutoff=0.74):
            hint = suggestion(key, COLUMNS, cutoff=0.74)
            raise InputError(f"line {header.line}: unknown column '{heading}'.{hint} Rename or remove it.")
        elif key:
            hint = suggestion(key, COLUMNS, cutoff=0.74)
            notices.append(f"{path}: the column '{heading}' is not a setting and was ignored.{hint}")
    return columns


def _add_seismic_settings(wells: list[Source], header: Row, body: Sheet) -> Iterator[str]:
    """Give each row's well its position and the settings of its seismic. Yield a notice for each column with faults."""
    for key in _SEISMIC:
        columns = [column for column, heading in enumerate(header.cells) if _key(heading) == key]
        mark, faults, of_well = body.mark(body.rows, columns), [], dict[str | int, float | str]()
        for (row, well), column in product(zip(body.rows, wells, strict=True), columns):
            if ABSENT.fullmatch(row.cell(column)):
                continue
            try:
                value = _seismic_setting(key, row, column, body, mark)
            except InputError as error:
                faults.append(str(error))
                continue
            if of_well.setdefault(well.name if well.named else row.line, value) != value:
                faults.append(f"line {row.line}: the well already has another value.")
            elif value not in NULLS:
                setattr(well, key, value)
        if faults:
            heading, first = header.cells[columns[0]], faults[0].rstrip(".")
            if of_well:
                yield f"{len(faults):,} of the cells under '{heading}' could not be used, and were ignored ({first})."
            else:
                yield f"the column '{heading}' has no usable value, and was ignored ({first})."


def _seismic_setting(key: str, row: Row, column: int, body: Sheet, mark: DecimalMark) -> float | str:
    cell = row.cell(column)
    if key in _SEISMIC_NUMBERS:
        if not abs(number := body.number(row, column, mark)) < 1e9:
            raise InputError(f"line {row.line}: {cell} is too large.")
        return number
    if key not in _SEISMIC_WORDS:
        byte_choices(cell)
    elif cell.lower() not in _SEISMIC_WORDS[key]:
        raise InputError(f"line {row.line}: '{cell}' is not {' or '.join(_SEISMIC_WORDS[key])}.")
    return cell.lower()


def _why_unusable(key: str, column: int, header: Row, body: Sheet, folder: Path) -> str:
    """Return the first cell's fault if no cell is usable, as in a user's own column that has a setting's name."""
    reader, faults = _RowReader(body, header, {key: column}, folder), []
    for row in (row for row in body.rows if not ABSENT.fullmatch(row.cell(column))):
        try:
            reader.check_usable(row, key)
        except InputError as error:
            faults.append(str(error).rstrip("."))
        else:
            return ""
    return faults[0] if faults else ""


def _could_be_data(path: Path) -> bool:
    """Tell whether a path leads to a file of data, or is a mistyped path to one."""
    if _DOCUMENT_ENDING.search(path.name):
        return False
    if _DATA_ENDING.search(path.name) or os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises for a long name
        return True
    try:
        beside = [name for name in os.listdir(path.parent) if not _DOCUMENT_ENDING.search(name)]  # noqa: PTH208
    except (OSError, ValueError):
        return False
    return bool(path.suffix and suggestion(path.name, beside, cutoff=0.8))


class _RowReader:
    def __init__(self, body: Sheet, header: Row, columns: dict[str, int], folder: Path) -> None:
        self.body, self.header, self.columns, self.folder = body, header, columns, folder
        self.interval_mark = body.mark(body.rows, [columns[key] for key in _INTERVAL_KEYS if key in columns])
        self.mark = body.mark(body.rows, [columns[key] for key in columns if key not in ("name", "path")])

    def source(self, row: Row) -> Source:
        given = {key: row.cell(column) for key, column in self.columns.items() if row.cell(column)}
        given = {
            key: cell for key, cell in given.items() if key in (*_BASIC, *SHEET_WORDS) or not ABSENT.fullmatch(cell)
        }
        if any(row.cells[len(self.header.cells) :]):
            raise InputError(f"line {row.line} has more cells than the header. Put quotes around a cell with a comma.")
        if "name" not in given and "path" not in given:
            raise InputError(f"line {row.line} has neither a name nor a path. Give one, or remove the row.")
        fields: dict[str, Any] = {"path": "", "named": "name" in given, "logs": self._logs(row, given)}
        fields |= {key: _located(given[key], self.folder) for key in ("path", *SIDE_FILES) if key in given}
        fields |= _words(row, given) | self._interval(row, given) | self._measures(row, given)
        source = Source(name=given.get("name") or log_stem(fields["path"]), **fields)
        _check_settings(source, row)
        if source.top_m >= source.base_m:
            raise InputError(f"line {row.line}: the top is not above the base. Swap them.")
        return source

    def check_usable(self, row: Row, key: str) -> None:
        """Raise `InputError` unless the cell holds a value of this setting, or a misspelling of one."""
        cell = row.cell(self.columns[key])
        if key in SIDE_FILES:
            if not _could_be_data(Path(_located(cell, self.folder))):
                raise InputError(f"line {row.line}: '{cell}' is not a file of {SIDE_FILES[key]}.")
        elif key in _COLUMN_CHOICES and "=" in cell:
            return
        elif not suggestion(cell, (_CHOICES | _WORDS).get(key, ()), cutoff=0.74):
            _words(row, {key: cell})
            self._measures(row, {key: cell})
            _check_settings(Source(name="", path="", logs=self._logs(row, {key: cell})), row)

    def _number(self, row: Row, key: str) -> float:
        return self.body.number(row, self.columns[key], self.interval_mark if key in _INTERVAL_KEYS else self.mark)

    def _logs(self, row: Row, given: dict[str, str]) -> dict[str, Any]:
        logs: dict[str, Any] = {key: given[key] for key in _LOG_KEYS if key in given}
        if "lithology" in given:
            logs["shear"] = {"method": "greenberg_castagna", "lithology": given["lithology"]}
        own: dict[str, Any] = {key: given[column] for column, key in SHEET_WORDS.items() if column in given}
        own |= {key: self._number(row, column) for column, key in SHEET_NUMBERS.items() if column in given}
        own |= {"formations": {}} if "formations" in given else {}
        return logs | ({"anisotropy": own} if own else {})

    def _interval(self, row: Row, given: dict[str, str]) -> dict[str, float]:
        interval = {}
        for key in (key for key in _INTERVAL_KEYS if key in given):
            end = key.split("_")[0] + "_md_m"
            if end in interval:
                raise InputError(f"line {row.line} gives {key} in metres too. Keep one.")
            interval[end] = self._number(row, key) * _INTERVAL_KEYS[key]
        return interval

    def _measures(self, row: Row, given: dict[str, str]) -> dict[str, float]:
        """Read the heights and offsets in metres, and the azimuths in degrees."""
        azimuths = {key: self._number(row, key) for key in _AZIMUTHS if key in given}
        if key := next((key for key, degrees in azimuths.items() if abs(degrees) > 360), None):
            raise InputError(f"line {row.line}: {key} must be from 0 to 360. Correct it.")
        lengths: dict[str, float] = {}
        for key in (key for key in _LENGTHS if key in given and self._number(row, key) not in NULLS):
            name, factor = _LENGTHS[key]
            metres, (least, greatest) = self._number(row, key) * factor, _LENGTHS_M[name]
            if abs(lengths.setdefault(f"{name}_m", metres) - metres) > FOOT_M:
                raise InputError(f"line {row.line}: {name}_m and {name}_ft disagree. Keep one.")
            if not least <= metres <= greatest:
                raise InputError(f"line {row.line}: {name}_m must be from {least} to {greatest}. Correct it.")
        return lengths | azimuths


def _check_settings(source: Source, row: Row) -> None:
    try:
        source.settings(_DEFAULTS)
    except ValidationError as error:
        raise InputError(explain(error, f"line {row.line}")) from None


def _words(row: Row, given: dict[str, str]) -> dict[str, str]:
    """Check the cells that name a unit, a kind of time or depth, or a side file's columns."""
    words = {key: given[key] for key in (*_LENGTH_UNITS, *_COLUMN_CHOICES, *_CHOICES) if key in given}
    for key, cell in words.items():
        if key in _LENGTH_UNITS and getattr(find_unit(cell), "kind", "") != "length":
            raise InputError(f"line {row.line}: {key} '{cell}' is not one of {unit_names('depth')}.")
        if key in _COLUMN_CHOICES:
            try:
                column_choices(_COLUMN_CHOICES[key], cell)
            except InputError as error:
                raise InputError(f"line {row.line}: {error}") from None
        if key in _CHOICES:
            words[key] = heading_key(cell)
            if words[key] not in _CHOICES[key]:
                raise InputError(f"line {row.line}: {key} '{cell}' is not one of {', '.join(_CHOICES[key])}.")
    return words


def _located(written: str, folder: Path) -> str:
    return str(Path(as_meant(written, folder)).absolute())
