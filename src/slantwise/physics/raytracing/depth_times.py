"""Direct times from the top of a stack to many depths at once, from one table of rays.

Tracing to each depth in turn is exact, but far too slow for comparing many trial models.
"""

import numpy as np

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave
from slantwise.physics.roots import least_per_owner

_RAYS = 48
_LAYERS_AT_ONCE = 256
_GRAZING = 1 - 1e-10


def crossing(media: Medium, p: Array, wave: Wave) -> tuple[Array, Array]:
    """The slope dx/dz and the vertical slowness, as media × ray parameters. NaN where the ray cannot enter."""
    c11, c13, c33, c44, c66 = (values[:, None] / media.rho[:, None] for values in media.constants[1:])
    p2 = p**2
    with np.errstate(invalid="ignore", divide="ignore"):
        if wave == "SH":
            slowness = np.sqrt((1 - c66 * p2) / c44)
            return p * c66 / (c44 * slowness), slowness
        # The squared vertical slowness Q solves c33 c44 Q² − linear Q + constant = 0.
        cross = (c13 + c44) ** 2 - c11 * c33 - c44**2
        linear, constant = c33 + c44 + cross * p2, (1 - c11 * p2) * (1 - c44 * p2)
        root = np.sqrt(linear**2 - 4 * c33 * c44 * constant)
        squared = 2 * constant / (linear + root) if wave == "P" else (linear + root) / (2 * c33 * c44)
        slowness = np.sqrt(np.where((c11 if wave == "P" else c44) * p2 < 1, squared, np.nan))
        change = cross * squared + c11 + c44 - 2 * c11 * c44 * p2
        return (p if wave == "P" else -p) * change / (root * slowness), slowness


def vertical_slowness(media: Medium, p: Array) -> Array:
    """Of P, as media × ray parameters. Past the critical angle it goes on below zero, so that it stays comparable."""
    c11, c13, c33, c44 = (values[:, None] / media.rho[:, None] for values in media.constants[1:5])
    p2 = p**2
    linear, constant = c33 + c44 + ((c13 + c44) ** 2 - c11 * c33 - c44**2) * p2, (1 - c11 * p2) * abs(1 - c44 * p2)
    squared = 2 * constant / (abs(linear) + np.sqrt(abs(linear**2 - 4 * c33 * c44 * constant)))
    return np.copysign(np.sqrt(abs(squared)), squared)


def depth_times(layers: Layers, depths: Array, ratios: Array, wave: Wave = "P") -> Array:
    """The earliest direct ray's time (s), as depths × offset ratios. The depths rise, and lie below the top."""
    return depth_rays(layers, depths, ratios, wave)[0]


def depth_rays(layers: Layers, depths: Array, ratios: Array, wave: Wave = "P") -> tuple[Array, Array]:
    """As `depth_times`, with each ray's ray parameter (s/m), which is rougher."""
    inside = np.clip(np.searchsorted(layers.top, depths - 1e-9) - 1, 0, None)
    critical = _GRAZING / np.maximum.accumulate(layers.horizontal_speed(wave))[inside]
    p = np.union1d(critical, _ray_parameters(critical[-1], critical[0]))
    if wave == "SV":  # a fold about the vertical sends rays forward whose wavefronts lean backward
        p = np.append(-p[:0:-4], p)
    reach, intercept = _sums_to(layers, depths, inside, p, wave)
    offsets = (depths - layers.top[0])[:, None] * ratios
    # However thin the fastest layer, its grazing ray reaches any offset.
    reach[np.arange(len(depths)), np.searchsorted(p, critical)] += 2 * offsets.max(axis=1)
    miss = reach[:, None, :] - offsets[:, :, None]
    depth, ratio, ray = np.nonzero(miss[..., :-1] * miss[..., 1:] <= 0)
    offset, before, after = offsets[depth, ratio], miss[depth, ratio, ray], miss[depth, ratio, ray + 1]
    # Between two rays, the time lies between their chord and their tangents, as on a parabola.
    early, late = (intercept[depth, end] + p[end] * offset for end in (ray, ray + 1))
    share = before / np.where(before == after, 1, before - after)
    chord = (1 - share) * (early + p[ray] * before) + share * (late + p[ray + 1] * after)
    gaps = chord - early, chord - late
    time = chord - gaps[0] * gaps[1] / np.where(gaps[0] * gaps[1] > 0, gaps[0] + gaps[1], np.inf)
    share = abs(gaps[0]) / np.maximum(abs(gaps[0]) + abs(gaps[1]), 1e-300)
    first = least_per_owner(depth * len(ratios) + ratio, time)
    rays = np.full((2, *offsets.shape), np.nan)
    rays[:, depth[first], ratio[first]] = time[first], (p[ray] + share * np.diff(p)[ray])[first]
    return rays[0], rays[1]


def _ray_parameters(least: float, most: float) -> Array:
    """Even in angle up to the least critical value, and even in its logarithm among the others."""
    through = least * np.sin(np.linspace(0, np.pi / 2, _RAYS // 2, endpoint=False))
    steps = int(_RAYS * np.log(most / least))
    return np.append(through, np.geomspace(least, most, steps + 2)[1:-1])


def _sums_to(layers: Layers, depths: Array, inside: Array, p: Array, wave: Wave) -> Array:
    """Offset and intercept time, each as depths × rays. `inside` is the layer that holds each depth."""
    sums, above = np.empty((2, len(depths), len(p))), np.zeros((2, 1, len(p)))
    for start in range(0, inside[-1] + 1, _LAYERS_AT_ONCE):
        part = layers[start : start + _LAYERS_AT_ONCE]
        rates = np.array(crossing(part, p, wave))
        totals = np.cumsum(np.concatenate([above, rates * part.thickness[:, None]], axis=1), axis=1)
        here = slice(*np.searchsorted(inside, [start, start + len(part)]))
        layer = inside[here] - start
        sums[:, here] = totals[:, layer] + rates[:, layer] * (depths[here] - part.top[layer])[:, None]
        above = totals[:, -1:]
    return sums
