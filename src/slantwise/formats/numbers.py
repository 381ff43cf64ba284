"""Reads numbers as people and programs write them: decimal commas, thousands marks, Fortran exponents."""

import math
import re
from collections.abc import Iterable
from typing import Literal

DecimalMark = Literal[".", ","] | None
# What follows the # of a spreadsheet's #N/A, #DIV/0! or #NAME?, which must not pass for a comment.
SPREADSHEET_ERROR = r"N/A|[A-Z/0]+[!?]"
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?", re.ASCII)
_USUAL = re.compile(r"-?\d{1,15}(\.(?!\d{3}$)\d{1,15})?", re.ASCII)  # which has no thousands mark
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+", re.ASCII) for mark in ",."}
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([ '’\xa0\u202f\u2009]\d{3})+([.,]\d*)?", re.ASCII)


class AmbiguousNumberError(ValueError):
    """A number such as 2,300 in a file that does not show which mark is the decimal one."""


def _tidy(text: str) -> str:
    text = text.strip().strip("\"'").strip().replace("−", "-")
    return re.sub(r"[^\d.,+-]", "", text) if _SPACED.fullmatch(text) else text


def _read(text: str, mark: str) -> float:
    """Return the value if `mark` is the decimal mark and the other one groups thousands, or NaN."""
    other = "," if mark == "." else "."
    whole, found, fraction = text.partition(mark)
    if other in whole and _GROUPED[other].fullmatch(whole):
        whole = whole.replace(other, "")
    plain = f"{whole}.{fraction}" if found else whole
    if other in whole + fraction or not _PLAIN.fullmatch(plain):
        return math.nan
    value = float(plain.lower().replace("d", "e"))
    return value if math.isfinite(value) else math.nan


def _readings(text: str) -> dict[str, float]:
    """Return the value for each decimal mark with which the text is a number."""
    if usual := _USUAL.fullmatch(text):
        return dict.fromkeys("." if usual[1] else ".,", float(text))
    text = _tidy(text)
    return {mark: value for mark in ".," if not math.isnan(value := _read(text, mark))}


def is_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text) or _readings(text))


def decimal_mark(texts: Iterable[str]) -> DecimalMark:
    """Return the decimal mark, if the numbers that can be read in only one way agree on it."""
    shown = {next(iter(readings)) for readings in map(_readings, texts) if len(readings) == 1}
    return "." if shown == {"."} else "," if shown == {","} else None


def to_number(text: str, mark: DecimalMark) -> float:
    """Return the value, or NaN for text. With no known mark, 2.300 is 2.3 and 2,300 is refused."""
    readings = _readings(text)
    if len(set(readings.values())) < 2:
        return next(iter(readings.values()), math.nan)
    if mark is None and "," in text:
        raise AmbiguousNumberError(
            f"'{text.strip()}' could be {readings[',']:g} or {readings['.']:g}. "
            "Write it with a decimal point and no thousands mark."
        )
    return readings[mark or "."]
