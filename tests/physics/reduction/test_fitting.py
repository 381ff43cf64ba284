import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.reduction.fitting import held_out_times
from support.rocks import SHALE, TEN_LAYERS, constants, stack_of, stacks, thomsen

ALL_WAVES = ("P", "SV", "SH")
OFFSETS = np.linspace(0, 1500, 16)


def fermat_times(layers, offsets, waves):
    return {wave: (offsets, sw.trace(layers, offsets, wave).time) for wave in waves}


def rms(medium, height, times):
    errors = [sw.arrival(medium, x, height, wave).time - time for wave, (x, time) in times.items()]
    return np.sqrt(np.mean(np.square(errors)))


def test_a_medium_is_recovered_from_its_own_times():
    times = {wave: (OFFSETS, sw.arrival(SHALE, OFFSETS, 1000, wave).time) for wave in ALL_WAVES}
    fit = sw.fit_medium(thomsen(3300.0, 1700.0, 0, 0, 0), 1000, times)
    assert_allclose(constants(fit.medium), constants(SHALE), rtol=1e-7)
    assert fit.unconstrained == ()


@pytest.mark.parametrize(
    ("waves", "offsets", "held"),
    [
        (["P"], OFFSETS, ("c44", "c66")),
        (["SH"], OFFSETS, ("c11", "c13", "c33")),
        (["P"], [0.0], ("c11", "c13", "c44", "c66")),
        (["P"], [7000.0], ("c13", "c33", "c44", "c66")),
        (["P"], [7000.0, 7000.5, 7001.0], ("c13", "c33", "c44", "c66")),
        (["P"], [0.0, 100.0, 200.0], ("c11", "c44", "c66")),
        (ALL_WAVES, [0.0], ("c11", "c13", "c66")),
    ],
)
def test_what_the_times_do_not_constrain_keeps_its_backus_value(waves, offsets, held):
    start = sw.backus(TEN_LAYERS)
    fit = sw.fit_medium(start, 1000, fermat_times(TEN_LAYERS, offsets, waves))
    assert fit.unconstrained == held
    assert [getattr(fit.medium, name) for name in held] == [getattr(start, name) for name in held]


def test_a_vertical_fit_gives_the_time_average_velocity():
    fit = sw.fit_medium(sw.backus(TEN_LAYERS), 1000, fermat_times(TEN_LAYERS, [0.0], ["P"]))
    assert 1e6 / fit.medium.vp == pytest.approx(229.4607, abs=1e-4)


def test_a_path_in_water_alone_is_fitted_by_water():
    water = sw.Layers.isotropic(100, 1500, 0, 1030)
    fit = sw.fit_medium(sw.backus(water), 100, fermat_times(water, OFFSETS, ["P"]))
    assert_allclose(constants(fit.medium), constants(water)[:, 0], rtol=1e-9)


@pytest.mark.parametrize("wave", ["SV", "SH"])
def test_times_that_no_stable_medium_has_end_at_the_edge_of_stability(wave):
    layers = sw.Layers.isotropic([100, 1], [1800, 7000], [380, 4500], 2000)
    times, start = fermat_times(layers, [1e5], [wave]), sw.backus(layers)
    fit = sw.fit_medium(start, 101, times)
    assert fit.medium.stable
    assert rms(fit.medium, 101, times) < rms(start, 101, times)


def test_no_nearby_medium_fits_better():
    times = fermat_times(TEN_LAYERS, OFFSETS, ALL_WAVES)
    best = sw.fit_medium(sw.backus(TEN_LAYERS), 1000, times).medium
    nudges = 1 + np.random.default_rng(0).normal(0, 1e-3, (30, 6))
    assert min(rms(sw.Medium(*constants(best) * nudge), 1000, times) for nudge in nudges) > rms(best, 1000, times)


@settings(max_examples=15)
@given(stacks)
def test_a_fit_is_stable_and_no_worse_than_backus(layers):
    height, start = layers.thickness.sum(), sw.backus(layers)
    times = fermat_times(layers, height * np.linspace(0, 3, 7), ALL_WAVES)
    fit = sw.fit_medium(start, height, times)
    assert fit.medium.stable
    assert rms(fit.medium, height, times) <= rms(start, height, times) + 1e-12


def test_a_medium_is_recovered_from_under_water():
    water = sw.Layers.isotropic(300, 1500, 0, 1030)
    times = fermat_times(water.then(stack_of(SHALE, [1000])), OFFSETS, ["P"])
    fit = sw.fit_medium(thomsen(3300.0, 1500.0, 0, 0, 0.15), 1000, times, water)
    assert_allclose(constants(fit.medium), constants(SHALE), rtol=1e-6)


def test_a_held_out_time_owes_nothing_to_any_time_at_its_offset():
    start, times = sw.backus(TEN_LAYERS), fermat_times(TEN_LAYERS, OFFSETS[::3], ["P", "SH"])
    spoiled = {wave: (x, time * np.where(x == 600, 1.02, 1)) for wave, (x, time) in times.items()}
    before, after = held_out_times(start, 1000, times), held_out_times(start, 1000, spoiled)
    for wave in times:
        assert (before[wave] == after[wave]).tolist() == [False, False, True, False, False, False]


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"times": {"P": ([0, 100, 200], [0.3])}}, "one traveltime for each offset"),
        ({"times": {"P": ([0, 100], [0.3]), "SH": ([0], [0.6, 0.7])}}, "one traveltime for each offset"),
        ({"times": {"S": ([0], [0.3])}}, "wave must be"),
        ({"times": {}}, "at least one"),
        ({"height": 0}, "positive distance"),
        ({"height": np.nan}, "positive distance"),
        ({"start": TEN_LAYERS}, "one medium"),
    ],
)
def test_bad_requests_are_refused(changes, fault):
    with pytest.raises(ValueError, match=fault):
        sw.fit_medium(**{"start": SHALE, "height": 1000, "times": {"P": ([0], [0.3])}} | changes)
