"""Finds the table in a side file: its delimiter, its headings, its rows and the text around them."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from slantwise.errors import InputError
from slantwise.formats import spacing
from slantwise.formats.headings import has, is_known, is_measure, is_unit, is_well
from slantwise.formats.sheets import DELIMITERS, Row, is_comment, split_rows
from slantwise.formats.spacing import is_value

_RULE = re.compile(r"[\s#|+:]*[-=_*~]{3}[-=_*~\s|+:]*")
_OTHER_COMMENT = re.compile(r"\s*(//|[%!]+ )")
_STATEMENT = re.compile(
    r"(?i)\W*(well|uwi|api|field|operator|company|date|version|units?|datum|elev\w*|r?kb|water depth|[xy]\b)"
    r"[^:=\d]*[:=]"
    r"|\W*(version|r?kb|datum|(r?kb |ground )?elevation|date)\W+[\d.,/-]+\W*(m|ft)?\W*$"
)
_NUMBERED = re.compile(r"(?i)\s*(?:(?:col(?:umn)?|field)\.?\s*#?(\d+)\s*[:=.)-]?|(\d+)\s*[:=.)-])\s*(\D.*)")
_COLUMNS_ARE = re.compile(r"(?i)^\s*(the )?(col(umn)?s?|fields|format|headers?)\b[^:=]{0,20}([:=]|\bare\b)")
_QUALIFIERS = r"measured|true|vertical|depth|time|sub ?sea|two|one|way|top|base|bottom|source|receiver"
_HEADING_ROWS = 4


class Layout(NamedTuple):
    """`labels` are empty if there is no heading. `text` holds every other line, each as one cell."""

    labels: list[str]
    rows: list[Row]
    text: list[Row]
    delimiter: str | None
    skipped: list[int]


class Line:
    """A line that is not blank. A comment's `text` has spaces in place of its mark."""

    def __init__(self, number: int, text: str, cells: list[str], comment: bool = False) -> None:
        self.number, self.text, self.cells, self.comment = number, text, cells, comment

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @cached_property
    def is_data(self) -> bool:
        numeric = not self.comment and len(self.filled) > 1 and any(map(is_value, self.filled))
        return numeric and not _STATEMENT.match(self.text)

    @property
    def is_rule(self) -> bool:
        return bool(_RULE.fullmatch(self.text))


def layout_of_text(texts: list[str], first_line: int = 1) -> Layout:
    texts = [""] * (first_line - 1) + texts
    comments = {i for i, text in enumerate(texts) if is_comment(text) or _OTHER_COMMENT.match(text)}
    labels, texts, comments = _petrel_labels(texts, comments)
    plain = ["" if i in comments else text for i, text in enumerate(texts)]
    delimiter = _delimiter([text for text in plain if text.strip()], bool(labels))
    if delimiter is None:
        rows = [Row(i + 1, cells) for i, text in enumerate(plain) if any(cells := spacing.split_words(text))]
    else:
        rows = split_rows(plain, delimiter)
    lines = [Line(row.line, texts[row.line - 1].expandtabs(), row.cells) for row in rows]
    for i in comments:
        text = re.sub(r"^\s*[#%!/]+", lambda mark: " " * len(mark[0]), texts[i])
        cells = [cell.strip(' "') for cell in text.strip().split(delimiter)] if delimiter else spacing.split_words(text)
        lines += [Line(i + 1, text.expandtabs(), cells, True)] * any(cells)
    return _layout(sorted(lines, key=lambda line: line.number), delimiter, labels)


def layout_of_cells(rows: list[Row]) -> Layout:
    if all(sum(map(bool, row.cells)) == 1 for row in rows):  # text that was pasted into one column
        texts = {row.line: "".join(row.cells) for row in rows}
        return layout_of_text([texts.get(line, "") for line in range(1, rows[-1].line + 1)])
    return _layout([Line(row.line, "  ".join(row.cells), row.cells, row.cell(0)[:2] == "# ") for row in rows], ",", [])


