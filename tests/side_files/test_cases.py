"""The small cases of measured times, each with the value that expected.csv gives."""

import csv
import re

import numpy as np
import pytest

from slantwise.cli import main
from slantwise.errors import InputError
from support.files import TEST_DATA

CASES = TEST_DATA / "input-cases/times"
ROWS = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
READING = TEST_DATA / "input-cases/reading"
ORDINARY = [
    row for row in csv.DictReader((READING / "expected.csv").read_text().splitlines()) if row["column"] != "path"
]
# These rest on levels outside the log, which are carried to it over rock that nothing measured.
CARRIED = {"cs_first_level_deep_in_log.csv", "cs_levels_bracket_log.csv"}
REFUSED = {"tops_first_row_marked.csv": "line 2, column 2: '~1100' is not a number"}
WARNED = {"cs_source_offset_stated.csv": "source offset of up to 300 m.*`checkshots_offset_m`"}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_each_case_gives_its_value_or_names_the_cause(case, row):
    cells = {row["column"]: CASES / row["file"]}
    if row["file"] in REFUSED:
        assert row["expect"] == "either"
        with pytest.raises(InputError, match=REFUSED[row["file"]]):
            case(row["log"], **cells)
        return
    read, quantity = case(row["log"], **cells), row["quantity"]
    if quantity == "owt_ms_at_1300_m":
        found = read.owt_ms()
    else:
        found = np.unique(read.picks[quantity]) if quantity in read.picks else read.well.facts[quantity]
    expected = [float(value) for value in row["value"].split()]
    assert np.atleast_1d(found) == pytest.approx(expected, abs=0.4 if row["file"] in CARRIED else 0.1)
    if row["file"] in WARNED:
        assert re.search(WARNED[row["file"]], read.warnings)
    else:
        assert not read.warnings


@pytest.mark.parametrize("row", ORDINARY, ids=lambda row: row["file"])
def test_ordinary_files_are_read_with_no_warning(case, row):
    read = case(READING / "log.las", elevation_m=25, **{row["column"]: READING / row["file"]})
    assert not read.warnings
    if row["column"] == "checkshots":
        assert read.levels == pytest.approx(np.array([[1000, 1030, 1060, 1090], [500, 509.8, 519.7, 529.5]]))
    elif row["column"] == "tops":
        assert read.well.tops == [("Alpha", 1020), ("Beta", 1060)]
    else:  # two arcs in one plane, of 10° in 500 m and 10° more in 700 m
        sines = np.sin(np.radians([10, 10 + 10 * 500 / 700]))
        assert read.log.depth[0] == pytest.approx((500 * sines[0] + 700 * np.diff(sines)[0]) / np.radians(10))


def test_a_null_is_no_name_of_a_top(case):
    assert case("plain.las", tops=CASES / "tops_null_name.csv").well.tops == [("Upper", 150), ("Lower", 300)]


def test_a_survey_is_matched_by_the_name_where_the_log_has_no_uwi(case):
    log = case("plain.las", survey=CASES / "survey_uwi_and_name.dev").log
    assert log.depth == pytest.approx(0.99 * log.measured_depth)


def test_inspect_shows_how_each_column_and_line_was_read(tmp_path, capsys):
    text = (
        "# Acme Oil\n# SRD (ft): 1312.3\nDepth below datum (m),OWT (ms),Quality\n350,175,1\n950,475,1\n1540,720.8,2\n"
    )
    (tmp_path / "shots.csv").write_text(text)
    (tmp_path / "tops.csv").write_text("# Depths are below the casing flange\nName,MD (yd)\nA,1100\n")
    rows = f"good,{CASES / 'land.las'},shots.csv,\nbad,{CASES / 'sea.las'},,tops.csv\n"
    (tmp_path / "wells.csv").write_text("name,path,checkshots,tops\n" + rows)
    (tmp_path / "config.yaml").write_text(f"well_sheet: {tmp_path / 'wells.csv'}\n")
    main(["inspect", str(CASES / "land.las"), str(CASES / "sea.las"), "--config", str(tmp_path / "config.yaml")])
    shown = [line.strip() for line in capsys.readouterr().out.splitlines()]
    assert shown[shown.index("checkshots, as read from shots.csv:") + 1 :][:5] == [
        "column 1 'Depth below datum (m)': vertical depth from a datum 399.989 m above sea level, in m",
        "column 2 'OWT (ms)': time, one-way in ms",
        "column 3 'Quality': not used",
        "line 1 'Acme Oil': no bearing on the numbers",
        "line 2 'SRD (ft): 1312.3': srd zero: 1312.3 ft",
    ]
    assert "bad: would fail" in shown
    assert any(line.startswith("line 1 'Depths are below the casing flange': not fully understood") for line in shown)
