"""The versions that pyproject.toml allows are versions that work."""

import json
import os
import tomllib
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from slantwise.config import Config
from slantwise.config.section import as_json
from slantwise.tables import TABLES
from support.files import ROOT, bedded, write_dlis, write_las
from support.installs import succeed
from support.runs import Results, run_steps, write_config

ALLOWED = {
    requirement.name: requirement.specifier
    for requirement in map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
}


def pins(name):
    lines = (line.partition("#")[0].strip() for line in (ROOT / name).read_text().splitlines())
    return {package: Version(version) for package, version in (line.split("==") for line in lines if line)}


def test_the_lowest_pins_are_the_lower_bounds():
    bounds = {name: [Version(b.version) for b in allowed if b.operator == ">="] for name, allowed in ALLOWED.items()}
    assert {name: [version] for name, version in pins("requirements-lowest.txt").items()} == bounds


def test_the_usual_pins_are_allowed_and_snakemake_is_bound_to_the_series_tested():
    pinned = pins("requirements.txt")
    assert [name for name, allowed in ALLOWED.items() if pinned[name] not in allowed] == []
    # The planner reads the rules with Snakemake's own parser, which any new series may change.
    major, minor = pinned["snakemake"].release[:2]
    assert pins("requirements-lowest.txt")["snakemake"].release[:2] == (major, minor)
    assert f"{major}.{minor + 1}" not in ALLOWED["snakemake"]


def test_settings_become_json_without_pydantics_own_conversion_of_sections(monkeypatch):
    monkeypatch.setattr("slantwise.config.section.to_jsonable_python", lambda value: json.loads(json.dumps(value)))
    config = Config()
    assert as_json({"studies": [config.studies]}) == {"studies": [config.model_dump(mode="json")["studies"]]}


@pytest.mark.whole_product
def test_the_lowest_versions_give_the_same_tables(tmp_path, monkeypatch):
    if not os.environ.get("SLANTWISE_LOWEST_VENV"):
        pytest.skip("needs SLANTWISE_LOWEST_VENV, an environment with requirements-lowest.txt, which .ci/run provides")
    venv = Path(os.environ["SLANTWISE_LOWEST_VENV"])
    # Something for each library: DLIS, a workbook, a survey, an old encoding, a waveform, a fit and SEG-Y.
    write_las(tmp_path / "long.las", bedded(0, 12_000) | {"DEPT.M": [100 + 0.02 * row for row in range(12_000)]})
    write_dlis(tmp_path / "short.dlis", [bedded(1, 80)])
    (tmp_path / "survey.csv").write_text("MD (m),INC,AZI\n0,0,0\n400,20,0\n")
    (tmp_path / "tops.csv").write_bytes("name,md (m)\nÅre Formation,130\nRøgn Formation,150\n".encode("cp1252"))
    book = openpyxl.Workbook()
    for row in ("name path survey tops", "long long.las survey.csv", "short short.dlis survey.csv tops.csv"):
        book.active.append(row.split())
    book.save(tmp_path / "wells.xlsx")
    study = {"offsets_m": [0, 60], "models": ["slant", "fitted"], "frequencies_hz": [60]}
    config = {"well_sheet": "wells.xlsx", "studies": {"a": study}, "upscaling": {"a": {"window": "gaussian"}}}
    config["studies"]["b"] = {"offsets_m": [0, 60], "blocking": "compact"}
    config["synthetics"] = {"a": {"angles_deg": [0, 20]}}

    environment = os.environ | {"NUMBA_CACHE_DIR": str(venv / "numba")}  # not over the other version's
    write_config(tmp_path, config)
    run = [venv / "bin/slantwise", "run", "--config", "config.yaml", "--out", "lowest"]
    assert "2 ok, 0 failed" in succeed(*run, cwd=tmp_path, env=environment)
    monkeypatch.chdir(tmp_path)
    lowest, usual = Results(tmp_path / "lowest"), run_steps(tmp_path, **config)
    used = json.loads((lowest.folder / "run.json").read_text())["versions"]
    expected = pins("requirements-lowest.txt")
    assert all(Version(used[name]) == expected[name] for name in used.keys() & expected.keys())
    assert "Slantwise itself failed" not in "".join(page.read_text() for page in lowest.folder.glob("report/wells/*"))
    for table in TABLES:
        pd.testing.assert_frame_equal(getattr(lowest, table), getattr(usual, table), rtol=1e-4, atol=1e-7, obj=table)
