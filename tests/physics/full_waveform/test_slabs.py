"""The quick ways to a waveform, against the plain ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import jn_zeros

import slantwise as sw
from slantwise.compat.old_waveform import matrices_of, sweep
from slantwise.physics.full_waveform import response, survey
from slantwise.physics.full_waveform.slabs import Slabs
from slantwise.physics.waveform import seismograms
from support.rocks import stack_of, thomsen

both_waves = pytest.mark.parametrize("wave", ["P", "SH"])


def hard_stack(seed):
    """Layers from 1 cm to 30 m, with vP/vS up to 8, ε up to 0.4 and δ on either side of it."""
    random = np.random.default_rng(seed)
    vp, epsilon = random.uniform(1500, 6000, 400), random.uniform(0, 0.4, 400)
    vs = vp / random.choice([1.7, 2.0, 3.0, 8.0], 400)
    rock = thomsen(
        vp, vs, epsilon, epsilon + random.uniform(-0.2, 0.1, 400), random.uniform(0, 0.3, 400), 0 * vp + 2400
    )
    rock = rock.pick(rock.stable)
    return stack_of(rock, 10 ** random.uniform(-2, random.uniform(-1, 1.5), len(rock.c11)))


@both_waves
@settings(max_examples=10)
@given(st.integers(0, 2**32), st.sampled_from([0.02, 0.5, 3.0]))
def test_slabs_give_what_every_layer_gives(wave, seed, largest_k):
    layers, largest_omega = hard_stack(seed), 700
    below, stops = layers.pick(-1), np.array([0, 40, 41, len(layers)])
    omegas, k = np.array([20, 300, largest_omega]) + 15j, np.linspace(0, largest_k, 13)
    slabs = Slabs(layers, below, stops, largest_omega, np.full(5, largest_k), wave)
    found = matrices_of(slabs.cross(omegas, np.full((5, 3), len(k)), np.tile(k, 3)), wave)
    plain = zip(*(sweep(layers, below, stops, omega, k, wave) for omega in omegas), strict=True)
    for ours, parts in zip(found, plain, strict=True):
        expected = np.concatenate(parts, axis=-3)
        assert (abs(ours - expected) <= 1e-3 * abs(expected) + 1e-5 * abs(expected).max(axis=-3, keepdims=True)).all()


def slow_beds():
    """Mud at the top and in thin beds, whose slow waves cannot cross the rock between."""
    vs = np.where(np.arange(60) % 10 == 0, 300, 1800)
    return sw.Layers.isotropic(np.where(vs == 300, 2, 4), 1500 + vs, vs, 2200)


def coupled_guides():
    """Fast beds so thin that slow waves do cross them, though they decay in each."""
    return sw.Layers.isotropic([0.9, 0.1] * 200, [1600, 4000] * 200, [500, 2200] * 200, 2200)


def slow_cover():
    """Under it, wide-angle waves go on as S alone, which a receiver of P does not hear."""
    return sw.Layers.isotropic([20, 180], [1500, 4000], [200, 1400], 2200)


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
@pytest.mark.parametrize("stack", [slow_beds, coupled_guides, slow_cover])
def test_the_waves_left_out_are_not_heard(monkeypatch, stack, wave):
    def record():
        return seismograms(stack(), 1, [10, 120, 160, 200, 200], [50, 150, 300, 0, 300], 30, wave, None)

    quick = record()
    monkeypatch.setattr(response, "_WORTH_PROBING", np.inf)
    monkeypatch.setattr(survey, "_MOST_TERMS", 5000)
    for ours, full in zip(quick, record(), strict=True):
        assert_allclose(ours.amplitude, full.amplitude, rtol=0, atol=1e-5 * full.amplitude.max())


def test_the_wavenumbers_are_zeros_of_the_bessel_function():
    assert_allclose(survey._bessel_zeros(300), jn_zeros(0, 300), rtol=1e-14)
