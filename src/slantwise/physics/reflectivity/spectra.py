"""The PP response of a stack of VTI layers at each frequency, with all multiples and conversions.

This is the reflectivity method (Fuchs and Müller, 1971) for plane waves, with propagator matrices (Gilbert and
Backus, 1966) and the compiled loops of `full_waveform`. At one ray parameter, the propagator of a slab of many layers
is a smooth function of frequency alone. So it is formed at 16 frequencies and interpolated. Nothing is averaged, and
the cost hardly grows with the number of layers.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from slantwise.physics.full_waveform.kernels import LONGEST_STEP, TERMS, VECTOR, cross_slabs, multiply_steps
from slantwise.physics.full_waveform.propagator import layer_table, stretch
from slantwise.physics.full_waveform.slabs import NODES, ODD_PSV, TO_CHEBYSHEV, TO_POWERS, short_steps
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.interfaces import Admittance, admittance, reflection

_MOST_RADIANS = 14.0  # of phase or e-foldings across a slab. The first term left out is then about 1e-5
_RAYS_AT_ONCE, _SLABS_AT_ONCE = 16, 32


def reflectivity(layers: Layers, ray_parameters: Array, omegas: Array, damping: float) -> Array:
    """Compute the PP response at the top of the first layer, as ray parameters (s/m) × frequencies.

    The frequencies are `omegas` + i `damping`, in rad/s and rising. The first and last layers continue as
    half-spaces. Water may lie on top only.
    """
    wet = int(np.argmax(layers.c44 > 0))
    solid, p, omega = layers[wet:], ray_parameters[:, None], omegas + 1j * damping
    groups = np.array_split(ray_parameters, -(-len(ray_parameters) // _RAYS_AT_ONCE))
    y00, y01, y10, y11 = np.concatenate([_admittance(solid, group, omegas, damping) for group in groups], axis=1)
    if not wet:
        return reflection(solid.pick(0), p, (y00, y01, y10, y11))
    below = y01 - y00 * y11 / y10  # water bears no shear stress
    for layer in range(wet - 1, -1, -1):
        q = np.sqrt(layers.rho[layer] / layers.c33[layer] - p**2 * (1 - 1e-13j))
        own = q / layers.rho[layer]
        echo = (own - below) / (own + below) * np.exp(2j * omega * q * layers.thickness[layer])
        below = own * (1 - echo) / (1 + echo)
    return echo


def _admittance(layers: Layers, p: Array, omegas: Array, damping: float) -> Admittance:
    """Carry the admittance from the lower half-space to the top of the layers."""
    highest = max(omegas[-1], 4 * damping)
    steps, firsts = _slabs(layer_table(layers, "P"), highest, p.max())
    real = np.pad(omegas, (0, -len(omegas) % VECTOR), mode="edge")
    omega = real + 1j * damping
    # The loops' stresses are not divided by iω, and their horizontal parts are divided by i.
    scales = np.array([np.full_like(omega, 1j), -1j / omega, 1j * omega, np.full_like(omega, -1j)])[:, None]
    start = np.array(admittance(layers.pick(-1), p + 0j))[..., None] * scales
    state = np.zeros((16, start[0].size))
    state[0:8:2], state[1:8:2] = start.real.reshape(4, -1), start.imag.reshape(4, -1)

    nodes = np.tile(highest * np.sqrt((1 + NODES) / 2), len(p))
    k = np.repeat(p, TERMS) * nodes
    x, starts = np.tile(2 * real / highest - 1, len(p)), len(real) * np.arange(len(p) + 1)
    conversion, plain = _conversion(highest, damping), np.zeros_like(ODD_PSV)
    for last in range(len(firsts) - 1, 0, -_SLABS_AT_ONCE):
        some = firsts[max(last - _SLABS_AT_ONCE, 0) : last + 1]
        values = np.empty((len(some) - 1, len(ODD_PSV), len(nodes)))
        multiply_steps(steps, some, nodes**2, k, values)
        series = np.empty((len(p), 2, len(values), len(ODD_PSV), TERMS))
        by_entry = values.reshape(-1, len(ODD_PSV), len(p), 1, TERMS).transpose(2, 3, 1, 0, 4)
        np.matmul(by_entry, conversion, out=series.swapaxes(2, 3))
        cross_slabs(state, series, plain, starts, x, x)
    y00, y01, y10, y11 = ((state[0:8:2] + 1j * state[1:8:2]).reshape(4, len(p), -1) / scales)[..., : len(omegas)]
    return y00, y01, y10, y11


def _conversion(highest: float, damping: float) -> Array:
    """Make the matrices that turn a propagator's values at real frequencies into a power series in damped ones.

    There is one for each entry of the propagator. Those for the series' real parts come first, then the imaginary.
    """
    wanted = (1 + NODES) / 2 + 1j * damping / highest
    even = chebvander(2 * wanted**2 - 1, TERMS - 1) @ TO_CHEBYSHEV
    odd = wanted[:, None] * even / np.sqrt((1 + NODES) / 2)
    both = (TO_CHEBYSHEV @ np.array([even, odd])).swapaxes(1, 2) @ TO_POWERS
    return np.ascontiguousarray(np.array([both.real, both.imag])[:, ODD_PSV.astype(int)])


def _slabs(table: Array, omega: float, p: float) -> tuple[Array, Array]:
    """Cut the rows of `layer_table` into short steps, and group those into slabs that are thin enough to interpolate.

    Return the steps, and the index of each slab's first step, followed by the number of steps.
    """
    thickness, rho, shear, *_, stretches = table.T
    change = omega * thickness * np.sqrt(rho * shear + p**2 * stretches)
    steps, counts = short_steps(table, change)
    filled = np.cumsum(np.repeat(change / counts, counts)) // (_MOST_RADIANS - 1.5 * LONGEST_STEP)
    firsts = np.append(np.flatnonzero(np.diff(filled, prepend=-1)), len(steps))
    weighted = steps[:, 1:6] * steps[:, :1]
    while True:
        # Thin layers act together as their Backus medium, in which fields can change faster than in any of them.
        height = np.add.reduceat(steps[:, 0], firsts[:-1])
        rho, shear, axial, coupling, lateral = np.add.reduceat(weighted, firsts[:-1]).T / height
        slowness = np.sqrt(rho * shear + p**2 * stretch(shear, axial, coupling, lateral, "P"))
        thick = np.flatnonzero((omega * height * slowness > _MOST_RADIANS) & (np.diff(firsts) > 1))
        if not len(thick):
            return steps, firsts
        firsts = np.insert(firsts, thick + 1, (firsts[thick] + firsts[thick + 1]) // 2)
