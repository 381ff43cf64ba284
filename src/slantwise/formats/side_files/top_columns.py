"""Which columns of a table of tops hold their names and their depths, and what kind of depth those are."""

import re
from collections import Counter

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.tabular.headings import DepthKind, depth_kind, has, is_known, is_time, is_well, words, zero_in
from slantwise.formats.tabular.side_table import Column, Table
from slantwise.formats.tabular.spacing import is_value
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
_SAYS_THE_KIND = r"tvd|sub ?sea|twt|owt|md|(two|one) way|below|in ms"


def _unknown(table: Table) -> InputError:
    return InputError(f"line {table.rows[0].line}: the columns are not known. Head them Name and MD.")


def _is_text(table: Table, column: Column) -> bool:
    cells = [cell for cell in table.cells(column) if not (table.is_absent(cell) or is_value(cell))]
    return any(re.search(r"[^\W\d_]{2}|^[^\W\d_]", cell) for cell in cells)


def kind_of(table: Table, column: Column) -> DepthKind:
    """What the heading leaves open, a column of depth types or the text above may settle."""
    kind = depth_kind(column.label) or DepthKind("", "")
    listed = table.find(r"(depth_)?(domain|ref\w*)|depth_(type|datum)")
    said = " ".join(sorted(set(table.cells(listed)))) if listed else ""
    said = said or table.stated(r"(depths?_)(type|ref\w*|datum|domain|mode)|domain|depths?|z(_.*)?")
    if kind.axis:
        return kind._replace(zero=kind.zero or zero_in(said)) if kind.axis == "tvd" else kind
    titles = [line for line in table.above if not re.search(r"[:=]\s*-?\d|(?i:date|created)", line)]
    said = " ".join([said, *(line for line in titles if has(line, _SAYS_THE_KIND))])
    if has(said, "md|measured"):
        return kind
    if is_time(said) and not table.length_unit(column):
        raise InputError(f"its tops are times ('{said.strip()[:60]}'), not depths. Give depths, headed MD.")
    zero = kind.zero or zero_in(said)
    return DepthKind("tvd" if has(said, "tvd|vertical") or zero == "sea_level" else "", zero)


def depth_columns(table: Table, well_names: list[str], notes: list[Note]) -> list[Column]:
    """The best first: picked before planned, measured before vertical, and from the rig before from the sea."""
    kinds = {c: kind for c in table.columns if (kind := depth_kind(c.label)) and not has(c.label, _BASE)}
    # "Top" may head the names too.
    columns = [c for c, kind in kinds.items() if kind.axis or has(c.label, "depth") or not _is_text(table, c)]
    if not any(map(table.is_numeric, columns)):
        columns = [column for column in kinds if table.is_numeric(column)] or columns

    def preference(column: Column) -> tuple[bool, ...]:
        axis, zero = kinds[column]
        planned = has(column.label, r"prog\w*|plan\w*|predict\w*|expected|est\w*")
        return planned, axis in ("tvd", "elevation"), zero not in ("", "rig"), axis in ("", "elevation")

    columns.sort(key=preference)
    labels = [column.label for column in table.columns if not is_known(column.label)]
    # A column for each well.
    own = next(filter(None, (spellings_of(name, [_plain(label) for label in labels]) for name in well_names)), [])
    if by_well := [column for column in table.columns if _plain(column.label) in own[:1] and table.is_numeric(column)]:
        return by_well
    if len(columns) > 1 and columns[0].key == columns[1].key and table.cells(columns[0]) != table.cells(columns[1]):
        raise InputError(f"two columns are headed '{columns[0].label}'. Keep this well's, and head it MD.")
    return columns or [_untitled_depth(table, notes)]


def _plain(label: str) -> str:
    return re.sub(r"(?i)\s*([(\[][^)\]]*[)\]]|\b(md|depth))$", "", label)


def _untitled_depth(table: Table, notes: list[Note]) -> Column:
    """The one column of numbers, or the first of a top and a base."""
    columns = [column for column in table.columns if column != table.well_column]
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
        raise _unknown(table)
    (column,) = numeric
    if has(column.label, rf"{_NO_DEPTH}|{_BASE}|well|\w*\d\w*") or _counts_rows(table.numbers(column)):
        name = f"'{column.label}'" if column.label else f"column {column.index + 1}"
        raise InputError(f"{name} does not hold this well's depths. Give them, headed MD.")
    if column.label and not table.length_unit(column):
        notes.append(Note("tops", f"'{column.label}' was taken for the tops' depths: head it MD", warning=True))
    return column


def _counts_rows(values: Array) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def name_columns(table: Table, depths: list[Column]) -> list[Column]:
    """The best first. Where that one is blank, as a formation is on its group's row, the next names the top."""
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
        return coded, rank + 3 * (len(set(cells)) < 0.7 * most), not has(column.label, "name")

    named = [column for column in varied if any(has(column.label, pattern) for pattern in _NAMES)]
    most = max((counts[column] for column in named if column in texts), default=0)
    if found := sorted((column for column in named if column in texts), key=preference):
        return found + [column for column in free if column not in found and has(column.label, "group")]
    distinct = [column for column in texts if counts[column] == len(table.rows)]
    for choice in (texts, distinct, named, [column for column in rest if _is_text(table, column)]):
        if len(choice) == 1:
            return choice
    raise _unknown(table)


def tops_across(table: Table) -> list[Column]:
    """The columns of a table that has a row for each well and a column for each top."""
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


def check_one_well(table: Table, names: Column, depths: Array) -> None:
    """A column under a strange heading, or none, may still sort the rows by well."""
    tops = table.cells(names)
    for column in [] if table.well_column else table.columns:
        if column == names or depth_kind(column.label) or has(column.label, _ABOUT_A_TOP):
            continue
        cells = np.array(table.cells(column))
        owners = list(dict.fromkeys(cells))
        shared = Counter(top for top, _ in set(zip(tops, cells, strict=True)))
        repeats = 2 * sum(count > 1 for count in shared.values()) >= len(shared)
        starts_again = (np.diff(depths)[cells[1:] != cells[:-1]] < 0).any()
        several = repeats and len(owners) < len(cells) and (starts_again or not table.is_numeric(column))
        another = column.key in ("name", "id", "") and len(owners) == 1 < len(cells) and re.search(r"\d", cells[0])
        if several or (another and not table.is_numeric(column)):
            raise InputError(
                f"column {column.index + 1} seems to name wells, but not this one: {', '.join(owners[:10])}. "
                "Make the names agree, by `name` in the well sheet, or keep only this well's rows."
            )
