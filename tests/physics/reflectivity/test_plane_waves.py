"""The plane-wave response against exact coefficients, a closed form and a plain recursion."""

import subprocess
import sys

import numpy as np
import pytest
from bruges.reflection import zoeppritz_rpp

import slantwise as sw
from slantwise.physics.medium import from_thomsen
from slantwise.physics.raytracing.wavefront import phase_speed
from slantwise.physics.reflectivity.interfaces import primaries
from support.reflections import ricker

SHALE, SAND = (2800.0, 1300.0, 2350.0), (3900.0, 2300.0, 2500.0)


def eigenwaves(medium, p):
    """Vertical slownesses and (ux, uz, τzz, τxz) of P and S going down, then up, from a numerical eigenproblem."""
    rho, c11, c13, c33, c44 = medium.rho * 1e-3, *(c * 1e-9 for c in medium.constants[1:5])
    p, ratio = 1e3 * p, c13 / c33
    rows = [[0, -p, 0, 1 / c44], [-p * ratio, 0, 1 / c33, 0], [0, rho, 0, -p]]
    q, vectors = np.linalg.eig(np.array([*rows, [rho - p**2 * (c11 - ratio * c13), 0, -p * ratio, 0]], dtype=complex))
    down = sorted(np.flatnonzero(q.imag + 1e-6 * q.real > 0), key=lambda wave: (q[wave] ** 2).real)
    return 1e-3 * q[down], np.hstack([vectors[:, down], vectors[:, down] * [[1], [-1], [1], [-1]]])


def kennett(layers, p, times, frequency, step=0.1):
    """One interface at a time, at real frequencies, over a window so long that nothing wraps round."""
    frequencies = np.arange(step, 4.5 * frequency, step)
    echo, below = np.zeros((len(frequencies), 2, 2)), eigenwaves(layers.pick(-1), p)[1]
    for layer in range(len(layers) - 2, -1, -1):
        q, waves = eigenwaves(layers.pick(layer), p)
        across = np.linalg.solve(waves, below)
        down, up = (across[rows, :2] + across[rows, 2:] @ echo for rows in (slice(2), slice(2, 4)))
        delay = np.exp(2j * np.pi * np.outer(frequencies, q) * layers.thickness[layer])
        echo, below = delay[:, :, None] * (up @ np.linalg.inv(down)) * delay[:, None, :], waves
    wavelet = 2 / np.sqrt(np.pi) * frequencies**2 / frequency**3 * np.exp(-((frequencies / frequency) ** 2))
    return 2 * step * (np.exp(-2j * np.pi * np.outer(times, frequencies)) @ (echo[:, 0, 0] * wavelet)).real


def random_beds(seed, count):
    random = np.random.default_rng(seed)
    vp = np.append(2200, random.uniform(2000, 5000, count - 1))
    thomsen = random.uniform([0, -0.03, 0], [0.2, 0.1, 0.1], (count, 3)).T
    media = from_thomsen(vp, vp / random.uniform(1.7, 4, count), random.uniform(2000, 2700, count), *thomsen)
    return sw.Layers.vti(random.exponential(6, count) + 0.05, *media.constants[1:], media.rho)


@pytest.mark.parametrize(("upper", "lower"), [(SHALE, SAND), (SAND, SHALE)])
def test_a_lone_interface_gives_the_wavelet_times_zoeppritzs_coefficient(upper, lower):
    angles = np.array([0, 10, 25, 40])
    pair = sw.Layers.isotropic([200, 30], *zip(upper, lower, strict=True), top=1500)
    waves = sw.plane_waves(pair, np.sin(np.radians(angles)) / upper[0], frequency=25, interval=0.002)
    arrivals = 400 * np.cos(np.radians(angles)) / upper[0]
    expected = zoeppritz_rpp(*upper, *lower, angles).real[:, None] * ricker(waves.times - arrivals[:, None], 25)
    np.testing.assert_allclose(waves.amplitude, expected, atol=1e-6)
    np.testing.assert_allclose(waves.times[:2], [0, 0.002])


@pytest.mark.parametrize("angle", [0, 20, 44, 50, 70])
def test_the_coefficients_of_convolution_are_zoeppritzs_also_past_the_critical_angle(angle):
    beds = sw.Layers.isotropic(1, *zip(SHALE, SAND, SHALE, strict=True))
    expected = [complex(zoeppritz_rpp(*one, *other, angle)) for one, other in ((SHALE, SAND), (SAND, SHALE))]
    # bruges has the opposite sign of time.
    np.testing.assert_allclose(primaries(beds, np.radians(angle)), np.conj(expected), atol=1e-9)


