"""Plane waves in a stack of VTI layers: a stable propagator recursion.

With fields ∝ exp(i(kx − ωt)), the P-SV equations of motion split into a′ = M b and b′ = N a, where
a = (u_x / i, τ_zz) and b = (u_z, τ_xz / i). SH has the same form with a = u_y and b = τ_yz. The
recursion carries the admittance Y, b = Y a, from the far half-space to the source. It advances in steps
short enough that nothing grows by more than e², and Y is formed anew after each, so evanescent waves
cannot overflow or swamp the others. A step's propagator is a power series in MN, which needs no
eigenvectors and so has no trouble where P and SV slownesses meet. The propagator matrix is that of Gilbert and
Backus (1966).
"""

from collections.abc import Callable

import numpy as np

from slantwise.physics.full_waveform.kernels import advance
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave

DIAGONAL = slice(8, 15, 6)  # the rows of a leg's state that are 1 where the transfer is the identity


def cross_layers(layers: Layers, half_space: Medium, stops: Array, omegas: Array, k: Array, wave: Wave) -> Array:
    """Run `recurse` layer by layer, from `half_space` to the near side of `layers`.

    The legs meet after `stops[i]` layers (rising). Each frequency (rad/s) has a positive imaginary part, and a row of
    rising wavenumbers (rad/m) in `k`.
    """
    table, bounds = layer_table(layers, wave), [0, *stops, len(layers)]
    omega2, k = omegas.astype(complex) ** 2, k.astype(float)

    def cross(state: Array, leg: int) -> None:
        state[DIAGONAL] = 1
        advance(state, table[bounds[leg] : bounds[leg + 1]], omega2, k, wave == "SH")

    admittance = half_space_admittance(half_space, omegas.repeat(k.shape[1]), k.ravel(), wave)
    return recurse(cross, np.zeros((len(stops) + 1, 16, k.size)), admittance)


def recurse(cross: Callable[[Array, int], None], legs: Array, admittance: Array) -> Array:
    """Carry a half-space's admittance to the source, over legs that meet at the receivers, and return `legs`.

    That array is legs × 16 × plane waves, with the source's leg first. Rows 0 to 7 receive Y at a leg's near end, and
    rows 8 to 15 the transfer of `a` across it. `cross(state, leg)` makes those from the far end's Y, and zeros.
    The array starts as zeros. It may be wider than the plane waves need, and so serve one batch of them after another.
    """
    # Real and imaginary parts lie in separate rows so that the compiler can work on several k at once.
    flat = admittance.reshape(-1, admittance.shape[-1])
    far = np.stack([flat.real, flat.imag], axis=1).reshape(-1, flat.shape[1])
    rows, waves = far.shape  # SH has only the first of a matrix's four entries
    for leg in range(len(legs) - 1, -1, -1):
        legs[leg, :rows, :waves], legs[leg, 8 : 8 + rows, :waves] = far, 0
        cross(legs[leg], leg)
        far = legs[leg, :rows, :waves]
    return legs


def admittance_of(state: Array) -> Array:
    """Read the first matrix of a leg's rows, as 2 × 2 × plane waves. That of SH has only its first entry."""
    return (state[0:8:2] + 1j * state[1:8:2]).reshape(2, 2, -1)


def layer_table(layers: Layers, wave: Wave) -> Array:
    """Make a row for each layer: thickness, density, 1/c44, 1/c33, c13/c33, the lateral stiffness and the stretch."""
    coupling = layers.c13 / layers.c33
    lateral = layers.c66 if wave == "SH" else layers.c11 - coupling * layers.c13
    terms = 1 / layers.c44, 1 / layers.c33, coupling, lateral
    return np.column_stack([layers.thickness, layers.rho, *terms, stretch(*terms, wave)])


def stretch(shear: Array, axial: Array, coupling: Array, lateral: Array, wave: Wave) -> Array:
    """Find the largest |q/k|² of a static field. No vertical wavenumber q exceeds hypot(ω / vS, k √stretch)."""
    if wave == "SH":
        return lateral * shear
    half_sum, both = lateral * shear / 2 - coupling, lateral * axial + coupling**2
    return np.maximum(abs(half_sum) + np.sqrt(np.maximum(half_sum**2 - both, 0)), np.sqrt(both))


def half_space_admittance(medium: Medium, omega: complex | Array, k: Array, wave: Wave) -> Array:
    """Compute Y = −N (MN)^(−1/2), that of waves that only leave, as rows × columns × plane waves."""
    inertia = medium.rho * omega**2
    if medium.c44 == 0:  # water bears no shear, and moves with its pressure
        pattern = [[0.0]] if wave == "SH" else [[0.0, 1.0], [0.0, 0.0]]
        return np.multiply.outer(pattern, np.sqrt(k**2 - inertia / medium.c33) / inertia)
    if wave == "SH":
        return -(medium.c44 * np.sqrt((k**2 * medium.c66 - inertia) / medium.c44)).reshape(1, 1, -1)
    coupling = medium.c13 / medium.c33
    n00, n01, n10 = k * coupling, 1 / medium.c33, k**2 * (medium.c11 - coupling * medium.c13) - inertia
    w00, w01 = n10 / medium.c44 - k * n00, -k * n01 - n00 / medium.c44
    w10, w11 = k * n10 - inertia * n00, -inertia * n01 - k * n00
    half_trace, spread = (w00 + w11) / 2, np.sqrt(((w00 - w11) / 2) ** 2 + w01 * w10)
    first, second = np.sqrt(half_trace + spread), np.sqrt(half_trace - spread)
    both = first * second
    scale = -1 / (both * (first + second))
    r00, r01, r10, r11 = (w11 + both) * scale, -w01 * scale, -w10 * scale, (w00 + both) * scale
    return np.array([[n00 * r00 + n01 * r10, n00 * r01 + n01 * r11], [n10 * r00 - n00 * r10, n10 * r01 - n00 * r11]])
