"""Finds the well's name and the null value in the text above a table. `remarks` reads its units and datums."""

import math
import re

from slantwise.formats.numbers import to_number
from slantwise.formats.tabular.headings import has, is_well
from slantwise.formats.tabular.sheets import heading_key

_TITLE = re.compile(
    r"(?i)(?:.* (?:for|of|in) )?well (?!tops|picks|markers|survey|\S+:)((?:\S+ )?\S*\d\S*(?: \S{1,2})?)"
)


def _pairs(lines: list[str]) -> list[tuple[str, str]]:
    found = (re.fullmatch(r"((?:\([^)]*\)|[^:=])+)[:=](.*)", line[:300]) for line in lines)
    return [(match[1].strip(), match[2].strip(' \t"')) for match in found if match]


def _stated(lines: list[str], key: str) -> str:
    return next((value for name, value in _pairs(lines) if value and re.fullmatch(key, heading_key(name))), "")


def well(lines: list[str], in_titles: bool = True) -> str:
    """Return the last name given, as in "Wellname : 15/9-F-11" or, `in_titles`, "Tops of well NO 15/9-11"."""
    names = [
        re.split(r"\s{2,}|\s\S+:", value)[0] for key, value in _pairs(lines) if is_well(key) and not has(key, "api|uwi")
    ]
    if in_titles and not names:
        names = [match[1] for line in lines if (match := _TITLE.fullmatch(line[:300]))]
    return next((name for name in reversed(names) if name), "")


def nulls(lines: list[str]) -> list[float]:
    value = to_number(_stated(lines, r"(null|undef\w*|missing|absent|no_data)(_values?)?").replace(",", "."), ".")
    return [] if math.isnan(value) else [value]
