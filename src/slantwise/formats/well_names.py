"""Tells whether two spellings name one well."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import dropwhile

from slantwise.formats.numbers import is_number


@lru_cache(maxsize=2**16)
def name_parts(name: str) -> tuple[str, ...]:
    """Reduce a name to what counts, so that "NO 15/9-F-15 A" equals "15_9-F-15A", and API numbers lose dashes."""
    name = unicodedata.normalize("NFKC", name)
    digits = re.sub(r"[\s-]|\.0$", "", name)
    if re.fullmatch(r"[0-9]{9,14}", digits):
        return (digits.zfill(len(digits) + len(digits) % 2).ljust(14, "0"),)
    parts = [part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_]+", name.casefold())]
    while len(parts) > 1 and parts[0] in ("no", "well"):
        del parts[0]
    return tuple(parts)


class WellNames:
    """A list of names, indexed so that finding one well's takes no longer in a long list."""

    def __init__(self, listed: Iterable[str]) -> None:
        self.listed = list(dict.fromkeys(listed))
        self._entries: dict[str | tuple[str, ...], list[str]] = {}
        for entry in filter(None, self.listed):
            self._entries.setdefault(entry.casefold(), []).append(entry)
            if parts := name_parts(entry):
                self._entries.setdefault(parts, []).append(entry)

    def spellings_of(self, *names: str) -> list[str]:
        """Return the entries for the first of the names that has any. An exact one shuts out those that look alike."""
        for name in names:
            parts = name_parts(name)
            # A field's name may stand before a whole block and well number, as in volve_15_9-19SR.
            numbered = tuple(dropwhile(str.isalpha, parts))
            for key in (name.casefold(), parts, numbered if len(numbered) > 2 else ()):
                if key in self._entries:
                    return self._entries[key]
        return []

    def alike(self, entry: str) -> list[str]:
        """Return the entries that differ from this one only in case, punctuation or leading zeros."""
        return self._entries.get(name_parts(entry), [])


def spellings_of(name: str, listed: list[str]) -> list[str]:
    """Return the entries that name this well."""
    return WellNames(listed).spellings_of(name)


def is_neighbour(text: str, names: list[str]) -> bool:
    """Tell whether the text is like one of the names but for its numbers, as DEMO 2 is like DEMO 1."""

    def shape(name: str) -> list[str]:
        # Its first part stays, or every date would be like 15/9-19.
        return ["0" if part.isdigit() and i else part for i, part in enumerate(name_parts(name))]

    own = shape(text)
    return "0" in own[1:] and not is_number(text) and any(shape(name) == own for name in names)


def may_be(stated: str, names: list[str]) -> bool:
    """Tell whether a name in a title could be this well's. Either may start with more words, such as the field's."""
    own = name_parts(stated)
    for parts in filter(None, map(name_parts, names)):
        short, long = sorted((own, parts), key=len)
        for start in range(len(long) - len(short) + 1):
            after = long[start + len(short) : start + len(short) + 1]
            # A number or a letter or two after the name is another well, or a sidetrack.
            if long[start : start + len(short)] == short and all(len(part) > 2 and part.isalpha() for part in after):
                return True
    return False
