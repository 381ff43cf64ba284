from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.averaging.moveout import moveout
from slantwise.physics.averaging.smoothing import smooth
from slantwise.physics.medium import STIFFNESSES
from slantwise.physics.reduction.compacting import compact, compaction, misfit
from slantwise.physics.reduction.targets import Survey
from support.files import ROOT, read_well
from support.rocks import SHALE, TEN_LAYERS, constants, stack_of, stacks, traced_paths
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
    model, misfits, _, short, *_ = compaction(smoothed)
    found = misfits["P"]
    depths = np.append(model.base, model.top + model.thickness / 2)
    worst = abs(traced(model, depths) - traced(smoothed, depths)).max()
    assert not short
    assert 0.6 * found.largest < worst < found.largest + 2e-5 < 0.00052
    assert compaction(smoothed, max_layers=len(model) - 1).short == ["P"]
    assert len(compact(smoothed, tolerance=0.01)) < len(model) < len(compact(smoothed, 40, tolerance=0.0005))


@pytest.mark.parametrize("wave", ["SV", "SH"])
def test_the_shear_misfit_is_that_of_the_rays(platform, wave):
    smoothed = smooth(platform)
    model = compact(smoothed)
    found = misfit(model, smoothed, wave)
    depths = [found.depth, model.base[-1]]
    errors = abs(traced(model, depths, wave) - traced(smoothed, depths, wave)).max(axis=1)
    assert_allclose([found.largest, found.at_base], errors, atol=1e-4)


def test_one_model_keeps_p_from_the_log_smoothed_for_p_and_sh_from_that_smoothed_for_sh(platform):
    for_p, for_s = smooth(platform), smooth(platform, wave="SH")
    alone, both = compact(for_p), compaction(for_p, 30, shear=for_s)
    depths = np.linspace(*platform.edges[[0, -1]], 8)[1:]
    p_times, s_times = traced(for_p, depths), traced(for_s, depths, "SH")
    s_error = abs(traced(both.layers, depths, "SH") - s_times).max()
    assert abs(traced(both.layers, depths) - p_times).max() < 0.0005
    assert s_error < both.misfits["SH"].largest + 5e-5 < 0.002
    assert abs(traced(alone, depths, "SH") - s_times).max() > 3 * s_error


def test_with_shear_a_layer_of_a_gradient_keeps_an_oblique_sv_ray_too():
    vp = np.linspace(2500, 4000, 200)
    layers = sw.Layers.isotropic(5, vp, vp / 2, 2400)
    wanted = sw.trace(layers, [1000], "SV").time
    alone, both = (sw.trace(compact(layers, 2, shear=shear), [1000], "SV").time for shear in (None, layers))
    assert abs(both - wanted) < 1e-4 < 1e-3 < abs(alone - wanted)


def test_a_step_in_shear_alone_becomes_a_boundary_only_if_shear_is_given():
    layers = sw.Layers.isotropic(np.ones(900), 3000, np.repeat([1200, 1700, 1300], [217, 400, 283]), 2400)
    assert compact(layers).edges.tolist() == [0, 900]
    assert compact(layers, shear=layers).edges.tolist() == [0, 217, 617, 900]
    assert compact(layers, shear=layers[300:]).edges[-2] == 617


def test_a_thin_hard_bed_does_not_get_the_sharp_vs_with_the_blurred_vp():
    layers = sw.Layers.isotropic([200, 25, 200], [2000, 6000, 2000], [600, 3600, 600], 2400)
    model = compact(smooth(layers), 40, shear=smooth(layers, 300, "SH"))
    assert model.stable.all()
    assert (model.vp / model.vs).min() > 1.414


def staircase(steps):
    return sw.Layers.isotropic(np.full(steps, 60.0), np.linspace(2000, 4500, steps), 1000, 2400)


def test_with_no_limit_given_it_goes_past_12_layers_only_where_they_miss_the_tolerance():
    layers = staircase(30)
    at_12 = compaction(layers, 12).misfits["P"].largest
    assert len(compact(layers, tolerance=1.05 * at_12)) == 12
    grown = compaction(layers, tolerance=0.95 * at_12)
    assert 12 < len(grown.layers) <= 30
    assert grown.misfits["P"].largest <= 0.95 * at_12 / 4
    assert len(compact(layers, 12, tolerance=1e-5)) == 12
    assert len(compact(staircase(60), tolerance=1e-5)) == 40


