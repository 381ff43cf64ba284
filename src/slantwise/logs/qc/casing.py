"""Finds where a sonic heard the steel casing and not the rock.

Dolomite, anhydrite and granite can be as fast as steel. So the velocity alone never decides: the stretch must also be
quiet, lie where casing can be, and differ from the rock beside it or end at a shoe that the header gives.
"""

from typing import Any, NamedTuple

import numpy as np

from slantwise.formats.notes import runs
from slantwise.logs.qc.companions import Companions, median, us_per_ft
from slantwise.physics.medium import Array
from slantwise.physics.regression import robust_scale

STEEL_US_FT = 57.0
_BAND_US_FT = 4.0
_SHORTEST_M, _FEWEST_SAMPLES = 5.0, 8
_NEAR_M = 10.0  # collars and cycle skips break a stretch for up to this, and a shoe's depth may be off by as much
_CEMENTED_M = 30.0  # just above a shoe the bond is good, and the steel is not heard
_TOOL_M = 2.0
_SOFT_ROCK_US_FT = 72.0
_HARD_ROCK_KG_M3 = (2550.0, 3100.0)
_STEEL, _TOOL, _STATED = range(3)  # what marks the end of noisy casing
_PIECE_M, _NEAR_STEEL_US_FT = 10.0, (53.0, 67.0)
_CALIPER_IN_STEEL = 0.01  # how far it strays there, as a share


class Casing(NamedTuple):
    """A stretch of casing, from sample `first` to `last`. One that is not `sure` may as well be hard rock."""

    first: int
    last: int
    at_end: bool
    sure: bool
    evidence: str


def find_casing(depth: Array, vp: Array, shoes: list[float], companions: Companions) -> list[Casing]:
    """List the stretches of a file's sonic that are, or may be, in casing. They do not overlap."""
    rows = np.flatnonzero(np.isfinite(vp))
    own, slowness, rho = depth[rows], us_per_ft(vp[rows]), companions.rho[rows]
    stretches = _steel_stretches(own, slowness)
    found = [one for first, last in stretches if (one := _judge(own, slowness, rho, first, last, shoes))]
    if len(rows):
        cased_top = any(one.sure and one.first == 0 for one in found)
        found += _noisy_casing(depth, rows, slowness, stretches, shoes, cased_top, companions)
    return [
        one._replace(first=rows[one.first], last=rows[_past_the_shoe(own, slowness, one.last)])
        for one in _without_overlaps(found)
    ]


def _without_overlaps(found: list[Casing]) -> list[Casing]:
    """Join stretches that overlap, under the evidence of the longest. A sure one displaces an unsure one."""
    kept: list[Casing] = []
    for one in sorted(found, key=lambda one: (not one.sure, one.first - one.last)):
        at = next((at for at, other in enumerate(kept) if one.first <= other.last and other.first <= one.last), None)
        if at is None:
            kept.append(one)
        elif one.sure:
            first, last = min(one.first, kept[at].first), max(one.last, kept[at].last)
            kept[at] = kept[at]._replace(first=first, last=last, at_end=one.at_end or kept[at].at_end)
    return sorted(kept)


