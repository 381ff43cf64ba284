"""What could change a side file's meaning is understood, or quoted in a warning with the sheet's cure."""

import re

import numpy as np
import pytest

from slantwise.errors import InputError
from slantwise.formats.side_files.formations import read_formations
from slantwise.formats.side_files.meaning.declared import Declared
from support.sheets import saved, write_workbook

FOOT = 0.3048
MD = np.array([400.0, 700, 1000, 1150, 1300, 1450, 1590])
# From sea level in sea.las, and from a datum 400 m above it in land.las.
OWT = np.interp(MD, [30, 1000, 1600], [0, 485, 735])
LAND_OWT = np.interp(MD, [50, 1000, 1600], [0, 475, 715])
SLANT = OWT * np.hypot(1, 300 / (MD - 30))
TOPS = np.array([1100.0, 1300])


def table(heading, *columns, gap=","):
    rows = zip(*np.broadcast_arrays(*columns), strict=True)
    cells = ([cell if isinstance(cell, str) else f"{cell:.9g}" for cell in row] for row in rows)
    return "\n".join([heading, *map(gap.join, cells), ""])


def among(text, line):
    """Put a line before the last two rows."""
    lines = text.splitlines()
    return "\n".join([*lines[:-2], line, *lines[-2:], ""])


LAS = "~V\nVERS. 2.0 :\n~C\nDEPT.M : {}\nOWT.MS : time\n~O\n{}\n~A"
CHECKSHOTS = [
    ("Depth below sea level (m),OWT (ms)", MD - 30),
    ("Depth (mbsl),OWT (ms)", MD - 30),
    ("Depth below seabed (ft),OWT (ms)", (MD - 110) / FOOT),
    ("MD below mudline,OWT (ms)", MD - 110),
    ("Elevation (m above MSL),OWT (ms)", 30 - MD),
    ("# All depths are TVDSS\nDepth,OWT (ms)", MD - 30),
    ("# Depths in feet, measured from the sea floor\nDepth,OWT (ms)", (MD - 110) / FOOT),
    ("Depth reference,Mean Sea Level\nDepth (m),OWT (ms)", MD - 30),
    ("# Depths below KB and times from MSL\nDepth (m),OWT (ms)", MD),
    ("# KB: 30 m   Water depth: 80 m\nMD (m),OWT (ms)", MD),
    ("# Seismic reference datum: MSL\nTVD SRD (m),OWT (ms)", MD - 30),
    ("# Times are corrected to vertical\n# Source offset: 300 m\nMD (m),OWT (ms)", MD),
    ("# Source: airgun, depth 5 m, offset 300 m\nMD (m),Vertical time (ms)", MD),
    ("# Data source: operator's report\n# Picked by J. Smith in 2019\n# Field: North Sea\nMD (m),OWT (ms)", MD),
    ("# Depths are below the casing flange\nTVDSS (m),OWT (ms)", MD - 30),
    ("# Z = 0 at sea level\nDepth (m),OWT (ms)", MD - 30),
    ("# Depth reference: log depth\nDepth (m),OWT (ms)", MD),
    ("MD,OWT\n(ft),(ms)", MD / FOOT),
    ("MD,OWT\npies,ms", MD / FOOT),
    ("# Tiefen unter Meeresspiegel\nDepth (m),OWT (ms)", MD - 30),
    ("# Sample depths are below MSL\nDepth (m),OWT (ms)", MD - 30),
    ("# Depths converted from metres to feet\nMD,OWT (ms)", MD / FOOT),
    ("# Datum: MSL\nMD (m),OWT (ms)", MD),
    ("# Field: North Sea (depths in feet)\nMD,OWT (ms)", MD / FOOT),
    ("# Field: Volve Depth datum: MSL\nDepth,OWT (ms)", MD - 30),
    ("# Datum: 12. März 2019\n# Datum: ED50\nDepth,OWT (ms)", MD),
    ("# Datum: KB\nDepth (m),OWT (ms)", MD),
    ("MD_v2 (m),OWT_final_v2 (ms)", MD),
]
CHECKSHOTS = [table(heading, depths, OWT) for heading, depths in CHECKSHOTS] + [
    table("Depth (m),OWT (ms)", MD - 30, OWT) + "# Depths are below mean sea level\n",
    table("Depth,Datum,Depth unit,OWT (ms)", (MD - 30) / FOOT, "MSL", "ft", OWT).replace("Datum", "Depth datum"),
    table("Depth,OWT (ms)\n# below MSL", MD - 30, OWT),
    table("Depth,OWT (ms),All depths are below MSL", MD - 30, OWT, ""),
    table("Depth,OWT (ms),Comment", MD - 30, OWT, ["depths below MSL", "sea floor", *[""] * 5]),
    table(LAS.format("depth below sea level", "Made by us"), MD - 30, OWT, gap=" "),
    table(LAS.format("depth", "Depths are below sea level"), MD - 30, OWT, gap=" "),
    table("MD (m),Time S,Time P", MD, 1.9 * OWT, OWT),
    table("MD (m),Ts (ms),Tp (ms)", MD, 1.9 * OWT, OWT),
    table("MD (m),OWT S (ms),OWT (ms)", MD, 1.9 * OWT, OWT),
    table("MD (m),OWT (s),TWT (ms)", MD, (OWT / 1000).round(3), 2 * OWT),
    table("MD (m),Phase,OWT (ms)", [*MD, *MD], ["S"] * 7 + ["P"] * 7, [*1.9 * OWT, *OWT]),
    table("# Source offset: 300 m\nMD (m),First break (ms)", MD, SLANT),
    table("# The source was 984.25 ft from the wellhead\nMD (m),Observed time (ms)", MD, SLANT),
    table("# Source offset: 180 m E, 240 m N\nMD (m),Raw time (ms)", MD, SLANT),
    table("MD (m),Offset (m),Slant time (ms)", MD, 300, SLANT),
    table("# Source offset: 300 m, depth 6 m\nMD (m),First break (ms)", MD, (OWT - 4) * np.hypot(1, 300 / (MD - 36))),
]


