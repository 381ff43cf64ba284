"""What holds for every kind of side file: the shared cases, the one reader, and damage."""

import csv
import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwise import limits
from slantwise.config import Config, Logs
from slantwise.errors import InputError, SetupError
from slantwise.formats.side_files.well_sheet import read_well_sheet
from slantwise.formats.tabular.headings import depth_kind, is_time
from slantwise.formats.tabular.side_table import read_table
from slantwise.formats.well_names import name_parts
from slantwise.logs.well import Well
from slantwise.pipeline.wells.discovery import find_wells
from support.damage import reads_at_least
from support.files import TEST_DATA, read_well, uniform, write_las
from support.sheets import saved, write_workbook

CASES = TEST_DATA / "input-cases/side"
EXPECTED = {row["name"]: row for row in csv.DictReader((CASES / "expected.csv").read_text().splitlines())}
REFUSED = {"twt": "is a time", "elevation": "elevation_m", "tvd_tops_on_tvdss_log": "elevation_m"}


@pytest.fixture(scope="module")
def cases():
    return {source.name: source for source in find_wells(Config(well_sheet=str(CASES / "wells.csv")), [])}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_gives_its_thickness_or_its_tops(cases, name):
    well, expected = Well(cases[name]), EXPECTED[name]
    if name in REFUSED:
        assert "refus" in expected["tops_m"] + expected["why"]
        with pytest.raises(InputError, match=REFUSED[name]):
            well.read(Logs())
        return
    log = well.read(Logs())
    if expected["thickness_m"]:
        assert log.layers().thickness.sum() == pytest.approx(float(expected["thickness_m"]), abs=0.005)
    assert " ".join(f"{top}={depth:g}" for top, depth in well.tops) == expected["tops_m"]
    if name == "joined":
        assert (log.layers().thickness / log.vp).sum() == pytest.approx(1220e-6)
        assert well.facts["rho_measured_share"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("kind", "labels"),
    [
        (("md", ""), "MD|Measured Depth (m)|TOP_MD|M.D.|AHD|Глубина по стволу"),
        (("md", "rig"), "MDRT|mMDRT|Depth (m MD RKB)|MD_KB"),
        (("md", "sea_level"), "MDMSL(m)"),
        (("", ""), "Depth|lsuTopDepth|Top (ft)|depth_from|Profundidad"),
        (("tvd", "rig"), "TVDkb|TVD RT"),
        (("tvd", "sea_level"), "TVDss|SSTVD|TVD - MSL|Subsea|Depth below sea level"),
        (("tvd", "ground"), "TVDBML|TVD below seabed"),
        (("elevation", "sea_level"), "Z|Top elevation"),
        (None, "TWT|Top (ms)|Thickness (m)|Water depth|KB elevation|Vertical section|Top Chalk|Lat|DLS (deg/30m)|X"),
    ],
)
def test_what_a_heading_says_of_depth(kind, labels):
    assert {label: depth_kind(label) for label in labels.split("|")} == dict.fromkeys(labels.split("|"), kind)


def test_spellings_of_one_well_agree_and_its_neighbours_do_not():
    groups = [
        ["NO 15/9-F-15 A", "15_9-F-15A", "15-9-f-15-a"],
        ["15/9-F-15"],
        ["15/9-F-1 5"],
        ["F02-1", "F2-01", "Well F02_1"],
        ["05-121-11100", "5121111000000", "05121111000000"],
        ["05-121-11100-01"],
    ]
    parts = [{name_parts(name) for name in group} for group in groups]
    assert [len(group) for group in parts] == [1] * len(groups)
    assert len(set.union(*parts)) == len(groups)


@pytest.mark.parametrize(
    ("name", "rows", "depths", "time"),
    [
        ("au_torosa1_checkshots.txt", 120, [("", ""), ("tvd", "sea_level")], "s"),
        ("nl_F02-1_checkshots.txt", 25, [], ""),
        ("no_volve_19A_checkshots.txt", 185, [("tvd", ""), ("tvd", ""), ("tvd", "sea_level")], None),
        ("no_volve_19SR_checkshots.txt", 167, [("tvd", ""), ("tvd", ""), ("tvd", "sea_level")], None),
        ("no_volve_F11T2_checkshots.asc", 249, [("md", "rig"), ("tvd", "sea_level")], "ms"),
        ("no_volve_F15A_checkshots.txt", 191, [("md", "sea_level"), ("tvd", "sea_level")], "ms"),
        ("petrel_checkshots.ascii", 13, [("elevation", "sea_level"), ("md", "")], None),
    ],
)
def test_the_tables_of_real_checkshot_files(field, name, rows, depths, time):
    table = read_table(field / name, ["6201/11-2"], [])
    assert len(table.rows) == rows
    assert [kind for column in table.columns if (kind := depth_kind(column.label))] == depths
    assert next((table.time_unit(column) for column in table.columns if is_time(column.label)), "") == time


