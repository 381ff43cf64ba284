import numpy as np
import pytest

from slantwise.errors import InputError
from support.files import read_well, uniform, write_las
from support.sheets import saved, with_sections, write_workbook

MD = 1000.5 + 10 * np.arange(40)
RIGHT = [("Upper Sand", pytest.approx(1100.5)), ("Shale 2", pytest.approx(1200))]
FEET = 1100.5 / 0.3048, 1200 / 0.3048


@pytest.fixture
def read(tmp_path):
    def read_with(tops=None, curves=None, sections="", source=(), **settings):
        las = write_las(tmp_path / "log.las", curves or uniform(depth=MD), "15/9-F-1 A")
        with_sections(las, f"API. 05-121-11100 :\n{sections}")
        if isinstance(tops, dict):
            source = dict(source, tops=str(write_workbook(tmp_path / "tops.xlsx", tops)))
        elif tops:
            source = dict(source, tops=str(saved(tmp_path / "tops.csv", tops)))
        return read_well(las, dict(source), **settings)

    return read_with


def warnings(reading):
    return [note.message for note in reading.well.notes if note.warning and note.kind in ("tops", "leaning")]


PETREL = """# Petrel well tops
# Unit in X and Y direction: m
# Unit in depth: ft
VERSION 2
BEGIN HEADER
X
Y
Z
TWT picked
MD
Type
Surface
Well
FLOAT,Confidence
END HEADER
4350.1 64785.6 -3500 -999 {0} Horizon "Upper Sand" "15/9-F-1 A" 1
4350.1 64785.6 -3400 -999 3000 Horizon "Upper Sand" "15/9-F-1" 1
4350.1 64785.6 -999 -999 -999 Horizon "Eroded" "15/9-F-1 A" 1
4350.1 64785.6 -3826.4 -999 {1} Horizon "Shale 2" "15/9-F-1 A" -999
"""
RULED = """Picks, all wells

Well NO 15/9-F-1
  Well name       Surface name    Obs#  Qlf  MD       TVD      TWT
  --------------- --------------- ----- ---- -------- -------- -------
  NO 15/9-F-1     Upper Sand      1          1050.00  1050.00

Well NO 15/9-F-1 A
  Well name       Surface name    Obs#  Qlf  MD       TVD      TWT
  --------------- --------------- ----- ---- -------- -------- -------
  NO 15/9-F-1 A   Upper Sand      1     ER   1100.50  1100.50   900.00
  NO 15/9-F-1 A   Shale 2         1          1200.00  1200.00
"""
READABLE = {
    "plain": "name,MD\nUpper Sand,1100.5\nShale 2,1200\n",
    "spreadsheet": "\ufeffPicks;\r\nDEPTH (m);Formation\r\n1200;Shale 2\r\n1100,5;Upper Sand\r\n",
    "opendtect": "1100.5\tUpper Sand\n1200\tShale 2\n",
    "no_heading": "Upper Sand,1100.5\nShale 2,1200\n",
    "spaces": "Upper Sand 1100.5\nShale 2 1200\n",
    "spaces_depth_first": "1100,5 Upper Sand\n1200 Shale 2\n",
    "spaces_decimal_comma": "Name MD\nUpper Sand 1100,5\nShale 2 1200,0\n",
    "spaces_two_depths": "Formation name MD (m) TVD (m)\nUpper Sand 1100.5 1100.5\nShale 2 1200 1200\n",
    "spaces_with_wells": "Well Surface MD\nlog Upper Sand 1100.5\nlog Shale 2 1200\nother Upper Sand 900\n",
    "tabs_that_align": "Name\t\t\tMD\nUpper Sand\t1100.5\nShale 2\t\t1200\n",
    "pipes": "| Top | MD |\n|---|---|\n| Upper Sand | 1100.5 |\n| Shale 2 | 1200 |\n",
    "counted": "# Picked in 2019, revised\n#,name,MD\n1,Upper\xa0Sand,1100.5\n2,Shale 2,1200\n",
    "counted_without_heading": "1,Upper Sand,1100.5\n2,Shale 2,1200\n",
    "top_and_base_without_heading": "Upper Sand,1100.5,1200\nShale 2,1200,1300\n",
    "wells_without_heading": "15_9-F-1A,Upper Sand,1100.5\n15_9-F-1A,Shale 2,1200\n15_9-F-1,Shale 2,1250\n",
    "feet_in_heading": f"Top,MD (ft)\nUpper Sand,{FEET[0]}\nShale 2,{FEET[1]}\n",
    "feet_in_a_row": f"Top,MD\n,ft\nUpper Sand,{FEET[0]}\nShale 2,{FEET[1]}\n",
    "feet_in_cells": f"Upper Sand {FEET[0]} ft\nShale 2 {FEET[1]} ft\n",
    "feet_in_a_column": f"Top,Depth,Unit\nUpper Sand,{FEET[0]},ft\nShale 2,{FEET[1]},ft\n",
    "feet_in_a_title": f"Formation tops (feet)\nName,MD\nUpper Sand,{FEET[0]}\nShale 2,{FEET[1]}\n",
    "feet_of_other_things": "KB: 82 ft\nWater depth (ft): 300\nName,MD\nUpper Sand,1100.5\nShale 2,1200\n",
    "named_in_comments": f"# Column 1: Marker\n# Column 2: TWT\n# Column 3: MD in ft\nUpper Sand,9,{FEET[0]}\n"
    f"Shale 2,10,{FEET[1]}\n",
    "listed_in_a_comment": "# Columns: TVDSS, MD, name\n1075 1100.5 Upper Sand\n1175 1200 Shale 2\n",
    "all_behind_hash": "# Top   MD\n# Upper Sand   1100.5\n# Shale 2   1200\n",
    "two_heading_rows": "Formation,Vertical,Measured\n,Depth,Depth\nUpper Sand,1090,1100.5\nShale 2,1189,1200\n",
    "petrel": PETREL.format(*FEET),
    "ruled": RULED,
    "blocks": "Well: 15/9-F-1\nName,MD\nUpper Sand,1000\nWell: 15/9-F-1 A\nName,MD\nUpper Sand,1100.5\nShale 2,1200\n",
    "bare_blocks": "Name,MD\n15/9-F-1 A,\nUpper Sand,1100.5\nShale 2,1200\n15/9-F-2,\nUpper Sand,1000\n",
    "merged_cells": "Well,Top,MD\nF-2,Upper Sand,900\n15/9-F-1 A,Upper Sand,1100.5\n,Shale 2,1200\n",
    "npd": "wlbName,lsuTopDepth,lsuBottomDepth,lsuName,lsuLevel,lsuNpdidLithoStrat,wlbNpdidWellbore\n"
    "15/9-F-1 A,1100.5,1200,Upper Sand,GROUP,113,7\n15/9-F-1 A,1200,1300,Shale 2,FORMATION,17,7\n"
    "15/9-F-1,1000,1300,Shale 2,FORMATION,17,8\n",
    "kgs": "KID,API_NUMBER,LONGITUDE,LATITUDE,ELEVATION,ELEV_REF,FORMATION,TOP,BASE,SOURCE\n"
    "10,05-121-11100,-97.4,37.3,1266,KB,Upper Sand,1100.5,,KGS\n10,05-121-11100,-97.4,37.3,1266,KB,Shale 2,1200,,KGS\n"
    "11,05-121-11101,-97.5,37.3,1270,KB,Shale 2,1250,,KGS\n",
    "petra": "UWI,Fm Name [42] (*=Aliased),Src,MD,SSTVD,Time(ms),Hole Angle,Desc\n"
    '5121111000000,Upper Sand,CA,"1,100.5",390, ,0,A top\n5121111000000,Shale 2,CA,"1,200",290, ,0,Another\n',
    "nlog": "Wellbore;Stratigrafische eenheid;Bovenkant (m);Onderkant (m)\n"
    "log;Upper Sand;1100,5;1200\nlog;Shale 2;1200;1300\n",
    "base_first": "Base MD,Top MD,Zone\n1200,1100.5,Upper Sand\n1300,1200,Shale 2\n",
    "prognosis_first": "Top,Prognosed MD,Actual MD\nUpper Sand,1090,1100.5\nShale 2,1190,1200\n",
    "members": "Formation,Top name,MD\nTor,Upper Sand,1100.5\nTor,Shale 2,1200\n",
    "group_rows": "Group,Formation,MD\nUpper Sand,,1100.5\nUpper Sand,Shale 2,1200\n",
    "zone_numbers": "Zone,Name,Top\n1,Upper Sand,1100.5\n2,Shale 2,1200\n",
    "total": "Name,MD\nUpper Sand,1100.5\nShale 2,1200\nTotal,2300.5\n",
    "absent": "Name,MD\nUpper Sand,1100.5\nChalk,NP\nSalt,\nCoal,-999.25\nShale 2,1200\nEnd of list\n",
    "a_row_for_each_well": "Well,X,KB,Upper Sand,Chalk,Shale 2,TD\nother,1,25,9,9,9,9\nlog,1,25,1100.5,,1200,3000\n",
    "a_column_for_each_well": "Formation,15/9-F-1,15/9-F-1 A\nUpper Sand,1000,1100.5\nShale 2,1100,1200\n",
    "colours": "1100.5\tUpper Sand\t#ff0000\n1200\tShale 2\t#00ff00\n",
    "colons": "Upper Sand: 1100.5\nShale 2: 1200\n",
    "remark_above_the_heading": "# Picks from well report\n# Name  Depth\nUpper Sand  1100.5\nShale 2  1200\n",
    "dates": "Top,MD,Changed\nUpper Sand,1100.5,12.10.2011\nShale 2,1200,12.10.2011\n,2300.5\n",
    "feet_in_a_footnote": f"Name,MD\nUpper Sand,{FEET[0]}\nShale 2,{FEET[1]}\n\nAll depths in feet\n",
    "feet_among_other_units": f"Top,MD,GR,Phi,Sw\n-,ft,gAPI,%,%\nUpper Sand,{FEET[0]},1,2,3\nShale 2,{FEET[1]},1,2,3\n",
    "russian": "Скважина;Пласт;Кровля, м\nlog;Upper Sand;1100,5\nlog;Shale 2;1200\n".encode("cp1251"),
    "workbook": {"Notes": [["Picked by us"]], "Data": [[], [None, "Top", "MD"], [None, "Upper Sand", 1100.5]]},
    "a_worksheet_for_each_well": {"15_9-F-1": [["Top", "MD"], ["Upper Sand", 900]], "15_9-F-1A": [["Top", "MD"]]},
}
READABLE["workbook"]["Data"] += [[None, "Shale 2", "1200"]]
READABLE["a_worksheet_for_each_well"]["15_9-F-1A"] += [["Upper Sand", 1100.5], ["Shale 2", 1200]]


