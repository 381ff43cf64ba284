"""Picks with known truth, from a plain ray tracer that shares no code with Slantwise.

For each phase angle it solves the Christoffel equation as an eigenproblem, and so tabulates each layer's vertical
slowness q(p). A path's time is the greatest p x + Σ h q(p), and the first arrival is the least over all paths.
"""

from typing import NamedTuple

import numpy as np

_ANGLES = np.linspace(0, np.pi / 2, 721)
TOP_M = 400.0
OVERBURDEN = {"vp_m_s": 2200, "vs_m_s": 1000}


def stiffnesses(vp, vs, epsilon, delta):
    """a11, a13, a33 and a44, over density, from Thomsen's definitions."""
    vp, vs, epsilon, delta = np.broadcast_arrays(*map(np.atleast_1d, (vp, vs, epsilon, delta)))
    a33, a44 = vp**2.0, vs**2.0
    return np.array(
        [a33 * (1 + 2 * epsilon), np.sqrt((a33 - a44) ** 2 + 2 * delta * a33 * (a33 - a44)) - a44, a33, a44]
    )


def long_wave_blocks(stiffness, rho, size):
    """The Backus medium of each run of `size` equally thick samples, again over density."""
    c11, c13, c33, c44 = stiffness * rho

    def mean(values):
        return values.reshape(-1, size).mean(axis=1)

    axial, coupling = 1 / mean(1 / c33), mean(c13 / c33)
    blocks = [mean(c11 - c13**2 / c33) + coupling**2 * axial, coupling * axial, axial, 1 / mean(1 / c44)]
    return np.array(blocks) / mean(rho)


class Earth:
    def __init__(self, edges, stiffness):
        self.edges = np.asarray(edges, dtype=float)
        a11, a13, a33, a44 = np.asarray(stiffness)[..., None]
        sin, cos = np.sin(_ANGLES), np.cos(_ANGLES)
        mixed = (a13 + a44) * sin * cos
        christoffel = np.array([[a11 * sin**2 + a44 * cos**2, mixed], [mixed, a44 * sin**2 + a33 * cos**2]])
        speed = np.sqrt(np.linalg.eigvalsh(christoffel.transpose(2, 3, 0, 1))[..., 1])
        self.limit = 1 / speed[:, -1]
        grazing = self.limit[:, None] * (1 - np.array([0, 1e-5, 1e-4, 1e-3]))
        self.p = np.union1d(np.linspace(0, self.limit.max(), 4000), grazing)
        # q² is nearly a line in p², even at grazing angles.
        self.q = np.sqrt([np.interp(self.p**2, (sin / v) ** 2, (cos / v) ** 2) for v in speed])
        self.delay = np.vstack([0 * self.p, np.cumsum(self.q * np.diff(self.edges)[:, None], axis=0)])

    def _layer(self, depth, side):
        return int(np.clip(np.searchsorted(self.edges, depth, side) - 1, 0, len(self.limit) - 1))

    def _delay(self, depth):
        layer = self._layer(depth, "right")
        return self.delay[layer] + self.q[layer] * (depth - self.edges[layer])

    def times(self, source, receiver, offsets):
        upper, lower = sorted([source, receiver])
        first = self._layer(upper, "right")
        last = max(self._layer(lower, "left"), first)
        direct = self._delay(lower) - self._delay(upper)
        limit = self.limit[first : last + 1].min()
        paths = [(limit, direct)]
        # Paths that reach each layer faster than all before it, below and above.
        for layers, face, start in ((range(last + 1, len(self.limit)), 0, lower), (range(first)[::-1], 1, upper)):
            fastest, at_start = limit, self._delay(start)
            for layer in layers:
                if self.limit[layer] < fastest:
                    fastest = self.limit[layer]
                    paths.append((fastest, direct + 2 * abs(self.delay[layer + face] - at_start)))
        offsets = np.abs(offsets)[:, None]
        return np.min([(offsets * self.p[self.p <= most] + delay[self.p <= most]).max(1) for most, delay in paths], 0)

    def survey(self, sources, receivers, offsets):
        """Rows of source depth, receiver depth, offset and time."""
        offsets = np.asarray(offsets, dtype=float)
        rows = [np.broadcast_arrays(s, r, offsets, self.times(s, r, offsets)) for s in sources for r in receivers]
        return np.hstack(rows).T


def as_picked(rows, seed, noise=3e-4, wild_share=0.02):
    """The rows with noise on their times and a few picked 5 to 40 ms off, and which those are."""
    random = np.random.default_rng(seed)
    wild = random.permutation(len(rows)) < wild_share * len(rows)
    jumps = wild * random.uniform(0.005, 0.04, len(rows)) * random.choice([-1, 1, 1], len(rows))
    return np.column_stack([rows[:, :3], rows[:, 3] + random.normal(0, noise, len(rows)) + jumps]), wild


def write_picks(path, rows):
    header = "source_depth_m,receiver_depth_m,offset_m,time_s"
    np.savetxt(path, rows, fmt=["%.2f", "%.2f", "%.2f", "%.6f"], delimiter=",", header=header, comments="")
    return path


class Site(NamedTuple):
    """A log of samples 1 m thick from `TOP_M` down, under an overburden. `shale` scales the anisotropy."""

    vp: np.ndarray
    vs: np.ndarray
    rho: np.ndarray
    shale: np.ndarray

    @classmethod
    def gentle(cls, thickness=800):
        """Sands and shales that grade into each other over a wavelength, so that rays are the wave."""
        z = np.arange(thickness) + 0.5
        shale = 0.5 + 0.5 * np.cos(2 * np.pi * z / 400)
        vp = (2600 + 0.7 * z) * (1 - 0.04 * shale)
        return cls(vp, vp / (1.75 + 0.25 * shale), 2300 + 0.1 * z, shale)

    @classmethod
    def bedded(cls, thickness=800, seed=0):
        """Beds of 40 m with sharp faces."""
        random = np.random.default_rng(seed)
        shale = np.repeat(random.permutation(np.linspace(-0.3, 1.3, thickness // 40).clip(0, 1)), 40)
        vp = (2700 + 0.7 * (np.arange(thickness) // 40 * 40)) * (1 - 0.15 * shale)
        return cls(vp, vp / (1.7 + 0.3 * shale), 2300 + 100 * shale, shale)

    @property
    def depth(self):
        return TOP_M + np.arange(len(self.vp)) + 0.5

    def curves(self):
        names = ["DEPT.M", "VP.M/S", "VS.M/S", "RHOB.K/M3", "GR.GAPI"]
        return dict(zip(names, [self.depth, self.vp, self.vs, self.rho, 20 + 100 * self.shale], strict=True))

    def earth(self, epsilon, delta, cover=(0, 0), cover_vp=2200, faster=1.0, block=4):
        """The true rock, which may be `faster` than the log says."""
        rock = long_wave_blocks(stiffnesses(self.vp * faster, self.vs * faster, epsilon, delta), self.rho, block)
        edges = np.append(0, TOP_M + np.arange(0, len(self.vp) + 1, block))
        return Earth(edges, np.hstack([stiffnesses(cover_vp, 1000, *cover), rock]))