@pytest.mark.parametrize("text", CHECKSHOTS, ids=lambda text: text[:60])
def test_common_wordings_of_checkshots_are_understood(case, text):
    read = case(checkshots=text)
    assert read.levels == pytest.approx(np.array([MD, OWT]), abs=0.01)
    assert (read.well.facts["time_zero_depth_m"], read.warnings) == (pytest.approx(30), "")


@pytest.mark.parametrize(
    ("heading", "depths", "cells"),
    [
        ("# Seismic datum is 400 m above sea level\nDepth below SRD", MD - 50, {}),
        ("# Depths and times are referenced to SRD (400 m)\nDepth", MD - 50, {}),
        ("# Datum elevation (ft) = 1312.336\nDepth from datum (m)", MD - 50, {}),
        ("# GL: 440 m; SRD: 400 m\nDepth below ground level (m)", MD - 10, {}),
        ("# Depth datum: 100 m\n# Time datum: 400 m\nTVD", MD - 350, {}),
        ("# Seismic Datum: 400\nTVD (Seismic)", MD - 50, {}),
        ("Depth below datum", MD - 50, {"srd_m": 400}),
        ("Depth", MD - 50, {"srd_m": 400, "checkshots_depth": "srd"}),
        ("# Time zero is the lake\nMD", MD, {"srd_m": 400}),
    ],
)
def test_datums_on_land(case, heading, depths, cells):
    read = case("land.las", checkshots=table(f"{heading},OWT (ms)", depths, LAND_OWT), **cells)
    assert read.levels == pytest.approx(np.array([MD, LAND_OWT]), abs=0.01)
    assert (read.well.facts["time_zero_depth_m"], read.warnings) == (pytest.approx(50, abs=0.01), "")


