"""Faults planted in seeded logs are found, costed and repaired, and unusual rock is left alone."""

import numpy as np
import pytest

from slantwise import trace
from slantwise.errors import InputError
from slantwise.logs.log import Flag
from slantwise.physics.averaging.smoothing import smooth
from support.files import las_text, logged, read_well, write_las
from support.runs import SMALL, run_steps

STEP, COUNT = 0.25, 1600
DEPTH = 1000 + STEP * np.arange(COUNT)
SEEDS = range(3)


def between(top, base):
    return (top <= DEPTH) & (base > DEPTH)


def shale(seed, slowness=95):
    return {
        "DEPT.M": DEPTH,
        "DT.US/F": logged(seed, COUNT, slowness, 3),
        "RHOB.G/CC": logged(seed + 100, COUNT, 2.35, 0.02),
        "GR.GAPI": logged(seed + 200, COUNT, 90, 6),
        "CALI.IN": logged(seed + 300, COUNT, 8.6, 0.05),
    }


def sonic_only(columns):
    return {name: columns[name] for name in ("DEPT.M", "DT.US/F")}


def plant(columns, where, **values):
    """Put a bed or a fault in. Each value is a number, which is given a little scatter, or an array of all depths."""
    planted = dict(columns)
    for name, value in values.items():
        key = next(key for key in columns if key.startswith(name.upper()))
        planted[key] = np.where(where, value if np.ndim(value) else logged(7, COUNT, value, value / 100), columns[key])
    return planted


@pytest.fixture
def read(tmp_path):
    def read_columns(columns, header="", source=None, **settings):
        text = las_text(columns).replace("~Curve", f"~Parameter\n{header}\n~Curve")
        (tmp_path / "a.las").write_text(text, encoding="utf-8")
        return read_well(tmp_path / "a.las", source, **settings)

    return read_columns


def warned(reading):
    return [note.code for note in reading.well.notes if note.warning]


SKIPS = between(1050, 1056) | between(1150, 1151) | between(1200, 1212) | between(1330, 1333)
WHITE = np.exp(np.random.default_rng(0).normal(0, 0.25, COUNT))
FAULTS = {
    "cycle_skip": (SKIPS, 165),
    "too_slow": (between(1100, 1150), 290),
    "too_fast": (between(1200, 1212), 38),
    "noise": (between(1100, 1180), np.round(120 * WHITE, 2)),
    "stub": (between(1000, 1025), 66),
    "casing_stub": (between(1000, 1014), np.where(DEPTH < 1010, logged(8, COUNT, 68, 1), logged(9, COUNT, 57, 1))),
    "flat": (between(1388, 1400), np.where(DEPTH < 1394, 140.0, 200.0)),
}


@pytest.mark.parametrize("curves", [dict, sonic_only])
@pytest.mark.parametrize("code", FAULTS)
def test_a_fault_is_flagged_and_costed_and_drop_repairs_it(read, code, curves):
    where, value = FAULTS[code]
    for seed in SEEDS:
        true = shale(seed)
        columns = curves(plant(true, where, dt=value))
        kept, dropped = read(columns), read(columns, suspect="drop")
        assert warned(kept) == [code]
        assert kept.log.vp == pytest.approx(304_800 / columns["DT.US/F"])
        assert ((kept.log.flags[0] == Flag.SUSPECT) != where).sum() <= 4
        added = STEP * (columns["DT.US/F"] - true["DT.US/F"]).sum() / 304_800
        assert kept.well.facts["suspect_time_s"] == pytest.approx(abs(added), rel=0.12)
        true_vp = np.interp(dropped.log.depth, DEPTH, 304_800 / true["DT.US/F"])
        assert abs(dropped.log.vp / true_vp - 1).max() < 0.2
        assert (dropped.well.facts["suspect_time_s"], dropped.well.facts["vp_suspect_share"]) == (0, 0)


ROCKS = {
    "coal": {"dt": 140, "rhob": 1.4, "gr": 30},
    "caved coal": {"dt": 150, "rhob": 1.3, "gr": 80, "cali": 13},
    "gas sand": {"dt": 150, "rhob": 2.0, "gr": 35},
    "shallow gas sand": {"dt": 255, "rhob": 1.8, "gr": 35},
    "soft clay": {"dt": 195, "rhob": 1.75, "gr": 95},
    "salt": {"dt": np.full(COUNT, 67.0), "rhob": 2.07, "gr": 8},
    "anhydrite": {"dt": np.full(COUNT, 50.0), "rhob": 2.96, "gr": 10},
    "dolomite": {"dt": 43, "rhob": 2.85, "gr": 15},
}


