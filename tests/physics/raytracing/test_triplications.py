"""qSV where δ is well above ε, so that its wavefront folds about the vertical and the horizontal."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.models.media import Passage
from slantwise.physics.raytracing.arrivals import first_arrivals
from support.rocks import (
    SHALE,
    TRIPLICATED_ON_THE_AXES,
    arrivals_on,
    christoffel_sweep,
    constants,
    stack_of,
    stack_of_each,
    stiffer,
    thomsen,
)

OFFSETS = np.geomspace(2, 30_000, 120)
UNIFORM = stack_of(TRIPLICATED_ON_THE_AXES, [300, 700])


@pytest.mark.parametrize(("upper", "widest"), [(stiffer(SHALE, 0.5), 89), (stiffer(TRIPLICATED_ON_THE_AXES, 0.8), 65)])
def test_rays_match_a_dense_sweep_of_phase_angles(upper, widest):
    across, down, p = christoffel_sweep(TRIPLICATED_ON_THE_AXES, "SV", np.radians(np.linspace(-40, 130, 200_000)))
    upper_across, upper_down, upper_p = christoffel_sweep(
        upper, "SV", np.radians(np.linspace(-widest, widest, 100_001))
    )
    reach = 900 * across / down + 100 * np.interp(p, upper_p, upper_across / upper_down)
    time = 900 / down + 100 * np.interp(p, upper_p, 1 / upper_down)
    descending = [
        rows for rows in np.split(np.arange(len(p)), np.flatnonzero(np.diff(down > 0)) + 1) if down[rows[0]] > 0
    ]
    found = [np.concatenate([arrivals_on(reach[rows], time[rows], x) for rows in descending]) for x in OFFSETS]
    rays = sw.trace(stack_of_each([upper, TRIPLICATED_ON_THE_AXES], [100, 900]), OFFSETS, "SV")
    assert_allclose(rays.time, [min(times) for times in found], rtol=1e-7)
    assert rays.branches.tolist() == [len(times) for times in found]
    assert rays.branches[[0, 80, -1]].tolist() == [3, 1, 3]
    assert_allclose(rays.layer_times.sum(axis=1), rays.time, rtol=1e-8)
    assert_allclose(rays.weights.max(axis=1), rays.max_weight, rtol=1e-8)


@pytest.mark.parametrize("delta", [0.09, 0.1, 0.1 + 1e-9, 0.1001, 0.18])
def test_a_uniform_stack_has_its_rocks_times_on_both_sides_of_the_triplications_onset(delta):
    rock = thomsen(3000.0, 1200.0, 0.02, delta, 0)
    rays, straight = sw.trace(stack_of(rock, [300, 700]), OFFSETS, "SV"), sw.arrival(rock, OFFSETS, 1000, "SV")
    assert_allclose(rays.time, straight.time, rtol=1e-10)
    assert_allclose(rays.ray_parameter, straight.ray_parameter, rtol=1e-6)
    assert_allclose(rays.takeoff_deg, np.degrees(np.arctan(OFFSETS / 1000)), rtol=1e-6)
    assert_allclose(constants(rays.medium()).T, [constants(rock)] * len(OFFSETS), rtol=1e-8)


def test_a_slight_change_to_the_layers_moves_the_times_slightly():
    layers = stack_of_each([stiffer(TRIPLICATED_ON_THE_AXES, 1 + 1e-7 * step) for step in range(20)], 50)
    assert_allclose(sw.trace(layers, OFFSETS, "SV").time, sw.trace(UNIFORM, OFFSETS, "SV").time, rtol=1e-5)


def test_the_longest_offsets_are_reached_at_the_fastest_layers_horizontal_velocity():
    layers = stack_of_each([stiffer(TRIPLICATED_ON_THE_AXES, 1 - 0.004 * step) for step in range(10)], 100)
    assert sw.trace(layers, [1e6], "SV").ray_parameter[0] == pytest.approx(1 / 1200, rel=1e-7)


def test_a_shot_ray_keeps_its_angle_and_is_the_traced_one():
    layers = stack_of_each([TRIPLICATED_ON_THE_AXES, stiffer(SHALE, 0.5)], [900, 100])
    traced = sw.trace(layers, OFFSETS[60:], "SV")
    shot = sw.shoot(layers, traced.takeoff_deg, "SV")
    assert traced.backward
    assert set(shot.status) == {"ok"}
    assert_allclose([shot.offset, shot.time, shot.takeoff_deg], [traced.offset, traced.time, traced.takeoff_deg], 1e-7)


def test_in_uniform_rock_the_direct_ray_is_first():
    for receiver in (250, 400):
        first = first_arrivals(UNIFORM, 250, receiver, OFFSETS, "SV")
        assert_allclose(first.time, sw.arrival(TRIPLICATED_ON_THE_AXES, OFFSETS, receiver - 250, "SV").time, rtol=1e-10)
        assert set(first.kind) == {"direct"}


def test_a_triplicated_overburden_that_is_left_out_of_the_medium_keeps_its_early_rays():
    passage, offsets = Passage(UNIFORM, averaged_from=300), OFFSETS[[0, 80, -1]]
    rays = sw.trace(UNIFORM, offsets, "SV")
    for medium in (passage.backus, rays.medium("slant", passage.counted)):
        assert_allclose(passage.arrival(medium, offsets, "SV").time, rays.time, rtol=1e-7)
