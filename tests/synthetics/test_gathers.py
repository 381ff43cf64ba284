"""Angle gathers, and the blocks that keep them."""

from dataclasses import replace

import numpy as np
import pytest
from bruges.reflection import zoeppritz_rpp

import slantwise as sw
from slantwise.config import Upscaling
from slantwise.errors import InputError
from slantwise.logs.log import Flag
from slantwise.logs.qc.estimates import gardner_density
from slantwise.physics.reflectivity import angle_gathers
from slantwise.physics.reflectivity.wavelets import sampled
from slantwise.report.text import synthetics as wording
from slantwise.synthetics.time_logs import edge_times, logs_in_time
from support.files import read_well
from support.reflections import bedded_curves, log_of, modelled, ricker, rms

SHALE, SAND, LIMESTONE = (3000.0, 1400.0, 2350.0), (3500.0, 2000.0, 2450.0), (5500.0, 3000.0, 2650.0)


def beds(*rocks, samples=600):
    return log_of(*np.repeat(rocks, samples, axis=0).T)


@pytest.fixture(scope="module")
def bedded():
    return modelled(log_of(*bedded_curves(0)))


@pytest.mark.parametrize(("upper", "lower"), [(SHALE, SAND), (SAND, SHALE)])
def test_an_interface_is_flat_and_has_its_coefficient_at_the_angle_of_incidence(upper, lower):
    model = modelled(beds(upper, lower), top_time=1.2 - 600 / upper[0])
    at = int(np.argmin(abs(model.times - 1.2)))
    expected = zoeppritz_rpp(*upper, *lower, np.arange(0, 41, 5)).real
    for gather in (model.gather, model.convolution()):
        np.testing.assert_allclose(gather[:, at], expected, atol=1e-3)
        np.testing.assert_allclose(gather[0], expected[0] * ricker(model.times - 1.2), atol=5e-4)
    assert (abs(model.gather[:6]).argmax(axis=1) == at).all()


def test_convolution_has_the_gathers_stretch_so_that_a_weak_interface_gives_no_misfit():
    model = modelled(beds(SHALE, (3020, 1400, 2370)))
    assert model.misfits(model.convolution()).max() < 0.03


def test_light_upscaling_brings_convolution_nearer_to_the_full_response_of_a_spiky_log():
    vp, vs, rho = bedded_curves(4, 600)
    spikes = np.where(np.arange(600) % 50 == 25, 1.6, 1)
    model = modelled(log_of(vp * spikes, vs * spikes, rho), angles_deg=[0, 40])
    every_sample, usual = (model.misfits(model.convolution(length)) for length in (0, model.light_length))
    assert model.light_length == 5 and usual[0] < 0.15 and usual[1] < every_sample[1] / 2


def test_convolution_on_an_upscaled_log_is_as_late_as_thin_layers_make_the_wave():
    thin = np.tile([(2500, 1200, 2300), (4000, 2000, 2300)], (300, 1))
    model = modelled(log_of(*np.vstack([thin, np.tile(LIMESTONE, (300, 1))]).T), angles_deg=0)
    full, every_sample, upscaled = (
        model.times[gather[0].argmax()] for gather in (model.gather, model.convolution(), model.convolution(5))
    )
    assert upscaled == full > every_sample + 0.003


def test_at_normal_incidence_the_gather_is_the_plane_wave_response(bedded):
    waves = sw.plane_waves(bedded.layers, 0, interval=0.002)
    within = bedded.times >= 1 - 1e-9
    assert rms(bedded.gather[0, within] - waves.amplitude[0, : within.sum()]) < 0.005 * rms(bedded.gather[0])


def test_the_fan_of_ray_parameters_is_close_enough(bedded, monkeypatch):
    monkeypatch.setattr(angle_gathers, "FAN_STEP", 0.015)
    assert bedded.misfits(modelled(bedded.log).gather).max() < 0.02


def test_the_error_of_too_few_ray_parameters_is_estimated_and_said(bedded, monkeypatch):
    monkeypatch.setattr(angle_gathers, "FAN_STEP", 1.0)
    monkeypatch.setattr(angle_gathers, "FAN_DENSITY", 0.0)
    coarse = modelled(bedded.log)
    assert 0.4 < coarse.interpolation_error / bedded.misfits(coarse.gather).max() < 2.5
    assert "interpolated between ray parameters" in wording.cautions(coarse, True, None)[0]
    assert not wording.cautions(bedded, True, None)


