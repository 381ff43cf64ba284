"""Finds where a sonic heard the steel casing and not the rock.

Dolomite, anhydrite and granite can be as fast as steel. So the speed alone never decides: the stretch must also be
quiet, lie where casing can be, and differ from the rock beside it or end at a shoe that the header gives.
"""

import re
from typing import NamedTuple

import numpy as np

from slantwise.formats.logfile import LogFile, header_number
from slantwise.formats.notes import runs
from slantwise.physics.medium import Array
from slantwise.units import FOOT_M, Unit, find_unit, in_latin

STEEL_US_FT = 57.0
_BAND_US_FT = 4.0
_SHORTEST_M, _FEWEST_SAMPLES = 5.0, 8
_NEAR_M = 10.0  # collars and cycle skips break a stretch for up to this, and a shoe's depth may be off by as much
_CEMENTED_M = 30.0  # just above a shoe the bond is good, and the steel is not heard
_TOOL_M = 2.0
_SOFT_ROCK_US_FT = 72.0
_HARD_ROCK_KG_M3 = (2550.0, 3100.0)
_SHOE_NAME = re.compile(r"(CS[GN]?[LD]|CB[LD]|CBLO|CBDR|CASD|CASL|CSGB|SHOE|CT[LD])_?\d?")
_SHOE_WORDS = re.compile(r"shoe|zapata|башмак|(casing|csg)\W+(bottom|base|depth)|(bottom|base|depth) of (the )?casing")
_BOND_NAME = re.compile(r"CBL[FG]?\d?|BOND.*|AMP3(FT)?|AKC")
_BOND_WORDS = re.compile(r"cement[ -](bond|eval)|bond (log|index)|\bcbl\b|цементометр")
_TITLE_ITEM = re.compile(r"HIDE?\d?|SRVC?|LNAM|LTYP|LOG_?(TYPE|NAME)?|TITLE?|TOOL\d?|SET")


class Casing(NamedTuple):
    """From sample `first` to `last`. A stretch that is not `sure` may as well be hard rock."""

    first: int
    last: int
    at_end: bool
    sure: bool
    evidence: str


def shoe_depths(las: LogFile, depth_unit: Unit) -> list[float]:
    """In metres. CSGD is a casing's depth in some headers and its diameter in others, so the description decides."""
    depths = []
    for item in [*las.items, *las.parameters]:
        text = f"{item.value} {item.description}".lower()
        if (_SHOE_NAME.fullmatch(item.mnemonic) or _SHOE_WORDS.search(text)) and not re.search(
            r"size|diam|weight|thick|\btop\b|elev", text
        ):
            unit = find_unit(item.unit) if item.unit else depth_unit
            stated = [number for text in (item.value, item.description) if (number := header_number(text)) > 0]
            if unit and unit.name in ("m", "ft", depth_unit.name) and stated and stated[0] not in las.nulls:
                depths.append(unit.to_si(stated[0]))
    return depths


def find_casing(las: LogFile, depth_unit: Unit, depth: Array, vp: Array, rho: Array) -> list[Casing]:
    rows = np.flatnonzero(np.isfinite(vp))
    depth, slowness, rho = depth[rows], _us_per_ft(vp[rows]), rho[rows]
    stretches = _steel_stretches(depth, slowness)
    shoes = shoe_depths(las, depth_unit) if stretches else []
    found = (_judge(depth, slowness, rho, first, last, shoes) for first, last in stretches)
    return [
        one._replace(first=rows[one.first], last=rows[_past_the_shoe(depth, slowness, one.last)])
        for one in found
        if one
    ]


def _past_the_shoe(depth: Array, slowness: Array, last: int) -> int:
    """A tool that straddles the shoe reads too fast, and would leave a thin fast bed for rays to run along."""
    below = slowness[last + 1 : np.searchsorted(depth, depth[last] + _CEMENTED_M)]
    if len(below) and (rock := np.median(below)) >= _SOFT_ROCK_US_FT:
        within = np.searchsorted(depth, depth[last] + _TOOL_M) - last - 1
        return last + int(np.cumprod(below[:within] < (rock + STEEL_US_FT) / 2).sum())
    return last


def cement_bond_evidence(las: LogFile, vp: Array, bond_rows: Array) -> str:
    """Why the log is taken for a cement-bond log, if it is. `vp` is by row, and counts only in `bond_rows`.

    A composite may carry a bond curve beside an open-hole sonic, so a name alone is not enough.
    """
    heard = bond_rows & np.isfinite(vp)
    if not heard.any():
        return ""
    steel = (abs(_us_per_ft(vp[heard]) - STEEL_US_FT) <= 1).mean()
    curves = [name for column, name in _bond_curves(las).items() if (las.values(column)[heard] > 0).mean() > 0.5]
    if not curves and steel < 0.25:
        return ""
    titled, open_hole = _is_titled_bond(las), _has_resistivity(las)
    clues = _in_words(titled, curves)
    if clues and steel >= (0.25 if open_hole or not curves else 0.1):
        return f"{clues}, and {steel:.0%} of the sonic reads steel's {STEEL_US_FT:g} µs/ft"
    return clues if titled and curves and not open_hole else ""


def bond_clues(las: LogFile) -> str:
    """What in its header alone marks a cement-bond log."""
    return "" if _has_resistivity(las) else _in_words(_is_titled_bond(las), list(_bond_curves(las).values()))


