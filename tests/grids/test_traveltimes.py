"""Grids against closed forms, against the tracer and the picks node by node, and the filling of their gaps."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import slantwise as sw
from slantwise.physics.grids import wave_field
from slantwise.physics.grids.filling import complete
from slantwise.physics.grids.first_arrivals import first_arrival_times
from slantwise.physics.picking import pick_first
from slantwise.physics.waveform import seismograms
from support.rocks import SHALE, christoffel_sweep, random_stack, stack_of, thomsen

every_wave = pytest.mark.parametrize("wave", ["P", "SV", "SH"])
both_methods = pytest.mark.parametrize("method", ["waveform", "rays"])
UNIFORM = sw.Layers.isotropic(200, 3000, 1600, 2400, top=1000)
SEA = sw.Layers.isotropic([100, 400], [1500, 2400], [0, 1100], [1030, 2200])


def closed_form(rock, wave, heights, offsets):
    """Distance over the group velocity in that direction."""
    across, down, _ = christoffel_sweep(rock, wave, np.linspace(0, np.pi / 2, 2001))
    heights = abs(np.asarray(heights))[:, None]
    speed = np.interp(np.arctan2(offsets, heights), np.arctan2(across, down), np.hypot(across, down))
    return np.hypot(heights, offsets) / speed


def beds(seed=1, count=300):
    vp = np.repeat(np.random.default_rng(seed).uniform(2600, 4600, count // 3), 3)
    return sw.Layers.isotropic(np.ones(count), vp, vp / 1.8, 2400)


@every_wave
@both_methods
def test_uniform_vti_rock_gives_the_closed_form_at_every_node(wave, method):
    # The nodes include the station itself, its own depth, the near field and the rock below the layers.
    depths, offsets = np.arange(0, 301, 10.0), np.arange(0, 301, 10.0)
    grid = sw.traveltime_grid(stack_of(SHALE, [220]), 100, depths, offsets, wave, 80, method)
    assert_allclose(grid.time, closed_form(SHALE, wave, depths - 100, offsets), rtol=0, atol=2e-4)
    assert grid.time[10, 0] == 0
    if method == "waveform":
        near = np.hypot((depths - 100)[:, None], offsets) < SHALE.vertical_speed(wave) / 80
        assert_array_equal(grid.filled, near | (depths == 100)[:, None])


@pytest.mark.parametrize(("wave", "epsilon", "delta"), [("P", 0.3, -0.1), ("P", 0.25, 0), ("SV", 0.2, 0.1)])
def test_the_near_field_is_wider_for_a_long_pulse_in_strong_anisotropy(wave, epsilon, delta):
    rock, axis = thomsen(3000.0, 1600.0, epsilon, delta, 0.2), np.arange(0, 501, 20.0)
    grid = sw.traveltime_grid(stack_of(rock, [500]), 100, axis, axis, wave, 30)
    assert_allclose(grid.time, closed_form(rock, wave, axis - 100, axis), rtol=0, atol=3e-4)
    assert not grid.filled[-1].any()


def test_sv_is_not_given_the_time_of_the_p_wave_that_its_source_also_sends():
    rock = thomsen(3000.0, 1600.0, 0.4, 0.1, 0.3)
    grid = sw.traveltime_grid(stack_of(rock, [300]), 100, np.arange(0, 200, 8.0), np.arange(0, 100, 8.0), "SV")
    assert abs(grid.time - grid.ray_time).max() < 2e-3  # P comes 7 ms early at two wavelengths


@both_methods
@pytest.mark.parametrize(
    ("station", "depths", "offsets"),
    [(1100, 1100, 0), (1100, 1100, [250, 90]), (1200, [1500, 1000, 1500, 1200], [300, 7]), (1400, [1390], 120)],
    ids=["itself", "own depth", "unordered", "below"],
)
def test_axes_may_be_single_values_and_in_any_order(method, station, depths, offsets):
    grid = sw.traveltime_grid(UNIFORM, station, depths, offsets, method=method)
    assert_allclose(grid.time, np.hypot(np.reshape(depths, (-1, 1)) - station, offsets) / 3000, rtol=0, atol=1e-5)


@pytest.mark.parametrize("wave", ["P", "SH"])
def test_each_node_has_the_first_pulse_of_its_own_trace(wave, monkeypatch):
    monkeypatch.setattr(wave_field, "_NODES_AT_ONCE", 200)  # three bands
    layers, depths, offsets = beds(), np.arange(20, 290, 10.0), np.arange(0, 200, 10.0)
    grid = sw.traveltime_grid(layers, 100, depths, offsets, wave)
    rows, columns = (index[::7] for index in np.nonzero(~grid.filled))
    traces = seismograms(layers, 100, depths[rows], offsets[columns], 80, wave, ends="averaged")
    picks = [pick_first(trace.times, trace.amplitude, 80, 1e3, wave) for trace in traces]
    assert_allclose(grid.time[rows, columns], [pick.time for pick in picks], rtol=0, atol=2e-5)
    assert_array_equal(grid.distorted[rows, columns], [bool(pick.doubt) for pick in picks])
    assert grid.filled.mean() < 0.12 and abs(grid.time - grid.ray_time).max() > 5e-4


def test_the_stations_own_depth_has_the_delay_of_the_depths_beside_it():
    grid = sw.traveltime_grid(beds(), 100.4, [100.3, 100.4, 100.5], [150, 300], "SH")
    assert grid.filled[1].all() and (abs(grid.time - grid.ray_time) > 2e-4).all()
    assert_allclose(grid.time[1], grid.time[[0, 2]].mean(axis=0), rtol=0, atol=2e-5)


@both_methods
def test_times_in_the_log_do_not_depend_on_how_far_the_grid_reaches(method):
    layers = beds().then(sw.Layers.isotropic(4, 5500, 3000, 2600))
    short, long = (sw.traveltime_grid(layers, 250, [280, end], [200, 900], method=method) for end in (290, 500))
    assert_allclose(short.time[0], long.time[0], rtol=0, atol=2e-5)


@both_methods
def test_below_the_log_the_rock_of_its_end_goes_on_and_not_its_last_sample(method):
    layers = sw.Layers.isotropic([200, 0.05], [3000, 6000], [1600, 3200], 2400)
    near, far = sw.traveltime_grid(layers, 0, [300, 600], 0, method=method).time[:, 0]
    assert 300 / (far - near) == pytest.approx(3000, rel=0.01)


def test_an_overburden_is_not_smoothed():
    layers = sw.Layers.isotropic([50, 1, 50, 100], [2000, 5000, 2000, 2500], [900, 2600, 900, 1200], 2200)
    grid = sw.traveltime_grid(layers, 0, 20, 900, method="rays", log_top=101)
    assert grid.time.item() == pytest.approx(900 / 5000 + 80 * np.sqrt(2000**-2.0 - 5000**-2.0), abs=1e-7)


@pytest.mark.parametrize("station", [10, 100, 300])
def test_p_has_a_time_in_water_and_under_it(station):
    depths, offsets = np.array([0, 60, 100, 200, 400]), np.array([0, 100])
    grid = sw.traveltime_grid(SEA, station, depths, offsets)
    edges = np.interp(np.append(station, depths), [0, 100, 500], [0, 100 / 1500, 100 / 1500 + 400 / 2400])
    assert_allclose(grid.time[:, 0], abs(edges[1:] - edges[0]), rtol=0, atol=5e-4)
    if station < 100:
        assert_allclose(grid.time[:2, 1], np.hypot(100, depths[:2] - station) / 1500, rtol=0, atol=1e-6)


def test_along_the_sea_floor_no_time_lies_far_ahead_of_its_ray():
    layers = sw.Layers.isotropic([100, 300, 200], [1500, 2000, 3500], [0, 700, 1900], [1030, 2000, 2400])
    grid = sw.traveltime_grid(layers, 100, np.arange(0, 700, 20.0), np.arange(0, 500, 20.0), "P", 30)
    assert (grid.time - grid.ray_time).min() > -2e-3


def test_a_pulse_with_almost_no_energy_is_not_trusted():
    layers = sw.Layers.isotropic([100, 100], 3000, 1600, [2400, 2.4e7])
    assert sw.traveltime_grid(layers, 50, [0, 180], 0, "SH", log_top=200).filled.tolist() == [[False], [True]]


@both_methods
def test_s_starts_on_the_sea_floor(method):
    grid = sw.traveltime_grid(SEA, 100, [100, 300], [0, 150], "SH", 40, method)
    assert_allclose(grid.time, np.hypot([[0], [200]], [0, 150]) / 1100, rtol=0, atol=2e-5)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"depths": [-5, 200]}, "-5 m lies above the layers.*overburden"),
        ({"station_depth": -1}, "-1 m lies above the layers"),
        ({"wave": "SH", "depths": [50]}, "S waves do not cross water.*100 m or more"),
        ({"wave": "SV", "station_depth": 50, "method": "rays"}, "S waves do not cross water"),
        ({"offsets": [-1]}, "no offset negative"),
        ({"depths": [np.nan]}, "finite numbers"),
        ({"offsets": []}, "one or more"),
        ({"offsets": {"stop": 100}}, "offsets must be one or more"),
        ({"layers": "well.las"}, "a log's `.layers`, not str"),
        ({"station_depth": [200, 210]}, "station_depth must be one number"),
        ({"frequency": None}, "frequency must be one number"),
        ({"log_top": np.nan}, "log_top must be one number"),
        ({"offsets": [1e30]}, "too many wavelengths"),
        ({"offsets": [2000], "longest_minutes": 1e-4}, "for a waveform: use `method: rays`"),
        ({"depths": np.arange(400), "method": "rays", "frequency": 5, "longest_minutes": 0.01}, "use fewer depths"),
        ({"method": "eikonal"}, "'waveform' or 'rays'"),
        ({"depths": np.arange(3000), "offsets": np.arange(3000)}, "over the limit.*longer steps"),
        ({"depths": [200, 6000], "offsets": [12_000], "frequency": 300}, "too many wavelengths.*`method: rays`"),
        ({"frequency": 1e5, "method": "rays"}, "lower the frequency"),
    ],
)
def test_what_cannot_be_computed_is_refused_with_the_cure(changed, words):
    with pytest.raises(ValueError, match=words):
        sw.traveltime_grid(**{"layers": SEA, "station_depth": 200, "depths": [300], "offsets": [0]} | changed)


@pytest.mark.parametrize("wave", ["P", "SH"])
@pytest.mark.parametrize("seed", range(3))
def test_rays_to_many_depths_are_those_of_the_tracer(seed, wave):
    rough = random_stack(seed, 40, anisotropic=True)
    layers = sw.smooth(rough, 100, wave)
    top, base = layers.edges[[0, -1]]
    station, depths, offsets = (top + base) / 2, np.linspace(top, base, 9), np.linspace(0, 5 * (base - top), 30)
    traced = [sw.first_arrivals(layers, station, depth, offsets, wave) for depth in depths]
    assert {"direct"} < {kind for one in traced for kind in one.kind}
    quick = first_arrival_times(layers, station, depths, offsets, wave, exact=False)
    assert_allclose(quick, [one.time for one in traced], rtol=1e-3)
    grid = sw.traveltime_grid(rough, station, depths, offsets, wave, 100, "rays")
    assert_allclose(grid.time, [one.time for one in traced], rtol=1e-12)


AXIS = np.arange(100, 200, 10.0)
JUMP = np.where(np.add.outer(AXIS, AXIS) > 300, 0.02, 0.001)


def completed(delay, heights=AXIS, offsets=AXIS):
    return complete(delay, heights, offsets, period=0.0125, wavelength=30)


def test_a_jump_and_a_streak_stay_but_lone_spikes_go():
    streaked = JUMP.copy()
    streaked[1, 2:6] = 0.01
    spiked = streaked.copy()
    spiked[3, 1], spiked[8, 8], spiked[0, 0], spiked[9, 5] = 0.015, 0.001, -0.004, 0.04
    delay, filled = completed(spiked)
    assert_allclose(delay, streaked)
    assert_array_equal(filled, spiked != streaked)


def test_a_steep_trend_and_a_coarse_grid_have_no_spikes():
    trend = np.add.outer(AXIS, AXIS) * 4e-4
    assert not completed(trend)[1].any()
    assert not completed(np.eye(10) * 0.02, heights=10 * AXIS)[1].any()


def test_a_gap_on_a_jump_takes_the_delay_of_one_side():
    gapped = np.where(np.random.default_rng(0).random(JUMP.shape) < 0.3, np.nan, JUMP)
    delay, filled = completed(gapped, AXIS + 1e5, AXIS + 1e5)
    assert (np.minimum(abs(delay - 0.001), abs(delay - 0.02)) < 1e-5).all()
    assert (abs(delay - JUMP) < 1e-5).mean() > 0.9 and filled[np.isnan(gapped)].all()


def test_in_the_near_field_the_delay_fades_to_nothing_at_the_station():
    axis = np.arange(0, 60, 5.0)
    distance = np.hypot(axis[:, None], axis)
    delay, _ = completed(np.where(distance < 30, np.nan, 2e-5 * distance), axis, axis)
    assert_allclose(delay, 2e-5 * distance, rtol=0, atol=1e-12)
