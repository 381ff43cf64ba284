import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.averaging.smoothing import smooth
from support.rocks import SHALE, TEN_LAYERS, constants, random_stack, stack_of, stacks, waves
from support.waves import picks


def vertical_time(layers):
    return (layers.thickness / layers.vp).sum()


@given(stacks, st.floats(0.1, 300), waves)
def test_the_span_and_mass_are_kept_and_the_time_lies_between_the_rays_and_backus(layers, frequency, wave):
    smoothed = smooth(layers, frequency, wave)
    assert smoothed.stable.all()
    assert (smoothed.thickness > 0).all()
    assert_allclose(smoothed.edges[[0, -1]], layers.edges[[0, -1]])
    assert smoothed.rho @ smoothed.thickness == pytest.approx(layers.rho @ layers.thickness)
    latest = layers.thickness.sum() / sw.backus(layers).vp
    assert vertical_time(layers) - 1e-9 <= vertical_time(smoothed) <= latest + 1e-9


def test_a_very_long_wave_sees_the_backus_medium_and_a_very_short_one_the_layers():
    assert_allclose(constants(smooth(TEN_LAYERS, 0.1))[:, 0], constants(sw.backus(TEN_LAYERS)))
    sharp = smooth(TEN_LAYERS, 2000)
    assert_allclose(sw.trace(sharp, [0, 1000]).time, sw.trace(TEN_LAYERS, [0, 1000]).time, atol=2e-5)
    assert len(sharp) < 0.5 * 2000 * 40 * vertical_time(TEN_LAYERS)


def test_thin_beds_become_their_backus_medium():
    pair = random_stack(1, 2, anisotropic=True)
    beds = stack_of(pair.pick(np.tile([0, 1], 4000)), 0.05)
    assert_allclose(constants(smooth(beds)).T / constants(sw.backus(beds)), 1, atol=3e-3)


def test_a_uniform_log_is_one_layer_of_the_same_rock():
    smoothed = smooth(stack_of(SHALE, np.full(500, 0.1524)))
    assert constants(smoothed).T.tolist() == [constants(SHALE).tolist()]


@pytest.mark.parametrize(
    ("vp", "frequency", "wave"), [(2000, 30, "P"), (5000, 30, "P"), (5000, 90, "P"), (5000, 30, "SH")]
)
def test_the_window_follows_the_wavelength(vp, frequency, wave):
    layers = sw.Layers.isotropic([500, 0.1, 500], vp, vp / 2, [2400, 2424, 2400])
    smoothed = smooth(layers, frequency, wave)
    excess, middle = (smoothed.rho - 2400) * smoothed.thickness, smoothed.top + smoothed.thickness / 2
    near = abs(middle - 500) < 200
    spread = np.sqrt(np.average((middle[near] - 500) ** 2, weights=excess[near]))
    assert spread == pytest.approx(np.hypot(0.04, 0.22) * layers.vertical_speed(wave)[0] / frequency, rel=0.06)


def test_a_step_between_thick_units_stays_sharp_enough_for_the_wave():
    vp = np.repeat([2500, 4000, 3000], 300) * np.random.default_rng(1).normal(1, 0.01, 900)
    layers = sw.Layers.isotropic(1, vp, vp / 1.9, 2400)
    offsets = [0, 900, 1800]
    assert_allclose(
        sw.trace(smooth(layers), offsets).time, picks(layers, offsets, 30, "P", ends="averaged")[0], atol=5e-4
    )


def test_thick_uniform_beds_keep_their_own_rock():
    smoothed = smooth(TEN_LAYERS)
    middles = smoothed[np.searchsorted(smoothed.top, TEN_LAYERS.top + 50) - 1]
    assert_allclose(constants(middles), constants(TEN_LAYERS), rtol=1e-5)


def test_water_is_left_as_it_is():
    sea = sw.Layers.isotropic(80, 1500, 0, 1030, top=-80)
    smoothed = smooth(sea.then(TEN_LAYERS))
    assert (constants(smoothed[:1]) == constants(sea)).all()
    assert (constants(smoothed[1:]) == constants(smooth(TEN_LAYERS))).all()


@pytest.mark.parametrize(
    ("layers", "frequency", "words"),
    [(TEN_LAYERS, 0, "frequency"), (TEN_LAYERS, np.nan, "frequency"), (TEN_LAYERS[::-1], 30, "directly under")],
)
def test_bad_arguments_are_refused(layers, frequency, words):
    with pytest.raises(ValueError, match=words):
        smooth(layers, frequency)
