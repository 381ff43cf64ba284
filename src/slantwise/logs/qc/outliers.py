"""Finds where a P sonic is no measurement of rock: noise, cycle skips, and velocities that no sediment has.

Each test yields stretches as slices of its samples. None of them looks at how much a stretch matters.
"""

from collections.abc import Iterator

import numpy as np

from slantwise.formats.notes import runs
from slantwise.logs.qc.companions import SLOWEST_COAL_US_FT, Sonic, median
from slantwise.logs.qc.masking import running_median
from slantwise.physics.medium import Array

FASTEST_US_FT = 40.6  # 7,500 m/s. Pure dolomite has 43.5
SLOWEST_US_FT = 240.0  # 1,270 m/s. Mud has 190 to 205
_BACKGROUND_M = 20  # to either side, and so the longest cycle skip
_BESIDE_M = 10.0
_EDGE = 1.15  # a stretch reaches as far as it is this many times off the background
# How many times slower than its surroundings a bed with a sharp edge must be to be doubted.
_WITH_DENSITY, _WITHOUT_DENSITY, _JUMP_M = 1.35, 1.5, 0.3
# The contrast from which a bed of any shape is doubted, and the share of a smaller one that its edge must take.
# More is asked where it could be shale or coal, and no other curve is there to tell.
_CHECKED, _UNCHECKED = (1.8, 0.5), (2.2, 0.85)
_USUAL_COAL_US_FT = 145.0
# A skip adds a whole period at once, whatever the rock, while a tool rounds a bed off over 0.6 m. The least jump in
# µs/ft, and its least share of the stretch's height. More is asked where no other curve is there to tell.
_CHECKED_JUMP, _UNCHECKED_JUMP = (25.0, 0.7), (35.0, 0.85)
_AT_ONCE_M, _FINE_STEP_M, _LONGEST_SKIP_M = 0.31, 0.35, 50.0
_DOLOMITE_US_FT, _DOLOMITE_KG_M3, _FAST_BED_M = 42.3, 2750.0, 3.0  # no thick bed is faster without this density
_ANHYDRITE_KG_M3, _DENSEST_KG_M3, _DENSE_BED_M = 3000.0, 3200.0, 2.0  # thinner beds may be pyrite or siderite
_FAST_CONTRAST, _FAST_M = 1.5, 2.0
# Roughness is the mean change of ln(slowness) over the span of a tool's receivers, within a window.
_SPAN_M, _WINDOW_M, _FEWEST_SAMPLES = 0.5, 15.0, 20
_NOISY, _ROUGH = 0.2, 0.1
_ZIGZAG = 0.07  # from one sample to the next, where they are much closer than that span
_IMPOSSIBLE_SHARE = 0.2


