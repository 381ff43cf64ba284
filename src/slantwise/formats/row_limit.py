"""Refuse a log or a side file of too many rows before it is parsed, which would take minutes and gigabytes."""

import numpy as np

from slantwise import limits
from slantwise.errors import InputError

HEADING_LINES = 300
_BYTES_AT_ONCE = 1 << 22


def too_many_rows() -> InputError:
    return InputError(f"it has more rows than the limit of {limits.SAMPLES:,}. Export a coarser log.")


def check_row_count(text: bytes, heading_lines: int = 0) -> None:
    """Raise `InputError` if more lines have something in them than a log may have rows."""
    rows, in_row = 0, False
    for start in range(0, len(text), _BYTES_AT_ONCE):
        solid = np.frombuffer(text[start : start + _BYTES_AT_ONCE].translate(None, b" \t\r\0,;"), np.uint8) != ord("\n")
        if len(solid):
            rows += int(solid[0] and not in_row) + int(np.count_nonzero(solid[1:] & ~solid[:-1]))
            in_row = bool(solid[-1])
        if rows > limits.SAMPLES + heading_lines:
            raise too_many_rows()


def check_table_size(rows: int, cells: int) -> None:
    """Refuse a side file or a well sheet that is too large to parse, by counts that are quick to make."""
    for count, most, what in ((rows, limits.SHEET_ROWS, "rows"), (cells, limits.SHEET_CELLS, "cells")):
        if count > most:
            raise InputError(f"it has more {what} than the limit of {most:,}. Export fewer, or a file for each well.")


def line_count(text: bytes) -> int:
    """Count the lines, blank ones too, whichever way they end."""
    return text.count(b"\n") or text.count(b"\r")
