"""Reads what the comments around a table say of its datums, its units and the source.

A comment is cut into clauses, whose words are looked up in the table of headings. Then:

- A clause of known words and no number, such as "Depths are in feet below sea level", is read as a heading.
- A clause of known words and one number is looked up in `KEYS`, or else may give the height of a level.
- Of any other clause only the `PHRASES` are read, and `DOUBTS` says whether it is quoted in a warning.
"""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from slantwise.formats.numbers import DecimalMark
from slantwise.formats.tabular.clauses import SUBJECTS, clauses
from slantwise.formats.tabular.headings import (
    DEPTHS,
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
    r"\b(depths?|md|tvd|tops|survey|lengths?|units?)\b.*?"
    r"(?:\b(?:in|to|are|units?) |[:=(\[] ?)(m|ft|feet|met(?:er|re)s)\b(?!/)",
    r"\b(times?|owt|twt)\b.*?\b(?:to|from) (?:the )?(msl|(?:mean )?sea level|srd)\b",
    r"\b(times?|owt|twt)\b.*?\b((?:relative|referenced) to \w+)",
    r"\b(times?|owt|twt)\b.*?\b((?:not |un)?corrected|vertical)",
    r"\b(depths?|tops|markers)\b.*?\b(tvd ?ss|tvd|sub-?sea)\b",
    r"\b(angles?)\b.*\b(radians)",
]
_Rule = tuple[str, *tuple[Sequence[str], ...]]
_ROWS = (*SUBJECTS, "content", "top")
# A clause that is not understood may state this, if it has a word from each of the lists.
DOUBTS: list[_Rule] = [
    ("offset", ["offset", "distance", "walkaway"]),
    ("offset", ["source", "wellhead"], LEVELS),
    ("datum", ["srd", "datum", "relative", "surface"]),
    ("datum", _ROWS, [*LEVELS, "below"]),
    ("datum", [*DEPTHS, *TIMES], ["reference"]),
    ("datum", LEVELS, PREPOSITIONS),
    ("unit", [*_ROWS, "unit"], [*LENGTH_UNITS, "unusable", "rad", "percent"]),
    ("correction", ["arithmetic"]),
    ("correction", ["shift"], ["rig", "air_gap"]),
]
# The same for a clause with a length or a time in it. Most of those place one thing, as "Shoe 500 m below MSL" does.
DOUBTS_WITH_A_MEASURE: list[_Rule] = [
    ("offset", ["offset", "distance", "walkaway", "source", "wellhead"]),
    ("datum", ["srd", "datum"]),
    ("datum", ["depth", *TIMES], ["below", "relative", "reference"]),
    ("correction", ["arithmetic", "shift", "corrected"]),
]
_TOPICS = {"offset": ["offset"], "datum": ["depth", "time_zero"], "unit": ["unit", "scale"], "angle": ["angle"]}
_MEASURE = re.compile(r"(?i)[1-9][\d.,]* ?(m|ft|feet|met(er|re)s|k?m/s|km|m?s|m?sec|')(?![a-z])")
_SOME_UNIT = re.compile(r"(?i)\bunits?\b( ?[:=]| (is|are|of)\b|$)|(s|en|md|tvd)( are| is| given)* [ie]n \D\w*\W*$")
_UNITS = (*LENGTH_UNITS, *TIME_UNITS, "deg", "rad", "percent")
_OF_OTHER_THINGS = ("other", "rate", "map", "setting")
_NOT_AS_WRITTEN = (*_OF_OTHER_THINGS, "shift", "arithmetic", "not")
_UNREADABLE = (*_NOT_AS_WRITTEN, "unknown", "shear", "unusable", "walkaway", "air_gap", "surface")
_IN_A_VALUE = ("number", "md", "tvd", *LENGTH_UNITS, *LEVELS, *PREPOSITIONS)
_SAME_KEY = {"west": "east", "south": "north", "distance": "offset"}
# The words that say one thing wherever they stand, with the key of their statement.
_PLAIN_WORDS = {"owt": "way", "twt": "way", "deg": "angle_unit", "rad": "angle_unit", "percent": "percent"}
_PLAIN_WORDS |= dict.fromkeys(TIME_UNITS, "time_unit")


