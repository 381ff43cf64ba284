"""The propagator recursion over slabs of many layers, for many frequencies and wavenumbers.

A slab's propagator is the product of its layers'. Each entry is an entire function of ω² and k², or k
times one, and varies only as fast as the slab is thick. A seismogram needs far closer frequencies and
wavenumbers than that. So the product is formed at 32 × 16 Chebyshev nodes, where it is real, and
interpolated. Nothing is averaged: the result is that of `cross_layers`, and its cost hardly grows with the layers.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial.chebyshev import cheb2poly, chebpts1, chebvander

from slantwise.physics.full_waveform.kernels import LONGEST_STEP, TERMS, cross_slabs, multiply_steps
from slantwise.physics.full_waveform.propagator import DIAGONAL, half_space_admittance, layer_table, recurse, stretch
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave

# Across a slab, at the highest wavenumber and frequency. The first term left out moves a trace by under 1e-5.
_MOST_E_FOLDINGS = 11.0
_MOST_RADIANS = 38.0
_FREQUENCY_TERMS = 32  # these cost little, as a frequency's wavenumbers share their sum
_AT_ONCE = 32  # slabs, whose polynomials then stay in the processor's cache
NODES, _FREQUENCY_NODES = chebpts1(TERMS), chebpts1(_FREQUENCY_TERMS)
TO_CHEBYSHEV = np.linalg.inv(chebvander(NODES, TERMS - 1))
_FREQUENCY_TO_CHEBYSHEV = np.linalg.inv(chebvander(_FREQUENCY_NODES, _FREQUENCY_TERMS - 1))
TO_POWERS = np.array([np.pad(cheb2poly(row), (0, TERMS - 1 - n)) for n, row in enumerate(np.eye(TERMS))])
# The entries of a P-SV propagator that change sign with the wavenumber.
ODD_PSV = np.not_equal.outer([1, 0, 0, 1], [1, 0, 0, 1]).ravel()


def short_steps(table: Array, change: Array) -> tuple[Array, Array]:
    """Cut the rows of `layer_table` into equal steps, given the radians or e-foldings of `change` across each.

    Returns the steps' rows, and the number of steps in each layer.
    """
    counts = (change / LONGEST_STEP).astype(int) + 1
    steps = np.repeat(table, counts, axis=0)
    steps[:, 0] /= np.repeat(counts, counts)
    return steps, counts


class Slabs:
    """The layers on one side of a source, as slabs.

    The arguments are those of `cross_layers`, with the largest real frequency (rad/s) that will be asked for, and the
    largest wavenumber (rad/m) that will cross each leg. The legs meet at the stops.
    """

    def __init__(
        self, layers: Layers, half_space: Medium, stops: Array, largest_omega: float, largest_k: Array, wave: Wave
    ) -> None:
        self.half_space, self.wave, self.largest_omega, self.largest_k = half_space, wave, largest_omega, largest_k
        self.odd = np.zeros(4, dtype=bool) if wave == "SH" else ODD_PSV
        tables = np.split(layer_table(layers, wave), stops)
        self.series = [self._series(table, k) for table, k in zip(tables, largest_k, strict=True)]

    def _series(self, table: Array, largest_k: float) -> list[Array]:
        """Fit the slabs of one leg, a few at a time."""
        thickness, rho, shear, *_, stretches = table.T
        change = thickness * np.sqrt(self.largest_omega**2 * rho * shear + largest_k**2 * stretches)
        steps, _ = short_steps(table, change)
        firsts = self._cut(steps, largest_k)
        starts = range(0, len(firsts) - 1, _AT_ONCE)
        return [self._fit(steps, firsts[start : start + _AT_ONCE + 1], largest_k) for start in starts]

    def _fit(self, steps: Array, firsts: Array, largest_k: float) -> Array:
        """Fit power series in k² to the slabs' entries, with a row for each Chebyshev term in ω²."""
        omega2, k = self.largest_omega**2 * (1 + _FREQUENCY_NODES) / 2, largest_k * np.sqrt((1 + NODES) / 2)
        values = np.empty((len(firsts) - 1, len(self.odd), _FREQUENCY_TERMS * TERMS))
        multiply_steps(steps, firsts, np.repeat(omega2, TERMS), np.tile(k, _FREQUENCY_TERMS), values)
        at_nodes = values.reshape(-1, len(self.odd), _FREQUENCY_TERMS, TERMS)
        at_nodes[:, self.odd] /= k
        # One factor at a time: their product would magnify the rounding of the values.
        powers = at_nodes.transpose(2, 0, 1, 3).reshape(-1, TERMS) @ TO_CHEBYSHEV.T @ TO_POWERS
        return _FREQUENCY_TO_CHEBYSHEV @ powers.reshape(_FREQUENCY_TERMS, -1)

    def _cut(self, steps: Array, largest_k: float) -> Array:
        """Find the first step of each slab, and end with the number of steps."""
        totals = np.zeros((6, len(steps) + 1))
        totals[:, 1:] = np.cumsum([steps[:, 0], *(steps[:, 1:6].T * steps[:, 0])], axis=1)
        own = np.maximum(
            self.largest_omega * np.sqrt(steps[:, 1] * steps[:, 2]) / _MOST_RADIANS,
            largest_k * np.sqrt(steps[:, 6]) / _MOST_E_FOLDINGS,
        )
        filled = np.append(0, np.cumsum(own * steps[:, 0]))
        firsts = [0]
        while (first := firsts[-1]) < len(steps):
            # Thin layers act together as their Backus medium, in which fields change faster than in any.
            last = np.searchsorted(filled, filled[first] + 1)
            height, *sums = totals[:, first + 1 : last + 1] - totals[:, first, None]
            rho, shear, axial, coupling, lateral = sums / height
            fits = self.largest_omega * height * np.sqrt(rho * shear) <= _MOST_RADIANS
            stretches = stretch(shear, axial, coupling, lateral, self.wave)
            fits &= largest_k * height * np.sqrt(stretches) <= _MOST_E_FOLDINGS
            firsts.append(first + max(int(np.argmin(np.append(fits, False))), 1))
        return np.array(firsts)

    def cross(self, omegas: Array, counts: Array, k: Array, legs: Array | None = None) -> Array:
        """Run `recurse` for frequencies near the real axis, in the array `legs` if one is given.

        `k` holds `counts[0, i]` wavenumbers for `omegas[i]`, of which the first `counts[leg, i]` cross that leg. The
        transfer of the others is zero.
        """
        basis = chebvander(2 * (omegas / self.largest_omega) ** 2 - 1, _FREQUENCY_TERMS - 1)
        parts = np.stack([basis.real, basis.imag], axis=1).reshape(-1, _FREQUENCY_TERMS)
        starts, squares = np.cumsum(counts[0]) - counts[0], 2 * k * k
        rank = np.arange(len(k)) - np.repeat(starts, counts[0])

        @lru_cache(maxsize=1)  # the legs between a grid's many receivers mostly carry the same waves
        def carried(sizes: tuple[int, ...], largest_k: float) -> tuple[Array, Array, Array]:
            crosses = (rank < np.repeat(sizes, counts[0])).astype(float)
            return crosses, np.concatenate([starts, starts + sizes]), squares / largest_k**2 - 1

        def cross_leg(state: Array, leg: int) -> None:
            state[DIAGONAL, : len(k)], bounds, x = carried(tuple(counts[leg].tolist()), self.largest_k[leg])
            for some in reversed(self.series[leg]):
                series = (parts @ some).reshape(len(omegas), 2, -1, len(self.odd), TERMS)
                cross_slabs(state, series, self.odd, bounds, x, k)

        admittance = half_space_admittance(self.half_space, np.repeat(omegas, counts[0]), k, self.wave)
        return recurse(cross_leg, np.zeros((len(counts), 16, len(k))) if legs is None else legs, admittance)
