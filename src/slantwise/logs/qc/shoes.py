"""Reads the depths of casing shoes from a log's header."""

import re

from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile, header_number
from slantwise.units import Unit, find_unit, in_latin

_SHOE_NAME = re.compile(r"(CS[GN]?[LD]|C[BD][LD]|CBLO|CBDR|CAS[DL]|CSGB)(_?\d{0,2}|\[\d+\])")
# These are sought in the mnemonic, the value and the description, with Russian in Latin letters.
_SHOE = re.compile(r"shoe|[zs]apata|sabot|rohrschuh|bash?mak|top of (the )?open.?hole")
_CASING = re.compile(r"casing|csg|\bliner|obsadn|kolonn|konduktor")
_BASE = re.compile(r"bot(tom)?\b|\bbase\b|\bset\b|seat|point|spusk")
_DEPTH = re.compile(r"dep(th)?\b|logger|driller|glubin")
_NOT_A_DEPTH = re.compile(r"size|diam|weight|thick|\btop\b|elev|grade|flange|head|collar|\b[io]d\b|tolsh?c?h?in")
_DEPTH_AFTER_SIZE = re.compile(r"(?:@|\bat\b)\s*(\d[\d.,]*)\s*(m\b|f|')?")
_OWN_UNIT = re.compile(r"([\d.,]+)\s*(m\b|f|')?")
_UNITS = {"m": find_unit("m"), "f": find_unit("ft"), "'": find_unit("ft")}


def shoe_depths(las: LogFile, depth_unit: Unit) -> list[float]:
    """List the casing shoes that the header gives, in metres."""
    depths = []
    for item in [*las.items, *las.parameters]:
        number, unit = _stated_depth(item, depth_unit)
        if unit and unit.name in ("m", "ft", depth_unit.name) and number > 0 and number not in las.nulls:
            depths.append(unit.to_si(number))
    return depths


def _stated_depth(item: Item, depth_unit: Unit) -> tuple[float, Unit | None]:
    """Return the number and the unit of a shoe's depth. The unit is None if the item gives no such depth.

    CSGD is a casing's depth in some headers and its diameter in others, so the description and the unit decide.
    """
    text = in_latin(f"{item.mnemonic} {item.value} {item.description}".lower()).replace("_", " ")
    named, casing, shoe = _SHOE_NAME.fullmatch(item.mnemonic), _CASING.search(text), _SHOE.search(text)
    if not (named or casing or shoe):
        return 0, None
    unit = find_unit(item.unit) if item.unit else depth_unit
    if found := _DEPTH_AFTER_SIZE.search(text):  # 8 5/8" @ 980, where the item's unit may be that of the size
        unit = unit if unit and unit.name in ("m", "ft") else depth_unit
        return header_number(re.sub(r",(?=\d{3})", "", found[1])), _UNITS.get(found[2], unit)
    is_length = bool(item.unit and unit and unit.kind == "length")
    certain = (shoe or (casing and _BASE.search(text))) and is_length and "elev" not in text
    likely = (named or shoe or is_length or _BASE.search(text) or _DEPTH.search(text)) and not _NOT_A_DEPTH.search(text)
    if (certain or likely) and (found := _OWN_UNIT.match((item.value or item.description).lower())):
        return header_number(found[1]), _UNITS.get(found[2], unit)
    return 0, None
