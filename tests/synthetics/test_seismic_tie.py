"""Tying a synthetic to one real trace: its wavelet, its shift and phase, and the verdict."""

import numpy as np
import pytest

from slantwise.errors import InputError
from slantwise.logs.log import Flag
from slantwise.physics.reflectivity.matching import fitted
from slantwise.physics.reflectivity.wavelets import rotated, statistical_wavelet
from slantwise.report.text.seismic_ties import tie_summary, tie_warnings
from slantwise.report.text.synthetic_headlines import synthetic_headlines
from slantwise.synthetics.seismic_tie import Sonic
from support.reflections import bedded_curves, log_of, modelled, ricker
from synthetics.ties import RICKER, TIMES, model, noise, recorded, tie, write


@pytest.fixture
def tied_to(tmp_path):
    return lambda trace, **options: tie(write(tmp_path / "trace.sgy", trace), **options)


@pytest.mark.parametrize(("shift", "phase"), [(0, 0), (0.0133, 40), (-0.061, -100), (0.02, 179)])
def test_a_known_shift_and_phase_are_found_with_the_true_wavelet(tied_to, shift, phase):
    found = tied_to(trace := recorded(shift, phase), wavelet=RICKER)
    assert found.match.beats_chance and found.match.correlation > 0.999
    assert [found.match.shift, *found.halves] == pytest.approx([shift] * 3, abs=2e-4)
    assert np.degrees(found.match.phase) == pytest.approx(phase, abs=1.5)
    assert np.nanmax(abs(fitted(found.main.synthetic, found.match, TIMES) - trace)) < 0.03 * abs(trace).max()
    assert list(tie_warnings(found)) == (["reversed_polarity"] if phase > 135 else [])


