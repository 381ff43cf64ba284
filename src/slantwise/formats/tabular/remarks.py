"""Reads what the comments around a table say of its datums, its units and the source.

A comment is cut into clauses, and each is read by the table of headings, as "Depths are in feet below sea level" can
be. A clause with a number is looked up in `KEYS`. One with an unknown word is ignored, but for the `PHRASES`; if it may
state a datum, a unit or an offset, it gives a doubt.
"""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from slantwise.formats.numbers import AmbiguousNumberError, DecimalMark, to_number
from slantwise.formats.tabular.headings import (
    DEPTHS,
    DIRECTIONS,
    LENGTH_UNITS,
    LEVELS,
    PREPOSITIONS,
    TIME_UNITS,
    TIMES,
    ZEROS,
    Heading,
    has,
    read_heading,
)

# What a number may be, by the words beside it. Their order, units and levels do not count, nor which synonym is used.
KEYS = {
    "offset": "offset, source offset, offset to receiver, source offset to receiver",
    "wellhead_offset": "source from wellhead, offset from wellhead, source offset from wellhead",
    "azimuth": "azimuth, source azimuth, offset azimuth, source offset azimuth",
    "source_east": "source x, offset x, source offset x, source x from wellhead, source offset x from wellhead",
    "source_north": "source y, offset y, source offset y, source y from wellhead, source offset y from wellhead",
    "wellhead_east": "x, wellhead x",
    "wellhead_north": "y, wellhead y",
    "source_depth": "source depth, source tvd",
    "source_elevation": "source elevation",
    "receiver_depth": "receiver depth, receiver md, receiver tvd",
}
# What is taken from a clause that has unknown words too. The groups together are read as a clause.
PHRASES = [
    r"(depths?|md|tvd|tops|survey|lengths?|units?)\b.*?"
    r"(?:\b(?:in|to|are|units?) |[:=(\[] ?)(m|ft|feet|met(?:er|re)s)\b(?!/)",
    r"(times?|owt|twt)\b.*?\b(?:to|from) (?:the )?(msl|(?:mean )?sea level|srd)\b",
    r"(times?|owt|twt)\b.*?\b((?:relative|referenced) to \w+)",
    r"(times?|owt|twt)\b.*?\b((?:not |un)?corrected|vertical)",
    r"(depths?|tops|markers)\b.*?\b(tvd ?ss|tvd|sub-?sea)\b",
    r"(angles?)\b.*\b(radians)",
]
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
_BREAK = re.compile(r"(?i)(?:;|&|\||,(?!\d)| and | - |\.\s+(?-i:(?=[A-Z][a-z])))(?![^(]*\))")
_NUMBER = re.compile(r"(?<![\w/.,)-])[-+−]?\d+(?:[.,]\d+)*(?![\d/-]| way|\.\s)")
_MEASURE = re.compile(r"(?i)[1-9][\d.,]* ?(m|ft|feet|met(er|re)s|k?m/s|km|m?s|m?sec|')(?![a-z])")
_IN_SOME_UNIT = re.compile(r"(?i)\bunits?\b( ?[:=]| (is|are|of)\b|$)|(s|en|md|tvd)( are| is| given)* [ie]n \D\w*\W*$")
_SUBJECTS = {name: name for name in (*DEPTHS, "offset")} | dict.fromkeys(TIMES, "time")
_SUBJECTS |= dict.fromkeys(DIRECTIONS, "coordinates") | dict.fromkeys(("inclination", "azimuth"), "angle")
_SUBJECTS |= {"distance": "offset", "epsilon": "thomsen", "delta": "thomsen", "gamma": "thomsen"}
_UNITS = (*LENGTH_UNITS, *TIME_UNITS, "deg", "rad", "percent")
_UNREADABLE = ("unknown", "other", "rate", "map", "setting", "shift", "arithmetic", "not", "shear", "unusable")
_IN_A_VALUE = ("number", "md", "tvd", *LENGTH_UNITS, *LEVELS, *PREPOSITIONS)
_SAME_KEY = {"west": "east", "south": "north", "distance": "offset"}
_LONGEST = 2000  # characters of a line that are read


class Statement(NamedTuple):
    """One thing that a comment says.

    `about` is the quantity that it speaks of, such as "md" or "time", and is empty if it does not say. `owner` is
    "source", "receiver" or empty. A `value` that is a length has a `unit`, and may count from a `level`.
    A "doubt" has a topic as its value, and as its `level` any level or unit that it names. So has a "correction",
    which is a doubt that no heading can settle.
    """

    key: str
    about: str = ""
    value: str | float = ""
    unit: str = ""
    level: str = ""
    owner: str = ""


