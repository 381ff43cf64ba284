"""The well sheet: a row of settings for each well that needs its own."""

import os
import re
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from slantwise import limits
from slantwise.config import Logs
from slantwise.config.anisotropy import SHEET_NUMBERS, SHEET_WORDS, Anisotropy
from slantwise.errors import InputError, SetupError, suggestion
from slantwise.formats.config_file import explain
from slantwise.formats.names import log_stem
from slantwise.formats.numbers import is_number
from slantwise.formats.sources import Source
from slantwise.formats.tabular.sheets import Row, Sheet, heading_key, read_sheet, read_worksheets
from slantwise.formats.tabular.side_table import NULLS
from slantwise.formats.tabular.spacing import ABSENT
from slantwise.formats.tabular.workbook import is_workbook
from slantwise.formats.text import read_text
from slantwise.side_file_kinds import SIDE_FILES
from slantwise.units import FOOT_M, UNITS_OF_ROLE, find_unit, unit_names

_LOG_KEYS = [*UNITS_OF_ROLE, *(f"{role}_unit" for role in UNITS_OF_ROLE)]
_INTERVAL_KEYS = {"top_m": 1.0, "base_m": 1.0, "top_ft": FOOT_M, "base_ft": FOOT_M}
# From the deepest sea floor, which some logs count from, to above the highest rig.
_HEIGHTS_M = {"elevation": (-11000, 9000), "water_depth": (0, 11000)}
_CHOICES = {"checkshots_time": ["owt_s", "owt_ms", "twt_s", "twt_ms"], "picks_time": ["s", "ms", "us"]}
_LENGTH_UNITS = ["survey_unit", "tops_unit", "picks_unit"]
# A heading that is nearly one of these is refused. One near any other may be a user's own, and is only pointed out.
_BASIC = ["name", "path", *_LOG_KEYS, *_INTERVAL_KEYS, "survey", "survey_unit", "tops", "tops_unit", "lithology"]
_FILES = [kind for kind in SIDE_FILES if kind not in _BASIC]
COLUMNS = [*_BASIC, *(f"{height}_{unit}" for height in _HEIGHTS_M for unit in ("m", "ft"))]
COLUMNS += [*_FILES, *_CHOICES, "picks_unit", *SHEET_WORDS, *SHEET_NUMBERS]
_ALIASES = {"well": "name", "well_name": "name", "file": "path", "las": "path", "filename": "path"}
_ALIASES |= {f"{role}_curve": role for role in UNITS_OF_ROLE} | {"top_md_m": "top_m", "base_md_m": "base_m"}
_ALIASES |= {key.replace("_", ""): key for key in COLUMNS}
_DEFAULTS = Logs()


def read_well_sheet(path: Path, notices: list[str]) -> list[tuple[int, Source]]:
    """Each row's line and its well. A row with no path has an empty one, to be matched by name."""
    try:
        sheet, header = _sheet_and_header(path)
        body = [row for row in sheet.rows if row.line > header.line and row.cells != header.cells]
        columns = _columns(header, body, path, notices)
        if sheet.guessed:
            encoding = read_text(path, limits.SHEET_BYTES).encoding
            notices.append(f"{path} is not UTF-8 and was read as {encoding}: check names with accents.")
        reader = _RowReader(sheet._replace(rows=body), header, columns, path.parent)
        return [(row.line, reader.source(row)) for row in body]
    except OSError as error:
        cure = f"Check `well_sheet`, which counts from {Path.cwd()}."
        raise SetupError(f"{path}: cannot read this well sheet: {error.strerror}. {cure}") from None
    except InputError as error:
        raise SetupError(f"{path}: {error}") from None


def _sheet_and_header(path: Path) -> tuple[Sheet, Row]:
    """Of a workbook, the worksheet named wells, or else the first that lists any."""
    sheets = read_worksheets(path) if is_workbook(path) else {"": read_sheet(path)}
    for title in sorted(sheets, key=lambda title: heading_key(title) not in ("wells", "well_sheet")):
        rows = [row for row in sheets[title].rows if not row.cell(0).startswith("# ") or not title]
        if header := next((row for row in rows if {"name", "path"} & set(map(_key, row.cells))), None):
            return sheets[title]._replace(rows=rows), header
    raise InputError("no row has a 'name' or 'path' heading. `slantwise init` writes an example.")


