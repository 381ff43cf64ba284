"""A results folder, configs and a well sheet of the release, made by the release's own code."""

import os
import shutil
import sys

import pandas as pd
import pytest
import yaml

from slantwise.formats.config_file import load_config
from slantwise.notebook import Results
from support.files import ROOT, bedded, write_las
from support.installs import succeed
from support.runs import command, slantwise, write_config

RELEASE = "cea7129"
DUMP_CONFIGS = """
import json, pathlib, sys
from slantwise.config_file import load_config
configs = {path: load_config([pathlib.Path(path)]) for path in sys.argv[1:]}
print(json.dumps({path: config.model_dump(mode="json", exclude_none=True) for path, config in configs.items()}))
"""
# The steps as the release's tests call them, which must keep working too.
RUN_STEPS = """
import pathlib, sys
from support.runs import SMALL, run_steps
print(run_steps(pathlib.Path(sys.argv[1]), ["logs"], **SMALL).summary["rms_s"].tolist())
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    wanted = ["Snakefile", "workflow", "config", "src", "tests/support"]
    if (
        not shutil.which("git")
        or command("git", "archive", "-o", folder / "a.tar", RELEASE, *wanted, cwd=ROOT).returncode
    ):
        pytest.skip(f"needs a clone that has commit {RELEASE}")
    succeed("tar", "-xf", "a.tar", cwd=folder)
    return folder


def test_the_releases_configs_keep_their_meaning(release):
    def holds(found, given):
        if isinstance(given, list):
            return len(found) == len(given) and all(map(holds, found, given))
        return all(holds(found[key], given[key]) for key in given) if isinstance(given, dict) else found == given

    paths, environment = sorted((release / "config").glob("*.yaml")), os.environ | {"PYTHONPATH": str(release / "src")}
    meant = yaml.safe_load(succeed(sys.executable, "-c", DUMP_CONFIGS, *paths, cwd=release, env=environment))
    assert len(meant) == 6
    for path in paths:
        assert holds(load_config([path]).model_dump(mode="json"), meant[str(path)]), path.name


def test_a_results_folder_opens_upgrades_in_place_and_gives_the_same_numbers(release, tmp_path):
    write_las(tmp_path / "logs/well.las", bedded(0, 60))
    (tmp_path / "logs/bad.las").write_text("nothing")
    (tmp_path / "tops.csv").write_text("name,md (m)\nChalk,130\n")
    (tmp_path / "wells.csv").write_text("name,tops,top_m\nwell,tops.csv,105\n")
    rays = {"blocking": "tops", "offsets_m": [0, 60], "waves": ["P", "SV"], "ray_layers": True}
    rays["models"] = ["thickness", "slant", "traveltime"]
    waves = {"offsets_m": [0, 60], "waves": ["SH"], "frequencies_hz": [100]}
    config = {"wells": ["logs"], "well_sheet": "wells.csv", "studies": {"a": rays, "b": waves}, "upscaling": {"a": {}}}
    write_config(tmp_path, config)
    environment = os.environ | {"PYTHONPATH": str(release / "src"), "NUMBA_DISABLE_JIT": "1"}  # quicker, for so little
    done = command(sys.executable, "-m", "slantwise", "run", "--config", "config.yaml", cwd=tmp_path, env=environment)
    assert "1 ok, 1 failed" in done.stdout, done.stderr
    old, old_work = Results(tmp_path / "results"), set((tmp_path / "results/work").rglob("*.parquet"))
    tables = [path.stem for path in old.folder.glob("*.parquet")]

    write_config(tmp_path, config | {"studies": {"a": rays, "b": waves | {"waveform_ends": "sample"}}})
    assert "kept as" not in slantwise("run", "--config", "config.yaml", cwd=tmp_path, code=1)
    new = Results(old.folder)
    assert not any(path.exists() for path in old_work)
    assert len(list((new.folder / "upscaled").iterdir())) == 1
    for table in tables:
        before, after = getattr(old, table), getattr(new, table)
        assert set(before) <= set(after), table
        if table in ("qc", "waveform_traces", "verdicts"):  # words, sampling and advice
            continue
        if table == "wells":
            assert after[["status", "sha256"]].equals(before[["status", "sha256"]])
            before, after = (rows[rows["status"] == "ok"] for rows in (before, after))
        if table == "summary":
            after = after[after["reference"].isin(["fermat", "waveform"])].reset_index(drop=True)
        columns = [name for name in before if name not in ("message", "amplitude_per_m")]
        picked = 5e-5 if table in ("summary", "waveform_times", "waveform_errors") else 1e-12
        pd.testing.assert_frame_equal(after[columns], before[columns], rtol=1e-9, atol=picked, obj=table)
    assert new.waveform_times["status"].tolist().count("ok") == 2


def test_the_releases_way_of_running_a_plan_gives_the_same_numbers(release, tmp_path):
    write_las(tmp_path / "logs/well.las", bedded(0, 60))
    printed = []
    for code in (release, ROOT):
        environment = os.environ | {"PYTHONPATH": f"{code / 'src'}{os.pathsep}{release / 'tests'}"}
        output = succeed(sys.executable, "-c", RUN_STEPS, tmp_path / code.name, cwd=tmp_path, env=environment)
        printed.append(yaml.safe_load(output.splitlines()[-1]))
    assert printed[1][:2] == pytest.approx(printed[0], rel=1e-9)