@pytest.mark.parametrize("value", ["400 m (client's)", "400 m above MSL (50 m below KB)"])
def test_a_known_key_is_read_although_other_words_follow_its_value(case, value):
    read = case("land.las", checkshots=table(f"# SRD: {value}\nMD,OWT (ms)", MD, LAND_OWT))
    assert read.well.facts["time_zero_depth_m"] == pytest.approx(50)
    assert "was not fully understood" in read.warnings


def test_a_known_phrase_is_read_among_unknown_words(case):
    read = case(tops=table("# Depths are in feet as the operator gave them\nName,MD", ["A", "B"], TOPS / FOOT))
    assert dict(read.well.tops) == pytest.approx({"A": 1100, "B": 1300})
    read = case(
        "land.las", checkshots=table("# Times were reduced by us to MSL\nMD,OWT (ms)", MD[1:], LAND_OWT[1:] - 200)
    )
    assert read.well.facts["time_zero_depth_m"] == pytest.approx(450)


def shots(heading="MD (m),OWT (ms)", depths=MD, times=OWT):
    return table(heading, depths, times)


TVDSS, FEET = {"checkshots_depth": "tvdss"}, {"checkshots_unit": "ft"}
# The file, the line that is quoted, and the cells that then give the right levels.
DOUBTED_CHECKSHOTS = [
    (shots("Depth below Ordnance (m),OWT (ms)", MD - 30), 1, TVDSS),
    (shots("Depth (mbxl),OWT (ms)", MD - 110), 1, {"checkshots_depth": "sea_floor", "checkshots_unit": "m"}),
    (shots("Depth from surface (m),OWT (ms)", MD - 30), 1, TVDSS),
    (shots("# Depths are below the lake\nDepth (m),OWT (ms)", MD - 30), 1, TVDSS),
    (shots("# KB elevation has been subtracted\nDepth (m),OWT (ms)", MD - 30), 1, TVDSS),
    (shots("# Depths exclude the air gap\nDepth (m),OWT (ms)", MD - 30), 1, TVDSS),
    (shots("# Acme\n# Diepte t.o.v. NAP\nDepth (m),OWT (ms)", MD - 30), 2, TVDSS),
    (shots("Bezugsniveau: Meeresspiegel\nDepth (m),OWT (ms)", MD - 30), 1, TVDSS),
    (shots("SRD: MSL\nDepth (m),OWT (ms)", MD - 30), 1, TVDSS),
    (shots("# Depths are below SRD\nDepth (m),OWT (ms)", MD - 30), 1, TVDSS),
    (shots("# All values in zorks\nMD,OWT (ms)"), 1, {"checkshots_unit": "m"}),
    (shots("# Depths in feet\nMD (m),OWT (ms)"), 1, {"checkshots_unit": "m"}),
    (shots("# Depths in metres\n# Depths in feet\nMD,OWT (ms)"), 2, {"checkshots_unit": "m"}),
    (shots("# Depths are below sea level\nMD RKB (m),OWT (ms)", MD - 30), 1, TVDSS),
    (shots("# Depths are below sea level\nMD (m),OWT (ms)", MD - 30), 1, TVDSS),
    (shots("# KB elevation: 55 m\nMD (m),OWT (ms)"), 1, {"checkshots_depth": "md"}),
    (shots("MD (m),Time (ticks)"), 1, {"checkshots_time": "owt_ms"}),
    (shots("# Times in seconds\nMD (m),OWT (ms)"), 1, {"checkshots_time": "owt_ms"}),
    (shots("# Times include a 12 ms gun delay\nMD (m),OWT (ms)"), 1, {"srd_m": 0}),
    (shots("# Times count from the lake\nMD (m),OWT (ms)"), 1, {"srd_m": 0}),
    (shots("# Boat 300 m from the rig\nMD (m),OWT (ms)", times=SLANT), 1, {"checkshots_offset_m": 300}),
    (shots("SP-well 300m\nMD (m),Time (ms)", times=SLANT), 1, {"checkshots_offset_m": 300}),
    (shots("# Offset VSP\nMD (m),OWT (ms)"), 1, {"checkshots_offset_m": 0}),
    (shots("# Gun depth: 5 m\nMD (m),OWT (ms)"), 1, {"checkshots_offset_m": 0}),
    (shots("# Source offset: 300 m\nMD (m),TWT (ms)", times=2 * OWT), None, {"checkshots_offset_m": 0}),
    (table("MD (m),OWT (ms),Abstand (m)", MD, OWT, 30), 1, {"checkshots_offset_m": 0}),
    (table("MD (m),OWT (ms),Versatz (m)", MD, OWT, 30), 1, {"checkshots_columns": "time=2"}),
    (among(shots("Depth (m),OWT (ms)"), "# Depths are below sea level"), 7, {"checkshots_depth": "md"}),
]
REFUSED_CHECKSHOTS = [
    (shots("MD (fathoms),OWT (ms)", MD / FOOT), 1, FEET),
    (shots("Depth below datum (m),OWT (ms)", MD - 30), None, {"srd_m": 0}),
    (table("MD (m),OWT (ms),TWT (ms)", MD, SLANT, 2 * OWT), 2, {"checkshots_columns": "time=3"}),
    (table("MD (m),Time A,Time B", MD, OWT, OWT + 5), 2, {"checkshots_columns": "time=Time A"}),
    (table("MD (m),MD logger (m),OWT (ms)", MD + 4, MD, OWT), 2, {"checkshots_columns": "depth=MD logger"}),
    (table("Niveau,Nr,Dauer", MD - 30, 7, OWT), 1, TVDSS | {"checkshots_columns": "depth=Niveau; time=3"}),
    (table("", 7, MD, MD, OWT), 2, {"checkshots_columns": "md=2; time=4"}),
]