@lru_cache(maxsize=4096)
def read_remark(text: str, mark: DecimalMark = None) -> tuple[Statement, ...]:
    """List what a line of text says, or may say, of a table's datums, units and source."""
    said: list[Statement] = []
    for part in _pairs_apart(text[:_LONGEST]):
        before = Heading()
        for clause in _clauses(part):
            numbers = _NUMBER.findall(clause)
            before = heading = _with_subject(read_heading(_NUMBER.sub(" 00 ", clause)), before)
            understood = None if len(numbers) > 1 else _understand(heading, _value(numbers, mark))
            if understood is None:
                understood = _guesses(clause, heading, _value(numbers, mark))
                understood += _doubts(clause, heading, understood)
            said += understood
    return tuple(dict.fromkeys(said))


def _pairs_apart(text: str) -> Iterator[str]:
    """Split a line that holds several pairs of key and value, with wide gaps between them."""
    part = ""
    for piece in re.split(r"\s{2,}|\t", text):
        if re.search(r"[:=]\s*\S", part) and re.match(r"[^:=]+[:=]", piece):
            yield part
            part = ""
        part += f" {piece}"
    yield part


def _clauses(text: str) -> Iterator[str]:
    """Cut at commas and the like, but keep a list of subjects, such as "MD and TVD", with what is said of them."""
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    clause, text = "", text if read_heading(text).meanings[:1] == ("unknown",) else _VALUE.sub(r"\1; ", text)
    for piece in _BREAK.split(text):
        clause += f" {piece}"
        heading = read_heading(clause)
        if heading.besides(*DEPTHS, "time", *DIRECTIONS, "inclination", "azimuth", "source", "receiver", "unit", "p"):
            if clause := _NAMING.sub("", clause).strip():
                yield clause
            clause = ""
    if clause.strip():
        yield clause.strip()


def _with_subject(heading: Heading, before: Heading) -> Heading:
    """Give a clause the subject of the one before it, as in "Times in ms, from MSL" or "Offset: 180 m E, 240 m N"."""
    if not heading.says("number"):
        lent = [] if heading.says(*_SUBJECTS) or before.says("number") else before.among(_SUBJECTS)
    elif heading.says("source", "receiver", "wellhead", "water_depth") or heading.first(LEVELS) in heading.meanings[:1]:
        lent = []
    elif heading.meanings[0] == "number" and not before.says("number", "offset"):
        lent = list(before.meanings)
    else:
        lent = before.among(["source"] if heading.says(*DEPTHS) else ["source", "offset", "wellhead"])
    return Heading((*lent, *heading.meanings), (*lent, *heading.texts))


def _value(numbers: list[str], mark: DecimalMark) -> float:
    try:
        return to_number(numbers[0], mark) if numbers else math.nan
    except AmbiguousNumberError:
        return math.nan


def _subjects(heading: Heading) -> list[str]:
    """List the quantities that a clause speaks of. "Depths are vertical" speaks of TVD."""
    found = list(dict.fromkeys(_SUBJECTS[meaning] for meaning in heading.among(_SUBJECTS)))
    if found == ["depth"] and heading.says("vertical", "measured"):
        return ["depth", heading.axis]
    return found


def _understand(heading: Heading, number: float) -> list[Statement] | None:
    """Return what a clause says, or None if it has an unknown word or is none of the known kinds."""
    if heading.says(*_UNREADABLE) or len(heading.among(LENGTH_UNITS)) > 1 or len(heading.among(TIME_UNITS)) > 1:
        return None
    if not heading.says("number"):
        return _conventions(heading)
    if math.isnan(number) or heading.says(*TIME_UNITS, "percent"):
        return None
    unit, key = heading.first(LENGTH_UNITS), _KEY_BY_WORDS.get(_key_words(heading))
    if heading.says("water_depth"):
        return [Statement("height", "ground", -abs(number), unit)] if number and not heading.says("rig") else []
    if key is None:
        return _height(heading, number, unit) if not heading.says("source", "receiver", "offset", "wellhead") else None
    if key == "source_elevation" and heading.level not in ("", "sea_level"):
        return None
    if heading.says("west", "south") or (key == "source_elevation" and heading.says("below")):
        number = -number
    said = [Statement(key.replace("wellhead_offset", "offset"), heading.first(["md"]), number, unit, heading.level)]
    return [*said, Statement("offset_origin", "offset", "wellhead")] if key == "wellhead_offset" else said


