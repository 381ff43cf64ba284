"""Excel workbooks, as rows of text."""

import hashlib
import io
import warnings
import zipfile
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from slantwise import limits
from slantwise.errors import InputError

_EXCEL_ROWS = 2**20


class Workbook(NamedTuple):
    """Each visible worksheet that is not empty, by title. A row is its number and its cells."""

    sheets: dict[str, list[tuple[int, list[str]]]]
    sha256: str


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def read_workbook(path: Path) -> Workbook:
    _check_size(path.stat().st_size)
    raw = path.read_bytes()
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            _check_size(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):  # of styles and other things that are not read
            sheets = _sheets(raw)
    except (InputError, MemoryError):
        raise
    except Exception:  # zipfile, the XML parser and openpyxl each have errors of their own
        raise InputError("this is a damaged Excel workbook, or another kind of zip. Save it as .xlsx or CSV.") from None
    if not sheets:
        raise InputError("the workbook is empty.")
    return Workbook(sheets, hashlib.sha256(raw).hexdigest())


def _check_size(size: int) -> None:
    if size > limits.SHEET_BYTES:
        raise InputError(f"{size:,} bytes is over the limit of {limits.SHEET_BYTES:,}. Export fewer columns or rows.")


def _sheets(raw: bytes) -> dict[str, list[tuple[int, list[str]]]]:
    from openpyxl import load_workbook

    values, formulas = (load_workbook(io.BytesIO(raw), read_only=True, data_only=only) for only in (True, False))
    sheets = {}
    for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
        if sheet.sheet_state != "visible":
            continue
        # Some programs declare a size that is too small.
        sheet.reset_dimensions()
        written.reset_dimensions()
        pairs = islice(zip(sheet.iter_rows(), written.iter_rows(), strict=True), _EXCEL_ROWS)
        rows = [(line, list(map(_text, *pair))) for line, pair in enumerate(pairs, 1)]
        if filled := [row for row in rows if any(row[1])]:
            sheets[sheet.title] = filled
    return sheets


def _text(cell: Any, written: Any) -> str:
    if cell.value is None:
        # A formula that no spreadsheet has worked out yet is no blank.
        return "#FORMULA!" if written.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(cell.value, float):
        return f"{cell.value:.15g}"
    return " ".join(str(cell.value).split())
