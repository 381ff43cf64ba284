"""Finds the well's name in the text above a table. `remarks` reads its units and datums."""

import re

from slantwise.formats.tabular.headings import has, is_well

_PAIR = re.compile(r"((?:\([^)]*\)|[^:=])+)[:=](.*)")
_TITLE = re.compile(
    r"(?i)(?:.* (?:for|of|in) )?well (?!tops|picks|markers|survey|\S+:)((?:\S+ )?\S*\d\S*(?: \S{1,2})?)"
)


def well(lines: list[str]) -> str:
    """Return the last name given, as in "Wellname : 15/9-F-11", or else in a title such as "Tops of well 15/9-11"."""
    pairs = (found.groups() for line in lines if (found := _PAIR.fullmatch(line[:300])))
    values = [value.strip(' \t"') for key, value in pairs if is_well(key) and not has(key, "api|uwi")]
    names = [re.split(r"\s{2,}|\s\S+:", value)[0] for value in values]
    names = names or [found[1] for line in lines if (found := _TITLE.fullmatch(line[:300]))]
    return next((name for name in reversed(names) if name), "")