def test_an_angles_trace_does_not_depend_on_the_other_angles(bedded):
    assert rms(modelled(bedded.log, angles_deg=25).gather[0] - bedded.gather[5]) < 0.01 * rms(bedded.gather[5])


def test_what_no_wave_reaches_is_muted_and_said():
    model = modelled(beds(SHALE, LIMESTONE, SHALE, SAND), angles_deg=[0, 20, 40, 80])
    below = model.times > 1.2 + 600 / 5500 + 0.04  # in the second shale, 40° is past critical in the limestone
    assert model.live[:2].all() and model.live[2, model.times < 1.15].all()
    assert not model.gather[2, below].any() and not model.gather[3].any()
    assert abs(model.gather[1, below]).max() > 0.03
    assert np.isfinite(model.misfits(model.convolution())).tolist() == [True, True, True, False]
    assert "From 40° on, traces are muted" in " ".join(wording.cautions(model, True, None))


def test_an_odd_sample_at_an_end_makes_no_reflector():
    vp = np.full(800, 3000.0)
    assert abs(modelled(log_of(vp, 1500, 2400)).gather).max() < 1e-5
    vp[[0, -1]] = 2400, 3600
    as_half_space = zoeppritz_rpp(3000, 1500, 2400, 3600, 1500, 2400, np.arange(0, 41, 5)).real
    assert (abs(modelled(log_of(vp, 1500, 2400, step=0.15)).gather).max(axis=1) < as_half_space / 20).all()


@pytest.mark.parametrize("stretch", [slice(0, 600), slice(600, None), slice(500, 540), slice(300, 900)])
@pytest.mark.parametrize(("curve", "estimate"), [(0, 2600), (1, 1100), (2, 2200)])
def test_a_change_to_estimated_curves_makes_no_reflector(stretch, curve, estimate):
    curves, flags = np.repeat([[3000.0], [1600], [2550]], 1200, axis=1), np.zeros((3, 1200))
    curves[curve, stretch], flags[curve, stretch] = estimate, Flag.ESTIMATED
    angles = [0, 30] if curve else [0]
    assert abs(modelled(log_of(*curves), angles_deg=angles).gather).max() > 0.06
    assert abs(modelled(log_of(*curves, flags), angles_deg=angles).gather).max() < 0.003


def test_a_real_reflector_where_density_ends_is_kept():
    vp, flags = np.repeat([3000.0, 3600], 600), np.zeros((3, 1200))
    rho = 1.1 * gardner_density(vp)
    expected = modelled(log_of(vp, 1700, rho), angles_deg=0).gather
    rho[600:], flags[2, 600:] = gardner_density(vp[600:]), Flag.ESTIMATED
    np.testing.assert_allclose(modelled(log_of(vp, 1700, rho, flags), angles_deg=0).gather, expected, atol=0.002)


@pytest.mark.parametrize("interval", [0.001, 0.004])
def test_a_sampled_wavelet_keeps_its_shape_and_time_zero_but_not_its_scale(interval):
    def shape(times):
        return ricker(times - 0.008, 25) - 0.5 * ricker(times - 0.028, 20)

    samples = shape(np.arange(-0.06, 0.1, interval))
    model = modelled(beds(SHALE, SAND), wavelet=sampled(-0.06, interval, 7000 * samples), angles_deg=[0, 20])
    expected = zoeppritz_rpp(*SHALE, *SAND, 0).real * shape(model.times - 1.2) / samples.max()
    for gather in (model.gather, model.convolution()):
        np.testing.assert_allclose(gather[0], expected, atol=5e-4)


def test_the_blocks_of_a_few_beds_are_those_beds():
    model = modelled(beds(SHALE, SAND, (2700, 1200, 2300), SAND, SHALE, samples=137))
    np.testing.assert_allclose(model.blocks(0.002).edges, 1000 + 68.5 * np.arange(6))
    assert len(modelled(beds(SHALE)).blocks(0.002)) == 1


def test_blocks_are_backus_averages_that_hold_and_beat_as_many_equal_ones(bedded):
    blocks, samples = bedded.blocks(0.002), bedded.log.layers()
    assert bedded.misfits(bedded.response(blocks)).max() <= 0.1
    assert np.nanmax(bedded.halfway_misfits(blocks)) < 0.11
    np.testing.assert_allclose(blocks.edges[[0, -1]], samples.edges[[0, -1]])
    for index in range(len(blocks)):
        average = sw.backus(samples.between(*blocks.edges[index : index + 2]))
        np.testing.assert_allclose(blocks.pick(index).constants, average.constants, rtol=1e-9)
    count = round(1.3 * len(blocks))
    edges = np.linspace(*samples.edges[[0, -1]], count + 1)
    equal = np.array([sw.backus(samples.between(*edges[at : at + 2])).constants for at in range(count)]).T
    assert bedded.misfits(bedded.response(sw.Layers(*equal, np.diff(edges), edges[:-1]))).max() > 0.1


