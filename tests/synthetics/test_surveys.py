"""Finding a well's traces in lines, cubes and gathers."""

import os
from itertools import product

import numpy as np
import pytest

from slantwise.errors import InputError
from slantwise.formats.side_files.seismic import Seismic
from slantwise.formats.side_files.well_sheet import read_well_sheet
from slantwise.logs.log import Flag
from slantwise.synthetics.seismic_tie import Sonic
from support.reflections import bedded_curves, log_of
from synthetics.ties import RICKER, TIMES, model, noise, recorded, tie, well_path, write

X, Y = 400_000.0, 6_000_000.0


def header(east, north, xy=(181, 185), lines=(189, 193), unit=1.0):
    """Of a survey with bins of 25 m. Its inline 100 and crossline 500 lie at X and Y, and crosslines step by 2."""
    fields = {71: ("h", -10)}
    if xy:
        fields |= {xy[0]: ("i", round(10 * (X + 25 * east / unit))), xy[1]: ("i", round(10 * (Y + 25 * north / unit)))}
    return fields | ({lines[0]: ("i", 100 + north), lines[1]: ("i", 500 + 2 * east)} if lines else {})


def cube(folder, rows=7, binary=None, **layout):
    """A trace's shift in ms is its bin to the east plus ten times that to the north."""
    bins, traces = list(product(range(rows), range(9))), [recorded(0.001 * shift) for shift in range(10 * rows)]
    headers = [header(east, north, **layout) for north, east in bins]
    return write(folder / "cube.sgy", [traces[east + 10 * north] for north, east in bins], headers, binary=binary)


def shift_ms(found):
    return round(1000 * found.match.shift)


@pytest.mark.parametrize(
    ("layout", "sheet", "distance"),
    [
        ({}, {"wellhead_x": X + 78, "wellhead_y": Y + 46}, 5),
        ({"xy": (73, 77)}, {"wellhead_x": X + 78, "wellhead_y": Y + 46}, 5),
        ({"xy": (73, 77), "lines": (181, 185)}, {"wellhead_x": X + 78, "wellhead_y": Y + 46}, 5),
        ({"xy": (201, 205)}, {"wellhead_x": X + 75, "wellhead_y": Y + 50, "seismic_bytes": "x=201 y=205"}, 0),
        ({}, {"inline": 102, "crossline": 506}, 0),
        ({"xy": None, "lines": (9, 21)}, {"inline": 102, "crossline": 506.4}, 0),
        ({"lines": (17, 13)}, {"inline": 102, "crossline": 506, "seismic_bytes": "inline=17, crossline=13"}, 0),
        ({"xy": None}, {"wellhead_x": 1, "wellhead_y": 2, "inline": 102, "crossline": 506}, 0),
        ({"unit": 0.3048, "binary": {3255: ("h", 2)}}, {"wellhead_x": X + 256, "wellhead_y": Y + 164}, 3.05),
    ],
)
def test_the_trace_at_the_well_is_found_in_a_cube(tmp_path, layout, sheet, distance):
    found = tie(cube(tmp_path, **layout), RICKER, **sheet)
    assert (shift_ms(found), found.doubts) == (23, {}) and found.distance == pytest.approx(distance, abs=0.05)


@pytest.mark.parametrize("unit", [1, 0.3048])
def test_a_survey_file_gives_the_position_unless_the_sheet_does(tmp_path, unit):
    path = well_path(wellhead_x=(X + 75) / unit, wellhead_y=(Y + 50) / unit, wellhead_unit_m=unit)
    seismic = Seismic(cube(tmp_path))
    assert shift_ms(tie(seismic, RICKER, path=path)) == 23
    assert shift_ms(tie(seismic, RICKER, path=path, inline=101, crossline=500)) == 10


def test_a_cube_that_states_no_unit_has_that_of_the_survey_file(tmp_path):
    path = well_path(east=(75, 75), wellhead_x=X, wellhead_y=Y, wellhead_unit_m=0.3048)
    assert shift_ms(tie(cube(tmp_path, unit=0.3048), RICKER, path=path)) == 3


