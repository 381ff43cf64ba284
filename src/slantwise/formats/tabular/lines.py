"""Splits a side file into lines and cells, and finds its comments and any list of columns above the rows."""

import re
from collections import Counter
from functools import cached_property

from slantwise.formats.numbers import SPREADSHEET_ERROR
from slantwise.formats.tabular import spacing
from slantwise.formats.tabular.headings import LEVELS, has, is_known, read_heading
from slantwise.formats.tabular.sheets import DELIMITERS, Row, is_comment, split_rows
from slantwise.formats.tabular.spacing import is_value

_RULE = re.compile(r"[\s#|+:]*[-=_*~]{3}[-=_*~\s|+:]*")
_OTHER_COMMENT = re.compile(r"\s*(//|[%!]+ )")
_KEY = re.compile(
    r"(?i)\W*(well|uwi|api|field|operator|company|date|version|units?(?! \w{1,2}\b(?<!in|of))|datum|elev\w*|r?kb"
    r"|water depth|[xy]\b|srd\b|(source|shot|gun)[ _](offset|depth|elev|azi|[xy]\b)|offset\b)[^:=\d]*[:=]"
)
# A key and its value, or a dated footer.
_STATEMENT = re.compile(
    rf"{_KEY.pattern}"
    r"|\W*well(bore)?( ?name)?\"?([,;\t]|  )[^,;\t]*\d[^,;\t]{0,8}[,;\s]*$"
    r"|\W*(version|revision|[a-z ]*elevation|date)\W+\d[\d.,/-]*\W*(m|ft)?\W*$|page \d\d?( of \d+)?\W*$"
    r"|((last )?updated|printed|checked|prepared|created|exported|revised|see|source:) [^;\t]*\b(19|20)\d\d\W*$"
)
_STATED_NUMBER = re.compile(r"(?i)\W*(r?kb|datum)\W+\d[\d.,/-]*\W*(m|ft)?\W*$")
_COLUMNS_ARE = re.compile(r"(?i)^\s*(the )?(col(umn)?s?|fields|format|headers?)\b[^:=]{0,20}([:=]|\bare\b)")

_LAS_ITEMS = {"WELL": "WELL", "NULL": "NULL", "SRD": "SRD", "LMF": "MD datum", "DREF": "MD datum"}
# A number with a slip or a mark, such as 1O20, ~1100, 1100? or 1100-1120, or a spreadsheet's error.
_NEARLY_A_NUMBER = re.compile(
    rf"#({SPREADSHEET_ERROR})|Err:\d+|[^\w/]*((?i:ca?|approx|about)\W*)?(?=.*\d)(?=.*[\dO].*[\dO])[\dOolI][\dOolISB.,']*"
    r"(\W{1,3}\d{3,}[.,]?\d*)?\W*([^\W\d]{1,6}\W*|\([^()]*\))?"
)


class Line:
    """A line that is not blank. A comment's `text` has spaces in place of its mark."""

    def __init__(self, number: int, text: str, cells: list[str], comment: bool = False) -> None:
        self.number, self.text, self.cells, self.comment = number, text, cells, comment
        self.filled = [cell for cell in cells if cell]
        self.is_rule = bool(_RULE.fullmatch(text))
        self.is_statement = bool(_STATEMENT.match(text))
        self.has_key = self.is_statement and bool(_KEY.match(text))

    @cached_property
    def values(self) -> int:
        return sum(map(is_value, self.filled))

    @cached_property
    def is_data(self) -> bool:
        """Tell whether a table could start here. "KB 25" may be one of its rows, but is not its first."""
        if self.comment or self.is_statement or len(self.filled) < 2:
            return False
        return any(map(is_value, self.filled)) and not _STATED_NUMBER.match(self.text)

    @property
    def unprefaced(self) -> str:
        """Return the text without an opening such as "Columns:"."""
        return _COLUMNS_ARE.sub("", self.text)

    def headings(self, delimiter: str | None) -> list[list[str]]:
        """List the ways in which this line may name columns."""
        if delimiter and len(self.cells) > 1 and self.unprefaced == self.text:
            return [self.cells, [part for cell in self.cells for part in spacing.phrases(cell) or [""]]]
        return list(spacing.heading_splits(self.unprefaced))

    def misprints(self, row: "Line") -> list[int]:
        """Find the cells that are nearly numbers and stand where another row has a number, counted from either end."""
        return [
            i
            for i, cell in enumerate(self.cells)
            if len(cell) < 40 and not is_value(cell) and _NEARLY_A_NUMBER.fullmatch(cell)
            if is_value("".join(row.cells[i : i + 1]))
            or (i and is_value("".join(row.cells[i - len(self.cells) :][:1])))
        ]

    def prose(self, delimiter: str | None) -> str:
        """Return the line as a remark. The cells `SRD,400` give "SRD: 400"."""
        if delimiter is None or self.comment or len(self.filled) < 2:
            return self.text.strip(' ",;|')
        if all(re.search(r"[^\W\d].*\s[-+]?\d", cell) for cell in self.filled):  # "KB 450 m, SRD 400 m"
            return ", ".join(self.filled)
        return (" " if re.search("[:=]", self.text) else ": ").join([self.filled[0], " ".join(self.filled[1:])])