def test_a_tighter_tolerance_of_amplitude_or_of_time_takes_more_layers_and_is_met(bedded):
    usual = bedded.blocks(0.002)
    timed = bedded.blocks(bedded.time_error(usual) / 2)
    assert len(timed) > len(usual) and 0 <= bedded.time_error(timed) <= bedded.time_error(usual) / 2
    for tolerance in (0.02, 0.001):
        strict = modelled(bedded.log, tolerance=tolerance, angles_deg=[0, 30])
        assert len(blocks := strict.blocks(0.002)) > len(usual)
        assert strict.misfits(strict.response(blocks)).max() <= tolerance


def test_the_rocks_own_anisotropy_changes_the_far_angles_as_rueger_says():
    log = beds(SHALE, SHALE)
    model = modelled(replace(log, thomsen=np.outer([0.04, 0.02, 0], log.depth > 1300)), angles_deg=[0, 30])
    expected = [0, 0.02 / 2 / 4 + 0.04 / 2 / 12]
    np.testing.assert_allclose(model.gather[:, np.argmin(abs(model.times - 1.2))], expected, atol=3e-4)


def test_a_window_is_judged_and_the_shorter_one_that_is_offered_holds(bedded):
    short, long = (bedded.average(Upscaling(length_m=length)) for length in (2, 30))
    assert "is short enough: it" in wording.average_verdict(bedded, "a", short)
    sentence = wording.average_verdict(bedded, "b", long)
    assert "30 m boxcar window of 'b' is too long" in sentence and f"{long.enough:g} m is short enough" in sentence
    assert bedded.misfits(bedded.average(Upscaling(length_m=long.enough)).gather).max() <= 0.1 < long.enough / 30


def test_a_wave_longer_than_the_log_still_keeps_the_vertical_time():
    model = modelled(beds(*[(1800, 600, 2000), LIMESTONE] * 8, samples=200), frequency_hz=0.5, angles_deg=0)
    assert abs(model.time_error(model.blocks(0.002))) <= 0.002


def test_a_cycle_skip_is_named_as_a_false_reflector():
    flags = np.zeros((3, 1200))
    flags[0, 500:504] = Flag.SUSPECT
    assert wording.cautions(modelled(log_of(np.full(1200, 3000), 1500, 2400, flags)), True, None) == [
        "The logs are suspect for under 1% of the time, so reflections there may be false."
    ]


def test_a_trace_of_too_many_periods_is_declined():
    with pytest.raises(InputError, match="periods long.*lower frequency"):
        modelled(beds(SHALE), frequency_hz=5000)


@pytest.mark.parametrize(("frequency", "kept"), [(60, 1), (150, 1), (260, 0), (470, 0), (1010, 0)])
def test_logs_in_time_keep_the_seismic_band_and_alias_nothing(frequency, kept):
    times = 2 * 0.1 * (np.arange(4000) + 0.5) / 3000
    log = log_of(3000, 1500, 2400 * np.exp(0.05 * np.sin(2 * np.pi * frequency * times)), step=0.1)
    edges = edge_times(log, {"depth_m": np.array([1000, 1400]), "time_s": np.array([0.5, 0.5 + 400 / 3000])})
    rows = logs_in_time(log, edges, 0.002)
    expected = kept * 0.05 * np.sin(2 * np.pi * frequency * (rows["time_s"] - 1))
    np.testing.assert_allclose(np.log(rows["rho_kg_m3"] / 2400)[13:-13], expected[13:-13], atol=3e-4)
    np.testing.assert_allclose(rows["depth_m"], 1000 + 1500 * (rows["time_s"] - 1))


def test_the_real_logs_with_shear_are_kept_by_at_most_14_layers_to_a_period(real_wells):
    names = "au_torosa1 ca_alma3 ca_eastrock* ca_kennetcook* no_force* no_norne* no_qsi* no_volve_re* us_forge* us_lou*"
    counts = []
    for name in names.split():
        model = modelled(read_well(next(real_wells.glob(f"{name}.las"))).log)
        blocks = model.blocks(0.002)
        assert model.misfits(model.response(blocks)).max() <= 0.1
        counts.append(len(blocks) / (30 * np.ptp(model.edges) / 2))
    assert np.median(counts) <= 14
