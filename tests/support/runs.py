"""Running the workflow: as users do, or step by step in this process, which is quicker."""

import re
import runpy
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pandas as pd
import yaml

from slantwise.compat.old_planning import PARTS
from slantwise.config import Config
from slantwise.pipeline.planning.plan import Plan
from slantwise.pipeline.provenance import SCRIPTS
from slantwise.tables import TABLES
from support.files import bedded, write_las

BIN = Path(sys.executable).parent
# One study with a few rays, for tests of the workflow rather than of the numbers.
SMALL = {"studies": {"small": {"offsets_m": [0, 100]}}}


def command(*words, cwd, **options):
    return subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True, timeout=900, **options)


def slantwise(*words, cwd, code=0, **options):
    done = command(BIN / "slantwise", *words, cwd=cwd, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout + done.stderr


def write_config(folder, settings):
    (folder / "config.yaml").write_text(yaml.safe_dump(settings, sort_keys=False))


def write_wells(folder, count):
    return [write_las(folder / "logs" / f"well{number}.las", bedded(number)) for number in range(count)]


def snapshot(folder):
    return {path: (path.stat().st_size, path.stat().st_mtime_ns) for path in folder.rglob("*")}


def run_steps(folder, wells=None, **settings):
    """Every job of the plan, in order, through the rules' own scripts. Returns the results."""
    settings |= {"wells": list(map(str, wells))} if wells else {}
    results = Results(folder / "results")
    run_plan(Plan.make(Config.model_validate(settings), results.folder))
    return results


def run_plan(plan, skip_done=False):
    """Returns the jobs that ran, by names such as "trace batch0000.small"."""
    plan.save()
    plan.begin()
    outdated, ran = plan.outdated(), set()
    for step, job in ((step, job) for step, jobs in plan.graph.items() for job in jobs):
        parts = [Path(part.replace("{job}", job)) for part in plan.parts(step).values()] if step in PARTS else []
        if not skip_done or step in outdated or not all(map(Path.exists, parts)):
            for name in [] if step in PARTS else plan.published(step):  # as Snakemake does
                Path(name).unlink(missing_ok=True)
            with mock.patch.object(sys, "argv", ["", str(plan.folder / "work" / step / f"{job}.json")]):
                runpy.run_path(str(SCRIPTS / f"{step}.py"), run_name="__main__")
            ran.add(f"{step} {job.rpartition('.')[0]}")
    plan.finish()
    return ran


class Results:
    def __init__(self, folder):
        self.folder = folder

    def __getattr__(self, table):
        if table not in TABLES:
            raise AttributeError(table)
        return pd.read_parquet(self.folder / f"{table}.parquet")

    def assert_equal(self, other):
        for table in TABLES:
            pd.testing.assert_frame_equal(getattr(self, table), getattr(other, table), check_exact=True, obj=table)

    def job_times(self):
        """When each job last ran, by a name such as "trace batch0000.small"."""
        logs = (self.folder / "work").glob("*/*.log")
        return {f"{log.parent.name} {re.sub(r'.[0-9a-f]{16}$', '', log.stem)}": log.stat().st_mtime_ns for log in logs}

    def jobs_since(self, earlier):
        return {job for job, time in self.job_times().items() if earlier.get(job) != time}
