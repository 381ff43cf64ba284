import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

import slantwise as sw
from slantwise.compat.old_waveform import sweep
from support.rocks import random_stack

OMEGA = 2 * np.pi * 40 * (1 + 1e-13j)  # the hint of damping selects the waves that leave
WATER = sw.Layers.isotropic(1, 1500, 0, 1030).pick(0)


def through(layers, half_space, k, wave):
    """Admittance at the top and at the base, and the transfer between them."""
    top, (transfer,) = sweep(layers, half_space, np.array([len(layers)]), OMEGA, k, wave)
    return top, sweep(layers[:0], half_space, np.array([], dtype=int), OMEGA, k, wave)[0], transfer


def energy_flux(a, admittance):
    """The imaginary part of conjugate traction times displacement."""
    b = (admittance @ a[..., None])[..., 0]
    if a.shape[-1] == 1:
        return (b[:, 0].conj() * a[:, 0]).imag
    return (a[:, 1].conj() * b[:, 0] + b[:, 1].conj() * a[:, 0]).imag


@pytest.mark.parametrize(("wave", "below"), [("P", "rock"), ("SH", "rock"), ("P", "water")])
@pytest.mark.parametrize("anisotropic", [False, True])
def test_plane_wave_energy_is_conserved(wave, below, anisotropic):
    rock = random_stack(10, 300, anisotropic)
    layers = sw.Layers.of(rock, rock.thickness / 30, rock.top / 30)
    k = OMEGA.real * np.linspace(0, 1 / 4200, 50)  # evanescent P in the faster layers at the end
    top, base, transfer = through(layers, WATER if below == "water" else layers.pick(-1), k, wave)
    a = np.tile([1] if wave == "SH" else [1e-9, 1 + 0.3j], (len(k), 1))
    leaving = energy_flux((transfer @ a[..., None])[..., 0], base)
    assert (leaving < 0).all()
    assert_allclose(energy_flux(a, top), leaving, rtol=1e-6)


def test_a_layer_reflects_and_transmits_as_the_closed_form_says():
    layers = sw.Layers.isotropic([7.0, 1], [4000, 3000], [2400, 1500], [2600, 2200])
    k = OMEGA.real * np.linspace(0, 0.95 / 1500, 20)
    top, base, transfer = (values[:, 0, 0] for values in through(layers[:1], layers.pick(1), k, "SH"))
    reflected = (base - top) / (base + top)
    transmitted = transfer * (1 + reflected)
    inner, outer = (np.sqrt((OMEGA / vs) ** 2 - k**2) for vs in layers.vs)
    contrast = layers.c44[0] * inner / (layers.c44[1] * outer)
    assert_allclose(transmitted, 1 / (np.cos(7 * inner) - 0.5j * (contrast + 1 / contrast) * np.sin(7 * inner)))
    assert_allclose(abs(reflected) ** 2 + abs(transmitted) ** 2, 1, rtol=1e-9)


def test_p_and_sv_match_the_matrix_exponential_of_the_equations_of_motion():
    rock = random_stack(11, 6, anisotropic=True)
    layers = sw.Layers.of(rock, rock.thickness / 10, rock.top / 10)
    k = OMEGA.real * np.array([0, 1 / 7000, 1 / 3000, 1 / 1000])
    top, base, transfer = through(layers, layers.pick(-1), k, "P")
    for index, wavenumber in enumerate(k):
        a = np.array([1e-9, 1.0])
        uz, shear = top[index] @ a
        field = np.array([1j * a[0], uz, 1j * shear / 1e9, a[1] / 1e9])  # ux, uz, and the tractions in GPa
        for layer, h in enumerate(layers.thickness):
            rho, c11, c13, c33, c44, _ = (value / 1e9 for value in layers.pick(layer).constants)
            dx, inertia = 1j * wavenumber, rho * OMEGA**2
            system = [
                [0, -dx, 1 / c44, 0],
                [-dx * c13 / c33, 0, 0, 1 / c33],
                [-inertia - dx**2 * (c11 - c13**2 / c33), 0, 0, -dx * c13 / c33],
                [0, -inertia, -dx, 0],
            ]
            field = expm(h * np.array(system)) @ field
        a = transfer[index] @ a
        uz, shear = base[index] @ a
        assert_allclose([1j * a[0], uz, 1j * shear / 1e9, a[1] / 1e9], field, rtol=1e-6, atol=1e-16)


@pytest.mark.parametrize("wave", ["P", "SH"])
def test_deeply_evanescent_waves_through_100000_layers_stay_finite_and_feel_only_the_top(wave):
    rock = random_stack(12, 100_000)
    layers = sw.Layers.isotropic(0.1, rock.vp, rock.vs, rock.rho)
    k = np.array([1.0, 5.0])  # decays by e^10000 and more
    top, _, transfer = through(layers, layers.pick(-1), k, wave)
    assert_allclose(top, through(layers[:400], layers.pick(400), k, wave)[0], rtol=1e-9)
    assert abs(transfer).max() < 1e-250
