"""After each fault of the machine, the next run must give what a clean one gives."""

import os
import pickle
import resource
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from importlib.metadata import version

import psutil
import pytest

from slantwise.config import Config
from slantwise.errors import SetupError
from slantwise.formats.config_file import load_config
from slantwise.logs.well import Well
from slantwise.pipeline.planning.plan import Plan
from slantwise.pipeline.results.locking import lock, unlock
from slantwise.pipeline.snakemake.failure_messages import failure, machine_advice
from support.files import bedded, write_las
from support.runs import BIN, SMALL, Results, command, run_plan, run_steps, slantwise, write_config, write_wells

# Enough offsets that each stage writes larger files than the one before.
STUDIES = {"dense": {"offset_ratios": {"stop": 2, "step": 0.0002}, "waves": ["P", "SV"]}}
RUN = ("run", "--config", "config.yaml")
HOLD_THE_JOB = """
import os, pathlib, sys, time

def hold(_, folder=pathlib.Path(__file__).parents[1]):
    (folder / "held").touch()
    for _ in range(1200):
        time.sleep(0.1 * (folder / "hold").exists())

if any(word.endswith("average.py") for word in sys.orig_argv):
    os.fsync = hold
"""
BREAK_THE_PLANNER = """
import slantwise.pipeline.planning.batches

def assign(*_):
    raise TypeError("first line\\nsecond line")

slantwise.pipeline.planning.batches.assign = assign
"""


def clean_run(folder, samples, studies):
    """Write a log and its config in the folder, and return the results of a run that nothing disturbs."""
    config = {"wells": [str(write_las(folder / "well.las", bedded(0, samples)))], "studies": studies}
    write_config(folder, config)
    return run_steps(folder / "clean", **config)


@contextmanager
def in_mid_job(folder):
    """A run whose `average` job has written its parts, and waits to name them for as long as `hold` exists."""
    (folder / "hold").touch()
    (folder / "held").unlink(missing_ok=True)
    (folder / "site").mkdir(exist_ok=True)
    (folder / "site/sitecustomize.py").write_text(HOLD_THE_JOB)
    path = os.pathsep.join(filter(None, [str(folder / "site"), os.environ.get("PYTHONPATH")]))
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "start_new_session": True}
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_IGN)  # as `slantwise run &` in a script
    with subprocess.Popen(
        [BIN / "slantwise", *RUN], cwd=folder, env=os.environ | {"PYTHONPATH": path}, **options
    ) as process:
        while not (folder / "held").exists():
            assert process.poll() is None, process.communicate()[0]
            time.sleep(0.05)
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


def test_a_run_that_is_interrupted_then_killed_then_loses_a_job_comes_to_the_same_end(tmp_path):
    folder, clean = tmp_path, clean_run(tmp_path, 200, SMALL["studies"])
    with in_mid_job(folder) as run:
        os.killpg(run.pid, signal.SIGINT)
        assert "Run the same command again" in run.communicate()[0]
        assert run.returncode == 130
        assert not list((folder / "results").glob("*.parquet"))

    with in_mid_job(folder) as run:
        family = psutil.Process(run.pid).children(recursive=True)
        os.killpg(run.pid, signal.SIGKILL)
        run.wait()
        psutil.wait_procs(family, timeout=2)
        assert not list((folder / "results").glob("*.parquet"))

    with in_mid_job(folder) as run:
        job = job_of(run)
        job.suspend()
        (folder / "hold").unlink()
        assert "another run is using this folder" in slantwise(*RUN, cwd=folder, code=2)
        job.kill()
        assert "1 ok, 0 failed" in run.communicate()[0]  # the job was retried, and no well is blamed
    Results(folder / "results").assert_equal(clean)
    # The next run clears away what the killed job left.
    run_plan(Plan.make(load_config([folder / "config.yaml"]), folder / "results"), skip_done=True)
    assert not list((folder / "results").rglob("*partial"))


def test_a_full_disk_at_each_stage(tmp_path):
    folder, clean = tmp_path, clean_run(tmp_path, 3000, STUDIES)
    for largest_file in (300, 60_000, 4_000_000):

        def limit(size=largest_file):
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
        output = slantwise(*RUN, cwd=folder, code=3, preexec_fn=limit, env=environment)
        assert "File too large" in output
        assert "Check free disk space" in output
        assert not (folder / "results/report.html").exists()
    assert_recovers(folder, clean)


def test_a_log_removed_in_mid_run_is_named(tmp_path):
    (well,) = write_wells(tmp_path, 1)
    write_config(tmp_path, SMALL | {"wells": ["logs"]})
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([BIN / "slantwise", *RUN, "--", "--retries", "0"], cwd=tmp_path, **options) as process:
        while not (tmp_path / "results/.slantwise/contents.json").exists():
            assert process.poll() is None
            time.sleep(0.005)
        well.unlink()
        output = process.communicate()[0]
    assert process.returncode == 3
    assert f"{well} was removed while the run was going on" in output
    assert "disk" not in output


