"""The drift curve, the delay of layering and the checks on levels, against known answers."""

import numpy as np
import pytest

from slantwise.physics.averaging.backus import backus
from slantwise.physics.layers import Layers
from slantwise.physics.vsp.drift import FADE_M, DriftFit, layering_delay, vertical_times
from slantwise.physics.vsp.levels import best_shift, boundaries, outliers, pace, reversals
from slantwise.physics.vsp.tool_settings import likely_settings
from support.waves import picks

ROCK = Layers.isotropic(np.full(2000, 0.5), 3000, 1500, 2400, top=1000)
MIDDLES = ROCK.top + 0.25
VALID = np.zeros(len(ROCK), dtype=bool)


def drift_of(change, depths):
    return np.interp(depths, ROCK.edges, np.append(0, np.cumsum(change * ROCK.thickness / 3000)))


def beds(seed, mean_m, count=3000):
    random = np.random.default_rng(seed)
    vp = random.uniform(2600, 4400, count)[np.cumsum(random.random(count) < 0.2 / mean_m)]
    return Layers.isotropic(np.full(count, 0.2), vp, vp / 1.8, 310 * vp**0.25)


def test_very_thin_beds_delay_a_wave_as_backus_says():
    thin = Layers.isotropic(np.full(8000, 0.05), [3000, 4500] * 4000, 1500, [2300, 2600] * 4000)
    expected = 400 / backus(thin).vp - vertical_times(thin)[-1]
    assert layering_delay(thin)[-1] == pytest.approx(expected, rel=0.005)


def test_one_impedance_or_one_interface_delays_nothing():
    layers = beds(0, 2)
    matched = Layers.isotropic(layers.thickness, layers.vp, layers.vs, 9e6 / layers.vp)
    assert abs(layering_delay(matched)).max() < 1e-12
    assert abs(layering_delay(Layers.isotropic([300, 300], [2500, 4500], 1200, 2400))).max() < 3e-5


@pytest.mark.parametrize("mean_bed_m", [0.5, 4, 15])
def test_the_delay_is_that_of_a_full_waveform(mean_bed_m):
    padding = Layers.isotropic([150], 3400, 1900, 2370)
    stack = padding.then(beds(1, mean_bed_m)).then(padding)
    layers = Layers.isotropic(stack.thickness, stack.vp, stack.vs, stack.rho)
    (peak,), _ = picks(layers, [0.0], 30, "P")
    assert layering_delay(layers)[-1] == pytest.approx(peak - vertical_times(layers)[-1], abs=2.5e-4)


