"""Lists and ranges, as messages give them."""

from collections.abc import Collection
from itertools import islice


def first_few(items: Collection[object], most: int) -> str:
    """List the first items, and count the rest, as in "a, b and 3 more"."""
    shown = ", ".join(map(str, islice(items, most)))
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def span(values: Collection[float], spelling: str = "g") -> str:
    """Give the least and the greatest value in this format, or only one if they read the same."""
    return " to ".join(dict.fromkeys(format(end, spelling) for end in (min(values), max(values))))
