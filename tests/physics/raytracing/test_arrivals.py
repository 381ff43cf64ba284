import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.raytracing.arrivals import first_arrivals
from support.rocks import (
    CUSPED,
    SHALE,
    TRIPLICATED_ON_THE_AXES,
    christoffel_sweep,
    random_stack,
    snell_ray,
    stack_of,
    stack_of_each,
    stiffer,
    thomsen,
)


def gradient(depth, step, surface=1800.0, gain=1.0):
    speed = surface + gain * np.arange(step / 2, depth, step)
    return sw.Layers.isotropic(step, speed, speed / 2, 2000)


def turning_time(offsets, source, receiver, surface=1800.0, gain=1.0):
    speeds = (surface + gain * source) * (surface + gain * receiver)
    return np.arccosh(1 + gain**2 * (offsets**2 + (receiver - source) ** 2) / (2 * speeds)) / gain


def plain_first_arrivals(layers, source, receiver, offsets):
    """Every isotropic layer beyond the pair is tried as a refractor."""
    upper, lower = sorted([source, receiver])

    def overlap(top, base):
        return np.clip(np.minimum(layers.base, base) - np.maximum(layers.top, top), 0, None)

    direct = overlap(upper, lower)
    times = np.array([snell_ray(direct[direct > 0], layers.vp[direct > 0], offset)[0] for offset in offsets])
    for top, base, speed in zip(layers.top, layers.base, layers.vp, strict=True):
        crossed = direct + 2 * (overlap(lower, top) + overlap(base, upper))
        height, slower = crossed[crossed > 0], layers.vp[crossed > 0]
        if speed > slower.max():
            slowness = np.sqrt(slower**-2 - speed**-2)
            exists = offsets >= (height / slowness).sum() / speed
            times = np.where(exists, np.minimum(times, offsets / speed + height @ slowness), times)
    return times


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
@pytest.mark.parametrize(("source", "receiver", "legs"), [(180, 180, 40), (170, 190, 40), (200, 150, 50)])
@pytest.mark.parametrize("above", [False, True])
def test_a_head_wave_overtakes_the_direct_ray_as_the_closed_form_says(above, source, receiver, legs, wave):
    speeds = np.array([2500, 4500])[:: -1 if above else 1]
    layers = sw.Layers.isotropic(200, speeds, speeds / 2, 2400)
    if above:
        source, receiver = 400 - source, 400 - receiver
    offsets, scale = np.linspace(0, 800, 81), 1 if wave == "P" else 2
    direct = np.hypot(offsets, receiver - source) / 2500
    head = offsets / 4500 + legs * np.sqrt(2500**-2 - 4500**-2)
    ahead = (head < direct) & (offsets > legs * np.tan(np.arcsin(2500 / 4500)))
    first = first_arrivals(layers, source, receiver, offsets, wave)
    assert_allclose(first.time, scale * np.where(ahead, head, direct), rtol=1e-11)
    assert first.kind.tolist() == np.where(ahead, "head", "direct").tolist()
    assert_allclose(first.ray_parameter[ahead], scale / 4500)
    assert_allclose(first.depth, np.where(ahead, 200, np.nan))
    assert first.time[40] == pytest.approx(scale * (0.10219 if legs == 40 else 0.10552), abs=2e-5)


@pytest.mark.parametrize(("source", "receiver"), [(0, 200), (0, 0), (300.4, 300.4), (450, 120.7)])
@pytest.mark.parametrize("upside_down", [False, True])
def test_turning_rays_follow_the_closed_form_of_a_gradient(source, receiver, upside_down):
    layers, offsets = gradient(1500, 1), np.linspace(1500, 4000, 1001)
    expected = turning_time(offsets, source, receiver)
    # The ray is a circle about the level where the speed would be zero.
    centre = (offsets**2 + (1800 + receiver) ** 2 - (1800 + source) ** 2) / (2 * offsets)
    deepest = np.hypot(centre, 1800 + source) - 1800
    if upside_down:
        layers = sw.Layers.isotropic(1, layers.vp[::-1], layers.vs[::-1], 2000)
        source, receiver, deepest = 1500 - source, 1500 - receiver, 1500 - deepest
    first = first_arrivals(layers, source, receiver, offsets)
    assert_allclose(first.time, expected, atol=2e-5)
    assert set(first.kind) == {"turning"}
    assert_allclose(first.depth, deepest, atol=30)