def test_a_workbook_is_measured_unpacked(tmp_path, monkeypatch):
    book = write_workbook(tmp_path / "tops.xlsx", {"Tops": [["Name", "MD"], *[["A", 1]] * 500]})
    monkeypatch.setattr(limits, "SHEET_BYTES", book.stat().st_size + 1)
    with pytest.raises(InputError, match="over the limit"):
        read_table(book, [], [])


SHEETS = [
    ("survey", "MD,INC,AZI\n0,0,0\n60.5,10,20\n130,20,20\n"),
    ("survey", "# Depth in m\n# KB: 25\n#  MD  TVD  Z\n   0  0  25\n  60  59  -34\n 130  120  -95\n"),
    (
        "survey",
        "MD   Inc  Azi  MD   Inc  Azi\nm    deg  deg  m    deg  deg\n0    0    0    60   10   20\n130  20   20\n",
    ),
    ("tops", "Name;MD\nA;105,5\nB;112\n"),
    ("tops", "Well: well\nTop name  MD\n--------  -----\nUpper A   105.5\nB         112\n"),
    ("tops", 'BEGIN HEADER\nZ\nSurface\nWell\nEND HEADER\n-80.5 "A" "well"\n-87 "B" "well"\n-9 "A" "x"\n'),
    ("wells", "name,path,top_m,vp_unit,elevation_m,epsilon\na,well.las,101,m/s,25,0.1\n"),
    ("las", "~Tops\n#NAME  DEPTH:\nA  105.5:\nB.M 112 : b\n~Parameter\nEKB.M 25 :\nLMF. KB :\n"),
    ("las", "~Tops_Definition\nTOPT.M :\nTOPN. :\n~Tops_Data\n105 A\n~Survey\nMD INC AZI\n0 0 0\n130 9 9\n"),
]
JUNK = ["", "\n", ",", ";", '"', "#", " ", "  ", "\t", "-", ":", "1e999", "1e300", "9999", "-999", "MD", "m", "\0"]


def read_or_named(tmp_path, kind, path):
    """The well, or None after a message that starts with the file at fault."""
    las = path if kind == "las" else write_las(tmp_path / "well.las", uniform())
    try:
        if kind == "wells":
            assert all(source.name for _, source in read_well_sheet(path, []))
            return None
        log, well = read_well(las, {"elevation_m": 25} | ({} if kind == "las" else {kind: str(path)}))
    except (InputError, SetupError) as error:
        assert str(error).startswith((str(path), str(las)))
        return None
    assert (np.diff(log.depth) > 0).all()
    assert np.isfinite([depth for _, depth in well.tops]).all()
    return well


@reads_at_least(0.35)
@settings(max_examples=400)
@given(
    st.sampled_from(SHEETS),
    st.lists(st.tuples(st.integers(0, 100), st.sampled_from([0, 1, 4, 999]), st.sampled_from(JUNK)), max_size=4),
)
def test_a_damaged_side_file_is_read_or_named(tmp_path, sheet, changes):
    kind, content = sheet
    for at, removed, inserted in changes:
        content = content[:at] + inserted + content[at + removed :]
    if kind == "las":
        content = write_las(tmp_path / "own.las", uniform()).read_text().replace("~Curve", f"{content}\n~Curve")
    return read_or_named(tmp_path, kind, saved(tmp_path / "damaged.txt", content))


@reads_at_least(0.2)
@settings(max_examples=60)
@given(
    st.floats(0, 1), st.sampled_from([0, 1, 9, 10**6]), st.sampled_from([b"", b"\0", b"<", b"x"]), st.integers(-4, 8)
)
def test_a_damaged_workbook_is_read_rightly_or_named(tmp_path, place, removed, inserted, member):
    """Damage to the archive shows in its checksums. Damage to a part before packing may alter a value."""

    def damaged(raw):
        at = int(place * len(raw))
        return raw[:at] + inserted + raw[at + removed :]

    raw = (CASES / "tops.xlsx").read_bytes()
    if member < 0:
        raw = damaged(raw)
    else:
        with zipfile.ZipFile(io.BytesIO(raw)) as sound, zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for i, name in enumerate(sound.namelist()):
                archive.writestr(name, damaged(sound.read(name)) if i == member else sound.read(name))
        raw = packed.getvalue()
    well = read_or_named(tmp_path, "tops", saved(tmp_path / "tops.xlsx", raw))
    assert well is None or member >= 0 or well.tops == [("Sand", 1100), ("Shale", 1200)]
    return well
