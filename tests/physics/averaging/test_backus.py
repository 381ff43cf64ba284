import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import slantwise as sw
from support.rocks import SHALE, TEN_LAYERS, constants, random_stack, stacks, waves


def test_two_equal_layers_match_rockphypy():
    medium = sw.backus(sw.Layers.isotropic([1, 1], [3000, 4500], [1500, 2600], [2300, 2600]))
    assert_allclose(constants(medium)[1:] / 1e9, [36.326712, 12.367227, 29.716564, 7.995763, 11.3755], atol=1e-6)
    assert_allclose([medium.epsilon, medium.delta, medium.gamma], [0.111220, -0.044264, 0.211346], atol=1e-6)
    assert medium.rho == 2450


def test_any_weights_match_the_formulas_in_lame_parameters():
    layers, weights = random_stack(1, 12), np.random.default_rng(2).random(12)
    mu, lam = layers.c44, layers.c13

    def mean(values):
        return np.average(values, weights=weights)

    c33, ratio = 1 / mean(1 / (lam + 2 * mu)), mean(lam / (lam + 2 * mu))
    c11 = mean(4 * mu * (lam + mu) / (lam + 2 * mu)) + c33 * ratio**2
    expected = [mean(layers.rho), c11, c33 * ratio, c33, 1 / mean(1 / mu), mean(mu)]
    assert_allclose(constants(sw.backus(layers, 7 * weights)), expected, rtol=1e-13)


@given(stacks)
def test_one_layer_is_its_own_average(layers):
    assert_allclose(constants(sw.backus(layers[:1])), constants(layers.pick(0)), rtol=1e-12)


@given(stacks, st.floats(0.01, 0.99), waves)
def test_splitting_a_layer_changes_nothing(layers, share, wave):
    split = layers.split(layers.top + share * layers.thickness)
    offsets = layers.thickness.sum() * np.array([0, 0.7, 3])
    whole, pieces = sw.trace(layers, offsets, wave), sw.trace(split, offsets, wave)
    assert len(split) == 2 * len(layers)
    assert_allclose(constants(sw.backus(split)), constants(sw.backus(layers)), rtol=1e-11)
    assert_allclose(pieces.time, whole.time, rtol=1e-10)
    assert_allclose(constants(pieces.medium()), constants(whole.medium()), rtol=1e-8)


@given(stacks, waves)
def test_slant_equals_thickness_at_zero_offset(layers, wave):
    assert_allclose(constants(sw.trace(layers, [0], wave).medium())[:, 0], constants(sw.backus(layers)), rtol=1e-9)


@given(stacks, st.integers(0, 1000))
def test_stable_layers_give_a_stable_average(layers, seed):
    medium = sw.backus(layers, np.random.default_rng(seed).random(len(layers)) ** 4)
    c12 = medium.c11 - 2 * medium.c66
    normal = [[medium.c11, c12, medium.c13], [c12, medium.c11, medium.c13], [medium.c13, medium.c13, medium.c33]]
    assert min(*np.linalg.eigvalsh(normal), medium.c44, medium.c66) > 0
    assert medium.stable


def test_the_stability_check_sees_an_unstable_medium():
    assert not sw.Medium(1.0, 4.0, 3.5, 4.0, 1.0, 1.0).stable
    assert sw.Medium(1.0, 4.0, 3.4, 4.0, 1.0, 1.0).stable


def test_an_average_of_vti_averages_is_the_average_of_all():
    layers = random_stack(3, 20)
    halves = [layers[:8], layers[8:]]
    rho, *stiffnesses = np.transpose([constants(sw.backus(half)) for half in halves])
    blocks = sw.Layers.vti([half.thickness.sum() for half in halves], *stiffnesses, rho)
    assert_allclose(constants(sw.backus(blocks)), constants(sw.backus(layers)), rtol=1e-12)


@given(stacks)
def test_the_vertical_backus_time_is_never_below_the_ray_time(layers):
    assert layers.thickness.sum() / sw.backus(layers).vp >= (layers.thickness / layers.vp).sum() * (1 - 1e-12)


def test_the_two_times_agree_at_constant_impedance():
    vp = np.array([2000.0, 3500, 5000])
    layers = sw.Layers.isotropic([5, 9, 2], vp, vp / 2, 8e6 / vp)
    assert 16 / sw.backus(layers).vp == pytest.approx(5 / 2000 + 9 / 3500 + 2 / 5000, rel=1e-13)


def test_traveltime_weighting_of_the_ten_layers():
    assert 1e6 / sw.trace(TEN_LAYERS, [0]).medium("traveltime").vp[0] == pytest.approx(239.7667, abs=1e-4)


def test_nmo_velocity_and_eta_describe_the_moveout():
    offsets = np.linspace(0, 150, 31)
    time = sw.arrival(SHALE, offsets, 1000).time
    _, quadratic, quartic, *_ = np.polynomial.polynomial.polyfit(offsets**2, time**2, 4)
    assert quadratic**-0.5 == pytest.approx(SHALE.nmo_speed, rel=1e-8)
    assert SHALE.nmo_speed * np.sqrt(1 + 2 * SHALE.eta) == pytest.approx(np.sqrt(SHALE.c11 / SHALE.rho), rel=1e-13)
    # The eta term leaves out the effect of vS, which is 3% here.
    assert -quartic * time[0] ** 2 * SHALE.nmo_speed**4 / 2 == pytest.approx(SHALE.eta, rel=0.04)


def test_water_leaves_the_average_without_vertical_shear_stiffness():
    medium = sw.backus(sw.Layers.isotropic([1, 1], [1500, 3000], [0, 1500], [1000, 2000]))
    assert (medium.c44, medium.stable) == (0, False)
    assert medium.c33 == pytest.approx(2 / (1 / 2.25e9 + 1 / 18e9))


@pytest.mark.parametrize("weights", [[1, 2], np.zeros(10), -np.ones(10), np.full(10, np.nan)])
def test_bad_weights_are_refused(weights):
    with pytest.raises(ValueError, match="weights"):
        sw.backus(TEN_LAYERS, weights)