@pytest.mark.parametrize("spacing", [15, 100, 300])
def test_a_steady_error_is_recovered(spacing):
    depths = np.arange(1050.0, 1951, spacing)
    change, shift = DriftFit(ROCK, VALID, depths).correction(0.7 + drift_of(0.02, depths))
    assert change[(MIDDLES > 1050) & (MIDDLES < 1950)] == pytest.approx(0.02, abs=0.002)
    assert shift + drift_of(change, depths) == pytest.approx(0.7 + drift_of(0.02, depths), abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_the_curve_follows_the_trend_and_not_the_scatter(seed):
    depths, truth = np.arange(1000.0, 2001, 10), 0.02 + 0.02 * np.sin(MIDDLES / 200)
    drift = drift_of(truth, depths) + np.random.default_rng(seed).normal(0, 5e-4, len(depths))
    fit = DriftFit(ROCK, VALID, depths)
    change, shift = fit.correction(drift)
    # From one level to the next, the scatter alone would change slowness by 21%.
    assert np.std(change - truth) < 0.008
    assert np.std(shift + drift_of(change - truth, depths)) < 2e-4
    assert abs(np.diff(change)).max() < 2e-4
    assert np.nanstd(fit.timing_errors(drift).held_out) == pytest.approx(5e-4, rel=0.25)


def test_a_held_out_error_is_that_of_a_fit_without_the_level():
    depths, drift = np.array([1000.0, 1300, 1600, 2000]), np.array([0, 0.004, 0.001, 0.006])
    change, shift = DriftFit(ROCK, VALID, np.delete(depths, 1)).correction(np.delete(drift, 1))
    errors = DriftFit(ROCK, VALID, depths).timing_errors(drift).held_out
    assert errors[1] == pytest.approx(drift[1] - shift - drift_of(change, 1300))
    assert np.isnan(errors[[0, -1]]).all()


def tool_errors(seed, settings, own=0.0):
    """0.7 ms for each setting of the tool, and `own` (s) for each level."""
    random = np.random.default_rng(seed)
    return random.normal(0, 7e-4, 100)[settings] + random.normal(0, own, len(settings))


LEVELS = np.arange(1005.0, 2000, 15)
TOOLS = {
    "eight levels": (np.arange(67) // 8, 0),
    "five, with scatter, from the bottom up": (np.arange(67)[::-1] // 5, 1e-4),
    "uneven": (np.repeat(np.arange(10), [7, 8, 5, 8, 4, 8, 6, 8, 5, 8]), 0),
}


@pytest.mark.parametrize("tool", TOOLS)
def test_an_error_that_a_tool_s_levels_share_is_not_taken_for_velocity(tool):
    """Taken as independent, such errors change a perfect sonic by 7 to 11%, and are stated as 0.3 ms."""
    truth, fit, results = 0.02 * np.sin(MIDDLES / 300), DriftFit(ROCK, VALID, LEVELS), []
    for seed in range(5):
        errors = tool_errors(seed, *TOOLS[tool])
        drift = drift_of(truth, LEVELS) + errors
        change, shift = fit.correction(drift)
        held_out, shared = fit.timing_errors(drift)
        stated, missed = np.sqrt(np.nanmean(held_out**2)), shift + drift_of(change - truth, LEVELS)
        assert stated > np.std(missed)
        results.append([abs(change - truth).max(), stated / np.std(errors), shared / np.std(errors)])
    largest, stated, shared = np.median(results, axis=0)
    assert largest < 0.01
    assert (stated, shared) == pytest.approx((1.1, 1), abs=0.25)


def test_a_level_that_is_missing_does_not_hide_the_tool():
    given = ~np.isin(np.arange(67), [10, 29, 30, 51])
    (settings, *_) = likely_settings(LEVELS[given], tool_errors(0, np.arange(67) // 8)[given])
    assert settings.numbers.tolist() == (np.arange(67) // 8)[given].tolist()


@pytest.mark.parametrize("change", [0.04 * np.sin(MIDDLES / 40), 0.15 * (abs(MIDDLES - 1500) < 30)])
def test_short_errors_of_the_sonic_are_not_taken_for_a_tool_s(change):
    drift = drift_of(change, LEVELS) + np.random.default_rng(0).normal(0, 1e-4, 67)
    fit = DriftFit(ROCK, VALID, LEVELS)
    found, shift = fit.correction(drift)
    assert fit.timing_errors(drift).shared == 0
    assert np.std(shift + drift_of(found - change, LEVELS)) < 1.2e-4


def test_thousands_of_levels_are_averaged_in_runs():
    depths = np.arange(1000.0, 2000, 0.5)
    drift = drift_of(0.02, depths) + np.random.default_rng(0).normal(0, 5e-4, len(depths))
    change, _ = DriftFit(ROCK, VALID, depths, end_errors=(1e-6, 1e-6)).correction(drift)
    assert change[10:-10] == pytest.approx(0.02, abs=0.002)


def test_a_shared_error_makes_no_layers_above_the_log():
    times = LEVELS / 2000 + tool_errors(0, np.arange(67) // 8)
    assert boundaries(LEVELS, times, shared_error=7e-4).tolist() == [0, 66]


def test_the_change_fades_beyond_the_outermost_levels():
    depths = np.arange(1300.0, 1601, 50)
    change, _ = DriftFit(ROCK, VALID, depths).correction(drift_of((MIDDLES - 1300) / 4000, depths))
    assert (np.diff(change[MIDDLES > 1600]) <= 0).all()
    assert not change[abs(MIDDLES - 1450) > 151 + FADE_M].any()
    assert abs(np.diff(change)).max() < 0.002


def test_doubtful_rock_takes_more_of_the_change():
    depths, doubtful = np.array([1000.0, 1500, 2000]), abs(MIDDLES - 1250) < 50
    change, _ = DriftFit(ROCK, doubtful, depths).correction(drift_of(0.15 * doubtful, depths))
    assert change[doubtful].mean() > 10 * abs(change[~doubtful]).max()
    assert drift_of(change, 2000) == pytest.approx(0.005, abs=2e-4)


def test_a_level_at_the_foot_of_a_stub_of_casing_makes_no_false_layer_of_it():
    stub = MIDDLES < 1012
    cased = Layers.isotropic(ROCK.thickness, np.where(stub, 5600, 3000), 1500, 2400, top=1000)
    depths = np.append(1010, np.arange(1025.0, 1990, 15))
    drift = (depths - 1000) / 3000 - np.interp(depths, cased.edges, vertical_times(cased))
    drift[0] -= 1e-3
    change, shift = DriftFit(cased, stub, depths).correction(drift)
    assert (cased.vp / (1 + change))[MIDDLES < 1010] == pytest.approx(3000, rel=0.1)
    assert shift + (change * 0.5 / cased.vp)[MIDDLES < 1505].sum() == pytest.approx(drift[33], abs=1e-4)


def test_a_shared_error_is_found_under_the_levels_own_scatter():
    rock, depths = Layers.isotropic(np.ones(1800), 3000, 1500, 2400, top=1000), np.arange(1007.5, 2800, 15)
    fit, largest = DriftFit(rock, np.zeros(1800, dtype=bool), depths), []
    for random in map(np.random.default_rng, range(8)):
        errors = random.normal(0, 7e-4, 15)[np.arange(len(depths)) // 8] + random.normal(0, 4e-4, len(depths))
        largest.append(abs(fit.correction(errors).change).max())
    assert np.mean(largest) < 0.03  # 5% if only the groupings that the jumps prove are weighed


def test_a_pinned_level_is_met_exactly():
    depths, drift = np.array([1000.0, 1020, 1040, 2000]), np.array([0.001, 0, 0, 0])
    change, shift = DriftFit(ROCK, VALID, depths, pinned=True).correction(drift)
    assert shift + drift_of(change, 1000) == pytest.approx(0.001, abs=1e-12)


@pytest.mark.parametrize("wrong", [[], [0], [39], [1], [20], [20, 21], [5, 18, 19, 20, 33]])
@pytest.mark.parametrize("error", [-0.006, 0.3])
def test_outliers_are_found_but_a_step_is_kept(wrong, error):
    sonic = np.arange(40) * 0.005
    times = 1.03 * sonic + np.random.default_rng(3).normal(0, 3e-4, 40) + 0.005 * (np.arange(40) > 11)
    times[wrong] += error
    assert np.flatnonzero(outliers(sonic, times, 0.05 * sonic, 4)).tolist() == wrong
    assert pace(sonic, times) == pytest.approx(1.05, abs=0.04)


def test_a_level_goes_back_only_against_valid_shallower_ones():
    depths, times = np.array([1.0, 2, 2, 3, 4, 5]), np.array([1.0, 2.1, 2, 9, 4, 3.5])
    assert np.flatnonzero(reversals(depths, times, times == 9)).tolist() == [5]


def test_the_beds_show_a_shift_in_depth():
    layers, depths = beds(2, 8, 5000), np.arange(100.0, 900, 15)
    times = 1.02 * np.interp(depths, layers.edges, vertical_times(layers))
    shift, share, _ = best_shift(layers.edges, vertical_times(layers), depths - 25, times, 60)
    assert shift == 25
    assert share < 0.1


def test_boundaries_follow_the_rock_and_not_the_scatter():
    depths = np.arange(0.0, 1001, 5)
    times = np.interp(depths, [0, 400, 1000], [0, 0.22, 0.44]) + np.random.default_rng(0).normal(0, 2e-4, 201)
    kept = boundaries(depths, times)
    speeds = np.diff(depths[kept]) / np.diff(times[kept])
    assert abs(np.interp(depths, depths[kept], times[kept]) - times).max() < 1e-3
    assert speeds == pytest.approx(np.where(depths[kept[1:]] <= 400, 400 / 0.22, 600 / 0.22), rel=0.08)