def _petrel_labels(texts: list[str], comments: set[int]) -> tuple[list[str], list[str], set[int]]:
    """Petrel lists its columns, one a line, between BEGIN HEADER and END HEADER."""
    marks = [text.strip(' \t,;"').upper() for text in texts[:500]]
    if "BEGIN HEADER" not in marks or "END HEADER" not in marks[marks.index("BEGIN HEADER") :]:
        return [], texts, comments
    begin, end = marks.index("BEGIN HEADER"), marks.index("END HEADER")
    labels = [re.sub(r"^[A-Z]+,(?=.)", "", text.strip(' \t,;"')) for text in texts[begin + 1 : end] if text.strip()]
    return labels, [*texts[:begin], *[""] * (end + 1 - begin), *texts[end + 1 :]], comments | set(range(begin))


def _delimiter(texts: list[str], spaces_likely: bool) -> str | None:
    """The one that gives most rows with a number in them, and then most rows alike. Spaces are the last choice."""
    sample = [text for text in texts[:400] + texts[400:][-100:] if not _STATEMENT.match(text)]

    def fit(delimiter: str | None) -> tuple[int, int]:
        split = [row.cells for row in split_rows(sample, delimiter)] if delimiter else map(spacing.split_words, sample)
        rows = [row for row in split if len(row) > 1 and any(map(is_value, row))]
        if delimiter is None:
            rows = [row for row in rows if not any(re.search(r"[,;]$|^[,;]", cell) for cell in row)]
        elif delimiter == ",":
            # "12,5 Upper sand" and "Sand 1100,5" have decimal commas, and "Upper sand, 125" a separating one.
            rows = [row for row in rows if not _has_decimal_comma(row)]
        elif delimiter == "\t":
            rows = [row for row in rows if not any(re.fullmatch(r"(-?\d*\.\d+ +)+-?[\d.]+", cell) for cell in row)]
        return len(rows), max(Counter(map(len, rows)).values(), default=0) * (delimiter is None and spaces_likely)

    present = [delimiter for delimiter in DELIMITERS if any(delimiter in text for text in sample)]
    fits = {delimiter: fit(delimiter) for delimiter in [*present, None]}
    # Spaces split titles and names too, so a true delimiter need only come near them.
    best = max(fits, key=lambda delimiter: (fits[delimiter][0] * (1 if delimiter else 0.6), fits[delimiter][1]))
    return None if spaces_likely and fits[None] >= fits[best] and best != "\t" else best


def _has_decimal_comma(row: list[str]) -> bool:
    if len(row) == 2 and re.search(r"\s\d{3,}$", row[0]) and re.fullmatch(r"\d{1,2}", row[1]):
        return True
    spaced_numbers = any(re.fullmatch(r"\d+(\s+-?\d+)+", cell) and not is_value(cell) for cell in row)
    return spaced_numbers or (is_value(row[0]) and bool(re.match(r"\d+\s+[^\d\s]", row[1])) and len(row) == 2)


def _layout(lines: list[Line], delimiter: str | None, labels: list[str]) -> Layout:
    if not any(line.is_data for line in lines):
        for line in lines[1:]:  # so that the message names the cell that is nearly a number
            line.is_data = not line.comment and len(line.filled) > 1 and bool(re.search(r"\d", line.text))
    if not any(line.is_data for line in lines):
        raise InputError("no row has a number and something beside it. Check that this is the right file.")
    heading = None if labels else _main_heading(lines, delimiter)
    start = _first_row(lines, heading)
    stack = _heading_stack(lines, heading, start)
    labels = labels or _numbered_labels(lines[:start])
    body, skipped = _body(lines[start:], stack, delimiter)
    if delimiter is None:
        ruler = next((line.text for line in lines[max(start - 1, 0) : start] if line.is_rule), "")
        labels, cells = _spaced(body, labels, stack, None if heading is None else lines[heading], ruler)
    else:
        labels, cells = _delimited(body, labels, stack, delimiter)
    used = {line.number for line in body + (stack if any(labels) else [])}
    text = [Row(line.number, [_prose(line, delimiter)]) for line in lines if not (line.number in used or line.is_rule)]
    return Layout(
        labels, [Row(line.number, row) for line, row in zip(body, cells, strict=True)], text, delimiter, skipped
    )


