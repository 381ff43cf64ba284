"""Plane waves in a stack of VTI layers: a stable propagator recursion, compiled by Numba.

With fields ∝ exp(i(kx − ωt)), the P-SV equations of motion split into a′ = M b and b′ = N a, where
a = (u_x / i, τ_zz) and b = (u_z, τ_xz / i). SH has the same form with a = u_y and b = τ_yz. The
recursion carries the admittance Y, b = Y a, from the far half-space to the source. It advances in steps
short enough that nothing grows by more than e², and Y is formed anew after each, so evanescent waves
cannot overflow or swamp the others. A step's propagator is a power series in MN, which needs no
eigenvectors and so has no trouble where P and SV slownesses meet.
"""

from collections.abc import Callable
from math import factorial
from typing import Any

import numpy as np
from numba import njit

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave

_LONGEST_STEP = 1.0  # radians of phase, or e-foldings
# Taylor coefficients of cosh √w and sinh √w / √w. The first one left out is under 1e-10.
_C0, _C1, _C2, _C3, _C4, _C5, _C6 = (1 / factorial(2 * n) for n in range(7))
_S0, _S1, _S2, _S3, _S4, _S5, _S6 = (1 / factorial(2 * n + 1) for n in range(7))
_LANES = 64


def _compiled(function: Callable[..., Any]) -> Any:
    options = {"fastmath": True, "error_model": "numpy", "nogil": True}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to write a cache, as in a read-only install with no home folder
        return njit(**options)(function)