def split_lines(texts: list[str]) -> tuple[list[Line], str | None, list[str]]:
    """Return the lines, their delimiter (None for spaces), and the columns if the format lists them."""
    labels, texts = _petrel_columns(texts) or _las_columns(texts) or ([], texts)
    comments = {i for i, text in enumerate(texts) if is_comment(text) or _OTHER_COMMENT.match(text)}
    plain = ["" if i in comments else text for i, text in enumerate(texts)]
    delimiter = _delimiter([text for text in plain if text.strip()], bool(labels))
    rows = split_rows(plain, delimiter)
    comments |= _bare_comments(rows, delimiter)
    rows = [row for row in rows if row.line - 1 not in comments]
    lines = [Line(row.line, texts[row.line - 1].expandtabs(), row.cells) for row in rows]
    for i in comments:
        text = re.sub(r"^\s*[#%!/]+", lambda mark: " " * len(mark[0]), texts[i])
        cells = [cell.strip(' "') for cell in text.strip().split(delimiter)] if delimiter else spacing.split_words(text)
        if any(cells):
            lines.append(Line(i + 1, text.expandtabs(), cells, True))
    return sorted(lines, key=lambda line: line.number), delimiter, labels


def _bare_comments(rows: list[Row], delimiter: str | None) -> set[int]:
    """Find the comments among lines such as "#1 Smith,1100", by index. The others are rows, or the heading."""
    marked = [row for row in rows if re.match(rf"#(?!{SPREADSHEET_ERROR})\S", row.cell(0))]
    if not (marked and delimiter):
        return {row.line - 1 for row in marked}
    widths = Counter(len(row.cells) for row in rows if any(map(is_value, row.cells))).most_common(1)
    wide = [row for row in rows if widths and len(row.cells) == widths[0][0]]
    heading = next((row.cells for row in wide[:100] if sum(map(is_known, row.cells)) > 1), None)
    kept = {row.line for row in wide if row.cells == heading or any(map(is_value, row.cells[1:]))}
    return {row.line - 1 for row in marked if row.line not in kept}


def _petrel_columns(texts: list[str]) -> tuple[list[str], list[str]] | None:
    """Take out the columns that Petrel lists, one a line, between BEGIN HEADER and END HEADER."""
    marks = [text.strip(' \t,;"').upper() for text in texts[:500]]
    if "BEGIN HEADER" not in marks or "END HEADER" not in marks[marks.index("BEGIN HEADER") :]:
        return None
    begin, end = marks.index("BEGIN HEADER"), marks.index("END HEADER")
    labels = [re.sub(r"^[A-Z]+,(?=.)", "", text.strip(' \t,;"')) for text in texts[begin + 1 : end] if text.strip()]
    above = [f"# {text.strip('# ,;')}".expandtabs() for text in texts[:begin]]
    return labels, [*above, *[""] * (end + 1 - begin), *texts[end + 1 :]]