@pytest.mark.parametrize("kind", READABLE)
def test_tops_as_they_come(read, kind):
    reading = read(READABLE[kind])
    assert (reading.well.tops, warnings(reading)) == (RIGHT, [])


@pytest.mark.parametrize("content", ["Top,MD\nÅre Fm,1105\n007,1112\n", "1105\tÅre Fm\n1112\t007\n".encode("cp1252")])
def test_names_stay_text(read, content):
    assert read(content).well.tops == [("Åre Fm", 1105), ("007", 1112)]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("name,MD\nA,1o5\n", "line 2, column 2"),
        ("name,MD\nA,1100\nB, C,1200\n", "line 3 has more cells"),
        ("name,TVDSS\nA,1105\n", "sea level.*elevation_m"),
        ("name,Subsea\nA,-1105\n", "sea level"),
        ("Depth datum: MSL\nname,Depth\nA,1105\n", "sea level"),
        ("name,Depth\nA,-1105\nB,-1200\n", "negative"),
        ("name,Time\nA,1105\n", "is a time"),
        ("name,Top (ms)\nA,1105\n", "is a time"),
        ("name,Top\n,ms\nA,1105\n", "is a time"),
        ("A 1105 ms\nB 1200 ms\n", "is a time"),
        ("A,1.105\nB,1.2\n", "too small"),
        ("Zone,Name\n1,A\n2,B\n", "does not hold this well's depths"),
        ("1 A\n2 B\n3 C\n", "does not hold this well's depths"),
        ("Name,Thickness (m)\nA,1100\n", "does not hold this well's depths"),
        ("Name,Base MD\nA,1100\n", "does not hold this well's depths"),
        ("Name,15/9-F-2\nA,1100\n", "does not hold this well's depths"),
        ("A,1100,900\nB,1200,960\n", "Head them Name and MD"),
        ("Name,MD,Name,MD\nA,1100,A,1150\n", "two columns are headed 'MD'"),
        ("Well,name,MD\n15/9-F-1,A,1105\n", "no row for the well 'log', only for 15/9-F-1"),
        ("Site,Top,MD\n15/9-F-2 A,A,1100\n15/9-F-3 A,B,1200\n", "no row for the well"),
        ("Well: W-2\nTop,MD\n,m\nA,1100\nWell: log\nTop,MD\n,ft\nA,3600\n", "it is headed 'W-2'"),
        ({"15_9-F-2A": [["Top", "MD"], ["A", 1100]]}, "no row for the well"),
        ("MD,TWT\n1100,900\n1200,960\n", "Head them Name and MD"),
        ("Well,API,Top,MD\nlog,4200000001,A,1100\nlog,4200000002,A,1150\n", "has rows for 4200000001, 4200000002"),
        ({"F-2": [["Top", "MD"], ["A", 1100]], "F-3": [["Top", "MD"], ["A", 1150]]}, "several worksheets: F-2, F-3"),
    ],
)
def test_what_is_not_this_wells_depth_is_refused(read, content, fault):
    with pytest.raises(InputError, match=rf"tops\.(csv|xlsx): .*{fault}"):
        read(content)


