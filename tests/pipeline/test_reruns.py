"""What runs again after a change. Snakemake is started where its own judgement is at stake."""

import compileall
import hashlib
import json
import os
import random
import shutil
import sys
from base64 import urlsafe_b64decode
from importlib.metadata import version

import pytest

from slantwise.config import Config
from slantwise.pipeline.planning.batches import assign
from slantwise.pipeline.planning.plan import Plan
from slantwise.pipeline.results import input_hashes as contents
from slantwise.pipeline.results.moved_inputs import relocated, relocated_page
from slantwise.report.pages.render import page_path
from support.files import bedded, write_las
from support.installs import copy_checkout
from support.runs import SMALL, Results, command, run_plan, run_steps, slantwise, snapshot, write_config, write_wells

CONFIG = SMALL | {"wells": ["logs"], "batch_size": 2}
AGGREGATES = {"aggregate all", "report all"}


def whole_batch(name):
    of_study = {f"{step} {name}.small" for step in ("block", "trace", "average")}
    return of_study | {f"{step} {name}" for step in ("ingest", "judge", "draw")} | AGGREGATES


class Project:
    """Three wells in two batches."""

    def __init__(self, folder):
        self.folder, self.results = folder, Results(folder / "results")

    def by_command(self, *words, code=0, **options):
        """The jobs that ran."""
        before = self.results.job_times()
        self.output = slantwise("run", "--config", "config.yaml", *words, cwd=self.folder, code=code, **options)
        return self.results.jobs_since(before)

    def in_process(self, config=CONFIG):
        plan = Plan.make(Config(**config | {"wells": [str(self.folder / "logs")]}), self.results.folder)
        return run_plan(plan, skip_done=True)

    def assert_as_if_clean(self, scratch, config=CONFIG):
        clean = run_steps(scratch, **config | {"wells": [self.folder / "logs"], "batch_size": 50})
        self.results.assert_equal(clean)
        ours, theirs = ({page.name for page in (r.folder / "report/wells").iterdir()} for r in (self.results, clean))
        assert ours == theirs


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """It is made with a site's profile that names a cluster, and with a HOME in which nothing can be written."""
    project, site = Project(tmp_path_factory.mktemp("project")), tmp_path_factory.mktemp("site")
    write_wells(project.folder, 3)
    write_config(project.folder, CONFIG)
    write_config(site, {"executor": "touch"})
    environment = {name: value for name, value in os.environ.items() if name != "XDG_CACHE_HOME"}
    project.by_command(env=environment | {"SNAKEMAKE_PROFILE": str(site), "HOME": str(site / "config.yaml")})
    shutil.copytree(project.folder, site / "backup")
    return project, site / "backup"


@pytest.fixture
def project(first_run):
    """As restored from a backup that keeps no dates."""
    project, backup = first_run
    shutil.rmtree(project.folder)
    shutil.copytree(backup, project.folder)
    dates = random.Random(0)
    for path in sorted(project.folder.rglob("*")):
        os.utime(path, (1e9, dates.uniform(1e9, 1.5e9)))
    return project


def test_a_run_records_its_config_versions_and_input_hashes(project):
    record = json.loads((project.results.folder / "run.json").read_text())
    assert record["config"]["studies"]["small"]["models"][:2] == ["thickness", "slant"]
    assert record["versions"]["numpy"] == version("numpy")
    hashes = {path.stem: hashlib.sha256(path.read_bytes()).hexdigest() for path in (project.folder / "logs").iterdir()}
    assert {entry["well"]: entry["sha256"] for entry in record["inputs"]} == hashes


def test_restoring_touch_chmod_and_a_dry_run_recompute_nothing(project):
    before = snapshot(project.folder)
    assert project.by_command("logs/well2.las", "--", "-n") == set()
    assert "This was a dry-run" in project.output
    assert snapshot(project.folder) == before
    (project.folder / "logs/well0.las").touch()
    (project.folder / "logs/well1.las").chmod(0o600)
    assert project.by_command() == set()
    assert "Nothing to be done" in project.output