def test_s_waves_raise_the_limit_only_if_the_survey_records_them():
    layers = sw.Layers.isotropic(np.full(30, 60.0), 4000, np.linspace(800, 2200, 30), 2400)
    survey = Survey(np.array([[0, 1800, 1800.0]]), 1800 * RATIOS[None])
    unrecorded, recorded = (compaction(layers, shear=layers, survey=survey._replace(s_waves=s)) for s in (False, True))
    assert (len(unrecorded.layers), unrecorded.short) == (12, [])
    assert recorded.misfits["SH"].worst < 0.0005 < 0.002 < unrecorded.misfits["SH"].worst


@pytest.mark.parametrize(
    "shares",
    [[(-1, 0.63, -1)], [(0.83, 0.83, 0.5), (0.83, 0.83, 0.7)], [(-1, 0.55, 0.55), (-1, 0.8, 0.8), (-1, 1, 1)]],
    ids=["reflection", "buried source", "walkaway"],
)
def test_it_keeps_the_times_of_a_survey_that_rays_from_the_top_do_not_serve(platform, shares):
    smoothed, (top, base) = smooth(platform), platform.edges[[0, -1]]
    paths = np.where(np.less(shares, 0), 0, top + np.multiply(shares, base - top))
    heights = 2 * paths[:, 1] - paths[:, 0] - paths[:, 2]
    survey = Survey(paths, heights[:, None] * RATIOS, above=sw.Layers.isotropic(top, 2000, 900, 2100))
    found = compaction(smoothed, 12, survey=survey)
    wanted, built_for_it, not_built = (
        traced_paths(survey.around(layers), paths, survey.offsets)
        for layers in (smoothed, found.layers, compact(smoothed, 12))
    )
    assert abs(built_for_it - wanted).max() == pytest.approx(found.misfits["P"].on_survey, abs=5e-5)
    assert abs(built_for_it - wanted).max() < 0.5 * abs(not_built - wanted).max()


@settings(max_examples=25)
@given(stacks, st.integers(1, 12), st.booleans(), st.booleans())
def test_the_layers_are_stable_and_keep_the_vertical_times_and_nmo_velocity(layers, most, smoothed, with_shear):
    layers = smooth(layers) if smoothed else layers
    model = compact(layers, most, shear=layers if with_shear else None)
    assert len(model) <= most
    assert model.stable.all()
    assert_allclose(model.edges[[0, -1]], layers.edges[[0, -1]])
    whole, wanted = moveout(model), moveout(layers)
    assert_allclose([whole.vp, whole.vs], [wanted.vp, wanted.vs])
    assert with_shear or whole.nmo_velocity == pytest.approx(wanted.nmo_velocity, rel=1e-7)


def test_one_layer_is_the_moveout_medium():
    assert_allclose(constants(compact(TEN_LAYERS, 1))[:, 0], constants(moveout(TEN_LAYERS)))


def test_thick_beds_and_uniform_rock_come_back_as_they_are():
    samples = TEN_LAYERS.split(np.arange(0, 1000, 0.5))
    for shear in (None, samples):
        model = compact(samples, tolerance=1e-5, shear=shear)
        assert_allclose(model.edges, TEN_LAYERS.edges)
        assert_allclose(constants(model), constants(TEN_LAYERS))
    assert constants(compact(stack_of(SHALE, np.ones(300)))).T.tolist() == [constants(SHALE).tolist()]


def test_boundaries_and_water_are_kept_even_beyond_the_limit():
    layers = sw.Layers.isotropic(80, 1500, 0, 1030, top=-80).then(smooth(TEN_LAYERS))
    model = compact(layers, 6, boundaries=[777.7, 123.4, 123.4, 5000, -500, 1000], shear=layers)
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


@pytest.mark.parametrize(
    "keys",
    [{"max_layers": 0}, {"max_layers": 2.5}, {"tolerance": 0}, {"boundaries": [np.nan]}, {"shear": staircase(30)}],
)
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
