"""Checkshot files as they come, and the tie that is made from them."""

import runpy
import subprocess
import sys

import numpy as np
import pytest

from slantwise.errors import InputError
from slantwise.formats.side_files.checkshots import read_checkshots
from slantwise.physics.averaging.smoothing import smooth
from slantwise.physics.picking import pick_peak
from slantwise.physics.vsp.drift import vertical_times
from slantwise.physics.waveform import seismograms
from slantwise.store.schemas import checked_rows
from slantwise.units import FOOT_M, find_unit
from support.files import ROOT, read_well, write_las
from support.runs import run_steps

RIG_M, WATER_M = 30.0, 120.0
MARINE = {"elevation_m": RIG_M, "water_depth_m": WATER_M}
DEPTH = 1030.25 + 0.5 * np.arange(1600)  # 1000 to 1800 m below sea level
_random = np.random.default_rng(5)
VP = _random.uniform(2700, 3900, 200)[np.cumsum(_random.random(1600) < 0.04)]
LEVELS = np.concatenate([[300, 600, 900], np.arange(1020.0, 1790, 20), [1900, 2000]])


def true_time(subsea):
    """Water, rock of 2000 m/s, the logged rock, and rock of 4000 m/s."""
    knots = np.concatenate([[0, WATER_M], 1000 + 0.5 * np.arange(1601), [3000]])
    velocities = np.concatenate([[1500, 2000], VP, [4000]])
    return np.interp(subsea, knots, np.append(0, np.cumsum(np.diff(knots) / velocities)))


TIMES = true_time(LEVELS)


def table(heading, *columns, gap=",", row="{}"):
    rows = [row.format(gap.join(f"{value:.8g}" for value in values)) for values in zip(*columns, strict=True)]
    return "\n".join([heading, *rows, ""])


PLAIN = table("TVDSS (m),OWT (s)", LEVELS, TIMES)


@pytest.fixture
def tied(tmp_path):
    """Reads a well whose sonic is 3% too fast. It has one impedance, so that layering delays nothing."""

    def read(text=PLAIN, source=MARINE, curves=None, **settings):
        columns = {"DEPT.M": DEPTH, "VP.M/S": 1.03 * VP, "VS.M/S": VP / 2, "RHOB.K/M3": 7.5e6 / VP} | (curves or {})
        log = write_las(tmp_path / "A-1.las", {line: values for line, values in columns.items() if values is not None})
        (tmp_path / "shots.txt").write_text(text)
        return read_well(log, {"checkshots": str(tmp_path / "shots.txt")} | source, **settings)

    return read


def rows(reading, name):
    return checked_rows(name, [chunk | {"well": ""} for chunk in reading.well.tables[name]]).to_pandas()


def warnings(reading):
    return {note.kind: note.message for note in reading.well.notes if note.warning}


def time_at(reading, depths):
    found = rows(reading, "time_depth")
    return np.interp(depths, found.depth_m, found.time_s)


