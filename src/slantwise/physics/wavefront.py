"""Exact traveltimes in a homogeneous VTI medium (appendix D of Dalton and Kaderali)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.medium import Array, Medium, Wave, check_wave
from slantwise.physics.roots import find_roots, find_turns, least_per_owner

# A cusp on an axis brings in phase angles from the neighbouring quadrants.
_SV_PHASE_ANGLES = np.radians(np.arange(-89.5, 180))
_RAYS_AT_ONCE = 1024


class Arrival(NamedTuple):
    """The earliest arrival: its time (s), its ray parameter (s/m), and how many branches arrive."""

    time: Array
    ray_parameter: Array
    branches: Array


def phase_speed(medium: Medium, angle: Array, wave: Wave) -> tuple[Array, Array]:
    """Phase speed at a phase angle from the vertical, and the angle of the ray that goes with it."""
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


def arrival(medium: Medium, offsets: ArrayLike, height: ArrayLike, wave: Wave = "P") -> Arrival:
    """The straight ray across `offsets` and a vertical distance `height`, both in m.

    The medium is one for all rays, or one for each. Where qSV folds, the earliest branch is given.

    >>> rock = Medium(rho=1.0, c11=4e6, c13=2e6, c33=4e6, c44=1e6, c66=1e6)
    >>> arrival(rock, [0, 300], 400).time.round(6).tolist()
    [0.2, 0.25]
    """
    check_wave(wave)
    x, z, *constants = np.broadcast_arrays(*map(np.atleast_1d, (offsets, height, *medium.constants)))
    media = Medium(*(values.astype(float) for values in constants))
    if x.ndim != 1 or not (np.isfinite(x) & np.isfinite(z) & (x >= 0) & (z >= 0)).all():
        raise ValueError("offsets and height must be flat, finite and not negative")
    if wave != "P" and not (media.c44 > 0).all():
        raise ValueError("S waves do not cross a medium without shear stiffness")
    chunks = [slice(start, start + _RAYS_AT_ONCE) for start in range(0, max(len(x), 1), _RAYS_AT_ONCE)]
    parts = [_earliest(media.pick(chunk), x[chunk], z[chunk], wave) for chunk in chunks]
    return Arrival(*map(np.concatenate, zip(*parts, strict=True)))


def _earliest(media: Medium, x: Array, z: Array, wave: Wave) -> Arrival:
    target = np.arctan2(x, z)
    if wave == "SV":
        angles, ray_angles = _sv_samples(media)
    else:
        angles = ray_angles = np.tile([0, np.pi / 2, np.pi], (len(x), 1))
    miss = ray_angles - target[:, None]
    ray, cell = np.nonzero(np.diff(miss > 0, axis=1))
    owners = media.pick(ray)
    angle = find_roots(
        lambda trial: phase_speed(owners, trial, wave)[1] - target[ray],
        angles[ray, cell],
        angles[ray, cell + 1],
        miss[ray, cell],
        miss[ray, cell + 1],
    )
    speed = phase_speed(owners, angle, wave)[0]
    time = (x[ray] * np.sin(angle) + z[ray] * np.cos(angle)) / speed
    first = least_per_owner(ray, time)
    return Arrival(time[first], (np.sin(angle) / speed)[first], np.bincount(ray, minlength=len(x)))


def _sv_samples(media: Medium) -> tuple[Array, Array]:
    """Phase and ray angles with a sample on each cusp's tip, so that no pair of branches is missed."""
    angles = np.tile(_SV_PHASE_ANGLES, (len(media.rho), 1))
    ray_angles = phase_speed(media.pick(np.s_[:, None]), _SV_PHASE_ANGLES, "SV")[1]
    rising = np.diff(ray_angles, axis=1) > 0
    row, before = np.nonzero(np.diff(rising, axis=1))
    if len(row):
        folded = media.pick(row)
        tips = find_turns(
            lambda trial: phase_speed(folded, trial, "SV")[1],
            angles[row, before],
            angles[row, before + 2],
            np.where(rising[row, before], 1, -1),
        )
        angles[row, before + 1], ray_angles[row, before + 1] = tips, phase_speed(folded, tips, "SV")[1]
    return angles, ray_angles