def naming(line, cells):
    """A pattern for a message that names the line and one of these columns of the sheet."""
    return rf"{f'line {line}(?![0-9])' if line else ''}.*`({'|'.join(cells)})`"


@pytest.mark.parametrize(("text", "line", "cells"), DOUBTED_CHECKSHOTS, ids=lambda text: str(text)[:50])
def test_doubtful_checkshots_are_read_with_a_warning_until_the_sheet_says_what_they_mean(case, text, line, cells):
    assert re.search(naming(line, cells), case(checkshots=text).warnings)
    read = case(checkshots=text, **cells)
    assert (read.levels, read.warnings) == (pytest.approx(np.array([MD, OWT]), abs=0.01), "")


@pytest.mark.parametrize(("text", "line", "cells"), REFUSED_CHECKSHOTS, ids=lambda text: str(text)[:50])
def test_checkshots_that_cannot_be_used_are_refused_until_the_sheet_says_what_they_mean(case, text, line, cells):
    with pytest.raises(InputError, match=f"checkshots.csv: {naming(line, cells)}"):
        case(checkshots=text)
    read = case(checkshots=text, **cells)
    assert (read.levels, read.warnings) == (pytest.approx(np.array([MD, OWT]), abs=0.01), "")


def test_all_doubts_are_in_one_warning_which_names_only_the_cells_that_are_still_needed(case):
    text = shots("# Depths are below the lake\n# Offset VSP\nDepth (mbxl),OWT (ms)", MD - 30)
    (warning,) = [note.message for note in case(checkshots=text).well.notes if note.kind == "side_file"]
    assert all(part in warning for part in ("'Depths are below the lake'", "'Offset VSP'", "'mbxl'"))
    cures = re.findall("`(.*?)`", case(checkshots=text, **TVDSS).warnings)
    assert cures == ["checkshots_unit", "checkshots_offset_m"]


@pytest.mark.parametrize("comment", ["Datum: MSL", "Depths are below sea level", "Depth datum: 12 m", "Depths in feet"])
def test_a_heading_outranks_a_comment_and_the_sheet_outranks_both(case, comment):
    text = table(f"# {comment}\nName,MD (m)", ["A", "B"], TOPS)
    read = case(tops=text)
    assert dict(read.well.tops) == pytest.approx({"A": 1100, "B": 1300})
    assert f"line 1 '{comment}'" in read.warnings
    read = case(tops=text, tops_depth="tvdss", tops_unit="ft")
    assert dict(read.well.tops) == pytest.approx({"A": 1100 * FOOT + 30, "B": 1300 * FOOT + 30})


