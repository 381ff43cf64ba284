"""The compiled loops of `propagator` and `slabs`, which explain the method.

They work on many wavenumbers at once, in lanes: rows of reals that the compiler turns into vector
instructions. A complex entry takes two rows. The loops share one file because Numba's cache watches only that.
"""

from math import factorial
from typing import Any

import numpy as np

from slantwise.physics.full_waveform.compiling import compiled, inlined
from slantwise.physics.medium import Array

TERMS = 16  # of a slab's polynomials in k²
VECTOR = 8  # wavenumbers go fastest in multiples of this
LONGEST_STEP = 1.0  # radians of phase, or e-foldings
# Taylor coefficients of cosh √w and sinh √w / √w. The first one left out is under 1e-10.
_C0, _C1, _C2, _C3, _C4, _C5, _C6 = (1 / factorial(2 * n) for n in range(7))
_S0, _S1, _S2, _S3, _S4, _S5, _S6 = (1 / factorial(2 * n + 1) for n in range(7))
_LANES = 64
# The lanes hold Y and the transfer in rows 0 to 15, a propagator in rows 16 to 47, and then these.
_K, _X, _ONE = 48, 49, 50
_PROPAGATOR = 8  # its first entry


@compiled
def advance(state: Array, table: Array, omega2: Array, k: Array, scalar: bool) -> None:
    """Carry Y (rows 0 to 7 of `state`) and the transfer (rows 8 to 15) from the last layer to the first.

    Each ω² has a row of rising wavenumbers in `k`.
    """
    lanes, each, flat = np.empty((_ONE + 1) * _LANES), k.shape[1], k.ravel()
    for frequency in range(len(omega2)):
        for start in range(frequency * each, (frequency + 1) * each, _LANES):
            count = _fill(lanes, state, flat, start, (frequency + 1) * each)
            for layer in range(len(table) - 1, -1, -1):
                thickness, rho, shear, axial, coupling, lateral, stretch = table[layer]
                inertia = rho * omega2[frequency]
                fastest_change = np.sqrt(abs(inertia) * shear + flat[start + count - 1] ** 2 * stretch)
                steps = int(thickness * fastest_change / LONGEST_STEP) + 1
                if scalar:
                    _set_sh(lanes, count, thickness / steps, inertia, shear, lateral)
                else:
                    _set_psv(lanes, count, thickness / steps, inertia, shear, axial, coupling, lateral)
                for _ in range(steps):
                    _carry(lanes, count, scalar)
            _empty(lanes, state, start, count)


