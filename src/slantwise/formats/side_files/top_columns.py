"""Finds the columns of a table of tops that hold their names and their depths."""

import re
from collections import Counter

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.side_files.meaning.lengths import Lengths
from slantwise.formats.side_files.meaning.reading import Reading
from slantwise.formats.tabular.headings import depth_kind, has, is_known, is_time, is_well, words
from slantwise.formats.tabular.spacing import is_value
from slantwise.formats.tabular.table import Column, Table
from slantwise.formats.well_names import spellings_of
from slantwise.physics.medium import Array

# In order of preference.
_NAMES = [
    r"formations?|fm|form|formaci[oó]n|formação|formasjon|пласт",
    r"surfaces?|markers?|horizons?|picks?|tops?|zones?|lsu|hor id|层名|层位|地层",
    r"strat\w*|litho ?strat\w*|units?|member|layer|event|eenheid|горизонт|свита",
    r"names?|nom|nombre|naam|navn|label|имя|название",
    r"group|litho\w*|comp|description|desc",
]
_ABOUT_A_TOP = r"level|rank|type|class|age|source|src|interp\w*|author|obs|qual\w*|qlf|conf\w*|date|colou?r|remarks?"
_NO_NAME = rf"{_ABOUT_A_TOP}|comments?|field|operator|company|county|state|country|utm|o?uom|lease|status"
_BASE = r"base|bottom|bot|btm|to(?! top)|end|lower|onderkant|подошв\w*"
_NO_DEPTH = (
    r"thick\w*|tvt|tst|iso\w*|age|ma|no|nr|num\w*|id|index|order|code|zone|count|[xy]|east\w*|north\w*|lat\w*|lon\w*|"
    r"vel\w*|v[ps]|por\w*|phi\w*|kb|gl|td|total|elev\w*|dip|year|water"
)


def _is_text(table: Table, column: Column) -> bool:
    cells = [cell for cell in table.filled(column) if not is_value(cell)]
    return any(re.search(r"[^\W\d_]{2}|^[^\W\d_]", cell) for cell in cells)


def _preference(column: Column) -> tuple[bool, ...]:
    """Rank picked depths before planned, measured before vertical, and from the rig before from anywhere else."""
    axis, zero = depth_kind(column.label) or ("", "")
    planned = has(column.label, r"prog\w*|plan\w*|predict\w*|expected|est\w*")
    elsewhere = zero not in ("", "rig") or has(column.label, "srd|datum")
    return planned, axis in ("tvd", "elevation"), elsewhere, axis in ("", "elevation")


def check_rivals(lengths: Lengths) -> None:
    """Refuse two columns of the best kind of depth that disagree, such as a driller's MD and a logger's."""
    best, table = lengths.depths[0], lengths.reading.table
    rivals = [c for c in lengths.depths if _preference(c) == _preference(best) and table.is_numeric(c)]
    if len(rivals) > 1 and not lengths.reading.declared.depth:
        alike = [column for column in rivals if lengths.place(column) == lengths.place(best)]
        lengths.reading.check_agreement({column: abs(lengths.metres(column)) for column in alike}, "depth", 1.0)


def depth_columns(reading: Reading, well_names: list[str]) -> list[Column]:
    """List the columns of the tops' depths, the best first."""
    table = reading.table
    if named := reading.named("depth"):
        return [named]
    kinds = {
        c: kind for c in reading.unnamed(table.columns) if (kind := depth_kind(c.label)) and not has(c.label, _BASE)
    }
    # "Top" may head the names too.
    columns = [c for c, kind in kinds.items() if kind.axis or has(c.label, "depth") or not _is_text(table, c)]
    if not any(map(table.is_numeric, columns)):
        columns = [column for column in kinds if table.is_numeric(column)] or columns
    columns.sort(key=_preference)
    labels = [column.label for column in table.columns if not is_known(column.label)]
    # A column for each well.
    own = next(
        filter(None, (spellings_of(name, [plain_heading(label) for label in labels]) for name in well_names)), []
    )
    if by_well := [
        column for column in table.columns if plain_heading(column.label) in own[:1] and table.is_numeric(column)
    ]:
        return by_well
    if len(columns) > 1 and columns[0].key == columns[1].key and table.cells(columns[0]) != table.cells(columns[1]):
        raise InputError(f"two columns are headed '{columns[0].label}'. Keep this well's, and head it MD.")
    return columns or [_untitled_depth(reading)]


def plain_heading(label: str) -> str:
    """Take a unit in brackets, or a last word such as MD, off a heading that is a well's or a top's name."""
    return re.sub(r"(?i)\s*([(\[][^)\]]*[)\]]|\b(md|depth))$", "", label)


