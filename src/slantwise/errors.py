"""Faults that a user can cure. Any other exception is a fault of the machine or of this program."""

from collections.abc import Iterable
from difflib import get_close_matches

CHANGED_IN_MID_RUN = "while the run was going on"


class InputError(ValueError):
    """A well's data cannot be used. That well fails and the others go on."""


class SetupError(ValueError):
    """The call, the config or the results folder is wrong, so nothing is run."""


class RunError(RuntimeError):
    """The workflow stopped before its end. Finished work is kept for the next run."""


def printable(text: str) -> str:
    """Replace the control characters in users' text, which a terminal would obey."""
    return "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """Return a sentence that offers the nearest known word, or nothing if none is near."""
    spellings = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), spellings, n=1, cutoff=cutoff)
    return f" Did you mean '{spellings[nearest[0]]}'?" if nearest else ""
