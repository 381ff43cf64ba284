"""Exact traveltimes in a homogeneous VTI medium (appendix D of Dalton and Kaderali)."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.medium import Array, Medium, Wave, check_wave
from slantwise.physics.raytracing.fan import Fan
from slantwise.physics.roots import Function, find_roots, find_turns, least_per_owner

# A cusp on an axis brings in phase angles from the neighbouring quadrants.
_SV_PHASE_ANGLES = np.radians(np.arange(-89.5, 180))
_RAYS_AT_ONCE = 1024


class Arrival(NamedTuple):
    """What `arrival` returns, as arrays with a value for each ray.

    `time` (s) and `ray_parameter` (s/m) are those of the earliest branch. `branches` counts the branches that arrive,
    which is 3 in a triplication.
    """

    time: Array
    ray_parameter: Array
    branches: Array


def phase_speed(medium: Medium, angle: Array, wave: Wave) -> tuple[Array, Array]:
    """Return the phase velocity (m/s) at a phase angle from the vertical, and its ray's angle, both in radians.

    They are the exact solutions of the Christoffel equation, as in Thomsen (1986).
    """
    sin2 = np.sin(angle) ** 2
    cos2 = 1 - sin2
    if wave == "SH":
        modulus, slope = medium.c66 * sin2 + medium.c44 * cos2, medium.c66 - medium.c44
    else:
        across, along = medium.c11 - medium.c44, medium.c33 - medium.c44
        coupling = 4 * (medium.c13 + medium.c44) ** 2
        split = across * sin2 - along * cos2
        root = np.sqrt(split**2 + coupling * sin2 * cos2) * (1 if wave == "P" else -1)
        root_slope = (split * (across + along) + coupling * (cos2 - sin2) / 2) / root
        modulus = (medium.c11 * sin2 + medium.c33 * cos2 + medium.c44 + root) / 2
        slope = (medium.c11 - medium.c33 + root_slope) / 2
    # `slope` is d(modulus)/d(sin²), and the ray leans from the normal by atan(v′/v).
    return np.sqrt(modulus / medium.rho), angle + np.arctan(slope * np.sin(2 * angle) / (2 * modulus))


def arrival(
    medium: Medium, offsets: ArrayLike, height: ArrayLike, wave: Wave = "P", rest: Fan | None = None
) -> Arrival:
    """Time the straight ray of a `wave` through a uniform `medium`, across `offsets` and a vertical `height` (m).

    The time is the distance over the exact group velocity (appendix D of Dalton and Kaderali, arXiv 1601.02966).
    The medium is one for all rays, or one for each. In a triplication of qSV, the earliest branch is given.
    `rest` is internal: it holds layers that the ray also crosses, bending at each by Snell's law.

    >>> rock = Medium(rho=1.0, c11=4e6, c13=2e6, c33=4e6, c44=1e6, c66=1e6)
    >>> arrival(rock, [0, 300], 400).time.round(6).tolist()
    [0.2, 0.25]
    """
    check_wave(wave)
    given = [np.atleast_1d(np.asarray(values, dtype=float)) for values in (offsets, height, *medium.constants)]
    if len({values.size for values in given} - {1}) > 1:
        raise ValueError("offsets, height and the medium must each be one value, or one for each ray")
    x, z, *constants = np.broadcast_arrays(*given)
    media = Medium(*constants)
    if x.ndim != 1 or not (np.isfinite(x) & np.isfinite(z) & (x >= 0) & (z >= 0)).all():
        raise ValueError("offsets and height must be flat, finite and not negative")
    if not (np.isfinite(constants).all() and (np.array([media.rho, media.c11, media.c33]) > 0).all()):
        raise ValueError("the medium needs finite constants, and a positive density, c11 and c33")
    if wave != "P" and not (media.c44 > 0).all():
        raise ValueError("S waves do not cross a medium without shear stiffness")
    chunks = [slice(start, start + _RAYS_AT_ONCE) for start in range(0, max(len(x), 1), _RAYS_AT_ONCE)]
    parts = [_earliest(media.pick(chunk), x[chunk], z[chunk], wave, rest) for chunk in chunks]
    return Arrival(*map(np.concatenate, zip(*parts, strict=True)))


def _earliest(media: Medium, x: Array, z: Array, wave: Wave, rest: Fan | None) -> Arrival:
    def miss_of(ray: Any) -> Function:
        """Make the function of phase angle that says how far each ray leans past the one that reaches its receiver."""
        owners, offset, height = media.pick(ray), x[ray], z[ray]

        def miss(angle: Array) -> Array:
            velocity, ray_angle = phase_speed(owners, angle, wave)
            left = offset if rest is None else offset - _offset_in(rest, np.sin(angle) / velocity)
            return ray_angle - np.arctan2(left, height)

        return miss

    samples = _SV_PHASE_ANGLES if wave == "SV" else np.array([0, np.pi / 2, np.pi])
    angles = np.tile(samples, (len(x), 1))
    if wave == "SV" or rest is not None:
        misses = miss_of(np.s_[:, None])(samples)
    else:
        misses = angles - np.arctan2(x, z)[:, None]
    if wave == "SV":
        _sample_tips(miss_of, angles, misses)
    ray, cell = np.nonzero(np.diff(misses > 0, axis=1))
    angle = find_roots(miss_of(ray), angles[ray, cell], angles[ray, cell + 1], misses[ray, cell], misses[ray, cell + 1])
    velocity = phase_speed(media.pick(ray), angle, wave)[0]
    p, time = np.sin(angle) / velocity, (x[ray] * np.sin(angle) + z[ray] * np.cos(angle)) / velocity
    if rest is not None:
        time += rest.reach(p)[1]
    first = least_per_owner(ray, time)
    return Arrival(time[first], p[first], np.bincount(ray, minlength=len(x)))


def _offset_in(fan: Fan, p: Array) -> Array:
    """Return the offset (m) that each ray gains in the fan's layers; infinite if it turns back in them."""
    offset, crosses = np.copysign(np.inf, p), abs(p) < fan.critical_slowness
    offset[crosses] = fan.reach(p[crosses])[0]
    return offset


def _sample_tips(miss_of: Callable[[Any], Function], angles: Array, misses: Array) -> None:
    """Move a sample onto each cusp's tip, so that no pair of branches is missed."""
    rising = np.diff(misses, axis=1) > 0
    row, before = np.nonzero(np.diff(rising, axis=1))
    if len(row):
        miss = miss_of(row)
        tips = find_turns(miss, angles[row, before], angles[row, before + 2], np.where(rising[row, before], 1, -1))
        angles[row, before + 1], misses[row, before + 1] = tips, miss(tips)
