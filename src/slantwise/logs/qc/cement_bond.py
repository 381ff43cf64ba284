"""Recognises a cement-bond log, whose sonic was run inside casing to hear the steel and the cement."""

import re

import numpy as np

from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile
from slantwise.logs.curve_choice.curves import could_be
from slantwise.logs.curve_choice.mnemonics import resistivity_rank
from slantwise.logs.qc.casing import STEEL_US_FT
from slantwise.logs.qc.companions import us_per_ft
from slantwise.physics.medium import Array
from slantwise.units import in_latin

_BOND_NAME = re.compile(r"CBL[FG]?\d?|BOND.*|AMP3(FT)?")
_BOND_WORDS = re.compile(r"cement[ -](bond|eval)|bond (log|index)|\bcbl\b|cementaci[oó]n|adherencia")
# An open-hole sonic tool may record those too. But only a bond log has the casing's wave, or the cement's contact.
# Russian is matched in Latin letters, in any of the usual spellings.
_CASED_NAME = re.compile(r"QCBL\d?|AK(C|TS|Z)\d?|ALFAK")
_CASED_WORDS = re.compile(
    r"\b(po|v|[sz]) (obsadno\w+ )?kolon|(kolonn|trubn)\w* voln|\bak(c|ts)\b"
    r"|(c|ts|z)ement(ometr|irov|azh?\b|azh?[aeu]|n(ogo|y|o[ijm]))"
    r"|(kontakt|s(c|ts)eplen|kach?estv).*((c|ts|z)ement|kolonn)|(c|ts|z)ement.*kolon"
)
_TITLE_ITEM = re.compile(r"HIDE?\d?|SRVC?|LNAM|LTYP|LOG_?(TYPE|NAME)?|TITLE?|TOOL\d?|SET|METH?OD\w*")


def cement_bond_evidence(las: LogFile, vp: Array, rows: Array) -> str:
    """Say why the file is taken for a cement-bond log, or return "" if it is not.

    `vp` has a value for each row of the file, and only those at `rows` are looked at.
    A composite may carry a bond curve beside an open-hole sonic, so a name alone is not enough.
    """
    heard = rows[np.isfinite(vp[rows])]
    if not len(heard):
        return ""
    steel = (abs(us_per_ft(vp[heard]) - STEEL_US_FT) <= 1).mean()
    curves = [name for column, name in _bond_curves(las).items() if (las.values(column)[heard] > 0).mean() > 0.5]
    cased_title = any(map(_is_cased_only, _titles(las)))
    if not curves and steel < 0.25 and not cased_title:
        return ""
    titled, open_hole = _is_titled_bond(las), _has_resistivity(las)
    clues = _in_words(titled, curves)
    if clues and steel >= (0.25 if open_hole or not curves else 0.1):
        return f"{clues}, and {steel:.0%} of the sonic reads steel's {STEEL_US_FT:g} µs/ft"
    cased = any(_is_cased_only(curve) for curve in las.curves if curve.mnemonic in curves)
    return clues if (cased or cased_title or (titled and curves)) and not open_hole else ""


def bond_clues(las: LogFile) -> str:
    """Say what in its header alone marks a cement-bond log."""
    return "" if _has_resistivity(las) else _in_words(_is_titled_bond(las), list(_bond_curves(las).values()))


def _bond_curves(las: LogFile) -> dict[int, str]:
    found = {
        column: curve.mnemonic
        for column, curve in enumerate(las.curves)
        if _BOND_NAME.fullmatch(curve.mnemonic)
        or _BOND_WORDS.search(curve.description.lower())
        or _is_cased_only(curve)
    }
    return dict(sorted(found.items(), key=lambda entry: not entry[1].startswith("CBL")))


def _is_cased_only(item: Item) -> bool:
    words = in_latin(f"{item.value} {item.description}".lower())
    named = _CASED_NAME.fullmatch(in_latin(item.mnemonic.upper())) and not could_be(item, "vs")  # as AKTS may be
    return bool(named or _CASED_WORDS.search(words))


def _titles(las: LogFile) -> list[Item]:
    return [item for item in [*las.items, *las.parameters] if _TITLE_ITEM.fullmatch(in_latin(item.mnemonic))]


def _is_titled_bond(las: LogFile) -> bool:
    return any(
        _BOND_WORDS.search(f"{item.value} {item.description}".lower()) or _is_cased_only(item) for item in _titles(las)
    )


def _has_resistivity(las: LogFile) -> bool:
    """Tell whether there is a resistivity curve, which cannot be logged through steel."""
    return any(resistivity_rank(curve) or "mho" in curve.unit.lower() for curve in las.curves)


def _in_words(titled: bool, curves: list[str]) -> str:
    clues = ["its header says so"] if titled else []
    if curves:
        clues.append(f"it has the curve {curves[0]}")
    return ", ".join(clues)