def _key(heading: str) -> str:
    key = heading_key(heading)
    return _ALIASES.get(key, key)


def _columns(header: Row, body: list[Row], path: Path, notices: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, heading in enumerate(header.cells):
        key = _key(heading)
        if key in COLUMNS and (wanted := _lacks(key, [row.cell(column) for row in body], path.parent, header)):
            notices.append(f"{path}: the column '{heading}' holds no {wanted}, and was ignored.")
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


def _lacks(key: str, cells: list[str], folder: Path, header: Row) -> str:
    """What a column has none of, if it is a user's own that shares a setting's name, such as "checkshots: yes"."""
    cells = [cell for cell in cells if not ABSENT.fullmatch(cell)]
    methods = get_args(Anisotropy.model_fields["method"].annotation)
    if not cells or key in _BASIC:
        return ""
    if key in _FILES:
        found = (re.search(r"\.[A-Za-z]\w*$", cell) or os.path.lexists(_located(cell, folder)) for cell in cells)
        return "" if any(found) else "file's name"
    if key in ("epsilon", "delta", "gamma"):
        # Without an epsilon beside it, a gamma of 45 is a reading of gamma rays and no percentage.
        small = any(re.fullmatch(r"-?[01]?([.,]\d+)?", cell) for cell in cells)
        meant = "epsilon" in map(_key, header.cells)
        return "" if small or (meant and any(map(is_number, cells))) else "Thomsen parameter"
    if allowed := {"anisotropy": methods, "fit": ("picks", "none")}.get(key):
        return "" if any(suggestion(cell, allowed, cutoff=0.74) for cell in cells) else " or ".join(allowed)
    return ""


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
        fields |= _units(row, given) | self._interval(row, given) | self._heights(row, given)
        source = Source(name=given.get("name") or log_stem(fields["path"]), **fields)
        try:
            source.settings(_DEFAULTS)
        except ValidationError as error:
            raise InputError(explain(error, f"line {row.line}")) from None
        if source.top_m >= source.base_m:
            raise InputError(f"line {row.line}: the top is not above the base. Swap them.")
        return source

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

    def _heights(self, row: Row, given: dict[str, str]) -> dict[str, float]:
        heights = {}
        for name, (least, greatest) in _HEIGHTS_M.items():
            factors = {key: factor for key, factor in ((f"{name}_m", 1), (f"{name}_ft", FOOT_M)) if key in given}
            values = [value * factors[key] for key in factors if (value := self._number(row, key)) not in NULLS]
            if not values:
                continue
            if max(values) - min(values) > FOOT_M:
                raise InputError(f"line {row.line}: {name}_m and {name}_ft disagree. Keep one.")
            if not least <= values[0] <= greatest:
                raise InputError(f"line {row.line}: {name}_m must be from {least} to {greatest}. Correct it.")
            heights[f"{name}_m"] = values[0]
        return heights


def _units(row: Row, given: dict[str, str]) -> dict[str, str]:
    units = {key: given[key] for key in _LENGTH_UNITS if key in given}
    for key, unit in units.items():
        if getattr(find_unit(unit), "kind", "") != "length":
            raise InputError(f"line {row.line}: {key} '{unit}' is not one of {unit_names('depth')}.")
    for key in (key for key in _CHOICES if key in given):
        units[key] = heading_key(given[key])
        if units[key] not in _CHOICES[key]:
            raise InputError(f"line {row.line}: {key} '{given[key]}' is not one of {', '.join(_CHOICES[key])}.")
    return units


def _located(written: str, folder: Path) -> str:
    path = folder / os.path.expanduser(written)  # noqa: PTH111 - Path.expanduser raises for "~old.las"
    if "\\" in written and not os.path.lexists(path):  # written on Windows
        path = folder / written.replace("\\", "/")
    return str(path.absolute())
