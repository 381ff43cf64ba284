"""The wavelet files of Petrel, Hampson-Russell and OpendTect. Each has keywords, and then a list of amplitudes."""

import math
import re

import numpy as np

from slantwise.errors import InputError

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_ONLY_NUMBERS = re.compile(rf"\s*{_NUMBER}(\s+{_NUMBER})*\s*")


def read_program_wavelet(lines: list[str]) -> tuple[float, float, list[float], str] | None:
    """Return the first sample's time and the interval in s, the amplitudes, and any warning.

    Return None if the lines are in none of these formats.
    """
    doubt = ""
    if _has(lines, "WAVELET-TFS"):  # Petrel. Its times count from the first sample
        start, interval = _value(lines, "WAVELET-TFS"), _value(lines, "SAMPLE-RATE")
        rows = _rows(lines, after="EOH", until="EOD")
        times, amplitudes = [row[0] for row in rows if row[1:]], [row[-1] for row in rows]
        if times and (len(times) < len(rows) or (abs(np.diff(times) - interval) > 0.1 * interval).any()):
            raise InputError(f"its times are not {interval:g} ms apart, as SAMPLE-RATE says. Export it again.")
    elif _has(lines, "~TZ") or _has(lines, "~SR"):  # Hampson-Russell. Its samples count from 1
        interval = _value(lines, "~SR")
        start = (1 - _value(lines, "~TZ")) * interval
        amplitudes = _counted(_rows(lines, after=r"~\w\w"), _value(lines, "~NS"))
        if _has(lines, "~PR") and (rotation := _value(lines, "~PR")):
            doubt = f"The wavelet's file states a phase rotation of {rotation:g}°. Its samples were used as they are."
    elif _has(lines, "Index First Sample"):  # OpendTect
        interval = _value(lines, "Sample Rate")
        start = _value(lines, "Index First Sample") * interval
        amplitudes = _counted(_rows(lines, after=r"[a-z][\w .]*:", until="!"), _value(lines, "Length"))
    else:
        return None
    if not (0 < interval < math.inf and math.isfinite(start)):
        raise InputError(f"its samples are {interval:g} ms apart and start at {start:g} ms. Export it again.")
    return start / 1000, interval / 1000, amplitudes, doubt


def _has(lines: list[str], keyword: str) -> bool:
    return any(line.strip().lower().startswith(keyword.lower()) for line in lines)


def _value(lines: list[str], keyword: str) -> float:
    pattern = re.compile(rf"(?i)\s*{keyword}[\s:=]*({_NUMBER})\s*(ms)?\s*")
    if found := next(filter(None, map(pattern.fullmatch, lines)), None):
        return float(found[1].replace(",", "."))
    raise InputError(f"it has no line that gives {keyword} as a number. Export it again.")


def _rows(lines: list[str], after: str, until: str = "") -> list[list[float]]:
    """Read the numbers that follow the last line to start with the pattern `after`, but for the marks `until`."""
    starts = [number for number, line in enumerate(lines, 1) if re.match(rf"(?i)\s*{after}", line)]
    if not starts:
        raise InputError(f"it has no line {after} before its samples. Export it again.")
    body = [line.strip() for line in lines[starts[-1] :] if line.strip().upper() != until and line.strip()[0] != "#"]
    if odd := next((line for line in body if not _ONLY_NUMBERS.fullmatch(line)), None):
        raise InputError(f"'{odd[:40]}' stands among its samples, and is not a number. Correct it.")
    return [[float(cell.replace(",", ".")) for cell in line.split()] for line in body]


def _counted(rows: list[list[float]], stated: float) -> list[float]:
    amplitudes = [value for row in rows for value in row]
    if len(amplitudes) != stated:
        raise InputError(f"it has {len(amplitudes):,} values, but its header says {stated:g}. Export it again.")
    return amplitudes