def _untitled_depth(reading: Reading) -> Column:
    """Take the one column of numbers, or the first of a top and a base."""
    table = reading.table
    columns = [column for column in reading.unnamed(table.columns) if column != table.well_column]
    numeric = [column for column in columns if table.is_numeric(column)]
    if picks := [column for column in numeric if re.fullmatch(r"pick(_m|_ft)?", column.key)]:
        return picks[0]
    if len(numeric) == 4 and not table.headed and all((table.numbers(c) <= 255).all() for c in numeric[1:]):
        numeric = numeric[:1]  # a marker's colour
    if len(numeric) > 1:  # names such as 007, or a count of the rows
        numeric = [c for c in numeric if not _is_text(table, c) and not _counts_rows(table.numbers(c))]
    if len(numeric) == 2 and len(columns) > 2 and not table.headed:
        top, base = map(table.numbers, numeric)
        numeric = numeric[:1] if not (base < top).any() and (base[:-1] == top[1:]).any() else numeric
    times = [column.label for column in columns if is_time(column.label)]
    times += [cell for column in numeric for cell in table.cells(column) if re.search(r"\d ?m?s(ec)?$", cell)]
    if times and (len(numeric) != 1 or numeric[0].label in times or not numeric[0].label):
        raise InputError(f"'{times[0]}' is a time. Give depths, headed MD.")
    if len(numeric) != 1:
        raise reading.columns_error()
    (column,) = numeric
    if has(column.label, rf"{_NO_DEPTH}|{_BASE}|well|\w*\d\w*") or _counts_rows(table.numbers(column)):
        raise reading.columns_error(f"{column.title} does not hold this well's depths")
    reading.note_unheaded()
    return column


def _counts_rows(values: Array) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def name_columns(reading: Reading, depths: list[Column]) -> list[Column]:
    """List the columns of names, the best first. Where one is blank, as on a group's row, the next names the top."""
    table = reading.table
    rest = [c for c in table.columns if c not in depths and c != table.well_column and any(table.cells(c))]
    rest = [c for c in rest if not (is_well(c.label) or re.fullmatch("#[0-9a-fA-F]{6,8}", table.cells(c)[0]))]
    free = [column for column in rest if not has(column.label, _NO_NAME)]
    counts = {column: len(set(table.cells(column))) for column in rest}
    varied = [column for column in free if counts[column] > 1 or len(table.rows) == 1]
    texts = [column for column in varied if any(re.search(r"[^\W\d_]", cell) for cell in table.cells(column))]

    def preference(column: Column) -> tuple[bool, int, bool]:
        rank = next((rank for rank, pattern in enumerate(_NAMES) if has(column.label, pattern)), len(_NAMES))
        coded = has(column.label, r"code|id|no|num\w*|abbr\w*|short|alias|alt\w*|parent")
        # A formation's name repeats on the rows of the tops within it, which have names of their own.
        cells = list(filter(None, table.cells(column)))
        return coded, rank + 3 if len(set(cells)) < 0.7 * most else rank, not has(column.label, "name")

    named = [column for column in varied if any(has(column.label, pattern) for pattern in _NAMES)]
    most = max((counts[column] for column in named if column in texts), default=0)
    if found := sorted((column for column in named if column in texts), key=preference):
        return found + [column for column in free if column not in found and has(column.label, "group")]
    distinct = [column for column in texts if counts[column] == len(table.rows)]
    for choice in (texts, distinct, named, [column for column in rest if _is_text(table, column)]):
        if len(choice) == 1:
            return choice
    raise reading.columns_error()


def tops_across(table: Table) -> list[Column]:
    """Return the columns of a table that has a row for each well and a column for each top."""
    others = [column for column in table.columns if column.label and not is_well(column.label)]
    if table.well_column is None or len(table.rows) != 1:
        return []
    if any(is_known(column.label) and _is_text(table, column) for column in others):
        return []

    def names_a_top(label: str) -> bool:
        about_the_well = all(
            re.fullmatch(rf"{_NO_DEPTH}|{_NO_NAME}|m|ft|surface", word) for word in words(label).split()
        )
        return not (is_known(label) or about_the_well or has(label, r"thick\w*|iso\w*|elev\w*|ss|tvd|depth"))

    return [column for column in others if table.is_numeric(column) and names_a_top(column.label)]


def doubt_other_wells(reading: Reading, names: Column) -> None:
    """Warn if most tops are listed more than once, or if a column with no telling heading may name another well."""
    table, counts = reading.table, Counter(reading.table.filled(names))
    if table.well_column is None and 2 * sum(count > 1 for count in counts.values()) > len(counts):
        message = "the list of tops starts again, or repeats most of them: if it holds several wells, add a Well column"
        reading.notes.append(Note("tops", message, warning=True))
    for column in [] if table.well_column else table.columns:
        first, *others = table.cells(column)
        is_one_text = column != names and set(others) == {first} and not table.is_numeric(column)
        if is_one_text and column.key in ("name", "id", "") and re.search(r"\d", first):
            message = (
                f"{column.title} of {reading.name} may name another well, {first}: check that it is the right file"
            )
            reading.notes.append(Note("tops", message, warning=True))
