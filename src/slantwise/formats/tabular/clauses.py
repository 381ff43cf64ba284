"""Cuts a comment into clauses that each say one thing, and takes out the names and dates in it."""

import math
import re
from collections.abc import Iterator

from slantwise.formats.numbers import AmbiguousNumberError, DecimalMark, to_number
from slantwise.formats.tabular.headings import DEPTHS, DIRECTIONS, LEVELS, TIMES, Heading, read_heading

# The meanings that a clause may be about, and the quantity that each stands for.
SUBJECTS = {name: name for name in (*DEPTHS, "offset")} | dict.fromkeys(TIMES, "time")
SUBJECTS |= dict.fromkeys(DIRECTIONS, "coordinates") | dict.fromkeys(("inclination", "azimuth"), "angle")
SUBJECTS |= {"distance": "offset", "epsilon": "thomsen", "delta": "thomsen", "gamma": "thomsen"}
# The value of such a key is only a name. It ends at a bracket, or after one word if another key follows.
_NAMING = re.compile(
    r"(?i)^\W*(well( ?bore)?|field|operator|company|contractor|client|country|county|state|rig|vessel|project|site|"
    r"location|curve|file|author|uwi|api|null|data source|survey ?name|definitive survey)( ?name)?\s*[:=]"
    r"(\s*\S+ (?=.*[:=])|[^(]*)"
)
_REWRITES = [
    (r"\b(md|tvd) reference\W.*@( ?[\d.,]+ ?\w*).*", r"\1 reference: KB \2"),  # Compass names the rig there
    (r"\S*(://|\\)\S*|^\W*tvd_?ss\s*[:=-].*depth.*", ""),  # addresses, and a legend
    (r"\boriginal\b", "originally"),
    # Petrel's (=0), and dates and hours, are no values.
    (r"\(=0\)|(?<![\d.,])(\d{1,4}([/.-])\d{1,2}\2\d{2,4}|\d\d?:\d\d(:\d\d)?)(?!\d)", " "),
    (r"\b\d\d?\.? [^\W\d]{3,9}\.? (19|20)\d\d\b", " "),
    (r"\b(shot|source|run) (no\.? |#)?\d+(?=\s*[:,(]| at | offset)", r"\1"),
    (r"\b(t|time) ?= ?0(?![.,]?\d)", "time zero"),
    (r"\b(z|depth) ?= ?0(?![.,]?\d)", "depth zero"),
    (r"\bby(?-i:( [A-Z][^\W\d]*\.?)+)|\bwell (?-i:[A-Z]+ )?(?![\d.]+ ?(m|ft)\b)[^\s,;(]*\d[^\s,;)]*", "well"),  # names
    (r"\b(converted from|not in|originally in) (m|ft|feet|met(er|re)s)\b", ""),
    (r"(\d ?(m|ft)) S\b", r"\1 south"),
    (r"(\d ?(m|ft)) W\b", r"\1 west"),
]
# A value ends its clause if another number follows, as in "KB: 30 m Water depth: 80 m".
_VALUE = re.compile(r"(?i)(\d ?(?:m|ft)(?: (?:e|n|east|north|west|south)\b)?+) (?!above|below|from)(?=.*\d)")
# A line may hold several pairs of key and value, with wide gaps between them.
_PAIR = re.compile(r"([:=]\s*\S.*?)(?:\s{2,}|\t)(?=(?:[^\s:=]+ )*[^\s:=]+ ?[:=])")
_BREAK = re.compile(r"(?i)(?:;|&|\||,(?!\d)| and | - |\.\s+(?-i:(?=[A-Z][a-z])))(?![^(]*\))")
_NUMBER = re.compile(r"(?<![\w/.,)-])[-+−]?\d+(?:[.,]\d+)*(?![\d/-]| way|\.\s)")
_LONGEST = 2000  # characters of a line that are read


def clauses(text: str, mark: DecimalMark) -> Iterator[tuple[str, Heading, list[float]]]:
    """Yield each clause of a line, with the meanings of its words, and its numbers."""
    for part in _PAIR.sub(r"\1\n", text[:_LONGEST]).split("\n"):
        heading = Heading()
        for clause in filter(None, _split(" ".join(part.split()))):
            heading = _with_subject(read_heading(_NUMBER.sub(" 00 ", clause)), heading)
            yield clause, heading, [_value(number, mark) for number in _NUMBER.findall(clause)]


def _value(number: str, mark: DecimalMark) -> float:
    try:
        return to_number(number, mark)
    except AmbiguousNumberError:
        return math.nan


def _split(text: str) -> Iterator[str]:
    """Cut at commas and the like, but keep a list of subjects, such as "MD and TVD", with what is said of them."""
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    if read_heading(text).meanings[:1] != ("unknown",):
        text = _VALUE.sub(r"\1; ", text)
    clause = ""
    for piece in _BREAK.split(text):
        clause += f" {piece}"
        heading = read_heading(clause)
        if heading.besides(*DEPTHS, "time", *DIRECTIONS, "inclination", "azimuth", "source", "receiver", "unit", "p"):
            yield _NAMING.sub("", clause).strip()
            clause = ""
    yield clause.strip()


def _with_subject(heading: Heading, before: Heading) -> Heading:
    """Give a clause the subject of the one before it, as in "Times in ms, from MSL" or "Offset: 180 m E, 240 m N"."""
    if not heading.says("number"):
        lent = [] if heading.says(*SUBJECTS) or before.says("number") else before.among(SUBJECTS)
    elif heading.says("source", "receiver", "wellhead", "water_depth") or heading.first(LEVELS) in heading.meanings[:1]:
        lent = []
    elif heading.meanings[0] == "number" and not before.says("number", "offset"):
        lent = list(before.meanings)
    else:
        lent = before.among(["source"] if heading.says(*DEPTHS) else ["source", "offset", "wellhead"])
    return Heading((*lent, *heading.meanings), (*lent, *heading.texts))