def test_a_moved_study_recomputes_nothing_and_shows_its_new_paths(project, tmp_path):
    (project.folder / "logs/well3.las").write_text("nothing")
    project.in_process()
    moved = Project(project.folder.rename(tmp_path / "<Åre's> & co"))
    project.folder.mkdir()
    shutil.rmtree(moved.results.folder / ".snakemake")
    assert moved.by_command(code=1) == AGGREGATES
    clean = run_steps(tmp_path, **CONFIG | {"wells": [moved.folder / "logs"]})
    moved.results.assert_equal(clean)
    for name in (page_path("well0"), page_path("well3")):
        assert (moved.results.folder / name).read_text() == (clean.folder / name).read_text()
    inputs = json.loads((moved.results.folder / "run.json").read_text())["inputs"]
    assert [entry["path"] for entry in inputs] == sorted(map(str, (moved.folder / "logs").iterdir()))


def test_a_path_is_put_right_once_and_stays_text():
    moved = {"/a/x.las": "/old/a/x.las", "/old/a/x.las": "/old/a/x.las"}
    assert relocated("/a/x.las: /old/a/x.las", moved) == "/old/a/x.las: /old/a/x.las"
    page = relocated_page('<p>/a</p><script type="application/json">"/a"</script>', {"/a": '/<b>"'})
    assert page == '<p>/&lt;b&gt;&#34;</p><script type="application/json">"/\\u003cb\\u003e\\""</script>'


def test_a_named_target_follows_a_log_that_kept_its_size_and_date(project, tmp_path):
    project.in_process()
    path = project.folder / "logs/well0.las"
    before = path.stat()
    path.write_text(path.read_text().replace("\n100.5 ", "\n100.4 "))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    pages = {"draw batch0000", "report all"}
    assert project.by_command("--", "results/summary.csv") == whole_batch("batch0000") - pages
    recorded = {
        urlsafe_b64decode(record.name).decode() for record in project.results.folder.glob(".snakemake/metadata/*")
    }
    assert any(name.startswith("work/ingest/batch0001") for name in recorded)
    assert [name for name in recorded if not (project.results.folder / name).exists()] == []
    assert project.in_process() == pages
    project.assert_as_if_clean(tmp_path)


def test_a_named_target_follows_the_code_without_snakemakes_records(project, tmp_path):
    copy = copy_checkout(tmp_path / "checkout")
    with (copy / "src/slantwise/store/spreadsheet.py").open("a") as imported_by_aggregate:
        imported_by_aggregate.write("def write_csv(path, *_):\n    path.write_text('changed')\n")
    compileall.compile_dir(copy / "src", quiet=1)  # or each job would
    shutil.rmtree(project.results.folder / ".snakemake")
    before, environment = project.results.job_times(), os.environ | {"PYTHONPATH": str(copy / "src")}
    run = [sys.executable, "-m", "slantwise", "run", "--config", "config.yaml", "--", "summary.csv"]
    assert command(*run, cwd=project.folder, env=environment).returncode == 0
    assert (project.results.folder / "summary.csv").read_text() == "changed"
    assert {job.split()[0] for job in project.results.jobs_since(before)} <= {"judge", "aggregate"}


def test_forced_work_reaches_all_that_follows(project):
    project.by_command("--", "-nRaverage")
    counts = project.output.rpartition("Job stats:")[2].partition("total")[0].split()[4::2]
    assert set(counts) == {"average", "judge", "draw", "aggregate", "report", "all"}


def test_files_that_a_user_wrote_or_changed_are_never_lost(project, tmp_path):
    folder = project.results.folder
    theirs = [folder / name for name in ("notes.txt", "report/wells/mine.html", "work/trace/mine.log", "summary.csv")]
    for path in theirs:
        path.write_text("mine")
    (folder / "rays.parquet").unlink()
    assert project.by_command() == AGGREGATES
    assert "kept as summary.kept-1.csv" in project.output
    assert {path.read_text() for path in (*theirs[:3], folder / "summary.kept-1.csv")} == {"mine"}
    theirs[1].unlink()
    project.assert_as_if_clean(tmp_path)


