"""Finds what a tool leaves at the ends of its run: fast stubs, flat tails and calibration steps."""

from collections.abc import Iterator

import numpy as np

from slantwise.formats.notes import runs
from slantwise.logs.qc.casing import NEAR_STEEL_US_FT, STEEL_US_FT
from slantwise.logs.qc.companions import Sonic, median
from slantwise.physics.medium import Array

# The least contrast of a stub. A well often stops just inside a hard bed, so more is asked at the base.
_CONTRAST, _CLEAR_CONTRAST, _STARK_CONTRAST = 1.3, 1.45, 2.2
_LONGEST_M, _UNCHECKED_AT_BASE_M = 40.0, 25.0
_SHORTEST_CASING_M = 5.0
_FASTEST_STEEL_US_FT = 49.0  # some tools read casing well under its true 57
_BESIDE_M, _NEARBY_M = 30.0, 100.0
_STEADY_M, _STEADY = 10.0, 0.03  # casing keeps within this share of its median, over such a length
_SKIP = 1.6  # times the slowness of steel, from one sample to the next or the one after
_FLAT = (1e-3, 3e-3)  # the greatest change from sample to sample, as a share: 1% a metre, within these limits
_STEP_M, _STEP_SAMPLES, _RAMP_M = 1.0, 4, 1.5
_STANDS_OUT = 0.1


def stubs(sonic: Sonic) -> Iterator[slice]:
    """Find a stretch at either end that is much faster than all rock near it, where no other curve shows rock."""
    companions = sonic.companions
    for reach in (_NEARBY_M, 4 * _NEARBY_M, 16 * _NEARBY_M):
        for order, distance in _from_each_end(sonic, reach):
            slowness, rows, at_base = sonic.slowness[order], sonic.rows[order], order[0] > 0
            # It ends where the time gained against slightly faster rock than the usual is greatest.
            usual = median(slowness)
            gain = np.cumsum(np.maximum(0.87 * usual - slowness, -0.13 * usual))
            count = int(gain.argmax()) + 1
            length = distance[count - 1]
            if gain.max() <= 0 or count < 2 or length > distance[-1] / 2.1:
                continue
            if reach > _NEARBY_M and (at_base or length < reach / 16):  # it was judged against nearer rock
                continue
            beside = slice(count, max(distance.searchsorted(length + _BESIDE_M), count + 1))
            own, stub = median(slowness[:count]), _as_slice(order[:count])
            contrast = median(slowness[beside]) / own
            if contrast < _CONTRAST or (slowness[count:] < 1.1 * own).mean() >= 0.1:
                continue
            if at_base:
                checked = companions.has_density_or_gamma_ray(rows[:count], rows[beside])
                doubted = contrast >= _CLEAR_CONTRAST and length <= (_LONGEST_M if checked else _UNCHECKED_AT_BASE_M)
            elif length > _LONGEST_M:  # which may well be a formation
                stark = contrast >= _STARK_CONTRAST and own >= _FASTEST_STEEL_US_FT
                doubted = stark or (_rings(sonic, stub) and not sonic.looks_like_open_hole(stub))
            else:
                doubted = True
            if doubted and not (
                companions.confirm_fast_bed(rows[:count], rows[beside], own, contrast, at_end=True)
                or sonic.is_followed(stub)
            ):
                yield stub


def is_likely_casing(sonic: Sonic, stub: slice) -> bool:
    """Tell whether a stub at the top reads like steel, with no shear, density or caliper to speak for rock."""
    off = abs(sonic.slowness[stub] - STEEL_US_FT)
    steel = (off <= 4).mean() > 0.2 or (median(off) <= 6 and _rings(sonic, stub))
    has_shear = np.isfinite(median(sonic.companions.vs[sonic.rows[stub]]))
    at_top = stub.start == 0 and np.ptp(sonic.depth[stub]) >= _SHORTEST_CASING_M
    return at_top and steel and not (has_shear or sonic.looks_like_open_hole(stub))


def _rings(sonic: Sonic, stretch: slice) -> bool:
    """Tell whether a stretch is about as fast as steel, and skips cycles or is steady for 10 m, as casing does."""
    slowness = sonic.slowness[stretch]
    if not _FASTEST_STEEL_US_FT <= median(slowness) <= NEAR_STEEL_US_FT[1]:
        return False
    pieces = np.array_split(slowness, int(np.clip(np.ptp(sonic.depth[stretch]) / _STEADY_M, 1, 1 + len(slowness) / 8)))
    steady = np.mean([(abs(piece / median(piece) - 1) <= _STEADY).mean() > 0.8 for piece in pieces])
    return bool(steady >= 0.25 or len(runs(slowness[2:] > _SKIP * slowness[:-2])[0]) > 1)


def flat_ends(sonic: Sonic) -> Iterator[slice]:
    """Find one constant value, or several in steps, at either end, if any is unlike the rock next to it."""
    for order, distance in _from_each_end(sonic, _NEARBY_M):
        slowness, count, levels = sonic.slowness[order], 0, []
        flat = np.clip(0.01 * np.diff(distance), *_FLAT)
        for first, last in zip(*runs(abs(np.diff(slowness)) <= flat * slowness[1:]), strict=True):
            if distance[first] - distance[count] > _RAMP_M:
                break
            if last + 2 - first >= _STEP_SAMPLES and distance[last + 1] - distance[first] >= _STEP_M:
                count = min(last + 2, len(order) - 1)
                levels.append(slowness[first])
        if not levels or count == len(order) - 1:
            continue
        beside = median(slowness[count : max(distance.searchsorted(distance[count] + 10), count + 1)])
        if abs(np.array(levels) / beside - 1).max() > _STANDS_OUT and not sonic.companions.confirm_evaporite(
            np.sort(sonic.rows[order[:count]]), median(slowness[:count])
        ):
            yield _as_slice(order[:count])


def above_shoe(sonic: Sonic, shoes: list[float]) -> Iterator[slice]:
    """Find the start of a run that lies just above a stated shoe. It is in casing, unless another curve follows it."""
    longest = min(_LONGEST_M, np.ptp(sonic.depth) / 4)
    if near := [shoe for shoe in shoes if 1 < shoe - sonic.depth[0] <= longest]:
        above = slice(0, int(sonic.depth.searchsorted(max(near))))
        if not sonic.is_followed(above):
            yield above


def _from_each_end(sonic: Sonic, reach: float) -> Iterator[tuple[Array, Array]]:
    """Yield the samples within `reach` metres of the top and then of the base, from the end inward, and how far in."""
    depth = sonic.depth
    for order in (
        np.arange(depth.searchsorted(depth[0] + reach)),
        np.arange(depth.searchsorted(depth[-1] - reach), len(depth))[::-1],
    ):
        if len(order) > 2 * _STEP_SAMPLES:
            yield order, abs(depth[order] - depth[order[0]])


def _as_slice(samples: Array) -> slice:
    return slice(int(samples.min()), int(samples.max()) + 1)