PETREL = "# Petrel checkshots format\n# Unit in depth: m\nVERSION 1\nBEGIN HEADER\nZ\nTWT picked\nMD\nWell\nEND HEADER"
MD = LEVELS + RIG_M
FORMS = {
    "plain": PLAIN,
    "two-way ms": table("MD (m);TWT (ms)", MD, 2000 * TIMES, gap=";"),
    "one-way ms, feet": table("TVD RKB [ft]\tOne-way time [msec]", MD / FOOT_M, 1000 * TIMES, gap="\t"),
    "no heading": table("", MD, 2 * TIMES, gap=" "),
    "no heading, time first": table("", TIMES, MD, gap=" "),
    "no heading, three columns": table("", MD, MD, 1000 * TIMES, gap=" "),
    "no kind of time": table("Depth,Time", MD, 1000 * TIMES),
    "negative": table("TVDSS,TWT", -LEVELS, -2 * TIMES),
    "negative bare depth": table("Depth,TWT", -LEVELS, 2 * TIMES),
    "upward": table("TVDSS,OWT", LEVELS[::-1], TIMES[::-1]),
    "md from the sea": table("MDMSL(m) TWT(ms)", LEVELS, 2000 * TIMES, gap=" "),
    "datum above": table("Depth datum: MSL\nDepth Time", LEVELS, 2000 * TIMES, gap=" "),
    "seismic datum": table("SRD: 0 m\nTVDSRD OWT", LEVELS, TIMES, gap=" "),
    "behind #": table("# Depth OWT Depth OWT", MD[::2], TIMES[::2], MD[1::2], TIMES[1::2], gap=" ", row="# {}"),
    "named in a comment": table("# survey of 1999\n# TVDSS TWT", LEVELS, 2 * TIMES, gap=" "),
    "other times": table("MD,Observed time,Interval time,Vertical time", MD, TIMES + 0.01, 0 * MD + 0.006, TIMES),
    "each level twice": table("MD,OWT", MD.repeat(2), TIMES.repeat(2) + np.tile([2e-4, -2e-4], len(MD))),
    "two wells": table(PETREL, -LEVELS, -2100 * TIMES, MD, gap=" ", row='{} "A-10"')
    + table("", -LEVELS, -2000 * TIMES, MD, gap=" ", row='{} "A-1"'),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_known_drift_and_datum(tied, form):
    reading = tied(FORMS[form])
    facts, between = reading.well.facts, (DEPTH > 1050) & (DEPTH < 1810)
    assert reading.log.vp[between] == pytest.approx(VP[between], rel=0.002)
    assert facts["drift_s"] == pytest.approx((true_time(1780) - true_time(1020)) * 0.03 / 1.03, abs=2e-6)
    assert (facts["calibrated"], facts["levels_used"], facts["levels_left_out"]) == (True, 39, 0)
    assert (facts["time_zero"], facts["time_zero_depth_m"]) == ("sea level", RIG_M)
    assert time_at(reading, MD) == pytest.approx(TIMES, abs=3e-5)
    assert not warnings(reading)


DEVIATED = table("MD,TVDSS,OWT", 1030 + 1.2 * (LEVELS - 1000), LEVELS, TIMES)
FAULTS = {
    "two-way called one-way": (table("MD,OWT (s)", MD, 2 * TIMES), MARINE, "fit as two-way s.*checkshots_time"),
    "ms called s": (table("MD,OWT (s)", MD, 1000 * TIMES), MARINE, "fit as one-way ms"),
    "wrong key": (PLAIN, MARINE | {"checkshots_time": "twt_s"}, "fit as one-way s"),
    "neither kind": (table("MD,Time", MD, 1.45 * TIMES), MARINE, "checkshots_time"),
    "no overlap": (table("MD,Time", MD[:3], TIMES[:3]), MARINE, "one-way or two-way.*checkshots_time"),
    "feet with no unit": (table("MD,Time", MD / FOOT_M, 2 * TIMES), MARINE, r"MD \(ft\)"),
    "feet called metres": (table("MD (m),OWT (s)", MD / FOOT_M, TIMES), MARINE, "unit"),
    "metres called feet": (table("MD (ft),OWT (s)", MD, TIMES), MARINE, "unit"),
    "no elevation": (PLAIN, {}, "elevation_m"),
    "wrong elevation, by the beds": (PLAIN, {"elevation_m": 55}, "25 m up.*elevation_m"),
    "subsea called measured": (table("MD,OWT", LEVELS, TIMES), MARINE, "30 m down"),
    "wrong elevation, by MD": (table("MD,TVDSS,OWT", MD, LEVELS, TIMES), {"elevation_m": 55}, "25.0 m apart"),
    "wrong elevation, by TVD": (table("TVD,TVDSS,OWT", MD, LEVELS, TIMES), {"elevation_m": 55}, "30.0 m above"),
    "zero in the air": (
        table("Depth,OWT\n0,0", LEVELS[::9], TIMES[::9]),
        MARINE,
        "time zero 30.0 m or more from sea level",
    ),
    "wrong sea": (table("TVDSS,OWT\n120,0.06", LEVELS, TIMES), MARINE, "where water takes 80.0 ms"),
    "times from the log's top": (table("MD,OWT", MD[3:], TIMES[3:] - 0.5), MARINE, "impossible with time zero"),
    "no survey": (DEVIATED, MARINE, "survey"),
    "no time": (table("MD,Velocity (m/s)", MD, MD), MARINE, "Head it OWT or TWT"),
    "no heading, many columns": (table("", MD, MD, TIMES, 2 * TIMES), MARINE, "Head them"),
    "other wells": (table(PETREL, -LEVELS, -2000 * TIMES, MD, gap=" ", row='{} "B-2"'), MARINE, "only for B-2"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_wrong_unit_or_datum_gives_a_message(tied, fault):
    text, source, message = FAULTS[fault]
    with pytest.raises(InputError, match=f"shots.txt: .*{message}"):
        tied(text, source)


@pytest.mark.parametrize("rig_column", ["MD", "TVD"])
def test_a_file_with_both_datums_needs_no_elevation(tied, rig_column):
    reading = tied(table(f"{rig_column},TVDSS,OWT\n30,0,0", MD, LEVELS, TIMES), {"water_depth_m": WATER_M})
    assert rows(reading, "overburden").top_m.tolist() == pytest.approx([RIG_M, RIG_M + WATER_M])
    assert reading.well.facts["time_zero"] == "sea level"
    assert reading.well.facts.get("elevation_m") == (RIG_M if rig_column == "TVD" else None)


@pytest.mark.parametrize(
    ("above", "zero"), [("SRD: 770 m", "770.0 m above sea level"), ("", "the log's zero (assumed)")]
)
def test_time_zero_on_land_is_stated_or_assumed_aloud(tied, above, zero):
    reading = tied(table(f"{above}\nTVDSS,OWT", MD - 800, TIMES), {"elevation_m": 800})
    assert (reading.well.facts["time_zero"], "time_zero" in warnings(reading)) == (zero, not above)
    assert rows(reading, "overburden").top_m[0] == pytest.approx(30 if above else 0)


def test_an_unstated_time_is_settled_aloud_or_by_the_key(tied):
    assert "two-way s, settled against the sonic" in tied(FORMS["no heading"]).notes("checkshots_time")[0].message
    above = tied(table("MD,Time", MD[:3], TIMES[:3]), MARINE | {"checkshots_time": "owt_s"})
    assert not above.well.facts["calibrated"]
    assert {"few_levels", "time_zero"} <= set(warnings(above))
    assert time_at(above, MD[:3]) == pytest.approx(TIMES[:3])


def test_bad_levels_are_flagged_and_left_out(tied):
    times = TIMES.copy()
    times[[1, 10, 20, 30]] += [0.1, 0.004, -0.02, 0.5]
    reading = tied(table("TVDSS,OWT", LEVELS, times))
    levels = rows(reading, "checkshots")
    assert levels.status[[1, 10, 20, 30]].tolist() == ["outlier", "outlier", "reversed", "outlier"]
    assert levels.residual_s[[1, 10, 20, 30]].tolist() == pytest.approx([0.1, 0.004, -0.02, 0.5], abs=5e-5)
    assert reading.well.facts["levels_left_out"] == 4
    assert [note.message.split(": ")[1] for note in reading.notes("bad_levels")] == ["line 22", "lines 3, 12, 32"]


def test_repeats_that_disagree_are_not_averaged(tied):
    inside = rows(tied(PLAIN + f"1400,{true_time(1400) + 0.01}\n"), "checkshots")
    assert inside.query("depth_m == 1430").status.tolist() == ["ok", "outlier"]
    first = rows(tied(PLAIN + f"300,{true_time(300) + 0.01}\n"), "checkshots")
    assert first.status[:3].tolist() == ["outlier", "outlier", "above_log"]


def test_few_levels_or_none_near_the_interval_give_a_warning(tied):
    short_shear = {"VS.M/S": np.where(DEPTH > 1700, VP / 2, np.nan)}
    assert "few_levels" not in warnings(tied(curves=short_shear))
    assert "2 of the 5" in warnings(tied(table("MD,OWT", MD[:5], TIMES[:5])))["few_levels"]
    assert (
        "one side of the interval"
        in warnings(tied(table("MD,OWT", MD[:20], TIMES[:20]), curves=short_shear))["few_levels"]
    )


def test_logged_shear_stays_and_estimates_follow(tied):
    logged = tied().log
    assert (logged.vs, logged.uncalibrated_vp) == (pytest.approx(VP / 2), pytest.approx(1.03 * VP))
    assert logged.rho == pytest.approx(7.5e6 / VP)
    estimated = tied(curves={"VS.M/S": None, "RHOB.K/M3": None}).log
    assert estimated.vs == pytest.approx((estimated.vp - 1360) / 1.16)
    assert estimated.rho == pytest.approx(310 * estimated.vp**0.25)
    assert tied(curves={"VS.M/S": 1.03 * VP / 1.16}).log.layers().stable.all()


def test_a_filled_gap_takes_most_of_the_correction(tied):
    gap = abs(DEPTH - 1400) < 60
    sonic = np.where(gap, np.nan, np.where(abs(DEPTH - 1400) < 61, 4200, VP))
    log = tied(table("MD,OWT", MD[3:-2:12], TIMES[3:-2:12]), curves={"VP.M/S": sonic}).log
    change = abs(log.vp / log.uncalibrated_vp - 1)
    assert (change[gap] / log.vp[gap]).sum() > 0.85 * (change / log.vp).sum()


def test_no_calibration_keeps_the_log_and_shows_the_drift(tied):
    reading = tied(calibration="none")
    used = rows(reading, "checkshots").query("status == 'ok'")
    assert reading.log.uncalibrated_vp is None
    assert not reading.well.facts["calibrated"]
    assert used.residual_s.tolist() == pytest.approx(used.drift_s.tolist())
    assert "were not used" in warnings(tied(FAULTS["ms called s"][0], calibration="none"))["checkshots"]


def test_a_log_that_starts_at_time_zero_is_held_to_it(tied):
    start = true_time(1000)
    reading = tied(
        table("Time datum: KB\nMD,OWT", LEVELS[20:] - 1000, TIMES[20:] - start), {}, {"DEPT.M": DEPTH - 1030}
    )
    assert time_at(reading, [0, 100]) == pytest.approx([0, true_time(1100) - start], abs=1e-4)
    assert rows(reading, "time_depth").v_average_m_s.between(2600, 4000).all()


def test_the_wave_through_thin_beds_keeps_the_measured_times(tied):
    """Beds of 0.5 m delay the wave by 5 ms, which the checkshots hold and the sonic must not be given."""
    vp, rho = np.tile([2800.0, 4200], 800), np.tile([2200.0, 2600], 800)
    curves = {"VS.M/S": vp / 1.9, "RHOB.K/M3": rho}
    truth = tied(source={"checkshots": ""}, curves=curves | {"VP.M/S": vp}).log.layers()
    depths = np.arange(1330.0, 1731, 100)

    def waves(layers):
        traces = seismograms(layers, 1030, depths, 0, 30, ends="averaged")
        return np.array([pick_peak(trace.times, trace.amplitude, 30, 500).time for trace in traces])

    def rays(layers):
        return np.interp(depths, layers.edges, vertical_times(layers))

    measured = 0.5 + waves(truth)
    reading = tied(table("MD,OWT", depths, measured), curves=curves | {"VP.M/S": 1.02 * vp})
    calibrated, between = reading.log.layers(), abs(DEPTH - 1530) < 200
    assert reading.well.facts["layering_delay_s"] > 0.004
    assert reading.log.vp[between] == pytest.approx(vp[between], rel=0.003)
    for times in (waves(calibrated), rays(smooth(calibrated))):
        assert times - times.mean() == pytest.approx(measured - measured.mean(), abs=1e-4)
    assert time_at(reading, depths) == pytest.approx(measured, abs=1e-4)
    assert reading.well.facts["drift_s"] == pytest.approx(np.ptp(measured) - np.ptp(rays(truth)) / 1.02, abs=1e-6)


def test_time_depth_has_the_velocities_of_its_layers(tied):
    found = rows(tied(datum="sea_level"), "time_depth").set_index("depth_m")
    assert (found.index[0], found.index[-1], np.diff(found.index).max()) == (0, 2000, 5)
    assert found.measured_depth_m.tolist() == pytest.approx((found.index + RIG_M).tolist())
    assert found.basis[[0, 120, 125, 1000, 1005, 1805]].tolist() == [
        *["water"] * 2,
        *["checkshots"] * 2,
        "calibrated",
        "checkshots",
    ]
    velocities = found.loc[620, ["v_average_m_s", "v_rms_m_s", "v_interval_m_s"]].tolist()
    assert velocities == pytest.approx([620 / 0.33, np.sqrt((1500 * 120 + 2000 * 500) / 0.33), 2000], rel=1e-4)


def test_a_well_without_checkshots_has_its_sonic_time_from_the_top():
    reading = read_well(ROOT / "data" / "ten_layers.las")
    found = rows(reading, "time_depth")
    assert (found.time_s.iloc[0], len(found)) == (0, 201)
    assert found.time_s.iloc[-1] == pytest.approx(0.2294607, abs=1e-7)
    assert found.v_rms_m_s.iloc[-1] == pytest.approx(np.sqrt(100 * reading.log.vp.sum() / 0.2294607))
    assert (reading.well.facts["time_zero"], reading.well.facts["calibrated"]) == ("the top of the log", False)
    assert all(
        ".untied." in file["path"] and "Not tied" in file["content"] for file in reading.well.tables["documents"]
    )


def test_time_depth_needs_no_scipy():
    program = "import sys; from slantwise.logs.checkshots import tie as tying; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_the_exports_have_each_program_s_layout_and_read_back(tied):
    petrel, opendtect = (file["content"] for file in tied().well.tables["documents"])
    assert "VERSION 1\nBEGIN HEADER\nZ\nTWT picked\nMD\nWell\nEND HEADER\n0.000 0.000 30.000 " in petrel
    assert '\n-120.000 -160.000 150.000 "A-1"\n' in petrel
    assert "# MD(m)\tTWT(ms)\n30.000\t0.000\n35.000\t6.667\n" in opendtect
    for text in (petrel, opendtect):
        assert time_at(tied(text), MD) == pytest.approx(TIMES, abs=5e-5)


def test_the_example_is_made_by_its_generator_and_recovered(tmp_path):
    example = runpy.run_path(ROOT / "data/tied/generate.py")
    example["main"](tmp_path)
    for name in ("synthetic_tied.las", "checkshots.csv", "wells.csv"):
        assert (tmp_path / name).read_bytes() == (ROOT / "data/tied" / name).read_bytes()
    depths = [600, 1300, 1700, 2050]
    study = {"overburden": {"method": "checkshots"}, "source_depths_m": [0], "receiver_depths_m": depths}
    study |= {"blocking": {"method": "wavelength"}, "offsets_m": [0], "models": ["thickness"]}
    settings = {"well_sheet": str(tmp_path / "wells.csv"), "logs": {"datum": "sea_level"}, "studies": {"vsp": study}}
    results = run_steps(tmp_path, **settings)
    above_log, *in_log = results.rays.time_s
    assert above_log == pytest.approx(results.checkshots.set_index("depth_m").time_s[600])
    assert in_log == pytest.approx(example["true_times"](np.array(depths[1:], float)), abs=5e-4)
    assert np.std(results.samples.vp_m_s / example["true_rock"]().vp) < 0.005
    assert results.checkshots.query("status == 'outlier'").depth_m.tolist() == [example["BAD_LEVEL_M"]]
    assert len(list((results.folder / "time_depth").iterdir())) == 2


def test_real_files_are_read(field):
    counts = {"nl_F02-1_checkshots.txt": 25, "no_volve_F11T2_checkshots.asc": 249, "petrel_checkshots.ascii": 7}
    for name, count in counts.items():
        shots = read_checkshots(field / name, ["6201/11-1"], find_unit("m"), "", [])
        assert len(shots.times) == count
        assert all((np.diff(values) > 0).all() for values in [shots.times, *shots.depths.values()])