@pytest.mark.parametrize(
    ("comment", "datum_m"),
    [
        ("SRD: 20 m below MSL", -20),
        ("SRD (m below sea level): 20", -20),
        ("Seismic datum = -20 m", -20),
        ("SRD: 20 m above MSL", 20),
    ],
)
def test_a_datum_below_sea_level_is_not_read_as_above_it(case, comment, datum_m):
    read = case(tops=table(f"# {comment}\nName,TVD below SRD", ["A", "B"], TOPS - 30 + datum_m))
    assert (dict(read.well.tops), read.warnings) == (pytest.approx({"A": 1100, "B": 1300}), "")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (among(shots(), "MD (ft),OWT (ms)"), "line 7: these rows are in other units"),
        (shots("MD (ft),OWT (ms)\n500,70\n800,110\nMD (m),OWT (ms)"), "line 1: these rows are in other units"),
        (shots("Well: A-1\nMD (m),OWT") + "Well: case\nMD (ft),OWT\n1500,200\n", "this well's rows, from line 10"),
    ],
)
def test_rows_under_a_second_heading_are_not_lost(case, text, fault):
    with pytest.raises(InputError, match=fault):
        case(checkshots=text)


def test_a_workbooks_sheet_of_notes_is_read(case, tmp_path):
    sheets = {
        "Notes": [["Depths are below sea level"]],
        "Data": [["Depth", "OWT"], *np.array([MD - 30, OWT]).T.tolist()],
    }
    assert case(checkshots=write_workbook(tmp_path / "shots.xlsx", sheets)).levels[0] == pytest.approx(MD)


def test_a_line_that_may_be_a_top_is_not_skipped_in_silence(case):
    assert "line 2 of tops.csv: not a row" in case(tops="Name MD\nAlpha TBD\nBeta 1300\n").warnings


def test_far_offsets_are_said_to_bend_the_rays(case):
    read = case(checkshots=shots(times=OWT * np.hypot(1, 1200 / (MD - 30))), checkshots_offset_m=1200)
    assert "rays bend" in read.warnings


def test_on_land_slant_times_are_not_moved_to_another_datum(case):
    text = shots(
        "# Source offset: 300 m\n# Source elevation: 400 m\nMD,First break",
        times=LAND_OWT * np.hypot(1, 300 / (MD - 50)),
    )
    read = case("land.las", checkshots=text)
    assert (read.levels[1], read.well.facts["time_zero_depth_m"]) == (pytest.approx(LAND_OWT), 50)
    assert re.search(
        "taken as vertical.*a source 100 m from time zero", case("land.las", checkshots=text, srd_m=300).warnings
    )
    with pytest.raises(InputError, match="a source 100 m from time zero.*`srd_m`"):
        case("land.las", checkshots=text, srd_m=300, checkshots_offset_m=300)


@pytest.mark.parametrize("gap", [",", " "])
@pytest.mark.parametrize("headed", [True, False])
@pytest.mark.parametrize("cell", ["1O20", "#REF!", "~1100", "1100?"])
@pytest.mark.parametrize("row", [0, -1])
def test_a_first_or_last_row_that_does_not_parse_is_refused(case, gap, headed, cell, row):
    tops, times = (
        [["Alpha", "1100"], ["Beta", "1300"], ["Gamma", "1500"]],
        [["400", "0.185"], ["1000", "0.485"], ["1590", "0.731"]],
    )
    tops[row][1] = times[row][0] = cell
    line = headed + (1 if row == 0 else 3)
    for kind, rows in (("tops", [["Name", "MD"]] * headed + tops), ("checkshots", [["MD", "OWT"]] * headed + times)):
        with pytest.raises(InputError, match=f"line {line}, column .: '.*' is not a number"):
            case(**{kind: "\n".join(map(gap.join, rows))})


