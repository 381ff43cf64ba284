import numpy as np
import pytest
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.raytracing.fan import Fan
from support.rocks import (
    CUSPED,
    SHALE,
    TRIPLICATED_ON_THE_AXES,
    arrivals_on,
    christoffel_sweep,
    stack_of,
    stack_of_each,
    stiffer,
    thomsen,
)

OFFSETS = np.linspace(3, 4000, 400)


def test_sh_and_elliptical_p_wavefronts_are_ellipses():
    medium = thomsen(3000.0, 1500.0, 0.2, 0.2, 0.3)
    assert_allclose(sw.arrival(medium, OFFSETS, 800, "P").time, np.hypot(OFFSETS / 1.4**0.5, 800) / 3000, rtol=1e-12)
    assert_allclose(sw.arrival(medium, OFFSETS, 800, "SH").time, np.hypot(OFFSETS / 1.6**0.5, 800) / 1500, rtol=1e-12)
    assert_allclose(sw.arrival(medium, OFFSETS, 800, "SV").time, np.hypot(OFFSETS, 800) / 1500, rtol=1e-12)


@pytest.mark.parametrize(
    ("medium", "wave", "most_branches"),
    [(SHALE, "P", 1), (SHALE, "SV", 1), (CUSPED, "P", 1), (CUSPED, "SV", 3), (TRIPLICATED_ON_THE_AXES, "SV", 3)],
)
def test_the_earliest_branch_and_their_number_match_a_dense_sweep(medium, wave, most_branches):
    across, down, _ = christoffel_sweep(medium, wave, np.radians(np.linspace(-60, 150, 200_001)))
    angle, velocity = np.arctan2(across, down), np.hypot(across, down)
    found = [np.hypot(x, 1000) / arrivals_on(angle, velocity, np.arctan2(x, 1000)) for x in OFFSETS]
    arrival = sw.arrival(medium, OFFSETS, 1000, wave)
    assert_allclose(arrival.time, [min(times) for times in found], rtol=1e-8)
    assert arrival.branches.tolist() == [len(times) for times in found]
    assert arrival.branches.max() == most_branches


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
def test_the_ray_through_one_layer_is_the_straight_one(wave):
    straight, traced = sw.arrival(CUSPED, OFFSETS, 1000, wave), sw.trace(stack_of(CUSPED, [1000]), OFFSETS, wave)
    assert_allclose(traced.time, straight.time, rtol=1e-11)
    assert_allclose(traced.ray_parameter, straight.ray_parameter, rtol=1e-7)
    assert traced.branches.tolist() == straight.branches.tolist()


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
@pytest.mark.parametrize("medium", [CUSPED, TRIPLICATED_ON_THE_AXES])
@pytest.mark.parametrize(("factor", "thickness"), [(0.5, 300), (2, 300), (2, 0.01)])
def test_a_ray_through_a_medium_and_other_layers_is_the_traced_one(medium, wave, factor, thickness):
    layers = stack_of_each([stiffer(SHALE, factor), medium], [thickness, 700])
    bent, traced = (
        sw.arrival(medium, OFFSETS[::5], 700, wave, Fan(layers[:1], wave)),
        sw.trace(layers, OFFSETS[::5], wave),
    )
    assert_allclose(bent.time, traced.time, rtol=1e-9)
    assert bent.branches.tolist() == traced.branches.tolist()


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: sw.arrival(SHALE, [1, 2, 3], [1, 2]), "one for each ray"),
        (lambda: sw.arrival(sw.Medium(np.nan, 4, 2, 4, 1, 1), [1], 1), "finite constants"),
        (lambda: sw.arrival(sw.Medium(1, -4, 2, 4, 1, 1), [1], 1), "positive"),
    ],
)
def test_bad_requests_are_refused(call, fault):
    with pytest.raises(ValueError, match=fault):
        call()


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
def test_no_offsets_give_no_times(wave):
    assert sw.arrival(SHALE, [], 100, wave).time.tolist() == []
