"""The well sheet: a row of settings for each well that needs its own."""

import os
from pathlib import Path

from pydantic import ValidationError

from slantwise.config import Logs
from slantwise.errors import InputError, SetupError, suggestion
from slantwise.formats.config_file import explain
from slantwise.formats.numbers import DecimalMark
from slantwise.formats.sheets import Row, Sheet, heading_key, read_sheet
from slantwise.formats.sources import Source
from slantwise.units import FOOT_M, UNITS_OF_ROLE, find_unit, unit_names

_LOG_KEYS = [*UNITS_OF_ROLE, *(f"{role}_unit" for role in UNITS_OF_ROLE)]
_INTERVAL_KEYS = {"top_m": 1.0, "base_m": 1.0, "top_ft": FOOT_M, "base_ft": FOOT_M}
COLUMNS = ["name", "path", *_LOG_KEYS, *_INTERVAL_KEYS, "survey", "survey_unit", "tops", "tops_unit", "lithology"]
COLUMNS += ["elevation_m", "water_depth_m", "checkshots", "checkshots_time", "picks"]
_ALIASES = {"well": "name", "well_name": "name", "file": "path", "las": "path", "filename": "path"}
_ALIASES |= {f"{role}_curve": role for role in UNITS_OF_ROLE} | {"top_md_m": "top_m", "base_md_m": "base_m"}
_ALIASES |= {key.replace("_", ""): key for key in COLUMNS}


def read_well_sheet(path: Path, notices: list[str]) -> list[tuple[int, Source]]:
    """Each row's line and its well. A row with no path has an empty one, to be matched by name."""
    try:
        sheet = read_sheet(path)
        header = next((row for row in sheet.rows if {"name", "path"} & set(map(_key, row.cells))), None)
        if header is None:
            raise InputError("no row has a 'name' or 'path' heading. `slantwise init` writes an example.")
        columns = _columns(header, path, notices)
        body = [row for row in sheet.rows if row.line > header.line and row.cells != header.cells]
        if sheet.guessed:
            notices.append(f"{path} is not UTF-8 and was read as Windows-1252: check names with accents.")
        mark_columns = [column for key, column in columns.items() if key in _INTERVAL_KEYS]
        mark = sheet.mark(body, mark_columns)
        return [(row.line, _source(sheet, row, header, columns, mark, path.parent)) for row in body]
    except OSError as error:
        cure = f"Check `well_sheet`, which counts from {Path.cwd()}."
        raise SetupError(f"{path}: cannot read this well sheet: {error.strerror}. {cure}") from None
    except InputError as error:
        raise SetupError(f"{path}: {error}") from None


def _key(heading: str) -> str:
    key = heading_key(heading)
    return _ALIASES.get(key, key)


def _columns(header: Row, path: Path, notices: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, heading in enumerate(header.cells):
        key = _key(heading)
        if key in columns:
            raise InputError(f"line {header.line}: two columns are headed '{key}'. Keep one.")
        if key in COLUMNS:
            columns[key] = column
        elif key in ("top", "base"):
            raise InputError(f"line {header.line}: '{heading}' has no unit. Head it {key}_m or {key}_ft.")
        elif hint := suggestion(key, COLUMNS, cutoff=0.74):
            raise InputError(f"line {header.line}: unknown column '{heading}'.{hint} Rename or remove it.")
        elif key:
            notices.append(f"{path}: the column '{heading}' is not a setting and was ignored.")
    return columns


def _source(sheet: Sheet, row: Row, header: Row, columns: dict[str, int], mark: DecimalMark, folder: Path) -> Source:
    given = {key: row.cell(column) for key, column in columns.items() if row.cell(column)}
    if any(row.cells[len(header.cells) :]):
        raise InputError(f"line {row.line} has more cells than the header. Put quotes around a cell with a comma.")
    if "name" not in given and "path" not in given:
        raise InputError(f"line {row.line} has neither a name nor a path. Give one, or remove the row.")
    logs: dict[str, object] = {key: given[key] for key in _LOG_KEYS if key in given}
    if "lithology" in given:
        logs["shear"] = {"method": "greenberg_castagna", "lithology": given["lithology"]}
    try:
        if logs:
            Logs.model_validate(logs)
    except ValidationError as error:
        raise InputError(explain(error, f"line {row.line}")) from None
    for key in ("survey_unit", "tops_unit"):
        if key in given and getattr(find_unit(given[key]), "kind", "") != "length":
            raise InputError(f"line {row.line}: {key} '{given[key]}' is not one of {unit_names('depth')}.")
    interval = {}
    for key in (key for key in _INTERVAL_KEYS if key in given):
        end = key.split("_")[0] + "_md_m"
        if end in interval:
            raise InputError(f"line {row.line} gives {key} in metres too. Keep one.")
        interval[end] = sheet.number(row, columns[key], mark) * _INTERVAL_KEYS[key]
    paths = {
        key: _located(given[key], folder) if key in given else ""
        for key in ("path", "survey", "tops", "checkshots", "picks")
    }
    units = {key: given.get(key, "") for key in ("survey_unit", "tops_unit", "checkshots_time")}
    interval |= {key: sheet.number(row, columns[key], mark) for key in ("elevation_m", "water_depth_m") if key in given}
    name = given.get("name") or Path(paths["path"]).stem
    source = Source.model_validate({"name": name, "logs": logs, **paths, **units, **interval})
    if source.top_m >= source.base_m:
        raise InputError(f"line {row.line}: the top is not above the base. Swap them.")
    return source


def _located(written: str, folder: Path) -> str:
    path = folder / os.path.expanduser(written)  # noqa: PTH111 - Path.expanduser raises for "~old.las"
    if "\\" in written and not os.path.lexists(path):  # written on Windows
        path = folder / written.replace("\\", "/")
    return str(path.absolute())
