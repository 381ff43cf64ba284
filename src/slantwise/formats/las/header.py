"""The sections of a LAS 1.2, 2.0 or 3.0 file, and its header lines, which lasio parses."""

import re
from typing import NamedTuple

from slantwise.errors import InputError
from slantwise.units import find_unit

LAS3_TITLE = re.compile(r"(\w+?)_(definition|data|parameter)s?(\[\d+\])?")
_LAS3_KINDS = {
    ("log", "definition"): "curves",
    ("curve", "definition"): "curves",
    ("log", "data"): "data",
    ("ascii", "data"): "data",
    ("ascii_log", "data"): "data",
    ("well", "data"): "well",
    ("well", "parameter"): "parameters",
    ("log", "parameter"): "parameters",
    ("tops", "definition"): "tops_definition",
    ("tops", "data"): "tops",
}
_TITLE_WORDS = {"version": r"v|vers.*", "well": r"w|well|well_.*", "curves": r"c|curv.*", "data": r"a|a_.*|asc.*"}
_TITLE_WORDS["parameters"] = r"p|par.*"


class Section(NamedTuple):
    title: str
    first_line: int
    body: bytes

    @property
    def is_empty(self) -> bool:
        return not self.body or self.body.isspace()


class Item(NamedTuple):
    """A header line. `junk` marks one that does not look like MNEMONIC.UNIT VALUE : DESCRIPTION."""

    mnemonic: str
    unit: str
    value: str
    description: str
    line: int
    junk: bool


def find_sections(content: bytes) -> list[Section]:
    """Split a LAS file into its sections, in the file's order."""
    starts, position = [], content.find(b"~")
    while position >= 0:
        line_start = content.rfind(b"\n", 0, position) + 1
        if not content[line_start:position].strip():
            starts.append(position)
        line_end = content.find(b"\n", position)
        position = content.find(b"~", line_end) if line_end >= 0 else -1
    if not starts:
        raise InputError("this is not a LAS file: no line starts a section with ~. Export the log as LAS.")
    sections, line, counted = [], 1, 0
    for start, end in zip(starts, [*starts[1:], len(content)], strict=True):
        line, counted = line + content.count(b"\n", counted, start), start
        title_end = content.find(b"\n", start, end)
        title_end = end if title_end < 0 else title_end
        title = re.sub(r"(?i)^log (?=data\b)", "", content[start + 1 : title_end].decode().strip())
        sections.append(Section(title, line + 1, content[title_end + 1 : end]))
    return sections


def by_kind(sections: list[Section]) -> dict[str, list[Section]]:
    """Sort the sections by kind: version, well, parameters, curves, data, tops_definition and tops."""
    named: dict[str, list[Section]] = {}
    by_initial: dict[str, list[Section]] = {}
    for section in sections:
        word = title_word(section)
        if las3 := LAS3_TITLE.fullmatch(word):
            named.setdefault(_LAS3_KINDS.get((las3[1], las3[2]), "other"), []).append(section)
            continue
        if re.match(r"data\b", word):
            by_initial.setdefault("data", []).append(section)
        for kind, pattern in _TITLE_WORDS.items():
            if re.fullmatch(pattern, word):
                named.setdefault(kind, []).append(section)
            elif word[:1] == pattern[0]:
                by_initial.setdefault(kind, []).append(section)
    # Only the first letter counts in LAS 2.0, but ~Comments must not displace ~Curve.
    return by_initial | named


def title_word(section: Section) -> str:
    return re.split(r"[\s|]", section.title.lower())[0]


def read_items(section: Section) -> list[Item]:
    items = []
    for line, text in enumerate(section.body.decode().split("\n"), section.first_line):
        text = text.replace("\xa0", " ").strip()[:500]
        if text and not text.startswith("#"):
            items.append(_read_item(text, line))
    return items


def _read_item(text: str, line: int) -> Item:
    from lasio.reader import read_header_line

    try:
        fields = read_header_line(text, section_name="Curves")
    except AttributeError:  # how lasio reports a line that fits none of its patterns
        return Item(text.split()[0].upper(), "", "", text, line, junk=True)
    mnemonic = fields["name"].strip(". ").upper()
    unit, colon, spilled = fields["unit"].partition(":")
    value, description = fields["value"], fields["descr"]
    if colon:
        value, description = "", f"{spilled} {value} {description}"
    value, colon, spilled = value.partition(":")
    description = f"{spilled}{colon} {description}".strip()
    # A space after the dot, or inside the unit, pushes the unit into the value.
    words = value.split()
    for count in (2, 1):
        joined = find_unit(unit + "".join(words[:count])) if len(words) >= count else None
        if joined and joined.kind != "other":
            unit, value = unit + "".join(words[:count]), " ".join(words[count:])
            break
    else:
        if not unit and words and (other := find_unit(words[0])) and other.kind == "other":
            unit = words[0]
    well_formed = re.fullmatch(r"\S+", mnemonic) and "." in text.partition(":")[0]
    return Item(mnemonic, unit, value.strip(), description, line, junk=not well_formed)
