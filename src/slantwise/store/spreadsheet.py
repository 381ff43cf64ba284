"""CSV files that are safe to open in a spreadsheet."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any

_FORMULA_STARTS = ("=", "+", "-", "@")


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a CSV file in which no text can be taken for a formula, and NaN is an empty cell."""
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        _write(file, header, rows)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Return what `write_csv` would put in a file."""
    text = io.StringIO(newline="")
    _write(text, header, rows)
    return text.getvalue()


def _write(file: IO[str], header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    file.write("\ufeff")  # Excel takes a CSV file for UTF-8 only if it starts with the byte-order mark
    writer = csv.writer(file)
    writer.writerow(header)
    writer.writerows(map(_cell, row) for row in rows)


def _cell(value: Any) -> Any:
    if isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))):
        return f"'{value}"
    return "" if isinstance(value, float) and math.isnan(value) else value
