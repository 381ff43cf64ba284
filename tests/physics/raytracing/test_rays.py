import laytracer
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import slantwise as sw
from support.rocks import (
    CUSPED,
    SHALE,
    TEN_LAYERS,
    TEN_VP,
    arrivals_on,
    christoffel_sweep,
    constants,
    random_stack,
    snell_ray,
    stack_of_each,
    stacks,
    stiffer,
    waves,
)

ratios = st.floats(0.01, 5)


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
def test_isotropic_rays_match_plain_sums(wave):
    layers = random_stack(4, 3000)
    offsets = layers.thickness.sum() * np.array([0, 0.01, 0.3, 1, 2, 10, 100])
    rays = sw.trace(layers, offsets, wave)
    for index, offset in enumerate(offsets):
        speed = layers.vertical_speed(wave)
        time, lengths = snell_ray(layers.thickness, speed, offset)
        assert rays.time[index] == pytest.approx(time, rel=1e-11)
        assert_allclose(rays.lengths[index], lengths, rtol=1e-7)
        assert rays.max_weight[index] == pytest.approx(lengths.max() / lengths.sum(), rel=1e-7)
        for weighting, weights in (("slant", lengths), ("traveltime", lengths / speed)):
            plain = constants(sw.backus(layers, weights))
            assert_allclose(constants(rays.medium(weighting))[:, index], plain, rtol=1e-8)


@pytest.mark.parametrize("ratio", [1, 100, 10_000])
def test_grazing_rays_along_a_thin_fast_layer(ratio):
    layers = sw.Layers.isotropic([500, 0.15, 500], [3000, 6000, 3500], 1500, 2400)
    rays = sw.trace(layers, [1000 * ratio])
    assert rays.time[0] == pytest.approx(snell_ray(layers.thickness, layers.vp, 1000 * ratio)[0], rel=1e-11)
    if ratio >= 100:
        head_wave = 1000 * ratio / 6000 + 500 * (np.sqrt(3000**-2 - 6000**-2) + np.sqrt(3500**-2 - 6000**-2))
        assert rays.time[0] == pytest.approx(head_wave, abs=1e-9)
        assert rays.max_weight_layer[0] == 1


@given(stacks, ratios, waves)
def test_the_slope_of_time_against_offset_is_the_ray_parameter(layers, ratio, wave):
    offset = ratio * layers.thickness.sum()
    rays = sw.trace(layers, offset * np.array([1 - 1e-5, 1, 1 + 1e-5]), wave)
    assert (rays.time[2] - rays.time[0]) / (2e-5 * offset) == pytest.approx(rays.ray_parameter[1], rel=1e-5)


@given(stacks, ratios, waves)
def test_reversing_the_stack_keeps_the_time(layers, ratio, wave):
    offset = [ratio * layers.thickness.sum()]
    assert_allclose(sw.trace(layers[::-1], offset, wave).time, sw.trace(layers, offset, wave).time, rtol=1e-11)


@given(stacks, waves)
def test_the_legs_of_a_ray_add_up(layers, wave):
    offsets = layers.thickness.sum() * np.linspace(0.1, 4, 30)
    rays = sw.trace(layers, offsets, wave)
    assert_allclose(np.sqrt(rays.lengths**2 - layers.thickness**2).sum(axis=1), offsets, rtol=1e-7)
    assert_allclose(rays.layer_times.sum(axis=1), rays.time, rtol=1e-8)
    assert_allclose(rays.weights.max(axis=1), rays.max_weight, rtol=1e-8)