LEANING = uniform(depth=MD) | {"TVD.M": 400 + MD / 2}
SUBSEA = uniform(depth=MD) | {"TVDSS.M": -(375 + MD / 2)}


@pytest.mark.parametrize("datum", ["log", "sea_level"])
@pytest.mark.parametrize("curves", [LEANING, SUBSEA])
@pytest.mark.parametrize(
    "column", ["MD,1100", "TVD,950", "TVDSS,925", "TVDSS,-925", "Z,-925", "Elevation (m),-925", "MD MSL,1075"]
)
def test_every_kind_of_depth_finds_the_same_rock(read, column, curves, datum):
    heading, value = column.split(",")
    reading = read(f"Name,{heading}\nA,{value}\n", curves, source={"elevation_m": 25}, datum=datum)
    assert reading.well.tops == [("A", pytest.approx(950 if curves is LEANING and datum == "log" else 925))]


def test_tops_from_the_rig_are_not_put_on_a_log_from_the_sea(read):
    with pytest.raises(InputError, match="count from the rig floor.*elevation_m"):
        read("Name,TVD\nA,950\n", SUBSEA)
    assert read("Name,TVD,TVDSS\nA,950,925\n", SUBSEA).well.tops == [("A", 925)]


def test_on_high_ground_the_sign_of_subsea_depths_is_that_of_the_order(read):
    for rows in ("A,400\nB,300\n", "A,-400\nB,-300\n"):
        reading = read(f"Name,TVDSS\n{rows}", source={"elevation_m": 1500})
        assert (reading.well.tops, len(warnings(reading))) == ([("A", 1100), ("B", 1200)], 1)
    with pytest.raises(InputError, match="positive up or down"):
        read("Name,TVDSS\nA,400\n", source={"elevation_m": 1500})