def _key_words(heading: Heading) -> frozenset[str]:
    """Reduce a clause to the meanings that decide its key. "Source 6 m below MSL" gives a depth."""
    idle = (*_UNITS, *LEVELS, *PREPOSITIONS, "number", "content", "label", "p")
    found = {_SAME_KEY.get(meaning, meaning) for meaning in heading.meanings if meaning not in idle}
    if found == {"source"} and heading.says("below", "above"):
        found.add("depth" if heading.says("below") else "elevation")
    if found and heading.says("deg"):
        found = found - {"wellhead", "north"} | {"azimuth"}
    return frozenset(found)


_KEY_BY_WORDS = {_key_words(read_heading(one)): key for key, examples in KEYS.items() for one in examples.split(", ")}


def _conventions(heading: Heading) -> list[Statement] | None:
    """Read a clause with no number as a heading for each quantity that it names."""
    subjects, owner = _subjects(heading), heading.first(["source", "receiver"])
    of_depths = [subject for subject in subjects if subject in DEPTHS]
    said = [Statement("way", "time", way) for way in heading.among(["owt", "twt"])]
    said += [Statement("time_unit", "time", unit) for unit in heading.among(TIME_UNITS)]
    said += [Statement("angle_unit", "angle", unit) for unit in heading.among(["deg", "rad"])]
    said += [Statement("percent", "thomsen", unit) for unit in heading.among(["percent"])]
    for unit in heading.among(LENGTH_UNITS):
        is_general = not subjects or heading.says("distance") or "z" in heading.texts
        said += [Statement("unit", one, unit, owner=owner) for one in ([*subjects, ""] if is_general else subjects)]
    if heading.path and set(subjects) <= {"time", "offset"} and (subjects or heading.says("slant", "corrected")):
        said.append(Statement("path", "time", heading.path))
    if "offset" in subjects:
        if heading.says("wellhead"):
            return [*said, Statement("offset_origin", "offset", "wellhead")]
        return said if heading.path == "vertical" or heading.says(*LENGTH_UNITS) else None
    axes = [subject for subject in of_depths if subject in ("md", "tvd")]
    if len(axes) == 1 and heading.says("depth", "content", "top") and not heading.says("datum", "reference"):
        said.append(Statement("axis", axes[0], axes[0], owner=owner))
    level, counts_from = heading.level, heading.says("datum", "reference", *PREPOSITIONS)
    if level in ("", "datum") and not (level and heading.says(*PREPOSITIONS)):
        ends_early = heading.meanings[-1:] in (("below",), ("above",), ("relative",), ("datum",))
        return None if (ends_early or heading.says("wellhead")) and of_depths else said
    if len(heading.among(ZEROS)) > 1 or (heading.says("above") and (subjects, level) != (["elevation"], "sea_level")):
        return None
    if heading.says("srd") and level != "srd":
        said.append(Statement("zero", "srd", level))
    about = axes or [subject for subject in of_depths if subject == "depth"]
    about += [subject for subject in subjects if subject == "time"]
    if not (subjects or owner) and (counts_from or (level == "sea_level" and not heading.says("srd"))):
        about = ["all" if heading.says(*PREPOSITIONS) else ""]
    if level == "sea_floor" and not counts_from:  # as in "Depth of the sea floor"
        return said
    return said + [Statement("zero", subject, level, owner=owner) for subject in about]


def _height(heading: Heading, number: float, unit: str) -> list[Statement] | None:
    """Read the height of a level or a datum, as in "SRD: 400 m" or "Depths below KB (25 m above MSL)"."""
    at = heading.meanings.index("number")
    key, rest = heading.part(0, at), heading.part(at + 1)
    if not key.says(*LEVELS, "reference"):
        if key.meanings != ("elevation",) or rest.says(*PREPOSITIONS):
            return []
        key, rest = rest, Heading()  # as in "Elevation: 25 m KB"
    subjects = [subject for subject in _subjects(key) if subject != "elevation"]
    named = [level for level in key.among(ZEROS) if level != "sea_level"]
    is_datum = key.says("srd", "datum") or (bool(subjects) and key.says("reference", *PREPOSITIONS))
    is_the_sea = key.says("sea_level") and not (named or (key.says("srd", "datum") and key.says(*PREPOSITIONS)))
    if len(named) > 1 or rest.level not in ("", "sea_level") or rest.axis == "md" or (is_the_sea and number):
        return None if is_datum else []
    is_below = rest.says("below") or key.meanings[-2:] == ("below", "sea_level") or named == ["sea_floor"]
    height, said = -abs(number) if is_below else number, []
    if named and height and (named != ["sea_floor"] or heading.says("sea_level")):  # 0 is a blank that was left
        said.append(Statement("height", ZEROS[named[0]], height, unit))
    if key.says("srd"):
        return [*said, Statement("zero", "srd", height, unit), *(Statement("zero", one, "srd") for one in subjects)]
    if is_datum:
        said += [Statement("zero", one, named[0] if named else height, unit) for one in subjects or [""]]
    return said


