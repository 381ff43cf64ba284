import numpy as np
import pytest
from numpy.testing import assert_allclose

import slantwise as sw
from support.rocks import CUSPED, SHALE, arrivals_on, christoffel_sweep, stack_of, thomsen

OFFSETS = np.linspace(3, 4000, 400)
FOLDED_ON_THE_AXES = thomsen(3000.0, 1200.0, 0.02, 0.16, 0.05)


def test_sh_and_elliptical_p_wavefronts_are_ellipses():
    medium = thomsen(3000.0, 1500.0, 0.2, 0.2, 0.3)
    assert_allclose(sw.arrival(medium, OFFSETS, 800, "P").time, np.hypot(OFFSETS / 1.4**0.5, 800) / 3000, rtol=1e-12)
    assert_allclose(sw.arrival(medium, OFFSETS, 800, "SH").time, np.hypot(OFFSETS / 1.6**0.5, 800) / 1500, rtol=1e-12)
    assert_allclose(sw.arrival(medium, OFFSETS, 800, "SV").time, np.hypot(OFFSETS, 800) / 1500, rtol=1e-12)


@pytest.mark.parametrize(
    ("medium", "wave", "most_branches"),
    [(SHALE, "P", 1), (SHALE, "SV", 1), (CUSPED, "P", 1), (CUSPED, "SV", 3), (FOLDED_ON_THE_AXES, "SV", 3)],
)
def test_the_earliest_branch_and_their_number_match_a_dense_sweep(medium, wave, most_branches):
    across, down, _ = christoffel_sweep(medium, wave, np.radians(np.linspace(-60, 150, 200_001)))
    found = [
        np.hypot(x, 1000) / arrivals_on(np.arctan2(across, down), np.hypot(across, down), np.arctan2(x, 1000))
        for x in OFFSETS
    ]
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
