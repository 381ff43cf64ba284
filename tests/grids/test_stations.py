"""The table of stations, as people write it."""

import pytest

from slantwise.errors import InputError
from slantwise.formats.side_files.stations import Station, read_stations, station_label
from support.sheets import write_workbook


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "stations.csv").write_text(text, encoding="utf-8")
        return read_stations(tmp_path / "stations.csv")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "name,x_m,y_m,depth_m\n001,10.5,-20,2400\n1e3,0,0,2430\n",
        "\ufeffStation;Easting (m);Northing (m);TVD (m)\r\n001;10,5;-20;2400\r\n1e3;0;0;2430\r\n",
        "# Monitor array, second stage\nname x_km y_km depth_km\n001 0.0105 -0.02 2.4\n1e3 0 0 2.43\n",
        "well,name,md_m,depth_m,y_m,x_m\nM1,001,2500,2400,-20,10.5\nM2,1e3,2600,2430,0,0\n",
        "name,x_m,y_m,depth_m\n001,10.5,-20,2400\n1e3,0,0,2430\n001,10.5,-20,2400\n",
    ],
    ids=["plain", "european", "kilometres", "two wells", "repeated"],
)
def test_ordinary_tables_give_their_stations_with_no_doubt(read, text):
    assert read(text) == ([Station("001", 10.5, -20, 2400), Station("1e3", 0, 0, 2430)], [])


def test_one_station_and_a_workbook_are_read(read, tmp_path):
    assert read("name,x_m,y_m,depth_m\nA,1,2,3\n").rows == [Station("A", 1, 2, 3)]
    write_workbook(tmp_path / "s.xlsx", {"Array": [["name", "x_m", "y_m", "depth_m"], ["A", 1, 2, 3]]})
    assert read_stations(tmp_path / "s.xlsx").rows == [Station("A", 1, 2, 3)]


@pytest.mark.parametrize(
    ("heading", "value", "depth", "elevation", "doubt"),
    [
        ("depth_ft", 1000, 304.8, None, ""),
        ("elevation_m", -2375, None, -2375, ""),
        ("TVDSS (m)", 2375, None, -2375, ""),
        ("TVDSS (m)", -2375, None, -2375, "is negative"),
        ("depth", 2400, 2400, None, "no unit"),
        ("z_m", 2400, 2400, None, "taken as a depth"),
        ("z_m", -2375, None, -2375, "taken as an elevation"),
        ("depth below ground (m)", 30, 30, None, "this well's datum"),
    ],
)
def test_the_heading_says_where_a_level_counts_from(read, heading, value, depth, elevation, doubt):
    (station,), doubts = read(f"name,x_m,y_m,{heading}\nA,0,0,{value}\n")
    assert (station.depth, station.elevation) == pytest.approx((depth, elevation))
    assert len(doubts) == bool(doubt) and doubt in "".join(doubts)


def test_surface_and_downhole_stations_may_share_a_table(read):
    rows = read("name,x_m,y_m,depth_m,elevation_m\nA,0,0,2400,\nB,5,6,,310\n").rows
    assert rows == [Station("A", 0, 0, 2400), Station("B", 5, 6, elevation=310)]


def test_a_heading_outranks_a_comment_on_units(read):
    assert read("# Depths are in feet\nname,x,y,depth\nA,10,0,1000\n").rows == [Station("A", 10, 0, 304.8)]
    assert read("# Units: ft\nname,x,y,depth_m\nA,1000,0,1000\n").rows == [Station("A", 304.8, 0, 1000)]


def test_a_comment_that_may_state_a_datum_is_quoted(read):
    rows, doubts = read("# Datum: MSL\nname,x_m,y_m,depth_m\nA,0,0,2400\n")
    assert rows == [Station("A", 0, 0, 2400)] and "Datum: MSL" in doubts[0]


@pytest.mark.parametrize(
    "bad", ["B,0,0,", "B,0,0,deep", "B,,0,10", "B,0,0,-999.25", ",0,0,10", "B,0,0,inf", "B,?,?,10"]
)
@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_bad_row_costs_only_its_station(read, bad, place):
    lines = ["A,0,0,2400", "C,0,0,2430"]
    lines.insert(place, bad)
    rows = read("\n".join(["name,x_m,y_m,depth_m", *lines])).rows
    assert f"line {place + 2}: the station needs" in rows.pop(place).fault
    assert rows == [Station("A", 0, 0, 2400), Station("C", 0, 0, 2430)]


def test_stations_whose_files_would_have_one_name_fail(read):
    rows = read("name,x_m,y_m,depth_m\nA 1,0,0,1\na_1,0,0,2\nB,0,0,3\n").rows
    assert ["Rename" in row.fault for row in rows] == [True, True, False]


@pytest.mark.parametrize(
    ("headings", "words"),
    [("name,x_m,y_m,md_m", "measured depth"), ("name,lat,lon,depth_m", "degrees"), ("n,x_m,y_m,depth_m", "names")],
)
def test_a_table_that_cannot_be_used_is_refused(read, headings, words):
    with pytest.raises(InputError, match=words):
        read(f"{headings}\nA,1,2,3\nB,1,2,4\n")


@pytest.mark.parametrize(
    ("name", "label"),
    [("G-1.2", "G-1.2"), ("Brønn 1", "Brønn_1"), ("../../x", "_.__._x"), ("TRANS", "TRANS_"), ("ø" * 99, "ø" * 30)],
)
def test_a_label_is_one_short_word_that_stays_in_its_folder(name, label):
    assert station_label(name) == label


@pytest.mark.parametrize(("rows", "words"), [(10_001, "limit of 10,000 stations"), (500_000, "over 5 MB")])
def test_too_many_stations_are_refused(read, rows, words):
    with pytest.raises(InputError, match=words):
        read("name,x_m,y_m,depth_m\n" + "A1,0,0,2100\n" * rows)
