"""Chooses among a table's columns of time, and settles the unit and kind of the one that is used."""

import re

import numpy as np

from slantwise.formats.side_files.meaning.reading import Reading, rounding
from slantwise.formats.tabular.headings import LEVELS, TIME_UNITS, has
from slantwise.formats.tabular.table import Column, Table
from slantwise.physics.medium import Array

SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_WORDS = ("time", "owt", "twt", "slant", "measured", "vertical", "corrected", "p", "source", "receiver", *TIME_UNITS)
_SAME_TIME = 2e-4  # as a share of the longest


def p_times(table: Table, columns: list[Column]) -> list[Column]:
    """Leave out the times of shear waves, and columns with no value. Beside "Time P", the S of "Time S" is no unit."""
    beside_p = any(column.heading.says("p") for column in columns)
    shear = [c for c in columns if c.heading.says("shear") or (beside_p and re.search(r"[\s_a-z-]S$", c.label))]
    return [column for column in columns if column not in shear and np.isfinite(table.numbers(column)).any()]


def p_rows(table: Table) -> Array:
    """Mark the rows of direct P waves, where a column names each row's wave."""
    column = table.find("phase|wave(_?type)?|event|mode")
    if column is None or table.is_numeric(column):
        return np.ones(len(table.rows), dtype=bool)
    direct, other = "q?p|pg|direct|fb|first|compressional", r"q?s[hv]?|shear|refl\w*|up\w*"
    return np.array([not cell or (has(cell, direct) and not has(cell, other)) for cell in table.cells(column)])


def own_way(column: Column) -> str:
    """Return "owt" or "twt" if the heading says which, or else ""."""
    ways = column.heading.among(["owt", "twt"])
    return ways[0] if len(ways) == 1 else ""


def one_time(reading: Reading, columns: list[Column]) -> Column:
    """Return the most finely written of columns that could each be the time. Refuse them unless they agree."""
    table = reading.table
    if len(columns) == 1:
        return columns[0]
    first = abs(table.numbers(columns[0]))
    values, errors = {}, {}
    for column in columns:
        numbers = abs(table.numbers(column))
        both = (first > 0) & (numbers > 0)
        ratio = np.median(first[both] / numbers[both]) if both.any() else 1.0
        factors = [a / b for a in _one_way_seconds(table, column) for b in _one_way_seconds(table, columns[0])]
        factor = min(factors, key=lambda factor: abs(np.log(factor / ratio)))
        values[column], errors[column] = numbers * factor, rounding(table, column) * factor
    ordered = sorted(columns, key=lambda c: (np.isnan(values[c]).sum(), float(f"{errors[c]:.3g}")))
    tolerance = 2 * max(errors.values()) + _SAME_TIME * np.nanmax(first)
    reading.check_agreement({column: values[column] for column in ordered}, "time", tolerance)
    return ordered[0]


def _one_way_seconds(table: Table, column: Column) -> list[float]:
    """List what one unit of a column may be, as far as its heading says."""
    units = [SECONDS[unit]] if (unit := table.own_time_unit(column)) else list(SECONDS.values())
    return [unit * share for unit in units for share in {"owt": [1.0], "twt": [0.5]}.get(own_way(column), [1.0, 0.5])]


def time_unit(reading: Reading, column: Column) -> str:
    """Check a time's heading, and return its unit, or "" if nothing states it."""
    own, heading = reading.table.own_time_unit(column), column.heading
    allowed = (*_WORDS, *LEVELS, "below", "from", "relative", "reference") if heading.level else (*_WORDS, "from")
    reading.check_heading(column, allowed, "time_zero" if own else "time")
    reading.doubt_comments("time", [], own=True)
    return reading.declared.time.rpartition("_")[2] or reading.one_value(reading.statements("time_unit"), "time", own)
