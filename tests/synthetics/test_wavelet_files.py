"""The keys of a synthetic, and the user's wavelet."""

import numpy as np
import pytest

from slantwise.config.synthetics import Synthetic
from slantwise.errors import SetupError
from slantwise.formats.config_file import load_config
from slantwise.formats.side_files.wavelet import read_wavelets
from support.files import ROOT
from support.reflections import ricker

CASES = ROOT / "tests/data/input-cases/seismic"
TIMES = np.arange(-40, 61, 2)
HEIGHTS = ricker(TIMES / 1000).round(5)


def rows(layout, scale=1.0, order=1):
    pairs = zip((TIMES * scale)[::order], HEIGHTS[::order], strict=True)
    return "".join(layout.format(t=time, a=height, n=row) + "\n" for row, (time, height) in enumerate(pairs))


def read(folder, text, **settings):
    (folder / "wavelet.txt").write_text(text)
    return read_wavelets({"own": Synthetic(wavelet=str(folder / "wavelet.txt"), **settings)})["own"]


@pytest.mark.parametrize(
    "text",
    [
        "time (ms),amplitude\n" + rows("{t:g},{a}"),
        "time_s,amplitude\n" + rows("{t:g},{a}", 1e-3),
        "time,amplitude\n" + rows("{t:g},{a}", 1e-3),
        "Amplitude\tTWT\n" + rows("{a}\t{t:g}"),
        "Sample,Time (us),Amp\n" + rows("{n},{t:g},{a}", 1e3),
        "# Statistical wavelet\n" + rows("{t:8.1f} {a:12.5e}"),
        "Time [ms];Wavelet\n" + rows("{t:g};{a:.5f}").replace(".", ","),
        rows("{t:g} {a}", 1e-3, order=-1),
        "WAVELET-TFS -40.0\nSAMPLE-RATE 2.0\nWAVELET-DESC Length: 7\nEOH\n" + rows("{t:g} {a}") + "EOD\n",
        "~SR 2\r~TZ 21\r~NS 51\r~RP 0\r" + rows("{a}").replace("\n", "\r"),
        "dTect V7.0\nWavelet\n!\nLength: 51\nIndex First Sample: -20\nSample Rate: 2\n!\n" + rows("{a}") + "!\n",
    ],
)
def test_the_usual_layouts_give_the_same_wavelet(tmp_path, text):
    wavelet = read(tmp_path, text)
    assert (wavelet.start_s, wavelet.interval_s) == pytest.approx((-0.04, 0.002))
    np.testing.assert_allclose(wavelet.amplitudes, HEIGHTS)
    assert not wavelet.doubt


@pytest.mark.parametrize("name", ["petrel.wlt", "hampson_russell.txt", "opendtect.wvlt"])
def test_other_programs_wavelets_have_their_peak_at_time_zero(name):
    wavelet = read_wavelets({"own": Synthetic(wavelet=str(CASES / name))})["own"]
    times = wavelet.start_s + wavelet.interval_s * np.arange(65)
    np.testing.assert_allclose(wavelet.amplitudes, ricker(times), atol=1e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (rows("{n} {a}"), "may be sample numbers"),
        ("# Wavelet in depth\n" + rows("{t:g} {a}"), "says 'in depth'"),
        ("~SR 2\n~TZ 21\n~NS 51\n~PR 90\n" + rows("{a}"), "rotation of 90°"),
    ],
)
def test_a_wavelet_whose_times_are_in_doubt_has_a_warning(tmp_path, text, words):
    assert words in read(tmp_path, text, interval_ms=1).doubt


def test_seismic_is_the_traces_wavelet_unless_a_file_has_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert Synthetic(wavelet="seismic").wavelet_from_seismic and not read_wavelets({"a": Synthetic(wavelet="seismic")})
    (tmp_path / "seismic").write_text(rows("{t:g} {a}"))
    assert read_wavelets({"a": Synthetic(wavelet="seismic")})["a"].start_s == -0.04


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (rows("{a}"), "Give two columns"),
        ("sample,amplitude\n" + rows("{n},{a}"), "is not a time"),
        ("time,near,far\n" + rows("{t:g},{a},{a}"), "2 columns that could be amplitudes"),
        ("time,amplitude\n" + rows("{t:g},{a}").replace("\n2,", "\n2.7,"), "line 23: the times are not evenly"),
        ("time,amplitude\n" + rows("{t:g},{a}").replace("\n0,1.0", "\n0,"), "line 22 lacks"),
        ("time,amplitude\n-42,\n" + rows("{t:g},{a}"), "line 2 lacks"),
        (",0.01\n" + rows("{t:g},{a}"), "line 1 lacks"),
        ("time (s),amplitude\n" + rows("{t:g},{a}"), "Check their unit"),
        ("time (ms),amplitude\n" + rows("{t:g},{a}", 0.1), "would alias"),
        ("time,amplitude\n" + rows("{t:g},0"), "all the same"),
        ("Z (ft),amplitude\n" + rows("{t:g},{a}"), "is not a time"),
        ("".join(f"{row} {height}\n" for row, height in enumerate(HEIGHTS, 1)), "like sample numbers"),
        ((CASES / "sample_numbers.txt").read_text(), "like sample numbers"),
        ((CASES / "in_depth.csv").read_text(), "'depth \\(m\\)' is not a time"),
        ("~SR 2\n~TZ 21\n~NS 52\n" + rows("{a}"), "51 values, but its header says 52"),
        ("~SR 2\n~NS 51\n" + rows("{a}"), "no line that gives ~TZ"),
        ("WAVELET-TFS -40\nSAMPLE-RATE 4\nEOH\n" + rows("{t:g} {a}"), "not 4 ms apart"),
        ("WAVELET-TFS -40\nSAMPLE-RATE 0\nEOH\n" + rows("{a}"), "0 ms apart"),
    ],
)
def test_a_doubtful_wavelet_is_refused_with_its_file_and_cause(tmp_path, text, words):
    with pytest.raises(SetupError, match=f"wavelet.txt, the wavelet of the synthetic 'own'.*{words}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"synthetics": {"a": {"wavelet": "w.txt", "frequency_hz": 30}}}, "either frequency_hz or wavelet"),
        ({"synthetics": {"a": {"frequency_hz": 80, "interval_ms": 4}}}, "would alias"),
        ({"synthetics": {"a": {"interval_ms": 0.1234}}}, "microseconds"),
        ({"synthetics": {"a": {"tolerance": 10}}}, "less than 1"),
        ({"synthetics": {"a": {}}, "upscaling": {"blocks": {}}}, "the upscaling 'blocks'.*rename"),
    ],
)
def test_contradictory_keys_are_refused(keys, words):
    with pytest.raises(SetupError, match=words):
        load_config([], keys)


@pytest.mark.parametrize(("frequency", "expected"), [(None, (30, 2)), (60, (60, 2)), (250, (250, 0.5))])
def test_the_default_synthetic_follows_the_frequency_and_keeps_the_users_own(frequency, expected):
    config = load_config([], {"synthetics": {"own": {"angles_deg": [30, 0]}}})
    config.add_default_synthetic(frequency)
    assert (config.synthetics["default"].frequency_hz, config.synthetics["default"].interval_ms) == expected
    assert config.synthetics["own"].angles_deg == [0, 30]
    assert load_config([], config.model_dump()) == config
