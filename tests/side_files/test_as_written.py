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
    assert case(checkshots=shots("MD,OWT") + "Casing was set at 1,250 m").levels[0] == pytest.approx(MD)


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
