from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.config import Blocking, Logs, Overburden
from slantwise.logs.log import Flag, Log
from slantwise.models.blocking import block
from slantwise.models.overburden import with_overburden
from support.rocks import constants, random_stack


def log_of(vp, vs=None, rho=2400.0, step=1.0):
    vp, vs, rho = np.broadcast_arrays(np.array(vp, dtype=float), np.divide(vp, 2) if vs is None else vs, rho)
    depth = 100 + step * (np.arange(len(vp)) + 0.5)
    return Log(depth, depth, vp, vs, rho, np.zeros((3, len(vp)), dtype=np.int8))


def test_a_sample_that_straddles_an_edge_is_split_and_the_last_block_is_short():
    log = log_of([2000, 3000, 4000, 5000])
    log.flags[1, 2] = Flag.ESTIMATED
    model = block(log, Blocking(method="thickness", thickness_m=2.5, average="slowness"))
    assert_allclose(model.layers.edges, [100, 102.5, 104])
    assert_allclose(model.layers.vp, [2.5 / (1 / 2000 + 1 / 3000 + 0.5 / 4000), 1.5 / (0.5 / 4000 + 1 / 5000)])
    assert model.layers.is_isotropic
    assert_allclose(model.estimated_shear, [0.2, 1 / 3])
    assert model.flags[1].tolist() == [Flag.ESTIMATED] * 2


@given(st.floats(0.05, 80), st.sampled_from(["thickness", "changepoint"]))
def test_blocks_keep_the_backus_medium_or_the_vertical_time(size, method):
    rock = random_stack(13, 300)
    log = log_of(rock.vp, rock.vs, rock.rho, step=0.1524)
    keys = {"method": method, "thickness_m" if method == "thickness" else "min_thickness_m": size}
    stiff, timed = (block(log, Blocking(**keys, average=average)).layers for average in ("backus", "slowness"))
    assert_allclose(constants(sw.backus(stiff)), constants(sw.backus(log.layers())), rtol=1e-6)
    assert (timed.thickness / timed.vs).sum() == pytest.approx((0.1524 / log.vs).sum(), rel=1e-6)
    if method == "changepoint":
        assert stiff.thickness.min() >= min(size, 300 * 0.1524) - 1e-6


def test_tops_cut_exactly_and_those_outside_are_ignored():
    layers = block(log_of([3000] * 10), Blocking(method="tops"), [50, 107.25, 103.5, 103.5, 500]).layers
    assert_allclose(layers.edges, [100, 103.5, 107.25, 110])


@pytest.mark.parametrize("seed", range(5))
def test_changepoints_find_beds_under_noise(seed):
    random = np.random.default_rng(seed)
    samples = random.integers(60, 400, 12)
    vp = np.repeat(np.resize([2800, 3600, 3100, 4400], 12), samples) * random.normal(1, 0.02, samples.sum())
    layers = block(log_of(vp, step=0.15), Blocking(method="changepoint")).layers
    assert_allclose(layers.edges[1:], 100 + 0.15 * np.cumsum(samples), atol=0.31)


@pytest.mark.parametrize("method", ["wavelength", "compact"])
def test_smoothed_layers_carry_the_flags_of_the_samples_that_they_overlap(method):
    log = log_of(np.repeat([4000, 2500, 3200], 200) + np.arange(600) % 7)
    log.flags[1, 450:] = Flag.ESTIMATED
    log.flags[0, 0] = Flag.INTERPOLATED
    layers, flags, estimated = block(log, Blocking(method=method))
    assert_allclose(estimated, np.clip((layers.base - 550) / layers.thickness, 0, 1), atol=1e-9)
    assert ((flags[1] == Flag.ESTIMATED) == (estimated > 0)).all()
    assert flags[0].tolist() == [Flag.INTERPOLATED] + [Flag.MEASURED] * (len(layers) - 1)


@pytest.mark.parametrize(
    "keys", [{"method": "wavelength"}, {"method": "compact"}, {"method": "thickness", "average": "slowness"}]
)
def test_assumed_anisotropy_is_kept(keys):
    thomsen = np.outer([0.2, 0.08, 0.15], np.ones(300))
    layers = block(replace(log_of(np.linspace(3000, 3030, 300)), thomsen=thomsen), Blocking(**keys)).layers
    assert_allclose([layers.epsilon, layers.delta, layers.gamma], thomsen[:, : len(layers)], atol=1e-4)


@pytest.mark.parametrize("speeds", [[2000, 4000], [2500, 3000, 3500, 2800, 5000]])
def test_a_blocky_log_comes_back_as_its_own_beds(speeds):
    layers = block(log_of(np.repeat(speeds, 100)), Blocking(method="compact")).layers
    assert_allclose([layers.vp, layers.thickness], [speeds, np.full(len(speeds), 100)])


def test_the_window_may_follow_the_shear_wavelength():
    log = log_of(np.linspace(3000, 4000, 300))
    p_cells, s_cells = (len(block(log, Blocking(method="wavelength", wave=wave)).layers) for wave in ("P", "SH"))
    assert s_cells == pytest.approx(2 * p_cells, abs=1)


def test_a_slowness_average_is_refused_where_it_would_be_ignored():
    with pytest.raises(ValueError, match="remove the key 'average'"):
        Blocking(method="compact", average="slowness")


def above(**keys):
    log = log_of([3000] * 30)
    return with_overburden(block(log, Blocking()), log, Overburden(**keys), Logs())


def test_a_gradient_overburden_gives_the_circular_ray():
    layers = above(method="gradient", vp_m_s=1800, gradient_per_s=2).layers.between(0, 100)
    time = np.arccosh(1 + 4 * (150**2 + 100**2) / (2 * 1800 * 2000)) / 2
    assert sw.trace(layers, [150]).time[0] == pytest.approx(time, abs=1e-7)


def test_a_gradient_without_a_rate_meets_the_log():
    assert above(method="gradient", vp_m_s=2000).layers.vp[[0, 99]] == pytest.approx([2005, 2995])


def test_an_overburden_table_may_start_with_water_and_is_flagged():
    rows = [{"top_m": 0, "vp_m_s": 1500, "vs_m_s": 0}, {"top_m": 40, "vp_m_s": 2520}, {"top_m": 120, "vp_m_s": 9000}]
    model = above(method="table", layers=rows)
    assert_allclose(model.layers.thickness[:3], [40, 60, 1])
    assert_allclose([model.layers.vs[:2], model.layers.rho[:2]], [[0, 1000], [1030, 310 * 2520**0.25]])
    assert model.flags[0, :3].tolist() == [Flag.OVERBURDEN, Flag.OVERBURDEN, Flag.MEASURED]
    assert model.estimated_shear[:3].tolist() == [0, 1, 0]
