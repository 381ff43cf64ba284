from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.averaging.moveout import moveout
from slantwise.physics.averaging.smoothing import smooth
from slantwise.physics.medium import STIFFNESSES
from slantwise.physics.reduction.compacting import compact, compaction, misfit
from support.files import ROOT, read_well
from support.rocks import SHALE, TEN_LAYERS, constants, stack_of, stacks
from support.waves import picks

RATIOS = np.linspace(0, 2, 5)


@pytest.fixture(scope="module")
def platform():
    return read_well(ROOT / "data/basin_platform.las").log.layers()


def traced(layers, depths, wave="P"):
    top = layers.top[0]
    return np.array([sw.trace(layers.between(top, depth), RATIOS * (depth - top), wave).time for depth in depths])


def test_it_is_the_fewest_layers_that_keep_the_goal_at_every_depth(platform):
    smoothed = smooth(platform)
    model, found, limited = compaction(smoothed)
    depths = np.append(model.base, model.top + model.thickness / 2)
    worst = abs(traced(model, depths) - traced(smoothed, depths)).max()
    assert not limited
    assert 0.6 * found.largest < worst < found.largest + 2e-5 < 0.00052
    assert compaction(smoothed, max_layers=len(model) - 1).limited
    assert len(compact(smoothed, tolerance=0.01)) < len(model) < len(compact(smoothed, 40, tolerance=0.0005))


@pytest.mark.parametrize("wave", ["SV", "SH"])
def test_the_shear_misfit_is_that_of_the_rays(platform, wave):
    smoothed = smooth(platform)
    model = compact(smoothed)
    found = misfit(model, smoothed, wave)
    depths = [found.depth, model.base[-1]]
    errors = abs(traced(model, depths, wave) - traced(smoothed, depths, wave)).max(axis=1)
    assert_allclose([found.largest, found.at_base], errors, atol=1e-4)


@given(stacks, st.integers(1, 12), st.booleans())
def test_the_layers_are_stable_and_keep_the_vertical_times_and_nmo_speed(layers, most, smoothed):
    layers = smooth(layers) if smoothed else layers
    model = compact(layers, most)
    assert len(model) <= most
    assert model.stable.all()
    assert_allclose(model.edges[[0, -1]], layers.edges[[0, -1]])
    whole, wanted = moveout(model), moveout(layers)
    assert_allclose([whole.vp, whole.vs, whole.nmo_speed], [wanted.vp, wanted.vs, wanted.nmo_speed])


def test_one_layer_is_the_moveout_medium():
    assert_allclose(constants(compact(TEN_LAYERS, 1))[:, 0], constants(moveout(TEN_LAYERS)))


def test_thick_beds_and_uniform_rock_come_back_as_they_are():
    model = compact(TEN_LAYERS.split(np.arange(0, 1000, 0.5)), tolerance=1e-5)
    assert_allclose(model.edges, TEN_LAYERS.edges)
    assert_allclose(constants(model), constants(TEN_LAYERS))
    assert constants(compact(stack_of(SHALE, np.ones(300)))).T.tolist() == [constants(SHALE).tolist()]


def test_boundaries_and_water_are_kept_even_beyond_the_limit():
    layers = sw.Layers.isotropic(80, 1500, 0, 1030, top=-80).then(smooth(TEN_LAYERS))
    model = compact(layers, 6, boundaries=[777.7, 123.4, 123.4, 5000, -500, 1000])
    assert len(model) == 6
    assert (constants(model[:1]) == constants(layers[:1])).all()
    assert {0, 123.4, 777.7} <= set(model.top.round(6))
    assert_allclose(compact(layers, 2, boundaries=[777.7, 123.4]).edges, [-80, 0, 123.4, 777.7, 1000])


@pytest.mark.parametrize("sample", [0, 700, 1500, -1])
def test_one_changed_sample_moves_the_times_a_little(platform, sample):
    factor = np.ones(len(platform))
    factor[sample] = 1.25**2
    changed = replace(platform, **{name: getattr(platform, name) * factor for name in STIFFNESSES})
    before, after = (sw.trace(compact(smooth(layers)), 800 * RATIOS).time for layers in (platform, changed))
    assert_allclose(after, before, atol=2e-4)


@pytest.mark.parametrize("keys", [{"max_layers": 0}, {"max_layers": 2.5}, {"tolerance": 0}, {"boundaries": [np.nan]}])
def test_bad_arguments_are_refused(keys):
    with pytest.raises(ValueError, match=next(iter(keys))):
        compact(TEN_LAYERS, **keys)


def errors_against_the_wave(layers):
    """Of the compact model and of the Backus medium, top to base at 30 Hz. The farthest pick may be in doubt."""
    height = layers.thickness.sum()
    offsets = height * np.linspace(0, 1.9, 6)
    truth = picks(layers, offsets, 30, "P", ends="averaged")[0]
    return sw.trace(compact(smooth(layers)), offsets).time - truth, sw.arrival(
        sw.backus(layers), offsets, height
    ).time - truth


@pytest.mark.parametrize("name", ["basin_shelf", "basin_platform", "basin_no_shear"])
def test_on_the_examples_a_few_layers_hold_and_the_backus_medium_does_not(name):
    layered, backus = errors_against_the_wave(read_well(ROOT / f"data/{name}.las").log.layers())
    assert abs(layered).max() < 0.0015
    assert backus.max() > 0.005


@pytest.mark.parametrize("name", ["ca_alma3", "no_qsi_well2", "no_force_16_2-11A", "us_forge_78B-32_field"])
def test_on_real_logs_it_is_within_a_millisecond_of_the_wave(real_wells, name):
    assert abs(errors_against_the_wave(read_well(real_wells / f"{name}.las").log.layers())[0]).max() < 0.001
