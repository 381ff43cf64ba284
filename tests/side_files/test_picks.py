import numpy as np
import pytest

from slantwise.errors import InputError
from slantwise.logs.picks import measured_picks
from support.files import read_well, uniform, write_las

FOOT = 0.3048
# Shots 6 m below the rig floor, 30 m above the sea; receivers in rock of 3000 m/s.
RECEIVER, OFFSET = np.array([120.0, 120.0, 180.0]), np.array([0.0, 250.0, 500.0])
TIME = np.hypot(RECEIVER - 6, OFFSET) / 3000
COLUMNS = ["source_depth_m", "receiver_depth_m", "offset_m", "measured_time_s"]
PLAIN = {"source_depth_m": 6, "receiver_depth_m": RECEIVER, "offset_m": OFFSET, "time_s": TIME}


def read(tmp_path, columns, above="", log=None, **source):
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    (tmp_path / "picks.csv").write_text("\n".join([above + ",".join(columns), *(",".join(map(str, r)) for r in rows)]))
    path = write_las(tmp_path / "well.las", log or uniform(100))
    reading = read_well(path, {"picks": str(tmp_path / "picks.csv"), "elevation_m": 30} | source)
    return measured_picks(reading.well, reading.log), reading


def warnings(reading):
    return " ".join(note.message for note in reading.notes("picks") if note.warning)


@pytest.mark.parametrize(
    ("columns", "above"),
    [
        (PLAIN, ""),
        ({"Time (ms)": TIME * 1e3, "Offset (ft)": -OFFSET / FOOT, "Rcv MD (ft)": RECEIVER / FOOT, "Src Z (m)": 6}, ""),
        ({"ShotDepth": 6, "GeophoneDepth": RECEIVER, "Offset": OFFSET, "FB": TIME * 1e3}, ""),
        ({"zs": 6, "zr": RECEIVER, "x": OFFSET, "t": TIME}, ""),
        (
            {
                "sx": 5e5 + 0.6 * OFFSET,
                "sy": 7e6 - 0.8 * OFFSET,
                "sz": 6,
                "rx": 5e5,
                "ry": 7e6,
                "rz": RECEIVER,
                "tt": TIME,
            },
            "",
        ),
        ({"Source X": OFFSET, "Source Y": 0, "Source elevation": 24, "Receiver Z": 30 - RECEIVER, "Pick": TIME}, ""),
        ({"Source TVDSS": -24, "TVDSS": RECEIVER - 30, "Source offset": OFFSET, "First break [us]": TIME * 1e6}, ""),
        (
            {"Shot elev": 34, "Shot depth": 10, "MD": RECEIVER, "Horizontal distance (km)": OFFSET / 1e3, "OWT": TIME},
            "",
        ),
        (PLAIN | {"Shot": [1, 2, 3], "Pick no": [4, 5, 6], "Vertical time (s)": 0.03, "Time error (ms)": 1}, ""),
        ({"Tx depth": 6, "Rx depth": RECEIVER, "Offset": OFFSET, "Model time": 1, "Observed time": TIME}, ""),
        ({"Depth (m)": RECEIVER, "Offset (m)": OFFSET, "Time (s)": TIME}, "# Source depth: 6 m\n"),
        ({"Source depth": -24, "Depth": RECEIVER - 30, "Offset": OFFSET, "Time": TIME}, "# Depth datum: MSL\n"),
        (
            {"Source easting": 4e5 + OFFSET, "Source northing": 6e6, "Gun depth": 6, "TVD": RECEIVER, "Time": TIME},
            "Wellhead X: 400000.0\nWellhead Y: 6000000.0\n",
        ),
    ],
)
def test_the_usual_titles_units_and_datums_give_the_same_picks(tmp_path, columns, above):
    picks, reading = read(tmp_path, columns, above)
    assert np.allclose([picks[name] for name in COLUMNS], np.broadcast_arrays(*PLAIN.values()))
    assert not warnings(reading)
    assert len(reading.well.facts["picks_sha256"]) == 64


def test_only_this_wells_timed_p_picks_are_kept_and_the_rest_is_recorded(tmp_path):
    columns = {"well": ["well"] * 4 + ["other"], "phase": list("PSPPP"), "source_depth_m": 6, "receiver_depth_m": 150}
    picks, reading = read(
        tmp_path, columns | {"offset_m": [0, 0, 5, "", 0], "time_s": [0.05, 0.1, -999.25, 0.05, 0.05]}
    )
    assert picks["line"].tolist() == [2]
    assert [note.message[:6] for note in reading.notes("picks")[:3]] == ["line 3", "line 4", "line 5"]


def test_the_sheet_settles_units_that_the_file_does_not(tmp_path):
    columns = {"src depth": 6 / FOOT, "rec depth": RECEIVER / FOOT, "offset": OFFSET / FOOT, "time": TIME * 1e3}
    assert "check their units" in warnings(read(tmp_path, columns | {"time": TIME * 1.3e3})[1])
    picks, _ = read(tmp_path, columns, picks_unit="ft", picks_time="ms")
    assert np.allclose([picks[name] for name in COLUMNS], np.broadcast_arrays(*PLAIN.values()))


def test_the_two_sides_of_a_well_are_different_shots(tmp_path):
    picks, _ = read(tmp_path, PLAIN | {"offset_m": [-250, 250, 250], "time_s": 0.1})
    assert picks["shot"].tolist() == [1, 2, 2]


def test_in_a_deviated_hole_measured_depths_are_converted_and_doubts_are_raised(tmp_path):
    log = uniform(100)
    log["TVD.M"] = 100 + (log["DEPT.M"] - 100) * 0.8
    rest = {"source_depth_m": 6, "offset_m": 200, "time_s": 0.08}
    picks, reading = read(tmp_path, rest | {"Receiver MD": RECEIVER}, log=log)
    assert np.allclose(picks["receiver_depth_m"], [116, 116, 164])
    assert "48 m sideways" in warnings(reading)
    assert "head it MD or TVD" in warnings(read(tmp_path, rest | {"Depth": RECEIVER}, log=log)[1])


def test_a_gun_is_not_left_in_the_air(tmp_path):
    picks, reading = read(tmp_path, PLAIN, water_depth_m=50)
    assert picks["source_depth_m"].tolist() == [36] * 3
    assert "above the sea" in warnings(reading)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"time_s": TIME * 1e3}, "would fit ms: set `picks_time`"),
        ({"time_s": None, "TWT (s)": 2 * TIME}, "not a one-way time"),
        ({"time_s": None, "Time 1": TIME, "Time 2": TIME + 0.004}, "could each be the time.*`picks_columns`"),
        ({"time_s": ["0.04", "soon", "0.17"]}, "line 3.*not a number"),
        ({"offset_m": None}, "no column holds the offset"),
        ({"offset_m": None, "Source X": 5e5, "Source Y": 7e6}, "the receivers' x and y"),
        ({"receiver_depth_m": None}, "receivers' depths"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_cure(tmp_path, changes, words):
    with pytest.raises(InputError, match=f"picks.csv: .*{words}"):
        read(tmp_path, {name: values for name, values in (PLAIN | changes).items() if values is not None})
