"""Chooses among a table's columns of time, and settles the unit and kind of the one that is used."""

import re

import numpy as np

from slantwise.formats.side_files.meaning.reading import Reading, rounding
from slantwise.formats.tabular.headings import has, time_unit_in
from slantwise.formats.tabular.table import Column, Table
from slantwise.formats.tabular.vocabulary import heading_tokens, values_of
from slantwise.physics.medium import Array

SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_SAME_TIME = 2e-4  # as a share of the longest


def p_times(table: Table, columns: list[Column]) -> list[Column]:
    """Leave out the times of shear waves, and columns with no value. Beside "Time P", the S of "Time S" is no unit."""
    beside_p = any("P" in column.tags for column in columns)
    shear = [c for c in columns if "H" in c.tags or (beside_p and "P" not in c.tags and _ends_in_s(c))]
    return [column for column in columns if column not in shear and np.isfinite(table.numbers(column)).any()]


def _ends_in_s(column: Column) -> bool:
    return bool(re.search(r"[\s_a-z-]S$", column.label))


def p_rows(table: Table) -> Array:
    """Mark the rows of direct P waves, where a column names each row's wave."""
    column = table.find("phase|wave(_?type)?|event|mode")
    if column is None or table.is_numeric(column):
        return np.ones(len(table.rows), dtype=bool)
    direct, other = "q?p|pg|direct|fb|first|compressional", r"q?s[hv]?|shear|refl\w*|up\w*"
    return np.array([not cell or (has(cell, direct) and not has(cell, other)) for cell in table.cells(column)])


def own_way(column: Column) -> str:
    """Return "owt" or "twt" if the heading says which, or else ""."""
    ways = values_of(heading_tokens(column.label), "T")
    return ways[0] if len(ways) == 1 else ""


def own_unit(table: Table, column: Column) -> str:
    return time_unit_in(table.suffix(column)) or "".join(values_of(heading_tokens(column.label), "t")[:1])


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
    units = [SECONDS[unit]] if (unit := own_unit(table, column)) else list(SECONDS.values())
    return [unit * share for unit in units for share in {"owt": [1.0], "twt": [0.5]}.get(own_way(column), [1.0, 0.5])]


def time_unit(reading: Reading, column: Column, allowed: str) -> str:
    """Check a time's heading, whose tags must be `allowed`, and return its unit, or "" if nothing states it."""
    odd = reading.unknown_words(column, allowed)
    if len(values_of(heading_tokens(column.label), "T")) > 1:
        odd += ["one-way, two-way"]
    own = own_unit(reading.table, column)
    reading.check_heading(column, odd, "time", *["time_zero"] * bool(own))
    reading.check_remarks("time", own=bool(own))
    said = reading.statements("time_unit", lambda of: bool(of) or not own)
    return reading.declared.time.rpartition("_")[2] or reading.one_value(said, "time", own)
