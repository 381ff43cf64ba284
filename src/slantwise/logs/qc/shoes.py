"""Reads the depths of casing shoes from a log's header."""

import re

from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile, header_number
from slantwise.units import Unit, find_unit, in_latin

_SHOE_NAME = re.compile(r"(CS[GN]?[LD]|C[BD][LD]|CBLO|CBDR|CAS[DL]|CSGB)(_?\d{0,2}|\[\d+\])")
# These are sought in the mnemonic, the value and the description, with Russian in Latin letters.
_SHOE = re.compile(r"shoe|[zs]apata|sabot|rohrschuh|bash?mak|top of (the )?open.?hole")
_CASING = re.compile(r"casing|csg|\bliner|obsadn|kolonn|konduktor")
_HINT = re.compile(r"shoe|apata|sabot|rohr|bas[hm]|open|casing|csg|liner|obsadn|ko[ln]")
_BASE = re.compile(r"bot(tom)?\b|\bbase\b|\bset\b|seat|point|spusk")
_DEPTH = re.compile(r"dep(th)?\b|logger|driller|glubin")
_NOT_A_DEPTH = re.compile(r"size|diam|weight|thick|\btop\b|elev|grade|flange|head|collar|\b[io]d\b|tolsh?c?h?in")
_DEPTH_AFTER_SIZE = re.compile(r"(?:@|\bat\b)\s*(\d[\d.,]*)\s*(m\b|f|')?")
_OWN_UNIT = re.compile(r"([\d.,]+)\s*(m\b|f|')?")


def shoe_depths(las: LogFile, depth_unit: Unit) -> list[float]:
    """List the casing shoes that the header gives, in metres."""
    depths = []
    for item in filter(_may_be_shoe, [*las.items, *las.parameters]):
        unit = find_unit(item.unit) if item.unit else depth_unit
        for number, own_unit in _stated_depths(item, bool(item.unit and unit and unit.kind == "length")):
            unit = find_unit("m" if own_unit == "m" else "ft") if own_unit else unit
            if own_unit is None and not (unit and unit.name in ("m", "ft")):  # the item's unit is that of the size
                unit = depth_unit
            if unit and unit.name in ("m", "ft", depth_unit.name) and number > 0 and number not in las.nulls:
                depths.append(unit.to_si(number))
                break
    return depths


def _may_be_shoe(item: Item) -> bool:
    """Pass over most of a long header quickly."""
    text = f"{item.mnemonic} {item.value} {item.description}".lower()
    return text.startswith("c") or not text.isascii() or bool(_HINT.search(text))


def _stated_depths(item: Item, is_length: bool) -> list[tuple[float, str | None]]:
    """List the numbers of an item that may be a shoe's depth, each with the unit written after it.

    That unit is None if the item's own belongs to a size. CSGD is a casing's depth in some headers and its diameter in
    others, so the description and the unit decide.
    """
    text = in_latin(f"{item.mnemonic} {item.value} {item.description}".lower()).replace("_", " ")
    named, casing = _SHOE_NAME.fullmatch(item.mnemonic), _CASING.search(text)
    if not (named or casing or _SHOE.search(text)):
        return []
    if found := _DEPTH_AFTER_SIZE.search(text):  # 8 5/8" @ 980
        return [(header_number(re.sub(r",(?=\d{3})", "", found[1])), found[2])]
    certain = (_SHOE.search(text) or (casing and _BASE.search(text))) and is_length and "elev" not in text
    likely = named or not casing or is_length or any(words.search(text) for words in (_SHOE, _BASE, _DEPTH))
    if not certain and (not likely or _NOT_A_DEPTH.search(text)):
        return []
    written = (_OWN_UNIT.match(place.lower()) for place in (item.value, item.description if not item.value else ""))
    return [(header_number(found[1]), found[2] or "") for found in written if found]