def test_a_log_indexed_by_tvd_takes_measured_tops_only_by_its_survey(read, tmp_path):
    curves = {"TVD.M": MD, "VP.M/S": 3000}
    with pytest.raises(InputError, match="indexed by vertical depth"):
        read("Name,MD\nA,2200\n", curves)
    assert read("Name,MD,TVD\nA,2200,1100\n", curves).well.tops == [("A", 1100)]
    survey = str(saved(tmp_path / "survey.csv", "MD,INC,AZI\n0,60,0\n3000,60,0\n"))
    assert read("Name,MD\nA,2200\n", curves, source={"survey": survey}).well.tops == [("A", pytest.approx(1100))]


def test_tops_beyond_the_log_follow_the_survey(read, tmp_path):
    survey = str(saved(tmp_path / "survey.csv", "MD,INC,AZI\n0,60,0\n3000,60,0\n"))
    tops = read("Name,MD\nA,200\nB,2000\n", source={"survey": survey}).well.tops
    assert tops == [("A", pytest.approx(100)), ("B", pytest.approx(1000))]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("A,1100\nB,1200\nA,1150\nB,1250\n", "starts again"),
        ("Site,Top,MD\nP,A,1100\nP,B,1200\nQ,A,1150\nQ,B,1250\n", "several wells"),
        ("Site,Top,MD\nP,A,1100\nQ,A,1150\nP,B,1200\nQ,B,1250\n", "several wells"),
        ("W-2,A,1100\nW-2,B,1200\n", "column 1 of tops.csv may name another well, W-2"),
        ("Name,MD\nA,3600\nB,4000\n", "in ft"),
        ("Name,MD,TVD\nA,1100,900\nB,1300,1000\n", "give its `survey`"),
    ],
)
def test_doubtful_tops_get_a_warning(read, content, warning):
    (message,) = warnings(read(content))
    assert warning in message


@pytest.mark.parametrize("title", ["Tops for well 15/9-F-4", "# Well: 15/9-F-4"])
def test_a_title_that_names_another_well_gets_a_warning(read, title):
    notes = read(f"{title}\nname,MD\nA,1105\n").well.notes
    assert any(note.warning and "is headed '15/9-F-4'" in note.message for note in notes)


def test_vertical_tops_under_an_unknown_well_path_get_a_warning(read):
    (message,) = warnings(read("Name,TVD\nA,1100\n", uniform(depth=MD) | {"INC.DEG": 60}))
    assert "well path above the log is not known" in message


LAS3 = "~Tops_Definition\nTOPT.{} : Top {{F}}\nTOPB.M : Base {{F}}\nTOPN. : Name {{S}}\n~Tops_Data | Tops_Definition\n"


