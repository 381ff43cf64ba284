import os
import re
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from slantwise.config import Config, Study
from slantwise.formats.sources import Source
from slantwise.pipeline.planning.plan import Plan
from slantwise.pipeline.planning.resources import Load
from support.runs import SMALL, Results, command, slantwise, write_config, write_wells


def test_requests_follow_the_inputs_size_and_grow_on_retry(tmp_path):
    for name, size in (("small", 10**5), ("large", 10**9)):
        with (tmp_path / f"{name}.las").open("wb") as file:
            file.truncate(size)
    plan = Plan.make(Config(wells=[str(tmp_path)], batch_size=1), tmp_path / "results", hashing=False)
    large, small = (SimpleNamespace(job=job) for job in plan.graph["ingest"])
    for request in plan.resources("ingest").values():
        assert request(small, 1) < request(large, 1) == request(large, 2) / 2


def test_time_for_waveforms_follows_the_survey_and_not_the_files_size():
    def minutes(frequency, size=256_000, **keys):
        return Load.of_files([size] * 100).at(frequency, Study(**keys)).minutes("simulate")

    assert minutes(30, size=1000) > 3 * 100 * 6 / 60  # a slow log of 6 km takes 6 s
    assert minutes(60) > 7 * minutes(30)
    assert minutes(30, offset_ratios=[4]) == minutes(30, offsets_m=[24_000]) > 4 * minutes(30)
    assert minutes(60) > minutes(30, offset_ratios=[4])  # the whole log's waveform grows with frequency alone
    crosswell = {"source_depths_m": [1650], "receiver_depths_m": [2000], "offsets_m": [200]}
    assert minutes(30, **crosswell) < minutes(30)
    # At 120 Hz nearly all of it is the whole log's waveform for `coverage`, which is given up beyond a minute a well.
    assert 100 < minutes(120, **crosswell) < minutes(120) / 7
    assert minutes(1000) == minutes(10_000) > 100 * 15  # beyond a quarter of an hour, the step declines


def test_picks_add_time_to_the_steps_that_use_them(tmp_path):
    (tmp_path / "picks.csv").write_bytes(b" " * 2_000_000)

    def minutes(**files):
        graph = Plan.make(Config(**SMALL), tmp_path / "results", [Source(name="a", path="a.las", **files)]).graph
        return {step: job["minutes"] for step, jobs in graph.items() for job in jobs.values()}

    without, with_picks = minutes(), minutes(picks=str(tmp_path / "picks.csv"))
    assert with_picks["ingest"] == without["ingest"] + 2
    assert with_picks["predict"] == with_picks["trace"] + 12


@pytest.mark.whole_product
def test_a_real_slurm_gives_the_tables_of_a_local_run(tmp_path):
    if not os.environ.get("SLANTWISE_SLURM_VENV"):
        pytest.skip("needs root, Slurm's daemons and SLANTWISE_SLURM_VENV, which .ci/run provides")
    write_wells(tmp_path, 3)
    (tmp_path / "logs/well1b.las").write_text("nothing")
    studies = SMALL["studies"] | {"wave": {"offsets_m": [100], "frequencies_hz": [60]}}
    grid = {"station_depths_m": [150], "depths_m": [120, 200, 280], "offsets_m": [0, 50, 100]}
    write_config(tmp_path, {"wells": ["logs"], "batch_size": 3, "studies": studies, "grids": {"array": grid}})
    slantwise("run", "--config", "config.yaml", "--out", "local", cwd=tmp_path, code=1)

    run = [Path(os.environ["SLANTWISE_SLURM_VENV"], "bin/slantwise"), "run", "--config", "config.yaml"]
    run += ["--profile", "slurm", "--", "--slurm-status-command", "squeue"]
    run += ["--slurm-init-seconds-before-status-checks", 2, "--seconds-between-status-checks", 2]
    with tempfile.TemporaryDirectory(dir="/tmp") as scratch:  # munge wants a short path that all may enter
        Path(scratch).chmod(0o755)
        done = command("unshare", "--net", Path(__file__).with_name("with_slurm.sh"), scratch, *run, cwd=tmp_path)
        assert "4 wells: 3 ok, 1 failed" in done.stdout, done.stdout + done.stderr
        assert done.returncode == 1
        states = re.findall(r"JobState=(\w+)", Path(scratch, "jobs.txt").read_text())
    assert states == ["COMPLETED"] * 4  # two batches, the aggregate and the report
    results = Results(tmp_path / "results")
    results.assert_equal(Results(tmp_path / "local"))
    assert list(results.grids["status"]) == ["ok"] * 6
    for times in (Path(path).with_suffix(".buf") for path in results.grids["path"]):
        assert (results.folder / times).read_bytes() == (tmp_path / "local" / times).read_bytes()
