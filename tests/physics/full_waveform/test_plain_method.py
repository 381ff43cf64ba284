"""Direct waves and reflections against a plain, slow method that shares no code with them, and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import j0

import slantwise as sw
from slantwise.physics.picking import pick_first
from slantwise.physics.waveform import NotCoveredError, seismograms
from support.rocks import SHALE, stack_of
from support.waves import ricker

every_wave = pytest.mark.parametrize("wave", ["P", "SV", "SH"])
FREQUENCY = 15
# Thickness, vP, vS and density.
ROCK = np.array([[100, 2400, 1300, 2100], [25, 3300, 1900, 2500], [75, 2700, 1400, 2250]], dtype=float)
WATER = [60, 1500, 0, 1030]


def plain_traces(rows, source, receiver, offsets, wave, times):
    """The amplitudes of each isotropic layer's up- and downgoing potentials, solved for all at once.

    They are summed over wavenumber by the midpoint rule, and over frequency term by term. Water is a very soft solid.
    """
    period, edges = 1.0, np.append(0, np.cumsum(rows[:, 0]))
    omega = (2 * np.pi * np.arange(3.5 * FREQUENCY * period) + 6j)[:, None] / period
    k = np.arange(0.5, 300) * 1.1e-3
    omega, k = np.broadcast_arrays(omega, k)
    modes, wanted = (1 if wave == "SH" else 2), int(wave == "SV")

    def plane_wave(layer, mode, sign):
        """The displacements and tractions (GPa) of exp(ikx + sign γ z), and γ."""
        _, vp, vs, rho = np.maximum(rows[layer], 1e-3)
        gamma = np.sqrt(k**2 - (omega / (vs if mode or wave == "SH" else vp)) ** 2)
        dx, dz, mu, inertia = 1j * k, sign * gamma, rho * vs**2 / 1e9, rho * omega**2 / 1e9
        bend = 2 * mu * k**2 - inertia
        if wave == "SH":
            return np.stack([1 + 0 * dz, mu * dz], -1), gamma
        return np.stack([-dz, dx, -bend, 2 * mu * dx * dz] if mode else [dx, dz, 2 * mu * dx * dz, bend], -1), gamma

    last, size = len(rows) - 1, 2 * modes
    # Each wave has unit size at the boundary that it leaves. None comes in from a half-space.
    unknowns = [(n, mode, sign) for n in range(last + 1) for mode in range(modes) for sign in (-1, 1)]
    unknowns = [(n, mode, sign) for n, mode, sign in unknowns if 0 < n + (sign > 0) <= last]
    at_source, at_receiver = (min(np.searchsorted(edges, z, side="right") - 1, last) for z in (source, receiver))
    matrix = np.zeros((*k.shape, size * last, len(unknowns)), dtype=complex)
    incident, weights = np.zeros_like(matrix[..., :1]), np.zeros_like(matrix[..., 0])
    for column, (n, mode, sign) in enumerate(unknowns):
        (field, gamma), origin = plane_wave(n, mode, sign), edges[n + (sign > 0)]
        for edge, side in ((n, -1), (n + 1, 1)):
            if 0 < edge <= last:
                decay = np.exp(-gamma * abs(edges[edge] - origin))[..., None]
                matrix[..., size * (edge - 1) : size * edge, column] = side * field * decay
        if (n, mode) == (at_receiver, wanted):
            weights[..., column] = np.exp(-gamma * abs(receiver - origin))
    for edge, side in ((at_source, -1), (at_source + 1, 1)):
        field, gamma = plane_wave(at_source, wanted, -side)
        if 0 < edge <= last:
            decay = np.exp(-gamma * abs(edges[edge] - source)) / gamma
            incident[..., size * (edge - 1) : size * edge, 0] = -side * field * decay[..., None]
    potential = (weights * np.linalg.solve(matrix, incident)[..., 0]).sum(axis=-1)
    if at_source == at_receiver:
        potential += np.exp(-gamma * abs(receiver - source)) / gamma
    if wave != "SH":  # dilatation and rotation are the potential over the square of its velocity
        potential *= (rows[at_source, 1 + wanted] / rows[at_receiver, 1 + wanted]) ** 2

    omega, k, peak = omega[:, 0], k[0], 2 * np.pi * FREQUENCY
    wavelet = 8 * np.sqrt(np.pi) * omega**2 / peak**3 * np.exp(-((omega / peak) ** 2)) / period
    wavelet[0] /= 2
    step = k[1] - k[0]
    # The midpoint rule's first error term, from the end at k = 0, is taken out.
    spectra = potential @ (j0(np.outer(k, offsets)) * k[:, None] * step) - potential[:, :1] * step**2 / 24
    return [(np.exp(-1j * np.outer(t, omega)) @ (wavelet * s)).real for t, s in zip(times, spectra.T, strict=True)]


def assert_same_traces(traces, rows, source, receiver, offsets, wave):
    plain = plain_traces(rows, source, receiver, offsets, wave, [trace.times for trace in traces])
    for ours, theirs in zip(traces, plain, strict=True):
        assert_allclose(ours.amplitude, theirs, rtol=0, atol=5e-3 * theirs.max())


def first_time(times, amplitude):
    return pick_first(times, amplitude, FREQUENCY, distance=1e6).time


@every_wave
@pytest.mark.parametrize(("source", "receiver"), [(20, 190), (110, 10)], ids=["down", "up"])
def test_a_direct_wave_is_that_of_the_plain_method(wave, source, receiver):
    offsets = [0, 120, 340]  # the last is beyond the angle at which SV's P conversions are critical
    traces = seismograms(sw.Layers.isotropic(*ROCK.T), source, receiver, offsets, FREQUENCY, wave)
    assert_same_traces(traces, ROCK, source, receiver, offsets, wave)


@pytest.mark.parametrize(("source", "receiver"), [(5, 20), (5, 80), (80, 20)], ids=["streamer", "well", "reversed"])
def test_a_reflection_under_water_is_the_wave_through_the_mirrored_stack(source, receiver):
    rows, offsets = np.array([WATER, ROCK[0]]), [0, 250]
    traces = seismograms(sw.Layers.isotropic(*rows.T), source, receiver, offsets, FREQUENCY, reflector_depth=160)
    mirrored = np.array([WATER, ROCK[0] * [2, 1, 1, 1], WATER])
    assert_same_traces(traces, mirrored, source, 320 - receiver, offsets, "P")


@pytest.mark.parametrize(("wave", "cover"), [("P", []), ("SV", []), ("SH", []), ("P", [WATER])], ids=str)
def test_a_reflection_has_the_time_of_a_real_weak_reflector(wave, cover):
    rows, offsets = np.array([*cover, *ROCK]), [0, 90]
    traces = seismograms(sw.Layers.isotropic(*rows.T), 5, 5, offsets, FREQUENCY, wave, reflector_depth=rows[:, 0].sum())
    times = [trace.times for trace in traces]
    # Contrasts whose reflection coefficients do not change with angle, which so near would shift the pulse itself.
    contrast = {"P": [1, 1, 1.01**-0.5, 1.01], "SV": [1, 1, 0.996, 1.007], "SH": [1, 1, 1, 0.99]}[wave]
    with_reflector, without = (
        plain_traces(np.vstack([rows, rows[-1] * below]), 5, 5, offsets, wave, times) for below in (contrast, 1)
    )
    for trace, total, rest in zip(traces, with_reflector, without, strict=True):
        assert first_time(trace.times, trace.amplitude) == pytest.approx(
            first_time(trace.times, total - rest), abs=2e-4
        )


@every_wave
def test_a_reflection_in_uniform_rock_is_the_wavelet_from_the_image_source(wave):
    layers = sw.Layers.isotropic([300, 100], [3000, 5000], [1600, 2800], 2300, top=50)
    depths, offsets = np.array([50, 50, 200]), np.array([0, 900, 400])
    traces = seismograms(layers, 50, depths, offsets, 30, wave, reflector_depth=330)
    for trace, distance in zip(traces, np.hypot(offsets, 280 + 330 - depths), strict=True):
        expected = ricker(trace.times - distance / layers.vertical_speed(wave)[0])
        assert_allclose(trace.amplitude * distance, expected, atol=3e-3)


@every_wave
def test_a_reflection_from_the_sea_floor_down_comes_at_the_time_of_its_ray(wave):
    layers, offsets = sw.Layers.isotropic(*WATER).then(stack_of(SHALE, [400])), [0, 300, 1200]
    source = 10 if wave == "P" else 60
    traces = seismograms(layers, source, source, offsets, 60, wave, ends="averaged", log_top=60, reflector_depth=460)
    rays = sw.trace(layers.between(source, 460).then(layers.between(460, source)), offsets, wave)
    assert_allclose([first_time(trace.times, trace.amplitude) for trace in traces], rays.time, rtol=0, atol=1e-4)


def test_the_sea_floor_itself_reflects_at_the_time_of_its_ray():
    layers = sw.Layers.isotropic(*np.array([WATER, ROCK[0]]).T)
    (trace,) = seismograms(layers, 5, 15, 75, FREQUENCY, reflector_depth=60)
    assert_allclose(trace.amplitude * 125, ricker(trace.times - 125 / 1500, FREQUENCY), atol=1e-12)
    with pytest.raises(NotCoveredError, match="S waves do not cross water"):
        seismograms(layers, 5, 15, 75, FREQUENCY, "SV", reflector_depth=100)


@pytest.mark.parametrize("depth", [20, 50, 201, np.nan])
def test_a_reflector_must_lie_in_the_layers_below_both_ends(depth):
    with pytest.raises(ValueError, match="below the source and the receivers"):
        seismograms(sw.Layers.isotropic(*ROCK.T), 10, 50, 0, FREQUENCY, reflector_depth=depth)


@every_wave
def test_a_traveltime_grid_has_the_first_pulses_of_the_plain_method(wave):
    depths, offsets, times = [10, 190, 260], [170, 300], np.arange(0, 0.4, 1 / (32 * FREQUENCY))
    grid = sw.traveltime_grid(sw.Layers.isotropic(*ROCK.T), 70, depths, offsets, wave, FREQUENCY)
    assert not grid.filled.any() and abs(grid.time - grid.ray_time).max() > 1e-3
    for depth, found in zip(depths, grid.time, strict=True):
        traces = plain_traces(ROCK, 70, depth, offsets, wave, [times] * len(offsets))
        assert_allclose(found, [pick_first(times, trace, FREQUENCY, 1e6, wave).time for trace in traces], atol=2e-4)