def _las_columns(texts: list[str]) -> tuple[list[str], list[str]] | None:
    """Take the columns of a survey or checkshots in LAS form. Keep its rows, and what bears on them as comments."""
    if not any(re.match(r"(?i)\s*~(c|log_def)", text) for text in texts[:500]):
        return None
    from slantwise.formats.las.header import read_items
    from slantwise.formats.las.sets import Layout

    layout = Layout("\n".join(texts).encode())
    found = layout.logs()[0]
    kept = [""] * len(texts)
    sections = [*layout.kinds.get("well", []), *layout.kinds.get("parameters", [])]
    for item in (item for section in sections for item in read_items(section)):
        of_the_survey = has(item.description, r"source|shot|gun|offset|seismic|srd|statics?|time")
        key = _LAS_ITEMS.get(item.mnemonic, item.description if of_the_survey and re.search(r"\d", item.value) else "")
        if key and item.value.upper() not in ("WELL", "") and item.mnemonic not in ("STRT", "STOP", "STEP"):
            kept[item.line - 1] = f"# {key}: {item.value} {item.unit}"
    for curve in (curve for curve in found.columns() if read_heading(curve.description).says(*LEVELS, "below")):
        kept[curve.line - 1] = "# " + re.sub(r"^\d+\s+|\{.*", "", curve.description)
    for section in (section for section in layout.sections if section.title[:1] in ("O", "o")):
        others = [f"# {text}" if text.strip() else "" for text in section.body.decode().rstrip().split("\n")]
        kept[section.first_line - 1 : section.first_line - 1 + len(others)] = others
    rows = found.data.body.decode().split("\n")[: len(texts) + 1 - found.data.first_line]
    kept[found.data.first_line - 1 : found.data.first_line - 1 + len(rows)] = rows
    return [f"{curve.mnemonic} ({curve.unit})".removesuffix(" ()") for curve in found.columns()], kept


def _delimiter(texts: list[str], spaces_likely: bool) -> str | None:
    """Choose the delimiter that gives most rows with a number in them."""
    sample = [text for text in texts[:400] + texts[400:][-100:] if not _STATEMENT.match(text)]

    def fit(delimiter: str | None) -> int:
        rows = [cells for _, cells in split_rows(sample, delimiter) if len(cells) > 1 and any(map(is_value, cells))]
        if delimiter is None:
            rows = [row for row in rows if not any(re.search(r"[,;]$|^[,;]", cell) for cell in row)]
            return max(Counter(map(len, rows)).values(), default=0) if spaces_likely else len(rows)
        if delimiter == "\t":
            return sum(not any(map(_holds_several_numbers, row)) for row in rows)
        return sum(delimiter != "," or not _has_decimal_comma(row) for row in rows)

    present = [delimiter for delimiter in DELIMITERS if any(delimiter in text for text in sample)]
    # However long the titles are, a known heading with rows under it shows the delimiter.
    if headed := [delimiter for delimiter in present if _heads_rows(split_rows(sample[:400], delimiter))]:
        return max(headed, key=fit)
    fits = {delimiter: fit(delimiter) for delimiter in [*present, None]}
    # Spaces split titles and names too, so a true delimiter need only come near them.
    best = max(fits, key=lambda delimiter: fits[delimiter] * (1 if delimiter else 0.6))
    return None if spaces_likely and fits[None] >= fits[best] and best != "\t" else best


def _heads_rows(rows: list[Row]) -> bool:
    """Tell whether a row of known headings has two rows under it that are as wide, with one number in each cell."""
    for heading, *below in zip(rows, rows[1:], rows[2:], strict=False):
        if any(map(is_value, heading.cells)):
            continue
        cells = [row.cells for row in below if len(row.cells) == len(heading.cells) and any(map(is_value, row.cells))]
        is_clean = not any(_has_decimal_comma(row) or any(map(_holds_several_numbers, row)) for row in cells)
        if len(cells) == 2 and is_clean and sum(map(is_known, heading.cells)) > 1:
            return True
    return False


def _holds_several_numbers(cell: str) -> bool:
    return bool(re.fullmatch(r"(-?[\d.]+ +)+-?[\d.]+", cell)) and not is_value(cell)


def _has_decimal_comma(row: list[str]) -> bool:
    """Tell the decimal comma of "12,5 Upper sand" or "Sand 1100,5" from the separator of "Upper sand, 125"."""
    if len(row) == 2 and re.search(r"\s\d{3,}$", row[0]) and re.fullmatch(r"\d{1,2}", row[1]):
        return True
    spaced_numbers = any(re.fullmatch(r"\d+(\s+-?\d+)+", cell) and not is_value(cell) for cell in row)
    return spaced_numbers or (len(row) == 2 and is_value(row[0]) and bool(re.match(r"\d+\s+[^\d\s]", row[1])))