@pytest.mark.parametrize(("frequency", "interval"), [(12, 0.004), (30, 0.004), (30, 0.001), (200, 0.0005)])
def test_the_wavelet_of_white_reflections_is_found_whatever_its_phase(frequency, interval):
    series, half = np.random.default_rng(0).normal(size=40_000), round(2 / frequency / interval)
    trace = rotated(np.convolve(series, ricker(interval * np.arange(-half, half + 1), frequency), "same"), 1.0)
    trace[5000:5100] = np.nan
    found = statistical_wavelet(interval, trace + 7)
    np.testing.assert_allclose(found, ricker(interval * (np.arange(len(found)) - len(found) // 2), frequency), atol=0.1)


def test_a_rotation_by_a_right_angle_turns_a_cosine_into_minus_a_sine():
    angles = np.arange(400) / 3
    np.testing.assert_allclose(rotated(np.cos(angles), np.pi / 2)[100:300], -np.sin(angles)[100:300], atol=0.03)


def test_a_trace_of_low_frequency_is_tied_with_its_own_wavelet(tied_to):
    impedance = np.log(model().log.vp * model().log.rho)
    trace = ricker(TIMES[:, None] - model().edges[1:-1] - 0.01, 13) @ np.diff(impedance) + 1e-4 * noise(0)
    own, usual = tied_to(trace), tied_to(trace, wavelet=RICKER)
    assert own.match.correlation > 0.9 > 0.7 > usual.match.correlation
    assert own.match.shift == pytest.approx(0.01, abs=0.003) and 1 / own.period < 20


@pytest.mark.parametrize("tied", [True, False])
def test_unrelated_traces_are_called_chance_with_no_advice_and_noisy_true_ones_are_not(tied_to, tied):
    sonic = Sonic(model().log, model().edges - (not tied), tied)
    unrelated = [tied_to(noise(seed), sonic=sonic) for seed in range(8)]
    assert not any(found.match.beats_chance or "better_shift" in tie_warnings(found) for found in unrelated)
    assert "no better than chance" in tie_summary(unrelated[0], tied)
    assert "give its `survey`" in tie_summary(unrelated[0], tied, taken_as_vertical=True)
    level = 0.5 * recorded()[250:345].std()
    for seed in range(3):
        found = tied_to(recorded() + level * noise(seed) / noise(seed).std(), sonic=sonic)
        assert found.match.beats_chance and found.match.shift == pytest.approx(0 if tied else 1, abs=0.003)
    assert ("no checkshots" in tie_summary(found, tied)) != tied


def test_one_strong_reflection_does_not_make_a_tie(tied_to):
    vp, vs, rho = bedded_curves(1)
    log = log_of(vp, vs, rho * np.where(np.arange(1200) < 600, 0.5, 1.6))
    trace = ricker(TIMES - model().edges[600] - 0.03) + 0.03 * noise(3)
    found = tied_to(trace, sonic=Sonic(log, model().edges, True))
    assert found.match.correlation > found.match.chance and not found.match.beats_chance
    assert "rests on one or two strong reflections" in tie_summary(found, True)


def test_a_few_thick_beds_tie_though_the_trace_is_quiet_between_them(tied_to):
    log = log_of(3000, 1500, np.repeat([2200, 2500, 2300, 2400, 2100], [200, 330, 190, 300, 180]))
    edges = 1 + np.arange(1201) / 3000
    trace = ricker(TIMES[:, None] - edges[1:-1] - 0.01) @ np.diff(np.log(log.rho)) + 0.002 * noise(0)
    assert tied_to(trace, sonic=Sonic(log, edges, True)).match.beats_chance


def test_a_convincing_match_far_outside_the_search_is_pointed_out(tied_to):
    found = tied_to(recorded(0.6) + noise(0))
    assert not found.match.beats_chance and "+600 ms fits best" in tie_warnings(found)["better_shift"]


@pytest.mark.parametrize("shift", [0.104, -0.112, 0.15, 0.16, 0.17])
def test_a_peak_is_followed_past_the_edge_of_the_search(tied_to, shift):
    found = tied_to(recorded(shift))
    assert found.match.shift == pytest.approx(shift, abs=1e-3) and abs(np.degrees(found.match.phase)) < 10
    assert list(tie_warnings(found)) == ["large_shift"]


@pytest.mark.parametrize(("upper", "lower", "warned"), [(-0.012, 0.004, True), (0.03, 0, True), (0.002, 0.005, False)])
def test_each_half_of_the_window_has_its_own_shift(tied_to, upper, lower, warned):
    found = tied_to(np.where(model().edges.mean() > TIMES, recorded(upper, 30), recorded(lower, 30)), wavelet=RICKER)
    assert found.halves == pytest.approx((upper, lower), abs=0.0015)
    assert ("halves_disagree" in tie_warnings(found)) == warned


def test_halves_that_disagree_are_named_when_they_spoil_the_tie(tied_to):
    found = tied_to(np.where(model().edges.mean() > TIMES, recorded(-0.016), recorded(0)) + 8 * noise(2))
    assert not found.match.beats_chance and list(tie_warnings(found)) == ["halves_disagree"]


@pytest.mark.parametrize(("estimated", "complete"), [(30, True), (600, False), (1000, False), (1200, False)])
def test_all_the_sonic_is_tied_however_short_the_shear_and_the_density(tied_to, estimated, complete):
    flags, edges = np.zeros((3, 1200)), model().edges
    flags[2, :estimated], flags[1] = Flag.ESTIMATED, Flag.ESTIMATED
    found = tied_to(recorded(), sonic=Sonic(log_of(*bedded_curves(1), flags), edges, True))
    assert found.match.window == pytest.approx(np.ptp(edges), abs=0.006) and found.whole is None
    assert ("estimated density" in tie_summary(found, True)) != complete


@pytest.mark.parametrize("heard_until", [2.0, 1.38])
def test_a_long_stretch_of_logged_density_is_preferred_if_it_ties(tied_to, heard_until):
    flags = np.zeros((3, 2800))
    flags[2, :1200] = Flag.ESTIMATED
    log = log_of(*bedded_curves(1, 2800), flags)
    long = modelled(log, angles_deg=0)
    trace = np.interp(TIMES - 0.01, long.times, long.gather[0], 0, 0) + 1e-4 * noise(0)
    found = tied_to(trace * (heard_until > TIMES), sonic=Sonic(log, long.edges, True))
    assert found.match.beats_chance and found.match.shift == pytest.approx(0.01, abs=0.001)
    if heard_until > long.edges[-1]:
        windows = long.edges[-1] - long.edges[[1200, 0]]
        assert [found.match.window, found.whole.window] == pytest.approx(windows, abs=0.006)
        assert "That is where density was logged" in tie_summary(found, True)
    else:
        assert found.whole is None and "estimated density" in tie_summary(found, True)


def test_a_far_angle_is_tied_with_estimated_shear_where_too_little_was_logged(tied_to):
    flags = np.zeros((3, 1200))
    flags[1, :800] = Flag.ESTIMATED
    impedance = np.log(model().log.vp * model().log.rho)
    trace = ricker(TIMES[:, None] - model().edges[1:-1], 13) @ np.diff(impedance) + 1e-4 * noise(0)
    found = tied_to(trace, sonic=Sonic(log_of(*bedded_curves(1), flags), model().edges, True), angles=[15])
    assert found.match.window > 0.37 and not found.main.complete


def test_sonic_above_the_time_zero_of_a_well_without_checkshots_is_compared_too(tied_to):
    found = tied_to(recorded(), sonic=Sonic(model().log, model().edges - 1.2, False))
    assert (found.match.shift, found.match.window) == pytest.approx((1.2, np.ptp(model().edges)), abs=0.005)


@pytest.mark.parametrize(
    ("trace", "words"),
    [
        (noise(0)[:200], "0.000 to 0.796 s, does not overlap the measured log, from 1.00"),
        (noise(0) * (TIMES > 1.7), "does not overlap"),
        (0 * TIMES, "dead"),
        (np.nan * TIMES, "only null values"),
    ],
)
@pytest.mark.parametrize("wavelet", [None, RICKER])
def test_a_trace_that_cannot_be_tied_gets_a_message(tied_to, trace, words, wavelet):
    with pytest.raises(InputError, match=words):
        tied_to(trace, wavelet=wavelet)


def test_the_headlines_name_a_tie_that_passed_with_a_warning():
    row = {"synthetic": "a", "status": "ok", "correlation": 0.9}
    ties = [row | {"well": "plain", "message": "It ties."}, row | {"well": "odd", "message": "It ties.\nBut beware."}]
    assert synthetic_headlines([], ties) == ["Seismic ties: the correlation is 0.90.", "odd, synthetic a: But beware."]
