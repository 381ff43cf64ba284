import hashlib
import json
import os
import sys
from importlib.metadata import version

import pytest

from slantwise.config import Config
from slantwise.pipeline.batches import assign
from slantwise.pipeline.plan import Plan
from support.files import bedded, write_las
from support.installs import copy_checkout
from support.runs import SMALL, Results, command, run_steps, slantwise, write_config, write_wells

CONFIG = SMALL | {"wells": ["logs"], "batch_size": 2}
AGGREGATES = {"aggregate all", "report all"}


def whole_batch(name):
    of_study = {f"{step} {name}.small" for step in ("block", "trace", "average")}
    return of_study | {f"{step} {name}" for step in ("ingest", "judge", "draw")} | AGGREGATES


class Project:
    """A folder that was run once. Each test changes it further, and checks against a clean run."""

    def __init__(self, folder):
        self.folder, self.results = folder, Results(folder / "results")
        write_wells(folder, 3)
        self.rerun(CONFIG)

    def rerun(self, config=None, code=0):
        """The jobs that ran."""
        if config:
            write_config(self.folder, config)
        before = self.results.job_times()
        self.output = slantwise("run", "--config", "config.yaml", cwd=self.folder, code=code)
        return self.results.jobs_since(before)

    def assert_as_if_clean(self, scratch, config=CONFIG):
        clean = run_steps(scratch, **config | {"wells": [self.folder / "logs"], "batch_size": 50})
        self.results.assert_equal(clean)
        ours, theirs = ({page.name for page in (r.folder / "report/wells").iterdir()} for r in (self.results, clean))
        assert ours == theirs


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("project"))


def test_an_unchanged_rerun_does_nothing(project):
    written = (project.results.folder / "report.html").stat().st_mtime_ns
    assert project.rerun() == set()
    assert "Nothing to be done" in project.output
    assert (project.results.folder / "report.html").stat().st_mtime_ns == written


def test_a_run_records_its_config_versions_and_input_hashes(project):
    record = json.loads((project.results.folder / "run.json").read_text())
    assert record["config"]["studies"]["small"]["models"] == ["thickness", "slant"]
    assert record["versions"]["numpy"] == version("numpy")
    hashes = {path.stem: hashlib.sha256(path.read_bytes()).hexdigest() for path in (project.folder / "logs").iterdir()}
    assert {entry["well"]: entry["sha256"] for entry in record["inputs"]} == hashes


def test_adding_and_removing_a_well_redo_only_its_batch(project, tmp_path):
    added = write_las(project.folder / "logs/a first name.las", bedded(9))
    assert project.rerun() == whole_batch("batch0001")
    project.assert_as_if_clean(tmp_path / "more")
    added.unlink()
    assert project.rerun() == whole_batch("batch0001")
    project.assert_as_if_clean(tmp_path / "fewer")


def test_a_changed_well_is_noticed_even_with_its_old_size_and_date(project, tmp_path):
    path = project.folder / "logs/well0.las"
    before = path.stat()
    path.write_text(path.read_text().replace("\n100.5 ", "\n100.4 "))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert project.rerun() == whole_batch("batch0000")
    project.assert_as_if_clean(tmp_path)


def test_changing_a_study_reads_no_log_and_redoes_no_other_study(project, tmp_path):
    for other in ({"blocking": "thickness"}, {"blocking": "thickness", "offsets_m": [50]}):
        config = CONFIG | {"studies": SMALL["studies"] | {"other": other}}
        ran = project.rerun(config)
        assert not any("ingest" in job or "small" in job for job in ran)
    assert {job.split()[0] for job in ran} == {"trace", "average", "judge", "draw", "aggregate", "report"}
    project.assert_as_if_clean(tmp_path / "two", config)
    project.rerun(CONFIG)
    project.assert_as_if_clean(tmp_path / "one")


def test_files_that_a_user_wrote_or_changed_are_never_lost(project, tmp_path):
    folder = project.results.folder
    theirs = [folder / name for name in ("notes.txt", "report/wells/mine.html", "work/trace/mine.log", "summary.csv")]
    for path in theirs:
        path.write_text("mine")
    (folder / "rays.parquet").unlink()
    assert project.rerun() == AGGREGATES
    assert "kept as summary.kept-1.csv" in project.output
    assert {path.read_text() for path in (*theirs[:3], folder / "summary.kept-1.csv")} == {"mine"}
    theirs[1].unlink()
    project.assert_as_if_clean(tmp_path)


def test_a_change_in_a_steps_code_reruns_that_step(tmp_path):
    copy = copy_checkout(tmp_path / "checkout")
    write_wells(tmp_path, 1)
    write_config(tmp_path, CONFIG)
    results, environment = Results(tmp_path / "results"), os.environ | {"PYTHONPATH": str(copy / "src")}
    run = [sys.executable, "-m", "slantwise", "run", "--config", "config.yaml"]
    assert command(*run, cwd=tmp_path, env=environment).returncode == 0
    before = results.job_times()
    with (copy / "src/slantwise/physics/fitting.py").open("a") as imported_by_average:
        imported_by_average.write("CHANGED = True\n")
    assert command(*run, cwd=tmp_path, env=environment).returncode == 0
    assert {job.split()[0] for job in results.jobs_since(before)} == {"average", "judge", "draw", "aggregate", "report"}


def test_results_are_the_same_for_any_cores_and_batch_size(tmp_path):
    write_wells(tmp_path, 2)
    study = {"waves": ["SH"], "models": ["slant", "fitted"], "offsets_m": [0, 100], "frequencies_hz": [60]}
    for cores, size in ((1, 50), (2, 1)):
        write_config(tmp_path, {"wells": ["logs"], "studies": {"a": study}, "batch_size": size})
        slantwise("run", "--config", "config.yaml", "--cores", cores, "--out", cores, cwd=tmp_path)
    Results(tmp_path / "1").assert_equal(Results(tmp_path / "2"))


@pytest.mark.parametrize(
    ("name", "content"),
    [("tops.csv", "name,md\nA,150\n"), ("survey.csv", "MD,INC,AZI"), ("wells.csv", "name,top_m\nwell1,120\n")],
)
def test_a_wells_tops_survey_or_sheet_row_changes_only_its_batch(tmp_path, monkeypatch, name, content):
    def jobs():
        graph = Plan.make(Config(**CONFIG | {"batch_size": 1}, well_sheet="wells.csv"), tmp_path / "results").graph
        return {f"{step} {job}" for step, named in graph.items() for job in named}

    monkeypatch.chdir(tmp_path)
    write_wells(tmp_path, 2)
    (tmp_path / "wells.csv").write_text("name,tops,survey\nwell1,tops.csv,survey.csv\n")
    (tmp_path / name).touch()
    before = jobs()
    (tmp_path / name).write_text(content)
    assert {job.rpartition(".")[0] for job in jobs() - before} == whole_batch("batch0001")


def test_a_well_keeps_its_batch_while_others_come_and_go():
    wells = [f"w{number:04d}" for number in range(1000)]
    first = assign(wells, {}, 50)
    later = assign(sorted([*wells[::2], *(f"a{number}" for number in range(300))]), first, 50)
    assert all(later[well] == first[well] for well in wells[::2])
    assert max(map(list(later.values()).count, set(later.values()))) == 50
