"""What each release stored, written by its own code, in the hands of today's."""

import compileall
import importlib
import json
import os
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest
from pydantic import validate_call

from slantwise.notebook import Results
from slantwise.store.parts import DamagedPartError, Part
from slantwise.tables import TABLES
from support.files import ROOT, TEST_DATA, bedded, write_las
from support.installs import succeed
from support.runs import SMALL, command, run_steps, slantwise, write_config

pytestmark = pytest.mark.whole_product
FIRST, SECOND, THIRD = "cea7129", "32ea758", "5de61fc"
RUN = ("run", "--config", "config.yaml")
CALLS = Path(__file__).with_name("released_calls.py")
READINGS = Path(__file__).with_name("released_readings.py")
# The steps as the release's tests call them, which must keep working too.
RUN_STEPS = """
import pathlib, sys
from support.runs import SMALL, run_steps
print(run_steps(pathlib.Path(sys.argv[1]), ["logs"], **SMALL).summary.query("reference == 'fermat'")["rms_s"].tolist())
"""
MAY_CHANGE = ("message", "verdict", "amplitude_per_m", "anisotropy", "elevation_source")
SIDE_FILES = {
    "tops": "name,md (m)\nChalk,130\n",
    "checkshots": "# Time datum: MSL\nTVDSS (m),OWT (ms)\n50,25\n90,43.5\n110,49.6\n130,55.4\n",
    "picks": "Source TVDSS (m),Receiver MD (m),Offset (m),First break (ms)\n90,150,0,10.5\n90,150,30,13.5\n",
}


class Release(NamedTuple):
    """`code` is the release's checkout. In `study` it has written a results folder."""

    commit: str
    code: Path
    study: Path
    config: dict

    @property
    def environment(self):
        return os.environ | {"PYTHONPATH": str(self.code / "src"), "NUMBA_DISABLE_JIT": "1"}  # quicker, for so little


def write_study(folder, commit):
    """A good log and a bad one, with each kind of file and job that the release had."""
    write_las(folder / "logs/well.las", bedded(0, 60))
    (folder / "logs/bad.las").write_text("nothing")
    row = {"name": "well", "path": "logs/well.las", "tops": "tops.csv", "top_m": 105}
    rays = {"blocking": "tops", "offsets_m": [0, 60], "waves": ["P", "SV"], "ray_layers": True}
    rays["models"] = ["thickness", "slant", "traveltime"]
    waves = {"offsets_m": [0, 60], "waves": ["SH"], "frequencies_hz": [100]}
    if commit != FIRST:
        row |= {"checkshots": "checkshots.csv", "picks": "picks.csv", "elevation_m": 20, "epsilon": 0.05}
        waves |= {"blocking": "compact"}
    for kind in row.keys() & SIDE_FILES:
        (folder / row[kind]).write_text(SIDE_FILES[kind])
    pd.DataFrame([row]).to_csv(folder / "wells.csv", index=False)
    config = {"wells": ["logs"], "well_sheet": "wells.csv", "studies": {"a": rays, "b": waves}, "upscaling": {"a": {}}}
    if commit == THIRD:
        config["synthetics"] = {"a": {"angles_deg": [0, 20], "frequency_hz": 60}}
    write_config(folder, config)
    return config


@pytest.fixture(scope="module", params=[FIRST, SECOND, THIRD])
def release(request, tmp_path_factory):
    commit, code, study = request.param, tmp_path_factory.mktemp("code"), tmp_path_factory.mktemp("study")
    wanted = ["Snakefile", "workflow", "config", "src", "data", "tests/support", "tests/data"]
    if not shutil.which("git") or command("git", "archive", "-o", code / "a.tar", commit, *wanted, cwd=ROOT).returncode:
        pytest.skip(f"needs a clone that has commit {commit}")
    succeed("tar", "-xf", "a.tar", cwd=code)
    compileall.compile_dir(code / "src", quiet=1)  # or each job would
    release = Release(commit, code, study, write_study(study, commit))
    done = command(sys.executable, "-m", "slantwise", *RUN, cwd=study, env=release.environment)
    assert "1 ok, 1 failed" in done.stdout, done.stderr
    return release


@pytest.fixture
def study(release, tmp_path_factory):
    """The release's study in its own place, which is put back afterwards."""
    backup = shutil.copytree(release.study, tmp_path_factory.mktemp("backup") / "study")
    yield release.study
    shutil.rmtree(release.study)
    backup.rename(release.study)


