"""No pick rests on one sample: the half-spaces and the stations are in averaged rock."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.full_waveform.ends import rock_at
from slantwise.physics.waveform import seismograms
from support.files import read_well, uniform, write_las
from support.rocks import constants, random_stack
from support.runs import run_steps
from support.waves import picks


def with_speed(layers, index, factor):
    squares = np.ones(len(layers))
    squares[index] = factor**2
    return sw.Layers(layers.rho, *(constants(layers)[1:] * squares), layers.thickness, layers.top)


def samples(count=2000):
    noise = np.random.default_rng(1).normal(1, 0.03, count)
    return sw.Layers.isotropic(0.15, 3000 * noise, 1600 * noise, 2300, top=100)


def test_the_rock_at_a_depth_is_the_backus_medium_of_its_window():
    rock = random_stack(3, 200, anisotropic=True)
    time = np.append(0, np.cumsum(rock.thickness / rock.vp))
    windows = np.array([[0, 0.1], time[100] + [-0.05, 0.05], time[-1] - [0.1, 0]])
    found = rock_at(rock, rock.edges[[0, 100, 200]], 0.1, "averaged")
    for medium, (top, base) in zip(found, np.interp(windows, time, rock.edges), strict=True):
        assert_allclose(constants(medium), constants(sw.backus(rock.between(top, base))), rtol=1e-9)
    (whole,) = rock_at(rock, rock.edges[:1], 1e3, "averaged")
    assert_allclose(constants(whole), constants(sw.backus(rock)), rtol=1e-9)


@pytest.mark.parametrize(("cover", "log_top"), [((1500, 0, 1030), -np.inf), ((1800, 600, 2000), 100)])
def test_water_and_overburden_are_not_mixed_with_the_log(cover, log_top):
    log = samples()
    layers = sw.Layers.isotropic(2, *cover, top=98).then(log)
    above, at_top = rock_at(layers, np.array([98, 100]), 0.01, "averaged", log_top)
    assert_allclose(constants(above), constants(layers.pick(0)), rtol=0)
    assert_allclose(constants(at_top), constants(rock_at(log, np.array([100]), 0.01, "averaged")[0]))


@pytest.mark.parametrize("index", [500, 1500], ids=["source", "receiver"])
def test_a_station_inside_the_log_does_not_rest_on_its_sample(index):
    layers, offsets, stations = samples(), [0, 150, 400], (175.05, 325.05)
    (time, height), (moved, changed) = (
        picks(log, offsets, 30, "P", stations, ends="averaged") for log in (layers, with_speed(layers, index, 1.25))
    )
    assert_allclose(moved, time, rtol=0, atol=5e-5)
    assert_allclose(changed, height, rtol=0.02)


@pytest.mark.parametrize("name", ["ca_alma3", "no_qsi_well2"])
@pytest.mark.parametrize("wave", ["P", "SH"])
def test_an_end_sample_of_a_real_log_moves_no_pick(real_wells, name, wave):
    layers = read_well(real_wells / f"{name}.las").log.layers()
    offsets = layers.thickness.sum() * np.linspace(0, 2, 21)
    time, _ = picks(layers, offsets, 30, wave, ends="averaged")
    for index, factor in [(0, 1.25), (0, 0.75), (-1, 1.25), (-1, 0.75)]:
        moved, _ = picks(with_speed(layers, index, factor), offsets, 30, wave, ends="averaged")
        assert_allclose(moved, time, rtol=0, atol=4e-4)


def test_the_workflow_averages_the_ends_unless_asked_for_the_sample(tmp_path):
    log = samples()
    columns = {"depth": log.top, "vp": log.vp, "vs": log.vs}
    faster = columns | {name: np.append(columns[name][:-1], 1.25 * columns[name][-1]) for name in ("vp", "vs")}
    wells = [write_las(tmp_path / f"{name}.las", uniform(**of)) for name, of in (("a", columns), ("b", faster))]
    study = {"offsets_m": [550], "frequencies_hz": [30]}
    studies = {"default": study, "sample": study | {"waveform_ends": "sample"}}
    times = run_steps(tmp_path, wells, studies=studies).waveform_times.set_index(["study", "well"])["time_s"]
    assert abs(times["default", "a"] - times["default", "b"]) < 1e-4
    assert abs(times["sample", "a"] - times["sample", "b"]) > 1e-3
    layers = read_well(wells[1]).log.layers()
    assert times["sample", "b"] == pytest.approx(picks(layers, [550], 30, "P")[0][0], abs=1e-9)


def test_unknown_ends_are_refused():
    with pytest.raises(ValueError, match="'averaged' or 'sample'"):
        seismograms(samples(), 100, 400, 0, 30, ends="mean")
