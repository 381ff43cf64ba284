"""Recognises a cement-bond log, whose sonic was run inside casing to hear the steel and the cement."""

import re

import numpy as np

from slantwise.formats.logfile import LogFile
from slantwise.logs.qc.casing import STEEL_US_FT
from slantwise.logs.qc.companions import us_per_ft
from slantwise.physics.medium import Array
from slantwise.units import in_latin

_BOND_NAME = re.compile(r"Q?CBL[FG]?\d?|BOND.*|AMP3(FT)?|AKC|AKTS|ALFAK")
_BOND_WORDS = re.compile(
    r"cement[ -](bond|eval)|bond (log|index)|\bcbl\b|цементометр|\bакц\b|цементирован|cementaci[oó]n|adherencia"
)
# What only a bond tool measures: the wave along the casing, and the cement's contact.
_CASING_WAVE = re.compile(r"по (обсадной )?колонне|колонн\w* волн|(контакт|сцеплен).*(цемент|колонн)|цемент.*колонн")
_TITLE_ITEM = re.compile(r"HIDE?\d?|SRVC?|LNAM|LTYP|LOG_?(TYPE|NAME)?|TITLE?|TOOL\d?|SET")


def cement_bond_evidence(las: LogFile, vp: Array, bond_rows: Array) -> str:
    """Say why the log is taken for a cement-bond log, if it is. `vp` is by row, and counts only in `bond_rows`.

    A composite may carry a bond curve beside an open-hole sonic, so a name alone is not enough.
    """
    heard = bond_rows & np.isfinite(vp)
    if not heard.any():
        return ""
    steel = (abs(us_per_ft(vp[heard]) - STEEL_US_FT) <= 1).mean()
    curves = [name for column, name in _bond_curves(las).items() if (las.values(column)[heard] > 0).mean() > 0.5]
    if not curves and steel < 0.25:
        return ""
    titled, open_hole = _is_titled_bond(las), _has_resistivity(las)
    clues = _in_words(titled, curves)
    if clues and steel >= (0.25 if open_hole or not curves else 0.1):
        return f"{clues}, and {steel:.0%} of the sonic reads steel's {STEEL_US_FT:g} µs/ft"
    described = sum(bool(_CASING_WAVE.search(curve.description.lower())) for curve in las.curves)
    return clues if (titled or described > 1) and curves and not open_hole else ""


def bond_clues(las: LogFile) -> str:
    """Say what in its header alone marks a cement-bond log."""
    return "" if _has_resistivity(las) else _in_words(_is_titled_bond(las), list(_bond_curves(las).values()))


def _bond_curves(las: LogFile) -> dict[int, str]:
    found = {
        column: curve.mnemonic
        for column, curve in enumerate(las.curves)
        if _BOND_NAME.fullmatch(in_latin(curve.mnemonic))
        or any(words.search(curve.description.lower()) for words in (_BOND_WORDS, _CASING_WAVE))
    }
    return dict(sorted(found.items(), key=lambda entry: not entry[1].startswith("CBL")))


def _is_titled_bond(las: LogFile) -> bool:
    titles = (item for item in [*las.items, *las.parameters] if _TITLE_ITEM.fullmatch(item.mnemonic))
    return any(_BOND_WORDS.search(f"{item.value} {item.description}".lower()) for item in titles)


def _has_resistivity(las: LogFile) -> bool:
    """Tell whether there is a resistivity curve, which cannot be logged through steel."""
    return any(re.search("ohm|mho|om.?m", in_latin(curve.unit.lower())) for curve in las.curves)


def _in_words(titled: bool, curves: list[str]) -> str:
    return ", ".join(["its header says so"] * titled + [f"it has the curve {name}" for name in curves[:1]])
