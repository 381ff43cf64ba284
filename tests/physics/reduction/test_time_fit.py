from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal

import slantwise as sw
from slantwise.physics.medium import from_thomsen
from slantwise.physics.raytracing.depth_times import direct_paths, path_rays
from slantwise.physics.reduction.time_fit import Times, fitted_to_times, sensitivities
from support.rocks import stacks

VP, EDGES = np.array([2000.0, 3000, 4200, 3400]), np.array([0.0, 300, 700, 900, 1400])
PATHS = direct_paths(0, np.arange(400.0, 1401, 100))
OFFSETS = np.tile(np.linspace(0, 2400, 9), (len(PATHS), 1))


def rock(epsilon=0.0, delta=0.0):
    media = from_thomsen(VP, VP / 2, np.full(4, 2400.0), np.array(epsilon), np.array(delta), 0)
    return sw.Layers.of(media, np.diff(EDGES), EDGES[:-1])


def traced(layers):
    return np.array([sw.trace(layers.between(0, depth), OFFSETS[0]).time for depth in PATHS[:, 2]])


@pytest.mark.parametrize("layer", range(4))
def test_the_sensitivities_are_those_of_exact_rays(layer):
    layers, step = rock([0.05, 0.2, 0, 0.1], [0, 0.1, -0.05, 0.02]), 1e-6 * (np.arange(4) == layer)
    rates = sensitivities(layers, PATHS, OFFSETS, path_rays(layers, PATHS, OFFSETS)[1])[..., layer]
    stiffer = replace(layers, c11=layers.c11 * (1 + step))
    coupled = replace(layers, c13=layers.c13 + (layers.c13 + layers.c44) * step)
    for rate, changed in zip(np.moveaxis(rates, 2, 0), (stiffer, coupled), strict=True):
        assert_allclose(rate, (traced(changed) - traced(layers)) / 1e-6, rtol=0.01, atol=2e-4)


def test_it_finds_the_anisotropy_behind_the_times_and_changes_nothing_else():
    start, truth = rock(), rock([0, 0.012, 0.004, 0.02], [0, 0.005, 0, 0.01])
    assert abs(traced(start) - traced(truth)).max() > 0.003
    fitted = fitted_to_times(start, 1, Times(PATHS, OFFSETS, traced(truth)), 0.002, 7.5)
    assert abs(traced(fitted) - traced(truth)).max() < 0.0005
    assert_allclose(fitted.epsilon, truth.epsilon, atol=0.01)
    assert_array_equal(fitted[:1].constants, start[:1].constants)
    for name in ("rho", "c33", "c44", "c66", "top"):
        assert_array_equal(getattr(fitted, name), getattr(start, name))


def test_picks_of_another_event_and_missing_ones_do_not_bend_the_model():
    times = traced(rock())
    times[3:5, -3:] += 0.03
    times[0] = np.nan
    fitted = fitted_to_times(rock(), 0, Times(PATHS, OFFSETS, times), 0.002, 7.5)
    assert abs(traced(fitted) - traced(rock())).max() < 0.0005


def test_the_layers_stay_stable_whatever_the_times_ask():
    brink = rock([-0.22] * 4, [0.05] * 4)
    assert brink.stable.all()
    fitted = fitted_to_times(brink, 0, Times(PATHS, OFFSETS, traced(brink) * (1 + OFFSETS / 1e4)), 0.1, 7.5)
    assert fitted.stable.all()
    assert (fitted.epsilon < brink.epsilon).any()


@settings(max_examples=40)
@given(stacks)
def test_a_direct_p_time_is_convex_in_offset(layers):
    """This is why no layers can follow picks that step back to a later event."""
    times = sw.trace(layers, layers.thickness.sum() * np.linspace(0, 6, 25)).time
    assert np.diff(times, 2).min() >= -1e-9 * times[-1]
