"""A setting or a file that would make a synthetic too large is refused at once, and costs only that."""

import shutil
import sys

import numpy as np
import pytest

from slantwise.errors import InputError
from slantwise.formats.side_files import wavelet
from slantwise.formats.side_files.seismic import Seismic
from support.files import ROOT
from support.reflections import log_of, modelled, ricker
from support.runs import SMALL, Results, command
from synthetics.ties import recorded, write

CAPPED = """
import pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
sys.path.insert(0, {tests!r})
from support.runs import run_steps
run_steps(pathlib.Path.cwd(), **{settings!r})
"""


def write_wavelet(path, count):
    times = np.linspace(-200, 200, count)
    np.savetxt(path, np.column_stack([times, ricker(times / 1000)]), "%.6f", ",", header="time (ms),amplitude")
    return str(path)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = shutil.copytree(ROOT / "data/tied", tmp_path_factory.mktemp("sizes") / "data")
    write(folder / "seismic.sgy", np.resize(recorded(), 3_000_000), binary={3501: ("B", 2), 3269: ("I", 3_000_000)})
    synthetics = {
        "plain": {"angles_deg": 0},
        "fine": {"interval_ms": 0.001},
        "fine_at_one_angle": {"interval_ms": 0.001, "angles_deg": 0},
        "fine_at_many_angles": {"interval_ms": 0.01, "angles_deg": list(range(60))},
        "low": {"frequency_hz": 0.1, "interval_ms": 0.1},
        "long_wavelet": {"wavelet": write_wavelet(folder / "wavelet.csv", 400_000)},
        "from_seismic": {"wavelet": "seismic"},
    }
    settings = SMALL | {"well_sheet": str(folder / "wells.csv"), "synthetics": synthetics}
    done = command(sys.executable, "-c", CAPPED.format(tests=str(ROOT / "tests"), settings=settings), cwd=folder)
    assert done.returncode == 0, done.stderr
    return Results(folder / "results")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        *((name, "Raise `interval_ms`") for name in ("fine", "fine_at_one_angle", "fine_at_many_angles", "low")),
        ("long_wavelet", "too large for a wavelet"),
        ("from_seismic", "3,000,000 samples, over the limit"),
    ],
)
def test_under_a_cap_of_4_gb_a_synthetic_that_is_too_large_fails_alone(results, name, words):
    rows = results.synthetics.set_index("synthetic")
    assert rows["status"][name] == "failed" and words in rows["message"][name]
    assert rows["status"]["plain"] == results.wells["status"][0] == "ok"


def test_a_trace_of_3_million_samples_costs_only_the_tie(results):
    (tie,) = results.seismic_ties.itertuples()
    assert (tie.synthetic, tie.status) == ("plain", "failed") and "3,000,000 samples, over the limit" in tie.message


def test_a_long_trace_is_refused_though_its_file_states_no_revision(tmp_path):
    with pytest.raises(InputError, match="200,000 samples"):
        Seismic(write(tmp_path / "a.sgy", np.ones(200_000), binary={3501: ("B", 0), 3269: ("I", 200_000)}))


@pytest.mark.parametrize("count", [20_000, 60_000])
def test_a_wavelet_of_too_many_rows_is_refused_before_it_is_parsed(tmp_path, monkeypatch, count):
    monkeypatch.delattr(wavelet, "read_table")
    write_wavelet(tmp_path / "wavelet.csv", count)
    with pytest.raises(wavelet.TooLargeError):
        wavelet.read_wavelet(tmp_path / "wavelet.csv")


def test_a_log_of_too_many_samples_is_declined():
    with pytest.raises(InputError, match="too many for a synthetic"):
        modelled(log_of(np.full(2_000_001, 3000), 1500, 2400, step=0.0005))