def _bond_curves(las: LogFile) -> dict[int, str]:
    found = {
        column: curve.mnemonic
        for column, curve in enumerate(las.curves)
        if _BOND_WORDS.search(curve.description.lower()) or _BOND_NAME.fullmatch(curve.mnemonic)
    }
    return dict(sorted(found.items(), key=lambda entry: not entry[1].startswith("CBL")))


def _is_titled_bond(las: LogFile) -> bool:
    titles = (item for item in [*las.items, *las.parameters] if _TITLE_ITEM.fullmatch(item.mnemonic))
    return any(_BOND_WORDS.search(f"{item.value} {item.description}".lower()) for item in titles)


def _has_resistivity(las: LogFile) -> bool:
    """Which cannot be logged through steel."""
    return any(re.search("ohm|mho|om.?m", in_latin(curve.unit.lower())) for curve in las.curves)


def _in_words(titled: bool, curves: list[str]) -> str:
    return ", ".join(["its header says so"] * titled + [f"it has the curve {name}" for name in curves[:1]])


def _us_per_ft(vp: Array) -> Array:
    return 1e6 * FOOT_M / vp


def _steel_stretches(depth: Array, slowness: Array) -> list[tuple[int, int]]:
    """Runs at steel's speed, joined across breaks that are shorter than the steel on one side of them."""
    firsts, lasts = runs(abs(slowness - STEEL_US_FT) <= _BAND_US_FT)
    solid = (depth[lasts] - depth[firsts] >= 1) & (lasts - firsts >= 2)
    stretches: list[tuple[int, int]] = []
    for first, last in zip(firsts[solid].tolist(), lasts[solid].tolist(), strict=True):
        if stretches:
            top, base = stretches[-1]
            if depth[first] - depth[base] <= min(_NEAR_M, depth[base] - depth[top], 2 * (depth[last] - depth[first])):
                first = stretches.pop()[0]
        stretches.append((first, last))
    return [(a, b) for a, b in stretches if depth[b] - depth[a] >= _SHORTEST_M and b - a + 1 >= _FEWEST_SAMPLES]


def _middle_and_scatter(values: Array) -> tuple[float, float]:
    middle = float(np.median(values))
    return middle, 1.4826 * float(np.median(abs(values - middle)))


def _judge(depth: Array, slowness: Array, rho: Array, first: int, last: int, shoes: list[float]) -> Casing | None:
    top, base, end = depth[first], depth[last], len(depth) - 1
    slack = min(max(_NEAR_M, 0.2 * (base - top)), base - top)
    at_top, at_base = top - depth[0] <= slack, depth[end] - base <= min(slack, _NEAR_M)
    shoe = min((shoe for shoe in shoes if shoe >= max(base - _NEAR_M, (top + base) / 2)), default=np.inf)
    inner = min((shoe for shoe in shoes if top + _SHORTEST_M <= shoe < base - _NEAR_M), default=None)
    if inner is not None and at_top and shoe - base > _CEMENTED_M:  # the rock below the shoe is as fast as steel
        return _judge(depth, slowness, rho, first, int(np.searchsorted(depth, inner)) - 1, [inner])
    if not (at_top or at_base or shoe - base <= _CEMENTED_M):
        return None
    middle, scatter = _middle_and_scatter(slowness[first : last + 1])
    off, reading = abs(middle - STEEL_US_FT), f"it reads {middle:.1f} µs/ft with little scatter"
    mostly_steel = at_top and base - top >= 0.5 * (min(shoe, depth[end]) - depth[0])
    if (shoe - base <= _CEMENTED_M or (mostly_steel and np.isfinite(shoe))) and off <= 3 and scatter <= 2:
        last = max(int(np.searchsorted(depth, shoe)) - 1, first if inner is None and shoe < base - 3 else last)
        evidence = f"{reading}, and the header gives a shoe at {shoe:.1f} m"
        return Casing(0 if at_top else first, last, at_top or last == end, True, evidence)
    if not (at_top or at_base) or off > 3 or scatter > 1.2:
        return None
    if at_top and at_base:
        quiet = off <= 1 and 0 < scatter <= 0.6
        return Casing(0, end, True, False, reading) if quiet else None
    beside = (depth > base) & (depth <= base + 30) if at_top else (depth < top) & (depth >= top - 30)
    if beside.sum() < 3 or np.ptp(slowness[first : last + 1]) == 0 == np.median(abs(np.diff(slowness[beside]))):
        return None  # a layer of a blocky model
    rock, rock_scatter = _middle_and_scatter(slowness[beside])
    tight = off <= 1.2 and scatter <= 0.7 and base - top >= 2 * _SHORTEST_M
    if at_top:
        stands_out = (off <= 2 and rock >= _SOFT_ROCK_US_FT) or (
            tight and (abs(rock - middle) > 8 or rock_scatter > 4 * scatter > 0)
        )
        open_hole = bool(shoes) and max(shoes) <= top + 1
    else:  # where basement is far likelier than casing
        stands_out, open_hole = (
            tight and scatter > 0 and rock >= _SOFT_ROCK_US_FT,
            bool(shoes) and max(shoes) < base - _NEAR_M,
        )
    density = rho[first : last + 1]
    dense = ((density >= _HARD_ROCK_KG_M3[0]) & (density <= _HARD_ROCK_KG_M3[1])).mean() > 0.7
    if not stands_out and not (at_top and rock >= _SOFT_ROCK_US_FT):
        return None
    return Casing(
        0 if at_top else first, last if at_top else end, True, stands_out and not (dense or open_hole), reading
    )
