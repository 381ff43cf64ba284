"""The rock above and below the interval: P without shear, levels next to the sonic, and time zero on land."""

import numpy as np
import pytest

from slantwise.config import Logs, Overburden
from slantwise.errors import InputError
from slantwise.models.anisotropy_inversion.fit_anisotropy import fit_anisotropy
from slantwise.store.columns import from_arrow
from slantwise.store.schemas import checked_rows
from support.files import TEST_DATA, las_text, read_well, write_las
from support.picks import Earth, as_picked, stiffnesses, write_picks
from support.runs import run_steps

CASES = TEST_DATA / "input-cases/times"
# Samples 2 m thick from 100 to 1800 m, under rock of 1700 m/s. The shear runs from 1300 to 1700 m.
DEPTH = 101.0 + 2 * np.arange(850)
VP = 1700 + 1.2 * DEPTH + 150 * np.sin(DEPTH / 90)
EDGES = np.append(0, 100.0 + 2 * np.arange(851))
LEVELS = np.arange(1320.0, 1790, 30)


def true_time(depths):
    return np.interp(depths, EDGES, np.append(0, np.cumsum(np.diff(EDGES) / np.append(1700, VP))))


def true_earth():
    vp = np.append(1700, 1 / (1 / VP).reshape(-1, 5).mean(axis=1))
    return Earth(np.append(0, EDGES[1::5]), stiffnesses(vp, vp / 2, 0, 0))


def write_levels(path, depths, times, above="Time datum: KB"):
    path.write_text("\n".join([above, "MD (m),OWT (s)", *(f"{z},{t:.7f}" for z, t in zip(depths, times, strict=True))]))
    return str(path)


def write_well(folder, vp=VP, levels=LEVELS):
    shear = np.where((DEPTH > 1300) & (DEPTH < 1700), VP / 2, np.nan)
    log = write_las(folder / "A.las", {"DEPT.M": DEPTH, "VP.M/S": vp, "VS.M/S": shear, "RHOB.K/M3": 6e6 / VP + 300})
    return log, {"checkshots": write_levels(folder / "shots.csv", levels, true_time(levels))} if len(levels) else {}


def rows(reading, table):
    return from_arrow(checked_rows(table, [chunk | {"well": ""} for chunk in reading.well.tables[table]]))


def at(reading, depths, column="time_s"):
    found = rows(reading, "time_depth")
    return np.interp(depths, found["depth_m"], found[column])


def basis_at(reading, depths):
    found = rows(reading, "time_depth")
    return found["basis"][np.searchsorted(found["depth_m"], depths)].tolist()


def warnings(reading):
    return {note.kind: note.message for note in reading.well.notes if note.warning}


@pytest.mark.parametrize("levels", [LEVELS, np.arange(150.0, 1790, 60)])
def test_the_time_depth_table_uses_all_the_p_whatever_the_extent(tmp_path, levels):
    drifting = np.where(levels[0] < DEPTH, 1.03, 1) * VP
    default, all_p = (read_well(*write_well(tmp_path, drifting, levels), extent=extent) for extent in ("p_and_s", "p"))
    depths = np.arange(0, 1800, 50)
    assert at(default, depths) == pytest.approx(at(all_p, depths), abs=1e-7)
    assert at(default, depths) == pytest.approx(true_time(depths), abs=4e-4)
    assert default.log.vp == pytest.approx(all_p.log.vp[600:800], rel=1e-6)
    assert default.well.facts["levels_used"] == len(levels)
    assert basis_at(default, [50, 700, 1500]) == [
        "estimated",
        "sonic" if levels[0] > 700 else "calibrated",
        "calibrated",
    ]
    assert set(warnings(default)) - {"extent"} == ({"beyond_levels"} if levels[0] > 700 else set())