def _prose(line: Line, delimiter: str | None) -> str:
    if delimiter is None or line.comment or len(line.filled) < 2:
        return line.text.strip(' ",;|')
    return (" " if re.search("[:=]", line.text) else ": ").join([line.filled[0], " ".join(line.filled[1:])])


def _splits(line: Line, delimiter: str | None) -> list[list[str]]:
    """The ways in which a line may be a heading."""
    if delimiter and len(line.cells) > 1 and not _COLUMNS_ARE.match(line.text):
        return [line.cells]
    return list(spacing.heading_splits(_COLUMNS_ARE.sub("", line.text)))


def _main_heading(lines: list[Line], delimiter: str | None) -> int | None:
    """The line that names most of what a side file holds, and has most rows under it."""
    scores: dict[int, int] = {}
    for i, line in enumerate(lines):
        if line.is_data or (line.comment and any(earlier.is_data for earlier in lines[max(i - 3, 0) : i])):
            continue
        below = [later for later in lines[i + 1 : i + 30] if not (later.comment or later.is_rule)][:_HEADING_ROWS]
        if any(later.is_data for later in below) and not re.search("[:=]", re.sub(r"\(.*?\)", "", _bare(line))):
            fitting = [cells for cells in _splits(line, delimiter) if sum(map(bool, cells)) > 1]
            known = [sum(map(is_known, cells)) for cells in fitting if any(map(is_measure, cells))]
            if known and (not line.comment or max(known) > 1 or min(map(len, fitting)) == 2):
                scores[i] = max(known)
    under: Counter[tuple[str, ...]] = Counter()
    rows = 0
    for i in reversed(range(len(lines))):
        rows = (0 if i + 1 in scores and lines[i].is_data else rows) + lines[i].is_data
        if i in scores and scores[i] > 1:
            under[tuple(lines[i].filled)] += rows
    best = max(scores, key=lambda i: (under[tuple(lines[i].filled)], scores[i], not lines[i].comment, i), default=None)
    return next((i for i in scores if best is not None and lines[i].filled == lines[best].filled), None)


def _bare(line: Line) -> str:
    return _COLUMNS_ARE.sub("", line.text)


def _first_row(lines: list[Line], heading: int | None) -> int:
    if heading is not None:
        return next(i for i in range(heading + 1, len(lines)) if lines[i].is_data)
    # A title may have a number in it too, but has fewer of them than the rows have.
    counts = {i: sum(map(is_value, line.filled)) for i, line in enumerate(lines[:1000]) if line.is_data}
    usual = Counter(counts.values()).most_common(1)[0][0] if counts else 0
    numeric = (i for i, count in counts.items() if count >= usual or 2 * count > len(lines[i].filled))
    return next(numeric, next(i for i, line in enumerate(lines) if line.is_data))


def _heading_stack(lines: list[Line], heading: int | None, start: int) -> list[Line]:
    """The lines that together head the columns, from the top down."""
    above = [line for line in lines[heading or 0 : start] if not (line.is_rule or _STATEMENT.match(line.text))]
    if heading is None:
        return [line for line in above if not line.comment and len(line.filled) > 1 and not line.is_data][-1:]
    stack = [lines[heading]]
    for line in above[1:]:
        parts = spacing.phrases(line.text) if len(line.cells) == len(line.text.split()) else line.filled
        if 2 * sum(is_unit(cell) or is_measure(cell) for cell in line.filled) > len(parts):
            stack.append(line)
    for line in reversed(lines[max(heading - 2, 0) : heading]):
        parts = line.filled if len(line.cells) > len(line.filled) else spacing.phrases(line.text.replace(",", "  "))
        wordy = any(len(part.split()) > 3 or is_well(part) or ":" in part for part in parts)
        if line.number + 1 < stack[0].number or line.is_data or wordy or len(parts) < 2:
            break
        if not any(has(part, _QUALIFIERS) for part in parts):
            break
        stack.insert(0, line)
    return stack