@pytest.mark.parametrize("rows", ["Alpha,see note\nBeta,1300\n", "Beta,1300\nAlpha,TBD\n"])
def test_words_in_place_of_a_first_or_last_depth_are_refused(case, rows):
    with pytest.raises(InputError, match="column 2: .* is not a number"):
        case(tops=f"Name,MD\n{rows}")


@pytest.mark.parametrize(
    ("heading", "depths", "cells"),
    [
        ("Name,Depth (mbsf)", TOPS - 110, {}),
        ("# Tops are in feet below mean sea level\nName,Depth", (TOPS - 30) / FOOT, {}),
        ("# SRD: 20 m\nName,TVD below SRD", TOPS - 10, {}),
        ("Name,Depth below CHF", TOPS - 30, {"tops_depth": "tvdss", "tops_unit": "m"}),
        ("Corrected for 30 m air gap\nName,Depth", TOPS - 30, {"tops_depth": "tvdss"}),
        ("# Hung from the Chalk\nName,Depth (m)", TOPS, {"tops_depth": "md"}),
        ("Name,MD\n,pies", TOPS / FOOT, {}),
        ("Name,Pos", TOPS, {"tops_columns": "depth=Pos", "tops_depth": "md", "tops_unit": "m"}),
    ],
)
def test_tops_are_understood_or_doubted(case, heading, depths, cells):
    text = table(heading, ["A", "B"], depths)
    if cells:
        assert re.search("tops.csv: line 1.*`tops_depth`", case(tops=text).warnings)
    read = case(tops=text, **cells)
    assert (dict(read.well.tops), read.warnings) == (pytest.approx({"A": 1100, "B": 1300}), "")


PETREL = """# WELL TRACE FROM PETREL
# WELL HEAD X-COORDINATE: 435050.02 (m)
# WELL DATUM (KB, Kelly bushing, from MSL): 30.0 (m)
# MD AND TVD ARE REFERENCED (=0) AT WELL DATUM AND INCREASE DOWNWARDS
# ANGLES ARE GIVEN IN DEGREES
# XYZ TRACE IS GIVEN IN COORDINATE SYSTEM ED50-UTM31 [EPSG,23031]
# DX DY ARE GIVEN IN GRID NORTH IN m-UNITS
# DEPTH (Z, tvd_z) GIVEN IN m-UNITS
# ANGLES ARE NOT EXACT (TRACE WAS NOT IMPORTED USING ANGLES)
# MD IS NOT EXACT (TRACE WAS NOT IMPORTED WITH MD-DATA)
MD,INCL,AZIM_GN"""
COMPASS = """Company: Acme Oil          Local Co-ordinate Reference: Site North
Project: Acme              TVD Reference: RKB @ 30.00m (Deepsea One)
North Reference: Grid      MD Reference: WELL @ 30.0m (Original Well Elev)
Geo Datum: European 1950   System Datum: Mean Sea Level
MD (m),Inc (°),Azi (°)"""
ANGLES = {"survey_columns": "md=1; inclination=2; azimuth=3"}


@pytest.mark.parametrize(
    ("heading", "scale", "cells"),
    [
        (PETREL, 1, {}),
        (COMPASS, 1, {}),
        ("# Angles in radians\nMD,INC,AZI", np.pi / 180, {}),
        ("# Angles in gon\nMD,INC,AZI", 1, ANGLES),
        ("# MD is measured from the casing head\nMD (m),INC,AZI", 1, ANGLES),
    ],
    ids=lambda value: str(value)[:30],
)
def test_surveys_are_understood_or_doubted(case, heading, scale, cells):
    text = table(heading, [0, 2000], 60 * scale, 10 * scale)
    if cells:
        assert re.search("survey.csv: line 1.*`survey_columns`", case(survey=text).warnings)
    read = case(survey=text, **cells)
    assert (read.log.depth, read.warnings) == (pytest.approx(read.log.measured_depth / 2), "")


