"""What the text above a table says of it: its units, its well and its datum."""

import math
import re

from slantwise.errors import InputError
from slantwise.formats.numbers import to_number
from slantwise.formats.tabular.headings import RIG, has, is_well, length_in, time_unit_in, words
from slantwise.formats.tabular.sheets import heading_key
from slantwise.units import Unit

# A unit that follows a number, or has a slash beside it, belongs to that number or to a rate.
_NOT_A_UNIT = re.compile(r"\d[\d.,]*\s*[(\[]?\s*[a-zA-Z]+|\w+\s*/\s*\w+")
_DEPTHS = re.compile(r"(?i)(?<![a-z])(depths?|md|tvd|z|глубин\w*)(?![a-z])")
_OTHER_LENGTHS = r"x|y|xyz|dx|coord\w*|east\w*|north\w*|map|horizontal|offset|dog ?leg|dls|elev\w*|water|total|td"
_TITLE = re.compile(r"(?i)(?:.* (?:for|of|in) )?well (?!tops|picks|markers|survey)((?:\S+ )?\S*\d\S*(?: \S{1,2})?)")
_SYSTEMS = {"metric": "m", "imperial": "ft", "english": "ft", "oilfield": "ft"}


def _pairs(lines: list[str]) -> list[tuple[str, str]]:
    found = (re.fullmatch(r"((?:\([^)]*\)|[^:=])+)[:=](.*)", line[:300]) for line in lines)
    return [(match[1].strip(), match[2].strip(' \t"')) for match in found if match]


def stated(lines: list[str], key: str) -> str:
    return next((value for name, value in _pairs(lines) if value and re.fullmatch(key, heading_key(name))), "")


def well(lines: list[str]) -> str:
    """The last name given, as in "Wellname : 15/9-F-11" or "Well NO 15/9-11"."""
    names = [
        re.split(r"\s{2,}|\s\S+:", value)[0] for key, value in _pairs(lines) if is_well(key) and not has(key, "api|uwi")
    ]
    names = names or [m[1] for line in lines if (m := _TITLE.fullmatch(line[:300]))]
    return next((name for name in reversed(names) if name), "")


def nulls(lines: list[str]) -> list[float]:
    value = to_number(stated(lines, r"(null|undef\w*|missing|absent|no_data)(_values?)?").replace(",", "."), ".")
    return [] if math.isnan(value) else [value]


def length_unit(lines: list[str]) -> Unit | None:
    """The unit of depths, as in "Depth Units : ft", "DEPTH (Z) GIVEN IN ft-UNITS" or "Tops (feet)"."""
    of_depth: dict[Unit, str] = {}
    general: dict[Unit, str] = {}
    for line in lines:
        text = _NOT_A_UNIT.sub(" ", line[:300])
        text = re.sub(rf"(?i)\b({'|'.join(_SYSTEMS)})\b", lambda system: _SYSTEMS[system[1].lower()], text)
        text = re.sub(r"(?i)(water|total|source|sea\w*)[ _]depth.*|elevation of.*|\b[fm]\b(?=[-.]\W*\d|\.)", "", text)
        if depths := _DEPTHS.search(text):
            if unit := _spelled_length(text[depths.end() :]) or _spelled_length(text):
                of_depth[unit] = line
        elif has(text, "units?|tops|markers|picks|survey|all|lengths?|distances?") and not has(text, _OTHER_LENGTHS):
            unit = _spelled_length(text)
            if unit and re.search(r"(?i)\bunits?\b|\bin\b|[(\[]", text):
                general[unit] = line
    units = of_depth or general
    if len(units) > 1:
        first, second, *_ = units.values()
        raise InputError(f"the depth units conflict: '{first}' but '{second}'. Put the unit in the depth's heading.")
    return next(iter(units), None)


def _spelled_length(text: str) -> Unit | None:
    """In prose a lone F is more likely part of a well's name, and mm of a date."""
    return length_in(re.sub(r"(?i)\b(f|mm|fm)\b", "", text))


def time_unit(lines: list[str]) -> str | None:
    for line in lines:
        found = re.search(r"(?i)(?<![a-z])(times?|twt|owt)(?![a-z])(.*)", _NOT_A_UNIT.sub(" ", line[:300]))
        if found and (unit := time_unit_in(found[2].replace("'s", ""))):
            return unit
    return None


def elevation_m(lines: list[str], depth_unit: Unit) -> float:
    """The rig's height above the sea, as in "WELL DATUM (KB, Kelly bushing, from MSL): 25.0 (m)". NaN if not given."""
    for key, value in _pairs(lines):
        found = re.fullmatch(r"(\d+(?:\.\d+)?)\s*(\D{0,30})", value)
        of_rig = re.fullmatch(r"(well )?r?kb( msl)?( m| ft)?", words(key)) or (
            has(key, r"elev\w*|datum") and has(key, RIG)
        )
        if found and of_rig and float(found[1]) > 0 and not has(f"{key} {found[2]}", "gl|ground|to"):
            return (length_in(found[2].replace("'", "ft")) or length_in(key) or depth_unit).to_si(float(found[1]))
    return math.nan
