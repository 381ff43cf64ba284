import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.averaging.moveout import merge_by_moveout, moveout
from support.rocks import SHALE, TEN_LAYERS, constants, random_stack, stack_of, stacks


def miss(layers, ratios, wave):
    offsets = np.multiply(ratios, layers.thickness.sum())
    return (
        sw.arrival(moveout(layers), offsets, layers.thickness.sum(), wave).time - sw.trace(layers, offsets, wave).time
    )


def test_two_layers_give_dix_and_the_quartic_term():
    medium = moveout(sw.Layers.isotropic([200, 400], [2000, 4000], [1000, 2500], [2100, 2400]))
    assert_allclose([medium.vp, medium.nmo_speed**2, medium.vs, medium.rho], [3000, 1e7, 600 / 0.36, 2300])
    assert medium.horizontal_speed("SH") ** 2 == pytest.approx((0.2 * 1000**2 + 0.16 * 2500**2) / 0.36)
    delta, f = medium.delta, 1 - medium.c44 / medium.c33
    assert 1 + 8 * (medium.epsilon - delta) * (1 + 2 * delta / f) / (1 + 2 * delta) ** 2 == pytest.approx(1.36)


@pytest.mark.parametrize("anisotropic", [False, True])
@pytest.mark.parametrize(("wave", "order"), [("P", 6), ("SH", 4)])
def test_the_error_against_rays_starts_at_the_first_term_that_is_not_kept(wave, order, anisotropic):
    vertical, near, twice = miss(random_stack(3, 20, anisotropic), [0, 0.04, 0.08], wave)
    assert abs(vertical) < 1e-14
    assert np.log2(twice / near) == pytest.approx(order, abs=0.05)


@given(stacks)
def test_the_medium_is_stable_whatever_the_order_of_the_layers(layers):
    assert moveout(layers).stable
    assert_allclose(constants(moveout(layers[::-1])), constants(moveout(layers)), rtol=1e-9)


def test_merging_in_two_steps_gives_the_same_medium():
    halves = merge_by_moveout(TEN_LAYERS, np.array([0, 4]))
    assert_allclose(constants(moveout(halves)), constants(moveout(TEN_LAYERS)), rtol=1e-10)


def test_one_rock_is_its_own_medium():
    assert (constants(moveout(stack_of(SHALE, [3, 40]))) == constants(SHALE)).all()


def test_gamma_gives_way_where_no_solid_has_the_sh_moveout():
    layers = sw.Layers.isotropic([100, 100], [3000, 3100], [60, 1800], 2200)
    assert moveout(layers).stable
    assert abs(miss(layers, [0.3], "P")[0]) < 1e-7
    assert miss(layers, [0], "SH")[0] == pytest.approx(0, abs=1e-12)


def test_across_water_the_p_times_stand():
    layers = sw.Layers.isotropic([300, 700], [1500, 2500], [0, 1100], [1030, 2200])
    assert moveout(layers).c44 == 0
    assert abs(miss(layers, [0, 0.2], "P")).max() < 1e-6