def _noisy_casing(
    file_depth: Array,
    rows: Array,
    slowness: Array,
    stretches: list[tuple[int, int]],
    shoes: list[float],
    cased_top: bool,
    companions: Companions,
) -> list[Casing]:
    """Find casing from the top down in which the steel is heard only now and then, between skips and good cement.

    It ends at a stated shoe, where the caliper or density starts, or with the last quiet steel. The less that mark
    says, the more steel is asked for above it.
    """
    depth = file_depth[rows]
    quiet = [(a, b) for a, b in stretches if _is_quiet_steel(slowness[a : b + 1])]
    early_steel = quiet and (cased_top or depth[quiet[0][0]] - depth[0] < np.ptp(depth) / 4)
    shoes = [shoe for shoe in shoes if shoe > depth[0] - _CEMENTED_M]
    if not (shoes or early_steel or near_steel(slowness[: depth.searchsorted(depth[0] + _CEMENTED_M)]).mean() > 0.2):
        return []
    starts = [
        (_start(file_depth, companions.caliper), "the caliper starts"),
        (_start(file_depth, companions.caliper, _CALIPER_IN_STEEL), "the caliper starts to vary"),
        (_start(file_depth, companions.rho), "the density starts"),
    ]
    if starts[1][0] - starts[0][0] < _CEMENTED_M:  # the first metres of a good hole
        del starts[1]
    marks = [(shoe, _STATED, "the header gives a shoe") for shoe in shoes]
    marks += [(start, _TOOL, words) for start, words in starts]
    marks += [(depth[b] + 1e-6, _STEEL, "the steel ends") for _, b in quiet[1:]]
    for mark, kind, words in sorted(
        (one for one in marks if depth[0] + _SHORTEST_M < one[0] < depth[-1]), reverse=True
    ):
        count = int(depth.searchsorted(mark - 1e-9))
        if count < _FEWEST_SAMPLES or _is_open_hole(slowness[:count], rows[:count], companions):
            continue
        above = [(a, min(b, count - 1)) for a, b in quiet if a < count]
        steel = sum(b + 1 - a for a, b in above) / count
        pieces = np.array_split(slowness[:count], min(max(int((mark - depth[0]) / _PIECE_M), 1), count))
        floors = np.array([np.sort(piece)[len(piece) // 4] for piece in pieces])
        ringing = near_steel(floors).mean()
        rock = median(slowness[count : depth.searchsorted(mark + _CEMENTED_M)])
        soft_below = rock >= max(_SOFT_ROCK_US_FT, 1.25 * np.sort(floors)[len(floors) // 4])
        steel_to_mark = bool(above) and mark - depth[above[-1][1]] <= _CEMENTED_M
        if kind == _STATED:
            tool_starts = any(abs(start - mark) <= _CEMENTED_M for start, _ in starts)
            cased = (ringing >= 0.6 and soft_below) or (
                steel >= 0.15 and ringing >= 0.3 and (tool_starts or (steel_to_mark and (soft_below or cased_top)))
            )
        elif kind == _TOOL:
            cased = (steel >= 0.25 and steel_to_mark and (cased_top or soft_below)) or (
                cased_top and len(above) > 1 and ringing >= 0.5 and (soft_below or steel_to_mark)
            )
            # A tool that starts just where the sonic leaves steel's velocity is no coincidence. A shoe is more exact.
            if ringing >= 0.6 and soft_below and all(abs(shoe - mark) > _CEMENTED_M for shoe in shoes):
                cased |= near_steel(slowness[depth.searchsorted(mark - _NEAR_M) : count]).any()
        else:
            cased = cased_top and steel >= 0.4 and soft_below
        if cased:
            evidence = f"it keeps coming back to about steel's {STEEL_US_FT:g} µs/ft, and {words} at {mark:.1f} m"
            return [Casing(0, count - 1, True, True, evidence)]
    return []


def _is_quiet_steel(slowness: Array) -> bool:
    middle, scatter = _middle_and_scatter(slowness)
    return abs(middle - STEEL_US_FT) <= 1.5 and 0 < scatter <= 1


def near_steel(slowness: Any) -> Any:
    """Tell which slownesses (µs/ft) casing may give. A weak arrival is picked late, and never early."""
    return (slowness >= _NEAR_STEEL_US_FT[0]) & (slowness <= _NEAR_STEEL_US_FT[1])


def _start(depth: Array, curve: Array, share: float = 0) -> float:
    """Return the depth at which a curve first changes by over a share, or NaN. In casing it is absent, or steady."""
    rows = np.flatnonzero(np.isfinite(curve))
    moved = np.flatnonzero(abs(curve[rows] - curve[rows[:1]]) > share * curve[rows[:1]])
    return float(depth[rows[moved[0] - 1]]) if len(moved) else np.nan


def _is_open_hole(slowness: Array, rows: Array, companions: Companions) -> bool:
    """Tell whether much is faster than steel, or has the density of hard rock, or the caliper of a rough hole."""
    caliper = companions.caliper[rows]
    rough = median(abs(caliper - median(caliper))) > 0.015 * median(caliper)
    dense = 2400 <= median(companions.rho[rows]) <= _HARD_ROCK_KG_M3[1]
    return bool((slowness < _NEAR_STEEL_US_FT[0] - 0.5).mean() > 0.15 or dense or rough)


def _past_the_shoe(depth: Array, slowness: Array, last: int) -> int:
    """Move `last` past where the tool straddles the shoe, which would leave a thin fast bed for rays to run along."""
    below = slowness[last + 1 : np.searchsorted(depth, depth[last] + _CEMENTED_M)]
    if len(below) and (rock := np.median(below)) >= _SOFT_ROCK_US_FT:
        within = np.searchsorted(depth, depth[last] + _TOOL_M) - last - 1
        return last + int(np.cumprod(below[:within] < (rock + STEEL_US_FT) / 2).sum())
    return last


def _steel_stretches(depth: Array, slowness: Array) -> list[tuple[int, int]]:
    """List the runs at steel's velocity, joined across breaks that are shorter than the steel on one side of them."""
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
    return middle, robust_scale(values - middle)


def _judge(depth: Array, slowness: Array, rho: Array, first: int, last: int, shoes: list[float]) -> Casing | None:
    """Decide whether one stretch at steel's velocity is casing, may be, or is rock (None)."""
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
