import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.raytracing.depth_times import depth_rays, path_rays
from support.rocks import CUSPED, stack_of, stacks, traced_paths, waves

RATIOS = np.linspace(0, 2, 5)


def traced(layers, depths, wave):
    return traced_paths(layers, [(0, depth, depth) for depth in depths], depths[:, None] * RATIOS, wave)


@settings(max_examples=15)
@given(stacks, waves)
def test_the_times_from_the_top_are_those_of_the_ray_tracer(layers, wave):
    depths = layers.edges[-1] * np.array([0.55, 0.1, 1])
    assert_allclose(depth_rays(layers, depths, RATIOS, wave)[0], traced(layers, depths, wave), rtol=2e-4)


@settings(max_examples=15)
@given(stacks, waves)
def test_buried_sources_rising_rays_and_reflections_under_water_are_those_of_the_ray_tracer(rock, wave):
    height = rock.edges[-1]
    layers = sw.Layers.isotropic(50, 1500, 0, 1030, top=-50).then(rock)
    paths = height * np.array([[0.3, 0.6, 0.6], [0.9, 0.9, 0.5], [0.2, 0.8, 0.4], [0, 1, 0]])
    paths[-1, 0] = -20 * (wave == "P")
    offsets = np.tile(height * np.array([0, 0.4, 1, 4]), (len(paths), 1))
    assert_allclose(path_rays(layers, paths, offsets, wave)[0], traced_paths(layers, paths, offsets, wave), rtol=2e-4)


def test_the_earliest_branch_is_taken_and_a_sliver_is_grazed():
    cusped = stack_of(CUSPED, [100, 200])
    assert_allclose(depth_rays(cusped, cusped.base, RATIOS, "SV")[0], traced(cusped, cusped.base, "SV"), rtol=2e-4)
    head_wave = 200 / 4000 + 100 * np.sqrt(2000.0**-2 - 4000.0**-2)
    sliver = sw.Layers.isotropic([100, 1e-4], [2000, 4000], 1000, 2000)
    assert depth_rays(sliver, sliver.base[1:], RATIOS)[0][0, -1] == pytest.approx(head_wave, abs=1e-6)
