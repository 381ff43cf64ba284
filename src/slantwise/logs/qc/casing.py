"""Finds where a sonic heard the steel casing and not the rock.

Dolomite, anhydrite and granite can be as fast as steel, so the velocity never decides alone. There are three clues:
the sonic is steady at steel's velocity; it steps to other rock where the stretch ends; and the header gives a shoe
there, or an open-hole tool starts. Casing needs two of them, or all three if the shear, density, caliper or gamma ray
looks like open hole. Where another curve rises and falls with the sonic, it is rock whatever the clues.
"""

from typing import NamedTuple

import numpy as np

from slantwise.formats.notes import runs
from slantwise.logs.qc.companions import Sonic, median
from slantwise.physics.medium import Array
from slantwise.physics.regression import robust_scale

STEEL_US_FT = 57.0
NEAR_STEEL_US_FT = (53.0, 67.0)  # a weak arrival is picked late, and never early
_BAND_US_FT = 4.0
_SHORTEST_M, _FEWEST_SAMPLES = 5.0, 8
_NEAR_M = 10.0  # collars and cycle skips break a stretch for up to this, and a shoe's depth may be off by as much
_CEMENTED_M = 30.0  # just above a shoe the bond is good, and the steel is not heard
_TOOL_M = 2.0
_SOFT_ROCK_US_FT, _STEP = 72.0, 1.25
_CALIPER_IN_STEEL = 0.01  # how far it strays there, as a share
# How far a stretch's median may lie from steel's, and its greatest scatter, in µs/ft. The first is for a stated shoe.
_LOOSE, _STEADY, _TIGHT = (3.0, 2.0), (2.0, 1.1), (1.2, 0.7)


class Casing(NamedTuple):
    """A stretch of casing, as a slice of the sonic's samples, and the reasons to think so."""

    stretch: slice
    evidence: str


class _Mark(NamedTuple):
    """A depth at which casing may end. With no `words`, only the end of the steel marks it."""

    depth: float
    words: str = ""
    is_shoe: bool = False


def find_casing(sonic: Sonic, shoes: list[float]) -> list[Casing]:
    """List the stretches of a sonic that are in casing, from the top down. They do not overlap."""
    steel = _steel_stretches(sonic)
    found = _from_the_top(sonic, steel, shoes)
    for stretch in steel:
        if not found or stretch.start >= found[-1].stretch.stop:
            found += _below_open_hole(sonic, stretch, shoes)
    return [one._replace(stretch=_past_the_shoe(sonic, one.stretch)) for one in found]


def may_be_all_casing(sonic: Sonic) -> bool:
    """Tell whether a whole sonic is as steady as steel, with no other curve to show that it is rock."""
    whole = slice(0, len(sonic.depth))
    return _is_tight(sonic, whole) and not (_follows(sonic, whole) or sonic.looks_like_open_hole(whole))


def _steel_stretches(sonic: Sonic) -> list[slice]:
    """List the runs at steel's velocity, joined across breaks that are shorter than the runs beside them."""
    depth = sonic.depth
    firsts, lasts = runs(abs(sonic.slowness - STEEL_US_FT) <= _BAND_US_FT)
    solid = (depth[lasts] - depth[firsts] >= 1) & (lasts - firsts >= 2)
    joined: list[tuple[int, int]] = []
    for first, last in zip(firsts[solid].tolist(), lasts[solid].tolist(), strict=True):
        if joined:
            top, base = joined[-1]
            if depth[first] - depth[base] <= min(_NEAR_M, depth[base] - depth[top], 2 * (depth[last] - depth[first])):
                first = joined.pop()[0]
        joined.append((first, last))
    return [slice(a, b + 1) for a, b in joined if depth[b] - depth[a] >= _SHORTEST_M and b - a + 1 >= _FEWEST_SAMPLES]