def assert_same_numbers(release, table, after, before):
    """Today's rows hold the release's, but for words, advice, the sampling of traces and compact models."""
    assert set(before) <= set(after), table
    if table in ("qc", "waveform_traces", "verdicts", "models", "documents"):
        return
    if table == "wells":
        assert after[["status", "sha256"]].equals(before[["status", "sha256"]])
        before, after = (rows[rows["status"] == "ok"] for rows in (before, after))
    if release.commit != FIRST and "study" in before and table != "waveform_times":
        before, after = (rows[rows["study"] != "b"] for rows in (before, after))
    if table == "summary":
        after = after[after["reference"].isin(before["reference"])]
    columns = [name for name in before if name not in MAY_CHANGE]
    picked = 5e-5 if table in ("summary", "waveform_times", "waveform_errors") else 1e-12
    after, before = (rows[columns].reset_index(drop=True) for rows in (after, before))
    pd.testing.assert_frame_equal(after, before, rtol=1e-9, atol=picked, obj=table)


def holds(found, given):
    """Whether `found` has all that `given` has. Dictionaries may have gained keys."""
    if isinstance(given, list):
        return isinstance(found, list) and len(found) == len(given) and all(map(holds, found, given))
    if isinstance(given, dict):
        return isinstance(found, dict) and all(key in found and holds(found[key], given[key]) for key in given)
    return found == (pytest.approx(given, rel=1e-9, abs=1e-12, nan_ok=True) if isinstance(given, float) else given)


def test_a_program_and_the_configs_of_the_release_give_what_they_gave(release, study):
    configs = sorted((release.code / "config").glob("*.yaml"))
    then, now = (
        json.loads(succeed(sys.executable, "-P", CALLS, release.commit, *configs, cwd=study, env=environment))
        for environment in (release.environment, os.environ | {"NUMBA_DISABLE_JIT": "1"})
    )
    assert len(configs) >= 6
    assert "raised" not in json.dumps(then)
    changed = [f"{name}: {then[name]} is now {now[name]}" for name in then if not holds(now[name], then[name])]
    assert not changed, "\n".join(changed)


def call_step(step, arguments):
    validate_call(getattr(importlib.import_module(f"slantwise.steps.{step}"), step))(**arguments)


def rows_in(path):
    part = Part(Path(path))
    assert not part.failures
    return pd.concat([part.plain(well).to_pandas() for well in ("bad", "well")], ignore_index=True)


def test_each_step_takes_the_releases_parts_with_its_old_arguments(release, study, tmp_path):
    with chdir(study / "results"):
        jobs = list(Path("work").glob("*/batch*.json"))
        assert {job.parent.name for job in jobs} >= {"ingest", "block", "trace", "simulate", "judge", "draw", "upscale"}
        for job in jobs:
            arguments = json.loads(job.read_text())
            outputs = {table: str(tmp_path / f"{job.stem}.{table}") for table in arguments["outputs"]}
            call_step(job.parent.name, arguments | {"outputs": outputs})
            for table, path in outputs.items():
                after, before = rows_in(path), pd.read_parquet(arguments["outputs"][table])
                assert len(after) or not len(before), path
                assert "Slantwise itself failed" not in "".join(after.get("content", after.get("message", "")))
                assert_same_numbers(release, table, after, before)


def test_the_last_two_steps_take_the_releases_parts_and_tables(release, study):
    old = Results(study / "results")
    tables = [path.stem for path in old.folder.glob("*.parquet")]
    with chdir(old.folder):
        for step in ("report", "aggregate", "report"):
            (job,) = Path("work", step).glob("*.json")
            Path("report.html").unlink(missing_ok=True)
            call_step(step, json.loads(job.read_text()))
            assert step == "aggregate" or "logs/bad.las" in Path("report.html").read_text()
    new = Results(old.folder)
    for table in tables:
        before, after = getattr(old, table), getattr(new, table)
        assert list(after) == [column.name for column in TABLES[table].columns]
        pd.testing.assert_frame_equal(after[list(before)], before, check_exact=True, obj=table)
    # Columns that the first release lacked are filled in where its own give them.
    assert new.samples["vp_uncalibrated_m_s"].notna().all()
    assert new.traveltimes["held_out_time_s"].equals(new.traveltimes["time_s"])
    epsilon = (new.layers["c11_pa"] / new.layers["c33_pa"] - 1) / 2
    assert new.layers["epsilon"].tolist() == pytest.approx(epsilon.tolist())


