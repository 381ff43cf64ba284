"""Each kind of side file is declared once, and all that depends on the kinds follows."""

import hashlib
import json

import pytest

from slantwise.formats.side_files.well_sheet import read_well_sheet
from slantwise.side_file_kinds import HASH_COLUMNS, SIDE_FILES
from support.files import bedded, write_las
from support.runs import SMALL, run_steps


@pytest.mark.parametrize("kind", SIDE_FILES)
def test_a_side_file_in_the_sheet_is_among_those_whose_edits_cause_a_rerun(tmp_path, kind):
    (tmp_path / "side.txt").write_text("Some text")
    (tmp_path / "wells.csv").write_text(f"path,{kind}\na.las,side.txt\n")
    ((_, source),) = read_well_sheet(tmp_path / "wells.csv", [])
    assert source.files == [str(tmp_path / "a.las"), str(tmp_path / "side.txt")]


def test_the_record_of_a_run_has_the_hash_of_each_side_file(tmp_path):
    write_las(tmp_path / "a.las", bedded(0))
    files = {"tops": "name,md_m\nShale,150\n", "formations": "formation,epsilon\nShale,0.1\n"}
    for kind, text in files.items():
        (tmp_path / f"{kind}.csv").write_text(text)
    (tmp_path / "wells.csv").write_text("path,tops,formations,anisotropy\na.las,tops.csv,formations.csv,tops\n")
    results = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), **SMALL)
    (record,) = json.loads((results.folder / "run.json").read_text())["inputs"]
    for kind, text in files.items():
        assert record[HASH_COLUMNS[kind]] == hashlib.sha256(text.encode()).hexdigest()