@pytest.mark.parametrize("rock", ROCKS)
def test_unusual_rock_is_not_suspect(read, rock):
    places = [SKIPS, between(1100, 1160), between(1000, 1018), between(1385, 1400)]
    for seed, where in enumerate(places):
        columns = plant(shale(seed), where, **ROCKS[rock])
        reading = read(columns, suspect="drop")
        assert warned(reading) == []
        assert reading.log.vp == pytest.approx(304_800 / columns["DT.US/F"])


def test_thin_beds_that_density_follows_are_not_noise(read):
    hard = np.random.default_rng(1).random(COUNT // 2).repeat(2) > 0.5
    columns = plant(shale(1), hard, dt=55, rhob=2.68)
    assert read(columns).well.facts["vp_suspect_share"] == 0
    assert warned(read(sonic_only(columns)))[0] == "mostly_noise"


def test_in_a_washout_low_density_does_not_vouch_for_the_sonic(read):
    assert warned(read(plant(shale(1), SKIPS, dt=190, rhob=1.6, cali=15))) == ["cycle_skip"]


def test_a_fast_bed_is_doubted_only_if_density_is_there_and_does_not_show_it(read):
    columns = plant(shale(1), between(1200, 1215), dt=52)
    assert (warned(read(columns)), warned(read(sonic_only(columns)))) == (["fast_spike"], [])


def test_a_flat_sonic_is_salt_only_if_a_live_curve_says_so(read):
    flat = plant(shale(1), between(1100, 1160), dt=np.full(COUNT, 67.0))
    assert warned(read(flat)) == ["padding"]
    assert warned(read(plant(flat, between(1100, 1160), gr=np.full(COUNT, 8.0)))) == ["padding"]


def test_the_far_cost_is_that_of_the_reference_rays(read):
    true = shale(2)
    readings = [read(plant(true, between(1000, 1025), dt=66)), read(true)]
    far, without = (trace(smooth(reading.log.layers()), [800]).time[0] for reading in readings)
    (stub,) = readings[0].notes("spike")
    assert stub.far_time_s == pytest.approx(far - without, rel=0.15)
    assert readings[0].well.facts["suspect_far_time_s"] == -stub.far_time_s > 3 * -stub.time_s
    assert "from 1000.0 to 1024.8 m" in stub.message and f"by {-1000 * stub.time_s:.1f} ms" in stub.message


def test_costs_are_in_vertical_depth_and_do_not_cancel(read):
    columns = plant(plant(shale(2), between(1100, 1110), dt=152), between(1200, 1210), dt=38)
    assert read(columns).well.facts["suspect_time_s"] == pytest.approx(20 * 57 / 304_800, rel=0.05)
    slanted = read(columns | {"TVD.M": 1000 + (DEPTH - 1000) / 2})
    assert slanted.well.facts["suspect_time_s"] == pytest.approx(10 * 57 / 304_800, rel=0.05)


def test_the_costliest_warning_comes_first_and_each_stretch_keeps_its_row(read):
    columns = plant(plant(shale(3), SKIPS, dt=165), between(1250, 1290), dt=300)
    reading = read(plant(columns, between(1020, 1027), dt=np.full(COUNT, np.nan)))
    assert warned(reading) == ["too_slow", "cycle_skip", "long_gap"]
    skips = reading.notes("spike")
    assert [round(note.top_md_m) for note in skips] == [1200, 1050, 1150, 1330]
    assert "worst of 4 stretches, 22 m in all" in skips[0].message


def test_the_tolerance_decides_between_a_warning_and_a_note(tmp_path):
    path = write_las(tmp_path / "a.las", plant(shale(1), between(1100, 1102), dt=170))
    loose, tight = (run_steps(tmp_path / str(ms), [path], tolerance_ms=ms, **SMALL) for ms in (4, 0.4))
    assert [run.qc.query("code == 'cycle_skip'").warning.tolist() for run in (loose, tight)] == [[False], [True]]
    assert loose.wells.message[0] == "" and "like a cycle skip" in tight.wells.message[0]
    assert loose.wells.suspect_time_s[0] == pytest.approx(2 * 75 / 304_800, rel=0.1)
    assert loose.samples.equals(tight.samples)


def test_a_fault_outside_the_interval_or_in_an_unused_run_is_not_reported(read, tmp_path):
    bad = plant(shale(1), between(1100, 1112), dt=170)
    assert not read(bad, source={"top_md_m": 1120}).notes("spike")
    paths = [str(write_las(tmp_path / f"{name}.las", one)) for name, one in (("good", shale(1)), ("bad", bad))]
    first_good, first_bad = (
        read_well(first, {"joined": [{"name": "a", "path": second}]}) for first, second in (paths, paths[::-1])
    )
    assert not first_good.notes("spike")
    assert first_bad.notes("spike")[0].message.startswith("bad.las: the P sonic looks like a cycle skip")


def test_the_interval_can_save_the_valid_part_of_a_noisy_log(read):
    columns = plant(shale(1), between(1000, 1280), dt=np.round(120 * WHITE, 2))
    assert (warned(read(columns)), warned(read(columns, source={"top_md_m": 1282}))) == (["mostly_noise"], [])


def test_many_impossible_shear_values_are_a_warning_and_leave_p_alone(read):
    columns = shale(1)
    shear = np.where(np.arange(COUNT) % 40 < 12, 80, 1.9 * columns["DT.US/F"])
    reading = read(columns | {"DTS.US/F": shear})
    assert (warned(reading), reading.well.facts["vp_measured_share"]) == (["much_masked"], 1)


NOISY_STEEL = np.where(np.arange(COUNT) % 100 < 20, logged(5, COUNT, 190, 20), 57 + abs(logged(6, COUNT, 0, 7)))


@pytest.mark.parametrize(
    "header",
    [
        "CDL1.M 1100 : CASING LOGGER",
        "CDD1.IN_FT 8 5/8\" @ 3609' : CASING DRILLER",
        "CSG1. 9 5/8 at 1,100 m : Casing",
        "CASING_DEPTH.FT 3609 :",
        "CSGD[1].M 1100 :",
        "X.M 1100 : Surface casing set at",
        "X.M 1100 : Глубина башмака",
    ],
)
def test_noisy_casing_is_cut_at_a_shoe_under_any_name(read, header):
    columns = sonic_only(plant(shale(1), between(1000, 1100), dt=NOISY_STEEL))
    assert read(columns, header).log.depth[0] == pytest.approx(1100, abs=0.3)


@pytest.mark.parametrize("tool", ["cali", "rhob", None])
def test_broken_casing_is_cut_to_where_a_tool_starts_or_the_steel_ends(read, tool):
    steel = between(1000, 1025) | between(1060, 1090) | between(1120, 1150)
    columns = plant(plant(shale(1), between(1000, 1165), dt=78), steel, dt=logged(3, COUNT, 57, 0.3))
    starts = plant(columns, between(1000, 1165), cali=np.full(COUNT, 8.9), rhob=np.full(COUNT, np.nan))
    own = {name: values for name, values in starts.items() if tool and name.startswith(tool.upper())}
    assert read(sonic_only(columns) | own).log.depth[0] == pytest.approx(1165 if tool else 1150, abs=0.6)


@pytest.mark.parametrize(
    "rock", [{"dt": 80}, {"dt": logged(4, COUNT, 62, 3), "rhob": 2.62}, {"dt": logged(4, COUNT, 56, 5)}]
)
def test_an_earlier_run_in_open_hole_above_the_shoe_is_kept(read, rock):
    columns = plant(shale(1), between(1000, 1150), **rock)
    reading = read(columns, "CSGL.M 1150 : Casing Bottom Logger")
    assert (reading.log.depth[0], reading.notes("casing")) == (1000, [])


@pytest.mark.parametrize(
    ("header", "shoe"),
    [
        ("CASING_SHOE_DEPTH.M 200 :", 200),
        ("CSG1.M 200 : Surface casing", 200),
        ("CBL. 656.2 FT : Casing Bottom Logger", 200),
        ("X.M 200 : Casing shoe, size 9 5/8", 200),
        ("X.M 200 : Top of open hole", 200),
        ("BASHMAK.M 200 :", 200),
        ("X.M 200 : Глубина обсадной колонны", 200),
        ("CSGD. 9.625 : Casing diameter", None),
        ("CSG. 9.625 : Casing", None),
        ("CTL.M 200 : Casing Top Logger", None),
        ("CHF.M 200 : Casing head flange", None),
    ],
)
def test_what_is_a_shoe(read, header, shoe):
    columns = sonic_only(plant(shale(1), between(1000, 1100), dt=NOISY_STEEL)) | {"DEPT.M": DEPTH - 900}
    assert read(columns, header).log.depth[0] == pytest.approx(shoe or 100, abs=0.3)


@pytest.mark.parametrize("tool", [{"cali": np.nan}, {"rhob": np.nan}, {"cali": logged(1, COUNT, 900, 0.5) / 100}])
def test_casing_that_is_never_quiet_is_cut_to_where_a_tool_starts(read, tool):
    ((name, blind),) = tool.items()
    key = next(key for key in shale(1) if key.startswith(name.upper()))

    def top(start):
        columns = plant(shale(1), between(1000, 1100), dt=NOISY_STEEL + 3)
        return read(sonic_only(columns) | {key: np.where(start > DEPTH, blind, columns[key])}).log.depth[0]

    assert (top(1100), top(1160)) == pytest.approx((1100, 1000), abs=0.6)


def test_long_casing_with_skips_and_no_mark_of_its_end_is_flagged_whole(read):
    reading = read(sonic_only(plant(shale(1), between(1005, 1100), dt=NOISY_STEEL)), source={"top_md_m": 1005})
    assert "casing_stub" in warned(reading)
    assert (reading.log.flags[0][reading.log.depth < 1099] == Flag.SUSPECT).all()


@pytest.mark.parametrize("curves", [dict, sonic_only])
@pytest.mark.parametrize(
    "where",
    [SKIPS, between(1100, 1135), between(1100, 1160) & (np.arange(COUNT) % 20 < 13)],
    ids=["few", "long", "crowded"],
)
def test_skips_of_one_period_are_found_in_slow_rock_and_one_sample_does_not_hide_them(read, curves, where):
    true = shale(4, 130)
    skipped = true["DT.US/F"] + 50 * where
    skipped[np.flatnonzero(where)[6]] *= 1.2
    reading = read(curves(true | {"DT.US/F": skipped}))
    assert warned(reading) == ["cycle_skip"]
    assert reading.well.facts["suspect_time_s"] == pytest.approx(STEP * 50 * where.sum() / 304_800, rel=0.1)


def test_the_rock_between_hard_stringers_is_no_skip(read):
    stringers = between(1100, 1200) & (np.arange(COUNT) % 40 < 4)
    assert read(sonic_only(plant(shale(1, 110), stringers, dt=60))).well.facts["vp_suspect_share"] == 0


def test_many_spikes_in_a_coarse_log_are_not_mostly_noise(read):
    sonic = logged(1, 300, 85, 3) + 70 * (np.arange(300) % 8 == 4)
    assert read({"DEPT.M": 100 + np.arange(300), "DT.US/F": sonic}, suspect="drop").log.vp.min() > 3000


def test_a_bed_faster_than_dolomite_needs_its_density(read):
    bed, sonic = between(1100, 1130), logged(1, COUNT, 41.6, 0.2)
    assert warned(read(sonic_only(plant(shale(1), bed, dt=sonic)))) == ["too_fast"]
    assert warned(read(plant(shale(1), bed, dt=sonic, rhob=2.87))) == []


def test_a_long_stub_at_the_base_is_doubted_if_other_curves_do_not_show_it(read):
    columns = plant(shale(1, 130), between(1366, 1400), dt=70)
    assert (warned(read(columns)), warned(read(sonic_only(columns)))) == (["stub"], [])


def test_a_low_gamma_ray_in_a_large_hole_does_not_vouch_for_a_stub(read):
    assert warned(read(plant(shale(1, 165), between(1000, 1006), dt=100, rhob=1.7, gr=30))) == ["stub"]


def test_calibration_steps_that_cancel_vertically_still_move_far_times(read):
    steps = plant(shale(1), between(1380, 1400), dt=np.where(DEPTH < 1390, 45.0, 145.0))
    (note,) = read(steps).notes("padding")
    assert note.warning and abs(note.time_s) < 2e-4 and note.far_time_s < -5e-3


def test_a_warning_gives_its_kind_depths_and_cost_in_its_first_sentence(read):
    (warning, *_) = read(plant(shale(3), SKIPS, dt=165)).notes("spike")
    first, cure = warning.message.split(". ")
    assert all(words in first for words in ("cycle skip", "1200.0 to 1211.8 m", "4 stretches", "by 5.0 ms"))
    assert "`suspect: drop`" in cure


@pytest.mark.parametrize(("slowness", "density", "warns"), [(55, 2.7, True), (58, 2.45, False)])
def test_the_mudrock_line_is_doubted_in_a_dense_fast_formation(read, slowness, density, warns):
    columns = plant(shale(1), between(1150, 1270), dt=slowness, rhob=density, gr=20)
    assert warned(read(columns)) == ["mudrock_range"] * warns


def test_the_mudrock_line_is_doubted_in_much_fast_rock_without_density(read):
    assert warned(read({"DEPT.M": 4 * DEPTH, "DT.US/F": logged(1, COUNT, 56, 2.5)})) == ["mudrock_range"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251", "cp866", "koi8-r"])
@pytest.mark.parametrize(
    ("curve", "header"),
    [
        ("A. : амплитуда волны по колонне", ""),
        ("K. : качество цементирования", ""),
        ("K. : kachestvo kontakta tsementa s kolonnoy", ""),
        ("A. : zatuhanie v kolonne", ""),
        ("A. : амплитуда", "МЕТОД. АКЦ : вид каротажа"),
    ],
)
def test_a_well_cemented_russian_bond_log_is_refused_unless_it_has_resistivity(tmp_path, encoding, curve, header):
    def read_with(others):
        columns = {"DEPT.M : глубина": DEPTH[:200], "DT.мкс/м : интервальное время": logged(1, 200, 280, 9)}
        text = las_text(columns | {name: logged(2, 200, 20, 3) for name in others})
        (tmp_path / "a.las").write_text(text.replace("~Curve", f"{header}\n~Curve"), encoding=encoding)
        return read_well(tmp_path / "a.las")

    with pytest.raises(InputError, match="cement-bond log"):
        read_with([curve])
    assert len(read_with([curve, "BK.Омм : боковой каротаж"]).log.vp) == 200


def test_a_modelled_curve_on_every_other_row_stays_estimated(read):
    density = np.where(np.arange(COUNT) % 2, np.nan, logged(1, COUNT, 2.35, 0.02))
    assert read(sonic_only(shale(1)) | {"RHOB_SYN.G/CC": density}).well.facts["rho_estimated_share"] == 1


def test_any_ragged_sonic_is_read_or_refused_and_its_cost_is_a_number(read):
    good = 0
    for seed in range(60):
        random = np.random.default_rng(seed)
        count = int(random.choice([3, 25, 60, 400]))
        sonic = logged(seed, count, 90, random.choice([0.5, 4, 20]))
        for start in random.integers(0, count, 4):
            sonic[start : start + random.integers(1, 2 + count // 8)] = random.choice(
                [np.nan, -5, 20, 39, 57, 170, 400]
            )
        depth = 500 + np.cumsum(random.choice([0.1, 0.5, 3]) * random.uniform(0.5, 1.5, count))
        try:
            reading = read({"DEPT.M": depth, "DT.US/F": sonic}, suspect=["auto", "keep", "drop"][seed % 3])
        except InputError:
            continue
        good += 1
        facts = reading.well.facts
        assert facts["suspect_time_s"] >= 0 <= facts["suspect_far_time_s"]
        assert (facts["suspect_time_s"] > 0) == (facts["vp_suspect_share"] > 0)
    assert good >= 40


def test_the_far_cost_of_a_stretch_too_small_to_trace_is_that_of_a_straight_ray(read):
    (skip,) = read(plant(shale(2), between(1200, 1201), dt=170)).notes("spike")
    assert skip.time_s == pytest.approx(75 / 304_800, rel=0.05)
    assert skip.far_time_s == pytest.approx(skip.time_s / np.cos(np.arctan(2)))