def test_coordinates_may_be_longitude_and_latitude(tmp_path):
    headers = [
        {71: ("h", -10), 89: ("h", 2), 181: ("i", 36_000 + 20 * step), 185: ("i", 2_160_000)} for step in range(9)
    ]
    file = write(tmp_path / "line.sgy", [recorded(0.001 * step) for step in range(9)], headers)
    found = tie(file, RICKER, path=well_path(east=(62, 62)), wellhead_x=3602, wellhead_y=216_001)
    assert shift_ms(found) == 3 and found.distance == pytest.approx(30.9, abs=0.2)


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ({}, "63 traces with coordinates and line numbers, but the well has no such position.*`wellhead_x`"),
        ({"wellhead_x": X - 80, "wellhead_y": Y}, "off the survey, 80 m from the nearest trace.*400000 to 400200"),
        ({"wellhead_x": Y, "wellhead_y": X}, "off the survey"),
        ({"inline": 107, "crossline": 506}, "no inline 107, and the nearest is 106"),
        ({"inline": 102}, "crosslines run from 500 to 516. Give `crossline`"),
    ],
)
def test_a_well_with_no_position_on_the_survey_is_refused(tmp_path, sheet, words):
    with pytest.raises(InputError, match=words):
        tie(cube(tmp_path), **sheet)


def test_traces_that_nothing_tells_apart_are_refused(tmp_path):
    with pytest.raises(InputError, match="holds 3 traces.*no positions"):
        tie(write(tmp_path / "a.sgy", [recorded()] * 3), wellhead_x=0, wellhead_y=0)


def test_a_well_may_lie_beside_a_line_but_not_far_from_it(tmp_path):
    line = Seismic(cube(tmp_path, rows=1))
    found = tie(line, RICKER, wellhead_x=X + 100, wellhead_y=Y + 200)
    assert (shift_ms(found), found.distance) == (4, 200) and "200 m" in found.doubts["far_trace"]
    assert shift_ms(tie(line, RICKER, crossline=510)) == 5
    with pytest.raises(InputError, match="off the survey, 600 m"):
        tie(line, wellhead_x=X + 100, wellhead_y=Y + 600)