def _from_the_top(sonic: Sonic, steel: list[slice], shoes: list[float]) -> list[Casing]:
    """Find the longest stretch from the sonic's top that is casing, if there is one."""
    depth = sonic.depth
    marks = [_Mark(shoe, f"the header gives a shoe at {shoe:.1f} m", True) for shoe in shoes]
    if not shoes or max(shoes) > depth[0] + 1:  # or else the sonic starts in open hole
        marks += [_Mark(depth[one.stop - 1] + 1e-6) for one in steel] + _tool_starts(sonic)
    # A stated shoe is more exact than any other mark near it, and so is tried first.
    for mark in sorted(marks, key=lambda mark: -mark.depth - _NEAR_M * mark.is_shoe):
        above = slice(0, int(depth.searchsorted(mark.depth - 1e-9)))
        if above.stop < _FEWEST_SAMPLES or mark.depth - depth[0] < _SHORTEST_M:
            continue
        own = [slice(one.start, min(one.stop, above.stop)) for one in steel if one.start + 2 < above.stop]
        if evidence := _evidence(sonic, above, own, mark):
            return [Casing(above, f"{evidence}, and {mark.words}" if mark.words else evidence)]
    return []


def _evidence(sonic: Sonic, above: slice, steel: list[slice], mark: _Mark) -> str:
    """Say how the sonic above a mark reads, if that is casing. `steel` holds its runs at steel's velocity."""
    depth, slowness = sonic.depth[above], sonic.slowness[above]
    steady = [one for one in steel if _reads_steel(sonic, one, _LOOSE if mark.is_shoe else _STEADY)]
    share = sum(one.stop - one.start for one in steady) / above.stop
    rings = _ringing_share(depth, slowness)
    # Good cement hides the steel, so where the start is plainly casing, less of it is asked for below.
    starts_in_steel = bool(steady) and depth[steady[0].start] - depth[0] <= _NEAR_M
    is_steady = share >= (0.25 if mark.words else 0.4) and (starts_in_steel or rings >= 0.6)
    is_steady = is_steady and depth[-1] - depth[steady[-1].stop - 1] <= (_CEMENTED_M if mark.words else 0)
    if not (is_steady or rings >= 0.6) or (slowness < NEAR_STEEL_US_FT[0] - 0.5).mean() > 0.15:
        return ""
    below = sonic.slowness[above.stop : sonic.depth.searchsorted(mark.depth + _CEMENTED_M)]
    if sonic.depth[-1] - mark.depth < _NEAR_M and not mark.is_shoe:
        return ""  # too little rock to compare with
    if np.ptp(slowness) == 0 and len(below) > 2 and not np.diff(below).any():
        return ""  # a layer of a blocky model
    last = slowness[depth.searchsorted(depth[-1] - (_CEMENTED_M if is_steady or mark.is_shoe else _NEAR_M)) :]
    steps = median(below) >= max(_SOFT_ROCK_US_FT, _STEP * _floor(last)) and _floor(last) <= NEAR_STEEL_US_FT[1]
    if is_steady and len(below) > 2 and share > 0.8 and _is_tight(sonic, steady[-1]):  # then hard rock shows too
        scatter = _scatter(sonic.slowness[steady[-1]])
        steps = steps or abs(median(below) - STEEL_US_FT) > 2 * _BAND_US_FT or _scatter(below) > 4 * scatter
    if not mark.is_shoe and not steps:
        return ""
    clues = sum([is_steady, steps, bool(mark.words)]) - int(_looks_like_rock(sonic, above))
    # Rock may also lie just above the mark. Then the steel's own end is the better mark, and is tried later.
    lowest = slice(steel[-1].stop if is_steady else int(depth.searchsorted(depth[-1] - _CEMENTED_M)), above.stop)
    if clues < 2 or _follows(sonic, above) or ((is_steady or not mark.is_shoe) and sonic.is_followed(lowest)):
        return ""
    if share > 0.8:
        return _reading(sonic, above)
    return f"it keeps coming back to about steel's {STEEL_US_FT:g} µs/ft"


def _below_open_hole(sonic: Sonic, steel: slice, shoes: list[float]) -> list[Casing]:
    """Find casing that does not start at the top: steel that ends at a stated shoe, or at the sonic's base."""
    depth = sonic.depth
    top, base = depth[steel][[0, -1]]
    shoe = min((shoe for shoe in shoes if shoe >= max(base - _NEAR_M, (top + base) / 2)), default=np.inf)
    if shoe - base <= _CEMENTED_M and _reads_steel(sonic, steel, _LOOSE):
        casing = slice(steel.start, max(int(depth.searchsorted(shoe)), steel.start + 1))
        evidence = f"{_reading(sonic, steel)}, and the header gives a shoe at {shoe:.1f} m"
    elif depth[-1] - base <= _NEAR_M and _is_tight(sonic, steel) and (not shoes or shoe < np.inf):
        # Basement is far likelier there, so the steel must be very steady, and the rock above it soft.
        if not median(sonic.slowness[depth.searchsorted(top - _CEMENTED_M) : steel.start]) >= _SOFT_ROCK_US_FT:
            return []
        casing, evidence = slice(steel.start, len(depth)), _reading(sonic, steel)
    else:
        return []
    has_every_clue = shoe < np.inf and _is_tight(sonic, steel)
    is_rock = _follows(sonic, steel) or (_looks_like_rock(sonic, steel) and not has_every_clue)
    return [] if is_rock else [Casing(casing, evidence)]