@pytest.mark.parametrize("heading", ["MD,INC (gon),AZI", "Lengde,Helning,Retning"])
def test_a_survey_with_an_unknown_unit_or_no_known_column_is_refused(case, heading):
    text = table(heading, [0, 2000], 60, 10)
    with pytest.raises(InputError, match=r"survey.csv: line \d.*`survey_columns`"):
        case(survey=text)
    log = case(survey=text, **ANGLES).log
    assert log.depth == pytest.approx(log.measured_depth / 2)


@pytest.mark.parametrize(
    ("heading", "values", "doubted"),
    [
        ("Formation,Epsilon (%),Delta (%)", "1.5,1", False),
        ("# All values in per cent\nFormation,epsilon,delta", "1.5,1", False),
        ("Formation,epsilon,delta\n,%,%", "1.5,1", False),
        ("Formation,epsilon,delta\n,-,-", "0.015,0.01", False),
        ("Formation,epsilon x10,delta", "0.015,0.01", True),
        ("Formation,epsilon,delta*", "0.015,0.01", True),
        ("# Values are multiplied by ten\nFormation,epsilon,delta", "0.015,0.01", True),
    ],
)
def test_formations_are_understood_or_doubted(tmp_path, heading, values, doubted):
    path = saved(tmp_path / "formations.csv", f"{heading}\nShale,{values}\n")
    read_formations(path, [], notes := [])
    assert any(note.warning and re.search("line 1.*`formations_columns`", note.message) for note in notes) == doubted
    declared = Declared("formations", {"epsilon": "2", "delta": "3"} if doubted else {})
    shale = read_formations(path, [], [], declared)["Shale"]
    assert (shale.epsilon, shale.delta) == pytest.approx((0.015, 0.01))


def picks(heading, source=5, receiver=1100, offset=500, *more):
    return table(heading, source, [receiver, receiver + 100], offset, [600, 640], *more)


PICKS = "Source TVDSS (m),Receiver MD (m),{},Time (ms)"


@pytest.mark.parametrize(
    "title",
    [
        "Permanent datum: MSL\nLog measured from: KB, 30 m above permanent datum",
        "Zero-phase processing; reference hydrophone used for time break",
        "Scale factor 0.9996",
        "KB 30 m, SRD 0 m",
        "Geologist: John Smith",
        "P and S wave survey",
    ],
)
def test_contractors_titles_change_nothing(case, title):
    read = case(checkshots=f"{title}\n{shots()}")
    assert (read.levels, read.warnings) == (pytest.approx(np.array([MD, OWT])), "")


