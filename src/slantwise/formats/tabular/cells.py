"""Matches a table's heading to its cells, column by column."""

import re
from collections import Counter
from typing import NamedTuple

from slantwise.errors import InputError
from slantwise.formats.tabular import spacing
from slantwise.formats.tabular.headings import depth_kind, has, is_known, is_measure, is_unit, is_well, length_in
from slantwise.formats.tabular.lines import Line
from slantwise.formats.tabular.spacing import is_value

Cells = list[list[str]]


class HeadingLines(NamedTuple):
    """Columns that are `listed` one a line, or else a `stack` of lines, of which `main` has known headings."""

    listed: list[str]
    stack: list[Line]
    main: Line | None


def _joined(rows: Cells, width: int) -> list[str]:
    return [" ".join(row[i] for row in rows if i < len(row) and row[i]).lstrip("# ") for i in range(width)]


def delimited_cells(body: list[Line], heading: HeadingLines, delimiter: str) -> tuple[list[str], Cells]:
    stack = [] if heading.listed else heading.stack
    counts = {len(line.filled) for line in body + stack}
    # Tabs that line columns up leave blank cells, in other places from row to row.
    if delimiter == "\t" and len(counts) == 1 and len({_used_width(line) for line in body + stack}) > 1:
        return heading.listed or _joined([line.filled for line in stack], min(counts)), [line.filled for line in body]
    width = max(len(line.cells) for line in body)
    heads = []
    for line in stack:
        splits = line.headings(delimiter)
        head = next((split for split in splits if len(split) == width), splits[0])
        heads.append(head[1:] if head[:1] == ["#"] and len(head) > width else head)
    if len(heads) == 1 and stack[0].comment and len(heads[0]) != width and sum(map(is_known, heads[0])) < 2:
        heads = []
    labels = heading.listed or _joined(heads, max(map(len, heads), default=width))
    for line in body:
        if any(line.cells[len(labels) :]):
            raise InputError(
                f"line {line.number} has more cells than there are columns. Put quotes around a name with a comma."
            )
    return labels, [line.cells for line in body]


def _used_width(line: Line) -> int:
    return max(i for i, cell in enumerate(line.cells) if cell)


def spaced_cells(body: list[Line], heading: HeadingLines, ruler: str) -> tuple[list[str], Cells]:
    """Cut the heading and the rows at spaces, in the first way that gives both the same number of columns."""
    listed, stack, main = heading
    texts = [line.text for line in body]
    tables = [[line.cells for line in body]] if listed else list(spacing.body_splits(texts, ruler))
    heads = [listed] if listed else (main or stack[0]).headings(None) if stack else []
    for head in heads:
        for cells in tables:
            if all(len(row) == len(head) for row in cells):
                return _labels(heading, head, texts), cells
    for cells in tables if main else []:
        above = _placed(main, texts, len(cells[0])) if main else None
        if above and all(above):
            return _labels(heading, above, texts), cells
    titled = bool(listed) or (main is not None and (not main.comment or _mostly_known(heads)))
    if tables and not titled:
        return [""] * len(tables[0][0]), tables[0]
    for head in heads if titled else []:
        if uneven := _uneven(body, head, tables):
            return _labels(heading, head, texts) + [""] * (len(uneven[0]) - len(head)), uneven
    usual = Counter(len(line.cells) for line in body).most_common(1)[0][0]
    width = len(next((head for head in heads if len(head) == usual), heads[-1])) if titled else usual
    line = next((line for line in body if len(line.cells) != width), body[0])
    raise InputError(
        f"line {line.number} has {len(line.cells)} values, not {width}. "
        "Correct it, or separate the columns with commas or tabs."
    )


def _mostly_known(heads: Cells) -> bool:
    return any(sum(map(is_known, head)) > max(1, 0.75 * len(head)) for head in heads)


def _placed(line: Line, texts: list[str], width: int) -> list[str] | None:
    spans = next((spans for gap in (1, 2) if len(spans := spacing.column_spans(texts, gap)) == width), None)
    return spacing.placed(line.text, spans) if spans else None


def _labels(heading: HeadingLines, head: list[str], texts: list[str]) -> list[str]:
    """Join the main line's headings with the words above and below each."""
    if heading.listed or heading.main is None:
        return head
    rows = []
    for line in heading.stack:
        fitting = (split for split in line.headings(None) if len(split) == len(head))
        row = head if line is heading.main else next(fitting, None) or _placed(line, texts, len(head))
        rows.append(row or _units_in_order(line, head))
    return _joined(rows, len(head))


def _units_in_order(line: Line, head: list[str]) -> list[str]:
    """Give units to the columns, from a row that leaves out the columns that have none."""
    units = spacing.split_units(line.text)
    if not all(map(is_unit, units)):
        return []
    measures = [i for i, label in enumerate(head) if is_measure(label)]
    if len(measures) == len(units):
        return [units[measures.index(i)] if i in measures else "" for i in range(len(head))]
    lengths = {unit.name for unit in map(length_in, units) if unit}
    if len(lengths) != 1 or has(line.text, r"rad\w*"):
        raise InputError(f"line {line.number} has {len(units)} units for {len(head)} columns. Give each column one.")
    return [f"({min(lengths)})" if depth_kind(label) else "" for label in head]


def _uneven(body: list[Line], head: list[str], tables: list[Cells]) -> Cells | None:
    """Cut rows that are narrower or wider than the heading for a known reason, or return None."""
    # An odd number of levels, two to a line.
    if len(set(head)) < len(head) and all(len(line.cells) in (len(head), len(set(head))) for line in body):
        return [line.cells for line in body]
    for table in tables:
        # Remarks after the last column.
        if all(list(map(is_value, row)) == [True] * len(head) + [False] for row in table):
            return table
        # A well's name, of one word or of a word and a number, and then a formation's.
        if len(table[0]) == len(head) - 1 and is_well(head[0]) and not is_measure(head[1]):
            for pattern in (r"(\S+ \d\S*) (.+)", r"(\S+) (.+)"):
                parts = [found.groups() for row in table if (found := re.fullmatch(pattern, row[0]))]
                if len(parts) == len(table) and not any(re.match(r"(\d+|[A-Z]|S?T\d|ST) ", p[1]) for p in parts):
                    return [[*part, *row[1:]] for part, row in zip(parts, table, strict=True)]
    return None