def _guesses(clause: str, heading: Heading, number: float) -> list[Statement]:
    """Read the `PHRASES` in a clause that is not understood, or a known key and the start of its value."""
    key = read_heading(re.split("[:=]", clause)[0])
    rest = heading.meanings[len(key.meanings) :]
    value = list(takewhile(lambda meaning: meaning in _IN_A_VALUE, rest))
    if "number" in value[2:] and value[0] == "number" and value[1] in LENGTH_UNITS:
        del value[value.index("number", 2) :]
    is_whole = bool(key.meanings and value) and value[-1] not in PREPOSITIONS and value.count("number") < 2
    is_a_length = not set(rest[len(value) :][:1]) & {"rate", "unusable", "percent", *TIME_UNITS}
    if is_whole and is_a_length and (said := _understand(heading.part(0, len(key.meanings) + len(value)), number)):
        return said
    if heading.says("not", "other", "rate", "map", "setting", "shift", "arithmetic"):
        return []
    found = filter(None, (re.search(rf"\b{phrase}", clause, re.IGNORECASE) for phrase in PHRASES))
    return [said for match in found for said in _understand(read_heading(" ".join(match.groups())), math.nan) or []]


def _doubts(clause: str, heading: Heading, guesses: list[Statement]) -> list[Statement]:
    """Find the topics on which a clause that is not understood may bear."""
    if topics := _corrected_topics(clause, heading):
        return [Statement("correction", "", topic) for topic in topics]
    subjects, has_measure = _subjects(heading), bool(_MEASURE.search(clause))
    if heading.says("map", "other", "rate", "setting") and (has_measure or not heading.says(*DEPTHS, *TIMES)):
        return []  # such as "Total depth: 3000 m"
    said, about = [], [subject for subject in subjects if subject != "elevation"] or [""]
    places_a_source = heading.says("source", "wellhead") and (has_measure or (heading.says(*LEVELS) and not subjects))
    if places_a_source or heading.says("offset", "distance") or has(clause, "walk ?(away|above)"):
        said.append(Statement("doubt", "", "offset"))
    if _may_state_a_datum(clause, heading):
        named = "" if heading.says("not") or len(heading.among(ZEROS)) > 1 else heading.level
        said += [Statement("doubt", one, topic, level=named) for one in about for topic in ("depth", "time_zero")]
    if _may_state_a_unit(clause, heading):
        named = next((str(guess.value) for guess in guesses if guess.key == "unit"), heading.first(_UNITS))
        topics = ["angle"] if subjects == ["angle"] else ["unit", "scale"]
        said += [Statement("doubt", one, topic, level=named) for one in about for topic in topics]
    return said


def _corrected_topics(clause: str, heading: Heading) -> list[str]:
    """List the topics that a clause such as "Times include a 12 ms delay" says were changed, or must be."""
    if has(clause, r"(shear|s)( waves?)? (survey|vsp|check ?shots?|times?|picks?)") and not has(clause, "p"):
        return ["time"]
    by_a_number = heading.says("shift", "corrected") and _MEASURE.search(clause)
    by_the_rig = heading.says("shift") and (heading.says("rig") or has(clause, "air gap"))
    if not (heading.says("arithmetic") or by_a_number or by_the_rig):
        return []
    if heading.says(*TIMES, *TIME_UNITS, "rate"):
        return ["time_zero"]
    return ["depth"] if heading.says(*DEPTHS, *LENGTH_UNITS) else ["depth", "time_zero", "scale"]


def _may_state_a_datum(clause: str, heading: Heading) -> bool:
    if heading.says("srd", "datum"):
        return True
    counts_from = heading.says("below", "relative") or (heading.says("reference") and heading.says(*_SUBJECTS))
    if _MEASURE.search(clause):  # most such clauses place one thing, as "Casing shoe 500 m below the sea floor" does
        return counts_from and heading.says("depth", *TIMES) and not heading.says("source", "wellhead")
    has_level = heading.says(*LEVELS) or has(clause, "(from|below) (the )?surface")
    of_the_rows = heading.says(*_SUBJECTS, "content", "top") and (has_level or counts_from)
    return of_the_rows or heading.says("relative") or (has_level and heading.says(*PREPOSITIONS))


def _may_state_a_unit(clause: str, heading: Heading) -> bool:
    if heading.says(*LENGTH_UNITS, "unusable", "rad", "percent") and not heading.says("number"):
        return heading.says(*_SUBJECTS, "content", "top", "unit")
    return bool(_IN_SOME_UNIT.search(clause)) and heading.says(*_SUBJECTS, "content", "unit")