def test_a_line_is_entered_by_its_cdp_number_whatever_its_record_numbers(tmp_path):
    headers = [{9: ("i", 200 + step // 2), 21: ("i", 500 + step)} for step in range(9)]
    file = write(tmp_path / "line.sgy", [recorded(0.001 * step) for step in range(9)], headers)
    assert shift_ms(tie(file, RICKER, crossline=505)) == 5


def test_an_inline_that_the_headers_cannot_answer_is_not_passed_over_in_silence(tmp_path):
    headers = [{21: ("i", 500 + step)} for step in range(9)]
    file = write(tmp_path / "cdps.sgy", [recorded(0.001 * step) for step in range(9)], headers)
    assert "`inline` was not used" in tie(file, RICKER, inline=12, crossline=505).doubts["line_not_used"]
    assert "line_not_used" not in tie(file, RICKER, crossline=505).doubts


def test_a_dead_trace_at_the_well_gives_way_to_the_nearest_live_one(tmp_path):
    bins = list(product(range(7), range(9)))
    traces = [recorded(0.001 * east) * (east > 4) for _, east in bins]
    seismic = Seismic(write(tmp_path / "cube.sgy", traces, [header(east, north) for north, east in bins]))
    found = tie(seismic, RICKER, wellhead_x=X + 100, wellhead_y=Y + 50)
    assert (shift_ms(found), found.distance) == (5, 25)
    with pytest.raises(InputError, match="traces at the well are dead"):
        tie(seismic, RICKER, wellhead_x=X + 25, wellhead_y=Y + 50)


@pytest.fixture
def slanting(tmp_path):
    """A cube that has the well's reflections only along a path from 0 to 200 m east, and 150 to 0 m north."""
    share = np.interp(TIMES, model().edges, np.linspace(0, 1, 1201))
    bins = list(product(range(7), range(9)))
    near = [np.hypot(25 * east - 200 * share, 25 * north - 150 * (1 - share)) < 19 for north, east in bins]
    traces = [np.where(own, recorded(), 8 * noise(seed)) for seed, own in enumerate(near)]
    return Seismic(write(tmp_path / "cube.sgy", traces, [header(east, north) for north, east in bins]))


def test_a_deviated_well_is_followed_through_a_cube(slanting):
    path = well_path(east=(50, 250), north=(0, -150))
    found = tie(slanting, RICKER, path=path, wellhead_x=X - 50, wellhead_y=Y + 150)
    assert found.match.correlation > 0.99 and found.distance <= 17.7 and not found.doubts
    by_numbers = tie(slanting, RICKER, path=well_path(east=(0, 200), north=(0, -150)), inline=106, crossline=500)
    assert by_numbers.match.correlation > 0.99


def test_the_traces_that_a_well_passes_may_start_at_different_times(tmp_path):
    traces = [recorded(times=TIMES + 0.1 * step) for step in range(4)]
    headers = [header(step, 0) | {109: ("h", 100 * step)} for step in range(4)]
    file = write(tmp_path / "line.sgy", traces, headers)
    assert tie(file, RICKER, path=well_path(east=(0, 75)), wellhead_x=X, wellhead_y=Y).match.correlation > 0.99


def test_a_well_without_checkshots_is_followed_once_its_time_is_known(tmp_path):
    path, sonic = well_path(east=(0, 60)), Sonic(model().log, model().edges - 1, False)
    found = tie(cube(tmp_path), RICKER, sonic, path, wellhead_x=X, wellhead_y=Y)
    assert found.halves == pytest.approx((1.0005, 1.0017), abs=5e-4)


def test_a_well_that_leaves_the_cube_or_cannot_be_followed_is_warned_of(tmp_path):
    seismic, wellhead = Seismic(cube(tmp_path)), {"wellhead_x": X + 200, "wellhead_y": Y}
    leaving = tie(seismic, RICKER, path=well_path(east=(0, 100)), **wellhead)
    assert shift_ms(leaving) == 8 and leaving.match.window < 0.2 and "seismic_missing" in leaving.doubts
    unknown = tie(seismic, RICKER, path=well_path(east=(0, 100), no_azimuths=True), **wellhead)
    assert "100 m" in unknown.doubts["path_not_followed"] and unknown.distance == pytest.approx(100, abs=1)


def test_the_headers_are_read_once_for_all_wells_and_only_the_traces_needed(tmp_path, monkeypatch):
    headers = [header(east, north) for north in range(70) for east in range(70)]
    seismic = Seismic(write(tmp_path / "cube.sgy", np.tile(recorded(), (4900, 1)), headers))
    lengths, pread = [], os.pread
    monkeypatch.setattr(os, "pread", lambda file, length, at: lengths.append(length) or pread(file, length, at))
    tie(seismic, RICKER, wellhead_x=X, wellhead_y=Y)
    assert lengths.count(240) >= 4900 and lengths.count(2000) < 15
    lengths.clear()
    tie(seismic, RICKER, wellhead_x=X + 500, wellhead_y=Y)
    assert len(lengths) < 15


def test_a_lone_trace_is_tied_wherever_it_says_it_lies(tmp_path):
    file = write(tmp_path / "a.sgy", recorded(), header(0, 0))
    assert np.isnan(tie(file, path=well_path(wellhead_x=5.0, wellhead_y=5.0), inline=1).distance)
    found = tie(file, wellhead_x=X + 3000, wellhead_y=Y - 4000)
    assert found.match.beats_chance and found.distance == 5000 and "far_trace" in found.doubts


def gather(folder, offsets=(0, 10, 20, 30), bins=(0,), text="", dead=None):
    """Its angles are 0 to 30°. A trace is 1 ms later for each 5°, and 10 ms for each bin."""
    rows = [(east, 10 * index, offset) for index, offset in enumerate(offsets) for east in bins]
    traces = [recorded(0.01 * east + angle / 5000, angle=angle) * (angle != dead) for east, angle, _ in rows]
    headers = [header(east, 0) | {37: ("i", offset)} for east, _, offset in rows]
    return write(folder / "gather.sgy", traces, headers, text)


@pytest.mark.parametrize(("bins", "sheet"), [((0,), {}), ((-1, 0, 1), {"wellhead_x": X, "wellhead_y": Y})])
def test_each_angle_is_tied_to_its_own_trace_of_a_gather(tmp_path, bins, sheet):
    found = tie(gather(tmp_path, bins=bins), RICKER, angles=[0, 18, 30, 40], **sheet)
    assert found.by_angle.pop(40) is None and [one.angle for one in found.by_angle.values()] == [0, 20, 30]
    assert [shift_ms(one) for one in found.by_angle.values()] == [0, 4, 6]
    assert all(one.match.correlation > 0.995 for one in found.by_angle.values())


def test_far_angles_are_compared_only_where_shear_was_logged(tmp_path):
    flags, edges = np.zeros((3, 1200)), model().edges
    flags[1, :500] = Flag.ESTIMATED
    found = tie(gather(tmp_path), RICKER, Sonic(log_of(*bedded_curves(1), flags), edges, True), angles=[10, 20])
    windows = [one.match.window for one in found.by_angle.values()]
    assert windows == pytest.approx(edges[-1] - edges[[0, 500]], abs=0.006)


def test_the_main_tie_of_a_gather_is_to_the_stack_of_its_nearest_angles(tmp_path):
    traces = [recorded() + sign * 15 * noise(1) for sign in (1, -1, 5)]
    found = tie(write(tmp_path / "a.sgy", traces, [{37: ("i", angle)} for angle in (0, 4, 8)]), RICKER)
    assert found.stacked == [0, 4] and found.match.correlation > 0.999 > 0.95 > found.by_angle[0].match.correlation


def test_a_gather_with_a_dead_near_trace_is_tied_at_its_next(tmp_path):
    found = tie(gather(tmp_path, dead=0), RICKER, angles=[0, 10])
    assert (found.main.angle, shift_ms(found), found.by_angle[0]) == (10, 2, None)


@pytest.mark.parametrize(
    ("offsets", "text", "settled", "are_angles"),
    [
        ((100, 200, 300, 400), "", "", False),
        ((0, 25, 50, 75), "", "", False),
        ((0, -10, 20, -30), "", "", False),
        ((0, 10, 20, 30), "OFFSETS 0 - 30 M", "", False),
        ((0, 10, 20, 30), "OFFSET (M) IN BYTES 37-40", "", False),
        ((0, 10, 20, 30), "", "offset", False),
        ((0, 10, 20, 30), "OFFSET (M)", "angle", True),
        ((0, 10, 20, 30), "ANGLE GATHER MADE FROM OFFSETS 100 - 3000 M", "", True),
        ((0, 10, 20, 70), "ANGLE GATHER", "", True),
    ],
)
def test_offsets_in_metres_are_not_taken_for_angles(tmp_path, offsets, text, settled, are_angles):
    found = tie(gather(tmp_path, offsets, text=text), RICKER, angles=[0, 20], seismic_gather=settled)
    assert bool(found.by_angle) == are_angles == ("seismic_offsets" not in found.doubts) and shift_ms(found) == 0


def sheet(tmp_path, text):
    (tmp_path / "wells.csv").write_text(text)
    notices = []
    return [source for _, source in read_well_sheet(tmp_path / "wells.csv", notices)], notices


def test_the_sheet_gives_the_position_and_settles_the_seismic(tmp_path):
    headings = "path;Wellhead X;wellhead_y;Inline;Xline;seismic_domain;seismic_gather;seismic_start_ms;seismic_bytes"
    (well,), notices = sheet(tmp_path, f"{headings}\na.las;437506,86;6477887,468;12;34;Time;angle;-8;x=73 y=77\n")
    assert (well.wellhead_x, well.wellhead_y, well.inline, well.crossline) == (437506.86, 6477887.468, 12, 34)
    assert (well.seismic_domain, well.seismic_gather, well.seismic_start_ms) == ("time", "angle", -8)
    assert well.seismic_bytes == "x=73 y=77" and not notices


@pytest.mark.parametrize(
    "text",
    [
        "path,inline\na.las,yes\nb.las,no\n",
        "path,wellhead_x\na.las,2°13'E\nb.las,5\n",
        "path,seismic_domain,seismic_bytes\na.las,North,12 GB\nb.las,South,\n",
        "path,crossline,crossline\na.las,1,2\nb.las,,\n",
        "name,path,inline\nwell,a.las,1\nwell,b.las,2\n",
    ],
)
def test_a_users_own_column_with_such_a_name_fails_nothing(tmp_path, text):
    wells, notices = sheet(tmp_path, text)
    assert len(wells) == 2 and " ignored (" in notices[0]
    assert wells[1].inline is None and not wells[0].seismic_domain
