"""Finds columns that only spaces set apart, where a name or a heading may have spaces in it too."""

import re
from collections.abc import Iterator

import numpy as np

from slantwise.formats.notes import runs
from slantwise.formats.numbers import SPREADSHEET_ERROR, is_number
from slantwise.formats.tabular.headings import has, is_known, is_unit, words

Span = tuple[int, int]
_SUFFIX = r"(?i:m|ft|feet|ms|s|sec|deg|°|º|')"
_WITH_UNIT = re.compile(rf"(.*[\d.]) ?({_SUFFIX})")
# A unit in brackets stays with its heading, and a unit after a number with that number.
_WORD = re.compile(r'"[^"]*"|[-+\d.,]*\d (?:m|ft|ms)(?=\s|$)|\S+(?: ?[(\[][^)\]]*[)\]])*')
_PLAIN = re.compile(r"-?\d+(\.\d*)?", re.ASCII)
_NUMBER_LIKE = re.compile(r"[-+−.,'\" ]*\d")
_PHRASE = re.compile(r"\S+(?: \S+)*")
ABSENT = re.compile(r"(?i)|-+|—|\?|\*+|n/?a|#n/a|nan|null|none|undef\w*|np|nde|nr|abs|absent|missing|eroded|not .*")
_TOTAL = re.compile(
    r"(?i)((grand|sub)[ -]?)?(totals?|sum|summe|average|mean|count|итого|всего)"
    r"( (depth|thickness|tops|picks|count|rows))?( ?\(\w+\))? ?:?"
)
# Two words that belong to one heading, and two that may.
_PAIRS = (
    r"(measured|true|vertical|two|one|way|sub|hole|source|receiver|average|interval|travel|first|strat\w*) \w+"
    r"|\w+ (name|no|id|number|picked|auto)"
)
_LOOSE_PAIRS = r"(top|base|bottom) (depth|md|tvd)|(formation|well|marker|zone) (tops?|unit)|depth (md|tvd)"


def without_unit(cell: str) -> tuple[str, str]:
    """Split a cell such as 2870.7m into its number and its unit."""
    found = _WITH_UNIT.fullmatch(cell)
    return (found[1], found[2]) if found and is_number(found[1]) else (cell, "")


def is_value(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or (_NUMBER_LIKE.match(cell) and is_number(without_unit(cell)[0])))


def split_words(text: str) -> list[str]:
    return [word.strip('"') for word in _WORD.findall(text)]


def split_units(text: str) -> list[str]:
    """Split a row of units. A datum stays with the unit before it, as in "m RKB"."""
    return re.findall(r"[(\[][^)\]]*[)\]]|\S+(?: (?i:r?kb|rt|df|msl|ss|gl)\b)?", text)


def is_total(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(cell))


def phrases(text: str) -> list[str]:
    """Split text at two or more spaces, or at a tab."""
    return [phrase.strip('"') for phrase in _PHRASE.findall(text)]


def heading_splits(text: str) -> Iterator[list[str]]:
    """Yield the ways in which a line may name columns, the likeliest first."""
    yield phrases(text)
    if re.search("[,;|]", text):
        yield [cell.strip(' "') for cell in re.split(r"(?:[,;|]| and )+(?![^(]*\))", text.strip(" .,;|"))]
        return
    single = split_words(text)
    if all(map(is_unit, single)):
        yield split_units(text)
    if has(text, "and|of|the|are|is|for|with|by"):
        return
    for pairs in (_PAIRS, f"{_PAIRS}|{_LOOSE_PAIRS}"):
        joined = single[:1]
        for word in single[1:]:
            pair = " ".join(words(joined[-1]).split()[-1:] + words(word).split()[:1])
            if is_unit(word) or re.fullmatch(pairs, pair):
                joined[-1] += f" {word}"
            else:
                joined.append(word)
        yield joined
    if all(is_known(word) or not is_unit(word) for word in single):
        yield single


