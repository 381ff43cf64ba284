"""The propagator recursion over slabs of many layers, for many frequencies and wavenumbers.

A slab's propagator is the product of its layers'. Each entry is an entire function of ω² and k², or k
times one, and varies only as fast as the slab is thick. A seismogram needs far closer frequencies and
wavenumbers than that. So the product is formed at 16 × 16 Chebyshev nodes, where it is real, and
interpolated. Nothing is averaged: the result is that of `sweep`, and its cost hardly grows with the layers.
"""

import numpy as np
from numpy.polynomial.chebyshev import cheb2poly, chebpts1, chebvander

from slantwise.physics.full_waveform.kernels import LONGEST_STEP, TERMS, cross_slabs, multiply_steps
from slantwise.physics.full_waveform.propagator import half_space_admittance, layer_table, recurse, stretch
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave

# Across a slab, at the highest wavenumber and frequency. The first term left out moves a trace by under 1e-5.
_MOST_E_FOLDINGS = 12.0
_MOST_RADIANS = 15.0
_AT_ONCE = 32  # slabs, whose polynomials then stay in the processor's cache
_NODES = chebpts1(TERMS)
_TO_CHEBYSHEV = np.linalg.inv(chebvander(_NODES, TERMS - 1))
_TO_POWERS = np.array([np.pad(cheb2poly(row), (0, TERMS - 1 - n)) for n, row in enumerate(np.eye(TERMS))])
_ODD_PSV = np.not_equal.outer([1, 0, 0, 1], [1, 0, 0, 1]).ravel()


class Slabs:
    """The arguments are those of `sweep`, and the largest real frequency (rad/s) and wavenumber to be asked for."""

    def __init__(
        self, layers: Layers, half_space: Medium, stops: Array, largest_omega: float, largest_k: float, wave: Wave
    ) -> None:
        self.half_space, self.wave, self.largest_omega, self.largest_k = half_space, wave, largest_omega, largest_k
        table = layer_table(layers, wave)
        thickness, rho, shear, *_, stretches = table.T
        change = thickness * np.sqrt(largest_omega**2 * rho * shear + largest_k**2 * stretches)
        counts = (change / LONGEST_STEP).astype(int) + 1
        steps = np.repeat(table, counts, axis=0)
        steps[:, 0] /= np.repeat(counts, counts)
        bounds = np.append(0, np.cumsum(counts))[[0, *stops, len(layers)]]
        firsts = self._cut(steps, bounds)
        self.bounds = np.searchsorted(firsts, bounds).tolist()

        self.odd = np.zeros(4, dtype=bool) if wave == "SH" else _ODD_PSV
        size = len(self.odd) * TERMS
        self.series = np.empty((TERMS, (len(firsts) - 1) * size))
        for start in range(0, len(firsts) - 1, _AT_ONCE):
            some = firsts[start : start + _AT_ONCE + 1]
            self.series[:, start * size : (start + _AT_ONCE) * size] = self._fit(steps, some)

    def _fit(self, steps: Array, firsts: Array) -> Array:
        """A row for each Chebyshev term in ω², of the power series in k² of each slab's entries."""
        omega2, k = self.largest_omega**2 * (1 + _NODES) / 2, self.largest_k * np.sqrt((1 + _NODES) / 2)
        values = np.empty((len(firsts) - 1, len(self.odd), TERMS**2))
        multiply_steps(steps, firsts, np.repeat(omega2, TERMS), np.tile(k, TERMS), values)
        at_nodes = values.reshape(-1, len(self.odd), TERMS, TERMS)
        at_nodes[:, self.odd] /= k
        # One factor at a time: their product would magnify the rounding of the values.
        powers = at_nodes.transpose(2, 0, 1, 3).reshape(-1, TERMS) @ _TO_CHEBYSHEV.T @ _TO_POWERS
        return _TO_CHEBYSHEV @ powers.reshape(TERMS, -1)

    def _cut(self, steps: Array, bounds: Array) -> Array:
        """The first step of each slab, and the number of steps. Slabs end at the bounds."""
        totals = np.zeros((6, len(steps) + 1))
        totals[:, 1:] = np.cumsum([steps[:, 0], *(steps[:, 1:6].T * steps[:, 0])], axis=1)
        own = np.maximum(
            self.largest_omega * np.sqrt(steps[:, 1] * steps[:, 2]) / _MOST_RADIANS,
            self.largest_k * np.sqrt(steps[:, 6]) / _MOST_E_FOLDINGS,
        )
        filled = np.append(0, np.cumsum(own * steps[:, 0]))
        firsts = [0]
        for bound in bounds:
            while (first := firsts[-1]) < bound:
                # Thin layers act together as their Backus medium, in which fields change faster than in any.
                last = min(bound, np.searchsorted(filled, filled[first] + 1))
                height, *sums = totals[:, first + 1 : last + 1] - totals[:, first, None]
                rho, shear, axial, coupling, lateral = sums / height
                fits = self.largest_omega * height * np.sqrt(rho * shear) <= _MOST_RADIANS
                stretches = stretch(shear, axial, coupling, lateral, self.wave)
                fits &= self.largest_k * height * np.sqrt(stretches) <= _MOST_E_FOLDINGS
                firsts.append(first + max(int(np.argmin(np.append(fits, False))), 1))
        return np.array(firsts)

    def sweep(self, omegas: Array, counts: Array, k: Array) -> tuple[Array, Array]:
        """`k` holds `counts[i]` wavenumbers for `omegas[i]`, which lies near the real axis."""
        basis = chebvander(2 * (omegas / self.largest_omega) ** 2 - 1, TERMS - 1)
        parts = np.stack([basis.real, basis.imag], axis=1).reshape(-1, TERMS)
        starts, size = np.append(0, np.cumsum(counts)), len(self.odd) * TERMS

        def cross(state: Array, near: int, far: int, padded: Array) -> None:
            x = 2 * (padded / self.largest_k) ** 2 - 1
            for last in range(far, near, -_AT_ONCE):
                series = parts @ self.series[:, size * max(last - _AT_ONCE, near) : size * last]
                cross_slabs(
                    state, series.reshape(len(omegas), 2, -1, len(self.odd), TERMS), self.odd, starts, x, padded
                )

        admittance = half_space_admittance(self.half_space, np.repeat(omegas, counts), k, self.wave)
        return recurse(cross, self.bounds, admittance, k)
