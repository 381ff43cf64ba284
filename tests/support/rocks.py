"""Stacks to test on, and slow plain methods to test against. Only `traced_paths` uses the package's physics."""

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import brentq

from slantwise import Layers, Medium, trace

TEN_VP = 1000 * np.array([3.25, 4.53, 5.58, 3.85, 5.67, 4.00, 4.05, 4.25, 5.61, 4.16])
TEN_VS = 1000 * np.array([1.42, 2.11, 1.70, 1.62, 1.71, 1.60, 2.52, 2.08, 2.83, 1.94])
TEN_LAYERS = Layers.isotropic(100, TEN_VP, TEN_VS, 1000)
waves = st.sampled_from(["P", "SV", "SH"])


def thomsen(vp, vs, epsilon, delta, gamma, rho=2400.0):
    c33, c44 = rho * vp**2, rho * vs**2
    c13 = np.sqrt((c33 - c44) * (c33 - c44 + 2 * delta * c33)) - c44
    return Medium(rho, c33 * (1 + 2 * epsilon), c13, c33, c44, c44 * (1 + 2 * gamma))


SHALE = thomsen(3000.0, 1500.0, 0.12, 0.05, 0.15)
CUSPED = thomsen(3000.0, 1400.0, 0.3, -0.05, 0.2)
TRIPLICATED_ON_THE_AXES = thomsen(3000.0, 1200.0, 0.02, 0.16, 0.05)


def stack_of(media, thickness):
    return Layers.vti(thickness, media.c11, media.c13, media.c33, media.c44, media.c66, media.rho)


def stack_of_each(media, thickness):
    return stack_of(Medium(*np.transpose([constants(medium) for medium in media])), thickness)


def stiffer(medium, factor):
    return Medium(*(constants(medium) * [1, *[factor] * 5]))


def random_stack(seed, count, anisotropic=False):
    random = np.random.default_rng(seed)
    thickness, vp = 10 ** random.uniform(-1, 2, count), random.uniform(1800, 6000, count)
    vs, rho = vp / random.uniform(1.5, 2.6, count), random.uniform(1900, 2900, count)
    if not anisotropic:
        return Layers.isotropic(thickness, vp, vs, rho)
    epsilon = random.uniform(0, 0.2, count)
    delta = epsilon - random.uniform(0, 0.06, count)
    return stack_of(thomsen(vp, vs, epsilon, delta, random.uniform(0, 0.15, count), rho), thickness)


stacks = st.builds(random_stack, st.integers(0, 2**32), st.integers(1, 30), st.booleans())


def constants(medium):
    return np.array(medium.constants)


def snell_ray(thickness, speed, offset):
    """Time and length in each layer of the isotropic ray, from a search on its tangent in the fastest layer."""
    ratio = speed / speed.max()

    def stretch(tangent):
        return np.sqrt(1 + (1 - ratio**2) * tangent**2)

    tangent = brentq(lambda q: (thickness * ratio * q / stretch(q)).sum() - offset, 0, 1e13, xtol=1e-14, maxiter=500)
    lengths = thickness * np.hypot(1, tangent) / stretch(tangent)
    return (lengths / speed).sum(), lengths


def christoffel_sweep(medium, wave, angles):
    """Horizontal and vertical group velocity and horizontal slowness, from the eigenvectors at each phase angle."""
    s, c = np.sin(angles), np.cos(angles)
    c11, c13, c33, c44, c66 = constants(medium)[1:] / medium.rho
    if wave == "SH":
        speed = np.sqrt(c66 * s**2 + c44 * c**2)
        return c66 * s / speed, c44 * c / speed, s / speed
    matrix = np.array([[c11 * s**2 + c44 * c**2, (c13 + c44) * s * c], [(c13 + c44) * s * c, c44 * s**2 + c33 * c**2]])
    values, vectors = np.linalg.eigh(matrix.transpose(2, 0, 1))
    mode = int(wave == "P")
    speed, (x, z) = np.sqrt(values[:, mode]), vectors[:, :, mode].T
    across = (c11 * x**2 + c44 * z**2) * s + (c13 + c44) * x * z * c
    down = (c44 * x**2 + c33 * z**2) * c + (c13 + c44) * x * z * s
    return across / speed, down / speed, s / speed


def arrivals_on(reach, time, offset):
    """The times at which a densely sampled curve of offset and time passes an offset."""
    cells = np.flatnonzero(np.diff(reach > offset))
    share = (offset - reach[cells]) / np.diff(reach)[cells]
    return time[cells] + share * np.diff(time)[cells]


def traced_paths(layers, paths, offsets, wave="P"):
    """Exact times as paths × offsets. A path is a source's depth, the ray's deepest, and a receiver's."""
    times = []
    for (source, deepest, receiver), row in zip(paths, offsets, strict=True):
        if deepest > max(source, receiver):
            crossed = layers.between(source, deepest).then(layers.between(deepest, receiver))
        else:
            crossed = layers.between(source, receiver)
        times.append(trace(crossed, row, wave).time)
    return np.array(times)