def test_an_offset_has_one_time_whatever_others_are_asked_for():
    layers = random_stack(5, 200, anisotropic=True)
    assert sw.trace(layers, [700]).time[0] == pytest.approx(sw.trace(layers, [0, 700, 1e6]).time[1], rel=1e-14)


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
@pytest.mark.parametrize("lower", [SHALE, CUSPED], ids=["smooth", "cusped"])
def test_vti_rays_match_a_dense_sweep_of_phase_angles(lower, wave):
    upper = stiffer(SHALE, 0.7)
    layers = stack_of_each([upper, lower], [100, 900])
    angles = np.linspace(0, np.radians(89), 100_001)
    across, down, p = christoffel_sweep(lower, wave, angles)
    upper_across, upper_down, upper_p = christoffel_sweep(upper, wave, angles)
    reach = 900 * across / down + 100 * np.interp(p, upper_p, upper_across / upper_down)
    time = 900 / down + 100 * np.interp(p, upper_p, 1 / upper_down)
    offsets = np.linspace(10, 3000, 150)
    found = [arrivals_on(reach, time, offset) for offset in offsets]
    rays = sw.trace(layers, offsets, wave)
    assert_allclose(rays.time, [min(times) for times in found], atol=1e-8)
    assert rays.branches.tolist() == [len(times) for times in found]
    assert rays.branches.max() == (3 if lower is CUSPED and wave == "SV" else 1)


def test_a_takeoff_angle_follows_snell():
    rays = sw.shoot(TEN_LAYERS, [30])
    cosine = np.sqrt(1 - (0.5 * TEN_VP / TEN_VP[0]) ** 2)
    assert_allclose(rays.lengths[0], 100 / cosine, rtol=1e-12)
    assert_allclose([rays.offset[0], 1e3 * rays.time[0]], [1072.5349, 330.5208], atol=1e-4)


@given(stacks, st.just(0) | ratios, waves)
def test_shooting_at_a_traced_angle_gives_the_same_ray(layers, ratio, wave):
    traced = sw.trace(layers, [ratio * layers.thickness.sum()], wave)
    shot = sw.shoot(layers, traced.takeoff_deg, wave)
    assert_allclose(shot.ray_parameter, traced.ray_parameter, rtol=1e-9, atol=1e-18)


def test_a_takeoff_past_critical_names_the_depth():
    down, up = sw.shoot(TEN_LAYERS, [30, 35.3, 40, 80]), sw.shoot(TEN_LAYERS[::-1], [60])
    assert down.status.tolist() == ["ok", *(f"past_critical at {depth}.00 m" for depth in (400, 200, 100))]
    assert np.isnan(down.time[1:]).all()
    assert up.status.tolist() == ["past_critical at 900.00 m"]


def test_an_exactly_critical_takeoff_does_not_get_through():
    assert sw.shoot(sw.Layers.isotropic(10, [2000, 4000], 1000, 2000), [30]).status[0] == "past_critical at 10.00 m"


@pytest.mark.parametrize("reflected", [False, True])
@pytest.mark.parametrize("wave", ["P", "SV"])
def test_times_agree_with_laytracer(wave, reflected):
    layers, offsets = random_stack(6, 40), np.linspace(50, 1500, 8)
    source, receiver, reflector = layers.edges[-1] * 0.07, layers.edges[-1] * 0.55, layers.edges[35]
    path = layers.between(source, receiver)
    if reflected:
        path = layers.between(source, reflector).then(layers.between(reflector, receiver))
    theirs = laytracer.trace_rays(
        np.array([[0, 0, source]]),
        np.array([[offset, 0, receiver] for offset in offsets]),
        pd.DataFrame({"Depth": layers.top, "Vp": layers.vp, "Vs": layers.vs}),
        source_phase=wave,
        reflection=[(reflector, wave)] if reflected else None,
        tol=1e-6,
        max_iter=100,
        n_jobs=1,
        verbose=False,
    )
    assert_allclose(sw.trace(path, offsets, wave).time, theirs.travel_times, rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: sw.trace(TEN_LAYERS, [-1]), "not negative"),
        (lambda: sw.trace(TEN_LAYERS, [np.nan]), "finite"),
        (lambda: sw.trace(TEN_LAYERS, [1], "S"), "wave must be"),
        (lambda: sw.shoot(TEN_LAYERS, [90]), "90 degrees"),
        (lambda: sw.trace(sw.Layers.isotropic(1, 1500, 0, 1000), [1], "SH"), "water"),
    ],
)
def test_bad_requests_are_refused(call, fault):
    with pytest.raises(ValueError, match=fault):
        call()