def sweep(
    layers: Layers, half_space: Medium, stops: Array, omega: complex, k: Array, wave: Wave
) -> tuple[Array, Array]:
    """Admittance at the near side of `layers`, which lead to `half_space`, for each wavenumber.

    Also gives the matrices that turn `a` at the near side into `a` after `stops[i]` layers (rising).
    The frequency has a positive imaginary part, and the wavenumbers rise.
    """
    admittance = _half_space_admittance(half_space, omega, k, wave)
    size = admittance.shape[-1]
    # Real and imaginary parts lie in separate rows so that the compiler can work on several k at once.
    state = np.zeros((16, -(-len(k) // 8) * 8))
    padded = np.pad(k, (0, state.shape[1] - len(k)), mode="edge")
    flat = np.pad(admittance.reshape(len(k), -1), ((0, len(padded) - len(k)), (0, 0)), mode="edge").T
    state[0 : 2 * size**2 : 2], state[1 : 2 * size**2 : 2] = flat.real, flat.imag
    coupling = layers.c13 / layers.c33
    lateral = layers.c66 if wave == "SH" else layers.c11 - coupling * layers.c13
    # No vertical wavenumber exceeds hypot(ω / vS, k × stretch).
    stretch = lateral / layers.c44 if wave == "SH" else np.maximum(lateral / layers.c44 - 2 * coupling, 1)
    table = np.column_stack([layers.thickness, layers.rho, 1 / layers.c44, 1 / layers.c33, coupling, lateral, stretch])

    def matrices(row: int) -> Array:
        parts = state[row : row + 2 * size**2, : len(k)]
        return (parts[::2] + 1j * parts[1::2]).T.reshape(-1, size, size)

    bounds = [0, *stops, len(layers)]
    legs = []
    for near, far in zip(bounds[-2::-1], bounds[:0:-1], strict=True):
        state[8:] = 0
        state[8 : 8 + 2 * size**2 : 2] = np.eye(size).reshape(-1, 1)
        _advance(state, table[near:far], complex(omega) ** 2, padded, wave == "SH")
        legs.append(matrices(8))
    transfers = np.empty((len(stops), len(k), size, size), dtype=complex)
    for index, leg in enumerate(legs[:0:-1]):
        transfers[index] = leg @ transfers[index - 1] if index else leg
    return matrices(0), transfers


def _half_space_admittance(medium: Medium, omega: complex, k: Array, wave: Wave) -> Array:
    """Y = −N (MN)^(−1/2), of waves that only leave."""
    inertia = medium.rho * omega**2
    if medium.c44 == 0:  # water bears no shear, and moves with its pressure
        pattern = [[0.0]] if wave == "SH" else [[0.0, 1.0], [0.0, 0.0]]
        return np.multiply.outer(np.sqrt(k**2 - inertia / medium.c33) / inertia, pattern)
    if wave == "SH":
        return -(medium.c44 * np.sqrt((k**2 * medium.c66 - inertia) / medium.c44)).reshape(-1, 1, 1)
    coupling, one = medium.c13 / medium.c33, np.ones(len(k))
    lateral = k**2 * (medium.c11 - coupling * medium.c13) - inertia
    m = np.array([[-k, one / medium.c44], [-inertia * one, k]]).transpose(2, 0, 1)
    n = np.array([[k * coupling, one / medium.c33], [lateral, -k * coupling]]).transpose(2, 0, 1)
    w = m @ n
    half_trace = (w[:, 0, 0] + w[:, 1, 1]) / 2
    spread = np.sqrt(((w[:, 0, 0] - w[:, 1, 1]) / 2) ** 2 + w[:, 0, 1] * w[:, 1, 0])
    first, second = (np.sqrt(half_trace + sign * spread)[:, None, None] for sign in (1, -1))
    adjugate = 2 * half_trace[:, None, None] * np.eye(2) - w
    return -n @ (adjugate + first * second * np.eye(2)) / (first * second * (first + second))


@_compiled
def _advance(state: Array, table: Array, omega2: complex, k: Array, scalar: bool) -> None:
    """Carry Y (rows 0 to 7 of `state`) and the transfer (rows 8 to 15) from the last layer to the first."""
    lanes = np.empty(17 * _LANES)
    for start in range(0, len(k), _LANES):
        count = min(_LANES, len(k) - start)
        for lane in range(count):
            lanes[16 * _LANES + lane] = k[start + lane]
            for row in range(16):
                lanes[row * _LANES + lane] = state[row, start + lane]
        for layer in range(len(table) - 1, -1, -1):
            thickness, rho, shear, axial, coupling, lateral, stretch = table[layer]
            fastest_change = np.sqrt(abs(omega2) * rho * shear + k[start + count - 1] ** 2 * stretch)
            steps = int(thickness * fastest_change / _LONGEST_STEP) + 1
            for _ in range(steps):
                if scalar:
                    _step_sh(lanes, count, thickness / steps, rho * omega2, shear, lateral)
                else:
                    _step_psv(lanes, count, thickness / steps, rho * omega2, shear, axial, coupling, lateral)
        for lane in range(count):
            for row in range(16):
                state[row, start + lane] = lanes[row * _LANES + lane]


@njit(inline="always")
def _load(lanes: Array, entry: int, lane: int) -> complex:
    return complex(lanes[2 * entry * _LANES + lane], lanes[(2 * entry + 1) * _LANES + lane])


@njit(inline="always")
def _store(lanes: Array, entry: int, lane: int, value: complex) -> None:
    lanes[2 * entry * _LANES + lane] = value.real
    lanes[(2 * entry + 1) * _LANES + lane] = value.imag


@njit(inline="always")
def _times(factor: float, value: complex) -> complex:
    return complex(factor * value.real, factor * value.imag)


@njit(inline="always")
def _reciprocal(value: complex) -> complex:
    return _times(1 / (value.real * value.real + value.imag * value.imag), value.conjugate())


@_compiled
def _step_sh(lanes: Array, count: int, h: float, inertia: complex, shear: float, lateral: float) -> None:
    for lane in range(count):
        k = lanes[16 * _LANES + lane]
        m, n = h * shear, h * (k * k * lateral - inertia)
        w = m * n
        cosh = _C0 + w * (_C1 + w * (_C2 + w * (_C3 + w * (_C4 + w * (_C5 + w * _C6)))))
        sinh = _S0 + w * (_S1 + w * (_S2 + w * (_S3 + w * (_S4 + w * (_S5 + w * _S6)))))
        y = _load(lanes, 0, lane)
        inverse = _reciprocal(cosh - m * sinh * y)
        _store(lanes, 0, lane, (cosh * y - n * sinh) * inverse)
        _store(lanes, 4, lane, _load(lanes, 4, lane) * inverse)


@_compiled
def _step_psv(
    lanes: Array, count: int, h: float, inertia: complex, shear: float, axial: float, coupling: float, lateral: float
) -> None:
    for lane in range(count):
        k = lanes[16 * _LANES + lane]
        # M h = [[−kh, m01], [m10, kh]] and N h = [[n00, n01], [n10, −n00]].
        kh, m01, m10 = k * h, h * shear, -h * inertia
        n00, n01, n10 = kh * coupling, h * axial, m10 + k * kh * lateral
        w00, w01 = m01 * n10 - kh * n00, -kh * n01 - m01 * n00
        w10, w11 = n00 * m10 + kh * n10, n01 * m10 - kh * n00
        trace, minus_det = w00 + w11, w01 * w10 - w00 * w11
        # Wⁿ = aₙ + bₙ W by Cayley and Hamilton, with aₙ = −det × bₙ₋₁.
        b3 = trace * trace + minus_det
        b4 = trace * (b3 + minus_det)
        b5 = trace * b4 + minus_det * b3
        b6 = trace * b5 + minus_det * b4
        cosh_0 = _C0 + minus_det * (_C2 + _C3 * trace + _C4 * b3 + _C5 * b4 + _C6 * b5)
        cosh_1 = _C1 + _C2 * trace + _C3 * b3 + _C4 * b4 + _C5 * b5 + _C6 * b6
        sinh_0 = _S0 + minus_det * (_S2 + _S3 * trace + _S4 * b3 + _S5 * b4 + _S6 * b5)
        sinh_1 = _S1 + _S2 * trace + _S3 * b3 + _S4 * b4 + _S5 * b5 + _S6 * b6
        c00, c01, c10, c11 = cosh_0 + cosh_1 * w00, cosh_1 * w01, cosh_1 * w10, cosh_0 + cosh_1 * w11
        s00, s01, s10, s11 = sinh_0 + sinh_1 * w00, sinh_1 * w01, sinh_1 * w10, sinh_0 + sinh_1 * w11
        # The off-diagonal blocks S M h and N h S are traceless, like M and N.
        p00, p01, p10 = s01 * m10 - kh * s00, m01 * s00 + kh * s01, s11 * m10 - kh * s10
        q00, q01, q10 = n00 * s00 + n01 * s10, n00 * s01 + n01 * s11, n10 * s00 - n00 * s10
        y00, y01 = _load(lanes, 0, lane), _load(lanes, 1, lane)
        y10, y11 = _load(lanes, 2, lane), _load(lanes, 3, lane)
        # One step nearer the source, a becomes G a and b becomes B a.
        g00, g01 = c00 - p00 * y00 - p01 * y10, c01 - p00 * y01 - p01 * y11
        g10, g11 = c10 - p10 * y00 + p00 * y10, c11 - p10 * y01 + p00 * y11
        b00, b01 = c11 * y00 - c01 * y10 - q00, c11 * y01 - c01 * y11 - q01
        b10, b11 = c00 * y10 - c10 * y00 - q10, c00 * y11 - c10 * y01 + q00
        scale = _reciprocal(g00 * g11 - g01 * g10)
        i00, i01, i10, i11 = g11 * scale, -g01 * scale, -g10 * scale, g00 * scale
        _store(lanes, 0, lane, b00 * i00 + b01 * i10)
        _store(lanes, 1, lane, b00 * i01 + b01 * i11)
        _store(lanes, 2, lane, b10 * i00 + b11 * i10)
        _store(lanes, 3, lane, b10 * i01 + b11 * i11)
        t00, t01 = _load(lanes, 4, lane), _load(lanes, 5, lane)
        t10, t11 = _load(lanes, 6, lane), _load(lanes, 7, lane)
        _store(lanes, 4, lane, t00 * i00 + t01 * i10)
        _store(lanes, 5, lane, t00 * i01 + t01 * i11)
        _store(lanes, 6, lane, t10 * i00 + t11 * i10)
        _store(lanes, 7, lane, t10 * i01 + t11 * i11)