def test_a_results_folder_opens_upgrades_in_place_and_gives_the_same_numbers(release, study):
    old, old_work = Results(study / "results"), set((study / "results/work").rglob("*.parquet"))
    tables = [path.stem for path in old.folder.glob("*.parquet")]
    files = {path for path in old.folder.rglob("*.*") if not {"work", ".snakemake", ".slantwise"} & set(path.parts)}
    assert len(old.angle_ties) == 0  # a table that it did not have
    if release.commit == FIRST:
        studies = release.config["studies"]
        write_config(study, release.config | {"studies": studies | {"b": studies["b"] | {"waveform_ends": "sample"}}})
    assert "kept as" not in slantwise(*RUN, cwd=study, code=1)
    new = Results(old.folder)
    assert not any(path.exists() for path in old_work)
    assert [path for path in files if not path.exists()] == []
    assert len(list((new.folder / "upscaled").iterdir())) == 1
    for table in tables:
        assert_same_numbers(release, table, getattr(new, table), getattr(old, table))
    assert new.waveform_times["status"].tolist().count("ok") == 2


def sheet_of_cases(release, folder):
    """Write a well sheet of the side files that the release read rightly, beyond those in its own sheets."""
    rows, times, reading = [], release.code / "tests/data/input-cases/times", TEST_DATA / "input-cases/reading"
    if times.exists():
        for case in pd.read_csv(times / "expected.csv").query("expect == 'read'").itertuples():
            cells = {case.column: times / case.file, "water_depth_m": case.water_depth_m}
            rows.append({"name": case.file, "path": times / case.log} | cells)
    for case in pd.read_csv(reading / "expected.csv").query("column != 'path'").itertuples():
        if release.commit == SECOND or (release.commit == FIRST and case.column != "checkshots"):
            cells = {case.column: reading / case.file} | ({} if release.commit == FIRST else {"elevation_m": 25})
            rows.append({"name": case.file, "path": reading / "log.las"} | cells)
    pd.DataFrame(rows).to_csv(folder / "cases.csv", index=False)
    return folder / "cases.csv"


def test_the_side_files_that_the_release_read_keep_their_numbers(release, tmp_path):
    own = [*release.code.glob("data/*/wells.csv"), *release.code.glob("tests/data/input-cases/side/wells.csv")]
    sheets = [release.study / "wells.csv", sheet_of_cases(release, tmp_path), *own]
    then, now = (
        json.loads(succeed(sys.executable, "-P", READINGS, *sheets, cwd=tmp_path, env=environment))
        for environment in (release.environment, os.environ)
    )
    read = [name for name in then if then[name]]
    assert len(read) >= {FIRST: 2, SECOND: 25, THIRD: 34}[release.commit]
    assert [name for name in read if not holds(now[name], then[name])] == []


@pytest.mark.parametrize("release", [THIRD], indirect=True)
def test_a_folder_whose_parts_point_to_its_tables_is_read_and_upgrades_without_those_tables(release, tmp_path):
    wells = [write_las(tmp_path / f"logs/{seed}.las", bedded(seed, 2000)) for seed in (0, 1)]
    write_config(tmp_path, SMALL | {"wells": ["logs"]})
    succeed(sys.executable, "-m", "slantwise", *RUN, cwd=tmp_path, env=release.environment)
    old, (part,) = Results(tmp_path / "results"), tmp_path.glob("results/work/ingest/*.samples.parquet")
    assert pd.read_parquet(part).empty
    assert Part(part).read("1")["vp_m_s"].tolist() == old.samples.query("well == '1'")["vp_m_s"].tolist()
    for table in ("samples", "layers"):
        (old.folder / f"{table}.parquet").unlink()
    with pytest.raises(DamagedPartError, match="samples.parquet, which was changed or removed"):
        Part(part).read("1")
    slantwise(*RUN, cwd=tmp_path)
    run_steps(tmp_path / "clean", wells, **SMALL).assert_equal(Results(old.folder))


def test_the_releases_way_of_running_a_plan_gives_the_same_numbers(release, tmp_path):
    write_las(tmp_path / "logs/well.las", bedded(0, 60))
    printed = []
    for code in (release.code, ROOT):
        environment = os.environ | {"PYTHONPATH": f"{code / 'src'}{os.pathsep}{release.code / 'tests'}"}
        output = succeed(sys.executable, "-c", RUN_STEPS, tmp_path / code.name, cwd=tmp_path, env=environment)
        printed.append(json.loads(output.splitlines()[-1]))
    assert len(printed[0]) >= 2
    assert printed[1][: len(printed[0])] == pytest.approx(printed[0], rel=1e-9)
