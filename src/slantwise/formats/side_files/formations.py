"""A table of Thomsen parameters by formation."""

from pathlib import Path

import numpy as np
from pydantic import ValidationError

from slantwise.config.anisotropy import Formation
from slantwise.errors import InputError
from slantwise.formats.config_file import explain
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.tabular.side_table import read_table

_HEADINGS = {"epsilon": "epsilon|eps|ε", "delta": "delta|δ", "gamma": "gamma|γ"}


def read_formations(path: Path, well_names: list[str], notes: list[Note]) -> dict[str, Formation]:
    """A blank cell, or a column that is not there, is zero."""
    table = read_table(path, well_names, notes, topic="aniso|thomsen|formation")
    names = table.find("(formation|zone|top|fm|unit|surface)s?(_?name)?", "name", "(formation|zone)_.*")
    titles = {key: f"(thomsens?_)?({pattern})" for key, pattern in _HEADINGS.items()}
    columns = {key: table.find(title, f"{title}_(?!err|std|assumed).*") for key, title in titles.items()}
    if names is None or not any(columns.values()):
        raise InputError("the columns are not known. Head them formation, epsilon, delta and gamma.")
    values = {key: table.numbers(c) if c else np.full(len(table.rows), np.nan) for key, c in columns.items()}
    for key, numbers in values.items():
        if blank := [row.line for row, number in zip(table.rows, numbers, strict=True) if np.isnan(number)]:
            notes.append(Note("anisotropy", f"{name_lines(blank)} of {path.name}: no {key}, taken as zero"))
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
