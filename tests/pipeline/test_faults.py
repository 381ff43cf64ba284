"""After each fault of the machine, the next run must give what a clean one gives."""

import os
import resource
import signal
import subprocess
import time

import psutil
import pytest

from support.files import bedded, write_las
from support.runs import BIN, Results, run_steps, slantwise, write_config

# Enough offsets that a job can be caught at work.
STUDIES = {"dense": {"offset_ratios": {"stop": 2, "step": 0.0002}, "waves": ["P", "SV"]}}
RUN = ("run", "--config", "config.yaml")


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    return run_steps(folder, [write_las(folder / "well.las", bedded(0, 3000))], studies=STUDIES)


@pytest.fixture
def folder(tmp_path, clean):
    write_config(tmp_path, {"wells": clean.wells["path"].tolist(), "studies": STUDIES})
    return tmp_path


@pytest.fixture
def in_mid_job(folder):
    """A run whose `average` job has begun to write."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "start_new_session": True}
    with subprocess.Popen([BIN / "slantwise", *RUN], cwd=folder, **options) as process:
        while not list((folder / "results" / "work/average").glob(".*partial")) or not job_of(process):
            assert process.poll() is None, "the run ended before it could be caught"
            time.sleep(0.01)
        yield process
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)


def job_of(process):
    for child in psutil.Process(process.pid).children(recursive=True):
        try:
            if any(word.endswith("average.py") for word in child.cmdline()):
                return child
        except psutil.Error:
            continue
    return None


def assert_recovers(folder, clean):
    slantwise(*RUN, cwd=folder)
    Results(folder / "results").assert_equal(clean)
    assert not list((folder / "results").rglob("*partial"))


def test_a_killed_run(in_mid_job, folder, clean):
    family = psutil.Process(in_mid_job.pid).children(recursive=True)
    os.killpg(in_mid_job.pid, signal.SIGKILL)
    in_mid_job.wait()
    psutil.wait_procs(family, timeout=2)
    assert not list((folder / "results").glob("*.parquet"))
    assert_recovers(folder, clean)


def test_an_interrupted_run_says_how_to_go_on(in_mid_job, folder, clean):
    os.killpg(in_mid_job.pid, signal.SIGINT)
    assert "Run the same command again" in in_mid_job.communicate()[0]
    assert in_mid_job.returncode == 130
    assert_recovers(folder, clean)


def test_a_killed_job_is_retried_and_no_well_is_blamed(in_mid_job, folder, clean):
    job_of(in_mid_job).kill()
    assert "1 ok, 0 failed" in in_mid_job.communicate()[0]
    Results(folder / "results").assert_equal(clean)


def test_a_second_run_in_one_folder_is_refused_and_does_no_harm(in_mid_job, folder, clean):
    job = job_of(in_mid_job)
    job.suspend()
    assert "another run is using this folder" in slantwise(*RUN, cwd=folder, code=2)
    job.resume()
    assert "1 ok, 0 failed" in in_mid_job.communicate()[0]
    Results(folder / "results").assert_equal(clean)


def test_a_full_disk_at_each_stage(folder, clean):
    for largest_file in (300, 60_000, 4_000_000):

        def limit(size=largest_file):
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
        output = slantwise(*RUN, cwd=folder, code=3, preexec_fn=limit, env=environment)
        assert "File too large" in output
        assert "Check free disk space" in output
        assert not (folder / "results/report.html").exists()
    assert_recovers(folder, clean)
