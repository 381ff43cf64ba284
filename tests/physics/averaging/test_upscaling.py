import numpy as np
import pytest
from bruges.rockphysics import anisotropy
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import norm

import slantwise as sw
from support.rocks import constants, random_stack

windows = st.sampled_from(["boxcar", "gaussian"])
lengths = st.floats(-2, 4).map(lambda power: 10**power)


@given(windows, lengths)
def test_a_uniform_log_comes_back_unchanged(window, length):
    layers = sw.Layers.isotropic(np.random.default_rng(0).uniform(0.05, 0.4, 500), 3000, 1500, 2300, top=2000)
    assert_allclose(constants(sw.upscale(layers, length, window)), constants(layers), rtol=1e-12)


@given(windows, lengths)
def test_each_sample_is_the_backus_average_under_its_window(window, length):
    layers = random_stack(7, 400, anisotropic=True)
    middles = (layers.top + layers.base)[:, None] / 2
    if window == "boxcar":
        integral = np.clip(layers.edges, middles - length / 2, middles + length / 2)
    else:
        integral = norm.cdf(layers.edges, middles, length / np.sqrt(12))
    plain = sw.backus(layers, np.diff(integral))
    assert_allclose(constants(sw.upscale(layers, length, window)), constants(plain), rtol=1e-8)


@pytest.mark.parametrize("samples", [5, 21, 81])
def test_the_boxcar_agrees_with_bruges_where_the_window_is_whole_samples(samples):
    rock, step = random_stack(8, 600), 0.25
    ours = sw.upscale(sw.Layers.isotropic(step, rock.vp, rock.vs, rock.rho), samples * step)
    theirs = [
        *anisotropy.backus(rock.vp, rock.vs, rock.rho, samples * step, step),
        *anisotropy.thomsen_parameters(rock.vp, rock.vs, rock.rho, samples * step, step),
    ]
    inner = np.s_[:, samples:-samples]  # bruges pads the ends, where we shorten the window
    computed = np.array([ours.vp, ours.vs, ours.rho, ours.delta, ours.epsilon, ours.gamma])
    assert_allclose(computed[inner], np.array(theirs)[inner], rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize("window", ["boxcar", "gaussian"])
def test_a_frequency_sets_the_length_through_the_backus_number(window):
    layers = random_stack(9, 300)
    length = sw.window_length(layers, 30, 0.5, window)
    assert 30 * length / sw.upscale(layers, length, window).vs.min() == pytest.approx(0.5, rel=1e-7)
    assert sw.window_length(sw.Layers.isotropic([50, 50], 3000, 1500, 2300), 25) == pytest.approx(20)


@pytest.mark.parametrize("window", ["boxcar", "gaussian"])
def test_one_depth_gives_one_medium(window):
    layers = random_stack(9, 300)
    one, several = (sw.upscale(layers, 20, window, depths) for depths in (100, [50, 100]))
    assert_allclose(constants(one), constants(several)[:, 1], rtol=1e-12, strict=True)


@pytest.mark.parametrize("depths", [[], [[1, 2]], np.nan, [1, np.nan, 3], [2, 1], -5, 1e9])
def test_depths_that_give_no_average_are_refused(depths):
    with pytest.raises(ValueError, match="depths must"):
        sw.upscale(random_stack(9, 30), 20, depths=depths)