def body_splits(texts: list[str], ruler: str = "") -> Iterator[list[list[str]]]:
    """Yield the ways in which these lines are a table whose rows are all as wide, the likeliest first."""
    single = [split_words(text) for text in texts]
    dashes = [found.start() for found in re.finditer(r"[-=]+", ruler)]
    full = len({len(row) for row in single}) == 1 and len(single[0]) >= max(len(dashes), 2)
    if full and all(_PLAIN.fullmatch(cell) for row in single for cell in row):
        yield single
        return
    quoted = any('"' in text for text in texts)
    if not quoted and len(dashes) > 1:
        cuts = [0, *dashes[1:]]
        if not any(text[cut - 1 : cut + 1].strip()[1:] for text in texts for cut in cuts[1:]):
            yield [[text[a:b].strip() for a, b in zip(cuts, [*cuts[1:], None], strict=True)] for text in texts]
    candidates = [
        [phrases(text) for text in texts],
        _aligned(texts, column_spans(texts, 2)),
        *([] if quoted else [_around_text(single, True), _around_text(single, False)]),
        single,
    ]
    if len({len(row) for row in single}) > 1 and len(spans := column_spans(texts, 1)) == max(map(len, single)):
        candidates.append(_aligned(texts, spans))
    for rows in candidates:
        regular = len({len(row) for row in rows}) == 1 and len(rows[0]) > 1
        if regular and not any(_several_values(cell) or '"' in cell for row in rows for cell in row):
            yield rows


def _aligned(texts: list[str], spans: list[Span]) -> list[list[str]]:
    return [[text[start:end].strip() for start, end in spans] for text in texts]


def column_spans(texts: list[str], gap: int) -> list[Span]:
    """Find where columns lie, between stretches of `gap` places or more that are blank in all lines."""
    filled = np.zeros(max(map(len, texts)) + gap, dtype=bool)
    for text in texts:
        for word in re.finditer(r"\S+", text):
            filled[word.start() : word.end() + gap - 1] = True
    return [(int(first), int(last) + 2 - gap) for first, last in zip(*runs(filled), strict=True)]


def placed(text: str, spans: list[Span]) -> list[str] | None:
    """Give each word of a heading to the column under it. Return None if a word is above no column."""
    cells = [""] * len(spans)
    for word in _WORD.finditer(text):
        overlaps = [min(word.end(), end) - max(word.start(), start) for start, end in spans]
        if max(overlaps) < -2 or sum(overlap > 0 for overlap in overlaps) > 1:
            return None
        column = overlaps.index(max(overlaps))
        cells[column] = f"{cells[column]} {word[0]}".strip()
    return cells


def _stands_for_value(word: str) -> bool:
    return is_value(word) or bool(re.fullmatch(rf"#({SPREADSHEET_ERROR})|-+|(?i:nan|n/a|null)", word))


def _several_values(cell: str) -> bool:
    """Tell whether a split has left a depth in one cell with something else."""
    parts = cell.split()
    if len(parts) < 2 or is_value(cell):
        return len(parts) > 1 and not without_unit(cell)[1]
    return all(map(is_value, parts)) or any(re.fullmatch(r"-?\d{3,}[.,]\d+", part) for part in parts)


def _around_text(rows: list[list[str]], small_numbers_are_text: bool) -> list[list[str]]:
    """Split each row into the numbers that all rows start with, one name, and the numbers that all rows end in."""

    def count(cells: list[str]) -> int:
        return next((i for i, cell in enumerate(cells) if not _stands_for_value(cell)), len(cells))

    before = min(map(count, rows))
    after = min(count(row[before:][::-1]) for row in rows)
    named = [row for row in rows if len(row) > before + after]
    if not named or (len(named) < len(rows) and any(is_value(row[before]) for row in named)):
        return [[]]
    if small_numbers_are_text and after > 1 and all(re.fullmatch(r"1?\d|20", row[-after]) for row in rows):
        after -= 1  # "Zone 2"
    names = [row[before : len(row) - after] for row in rows]
    if after and any(
        len(name) > 1 and re.fullmatch(r"-?(\d{3,}|2[1-9]|[3-9]\d)([.,]\d*)?", name[-1]) for name in names
    ):
        return [[]]
    return [[*row[:before], " ".join(name), *row[len(row) - after :]] for row, name in zip(rows, names, strict=True)]