class Statement(NamedTuple):
    """One thing that a comment says.

    `about` is the quantity that it speaks of, such as "md" or "time", and is empty if it does not say. `owner` is
    "source", "receiver" or empty. A `value` that is a length has a `unit`, and may count from a `level`.
    A "doubt" has a topic as its value, and as its `level` any level or unit that it names. So has a "correction",
    which is a doubt that no heading can settle. `place` and `line` say where in a file it stands, once that is known.
    """

    key: str
    about: str = ""
    value: str | float = ""
    unit: str = ""
    level: str = ""
    owner: str = ""
    place: str = ""
    line: int = 0


@lru_cache(maxsize=4096)
def read_remark(text: str, mark: DecimalMark = None) -> tuple[Statement, ...]:
    """List what a line of text says, or may say, of a table's datums, units and source."""
    said: list[Statement] = []
    for clause, heading, numbers in clauses(text, mark):
        number = numbers[0] if numbers else math.nan
        understood = _understand(heading, number) if len(numbers) < 2 else None
        if understood is None:
            understood = _known_start(clause, heading, number) or _phrases(clause, heading)
            understood += _doubts(clause, heading, understood)
        said += understood
    return tuple(dict.fromkeys(said))


def _subjects(heading: Heading) -> list[str]:
    """List the quantities that a clause speaks of. "Depths are vertical" speaks of TVD."""
    found = list(dict.fromkeys(SUBJECTS[meaning] for meaning in heading.among(SUBJECTS)))
    if found == ["depth"] and heading.says("vertical", "measured"):
        return ["depth", heading.axis]
    return found


def _understand(heading: Heading, number: float) -> list[Statement] | None:
    """Return what a clause says, or None if it has an unknown word or is none of the known kinds."""
    has_two_units = len(heading.among(LENGTH_UNITS)) > 1 or len(heading.among(TIME_UNITS)) > 1
    if has_two_units or heading.says(*_UNREADABLE):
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
    said = [Statement(_PLAIN_WORDS[word], "", word) for word in heading.among(_PLAIN_WORDS)]
    for unit in heading.among(LENGTH_UNITS):  # "Depths in feet"
        is_general = not subjects or heading.says("distance") or "z" in heading.texts
        said += [Statement("unit", one, unit, owner=owner) for one in ([*subjects, ""] if is_general else subjects)]
    if heading.path and set(subjects) <= {"time", "offset"} and (subjects or heading.says("slant", "corrected")):
        said.append(Statement("path", "time", heading.path))  # "Times are vertical"
    if "offset" in subjects and heading.says("wellhead"):
        return [*said, Statement("offset_origin", "offset", "wellhead")]
    if "offset" in subjects:
        return said if heading.path == "vertical" or heading.says(*LENGTH_UNITS) else None
    axes = [subject for subject in subjects if subject in ("md", "tvd")]
    if len(axes) == 1 and heading.says("depth", "content", "top") and not heading.says("datum", "reference"):
        said.append(Statement("axis", axes[0], axes[0], owner=owner))  # "Tops are TVD"
    zeros = _zeros(heading, subjects, owner)
    return None if zeros is None else said + zeros


def _zeros(heading: Heading, subjects: list[str], owner: str) -> list[Statement] | None:
    """Read what depths or times count from, as in "Depths are below sea level". Return None if that is unclear."""
    level, counts_from = heading.level, heading.says("datum", "reference", *PREPOSITIONS)
    if not level or (level == "datum" and not heading.says(*PREPOSITIONS)):
        ends_early = heading.meanings[-1:] in (("below",), ("above",), ("relative",), ("datum",))
        return None if (ends_early or heading.says("wellhead")) and heading.says(*DEPTHS) else []
    if len(heading.among(ZEROS)) > 1 or (heading.says("above") and (subjects, level) != (["elevation"], "sea_level")):
        return None
    about = [one for one in subjects if one in ("md", "tvd")] or [one for one in subjects if one == "depth"]
    about += [one for one in subjects if one == "time"]
    if not (subjects or owner) and (counts_from or (level == "sea_level" and not heading.says("srd"))):
        about = ["all" if heading.says(*PREPOSITIONS) else ""]  # "Below MSL", or "Datum: MSL"
    if level == "sea_floor" and not counts_from:  # "Depth of the sea floor"
        about = []
    said = [Statement("zero", "srd", level)] if heading.says("srd") and level != "srd" else []  # "SRD: MSL"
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


