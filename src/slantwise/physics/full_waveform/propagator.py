"""Plane waves in a stack of VTI layers: a stable propagator recursion.

With fields ∝ exp(i(kx − ωt)), the P-SV equations of motion split into a′ = M b and b′ = N a, where
a = (u_x / i, τ_zz) and b = (u_z, τ_xz / i). SH has the same form with a = u_y and b = τ_yz. The
recursion carries the admittance Y, b = Y a, from the far half-space to the source. It advances in steps
short enough that nothing grows by more than e², and Y is formed anew after each, so evanescent waves
cannot overflow or swamp the others. A step's propagator is a power series in MN, which needs no
eigenvectors and so has no trouble where P and SV slownesses meet.
"""

from collections.abc import Callable

import numpy as np

from slantwise.physics.full_waveform.kernels import VECTOR, advance
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave


def sweep(
    layers: Layers, half_space: Medium, stops: Array, omega: complex, k: Array, wave: Wave
) -> tuple[Array, Array]:
    """Admittance at the near side of `layers`, which lead to `half_space`, for each wavenumber.

    Also gives the matrices that turn `a` at the near side into `a` after `stops[i]` layers (rising).
    The frequency has a positive imaginary part, and the wavenumbers rise.
    """
    table = layer_table(layers, wave)

    def cross(state: Array, near: int, far: int, padded: Array) -> None:
        advance(state, table[near:far], complex(omega) ** 2, padded, wave == "SH")

    return recurse(cross, [0, *stops, len(layers)], half_space_admittance(half_space, omega, k, wave), k)


def layer_table(layers: Layers, wave: Wave) -> Array:
    """A row for each layer: thickness, density, 1/c44, 1/c33, c13/c33, the lateral stiffness and the stretch."""
    coupling = layers.c13 / layers.c33
    lateral = layers.c66 if wave == "SH" else layers.c11 - coupling * layers.c13
    terms = 1 / layers.c44, 1 / layers.c33, coupling, lateral
    return np.column_stack([layers.thickness, layers.rho, *terms, stretch(*terms, wave)])


def stretch(shear: Array, axial: Array, coupling: Array, lateral: Array, wave: Wave) -> Array:
    """The largest |q/k|² of a static field, for vertical wavenumbers q. None exceeds hypot(ω / vS, k √stretch)."""
    if wave == "SH":
        return lateral * shear
    half_sum, both = lateral * shear / 2 - coupling, lateral * axial + coupling**2
    return np.maximum(abs(half_sum) + np.sqrt(np.maximum(half_sum**2 - both, 0)), np.sqrt(both))


def recurse(
    cross: Callable[[Array, int, int, Array], None], bounds: list[int], admittance: Array, k: Array
) -> tuple[Array, Array]:
    """The results of `sweep`, given a way to cross from each of the bounds to the one before."""
    size = admittance.shape[-1]
    # Real and imaginary parts lie in separate rows so that the compiler can work on several k at once.
    index = np.minimum(np.arange(-(-len(k) // VECTOR) * VECTOR), len(k) - 1)
    state, padded = np.zeros((16, len(index))), k[index]
    flat = admittance.transpose(1, 2, 0).reshape(size**2, -1).take(index, axis=1)
    state[0 : 2 * size**2 : 2], state[1 : 2 * size**2 : 2] = flat.real, flat.imag

    def matrices(row: int) -> Array:
        parts = state[row : row + 2 * size**2, : len(k)]
        return _by_wavenumber((parts[::2] + 1j * parts[1::2]).reshape(size, size, -1))

    legs = []
    for near, far in zip(bounds[-2::-1], bounds[:0:-1], strict=True):
        state[8:] = 0
        state[8 : 8 + 2 * size**2 : 2 * size + 2] = 1
        if far > near:
            cross(state, near, far, padded)
        legs.append(matrices(8))
    transfers = _by_wavenumber(np.empty((len(legs) - 1, size, size, len(k)), dtype=complex))
    for stop, leg in enumerate(legs[:0:-1]):
        transfers[stop] = _product(leg, transfers[stop - 1]) if stop else leg
    return matrices(0), transfers


def _product(left: Array, right: Array) -> Array:
    """`left @ right`, which NumPy is slow at for many tiny matrices."""
    total = left[..., :, :1] * right[..., :1, :]
    return total if right.shape[-2] == 1 else total + left[..., :, 1:] * right[..., 1:, :]


def _by_wavenumber(entries: Array | list[list[Array]]) -> Array:
    """A matrix for each wavenumber, with each entry's values still together in memory."""
    return np.asarray(entries).swapaxes(-1, -2).swapaxes(-2, -3)


def half_space_admittance(medium: Medium, omega: complex | Array, k: Array, wave: Wave) -> Array:
    """Y = −N (MN)^(−1/2), of waves that only leave."""
    inertia = medium.rho * omega**2
    if medium.c44 == 0:  # water bears no shear, and moves with its pressure
        pattern = [[0.0]] if wave == "SH" else [[0.0, 1.0], [0.0, 0.0]]
        return _by_wavenumber(np.multiply.outer(pattern, np.sqrt(k**2 - inertia / medium.c33) / inertia))
    if wave == "SH":
        return -(medium.c44 * np.sqrt((k**2 * medium.c66 - inertia) / medium.c44)).reshape(-1, 1, 1)
    coupling = medium.c13 / medium.c33
    n00, n01, n10 = k * coupling, 1 / medium.c33, k**2 * (medium.c11 - coupling * medium.c13) - inertia
    w00, w01 = n10 / medium.c44 - k * n00, -k * n01 - n00 / medium.c44
    w10, w11 = k * n10 - inertia * n00, -inertia * n01 - k * n00
    half_trace, spread = (w00 + w11) / 2, np.sqrt(((w00 - w11) / 2) ** 2 + w01 * w10)
    first, second = np.sqrt(half_trace + spread), np.sqrt(half_trace - spread)
    both = first * second
    scale = -1 / (both * (first + second))
    r00, r01, r10, r11 = (w11 + both) * scale, -w01 * scale, -w10 * scale, (w00 + both) * scale
    return _by_wavenumber(
        [[n00 * r00 + n01 * r10, n00 * r01 + n01 * r11], [n10 * r00 - n00 * r10, n10 * r01 - n00 * r11]]
    )