@compiled
def cross_slabs(state: Array, series: Array, odd: Array, bounds: Array, x: Array, k: Array) -> None:
    """Do as `advance` does, through slabs. `bounds` begins with each frequency's first wave, and ends with their stops.

    `series[frequency, part, slab, entry]` is a polynomial in x, to be multiplied by k where the entry is odd.
    """
    lanes, scalar = np.ones((_ONE + 1) * _LANES), len(odd) == 4
    for frequency in range(len(series)):
        stop = bounds[frequency - len(series)]
        for start in range(bounds[frequency], stop, _LANES):
            count = _fill(lanes, state, k, start, stop)
            for lane in range(count):
                lanes[_X * _LANES + lane] = x[np.uint64(start + lane)]
            for slab in range(series.shape[2] - 1, -1, -1):
                for row in range(2 * len(odd)):
                    factor = _K if odd[row // 2] else _ONE
                    _evaluate(lanes, count, 2 * _PROPAGATOR + row, factor, series[frequency, row % 2, slab, row // 2])
                _carry(lanes, count, scalar)
            _empty(lanes, state, start, count)


@compiled
def record_stations(
    legs: Array, field: Array, k: Array, receivers: Array, weights: Array, records_b: bool, heard: Array
) -> None:
    """Carry `field`, the `a` at the source, out over the legs, and fill in the receivers' rows of `heard`.

    A receiver has weights on v₀, k v₀ and v₁, where v is `a`, or Y a if it `records_b`.
    """
    a = field.copy()
    for leg in range(len(receivers)):
        receiver = receivers[leg]
        plain, lateral, vertical = weights[receiver, 0], weights[receiver, 1], weights[receiver, 2]
        for wave in range(len(k)):
            first, second = _times(legs, leg, 8, wave, a[0, wave], a[1, wave])
            a[0, wave], a[1, wave] = first, second
            if records_b:
                first, second = _times(legs, leg + 1, 0, wave, first, second)
            heard[receiver, wave] = (plain + lateral * k[wave]) * first + vertical * second


@compiled
def multiply_steps(table: Array, firsts: Array, omega2: Array, k: Array, products: Array) -> None:
    """Form each slab's propagator, `products[slab, entry]`, at these real ω² and k. A row of `table` is one step."""
    size = 2 if products.shape[1] == 4 else 4
    lanes = np.empty(18 * _LANES)
    for start in range(0, len(k), _LANES):
        count = min(_LANES, len(k) - start)
        for lane in range(count):
            lanes[16 * _LANES + lane], lanes[17 * _LANES + lane] = k[start + lane], omega2[start + lane]
        for slab in range(len(firsts) - 1):
            for entry in range(size * size):
                for lane in range(count):
                    lanes[entry * _LANES + lane] = entry % (size + 1) == 0
            for step in range(firsts[slab + 1] - 1, firsts[slab] - 1, -1):
                h, rho, shear, axial, coupling, lateral, _ = table[step]
                if size == 2:
                    _multiply_sh(lanes, count, h, rho, shear, lateral)
                else:
                    _multiply_psv(lanes, count, h, rho, shear, axial, coupling, lateral)
            for entry in range(size * size):
                for lane in range(count):
                    products[slab, entry, start + lane] = lanes[entry * _LANES + lane]


@inlined
def _times(legs: Array, leg: int, row: int, wave: int, first: complex, second: complex) -> tuple[complex, complex]:
    """Multiply a vector by the matrix that begins at this row of a leg."""
    return (
        complex(legs[leg, row, wave], legs[leg, row + 1, wave]) * first
        + complex(legs[leg, row + 2, wave], legs[leg, row + 3, wave]) * second,
        complex(legs[leg, row + 4, wave], legs[leg, row + 5, wave]) * first
        + complex(legs[leg, row + 6, wave], legs[leg, row + 7, wave]) * second,
    )


@inlined
def _fill(lanes: Array, state: Array, k: Array, start: int, stop: int) -> int:
    """Load the next wavenumbers and their state into the lanes, and return their number."""
    count = min(_LANES, stop - start)
    for lane in range(count):
        lanes[_K * _LANES + lane] = k[np.uint64(start + lane)]
    for row in range(16):
        for lane in range(count):
            lanes[np.uint64(row * _LANES + lane)] = state[row, np.uint64(start + lane)]
    return count


@inlined
def _empty(lanes: Array, state: Array, start: int, count: int) -> None:
    for row in range(16):
        for lane in range(count):
            state[row, np.uint64(start + lane)] = lanes[np.uint64(row * _LANES + lane)]


@inlined
def _load(lanes: Array, entry: int, lane: int) -> complex:
    return complex(lanes[2 * entry * _LANES + lane], lanes[(2 * entry + 1) * _LANES + lane])


@inlined
def _store(lanes: Array, entry: int, lane: int, value: complex) -> None:
    lanes[2 * entry * _LANES + lane] = value.real
    lanes[(2 * entry + 1) * _LANES + lane] = value.imag


@inlined
def _store_four(lanes: Array, entry: int, lane: int, values: tuple[complex, ...]) -> None:
    _store(lanes, entry, lane, values[0])
    _store(lanes, entry + 1, lane, values[1])
    _store(lanes, entry + 2, lane, values[2])
    _store(lanes, entry + 3, lane, values[3])


@inlined
def _reciprocal(value: complex) -> complex:
    scale = 1 / (value.real * value.real + value.imag * value.imag)
    return complex(scale * value.real, -scale * value.imag)


@inlined
def _evaluate(lanes: Array, count: int, row: int, factor: int, c: Array) -> None:
    """Fill a row with the polynomial `c` of each lane's x, times the row `factor`."""
    c0, c1, c2, c3, c4, c5, c6, c7 = c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]
    c8, c9, c10, c11, c12, c13, c14, c15 = c[8], c[9], c[10], c[11], c[12], c[13], c[14], c[15]
    for lane in range(count):
        x = lanes[_X * _LANES + lane]
        y = x * x  # two short chains of products run side by side
        even = c0 + y * (c2 + y * (c4 + y * (c6 + y * (c8 + y * (c10 + y * (c12 + y * c14))))))
        odd = c1 + y * (c3 + y * (c5 + y * (c7 + y * (c9 + y * (c11 + y * (c13 + y * c15))))))
        lanes[np.uint64(row * _LANES + lane)] = (even + x * odd) * lanes[np.uint64(factor * _LANES + lane)]


@inlined
def _sh_step(k: float, h: float, inertia: Any, shear: float, lateral: float) -> tuple[Any, ...]:
    """Give the matrix, row by row, that takes (a, b) a step h nearer the source."""
    m, n = h * shear, h * (k * k * lateral - inertia)
    w = m * n
    cosh = _C0 + w * (_C1 + w * (_C2 + w * (_C3 + w * (_C4 + w * (_C5 + w * _C6)))))
    sinh = _S0 + w * (_S1 + w * (_S2 + w * (_S3 + w * (_S4 + w * (_S5 + w * _S6)))))
    return cosh, -m * sinh, -n * sinh, cosh


@inlined
def _psv_step(
    k: float, h: float, inertia: Any, shear: float, axial: float, coupling: float, lateral: float
) -> tuple[Any, ...]:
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
    return c00, c01, -p00, -p01, c10, c11, -p10, p00, -q00, -q01, c11, -c01, -q10, q00, -c10, c00


@inlined
def _set_sh(lanes: Array, count: int, h: float, inertia: complex, shear: float, lateral: float) -> None:
    for lane in range(count):
        step = _sh_step(lanes[_K * _LANES + lane], h, inertia, shear, lateral)
        _store_four(lanes, _PROPAGATOR, lane, step)


@inlined
def _set_psv(
    lanes: Array, count: int, h: float, inertia: complex, shear: float, axial: float, coupling: float, lateral: float
) -> None:
    for lane in range(count):
        step = _psv_step(lanes[_K * _LANES + lane], h, inertia, shear, axial, coupling, lateral)
        _store_four(lanes, _PROPAGATOR, lane, step[:4])
        _store_four(lanes, _PROPAGATOR + 4, lane, step[4:8])
        _store_four(lanes, _PROPAGATOR + 8, lane, step[8:12])
        _store_four(lanes, _PROPAGATOR + 12, lane, step[12:16])


@inlined
def _multiply_sh(lanes: Array, count: int, h: float, rho: float, shear: float, lateral: float) -> None:
    for lane in range(count):
        m = _sh_step(lanes[16 * _LANES + lane], h, rho * lanes[17 * _LANES + lane], shear, lateral)
        for column in range(2):
            a, b = column * _LANES + lane, (2 + column) * _LANES + lane
            lanes[a], lanes[b] = m[0] * lanes[a] + m[1] * lanes[b], m[2] * lanes[a] + m[3] * lanes[b]


@inlined
def _multiply_psv(
    lanes: Array, count: int, h: float, rho: float, shear: float, axial: float, coupling: float, lateral: float
) -> None:
    for lane in range(count):
        k, inertia = lanes[16 * _LANES + lane], rho * lanes[17 * _LANES + lane]
        m = _psv_step(k, h, inertia, shear, axial, coupling, lateral)
        _multiply_column(lanes, lane, m)
        _multiply_column(lanes, _LANES + lane, m)
        _multiply_column(lanes, 2 * _LANES + lane, m)
        _multiply_column(lanes, 3 * _LANES + lane, m)


@inlined
def _multiply_column(lanes: Array, top: int, m: tuple[float, ...]) -> None:
    a, b, c, d = lanes[top], lanes[top + 4 * _LANES], lanes[top + 8 * _LANES], lanes[top + 12 * _LANES]
    lanes[top] = m[0] * a + m[1] * b + m[2] * c + m[3] * d
    lanes[top + 4 * _LANES] = m[4] * a + m[5] * b + m[6] * c + m[7] * d
    lanes[top + 8 * _LANES] = m[8] * a + m[9] * b + m[10] * c + m[11] * d
    lanes[top + 12 * _LANES] = m[12] * a + m[13] * b + m[14] * c + m[15] * d


@inlined
def _row_times(lanes: Array, lane: int, row: int, y: tuple[complex, ...]) -> tuple[complex, complex]:
    """Multiply a row of the propagator by the identity stacked on Y."""
    entry = _PROPAGATOR + 4 * row
    third, fourth = _load(lanes, entry + 2, lane), _load(lanes, entry + 3, lane)
    return (
        _load(lanes, entry, lane) + third * y[0] + fourth * y[2],
        _load(lanes, entry + 1, lane) + third * y[1] + fourth * y[3],
    )


@inlined
def _carry(lanes: Array, count: int, scalar: bool) -> None:
    """Cross the propagator, which turns a into G a and b into B a. Y becomes B G⁻¹, and the transfer gains G⁻¹."""
    if scalar:
        for lane in range(count):
            old = _load(lanes, 0, lane)
            scale = _reciprocal(_load(lanes, _PROPAGATOR, lane) + _load(lanes, _PROPAGATOR + 1, lane) * old)
            b = _load(lanes, _PROPAGATOR + 2, lane) + _load(lanes, _PROPAGATOR + 3, lane) * old
            _store(lanes, 0, lane, b * scale)
            _store(lanes, 4, lane, _load(lanes, 4, lane) * scale)
        return
    for lane in range(count):
        y = _load(lanes, 0, lane), _load(lanes, 1, lane), _load(lanes, 2, lane), _load(lanes, 3, lane)
        g00, g01 = _row_times(lanes, lane, 0, y)
        g10, g11 = _row_times(lanes, lane, 1, y)
        b00, b01 = _row_times(lanes, lane, 2, y)
        b10, b11 = _row_times(lanes, lane, 3, y)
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
