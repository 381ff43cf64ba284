"""Traveltimes along many paths through one stack at once, from one table of rays.

Tracing each path in turn is exact, but far too slow for comparing many trial models. A path is a row of three
depths: the source's, the deepest that the ray reaches, and the receiver's. The second is the reflector's, or for a
direct ray the deeper of the other two.
"""

import numpy as np

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave
from slantwise.physics.raytracing.slowness import signed_slowness
from slantwise.physics.roots import least_per_owner

_RAYS = 48
_LAYERS_AT_ONCE = 256
_GRAZING = 1 - 1e-10
_ON_EDGE_M = 1e-9


def crossing(media: Medium, p: Array, wave: Wave) -> tuple[Array, Array]:
    """Return the ray's slope dx/dz and vertical slowness (s/m), as media × ray parameters; NaN past critical."""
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


def vertical_slowness(media: Medium, p: Array, wave: Wave = "P") -> Array:
    """Return the `signed_slowness` (s/m) of P or SH in each medium for each ray parameter, as media × rays."""
    return signed_slowness(media.pick(np.s_[:, None]), p, wave)


def depth_rays(layers: Layers, depths: Array, ratios: Array, wave: Wave = "P") -> tuple[Array, Array]:
    """Return the time (s) and ray parameter (s/m) of the earliest ray from the top, as depths (m) × offset ratios."""
    top = layers.top[0]
    return path_rays(layers, direct_paths(top, depths), (depths - top)[:, None] * ratios, wave)


def direct_paths(source: float, receivers: Array) -> Array:
    """Return the paths of the direct rays from one source depth to each receiver depth."""
    return np.column_stack([np.full(len(receivers), source), np.maximum(source, receivers), receivers])


def path_rays(layers: Layers, paths: Array, offsets: Array, wave: Wave = "P") -> tuple[Array, Array]:
    """Return the earliest ray's time (s) and ray parameter (s/m) for each path and each offset (m) in its row.

    Every path must lie within the layers and cross some thickness, and for S waves no water.
    """
    critical = _GRAZING / fastest_on(layers, paths, wave)
    p = np.union1d(critical, _ray_parameters(critical.min(), critical.max()))
    if wave == "SV":  # a triplication about the vertical sends rays forward whose wavefronts lean backward
        p = np.append(-p[:0:-4], p)
    reach, intercept = _path_sums(layers, paths, p, critical, wave)
    # However thin the fastest layer, its grazing ray reaches any offset.
    reach[np.arange(len(paths)), np.searchsorted(p, critical)] += 2 * offsets.max(axis=1) + 1
    beyond = reach[:, None, :] > offsets[:, :, None]
    passes = (beyond[..., :-1] != beyond[..., 1:]) & (np.maximum(-p[:-1], p[1:]) <= critical[:, None, None])
    pair, ray = np.divmod(np.flatnonzero(passes), len(p) - 1)
    path, offset, ends = pair // offsets.shape[1], offsets.ravel()[pair], np.array([ray, ray + 1])
    # The time is the stationary value of p x + τ(p), which is smooth in √(critical − p) even where the ray grazes.
    limit = critical[path] / _GRAZING
    root = np.sqrt(limit - p[ends])
    slopes = 2 * root * (reach[path, ends] - offset) * (root[1] - root[0])
    share, time = _stationary_point(intercept[path, ends] + p[ends] * offset, slopes)
    first = least_per_owner(pair, time) if wave == "SV" else slice(None)
    rays = np.full((2, offsets.size), np.nan)
    rays[:, pair[first]] = time[first], (limit - (root[0] + share * (root[1] - root[0])) ** 2)[first]
    return rays[0].reshape(offsets.shape), rays[1].reshape(offsets.shape)


def fastest_on(layers: Layers, paths: Array, wave: Wave) -> Array:
    """Return the highest horizontal velocity (m/s) among the layers that each path crosses."""
    first = np.searchsorted(layers.top, np.minimum(paths[:, 0], paths[:, 2]) + _ON_EDGE_M).clip(1) - 1
    end = np.maximum(np.searchsorted(layers.top, paths[:, 1] - _ON_EDGE_M), first + 1)
    velocity = np.append(layers.horizontal_speed(wave), 0)
    return np.maximum.reduceat(velocity, np.column_stack([first, end]).ravel())[::2]


def _stationary_point(values: Array, slopes: Array) -> tuple[Array, Array]:
    """Fit a cubic to `values` and `slopes` at 0 and 1. Return the place and the value of its maximum or minimum.

    The two slopes must have opposite signs, so that there is exactly one such place between them.
    """
    rise = values[1] - values[0]
    square, cube = 3 * rise - 2 * slopes[0] - slopes[1], slopes[0] + slopes[1] - 2 * rise
    divisor = np.copysign(np.sqrt(abs(square**2 - 3 * cube * slopes[0])), slopes[0] - slopes[1]) - square
    place = np.divide(slopes[0], divisor, out=np.zeros(len(rise)), where=divisor != 0).clip(0, 1)
    return place, values[0] + place * (slopes[0] + place * (square + place * cube))


def _path_sums(layers: Layers, paths: Array, p: Array, critical: Array, wave: Wave) -> Array:
    """Sum each ray's offset (m) and intercept time (s) along each path, and return both as paths × rays.

    They are valid only for ray parameters up to the path's `critical` one.
    """
    depths, index = np.unique(paths, return_inverse=True)
    down_to, isotropic = np.zeros((2, len(depths), len(p))), layers.is_isotropic
    first, end = np.searchsorted(layers.top, depths[[0, -1]])
    for start in range(max(first - 1, 0), end, _LAYERS_AT_ONCE):
        part = layers[start : start + _LAYERS_AT_ONCE]
        rays = slice(np.searchsorted(p, critical[paths[:, 1] > part.top[0]].max(), side="right"))
        # All depths under this part cross the whole of it, so the first stands for them.
        above, under = np.searchsorted(depths, [part.top[0], part.base[-1]])
        crossed = (depths[above : under + 1, None] - part.top).clip(0, part.thickness)
        rates = _isotropic_crossing(part, p[rays], wave) if isotropic else crossing(part, p[rays], wave)
        for total, rate in zip(down_to, rates, strict=True):
            rate[~np.isfinite(rate)] = 0
            sums = crossed @ rate
            total[above : under + 1, rays] += sums
            total[under + 1 :, rays] += sums[-1:]
    source, deepest, receiver = index.reshape(paths.shape).T
    return 2 * down_to[:, deepest] - down_to[:, source] - down_to[:, receiver]


def _isotropic_crossing(media: Medium, p: Array, wave: Wave) -> tuple[Array, Array]:
    with np.errstate(invalid="ignore", divide="ignore"):
        slowness = np.sqrt(media.vertical_speed(wave)[:, None] ** -2.0 - p**2)
        return p / slowness, slowness


def _ray_parameters(least: float, most: float) -> Array:
    """Choose the table's ray parameters: evenly in angle up to `least`, and in equal ratios from there to `most`."""
    through = least * np.sin(np.linspace(0, np.pi / 2, _RAYS // 2, endpoint=False))
    steps = int(_RAYS * np.log(most / least))
    return np.append(through, np.geomspace(least, most, steps + 2)[1:-1])
