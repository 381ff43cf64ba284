"""The step that computes and picks waveforms, and the whole log's picks that it passes on."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from slantwise.config import Config
from slantwise.formats.sources import Source
from slantwise.pipeline.planning.jobs import plan_jobs
from slantwise.steps import simulate
from support.files import bedded, uniform, write_las
from support.runs import run_steps


def coverage_times(results):
    return pd.concat(map(pd.read_parquet, (results.folder / "work/simulate").glob("*.coverage_times.parquet")))


def test_every_wave_is_picked_and_judged_direct_and_reflected_under_water(tmp_path):
    common = {"waves": ["P", "SV", "SH"], "frequencies_hz": [30], "offsets_m": [0, 150]}
    reflected = common | {"reflector_depth_m": 180, "overburden": {"vp_m_s": 1500, "vs_m_s": 0}}
    towed = reflected | {"source_depths_m": [6], "receiver_depths_m": [6]}
    log = write_las(tmp_path / "a.las", uniform(100))
    results = run_steps(tmp_path, [log], studies={"direct": common, "floor": reflected, "towed": towed})
    picks = results.waveform_times
    in_water = (picks["study"] == "towed") & (picks["wave"] != "P")
    assert set(picks["first_status"][in_water]) == set(picks["status"][in_water]) == {"water"}
    assert set(picks["first_status"][~in_water]) == {"ok"}
    errors = abs(picks["first_time_s"] - results.rays["time_s"])
    assert errors[picks["study"] != "towed"].max() < 1e-5
    assert errors.max() < 5e-4  # a pulse that has just crossed the sea floor twice is not quite a ray's
    judged = results.verdicts.query("reference == 'waveform'")
    assert len(judged.groupby(["study", "wave"])) == 7

    whole = coverage_times(results).dropna(subset="first_time_s")
    distance = np.hypot(whole["offset_m"], whole["receiver_depth_m"] - whole["source_depth_m"])
    assert_allclose(whole["first_time_s"], distance / np.where(whole["wave"] == "P", 3000, 1500), rtol=0, atol=1e-5)
    assert set(whole["wave"]) == {"P", "SV", "SH"}


def test_sharing_a_simulation_with_the_whole_log_moves_no_pick(tmp_path, monkeypatch):
    log, calls, seismograms = write_las(tmp_path / "a.las", bedded(0)), [], simulate.seismograms
    monkeypatch.setattr(simulate, "seismograms", lambda *args, **keys: calls.append(1) or seismograms(*args, **keys))
    shared = run_steps(tmp_path / "shared", [log], studies={"a": {"frequencies_hz": [30]}})
    assert len(calls) == 1
    apart = run_steps(tmp_path / "apart", [log], studies={"a": {"frequencies_hz": [30], "offset_ratios": [0, 1]}})
    assert len(calls) == 3
    assert_allclose(coverage_times(shared)["first_time_s"], coverage_times(apart)["first_time_s"], rtol=0, atol=1e-8)
    assert_allclose(shared.waveform_times["first_time_s"][[0, 10]], apart.waveform_times["first_time_s"], atol=5e-6)
    assert len(shared.waveform_traces) == 21


def test_a_whole_log_that_would_take_long_does_not_hold_up_the_study(tmp_path, monkeypatch):
    monkeypatch.setattr(simulate, "_COVERAGE_MINUTES", 1e-9)
    study = {"frequencies_hz": [30], "offsets_m": [0]}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform())], studies={"a": study})
    assert results.waveform_times["first_status"].tolist() == ["ok"]
    assert "not_covered" in set(coverage_times(results)["first_status"])
    assert set(results.coverage["reference"]) == {"wavelength"}


@pytest.mark.parametrize("ends", ["averaged", "sample"])
def test_the_whole_log_is_simulated_once_for_each_wave_frequency_and_choice_of_ends(ends):
    studies = {
        "near": {"frequencies_hz": [30, 60], "offsets_m": [5]},
        "usual": {"frequencies_hz": [30]},
        "far": {"frequencies_hz": [30], "offsets_m": [900], "waveform_ends": ends},
    }
    jobs = plan_jobs(Config(studies=studies), {0: [Source(name="a", path="a.las")]}, 0)
    covering = [job.arguments for job in jobs if job.step == "simulate" and job.arguments["coverage"]]
    expected = [(60, [5]), (30, None)] + [(30, [900])] * (ends == "sample")
    assert [(job["frequency"], job["geometry"]["offsets_m"]) for job in covering] == expected
    (judge,) = (job.arguments for job in jobs if job.step == "judge")
    read = {parts["coverage_times"] for study in judge["studies"].values() for parts in study["waveforms"]}
    assert read == {job["outputs"]["coverage_times"] for job in covering}
