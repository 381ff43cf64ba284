"""Reads a table of Thomsen parameters by formation."""

from pathlib import Path

import numpy as np
from pydantic import ValidationError

from slantwise.config.anisotropy import Formation
from slantwise.errors import InputError
from slantwise.formats.config_file import explain
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.formats.side_files.meaning.reading import Reading, odd_words
from slantwise.formats.tabular.headings import LENGTH_UNITS, has
from slantwise.formats.tabular.table import Column
from slantwise.physics.medium import Array

_PARAMETERS = ("epsilon", "delta", "gamma")
_OF_OTHER_THINGS = r"err\w*|std|assumed|ray|api|uncert\w*"


def read_formations(
    path: Path, well_names: list[str], notes: list[Note], declared: Declared | None = None
) -> dict[str, Formation]:
    """Read each formation's parameters. A blank cell, or a column that is not there, is zero."""
    declared = declared or Declared("formations")
    reading = Reading.of_file(path, well_names, declared, notes)
    table = reading.table
    names = reading.named("name")
    names = names or table.find("(formation|zone|top|fm|unit|surface)s?(_?name)?", "name", "(formation|zone)_.*")
    columns = {key: _columns(reading, key) for key in _PARAMETERS}
    if names is None or not any(columns.values()):
        raise reading.columns_error()
    reading.record(names, "the formations' names")
    values = {key: _fractions(reading, key, found) for key, found in columns.items()}
    spare = [c for c in table.columns if table.is_numeric(c) and c.heading.says("unknown") and c != table.well_column]
    spare = [column for column in spare if not any(column in found for found in columns.values())]
    for key, numbers in values.items():
        if len(blank := table.lines[np.isnan(numbers)]):
            message = f"{name_lines(blank)} of {path.name}: no {key}, taken as zero"
            doubtful = bool(spare and not columns[key] and not declared.columns)
            message += f"; if {spare[0].title} holds it, say so in `formations_columns`" if doubtful else ""
            notes.append(Note("anisotropy", message, warning=doubtful))
            numbers[np.isnan(numbers)] = 0
    formations: dict[str, Formation] = {}
    for i, (row, name) in enumerate(zip(table.rows, table.cells(names), strict=True)):
        try:
            formation = Formation.model_validate({key: float(numbers[i]) for key, numbers in values.items()})
        except ValidationError as error:
            raise InputError(explain(error, f"line {row.line}")) from None
        if not name or formations.setdefault(name, formation) != formation:
            raise InputError(f"line {row.line}: each row needs a formation's name of its own. Correct it.")
    return formations


def _columns(reading: Reading, key: str) -> list[Column]:
    """Find the columns that could hold a parameter: those that are fully understood, if there are any."""
    if named := reading.named(key):
        return [named]
    found = [c for c in reading.unnamed(reading.table.columns) if c.heading.says(key)]
    found = [column for column in found if not has(column.label, _OF_OTHER_THINGS)]
    return reading.understood(found, lambda column: not (odd_words(column, (key, "percent")) or "*" in column.label))


def _fractions(reading: Reading, key: str, columns: list[Column]) -> Array:
    values = {}
    for column in columns:
        reading.check_heading(column, (key, "percent"), "scale")
        if "*" in column.label:  # Thomsen's δ* is another parameter than δ
            reading.doubt_column(column, f"was read as {key}", "scale")
        in_percent = column.heading.says("percent") or bool(reading.statements("percent"))
        reading.doubt_comments("scale", ["thomsen"], column.heading.says("percent"), LENGTH_UNITS)
        reading.record(column, f"{key}, in per cent" if in_percent else key)
        values[column] = reading.table.numbers(column) / (100 if in_percent else 1)
    if not values:
        return np.full(len(reading.table.rows), np.nan)
    reading.check_agreement(values, key, 1e-3)
    return values[columns[0]]