def test_work_on_a_log_that_changed_meanwhile_is_not_kept(tmp_path, monkeypatch):
    (well,) = write_wells(tmp_path, 1)
    read, plan = Well.read, Plan.make(Config(**SMALL, wells=[str(well)]), tmp_path / "results")
    monkeypatch.setattr(Well, "read", lambda *given: write_las(well, bedded(5)) and read(*given))
    with pytest.raises(OSError, match="was changed while the run was going on"):
        run_plan(plan)
    assert not list(plan.folder.rglob("*.parquet"))


@pytest.mark.parametrize("place", ["logs.well.Well.read", "steps.trace.read_layers"])
def test_only_bad_data_fails_a_well_for_good(tmp_path, monkeypatch, place):
    def rerun():
        ran = run_plan(Plan.make(Config(**SMALL, wells=[str(tmp_path / "logs")]), results.folder), skip_done=True)
        return len(ran), results.wells["status"].tolist()

    def fail_once(*_):
        monkeypatch.undo()
        raise pickle.UnpicklingError("as from a damaged cache")

    results = Results(tmp_path / "results")
    write_wells(tmp_path, 2)
    (tmp_path / "logs/well2.las").write_text("nothing")
    monkeypatch.setattr(f"slantwise.{place}", fail_once)
    assert rerun()[1] == ["failed", "ok", "failed"]
    assert "The next run tries it again" in results.wells["message"][0]
    assert rerun()[1] == ["ok", "ok", "failed"]
    assert rerun() == (0, ["ok", "ok", "failed"])


def test_a_damaged_part_stops_the_run_and_the_next_makes_it_afresh(tmp_path):
    def rerun():
        run_plan(Plan.make(Config(**SMALL, wells=[str(tmp_path / "logs")]), results.folder), skip_done=True)

    results = run_steps(tmp_path, write_wells(tmp_path, 1), **SMALL)
    layers, (part,) = results.layers, results.folder.glob("work/block/*.layers.parquet")
    data = bytearray(part.read_bytes())
    data[len(data) // 3] ^= 4
    part.write_bytes(data)
    (results.folder / "layers.parquet").unlink()
    with pytest.raises(OSError, match="layers.parquet is damaged") as caught:
        rerun()
    assert "made afresh" in machine_advice(results.folder, str(caught.value))
    rerun()
    assert results.layers.equals(layers)


@pytest.mark.parametrize(
    ("cause", "cure"),
    [
        ("OSError: [Errno 28] No space left on device", "Check free disk space"),
        ("PermissionError: [Errno 13] Permission denied: 'work'", "Get permission"),
        ("SLURM status is: 'TIMEOUT'", "ran out of time"),
        ("KeyError: 'x'", "please report it"),
    ],
)
def test_advice_follows_the_cause(tmp_path, cause, cure):
    assert cure in machine_advice(tmp_path, cause)


@pytest.mark.parametrize(
    ("raised", "advice"),
    [
        ("ValueError('first line\\nsecond line')", "This is a fault in Slantwise"),
        ("OSError(5, 'first line\\nsecond line')", "Run the same command again"),
    ],
)
def test_a_jobs_error_is_shown_whole_and_only_the_machines_is_worth_another_try(tmp_path, raised, advice):
    forgiven = "from slantwise.steps.runtime.job import describe_fault\ntry: {}['forgiven']\n"
    forgiven += "except KeyError as error: describe_fault(error)\n"
    said = "Error in rule trace:\n    log: job.log (check log file(s) for error details)\n"
    log = command(sys.executable, "-c", f"{forgiven}raise {raised}", cwd=tmp_path).stderr
    (tmp_path / "job.log").write_text(log)
    message = str(failure(1, said, tmp_path, shown=False))
    assert "first line\n  second line\n" in message
    assert advice in message
    assert ("same command again" in message) == raised.startswith("OSError")
    # A job that is killed after one well's fault says nothing of its own.
    (tmp_path / "job.log").write_text(log.rpartition("Traceback")[0])
    assert "forgiven" not in str(failure(1, said, tmp_path, shown=False))


def test_a_fault_in_planning_is_shown_whole_and_blamed_on_the_program(tmp_path):
    write_wells(tmp_path, 1)
    (tmp_path / "sitecustomize.py").write_text(BREAK_THE_PLANNER)
    output = slantwise("run", "logs", cwd=tmp_path, code=3, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert "TypeError: first line\n  second line\n" in output
    assert 'sitecustomize.py", line' in output
    assert "This is a fault in Slantwise" in output
    assert f"pydantic {version('pydantic')}" in output
    assert "same command again" not in output


def test_another_node_keeps_out_even_where_a_lock_holds_on_one_only(tmp_path, monkeypatch):
    monkeypatch.setattr("fcntl.flock", lambda *_: None)
    first = lock(tmp_path)
    monkeypatch.setattr("socket.gethostname", lambda: "another node")
    with pytest.raises(SetupError, match="another run is using this folder.* It is on "):
        lock(tmp_path)
    unlock(first)
    lock(tmp_path).close()  # as a kill leaves it
    monkeypatch.setattr("socket.gethostname", lambda: "a third node")
    with pytest.raises(SetupError, match="It is on another node"):
        lock(tmp_path)
    os.utime(tmp_path / ".slantwise/lock", (0, time.time() - 121))
    unlock(lock(tmp_path))