def test_without_checkshots_time_zero_stays_at_the_top_of_the_interval(tmp_path):
    gap = np.where(abs(DEPTH - 500) < 10, np.nan, VP)
    reading = read_well(*write_well(tmp_path, gap, []), gaps="fail")
    assert reading.well.facts["time_zero_depth_m"] == 1300
    assert at(reading, [100, 1300, 1800]) == pytest.approx(true_time([100, 1300, 1800]) - true_time(1300), abs=1e-5)
    assert rows(reading, "time_depth")["v_rms_m_s"].min() > 1800
    assert [note.warning for note in reading.notes("long_gap")] == [False]


def test_p_above_the_shear_follows_the_well_path(tmp_path):
    along = DEPTH + np.maximum(DEPTH - 600, 0) / 4
    shear = np.where(DEPTH > 1300, VP / 2, np.nan)
    log = write_las(tmp_path / "A.las", {"DEPT.M": along, "TVD.M": DEPTH, "VP.M/S": VP, "VS.M/S": shear})
    assert at(read_well(log), [100, 600, 900]) == pytest.approx(true_time([100, 600, 900]) - true_time(1300), abs=1e-6)


def test_a_stray_piece_of_sonic_far_above_does_not_replace_the_levels(tmp_path):
    stray = np.select([DEPTH < 110, DEPTH < 1200], [5000, np.nan], VP)
    levels = np.append([300, 600, 900, 1150], LEVELS)
    reading = read_well(*write_well(tmp_path, stray, levels))
    assert at(reading, levels) == pytest.approx(true_time(levels), abs=2e-4)
    assert basis_at(reading, [200, 1000]) == ["checkshots"] * 2


def test_p_above_that_the_levels_contradict_is_dropped_with_a_warning(tmp_path):
    wrong = np.where(DEPTH < 1300, 0.7, 1) * VP
    reading = read_well(*write_well(tmp_path, wrong))
    assert {"outer_sonic", "thick_layer"} <= set(warnings(reading))
    assert at(reading, LEVELS[:13]) == pytest.approx(true_time(LEVELS[:13]), abs=1e-4)
    with pytest.raises(InputError, match="impossible with time zero"):
        read_well(*write_well(tmp_path, wrong), extent="p")


@pytest.mark.parametrize(
    ("above", "basis"), [([], "estimated"), ([1250], "estimated"), ([400, 850, 1250], "checkshots")]
)
def test_a_thick_layer_with_no_level_or_sonic_is_estimated_and_warned_of(tmp_path, above, basis):
    reading = read_well(*write_well(tmp_path, np.where(DEPTH > 1300, VP, np.nan), np.append(above, LEVELS)))
    assert basis_at(reading, [200, 700]) == [basis] * 2
    assert ("thick_layer" in warnings(reading)) == (basis == "estimated")


def test_a_long_gap_in_the_sonic_with_no_level_is_estimated_and_warned_of(tmp_path):
    reading = read_well(*write_well(tmp_path, np.where(abs(DEPTH - 900) < 150, np.nan, VP), np.append(500, LEVELS)))
    assert basis_at(reading, [700, 900, 1100]) == ["calibrated", "estimated", "calibrated"]
    assert "long_gap" in warnings(reading)


def test_a_walkaway_through_the_overburden_keeps_the_true_times(tmp_path):
    write_well(tmp_path)
    (tmp_path / "wells.csv").write_text("path,checkshots\nA.las,shots.csv\n")
    offsets = [0, 600, 1200, 1800]
    study = {"source_depths_m": [0], "receiver_depths_m": [1600], "offsets_m": offsets, "models": ["thickness"]}
    study["overburden"] = {"method": "checkshots"}
    results = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), studies={"walkaway": study})
    # One layer in place of the sonic is 10 ms late at the last offset.
    assert results.rays.time_s.tolist() == pytest.approx(true_earth().times(0, 1600, offsets), abs=7e-4)


