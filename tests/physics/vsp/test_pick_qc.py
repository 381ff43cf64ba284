from dataclasses import replace

import numpy as np
import pytest

from slantwise.physics.layers import Layers
from slantwise.physics.medium import from_thomsen
from slantwise.physics.raytracing.arrivals import first_arrivals
from slantwise.physics.regression import Priors, regress
from slantwise.physics.vsp.pick_qc import outlier_picks, vertical_errors
from slantwise.physics.vsp.sensitivity import time_changes
from support.picks import Site, as_picked

SURVEYS = {
    "walkaway": ([5], [500, 800, 1100], np.arange(-2000, 2001, 50)),
    "sparse walkaway": ([5], np.arange(500, 1200, 100), np.arange(0, 2001, 200)),
    "offset VSP": ([5], np.arange(300, 1200, 10), [600]),
    "crosswell": (np.arange(505, 800, 20), np.arange(505, 800, 20), [200]),
}


@pytest.fixture(scope="module")
def earth():
    return Site.bedded().earth(0.15, 0.05, block=40)


@pytest.mark.parametrize("survey", SURVEYS)
def test_outlier_picks_are_found_and_kinks_are_not_taken_for_them(earth, survey):
    rows, wild = as_picked(earth.survey(*SURVEYS[survey]), seed=1, wild_share=0.05)
    source, receiver, offset, time = rows.T
    shot = np.unique(rows[:, [0, 2]], axis=0, return_inverse=True)[1]
    found = outlier_picks(source, receiver, abs(offset), time, shot)
    assert found[wild].mean() >= 0.75
    assert found[~wild].mean() <= 0.01


def test_the_vertical_error_is_parted_from_moveout_and_lent_to_receivers_between():
    offset = np.concatenate([np.arange(100.0, 1500, 100), [1000, 0, 1000]])
    receiver = np.array([1000.0] * 14 + [1100, 1200, 1300])
    error = receiver * 4e-6 + 0.05 * offset**2 / (offset**2 + receiver**2)
    error[2] = np.nan
    found = vertical_errors(np.zeros(17), receiver, offset, error)
    assert np.allclose(found, np.where(receiver < 1300, receiver * 4e-6, np.nan), equal_nan=True)


@pytest.mark.parametrize(("source", "receiver"), [(5, 370), (150, 250), (250, 250), (330, 120), (200, 200), (5, 100)])
def test_time_changes_match_finite_differences_for_direct_rays_and_head_waves(source, receiver):
    rock = from_thomsen(np.array([1500.0, 4200, 2600, 2600, 3000, 4800]), np.array([0.0, *[1200] * 5]), 1.0, 0, 0, 0)
    rock = replace(rock, rho=np.ones(6), c11=rock.c11 * [1, 1.1, 1.3, 1.3, 1.2, 1])
    layers = Layers.of(rock, np.array([50.0, 50, 100, 100, 80, 50]), np.array([0.0, 50, 100, 200, 300, 380]))
    changes = np.random.default_rng(0).normal(size=(4, 6, 1))
    changes[:, 0], changes[:, 3] = 0, changes[:, 2]
    moved = {
        name: getattr(layers, name) + 5 * c[:, 0] for name, c in zip(("c11", "c13", "c33", "c44"), changes, strict=True)
    }
    offsets = np.array([0.0, 60, 200, 500, 1500, 4000])
    before, after = (first_arrivals(s, source, receiver, offsets).time for s in (layers, replace(layers, **moved)))
    assert np.allclose(time_changes(layers, source, receiver, offsets, 5 * changes)[:, 0], after - before, 1e-3, 1e-12)


def test_stated_errors_cover_the_truth_despite_wild_values_and_shot_statics():
    x, shot = np.tile(np.linspace(-1, 1, 20), 6), np.tile(np.arange(20), 6)
    design, priors = np.vander(x, 2), Priors(np.ones(2), np.ones(2), np.zeros(2, dtype=int))
    scores = []
    for random in map(np.random.default_rng, range(50)):
        data = design @ [0.02, 0.01] + random.normal(0, 3e-4, 120) + random.normal(0, 6e-4, 20)[shot]
        data[random.permutation(120)[:6]] += 0.03
        fit = regress(design, data, priors, np.zeros(120), [shot])
        scores += list((fit.values - [0.02, 0.01]) / fit.errors)
    assert 0.57 <= np.mean(np.abs(scores) < 1) <= 0.79
    assert np.mean(np.abs(scores) < 1.96) >= 0.89