@pytest.mark.parametrize(
    ("kind", "text", "cells"),
    [
        ("checkshots", shots("Shear wave survey\nMD (m),Time (ms)"), {"checkshots_time": "owt_ms"}),
        ("picks", picks("Reduced at 6 km/s\n" + PICKS.format("Offset (m)")), {"picks_time": "ms"}),
        ("tops", "Name,Depth,Comment\nA,1100,\nB,1170,TVDSS\n", {"tops_depth": "md"}),
        ("tops", "# These are given as TWT\nA,1105\nB,1200\n", {"tops_depth": "md"}),
        ("survey", table("Longueurs en toises\nMD,INC,AZI", [0, 6000], 10, 10), {"survey_unit": "ft"}),
        ("picks", picks("Distancias en leguas\n" + PICKS.format("Offset")), {"picks_unit": "m"}),
        ("picks", picks(PICKS.format("Offset (m)") + ",Static (ms)", 5, 1100, 500, -9), {"picks_columns": "time=4"}),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_passed_over_and_could_matter_is_warned_of_until_the_sheet_settles_it(case, kind, text, cells):
    warnings = case(**{kind: text}).warnings
    assert "line 1" in warnings and f"`{next(iter(cells))}`" in warnings
    assert not case(**{kind: text}, **cells).warnings


def test_a_word_after_the_last_depth_is_refused(case):
    with pytest.raises(InputError, match="line 4.* is not a number"):
        case(tops="Name  MD\nA  1100\nB  1200\nC Fm  1300 (faulted)\n")


@pytest.mark.parametrize(
    ("heading", "source", "receiver", "taken"),
    [
        ("SRD: 400 m\nSource depth,Receiver depth", 0, 1050, "was taken"),
        ("SRD: 400 m\nSource depth,Receiver depth", 50, 1100, "was not taken"),
        ("SRD: MSL\nSource depth,Receiver depth", 50, 1100, "was not taken"),
        ("SRD: 400 m\nsource_depth_m,receiver_depth_m", 6, 1100, "was not taken"),
    ],
)
def test_bare_depths_of_picks_count_from_a_seismic_datum_if_the_sources_lie_at_it(
    case, heading, source, receiver, taken
):
    read = case("land.las", picks=picks(f"{heading},Offset (m),Time (ms)", source, receiver))
    assert read.picks["receiver_depth_m"] == pytest.approx([1100, 1200])
    assert taken in read.warnings


@pytest.mark.parametrize("parts", ["Inline offset (m),Crossline offset (m)", "dX (m),dY (m)"])
def test_two_components_give_one_offset(case, parts):
    read = case(picks=table(PICKS.format(parts), 5, [1100, 1200], 400, -300, [600, 640]))
    assert (read.picks["offset_m"], read.warnings) == (pytest.approx([500, 500]), "")


def test_upper_heading_rows_tell_the_wave_and_the_datum(case):
    waves = table(",Shear,Compressional\nMD (m),OWT (ms),OWT (ms)", MD, 2 * OWT, OWT)
    rows = (f"{depth:<11g}{time - 3:<11g}{time:g}" for depth, time in zip(MD - 30, OWT, strict=True))
    datums = "\n".join(["Depth (m)  Time (ms)  OWT (ms)", "from MSL              from MSL", *rows])
    for text in (waves, datums):
        assert case(checkshots=text).levels == pytest.approx(np.array([MD, OWT]), abs=0.01)


def test_time_zero_is_at_a_ground_level_that_only_the_file_gives(case):
    read = case("land.las", checkshots=shots("GL: 400 m\nTimes from ground level\nMD (m),OWT (ms)", times=LAND_OWT))
    assert read.well.facts["time_zero_depth_m"] == pytest.approx(50)


def test_a_second_column_of_a_thomsen_parameter_is_not_dropped_in_silence(tmp_path):
    notes = []
    read_formations(saved(tmp_path / "f.csv", "Formation,epsilon lab,epsilon,delta,gamma\nA,0.1,0.2,0,0\n"), [], notes)
    assert [note.warning for note in notes if "'epsilon lab'" in note.message] == [True]


@pytest.mark.parametrize(
    ("comment", "depth"),
    [("Source elevation: 6 m below MSL", 36), ("Source 6 m above MSL", 24), ("Gun 6 m below MSL", 36)],
)
def test_a_source_below_sea_level_is_not_read_as_above_it(case, comment, depth):
    read = case(picks=table(f"# {comment}\nMD (m),Offset (m),Time (ms)", [1100, 1200], 500, [600, 640]))
    assert read.picks["source_depth_m"] == pytest.approx([depth, depth])


def test_a_water_depth_that_only_the_file_gives_places_depths_below_the_sea_floor(case):
    read = case(tops=table("# Water depth: 80 m\nName,TVD (mbsf)", ["A", "B"], TOPS - 110), water_depth_m=None)
    assert (dict(read.well.tops), read.warnings) == (pytest.approx({"A": 1100, "B": 1300}), "")


def test_a_datum_that_one_heading_bears_out_is_not_given_to_another_column(case):
    read = case(checkshots=table("# Depth datum: MSL\nTVD,TVDSS,OWT (ms)", MD, MD - 30, OWT))
    assert (read.levels, read.warnings) == (pytest.approx(np.array([MD, OWT])), "")
