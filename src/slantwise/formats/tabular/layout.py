"""Finds the table in a side file: its heading, its rows and the text around them."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from slantwise.errors import InputError
from slantwise.formats.tabular import preamble, spacing
from slantwise.formats.tabular.cells import HeadingLines, delimited_cells, spaced_cells
from slantwise.formats.tabular.headings import (
    LEVELS,
    PREPOSITIONS,
    has,
    is_known,
    is_measure,
    is_unit,
    is_well,
    length_in,
    read_heading,
)
from slantwise.formats.tabular.lines import Line, split_lines
from slantwise.formats.tabular.remarks import read_remark
from slantwise.formats.tabular.sheets import Row, not_a_number
from slantwise.formats.tabular.spacing import is_value

_NUMBERED = re.compile(r"(?i)\s*(?:(?:col(?:umn)?|field)\.?\s*#?(\d+)\s*[:=.)-]?|(\d+)\s*[:=.)-])\s*(\D.*)")
_QUALIFIERS = r"measured|true|vertical|depth|time|sub ?sea|two|one|way|top|base|bottom|source|receiver|shear"
_HEADING_ROWS = 4
OtherTable = tuple[str, list[int]]


class Layout(NamedTuple):
    """`labels` are empty if there is no heading. `text` holds every other line, each as one cell.

    `skipped` are the lines below the heading that are neither rows, nor comments, nor the heading again.
    `like_rows` are the lines that have something for each column, and so may be rows after all.
    `other_tables` has the heading of each further table, and the numbers of its lines.
    """

    labels: list[str]
    rows: list[Row]
    text: list[Row]
    delimiter: str | None
    skipped: list[int]
    heading_line: int
    other_tables: list[OtherTable]
    like_rows: set[int]


def layout_of_text(texts: list[str], first_line: int = 1) -> Layout:
    return _layout(*split_lines([""] * (first_line - 1) + texts))


def layout_of_cells(rows: list[Row]) -> Layout:
    if all(sum(map(bool, row.cells)) == 1 for row in rows):  # text that was pasted into one column
        texts = {row.line: "".join(row.cells) for row in rows}
        return layout_of_text([texts.get(line, "") for line in range(1, rows[-1].line + 1)])
    return _layout([Line(row.line, "\t".join(row.cells), row.cells, row.cell(0)[:2] == "# ") for row in rows], ",", [])


def _layout(lines: list[Line], delimiter: str | None, listed: list[str]) -> Layout:
    if not any(line.is_data for line in lines):
        for line in lines[1:]:  # so that the message names the cell that is nearly a number
            plain = not (line.comment or line.is_statement)
            line.is_data = plain and len(line.filled) > 1 and bool(re.search(r"\d", line.text))
    if not any(line.is_data for line in lines):
        raise InputError("no row has a number and something beside it. Check that this is the right file.")
    unreadable = _admit_misprinted_rows(lines, delimiter)
    main = None if listed else _main_heading(lines, delimiter)
    like_keys = _admit_rows_like_keys(lines, main, delimiter)
    start = _first_row(lines, main)
    stack = _heading_stack(lines, main, start, delimiter)
    if main is not None:
        start = _share_out(lines, main, start, stack, delimiter)
    listing = [] if listed else _listing(lines[:start], lines[start], main is None)
    labels = listed or [label for _, label in listing]
    heading = HeadingLines(labels, stack, None if main is None else lines[main])
    body, skipped, other_tables = _body(lines[start:], stack, delimiter)
    for line in (line for line in body if delimiter is None and line.number in unreadable):
        raise not_a_number(line.number, unreadable[line.number], line.cells[unreadable[line.number]])
    if delimiter is None:
        ruler = next((line.text for line in lines[max(start - 1, 0) : start] if line.is_rule), "")
        labels, cells = spaced_cells(body, heading, ruler)
    else:
        labels, cells = delimited_cells(body, heading, delimiter)
    headings = [line for line, _ in listing] or (stack if any(labels) and not listed else [])
    # A line of the heading that could not be given to the columns is a remark.
    headings = [line for line in headings if listing or line is heading.main or _is_within(line, labels)]
    used = {line.number for line in body + headings}
    used |= {line.number for line in lines[start:] if any(line.filled == other.filled for other in headings)}
    between = lines[main:start] if main is not None else []
    skipped += [line.number for line in between if not (line.number in used or line.comment or line.is_rule)]
    text = [Row(line.number, [line.prose(delimiter)]) for line in lines if not (line.number in used or line.is_rule)]
    rows = [Row(line.number, row) for line, row in zip(body, cells, strict=True)]
    has_names = not all(map(is_value, cells[0]))
    like_rows = {
        line.number
        for line in lines
        if line.number not in used and len(line.filled) == len(labels)
        if (line.values if delimiter else has_names and not re.search(r"[\d:]", line.text))
    }
    heading_line = headings[0].number if headings else 0
    skipped, like_rows = sorted({*skipped, *like_keys}), like_rows | like_keys
    return Layout(labels, rows, text, delimiter, skipped, heading_line, other_tables, like_rows)


def _is_within(line: Line, labels: list[str]) -> bool:
    return set(re.findall(r"\w+", line.unprefaced)) - {"and"} <= set(re.findall(r"\w+", " ".join(labels)))


def _admit_misprinted_rows(lines: list[Line], delimiter: str | None) -> dict[int, int]:
    """Count a line as a row if it is like the row beside it but for a misprint, so that it is not taken for a title.

    Return, by line, the column of the misprint in those that have no other number.
    """
    unreadable = {}
    plain = [line for line in lines if not (line.comment or line.is_rule or line.is_statement)]
    for ordered in (plain, plain[::-1]):
        for row, line in pairwise(ordered):
            if row.is_data and line.values < row.values and not _known(line, delimiter):
                is_a_footer = line.number > row.number and (len(line.filled) < 2 or _is_prose(line) > _is_prose(row))
                if all(map(is_unit, line.filled)) or is_a_footer:
                    continue
                if (columns := line.misprints(row)) and not line.values:
                    unreadable[line.number] = columns[0]
                line.values += len(columns)
                line.is_data |= bool(columns)
    return unreadable


def _admit_rows_like_keys(lines: list[Line], heading: int | None, delimiter: str | None) -> set[int]:
    """Count a line such as "Field Creek: A,1100" as a row if it is shaped like the rows and stands among them.

    Return the numbers of those that could as well be keys: a plain one such as "Operator: Acme,1987", one under
    another key or at the table's end, or any where only spaces part the cells.
    """
    last, doubtful = next(line for line in reversed(lines) if line.is_data), set()

    def shape(line: Line) -> object:
        return list(map(is_value, line.cells)) if delimiter else (line.values, is_value(line.cells[-1]))

    for above, line in pairwise(lines[_first_row(lines, None) if heading is None else heading :]):
        if line.comment or not line.has_key or shape(line) != shape(last):
            continue
        words = " ".join(cell for cell in line.cells if not is_value(cell))
        if not re.search(r"[:=] *\w", words) or read_remark(words) or preamble.well([words]):
            continue
        key, *value = re.split("[:=]", line.cells[0])
        among_rows = line.number < last.number and not above.is_statement
        is_a_name = among_rows and read_heading(key.partition(" ")[2]).says("unknown")
        if delimiter and (is_a_name or not value):
            line.is_statement, line.is_data = False, True
        else:
            doubtful.add(line.number)
    return doubtful


def _share_out(lines: list[Line], heading: int, start: int, stack: list[Line], delimiter: str | None) -> int:
    """Give each line of cells between the heading and the first row to one of them. Return where the rows start."""
    numeric = [is_value(cell) or not cell for cell in lines[start].cells]
    for i, line in enumerate(lines[heading + 1 : start], heading + 1):
        in_brackets = all(re.fullmatch(r"[(\[].*[)\]]", cell) for cell in line.filled)
        fits = line.filled != line.cells[:1] if delimiter else len(line.cells) == len(numeric) and all(numeric)
        is_prose = not fits or line.comment or _is_prose(line) or any(len(cell.split()) > 4 for cell in line.filled[1:])
        if line in stack or line.is_rule or line.is_statement or line.values or (is_prose and not in_brackets):
            continue
        named = any(not (number or is_unit(cell)) for number, cell in zip(numeric, line.cells, strict=False))
        if named and not in_brackets and not any(map(is_measure, line.filled)):
            line.is_data = True
            return i
        stack.append(line)
    return start


def _known(line: Line, delimiter: str | None) -> int:
    """Count the known headings of a line, if one of them is a depth, a time or an angle.

    A comment is more often a remark than a heading, so half of it must be known.
    """
    is_remark = re.search(r"[:=]|\b(is|are|was|were)\b", re.sub(r"\(.*?\)", "", line.unprefaced))
    if line.is_data or is_remark or _lists_datums(line.text):
        return 0
    counts = [0]
    for cells in line.headings(delimiter):
        filled = list(filter(None, cells))
        if len(filled) > 1 and any(map(is_measure, filled)):
            known = sum(map(is_known, filled))
            if not line.comment or 2 * known >= min(len(filled), 6):
                counts.append(known)
    return max(counts)


def _lists_datums(text: str) -> bool:
    """Tell whether a line, such as "from KB   from SRD", only continues the headings above it."""
    heading = read_heading(text)
    return not heading.besides(*PREPOSITIONS, *LEVELS) and len(heading.besides(*LEVELS)) > 1


def _main_heading(lines: list[Line], delimiter: str | None) -> int | None:
    """Find the line that has most rows under it, and names most of what a side file holds."""
    scores: dict[int, int] = {}
    for i, line in enumerate(lines):
        if line.is_data or (line.comment and any(earlier.is_data for earlier in lines[max(i - 3, 0) : i])):
            continue
        below = [later for later in lines[i + 1 : i + 30] if not (later.comment or later.is_rule)][:_HEADING_ROWS]
        if any(later.is_data for later in below) and (known := _known(line, delimiter)):
            scores[i] = known
    under: Counter[tuple[str, ...]] = Counter()
    rows, are_headed = 0, False
    for i in reversed(range(len(lines))):
        if lines[i].is_data:
            rows, are_headed = 1 if are_headed else rows + 1, False
        are_headed |= i in scores and (scores[i] > 1 or not lines[i].comment)
        if scores.get(i, 0) > 1:
            under[tuple(lines[i].filled)] += rows

    def merit(i: int) -> tuple[bool, int, float, int]:
        line = lines[i]
        plain = not line.comment and not all(map(is_unit, line.filled)) and len(line.filled) > 1
        return plain and scores[i] > 1, under[tuple(line.filled)], scores[i] / (1 if plain else len(line.filled)), i

    best = max(scores, key=merit, default=None)
    if best is not None and lines[best].comment:  # a remark above a heading in words that are not known
        below = [line for line in lines[best + 1 : _first_row(lines, best)] if not (line.comment or line.is_statement)]
        if titles := [line for line in below if len(line.filled) > 1 and not all(map(is_unit, line.filled))]:
            return lines.index(titles[-1])
    return next((i for i in scores if best is not None and lines[i].filled == lines[best].filled), None)


def _first_row(lines: list[Line], heading: int | None) -> int:
    if heading is not None:
        return next(i for i in range(heading + 1, len(lines)) if lines[i].is_data)
    # A title may have a number in it too, but has fewer of them than the rows have.
    counts = {i: line.values for i, line in enumerate(lines[:1000]) if line.is_data}
    usual = min(Counter(counts.values()).most_common(), key=lambda entry: (-entry[1], entry[0]), default=(0, 0))[0]

    def is_row(i: int) -> bool:
        deep = any(re.fullmatch(r"-?\d{3,}([.,]\d*)?", cell) for cell in lines[i].filled)
        return counts[i] >= usual or 2 * counts[i] > len(lines[i].filled) or (deep and usual == 2 == counts[i] + 1)

    return next(filter(is_row, counts), next(i for i, line in enumerate(lines) if line.is_data))


def _heading_stack(lines: list[Line], heading: int | None, start: int, delimiter: str | None) -> list[Line]:
    """Find the lines that together head the columns, from the top down."""
    above = [line for line in lines[heading or 0 : start] if not (line.is_rule or line.is_statement or line.values)]
    if heading is None:
        plain = [line for line in above if not line.comment and len(line.filled) > 1]
        return plain[-2:] if plain and delimiter and all(map(is_unit, plain[-1].filled)) else plain[-1:]
    stack = [lines[heading]]
    stack += [line for line in above if line is not stack[0] and _continues(stack[0], line, delimiter)]
    for line in reversed(lines[max(heading - 2, 0) : heading]):
        parts = line.filled if delimiter else spacing.phrases(line.text)
        wordy = any(len(part.split()) > 3 or is_well(part) or ":" in part for part in parts)
        is_a_pair = len(parts) == 2 and read_heading(parts[0]).says("datum", "reference", "unit", "label")
        if line.number + 1 < stack[0].number or line.is_data or wordy or is_a_pair or len(parts) < 2:
            break
        if line.comment != lines[heading].comment or not any(has(part, _QUALIFIERS) for part in parts):
            break
        stack.insert(0, line)
    return stack


def _continues(heading: Line, line: Line, delimiter: str | None) -> bool:
    """Tell whether a line below the heading is a further row of it, and no remark."""
    parts = line.filled if delimiter else spacing.phrases(line.text)
    if _lists_datums(line.text):
        return True
    if _is_prose(line) or (line.comment and len(parts) < 2 and has(line.text, "below|from")):
        return False
    if line.comment and not heading.comment:
        return all(map(is_unit, line.filled))
    pairs = zip(heading.cells, line.cells, strict=False) if delimiter else []
    if any(cell and is_unit(cell) and is_measure(label) for label, cell in pairs):
        return True
    if delimiter and line.filled == line.cells[:1] and len(line.text.split()) > 2:
        return False
    known = sum(is_unit(cell) or is_measure(cell) for cell in line.filled)
    return 2 * known > (len(line.filled) if line.comment or len(parts) < 2 else len(parts))


def _is_prose(line: Line) -> bool:
    """Tell whether a line is a sentence, or a key with its value."""
    return bool(re.search(r"(?i)\b(is|are|was|were|has|have|by)\b|[:=] ", line.text))


def _listing(above: list[Line], first_row: Line, unheaded: bool) -> list[tuple[Line, str]]:
    """Find the lines that name one column each, as "Column 2: TWT (ms)" does, or just "TWT" right above the rows."""
    found = [(line, match) for line in above if (match := _NUMBERED.fullmatch(line.text))]
    listing = [(line, match[3].strip(" ,;")) for line, match in found]
    if [int(match[1] or match[2]) for _, match in found] != list(range(1, len(found) + 1)) or len(found) < 2:
        width = len(first_row.cells)
        listing = [(line, line.text.strip(' ,;"')) for line in above[-width:] if len(line.filled) <= 2]
        if not unheaded or len(listing) != width or not all(is_measure(label) for _, label in listing):
            return []
    return listing if 2 * sum(is_known(label) for _, label in listing) >= len(listing) else []


def _body(
    lines: list[Line], stack: list[Line], delimiter: str | None
) -> tuple[list[Line], list[int], list[OtherTable]]:
    """Return the rows, the lines that are skipped, and those of any table under another heading or in other units."""
    repeats = [line.filled for line in stack]
    counts = sorted(line.values for line in lines[:200] if line.is_data)
    usual, starts_with_value = counts[len(counts) // 2], is_value(lines[0].filled[0])
    last = max(line.number for line in lines if line.is_data)
    body: list[Line] = []
    skipped, other_tables, in_another_table = [], list[OtherTable](), False
    for line, following in pairwise([*lines, lines[-1]]):
        if line.filled in repeats:
            in_another_table &= line.filled != repeats[0]
            continue
        if stack and not (line.values or line.is_rule):
            known = _known(line, delimiter)
            heads_the_next = known == len(following.filled) > 2 and known >= len(line.filled) > 1
            retitled = heads_the_next if line.comment else known > 1
            in_other_units = not line.comment and all(map(is_unit, line.filled)) and any(map(length_in, line.filled))
            if retitled or in_other_units:
                in_another_table = True
                other_tables.append((line.prose(delimiter), [line.number]))
                continue
        if line.comment or line.is_rule or line.is_statement:
            continue
        if delimiter is None:
            # Among rows of numbers, "Page 2" is none; nor, among any, is "Well 7".
            first = line.filled[0]
            remark = starts_with_value and not is_value(first) and (2 * line.values < usual or spacing.is_total(first))
            remark |= line.values < usual and first.lower() == "well" and len(spacing.phrases(line.text)) == 1
            is_row = line.values > 0 and not remark
        else:
            follows_on = bool(body) and line.number == body[-1].number + 1 and len(line.cells) == len(body[-1].cells)
            numeric = (cell for cell, first in zip(line.cells, lines[0].cells, strict=False) if is_value(first))
            is_wordy = sum(len(cell.split()) for cell in numeric) > 2 or _is_prose(line)
            has_cells = len(line.filled) > 1 and not is_wordy and (line.number < last or follows_on)
            is_row = (line.values > 0 or line.is_data or has_cells) and not _is_a_sentence(line, lines[0], delimiter)
        if in_another_table and is_row:
            other_tables[-1][1].append(line.number)
        elif is_row:
            body.append(line)
        else:
            skipped.append(line.number)
    return body or lines[:1], skipped, other_tables


def _is_a_sentence(line: Line, row: Line, delimiter: str) -> bool:
    """Tell a sentence with a comma in it, as "Source: well report, 1987" is, from a row such as `row`."""
    is_unlike_the_row = line.text.count(", ") == line.text.count(",") > row.text.count(", ") and _is_prose(line)
    starts_with_words = is_value(row.cells[0]) and len(line.cells[0].split()) > 3
    has_a_quoted_cell = re.search(r'(^|,) *"', line.text)
    return delimiter == "," and not has_a_quoted_cell and (is_unlike_the_row or starts_with_words)