def _numbered_labels(above: list[Line]) -> list[str]:
    """Columns that are named one a line, as in "Column 2: TWT (ms)"."""
    found = [match for line in above if (match := _NUMBERED.fullmatch(line.text))]
    labels = [match[3].strip(" ,;") for match in found]
    in_order = [int(match[1] or match[2]) for match in found] == list(range(1, len(found) + 1))
    return labels if in_order and len(labels) > 1 and sum(map(is_known, labels)) * 2 >= len(labels) else []


def _body(lines: list[Line], stack: list[Line], delimiter: str | None) -> tuple[list[Line], list[int]]:
    """The rows, without repeated headings, and the lines among them that hold no row."""
    repeats = [line.filled for line in stack]
    lines = [line for line in lines if not (line.comment or line.is_rule or _STATEMENT.match(line.text))]
    counts = [sum(map(is_value, line.filled)) for line in lines[:200] if line.is_data]
    usual, starts_with_value = sorted(counts)[len(counts) // 2], is_value(lines[0].filled[0])
    last = max(line.number for line in lines if line.is_data)
    body, skipped, in_another_table = [], [], False
    for line in lines:
        if line.filled in repeats:
            in_another_table = False
            continue
        values = sum(map(is_value, line.filled))
        heads = [] if values else [cells for cells in _splits(line, delimiter) if any(map(is_measure, cells))]
        in_another_table |= bool(stack) and any(sum(map(is_known, cells)) > 1 for cells in heads)
        if delimiter is None:
            # Among rows of numbers, "Page 2" is none; nor, among any, is "Well 7".
            remark = starts_with_value and not is_value(line.filled[0]) and 2 * values < usual
            remark |= starts_with_value and bool(spacing.TOTAL.fullmatch(line.filled[0]))
            remark |= values < usual and line.filled[0].lower() == "well" and len(spacing.phrases(line.text)) == 1
            is_row = values > 0 and not remark
        else:
            is_row = values > 0 or (len(line.filled) > 1 and line.number < last)
        if is_row and not in_another_table:
            body.append(line)
        else:
            skipped.append(line.number)
    return body or lines[:1], skipped


def _joined(rows: list[list[str]], width: int) -> list[str]:
    return [" ".join(row[i] for row in rows if i < len(row) and row[i]).lstrip("# ") for i in range(width)]


def _delimited(
    body: list[Line], labels: list[str], stack: list[Line], delimiter: str
) -> tuple[list[str], list[list[str]]]:
    cells = [line.cells for line in body]
    counts = {len(line.filled) for line in body}
    # Tabs that line columns up leave blank cells, in other places from row to row.
    ends = {max(i for i, cell in enumerate(line.cells) if cell) for line in body + stack}
    if delimiter == "\t" and len(ends) > 1 and len(counts | {len(line.filled) for line in stack}) == 1:
        return labels or _joined([line.filled for line in stack], min(counts)), [line.filled for line in body]
    width = max(map(len, cells))
    heads = []
    for line in [] if labels else stack:
        splits = _splits(line, delimiter)
        head = next((split for split in splits if len(split) == width), splits[0])
        heads.append(head[1:] if head[0] == "#" and len(head) > width else head)
    if len(heads) == 1 and stack[0].comment and len(heads[0]) != width and sum(map(is_known, heads[0])) < 2:
        heads = []
    labels = labels or _joined(heads, max(map(len, heads), default=width))
    for line in body:
        if any(line.cells[len(labels) :]):
            raise InputError(
                f"line {line.number} has more cells than there are columns. Put quotes around a name with a comma."
            )
    return labels, cells


def _spaced(
    body: list[Line], labels: list[str], stack: list[Line], main: Line | None, ruler: str
) -> tuple[list[str], list[list[str]]]:
    texts = [line.text for line in body]
    tables = [[line.cells for line in body]] if labels else list(spacing.body_splits(texts, ruler))
    heads = [labels] if labels else _splits(main or stack[0], None) if stack else []
    for head in heads:
        for cells in tables:
            if all(len(row) == len(head) for row in cells):
                return labels or _stacked(stack, main, head, texts), cells
    for cells in tables if main else []:
        spans = spacing.column_spans(texts, 1)
        spans = spans if len(spans) == len(cells[0]) else spacing.column_spans(texts, 2)
        above = spacing.placed(main.text, spans) if main and len(spans) == len(cells[0]) else None
        if above and all(above):
            return _stacked(stack, main, above, texts), cells
    titled = bool(labels) or (main is not None and (not main.comment or sum(map(is_known, heads[-1])) > 1))
    if tables and not titled:
        return [""] * len(tables[0][0]), tables[0]
    return _ragged(body, heads if titled else [], tables, lambda head: labels or _stacked(stack, main, head, texts))


def _stacked(stack: list[Line], main: Line | None, head: list[str], texts: list[str]) -> list[str]:
    rows = []
    for line in stack:
        if line is main or main is None:
            rows.append(head)
        elif split := next((split for split in _splits(line, None) if len(split) == len(head)), None):
            rows.append(split)
        elif len(spans := spacing.column_spans(texts, 1)) == len(head) or len(
            spans := spacing.column_spans(texts, 2)
        ) == len(head):
            rows.append(spacing.placed(line.text, spans) or _units_in_order(line, head))
        else:
            rows.append(_units_in_order(line, head))
    return _joined(rows, len(head))


def _units_in_order(line: Line, head: list[str]) -> list[str]:
    """A row of units that leaves out the columns that have none."""
    units = spacing.split_words(line.text)
    if not all(map(is_unit, units)):
        return []
    measures = [i for i, label in enumerate(head) if is_measure(label)]
    if len(measures) != len(units):
        raise InputError(f"line {line.number} has {len(units)} units for {len(head)} columns. Give each column one.")
    return [units[measures.index(i)] if i in measures else "" for i in range(len(head))]


def _ragged(
    body: list[Line], heads: list[list[str]], tables: list[list[list[str]]], label: Callable[[list[str]], list[str]]
) -> tuple[list[str], list[list[str]]]:
    """Rows that differ in width, or from the heading: levels side by side, remarks, or a name of several words."""
    cells = [line.cells for line in body]
    usual = Counter(map(len, cells)).most_common(1)[0][0] if len(cells) > 2 or not heads else len(cells[0])
    for head in heads:
        if len(set(head)) < len(head) and all(len(row) in (len(head), len(set(head))) for row in cells):
            return label(head), cells
        # Remarks after the last column.
        for table in tables:
            if all(list(map(is_value, row)) == [True] * len(head) + [False] for row in table):
                return label(head), [row[:-1] for row in table]
        # A well's name, and then a formation's, which alone may be of several words.
        for table in tables:
            if len(table[0]) == len(head) - 1 and is_well(head[0]) and not is_measure(head[1]):
                parts = [row[0].split(maxsplit=1) for row in table]
                if all(len(part) == 2 and not re.match(r"(\d+|[A-Z]|S?T\d|ST) ", part[1]) for part in parts):
                    return label(head), [part + row[1:] for part, row in zip(parts, table, strict=True)]
    width = len(next((head for head in heads if len(head) == usual), heads[-1])) if heads else usual
    line = next((line for line in body if len(line.cells) != width), body[0])
    raise InputError(
        f"line {line.number} has {len(line.cells)} values, not {width}. "
        "Correct it, or separate the columns with commas or tabs."
    )