@pytest.mark.parametrize("overburden", [{"method": "checkshots"}, {"vp_m_s": 1700}])
def test_picks_through_isotropic_rock_give_no_anisotropy(tmp_path, overburden):
    log, files = write_well(tmp_path)
    picks = as_picked(true_earth().survey([0], [1600, 1640, 1680], np.arange(0, 1700, 100)), 0)[0]
    settings = {"anisotropy": {"fit": "picks"}}
    reading = read_well(log, files | {"picks": str(write_picks(tmp_path / "picks.csv", picks))}, **settings)
    fit_anisotropy(reading.well, reading.log, Logs(**settings), Overburden(**overburden))
    found = rows(reading, "anisotropy")
    assert found["zone"].tolist() == ["log"]
    assert abs(np.array([found["epsilon"], found["delta"]])).max() < 0.01
    assert found["left_out_rms_s"] < 6e-4


@pytest.mark.parametrize("case", ["cs_reference", "cs_first_level_deep_in_log", "cs_levels_bracket_log"])
def test_levels_just_outside_the_log_calibrate_it(case):
    """The rock is 2400 m/s in and below the log and 2000 m/s above it. The sonic reads 2500."""
    reading = read_well(CASES / "sea.las", {"checkshots": str(CASES / f"{case}.csv"), "water_depth_m": 80})
    assert reading.well.facts["calibrated"]
    assert at(reading, 1300) == pytest.approx(0.610, abs=4e-4)
    assert 1 / np.mean(1 / reading.log.vp) == pytest.approx(2400, rel=0.005)
    assert at(reading, np.arange(200, 1600, 5), "v_interval_m_s").min() > 1900


def test_a_level_moves_the_tie_less_the_further_it_lies_from_the_log(tmp_path):
    """Down to no effect, and with no jump on the way."""
    log = write_las(tmp_path / "A.las", {"DEPT.M": np.arange(1002.5, 1600, 5), "VP.M/S": 2500})
    times = []
    for gap in range(10, 330, 20):
        depths = np.array([500, 1000 - gap, 1400, 1500, 1590])
        times.append(at(read_well(log, {"checkshots": write_levels(tmp_path / "s.csv", depths, depths / 2400)}), 1000))
    misses = np.array(times) - 1000 / 2400
    assert abs(misses[0]) < 2e-4
    assert misses[-1] == pytest.approx(375 / 2400 - 375 / 2500, abs=2e-4)
    assert abs(np.diff(misses)).max() < 0.002


@pytest.mark.parametrize(("late", "settings"), [(0.1, {}), (0, {"calibration": "none"})])
def test_drift_that_is_left_in_the_gap_gives_a_warning(tmp_path, late, settings):
    log = write_las(tmp_path / "A.las", {"DEPT.M": np.arange(1002.5, 1600, 5), "VP.M/S": 2500})
    depths = np.array([500, 990, 1500, 1590])
    shots = write_levels(tmp_path / "s.csv", depths, depths / 2400 + late * (depths > 1000))
    assert "between the level at 990 m" in warnings(read_well(log, {"checkshots": shots}, **settings))["false_layer"]


def test_a_log_with_a_level_only_below_it_is_shifted_to_that(tmp_path):
    log = write_las(tmp_path / "A.las", {"DEPT.M": np.arange(1002.5, 1600, 5), "VP.M/S": 2500})
    depths = np.array([1610, 1800])
    reading = read_well(log, {"checkshots": write_levels(tmp_path / "s.csv", depths, depths / 2500)})
    assert (at(reading, 1300), reading.well.facts["calibrated"]) == (pytest.approx(0.52), False)