def test_the_coefficients_of_vti_rock_are_those_of_the_eigenproblem():
    beds, angle = random_beds(0, 30), np.radians(35)
    expected = []
    for layer in range(len(beds) - 1):
        p = np.sin(angle) / phase_speed(beds.pick(layer), angle, "P")[0]
        (q, upper), (_, lower) = eigenwaves(beds.pick(layer), p), eigenwaves(beds.pick(layer + 1), p)
        assert np.arctan2(p, q[0].real) == pytest.approx(angle)
        expected.append(np.linalg.solve(np.hstack([-upper[:, 2:], lower[:, :2]]), upper[:, 0])[0])
    np.testing.assert_allclose(primaries(beds, angle), expected, atol=1e-9)


@pytest.mark.parametrize("thickness", [0.5, 12, 90])
def test_a_thin_bed_gives_the_series_of_its_multiples(thickness):
    bed = sw.Layers.isotropic([140, thickness, 10], [2800, 5600, 2800], [1300, 3000, 1300], [2300, 2900, 2300])
    waves, r, delay = sw.plane_waves(bed, 0), (2 * 29 - 23) / (2 * 29 + 23), 2 * thickness / 5600
    echoes = sum(r ** (2 * n - 1) * ricker(waves.times - 0.1 - n * delay) for n in range(1, 30))
    np.testing.assert_allclose(waves.amplitude[0], r * ricker(waves.times - 0.1) - (1 - r**2) * echoes, atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_random_vti_beds_agree_with_a_plain_recursion_though_waves_tunnel(seed):
    beds, slownesses = random_beds(seed, 40), [0, 1.5e-4, 2.6e-4]
    waves = sw.plane_waves(beds, slownesses, interval=0.004)
    assert (slownesses[-1] * beds.vp > 1).sum() > 5
    for p, trace in zip(slownesses, waves.amplitude, strict=True):
        np.testing.assert_allclose(trace, kennett(beds, p, waves.times, 30), atol=1e-4)


def test_thin_very_soft_beds_are_not_taken_for_their_mean_velocity():
    beds = sw.Layers.isotropic([3, 0.05] * 30 + [3], [3000, 1600] * 30 + [3000], [1700, 60] * 30 + [1700], 2200)
    waves = sw.plane_waves(beds, 2e-4, interval=0.004)
    # These beds ring for many seconds.
    np.testing.assert_allclose(waves.amplitude[0], kennett(beds, 2e-4, waves.times, 30, step=0.02), atol=1e-4)


def test_the_sea_floor_has_the_coefficient_of_a_liquid_on_a_solid():
    sea = sw.Layers.isotropic([100, 50, 10], [1500, 1500, 2200], [0, 0, 900], [1030, 1030, 2000])
    p = 3e-4
    water, rock, shear = (np.sqrt(velocity**-2.0 - p**2) for velocity in (1500, 2200, 900))
    solid = 2000 * ((1 - 2 * (900 * p) ** 2) ** 2 / rock + 4 * 900**4 * p**2 * shear)
    waves = sw.plane_waves(sea, p)
    expected = (solid - 1030 / water) / (solid + 1030 / water) * ricker(waves.times - 300 * water)
    np.testing.assert_allclose(waves.amplitude[0], expected, atol=1e-6)


def test_one_layer_reflects_nothing_and_many_ray_parameters_are_each_as_alone():
    assert abs(sw.plane_waves(sw.Layers.isotropic(100, *SAND), [0, 2e-4]).amplitude).max() < 1e-6
    beds, slownesses = random_beds(4, 10), np.linspace(-3e-4, 3e-4, 41)
    together = sw.plane_waves(beds, slownesses).amplitude
    np.testing.assert_allclose(together[[3, 37]], sw.plane_waves(beds, slownesses[[37, 37]]).amplitude, atol=1e-5)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"ray_parameters": 0.3}, "no P wave in the first layer"),
        ({"ray_parameters": [np.nan]}, "finite"),
        ({"ray_parameters": []}, "finite"),
        ({"frequency": 0}, "positive"),
        ({"interval": 1e-12}, "too long"),
        ({"layers": sw.Layers.isotropic(10, [3000, 1500, 3000], [1500, 0, 1500], 2000)}, "water may only lie on top"),
        ({"layers": sw.Layers.isotropic([10, 20], *SAND)[::-1]}, "go down"),
    ],
)
def test_a_wrong_call_is_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        sw.plane_waves(**{"layers": sw.Layers.isotropic(10, *SAND), "ray_parameters": 0} | arguments)


def test_importing_the_package_loads_no_compiler():
    program = "import sys, slantwise; assert 'plane_waves' in slantwise.__all__ and 'numba' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
