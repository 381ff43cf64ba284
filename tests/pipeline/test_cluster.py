import os
import re
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from slantwise.config import Config
from slantwise.pipeline.plan import Plan
from support.runs import SMALL, Results, command, slantwise, write_config, write_wells


def test_requests_follow_the_inputs_size_and_grow_on_retry(tmp_path):
    for name, size in (("small", 10**5), ("large", 10**9)):
        with (tmp_path / f"{name}.las").open("wb") as file:
            file.truncate(size)
    plan = Plan.make(Config(wells=[str(tmp_path)], batch_size=1), tmp_path / "results")
    large, small = (SimpleNamespace(job=job) for job in plan.graph["ingest"])
    for request in plan.resources("ingest").values():
        assert request(small, 1) < request(large, 1) == request(large, 2) / 2


def test_a_real_slurm_gives_the_tables_of_a_local_run(tmp_path):
    if not os.environ.get("SLANTWISE_SLURM_VENV"):
        pytest.skip("needs root, Slurm's daemons and SLANTWISE_SLURM_VENV, which .ci/run provides")
    write_wells(tmp_path, 3)
    (tmp_path / "logs/well1b.las").write_text("nothing")
    studies = SMALL["studies"] | {"wave": {"offsets_m": [100], "frequencies_hz": [60]}}
    write_config(tmp_path, {"wells": ["logs"], "batch_size": 3, "studies": studies})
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
    Results(tmp_path / "results").assert_equal(Results(tmp_path / "local"))