def test_any_shear_and_levels_give_the_true_times_and_an_overburden_that_keeps_them(tmp_path):
    for seed in range(20):
        random = np.random.default_rng(seed)
        p_top, s_top, s_base, p_base = np.sort(random.choice(len(DEPTH), 4, replace=False))
        rows_in = np.arange(len(DEPTH))
        vp = np.where((rows_in >= p_top) & (rows_in <= p_base), VP * random.uniform(0.97, 1.03), np.nan)
        vs = np.where((rows_in >= s_top) & (rows_in <= s_base), VP / 2, np.nan)
        levels = np.arange(random.uniform(20, 100), 1800, random.uniform(40, 200))
        log = write_las(tmp_path / "A.las", {"DEPT.M": DEPTH, "VP.M/S": vp, "VS.M/S": vs})
        reading = read_well(log, {"checkshots": write_levels(tmp_path / "s.csv", levels, true_time(levels))})
        table, above, top = rows(reading, "time_depth"), rows(reading, "overburden"), reading.well.facts["top_m"]
        assert (np.diff(table["time_s"]) > 0).all()
        assert at(reading, levels[:-1]) == pytest.approx(true_time(levels[:-1]), abs=1e-3)
        assert (np.diff(above["top_m"], append=top) / above["vp_m_s"]).sum() == pytest.approx(at(reading, top))


def land_well(folder, rig, ground=None):
    """A log of 4000 m/s from 300 m below the rig floor."""
    header = f"EKB.M {rig} :\n" + (f"EGL.M {ground} :\n" if ground else "")
    text = las_text({"DEPT.M": np.arange(302.5, 700, 5), "VP.M/S": 4000})
    (folder / "A.las").write_text(text.replace("~Curve", f"{header}~Curve"))
    return folder / "A.las"


@pytest.mark.parametrize(
    ("ground", "sheet", "zero", "velocity", "warned"),
    [
        (90, {}, "ground level (assumed)", 3000, True),
        (90, {"srd_m": 90}, "ground level", 3000, False),
        (None, {"srd_m": 90}, "90.0 m above sea level", 3000, False),
        (None, {}, "sea level (assumed)", 3000 * 205 / 295, True),
    ],
)
def test_time_zero_on_land_is_the_ground_or_there_is_a_warning(tmp_path, ground, sheet, zero, velocity, warned):
    depths = np.arange(300, 700, 100)
    shots = write_levels(tmp_path / "s.csv", depths, 295 / 3000 + (depths - 300) / 4000, above="")
    reading = read_well(land_well(tmp_path, 95, ground), {"checkshots": shots} | sheet)
    assert (reading.well.facts["time_zero"], "time_zero" in warnings(reading)) == (zero, warned)
    assert rows(reading, "overburden")["vp_m_s"] == pytest.approx([velocity], rel=1e-4)


def test_an_overburden_is_the_same_under_either_datum_in_a_high_well(tmp_path):
    kinds = {"constant": {"vp_m_s": 2000}, "gradient": {"method": "gradient", "vp_m_s": 2000}}
    times = []
    for datum, rig in (("log", 0), ("sea_level", -800)):
        geometry = {"source_depths_m": [rig], "offsets_m": [0, 500], "models": ["thickness"]}
        studies = {name: geometry | {"overburden": keys} for name, keys in kinds.items()}
        results = run_steps(tmp_path / datum, [land_well(tmp_path, 800)], logs={"datum": datum}, studies=studies)
        times.append(results.rays.time_s.tolist())
    assert times[1] == pytest.approx(times[0])
    assert times[1][::2] == pytest.approx([0.15 + 0.1, 0.15 * np.log(2) + 0.1], abs=1e-6)


@pytest.mark.parametrize("wave", [0, 0.05])
def test_an_uneven_correction_beside_a_shared_error_gives_a_warning(tmp_path, wave):
    log, _ = write_well(tmp_path, vp=VP * (1 + wave * np.sin(DEPTH / 150)))
    depths = np.arange(600.0, 1790, 15)
    times = true_time(depths) + 1e-3 * (-1) ** (np.arange(len(depths)) // 8)
    reading = read_well(log, {"checkshots": write_levels(tmp_path / "s.csv", depths, times)})
    assert [note.warning for note in reading.well.notes if note.kind == "shared_error"] == [bool(wave)]