def _known_start(clause: str, heading: Heading, number: float) -> list[Statement]:
    """Read a key and its value, though other words follow, as in "SRD: 400 m (client's)"."""
    key = read_heading(re.split("[:=]", clause)[0])
    rest = heading.meanings[len(key.meanings) :]
    value = list(takewhile(lambda meaning: meaning in _IN_A_VALUE, rest))
    if "number" in value[2:] and value[0] == "number" and value[1] in LENGTH_UNITS:
        del value[value.index("number", 2) :]
    is_whole = bool(key.meanings and value) and value[-1] not in PREPOSITIONS and value.count("number") < 2
    if not is_whole or set(rest[len(value) :][:1]) & {"rate", "unusable", "percent", *TIME_UNITS}:
        return []
    return _understand(heading.part(0, len(key.meanings) + len(value)), number) or []


def _phrases(clause: str, heading: Heading) -> list[Statement]:
    """Read the `PHRASES` in a clause, unless it denies them or speaks of other things."""
    found = [] if heading.says(*_NOT_AS_WRITTEN) else [re.search(phrase, clause, re.IGNORECASE) for phrase in PHRASES]
    known = (_understand(read_heading(" ".join(match.groups())), math.nan) for match in found if match)
    return [statement for statements in known for statement in statements or []]


def _doubts(clause: str, heading: Heading, guesses: list[Statement]) -> list[Statement]:
    """Find the topics on which a clause that is not understood may bear."""
    has_measure = bool(_MEASURE.search(clause))
    rules = DOUBTS_WITH_A_MEASURE if has_measure else DOUBTS
    kinds = {kind for kind, *lists in rules if all(heading.says(*meanings) for meanings in lists)}
    if has(clause, r"(shear|s)( waves?)? (survey|vsp|check ?shots?|times?|picks?)") and not has(clause, "p"):
        return [Statement("correction", "", "time")]
    if "correction" in kinds:
        topics = ["depth"] if heading.says(*DEPTHS, *LENGTH_UNITS) else ["depth", "time_zero", "scale"]
        topics = ["time_zero"] if heading.says(*TIMES, *TIME_UNITS, "rate") else topics
        return [Statement("correction", "", topic) for topic in topics]
    if heading.says(*_OF_OTHER_THINGS) and (has_measure or heading.says("number") or not heading.says(*DEPTHS, *TIMES)):
        return []  # such as "Total depth: 3000 m"
    if _SOME_UNIT.search(clause) and heading.says(*_ROWS, "unit"):
        kinds.add("unit")
    if "unit" in kinds and _subjects(heading) == ["angle"]:
        kinds = kinds - {"unit"} | {"angle"}
    is_elsewhere = heading.says("not") or heading.first(["number", *ZEROS]) == "number"  # "Datum: 5 m below KB"
    level = "" if is_elsewhere or len(heading.among(ZEROS)) > 1 else heading.level
    unit = next((str(guess.value) for guess in guesses if guess.key == "unit"), heading.first(_UNITS))
    named = {"offset": "", "datum": level, "unit": unit, "angle": unit}
    about = [subject for subject in _subjects(heading) if subject != "elevation"] or [""]
    return [
        Statement("doubt", "" if kind == "offset" else subject, topic, level=named[kind])
        for kind in sorted(kinds)
        for topic in _TOPICS[kind]
        for subject in about
    ]