def test_a_ray_that_runs_out_of_gradient_goes_on_as_a_head_wave():
    assert first_arrivals(gradient(300, 1), 0, 0, [1000, 5000]).kind.tolist() == ["turning", "head"]


def test_a_weak_contrast_alone_is_no_gradient():
    assert first_arrivals(sw.Layers.isotropic(100, [3000, 3030], 1500, 2400), 90, 90, [900]).kind[0] == "head"


@settings(max_examples=30)
@given(st.integers(0, 2**32), st.integers(1, 30))
def test_any_stack_agrees_with_trying_every_layer(seed, count):
    layers = random_stack(seed, count)
    source, receiver = np.random.default_rng(seed).uniform(0, layers.edges[-1], 2)
    offsets = layers.edges[-1] * np.geomspace(0.01, 30, 12)
    expected = plain_first_arrivals(layers, source, receiver, offsets)
    assert_allclose(first_arrivals(layers, source, receiver, offsets).time, expected, rtol=1e-10)


def test_many_beds_and_offsets_agree_with_trying_every_layer():
    random = np.random.default_rng(0)
    speed = 2000 + np.cumsum(random.uniform(-0.5, 3, 1200))
    layers, offsets = sw.Layers.isotropic(1, speed, 900, 2000), random.uniform(0, 5000, 600)
    expected = plain_first_arrivals(layers, 3.5, 80.2, offsets)
    assert_allclose(first_arrivals(layers, 3.5, 80.2, offsets).time, expected, rtol=1e-10)


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
@pytest.mark.parametrize("rock", [SHALE, CUSPED, TRIPLICATED_ON_THE_AXES])
def test_a_head_wave_in_vti_layers_matches_a_sweep_of_phase_angles(rock, wave):
    bed = stiffer(rock, 2)
    layers = stack_of_each([rock, bed], 100)
    speed = christoffel_sweep(bed, wave, np.array([np.pi / 2]))[0][0]
    across, down, p = christoffel_sweep(rock, wave, np.radians(np.linspace(0, 60, 100_001)))
    run, time = (80 * np.interp(1 / speed, p, values) for values in (across / down, 1 / down))
    first = first_arrivals(layers, 50, 70, [1000], wave)
    assert first.time[0] == pytest.approx(time + (1000 - run) / speed, abs=1e-9)
    assert (first.kind[0], first.depth[0]) == ("head", 100)


def test_a_bed_counts_by_its_horizontal_velocity():
    layers = stack_of(thomsen(np.array([3000.0, 2900.0]), 1500.0, np.array([0, 0.3]), 0, 0), [100, 100])
    speed = 2900 * 1.6**0.5
    assert first_arrivals(layers, 90, 90, [500]).time[0] == pytest.approx(
        500 / speed + 20 * (3e3**-2 - speed**-2) ** 0.5
    )
    assert first_arrivals(layers, 150, 150, [500]).time[0] == pytest.approx(500 / speed)


def test_s_waves_keep_to_their_side_of_the_water():
    layers = sw.Layers.isotropic(10, [3900, 1500, 2000], [1900, 0, 600], [920, 1030, 2000])  # ice, sea and mud
    for source, receiver in ((20, 20), (22, 28)):
        first = first_arrivals(layers, source, receiver, [900], "SH")
        assert (first.time[0], first.kind[0]) == (pytest.approx(np.hypot(900, receiver - source) / 600), "direct")
    assert first_arrivals(layers, 22, 28, [900]).depth[0] == 10
    for source, receiver in ((15, 15), (15, 25)):
        with pytest.raises(ValueError, match="water"):
            first_arrivals(layers, source, receiver, [900], "SV")


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [((0, 101, [1]), "leaves"), ((np.nan, 5, [1]), "leaves"), ((0, 5, [-1]), "negative"), ((0, 5, [1], "S"), "wave")],
)
def test_bad_requests_are_refused(arguments, fault):
    with pytest.raises(ValueError, match=fault):
        first_arrivals(gradient(100, 10), *arguments)
