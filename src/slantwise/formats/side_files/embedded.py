"""Reads the tops and the surveys that a LAS file carries beside its log, as tables like those of side files."""

import re
from collections.abc import Iterator
from dataclasses import replace

from slantwise.errors import InputError
from slantwise.formats.las.header import Item, Section, read_items
from slantwise.formats.las.sets import DataSet
from slantwise.formats.logfile import LogFile
from slantwise.formats.tabular.headings import depth_kind, has
from slantwise.formats.tabular.layout import layout_of_text
from slantwise.formats.tabular.sheets import Row
from slantwise.formats.tabular.side_table import table_of
from slantwise.formats.tabular.spacing import is_value
from slantwise.formats.tabular.table import Column, Remark, Table
from slantwise.formats.tabular.well_rows import WellRows

_TOPS = r"((formation|well|geologic\w*|strat\w*)[ _]?)?(tops?|markers?)(?![a-z])|formations?(?![a-z_])|t(?!\w)"
_SURVEY = r"inclin|devia|survey|direction"
_ITEM = re.compile(r"\s*(\S.*?)\s*\.(\w*)\s+(-?[\d.]+)\s*(?::(.*))?")
_NO_NAME = re.compile(r"(?i)\W*((formation|fm|tops?|depth|marker|name|of|md|tvd\w*|m|ft|\d+)\W*)*(\{.*)?")


def tops_tables(las: LogFile) -> Iterator[tuple[str, Table]]:
    """Yield each table of tops, with its name for messages. A faulty one raises `InputError` when its turn comes."""
    sets = las.other_sets(_TOPS)
    for found in sets:
        if found.rows():
            parameters = [item for part in las.other_sections("tops?_param") for item in read_items(part)]
            above = [f"Depth reference: {item.value or item.unit}" for item in parameters if item.mnemonic == "TOPDR"]
            yield found.name, _table_of_set(found, las, [_top_label(item) for item in found.columns()], above)
    for section in [] if sets else _plain_sections(las, _TOPS):
        yield _name(section), _tops_as_items(section, las) or _table_of_section(section, las)
    for section in [] if sets else _plain_sections(las, r"o(?!\w)|other"):
        if table := _tops_among_remarks(section, las):
            yield _name(section), table


def survey_tables(las: LogFile) -> Iterator[tuple[str, Table]]:
    sets = las.other_sets(_SURVEY)
    for found in sets:
        if found.rows():
            labels = [f"{item.mnemonic} ({item.unit})" for item in found.columns()]
            yield found.name, _table_of_set(found, las, labels, [])
    for section in [] if sets else _plain_sections(las, _SURVEY):
        yield _name(section), _table_of_section(section, las)


def _name(section: Section) -> str:
    return f"~{section.title.split()[0]} at line {section.first_line - 1}"


def _lines(section: Section) -> list[str]:
    return section.body.decode().replace("\xa0", " ").split("\n")


def _plain_sections(las: LogFile, title: str) -> list[Section]:
    sections = [one for one in las.other_sections(title) if not re.search("(?i)_(param|defin)", one.title)]
    return [one for one in sections if any(re.match(r"\s*[^#\s].*\d|\s*\d", line) for line in _lines(one))]


def _remarks(texts: list[str], las: LogFile) -> list[Remark]:
    return [Remark(0, text) for text in (*texts, *(f"Null: {null!r}" for null in las.nulls))]


def _top_label(item: Item) -> str:
    description = re.sub(r"\{.*", "", item.description).strip()
    if item.mnemonic == "TOPN" or (item.mnemonic == "TOPT" and "{S" in item.description.upper()):
        return "Top name"
    if item.mnemonic in ("TOPT", "TOPD"):
        return f"{description if depth_kind(description) else 'Top depth'} ({item.unit})"
    if item.mnemonic == "TOPB":
        return "Base"
    return f"{item.mnemonic} ({item.unit})" if depth_kind(item.mnemonic) else f"{item.mnemonic} {description}"


def _table_of_set(found: DataSet, las: LogFile, labels: list[str], above: list[str]) -> Table:
    rows = [Row(line, cells) for line, cells in found.rows()]
    for row in rows:
        if len(row.cells) != len(labels):
            if found.delimiter == " ":  # a name of several words, without its quotes
                layout = layout_of_text(_lines(found.data), found.data.first_line)
                if len(layout.labels) == len(labels):
                    rows = layout.rows
                    break
            raise InputError(f"line {row.line} has {len(row.cells)} values, not {len(labels)}. Correct it.")
    columns = [Column(i, label.replace(" ()", "")) for i, label in enumerate(labels)]
    if "Top name" in labels:  # the other columns, of ranks and ages, are no rivals to it
        columns = [column for column in columns if column.label == "Top name" or depth_kind(column.label)]
    return Table(columns, rows, _remarks(above, las))


def _table_of_section(section: Section, las: LogFile, lines: list[str] | None = None) -> Table:
    texts = [re.sub(r"\s\.(?=\s)|:\s*$", "  ", line).rstrip() for line in lines or _lines(section)]
    layout = layout_of_text([re.sub(r"^(\s*)#(?=\S)", r"\1# ", text) for text in texts], section.first_line)
    table = table_of(WellRows(layout), _name(section), [], las.notes, None)
    return replace(table, remarks=_remarks([section.title], las) + table.remarks)


def _tops_as_items(section: Section, las: LogFile) -> Table | None:
    """Read lines such as "VIKING.M 1545.5 : Viking Fm". The description is the name, if each top has one of its own."""
    lines = [(n, text) for n, text in enumerate(_lines(section), section.first_line) if text.strip()]
    found = {n: match for n, text in lines if (match := _ITEM.fullmatch(text.rstrip())) and is_value(match[3])}
    if found.keys() != {n for n, text in lines if not text.lstrip().startswith("#")}:
        found = {n: match for n, match in found.items() if not match[1].startswith("#")}
        if len(found) < sum(not text.lstrip().startswith("#") and bool(re.search(r"\d", text)) for _, text in lines):
            return None
    descriptions = [(match[4] or "").strip() for match in found.values()]
    described = len(set(descriptions)) == len(found) and not any(map(_NO_NAME.fullmatch, descriptions))
    rows = [
        Row(n, [description if described else match[1], match[3], match[2]])
        for (n, match), description in zip(found.items(), descriptions, strict=True)
    ]
    units = {row.cells[2].lower() for row in rows}
    if units - {"", "m", "f", "ft", "feet", "meters", "metres"}:
        raise InputError(f"its tops are in '{max(units)}', which is no depth.")
    above = [section.title, *(text for _, text in lines if text.lstrip().startswith("#"))]
    above += [] if described else sorted(set(descriptions))
    return Table([Column(0, "Name"), Column(1, ""), Column(2, "Unit")], rows, _remarks(above, las))


def _tops_among_remarks(section: Section, las: LogFile) -> Table | None:
    """Read a table that follows a line such as "Formation tops" in ~Other, down to the next blank line."""
    lines = _lines(section)
    start = next((i for i, line in enumerate(lines) if has(line, "tops|markers") and not re.search(r"\d", line)), None)
    if start is None or len(lines[start].split()) > 6:
        return None
    rows = [i for i in range(start, len(lines)) if re.search(r"\d", lines[i])]
    if len(rows) < 2 or rows[0] > start + 5:
        return None
    end = next((i for i in range(rows[0], len(lines)) if i not in rows), len(lines))
    return _table_of_section(section, las, [""] * start + lines[start:end])