def noise(sonic: Sonic, impossible: Array) -> Iterator[slice]:
    """Find where the sonic jumps about as no other curve does. `impossible` marks rows of the file."""
    step = median(np.diff(sonic.depth))
    lag, window = max(1, round(_SPAN_M / step)), max(round(_WINDOW_M / step), _FEWEST_SAMPLES)
    if len(sonic.depth) < window + lag or step > 2 * _SPAN_M:  # coarser samples of real beds may differ at will
        return
    values = np.log(sonic.slowness)
    changes = np.pad(abs(values[lag:] - values[:-lag]), (lag // 2, lag - lag // 2), "edge")
    # Capped, so that a few sharp beds are not noise.
    roughness = _running_mean(np.minimum(changes, 3 * _NOISY), window)
    broken = _running_mean(impossible, window)[sonic.rows] > _IMPOSSIBLE_SHARE
    sure = (roughness > _NOISY) | broken
    if lag > 2:
        sure |= _running_mean(np.pad(np.minimum(abs(np.diff(values, 2)) / 2, 3 * _ZIGZAG), 1), window) > _ZIGZAG

    def is_noise(stretch: slice) -> bool:
        return broken[stretch].mean() > 0.5 or not sonic.is_followed(stretch)

    # Bedded rock is seldom rough throughout a log. Where a log is, less is enough.
    throughout = median(roughness) > _ROUGH and is_noise(slice(0, len(values)))
    for stretch in runs_with(roughness > (0.7 * _ROUGH if throughout else _ROUGH), sure | throughout):
        jumps = stretch.start + np.flatnonzero(changes[stretch] > _ROUGH)
        # Spikes leave most samples as they were, and are repaired one by one.
        if len(jumps) > 2 * lag and (median(changes[stretch]) > _ROUGH / 2 or broken[stretch].any()):
            trimmed = slice(max(jumps[0] - lag // 2, 0), min(jumps[-1] + lag // 2 + 1, len(values)))
            if throughout or is_noise(trimmed):
                yield trimmed


def background(sonic: Sonic) -> Array:
    """Return the usual slowness around each sample: a running median, which keeps steps and drops beds under 20 m."""
    count = int(min(np.ptp(sonic.depth), 20 * len(sonic.depth))) + 2
    grid = np.linspace(sonic.depth[0], sonic.depth[-1], count)
    medians = running_median(np.interp(grid, sonic.depth, sonic.slowness), 2 * _BACKGROUND_M + 1)
    return np.interp(sonic.depth, grid, medians)


def too_fast(sonic: Sonic, usual: Array) -> Iterator[slice]:
    """Find what is faster than any sediment. The scatter of a dolomite may touch the limit, and does not count."""
    beyond, stands_out = sonic.slowness < FASTEST_US_FT, sonic.slowness < usual / _EDGE
    fast = (stands_out & (sonic.slowness < _EDGE * FASTEST_US_FT)) | (usual < _DOLOMITE_US_FT) | (beyond & stands_out)
    for stretch in runs_with(fast, sonic.slowness < _DOLOMITE_US_FT):
        thick = np.ptp(sonic.depth[stretch]) >= _FAST_BED_M and median(sonic.slowness[stretch]) < _DOLOMITE_US_FT
        dense = median(sonic.companions.rho[sonic.rows[stretch]]) > _DOLOMITE_KG_M3
        if (thick and not dense) or (beyond[stretch] & (stands_out | (usual < FASTEST_US_FT))[stretch]).any():
            yield stretch


def too_dense(depth: Array, rho: Array) -> Iterator[slice]:
    """Find 2 m or more of a density curve that are denser than any common rock, as steel and heavy mud make it read."""
    rows = np.flatnonzero(np.isfinite(rho))
    beyond = rho[rows] > _DENSEST_KG_M3
    for stretch in runs_with(rho[rows] > _ANHYDRITE_KG_M3, beyond):
        if np.ptp(depth[rows[stretch]]) * beyond[stretch].mean() >= _DENSE_BED_M:
            yield slice(rows[stretch.start], rows[stretch.stop - 1] + 1)


def too_slow(sonic: Sonic) -> Iterator[slice]:
    """Find what is far slower than mud, unless the other curves show a gas sand."""
    beyond = sonic.slowness > SLOWEST_US_FT
    for stretch in runs_with(sonic.slowness > SLOWEST_US_FT / 1.1, beyond):
        near = sonic.around(stretch, _BESIDE_M)
        beside = near.start + np.flatnonzero(sonic.slowness[near] <= SLOWEST_US_FT / 1.1)
        slowness = median(sonic.slowness[stretch][beyond[stretch]])
        contrast = slowness / median(sonic.slowness[beside])
        if not sonic.companions.confirm_slow_bed(sonic.rows[stretch], sonic.rows[beside], slowness, contrast):
            yield stretch


def cycle_skips(sonic: Sonic, usual: Array) -> Iterator[slice]:
    """Find slow beds that the other curves do not show."""
    companions = sonic.companions
    for stretch, inside, beside, slowness, contrast in _beds(sonic, sonic.slowness / usual, _WITH_DENSITY):
        if companions.confirm_slow_bed(inside, beside, slowness, contrast):
            continue
        has_density = companions.has_density(inside, beside)
        checked = companions.has_density_or_gamma_ray(inside, beside) or slowness > _USUAL_COAL_US_FT
        any_shape, sharpness = _CHECKED if checked else _UNCHECKED
        if contrast >= any_shape or (
            contrast >= (_WITH_DENSITY if has_density else _WITHOUT_DENSITY)
            and _steepest_change(sonic, stretch) >= contrast**sharpness
        ):
            yield stretch


def undone_jumps(sonic: Sonic) -> Iterator[slice]:
    """Find where the sonic jumps up at once, and later falls back as far, and the other curves show no bed.

    This needs no background, so it also finds skips that are long, crowded, or small beside a slow rock's own time.
    """
    depth, slowness, companions = sonic.depth, sonic.slowness, sonic.companions
    step = median(np.diff(depth))
    lag = max(1, int(_AT_ONCE_M / step))
    change = slowness[lag:] - slowness[:-lag]
    if change.max(initial=0) <= _CHECKED_JUMP[0]:
        return
    least = max(_CHECKED_JUMP[0], 8 * median(abs(change[:: 1 + len(change) // 2000])))
    for first, last in zip(*runs(change > least), strict=True):
        foot = first + int(change[first : last + 1].argmax())
        up, halfway = change[foot], slowness[foot] + change[foot] / 2
        firsts, lasts = runs(slowness[foot : depth.searchsorted(depth[foot] + _LONGEST_SKIP_M)] > halfway)
        if not len(firsts) or foot + lasts[0] + 1 == len(depth):
            continue
        stretch = slice(foot + int(firsts[0]), foot + int(lasts[0]) + 1)
        down = -change[max(stretch.stop - lag, 0) : stretch.stop].min()
        if (jump := min(up, down)) < max(least, 0.6 * max(up, down)):
            continue
        own, near = median(slowness[stretch]), sonic.around(stretch, _BESIDE_M)
        beside = near.start + np.flatnonzero(slowness[near] < own - jump / 2)
        rock = median(slowness[beside])
        if own > SLOWEST_US_FT or not jump >= _CHECKED_JUMP[1] * (own - rock):
            continue
        inside, beside = sonic.rows[stretch], sonic.rows[beside]
        if companions.confirm_slow_bed(inside, beside, own, own / rock):
            continue
        checked = companions.has_density_or_gamma_ray(inside, beside)
        sharp = jump >= max(_UNCHECKED_JUMP[0], _UNCHECKED_JUMP[1] * (own - rock))
        # Between two hard beds the jumps are the same, but there the slow rock is the usual one.
        unusual = median(slowness[sonic.around(stretch, 2 * _LONGEST_SKIP_M)]) < (own + rock) / 2
        if unusual and (checked or (sharp and (step <= _FINE_STEP_M or own > SLOWEST_COAL_US_FT))):
            yield stretch


def _steepest_change(sonic: Sonic, stretch: slice) -> float:
    """Return the greatest ratio of slownesses within `_JUMP_M`. A skip sets in at once; a tool rounds off a bed."""
    near = slice(max(stretch.start - 2, 0), stretch.stop + 2)
    depth, values = sonic.depth[near], np.log(sonic.slowness[near])
    lag = max(1, round(_JUMP_M * (len(depth) - 1) / (depth[-1] - depth[0])))
    return float(np.exp(abs(values[lag:] - values[:-lag]).max(initial=0)))


def fast_spikes(sonic: Sonic, usual: Array) -> Iterator[slice]:
    """Find fast beds that are thick enough for density to show, where it does not."""
    for stretch, inside, beside, slowness, slower in _beds(sonic, usual / sonic.slowness, _FAST_CONTRAST):
        if (
            np.ptp(sonic.depth[stretch]) >= _FAST_M
            and slower <= 1 / _FAST_CONTRAST
            and sonic.companions.has_density(inside, beside)
            and not sonic.companions.confirm_fast_bed(inside, beside, slowness, 1 / slower, at_end=False)
        ):
            yield stretch


def _beds(sonic: Sonic, excess: Array, least: float) -> Iterator[tuple[slice, Array, Array, float, float]]:
    """Yield each stretch whose `excess` over the background reaches `least`.

    With it come the file's rows in its core and beside it, its slowness, and the ratio of that to the one beside it.
    """
    for stretch in runs_with(excess > _EDGE, excess > least):
        core = stretch.start + np.flatnonzero(excess[stretch] ** 2 >= excess[stretch].max())
        near = sonic.around(stretch, _BESIDE_M)
        beside = near.start + np.flatnonzero(abs(excess[near] - 1) <= _EDGE - 1)
        if len(beside):
            slowness = median(sonic.slowness[core])
            sides = (side for side in np.split(beside, [beside.searchsorted(stretch.start)]) if len(side))
            # Against the more alike side, or else the first sample below a step would pass for a bed.
            ratio = min((slowness / median(sonic.slowness[side]) for side in sides), key=lambda r: max(r, 1 / r))
            yield stretch, sonic.rows[core], sonic.rows[beside], slowness, ratio


def runs_with(selected: Array, seeds: Array) -> list[slice]:
    """Return the unbroken runs of `selected` samples in which at least one sample is marked in `seeds`."""
    if not seeds.any():
        return []
    firsts, lasts = runs(selected)
    count = np.append(0, np.cumsum(seeds))
    seeded = count[lasts + 1] > count[firsts]
    return [slice(a, b + 1) for a, b in zip(firsts[seeded].tolist(), lasts[seeded].tolist(), strict=True)]


def _running_mean(values: Array, window: int) -> Array:
    sums = np.append(0, np.cumsum(values))
    return np.pad((sums[window:] - sums[:-window]) / window, (window // 2, (window - 1) // 2), "edge")
