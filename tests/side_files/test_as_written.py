"""Footers, units and comments as users and vendors write them."""

import numpy as np
import pytest

TOPS = "Formation{0}MD\nBalder{0}1100\nSele{0}1300\n"
RIGHT = [("Balder", pytest.approx(1100)), ("Sele", pytest.approx(1300))]
MD = np.array([400.0, 700, 1000, 1300, 1590])
OWT = np.interp(MD, [30, 1000, 1600], [0, 485, 735])


def shots(heading, depths=MD, times=OWT):
    return "\n".join([heading, *(f"{depth},{time}" for depth, time in zip(depths, times, strict=True)), ""])


@pytest.mark.parametrize(
    ("gap", "footer"),
    [
        (",", "Prepared by: KL, 2021"),
        (",", "Updated March 3, 2021"),
        (",", "\nKB elevation,30"),
        (",", "\nRevision,2"),
        (", ", "Source: completion log, 1987"),
        ("  ", "Page 1"),
        ("  ", "Rig floor elevation: 30"),
    ],
)
def test_a_usual_footer_is_no_top(case, gap, footer):
    read = case(tops=TOPS.format(gap) + footer)
    assert (read.well.tops, read.warnings) == (RIGHT, "")


def test_a_sentence_that_is_as_wide_as_a_row_is_skipped_with_a_warning(case):
    read = case(tops=TOPS.format(",") + "Vertical Section Origin: 0.000 m, 0.000 m")
    assert (read.well.tops, read.warnings) == (RIGHT, "line 4 of tops.csv: not a row of its table, skipped")
    assert case(checkshots=shots("MD,OWT") + '9 5/8" casing at 1,250 m').levels[0] == pytest.approx(MD)


@pytest.mark.parametrize("row", ['"Lista, by cuttings",1500', "Base: Lista,1500", "Unit A: up,1500", "Lista Fm, 1500"])
def test_a_last_top_with_an_odd_name_is_kept(case, row):
    read = case(tops=TOPS.format(",") + row)
    assert ([depth for _, depth in read.well.tops], read.warnings) == (pytest.approx([1100, 1300, 1500]), "")


def test_md_is_a_depth_whatever_unit_follows_it(case):
    read = case(tops=TOPS.format(",").replace("MD", "MD (s)"))
    assert read.well.tops == RIGHT and "'MD (s)' was read without 's'" in read.warnings


def test_a_column_of_subsea_depths_that_is_headed_datum_is_no_datum(case):
    read = case(tops="FORMATION,DEPTH,DATUM\nBalder,1100,-1070\nSele,1300,-1270\n")
    assert (read.well.tops, read.warnings) == (RIGHT, "")


@pytest.mark.parametrize(("heading", "added_ms"), [("Time", 4), ("First break", 4), ("OWT", 0)])
def test_a_guns_depth_is_added_to_times_that_may_run_from_the_gun(case, heading, added_ms):
    read = case(checkshots=shots(f"# Gun depth: 6 m\nMD,{heading} (ms)", times=OWT - added_ms))
    assert read.levels[1] == pytest.approx(OWT) and "`checkshots_offset_m`" in read.warnings


def test_a_z_that_grows_downward_is_doubted(case):
    assert "'z' grows downward" in case(checkshots=shots("z,OWT")).warnings
    assert not case(checkshots=shots("z,OWT", 30 - MD)).warnings
    assert case(checkshots=shots("z,OWT"), checkshots_depth="md").levels[0] == pytest.approx(MD)


@pytest.mark.parametrize("units", ["ft RKB deg deg ft RKB ft", "(ft) (ft) (ft)"])
def test_a_row_of_units_need_not_have_one_word_for_each_column(case, units):
    well_path = case(survey=f"MD Inc Azi TVD North\n{units}\n0 60 0 0 0\n6000 60 0 3000 5196\n").well.well_path
    assert well_path.md[-1] == pytest.approx(6000 * 0.3048)


