"""Reads Excel workbooks as rows of text."""

import hashlib
import io
import re
import warnings
import zipfile
from itertools import islice
from pathlib import Path
from typing import Any

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.row_limit import check_table_size
from slantwise.formats.text import check_bytes, read_bytes

_EXCEL_ROWS = 2**20
# Each visible worksheet that is not empty, by title. A row is its number and its cells.
Worksheets = dict[str, list[tuple[int, list[str]]]]


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def read_workbook(path: Path) -> tuple[Worksheets, str]:
    """Return the worksheets, and the file's SHA-256."""
    raw = read_bytes(path, limits.SHEET_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()), limits.SHEET_BYTES)
            parts = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
        check_table_size(*(sum(part.count(mark) for part in parts) for mark in (b"row>", b"c>")))
        has_formulas = any(re.search(rb"[<:]f[ />]", part) for part in parts)
        with warnings.catch_warnings(action="ignore"):  # of styles and other things that are not read
            sheets = _sheets(raw, has_formulas)
    except (InputError, MemoryError):
        raise
    except Exception:  # zipfile, the XML parser and openpyxl each have errors of their own
        raise InputError("this is a damaged Excel workbook, or another kind of zip. Save it as .xlsx or CSV.") from None
    if not sheets:
        raise InputError("the workbook is empty.")
    return sheets, hashlib.sha256(raw).hexdigest()


def _sheets(raw: bytes, has_formulas: bool) -> Worksheets:
    from openpyxl import load_workbook

    # Only a second reading shows which blank cells are formulas.
    books = [
        load_workbook(io.BytesIO(raw), read_only=True, data_only=only) for only in (True, False)[: 1 + has_formulas]
    ]
    sheets, cells = {}, 0
    for readings in zip(*(book.worksheets for book in books), strict=True):
        if readings[0].sheet_state != "visible":
            continue
        for sheet in readings:
            sheet.reset_dimensions()  # some programs declare a size that is too small
        rows = []
        for line, row in enumerate(islice(zip(*(one.iter_rows() for one in readings), strict=True), _EXCEL_ROWS), 1):
            cells += len(row[0]) or 1  # with the blanks, which the file leaves out
            check_table_size(0, cells)
            if any(texts := list(map(_text, row[0], row[-1]))):
                rows.append((line, texts))
        if rows:
            sheets[readings[0].title] = rows
    return sheets


def _text(cell: Any, written: Any) -> str:
    if cell.value is None:
        # A formula that no spreadsheet has worked out yet is no blank.
        return "#FORMULA!" if written.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(cell.value, float):
        return f"{cell.value:.15g}"
    return " ".join(str(cell.value).split())