def _tool_starts(sonic: Sonic) -> list[_Mark]:
    """Mark where the caliper and the density come alive. In casing they are absent, or steady."""
    depth, caliper = sonic.companions.depth, sonic.companions.caliper
    starts = {"the caliper starts": _start(depth, caliper), "the density starts": _start(depth, sonic.companions.rho)}
    varies = _start(depth, caliper, _CALIPER_IN_STEEL)
    if varies - starts["the caliper starts"] >= _CEMENTED_M:  # or else it is the first metres of a good hole
        starts["the caliper starts to vary"] = varies
    return [_Mark(start, f"{words} at {start:.1f} m") for words, start in starts.items() if start < sonic.depth[-1]]


def _start(depth: Array, curve: Array, share: float = 0) -> float:
    """Return the depth at which a curve first changes by over a share of its first value, or NaN."""
    rows = np.flatnonzero(np.isfinite(curve))
    moved = np.flatnonzero(abs(curve[rows] - curve[rows[:1]]) > share * curve[rows[:1]])
    return float(depth[rows[moved[0] - 1]]) if len(moved) else np.nan


def _like_steel(sonic: Sonic, stretch: slice) -> Array:
    """Return the samples of a stretch that read like steel. The others may be cemented rock."""
    return stretch.start + np.flatnonzero(sonic.slowness[stretch] <= NEAR_STEEL_US_FT[1])


def _follows(sonic: Sonic, stretch: slice) -> bool:
    return sonic.is_followed(_like_steel(sonic, stretch))


def _looks_like_rock(sonic: Sonic, stretch: slice) -> bool:
    return sonic.looks_like_open_hole(stretch) or sonic.has_hard_rock_shear(_like_steel(sonic, stretch))


def _ringing_share(depth: Array, slowness: Array) -> float:
    """Return the share of 10 m pieces whose faster readings are near steel's. The slower ones may be cycle skips."""
    pieces = np.array_split(slowness, int(np.clip(np.ptp(depth) / _NEAR_M, 1, len(depth))))
    return float(np.mean([NEAR_STEEL_US_FT[0] <= _floor(piece) <= NEAR_STEEL_US_FT[1] for piece in pieces]))


def _floor(slowness: Array) -> float:
    """Return the lower quartile."""
    return float(np.sort(slowness)[len(slowness) // 4])


def _scatter(slowness: Array) -> float:
    return robust_scale(slowness - np.median(slowness))


def _reads_steel(sonic: Sonic, stretch: slice, limits: tuple[float, float]) -> bool:
    slowness = sonic.slowness[stretch]
    return abs(median(slowness) - STEEL_US_FT) <= limits[0] and _scatter(slowness) <= limits[1]


def _is_tight(sonic: Sonic, stretch: slice) -> bool:
    """Tell whether 10 m or more read steel's velocity very steadily, though not with one repeated value."""
    long = np.ptp(sonic.depth[stretch]) >= _NEAR_M
    return bool(long and _reads_steel(sonic, stretch, _TIGHT) and _scatter(sonic.slowness[stretch]) > 0)


def _reading(sonic: Sonic, stretch: slice) -> str:
    return f"it reads {np.median(sonic.slowness[stretch]):.1f} µs/ft with little scatter"


def _past_the_shoe(sonic: Sonic, casing: slice) -> slice:
    """Extend casing over where the tool straddles the shoe, which would leave a thin fast bed for rays to run along."""
    depth, base = sonic.depth, sonic.depth[casing.stop - 1]
    rock = median(sonic.slowness[casing.stop : depth.searchsorted(base + _CEMENTED_M)])
    if not rock >= _SOFT_ROCK_US_FT:
        return casing
    straddled = sonic.slowness[casing.stop : depth.searchsorted(base + _TOOL_M)] < (rock + STEEL_US_FT) / 2
    return slice(casing.start, casing.stop + int(np.cumprod(straddled).sum()))
