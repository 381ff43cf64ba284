"""Waveforms in rock with anisotropy of its own, and the windows that hold them."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.physics.full_waveform import survey
from slantwise.physics.full_waveform.windows import velocity_range
from slantwise.physics.picking import pick_peak
from slantwise.physics.raytracing.arrivals import first_arrivals
from slantwise.physics.waveform import seismograms
from support.rocks import christoffel_sweep, stack_of, thomsen
from support.waves import picks, ricker

ANGLES = np.linspace(0, np.pi / 2, 1001)
THOMSEN = [(0.4, 0.1, 0.35), (0.4, 0.45, 0.1), (0.1, 0.25, 0.0), (0.0, -0.2, -0.1)]
rocks = pytest.mark.parametrize("rock", [thomsen(3000.0, 1600.0, *values) for values in THOMSEN], ids=map(str, THOMSEN))


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
@given(st.floats(1.5, 5), st.floats(-0.1, 0.4), st.floats(-0.2, 0.5), st.floats(-0.1, 0.4))
def test_the_velocity_range_is_that_of_all_directions(wave, ratio, epsilon, delta, gamma):
    rock = thomsen(3000.0, 3000 / ratio, epsilon, delta, gamma)
    assume(rock.stable)
    across, down, _ = christoffel_sweep(rock, wave, ANGLES)
    speeds = across * np.sin(ANGLES) + down * np.cos(ANGLES)
    assert_allclose(velocity_range(rock, wave), [speeds.min(), speeds.max()], rtol=1e-4)


@rocks
def test_sh_is_the_wavelet_on_an_ellipse(rock):
    offsets = np.array([0, 300, 1000])
    stretched = np.hypot(offsets * np.sqrt(rock.c44 / rock.c66), 400)
    for trace, distance in zip(seismograms(stack_of(rock, [400]), 0, 400, offsets, 30, "SH"), stretched, strict=True):
        exact = ricker(trace.times - distance / rock.vs)
        assert_allclose(trace.amplitude * distance * rock.c66 / rock.c44, exact, atol=3e-3)


@rocks
def test_p_arrives_at_its_group_speed(rock):
    offsets = np.array([0, 500, 1000, 1500])
    across, down, _ = christoffel_sweep(rock, "P", ANGLES)
    speed = np.interp(np.arctan2(offsets, 1000), np.arctan2(across, down), np.hypot(across, down))
    time, height = picks(stack_of(rock, [1000]), offsets, 60, "P", ends="averaged")
    assert_allclose(time, np.hypot(offsets, 1000) / speed, rtol=0, atol=3e-5)
    assert height[0] * 1000 * (1 + 2 * rock.delta) == pytest.approx(1, abs=0.01)  # the wavefront's curvature


@pytest.mark.parametrize("values", [(0.4, 0.1, 0.35), (0.4, 0.4, 0.3)])
def test_the_sv_wave_of_a_p_source_does_not_take_the_pick(values):
    rock, offsets = thomsen(3000.0, 1200.0, *values), np.array([75, 150, 225])
    traces = seismograms(stack_of(rock, [150]), 0, 150, offsets, 30, ends="averaged")
    for trace, time in zip(traces, sw.arrival(rock, offsets, 150).time, strict=True):
        assert pick_peak(trace.times, trace.amplitude, 30, 150).time == pytest.approx(time, abs=1e-4)
        assert abs(trace.amplitude[trace.times > time + 0.03]).max() < 0.2 * trace.amplitude.max()


def bedded(rock):
    squares = np.random.default_rng(2).uniform(0.7, 1.3, 1500)
    return stack_of(sw.Medium(rock.rho, *np.outer(rock.constants[1:], squares)), 0.15)


@rocks
@pytest.mark.parametrize("wave", ["P", "SH"])
def test_neither_pre_averaging_nor_the_wavenumber_limit_moves_a_pick(monkeypatch, rock, wave):
    cover = stack_of(thomsen(1900.0, 700.0, 0.3, 0.1, 0.3), [40])
    log = bedded(rock)
    layers, offsets = cover.then(sw.Layers.of(log, log.thickness, log.top + 40)), [0, 250, 500]
    time, height = picks(layers, offsets, 30, wave, ends="averaged", log_top=40)
    monkeypatch.setattr(survey.Survey, "_slowest", lambda *_: 450)
    exact = picks(layers, offsets, 30, wave, ends="averaged", log_top=40, blocks_per_wavelength=None)
    assert_allclose(time, exact[0], rtol=0, atol=5e-5)
    assert_allclose(height, exact[1], rtol=0.01)


GRADIENT = 1800 + np.arange(2.5, 1000, 5)


@pytest.mark.parametrize(
    ("thickness", "vp", "stations", "offset"),
    [
        ([120, 80], [2500, 5000], (90, 100), 400),
        ([80, 120], [5000, 2500], (100, 110), 400),
        ([120, 0.05, 80], [2500, 6000, 2500], (90, 100), 1000),
        (5, GRADIENT, (0, 200), 3000),
    ],
    ids=["bed below", "bed above", "one fast sample", "gradient"],
)
def test_a_trace_starts_before_head_waves_and_turning_rays(thickness, vp, stations, offset):
    layers = sw.Layers.isotropic(thickness, vp, np.divide(vp, 1.9), 2300)
    first = first_arrivals(layers, *stations, [offset])
    (trace,) = seismograms(layers, *stations, offset, 30, ends="averaged")
    assert first.time[0] < sw.trace(layers.between(*stations), [offset]).time[0] - 0.05
    assert trace.start < first.time[0] - 0.008
    assert abs(trace.amplitude[trace.times < first.time[0] - 0.04]).max(initial=0) < 2e-3 * trace.amplitude.max()