@pytest.mark.parametrize(
    "section",
    [
        "~Tops\n#TOPS NAME        DEPTH:\n Upper Sand      1100.5:\n Shale 2         1200.0:",
        "~TOPS INFORMATION\n#TOP NAME .  DEPTH :\nUpper Sand .  1100.5 :\nShale 2    .  1200 :",
        f"~Formation Tops\nUSND.F {FEET[0]} : Upper Sand\nSH2 .F {FEET[1]} : Shale 2\nCHK .F -999.25 : Chalk",
        "~Tops\nUpper Sand.M 1100.5 : Formation top\nShale 2.M 1200 : Formation top",
        "~T\nUpper Sand,1100.5\nShale 2,1200",
        "~Other\nLogged in rain.\nFormation tops\nUpper Sand   1100.5\nShale 2   1200\n\nRun 2 was slow.",
        LAS3.format("M") + '1100.5 1200 "Upper Sand"\n1200 -999.25 "Shale 2"',
        LAS3.format("F") + f"{FEET[0]} 0 Upper Sand\n{FEET[1]} 0 Shale 2",
        "~Parameter\nEKB.M 25 :\n~Tops_Parameter\nTOPDR. Subsea :\n"
        + LAS3.format("M")
        + '-1075.5 0 "Upper Sand"\n-1175 0 "Shale 2"',
    ],
)
def test_tops_within_a_las_file(read, section):
    reading = read(sections=section)
    assert (reading.well.tops, warnings(reading)) == (RIGHT, [])


@pytest.mark.parametrize(
    "section",
    [
        "~Tops\nA 1100 900\nB 1200 960",
        "~Tops\nA.MS 1100 :\nB.MS 1200 :",
        "~Tops_Parameter\nTOPDR. Subsea :\n" + LAS3.format("M") + "-1075 0 A",
    ],
)
def test_tops_within_a_las_file_that_cannot_be_placed_are_left_out_with_a_warning(read, section):
    reading = read(sections=section)
    (message,) = warnings(reading)
    assert (reading.well.tops, "were not used" in message) == ([], True)


@pytest.mark.parametrize(
    ("name", "tops", "count", "one"),
    [
        ("nl_F02-1", "nl_F02-1_tops.txt", 25, ("Truncation 1", 1025.42)),
        ("no_volve_15_9-19SR", "no_volve_15_9-19SR_tops.csv", 23, ("HUGIN FM", 4317)),
        ("us_kgs_wellington_2-32", "", 17, ("Heebner Shale", 2406 * 0.3048)),
    ],
)
def test_real_tops(real_wells, name, tops, count, one):
    found = read_well(real_wells / f"{name}.las", {"tops": tops and str(real_wells / tops)}).well.tops
    assert (len(found), dict(found)[one[0]]) == (count, pytest.approx(one[1]))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("Name,MD\nAlpha,1050\nField Creek: A,1100\nOmega,1150\n", "Field Creek: A"),
        ("Name\tMD\nAlpha\t1050\nDate Palm: upper\t1100\nOmega\t1150\n", "Date Palm: upper"),
        ("Name;MD\nAlpha;1050\nWell Sand: B;1100\nOmega;1150\n", "Well Sand: B"),
        ("Name,Source,MD\nAlpha,core,1050\nWell Sand,see: Smith,1100\nOmega,core,1150\n", "Well Sand"),
    ],
)
def test_a_top_that_starts_like_a_key_is_read(read, content, name):
    assert read(content).well.tops == [("Alpha", 1050), (name, 1100), ("Omega", 1150)]


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("Name,MD\nAlpha,1050\nOmega,1150\nOperator: Acme,1287\n", 4),
        ("Name,MD\nOperator: Acme,1287\nAlpha,1050\nOmega,1150\n", 2),
        ("Name,MD\nAlpha,1050\nField name: Acme,1287\nOmega,1150\n", 3),
        ("Name  MD\nAlpha  1050\nField Creek: A  1100\nOmega  1150\n", 3),
    ],
)
def test_a_line_that_may_be_a_top_or_a_footer_is_left_out_with_a_warning(read, content, line):
    well = read(content).well
    assert well.tops == [("Alpha", 1050), ("Omega", 1150)]
    assert f"line {line} of tops.csv: not a row of its table, skipped" in [n.message for n in well.notes if n.warning]


def test_a_top_that_starts_like_a_key_is_read_under_one_with_no_depth(read):
    tops = read("Name,MD\nAlpha,\nField Creek: A,1100\nOmega,1150\n").well.tops
    assert tops == [("Field Creek: A", 1100), ("Omega", 1150)]
