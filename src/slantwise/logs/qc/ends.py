"""Finds what a tool leaves at the ends of its run: fast stubs, flat tails and calibration steps."""

from collections.abc import Iterator

import numpy as np

from slantwise.formats.notes import runs
from slantwise.logs.qc.casing import near_steel
from slantwise.logs.qc.companions import median
from slantwise.logs.qc.outliers import Sonic
from slantwise.physics.medium import Array

# The least contrast of a stub. A well often stops just inside a hard bed, so more is asked at the base.
_CONTRAST, _CLEAR_CONTRAST = 1.3, 1.45
_LONGEST_M, _LONGEST_UNCHECKED_AT_BASE_M = 40.0, 25.0
_BESIDE_M, _NEARBY_M, _FAR_M = 30.0, 100.0, 400.0
_SKIP = 1.6  # times the slowness of steel, from one sample to the next or the one after
_FLAT = (1e-3, 3e-3)  # the greatest change from sample to sample, as a share: 1% a metre, within these limits
_STEP_M, _STEP_SAMPLES, _RAMP_M = 1.0, 4, 1.5
_STANDS_OUT = 0.1


def stubs(sonic: Sonic) -> Iterator[slice]:
    """Find a stretch at either end that is much faster than all rock near it, and that no other curve shows.

    A long one may well be a formation. It is doubted only at the top, if it reads steel and skips as casing does.
    """
    companions = sonic.companions
    for reach in (_NEARBY_M, _FAR_M):
        for order, distance in _from_each_end(sonic, reach):
            slowness, rows, at_base = sonic.slowness[order], sonic.rows[order], order[0] > 0
            # It ends where the time gained against slightly faster rock than the usual is greatest.
            usual = median(slowness)
            gain = np.cumsum(np.maximum(0.87 * usual - slowness, -0.13 * usual))
            count = int(gain.argmax()) + 1
            length = distance[count - 1]
            if (
                gain.max() <= 0
                or count < 2
                or length > distance[-1] / 2.5
                or (length > _LONGEST_M) != (reach == _FAR_M)
            ):
                continue
            beside = slice(count, max(distance.searchsorted(length + _BESIDE_M), count + 1))
            own = median(slowness[:count])
            contrast = median(slowness[beside]) / own
            if contrast < _CONTRAST or (slowness[count:] < 1.1 * own).mean() >= 0.1:
                continue
            checked = any(has(rows[:count], rows[beside]) for has in (companions.has_density, companions.has_gamma_ray))
            clear = contrast >= _CLEAR_CONTRAST
            if length > _LONGEST_M:
                skips = len(runs(slowness[2:count] > _SKIP * slowness[: count - 2])[0])
                doubted = clear and near_steel(own) and skips > 1 and not at_base
            else:
                doubted = not at_base or (clear and (checked or length <= _LONGEST_UNCHECKED_AT_BASE_M))
            if doubted and not companions.confirm_fast_bed(rows[:count], rows[beside], own, contrast, at_end=True):
                yield _as_slice(order[:count])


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
    """Find the start of a run that lies just above a stated shoe. It is in casing, whatever it reads."""
    longest = min(_LONGEST_M, np.ptp(sonic.depth) / 4)
    if near := [shoe for shoe in shoes if 1 < shoe - sonic.depth[0] <= longest]:
        yield slice(0, int(sonic.depth.searchsorted(max(near))))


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
