"""Where the sources of picks are, and their offsets to receivers in a deviated well."""

import re

import numpy as np
import pytest

from slantwise.errors import InputError

# Two arcs of 30° toward the east, so that the well is vertical again below 500 m.
SURVEY = "MD,INC,AZI\n0,0,90\n100,0,90\n300,30,90\n500,0,90\n1700,0,90\n"
RADIUS = 200 / np.radians(30)
ASIDE, LOST = 2 * RADIUS * (1 - np.cos(np.radians(30))), 400 - 2 * RADIUS * np.sin(np.radians(30))
EAST, NORTH = np.repeat([[600.0, -600, 0], [0, 0, 800]], 2, axis=1)
MD = np.tile([1100.0, 1300], 3)
TO_RECEIVER = np.hypot(EAST - ASIDE, NORTH)


def picks(columns, above=""):
    columns = {"source_tvdss_m": 5, "receiver_md_m": MD, "time_ms": 600} | columns
    rows = zip(*np.broadcast_arrays(*(values for values in columns.values() if values is not None)), strict=True)
    heading = ",".join(name for name, values in columns.items() if values is not None)
    return "\n".join([above + heading, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    "survey", [SURVEY, f"MD,TVD,EW,NS\n0,0,0,0\n500,{500 - LOST},{ASIDE},0\n1700,{1700 - LOST},{ASIDE},0\n"]
)
@pytest.mark.parametrize(
    "text",
    [
        picks({"Source X": EAST, "Source Y": NORTH}),
        picks({"Source offset E (m)": EAST, "Source offset N (m)": NORTH}),
        picks({"sx": EAST, "sy": NORTH}, "# Wellhead X: 500000\n# Wellhead Y: 6000000\n"),
        picks({"Offset west": -EAST, "Offset north": NORTH}),
        picks({"sx": EAST + 5e5, "sy": NORTH + 6e6}, "# Wellhead X: 500000\n# Wellhead Y: 6000000\n"),
        picks({"Source offset": np.hypot(EAST, NORTH), "Source azimuth": np.degrees(np.arctan2(EAST, NORTH))}),
        picks({"Offset": np.hypot(EAST, NORTH), "Source X": EAST, "Source Y": NORTH}),
        picks({"Source X": EAST, "Source Y": NORTH, "Receiver X": ASIDE, "Receiver Y": 0}),
    ],
    ids=lambda text: text[:80],
)
def test_with_a_survey_offsets_are_taken_to_the_receiver(case, survey, text):
    read = case(picks=text, survey=survey)
    assert read.picks["offset_m"] == pytest.approx(TO_RECEIVER, abs=0.01)
    assert read.picks["receiver_depth_m"] == pytest.approx(MD - LOST, abs=0.01)
    assert not read.warnings


def test_an_offset_with_no_direction_is_doubted_until_the_sheet_gives_one(case):
    text = picks({"offset_m": np.repeat([600, -600, 300], 2)})
    assert f"up to {ASIDE:.0f} m sideways from the wellhead" in case(picks=text, survey=SURVEY).warnings
    assert not case(picks=text, survey=SURVEY, picks_columns="offset=offset_m").warnings
    warnings = case(picks=text.replace("offset_m", "Offset from wellhead"), survey=SURVEY).warnings
    assert re.search("line 2: the offset counts from the wellhead.*`picks_azimuth_deg`", warnings)
    read = case(picks=text, survey=SURVEY, picks_azimuth_deg=90)
    assert (read.picks["offset_m"][::2], read.warnings) == (pytest.approx(abs([600, -600, 300] - ASIDE)), "")


def test_checkshots_in_a_deviated_well_need_the_direction_of_their_source(case):
    md = np.array([700.0, 1050, 1300, 1590])
    vertical = np.interp(md - LOST, [30, 1000 - LOST, 1600 - LOST], [0, 480, 730])
    slant = vertical * np.hypot(1, (300 - ASIDE) / (md - LOST - 30))
    text = "MD,First break\n" + "\n".join(f"{depth},{time}" for depth, time in zip(md, slant, strict=True))
    with pytest.raises(InputError, match="`checkshots_azimuth_deg`"):
        case(checkshots=text, survey=SURVEY, checkshots_offset_m=300)
    read = case(checkshots=text, survey=SURVEY, checkshots_offset_m=300, checkshots_azimuth_deg=90)
    assert read.levels[1] == pytest.approx(vertical, abs=0.01)


@pytest.mark.parametrize(
    ("text", "fault", "cells"),
    [
        (
            picks({"Offset": 400, "Source offset": 500}),
            "line 2: .*could each be the offset",
            {"picks_columns": "offset=5"},
        ),
        (
            picks({"Offset": 500, "sx": 300, "sy": 300}),
            "line 2: the offset is 500 m",
            {"picks_columns": "offset=Offset"},
        ),
        (
            picks({"Offset E": 300, "Offset N": 400, "Source X": EAST, "Source Y": NORTH}),
            "'Source X' disagrees with the offset's components",
            {"picks_columns": "source_x=4; source_y=5"},
        ),
        (picks({"Offset (kyd)": 500}), "line 1: the unit of", {"picks_columns": "offset=4", "picks_unit": "m"}),
        (picks({}, "# Vibrator parked 500 m up the road\n"), "no column holds the offset", {"picks_offset_m": 500}),
        (picks({"Offset": 500, "First break (s)": 0.65}), "could each be the time", {"picks_columns": "time=time_ms"}),
    ],
    ids=lambda value: str(value)[:40],
)
def test_picks_that_cannot_be_used_are_refused_until_the_sheet_says_what_they_mean(case, text, fault, cells):
    with pytest.raises(InputError, match=fault):
        case(picks=text)
    read = case(picks=text, **cells)
    found = [read.picks[name] for name in ("source_depth_m", "receiver_depth_m", "offset_m", "measured_time_s")]
    assert (np.array(found), read.warnings) == (pytest.approx(np.array(np.broadcast_arrays(35, MD, 500, 0.6))), "")


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        (picks({"Offset": 500}, "# Source offset: 200 m\n"), {"picks_columns": "offset=4"}),
        (picks({"Offset": 500}, "# Source X: 30 m, Source Y: 40 m\n"), {"picks_columns": "offset=4"}),
        (picks({"sx": 300, "sy": 400}, "# Source offset: 200 m\n"), {"picks_columns": "source_x=4; source_y=5"}),
        (picks({"Offset": 500}, "# Times are two-way\n"), {"picks_time": "ms"}),
        (picks({"Offset": 500, "receiver_md_m": None, "Depth below BF (m)": MD - 110}), {"picks_depth": "sea_floor"}),
    ],
    ids=lambda value: str(value)[:40],
)
def test_doubtful_picks_are_read_with_a_warning_until_the_sheet_says_what_they_mean(case, text, cells):
    read = case(picks=text)
    assert re.search(f"line 1.*`{next(iter(cells))}`", read.warnings) and set(read.picks["offset_m"]) == {500}
    read = case(picks=text, **cells)
    assert (read.picks["receiver_depth_m"], read.warnings) == (pytest.approx(MD), "")


@pytest.mark.parametrize(
    ("comment", "east", "north"),
    [
        ("Source: 600 m west of the well", -600, 0),
        ("Source: 600 m east of the well", 600, 0),
        ("Source offset: 600 m W, 800 m S", -600, -800),
        ("Source X: -600 m   Source Y: 800 m", -600, 800),
        ("Source offset 600 m at 270 deg", -600, 0),
    ],
)
def test_a_source_to_the_west_is_not_read_as_to_the_east(case, comment, east, north):
    read = case(picks=picks({}, f"# {comment}\n"), survey=SURVEY)
    assert read.picks["offset_m"] == pytest.approx(np.hypot(east - ASIDE, north), abs=0.01)


def test_a_remark_holds_for_the_rows_below_it_and_no_others(case):
    text = "# Shot 1: offset 200 m, depth 6 m\nTVDSS,Time\n1100,550\n# Shot 2: offset 800 m, depth 8 m\n1100,660\n"
    read = case(picks=text)
    assert (read.picks["offset_m"].tolist(), read.picks["source_depth_m"].tolist()) == ([200, 800], [36, 38])
    assert re.search("line 3 .*for the rows above it too", case(picks=text.split("\n", 1)[1]).warnings)