def test_tables_that_the_user_deleted_moved_or_edited_come_back_with_nothing_recomputed(project, tmp_path):
    folder = project.results.folder
    write_las(project.folder / "logs/well0.las", bedded(0, 4000))  # parts of an ordinary size
    project.in_process()
    for table in ("samples", "layers"):
        (folder / f"{table}.parquet").unlink()
    (folder / "rays.parquet").rename(tmp_path / "rays.parquet")
    project.results.media.assign(vp_m_s=1000.0).to_parquet(folder / "media.parquet")
    assert project.by_command() == AGGREGATES
    assert "kept as media.kept-1.parquet" in project.output
    project.assert_as_if_clean(tmp_path)


def test_a_mistyped_target_is_a_bad_call(project):
    project.by_command("--", "results/sumary.csv", code=2)
    assert "Did you mean 'summary.csv'" in project.output
    assert "disk" not in project.output


def test_snakemakes_own_report(project):
    pytest.importorskip("pygments", reason="needs the `reports` extra")
    assert project.by_command("--", "--report", "made.html") == set()
    page = (project.folder / "made.html").read_text()
    assert all(words in page for words in ("summary.csv", "traveltime errors", "ingest"))


def test_adding_and_removing_a_well_redo_only_its_batch(project, tmp_path):
    added = write_las(project.folder / "logs/a first name.las", bedded(9))
    assert project.in_process() == whole_batch("batch0001")
    project.assert_as_if_clean(tmp_path / "more")
    added.unlink()
    assert project.in_process() == whole_batch("batch0001")
    project.assert_as_if_clean(tmp_path / "fewer")


def test_changing_a_study_reads_no_log_and_redoes_no_other_study(project, tmp_path):
    for other in ({"blocking": "thickness"}, {"blocking": "thickness", "offsets_m": [50]}):
        config = CONFIG | {"studies": SMALL["studies"] | {"other": other}}
        ran = project.in_process(config)
        assert not any("ingest" in job or "small" in job for job in ran)
    assert {job.split()[0] for job in ran} == {"trace", "average", "judge", "draw", "aggregate", "report"}
    project.assert_as_if_clean(tmp_path / "two", config)
    project.in_process()
    project.assert_as_if_clean(tmp_path / "one")


@pytest.mark.parametrize("damage", ["", "[]", '{"batch_size": 2, "batch_of": {"well0": "a"}}', "\0\xff"])
def test_damaged_records_cost_no_result(project, capsys, damage):
    for name in ("batches", "contents", "places", "plan"):
        (project.results.folder / f".slantwise/{name}.json").write_text(damage)
    assert project.in_process() <= {"report all"}
    assert "batches.json is damaged" in capsys.readouterr().err


def test_a_file_is_hashed_only_when_its_size_or_times_changed(tmp_path, monkeypatch):
    wells, read, hashed = write_wells(tmp_path, 2), contents._read, []
    monkeypatch.setattr("time.time_ns", lambda: 0)  # long from the files' last change
    monkeypatch.setattr(contents, "_read", lambda path: hashed.append(path) or read(path))
    config = Config(**SMALL, wells=[str(tmp_path / "logs")])
    Plan.make(config, tmp_path / "results").save()
    os.utime(wells[1], (1, 1))
    Plan.make(config, tmp_path / "results")
    assert sorted(hashed) == [str(wells[0]), str(wells[1]), str(wells[1])]


def test_results_are_the_same_for_any_cores_and_batch_size(tmp_path):
    wells = write_wells(tmp_path, 2)
    studies = {"a": {"waves": ["SH"], "models": ["slant", "fitted"], "offsets_m": [0, 100]}}
    write_config(tmp_path, {"wells": ["logs"], "studies": studies, "batch_size": 1})
    # First, so that Numba compiles once and not in each job.
    in_one_batch = run_steps(tmp_path, wells, studies={"a": studies["a"] | {"frequencies_hz": 60}})
    slantwise("run", "--config", "config.yaml", "--cores", 2, "--frequency", 60, "--out", "two", cwd=tmp_path)
    Results(tmp_path / "two").assert_equal(in_one_batch)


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