@pytest.mark.parametrize(
    ("comment", "cure"),
    [
        ("Walkaway along line 7", "checkshots_offset_m"),
        ("Depths are taken from the surface", "checkshots_depth"),
        ("Depths start 12 m below the flange", "checkshots_depth"),
        ("Depths mostly feet", "checkshots_unit"),
        ("Times were halved", "srd_m"),
    ],
)
def test_each_kind_of_doubtful_comment_is_quoted(case, comment, cure):
    warnings = case(checkshots=shots(f"# {comment}\nDepth,OWT")).warnings
    assert comment in warnings and f"`{cure}`" in warnings


@pytest.mark.parametrize(
    "comment",
    ["Depths are above sea level", "Depths from KB to MSL", "Depth datum: 5 m below KB", "Source elevation: 2 m GL"],
)
def test_an_unclear_level_moves_nothing_and_is_quoted(case, comment):
    read = case(checkshots=shots(f"# {comment}\nDepth,OWT"))
    assert read.levels == pytest.approx(np.array([MD, OWT])) and comment in read.warnings


def test_the_depth_of_the_sea_floor_is_no_datum(case):
    read = case(checkshots=shots("# Depth of the sea floor\nDepth,OWT"))
    assert (read.levels[0], read.warnings) == (pytest.approx(MD), "")


def test_a_source_offset_is_not_applied_to_times_that_a_phrase_calls_corrected(case):
    text = shots("# Source offset: 300 m\n# Times were corrected by our contractor\nMD,Time")
    assert case(checkshots=text).levels[1] == pytest.approx(OWT)


def test_a_sources_depth_counts_from_its_elevation(case):
    text = "# Source elevation: 440 m\n# Source depth: 6 m\nMD,Offset,Time (ms)\n1100,500,600\n1200,500,640\n"
    assert case("land.las", picks=text).picks["source_depth_m"] == pytest.approx([16, 16])


def test_a_bare_source_depth_counts_from_the_receivers_datum(case):
    text = "# SRD: 400 m\nSource depth,Receiver depth below SRD,Offset,Time (ms)\n5,1050,500,600\n5,1150,500,640\n"
    picks = case("land.las", picks=text).picks
    assert [*picks["source_depth_m"], *picks["receiver_depth_m"]] == pytest.approx([55, 55, 1100, 1200])


def test_bare_depths_below_the_sea_are_doubted_in_a_deviated_well(case):
    survey = "MD,INC,AZI\n0,0,0\n300,10,0\n2000,10,0\n"
    text = shots("Depth below seabed,OWT", MD - 110)
    assert "taken as vertical depth, in a deviated well" in case(checkshots=text, survey=survey).warnings
    assert not case(checkshots=text).warnings


@pytest.mark.parametrize(
    "text",
    [
        "Name   Qlf MD\n------ --- ----\nBalder     1100\nSele       1300\n",
        "Name    Qlf  MD\nBalder  ER   1100\nSele         1300\n",
        "# Depth, time\nSchicht,Top\nBalder,1100\nSele,1300\n",
        "Formation MD Time\nm ms\nBalder 1100 900\nSele 1300 990\n",
    ],
    ids=["a ruled column with no cells", "a blank cell", "a remark like a heading", "no unit under the names"],
)
def test_headings_are_matched_to_rows_that_have_other_cells(case, text):
    assert case(tops=text).well.tops == RIGHT


def test_a_number_that_ends_each_name_is_no_column(case):
    assert dict(case(tops="Zone 1 1100\nZone 2 1300\n").well.tops) == pytest.approx({"Zone 1": 1100, "Zone 2": 1300})


def test_remarks_after_the_last_column_are_passed_over(case):
    text = "MD OWT\n" + "".join(f"{depth} {time} good pick\n" for depth, time in zip(MD, OWT, strict=True))
    assert case(checkshots=text).levels == pytest.approx(np.array([MD, OWT]))
