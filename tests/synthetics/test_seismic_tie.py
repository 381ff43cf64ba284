"""Reading a real trace, and tying a synthetic to it."""

from contextlib import suppress

import numpy as np
import pytest
from scipy.signal import hilbert

from slantwise.errors import InputError
from slantwise.formats.side_files.seismic import read_seismic
from slantwise.logs.log import Flag
from slantwise.synthetics.seismic_tie import seismic_tie
from support.reflections import bedded_curves, log_of, modelled, ricker, write_segy

TIMES = 0.004 * np.arange(750)


@pytest.fixture(scope="module")
def model():
    return modelled(log_of(*bedded_curves(1)), angles_deg=0, interval_ms=0.25)


def noise(seed):
    series = np.random.default_rng(seed).normal(size=len(TIMES))
    return np.convolve(series, ricker(0.004 * np.arange(-15, 16)), "same")


def recorded(model, shift=0.0, phase=0.0, times=TIMES):
    analytic = hilbert(np.pad(model.gather[0], 2000))[2000:-2000]
    return 500 * np.interp(times - shift, model.times, (analytic * np.exp(1j * np.radians(phase))).real, 0, 0)


@pytest.fixture
def tie(model, tmp_path):
    def tied_to(trace, own=model, tied=True, **header):
        return seismic_tie(own, str(write_segy(tmp_path / "trace.sgy", trace, **header)), tied)

    return tied_to


@pytest.mark.parametrize(("shift", "phase"), [(0, 0), (0.0133, 40), (-0.061, -100), (0.02, 179)])
def test_a_known_shift_and_phase_are_found(model, tie, shift, phase):
    found = tie(recorded(model, shift, phase) + 0.01 * noise(0))
    assert found["status"] == "ok" and found["correlation"] > 0.999
    assert found["shift_s"] == pytest.approx(shift, abs=1.5e-4)
    assert found["phase_deg"] == pytest.approx(phase, abs=1.5)
    assert np.nanmax(abs(found["fitted_trace"][0] - found["real_trace"][0])) < 0.03 * abs(found["real_trace"][0]).max()


@pytest.mark.parametrize("header", [{"endian": "little"}, {"sample_format": 1}, {"text": "PSDM, STRETCHED TO TIME"}])
def test_a_late_start_other_encodings_and_an_early_end_change_nothing(model, tie, header):
    found = tie(recorded(model, 0.01, times=TIMES[:110] + 0.8), delrt=800, **header)
    assert found["shift_s"] == pytest.approx(0.01, abs=3e-4) and found["correlation"] > 0.99
    assert found["window_s"] == pytest.approx(0.8 + 0.436 - 1.01, abs=0.003)


@pytest.mark.parametrize("tied", [True, False])
def test_unrelated_traces_are_called_chance_and_noisy_true_ones_are_not(model, tie, tied):
    assert sum(tie(noise(seed), tied=tied)["status"] == "chance" for seed in range(20)) >= 19
    true = recorded(model)
    level = 0.5 * true[true != 0].std()
    assert all(tie(true + level * noise(seed) / noise(seed).std(), tied=tied)["status"] == "ok" for seed in range(5))


def test_a_match_far_outside_the_search_is_pointed_out(model, tie):
    found = tie(recorded(model, 0.6) + noise(0))
    assert found["status"] == "chance" and "no better than chance" in found["message"]
    assert "+600 ms fits best" in found["message"]


@pytest.mark.parametrize("shift", [0.104, 0.118, -0.112])
def test_a_match_just_outside_the_search_is_not_taken_for_a_phase(model, tie, shift):
    found = tie(recorded(model, shift) + 0.01 * noise(0))
    assert (found["shift_s"], found["phase_deg"]) == (pytest.approx(shift, abs=1.5e-4), pytest.approx(0, abs=1.5))
    assert "check the time datums" in found["message"] and "polarity" not in found["message"]


def test_reversed_polarity_is_named(model, tie):
    assert "reversed polarity" in tie(0.01 * noise(0) - recorded(model, 0.01))["message"]


def test_a_well_without_checkshots_finds_the_time_down_to_its_log(model, tie):
    untied = modelled(model.log, top_time=0, angles_deg=0)
    found = tie(recorded(model) + noise(0), untied, tied=False)
    assert found["shift_s"] == pytest.approx(1, abs=1e-3) and "no checkshots" in found["message"]


def test_only_the_measured_logs_are_compared(model, tie):
    flags = np.zeros((3, 1200))
    flags[2, :600] = Flag.ESTIMATED
    partly = modelled(log_of(*bedded_curves(1), flags), angles_deg=0)
    found = tie(np.where(model.edges[600] - 0.02 > TIMES, 20 * noise(0), recorded(model)), partly)
    assert found["correlation"] > 0.98
    assert found["window_s"] == pytest.approx(model.edges[-1] - model.edges[600], abs=0.004)
    flags[2] = Flag.ESTIMATED
    assert "estimated density" in tie(recorded(model), modelled(log_of(*bedded_curves(1), flags)))["message"]


@pytest.mark.parametrize(
    ("trace", "header", "words"),
    [
        ([noise(0)] * 3, {}, "holds 3 traces"),
        (noise(0), {"text": "SAMPLE INTERVAL: 4 M"}, "in depth"),
        (noise(0), {"text": "Vertical domain: Depth"}, "in depth"),
        (noise(0), {"text": "FINAL PSDM STACK"}, "in depth"),
        (noise(0), {"trid": 25}, "in depth"),
        (noise(0), {"interval_ms": 0.005}, "in depth"),
        (noise(0), {"interval_ms": 12.5}, "too far for a wavelet"),
        (noise(0), {"dt": 2000}, "two that differ"),
        (noise(0)[:200], {}, "0.000 to 0.796 s, does not overlap the measured log, from 1.000"),
        (noise(0), {"delrt": 4000}, "does not overlap"),
        (noise(0) * (TIMES > 2), {}, "does not overlap"),
        (0 * TIMES, {}, "dead"),
        (np.where(TIMES > 1, np.nan, 1), {}, "not numbers"),
    ],
)
def test_a_file_that_cannot_be_tied_gets_a_message(tie, trace, header, words):
    with pytest.raises(InputError, match=f"trace.sgy: .*{words}"):
        tie(trace, **header)


def test_a_damaged_file_is_read_or_refused(model, tmp_path):
    path, random = tmp_path / "trace.sgy", np.random.default_rng(0)
    whole, statuses = write_segy(path, recorded(model)[:400]).read_bytes(), []
    np.testing.assert_allclose(read_seismic(path).samples, recorded(model)[:400], atol=1e-4)
    for content in (b"", b"time,amplitude\n" * 400, whole[:3600], whole[:-7]):
        path.write_bytes(content)
        with pytest.raises(InputError, match="not a SEG-Y file"):
            read_seismic(path)
    for place in (*range(3212, 3228), 3504, 3505, *range(3708, 3718), 3814, 3815):
        path.write_bytes(whole[:place] + bytes([random.integers(1, 256)]) + whole[place + 1 :])
        with suppress(InputError):
            statuses.append(seismic_tie(model, str(path), True)["status"])
    assert statuses.count("ok") >= 8
