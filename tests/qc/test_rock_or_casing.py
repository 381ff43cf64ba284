"""Rock is not called casing, casing is not kept in silence, and a curve's values must be those of rock."""

import numpy as np
import pytest

from slantwise.errors import InputError
from slantwise.logs.log import Flag
from support.files import TEST_DATA, las_text, logged, read_well

CASES = TEST_DATA / "input-cases/reading"
COUNT = 1200
DEPTH = 1000 + 0.25 * np.arange(COUNT)
SHALE = logged(1, COUNT, 110, 4)


@pytest.fixture
def read(tmp_path):
    def read_columns(columns, header="", **settings):
        text = las_text({"DEPT.M": DEPTH} | columns).replace("~Curve", f"~Parameter\n{header}\n~Curve")
        (tmp_path / "a.las").write_text(text)
        return read_well(tmp_path / "a.las", **settings)

    return read_columns


def warned(reading):
    return [(note.code, round(note.top_md_m), round(note.base_md_m)) for note in reading.well.notes if note.warning]


def test_chalk_above_the_start_of_the_density_is_kept():
    reading = read_well(CASES / "chalk_above_density.las")
    assert (reading.log.depth[0], warned(reading), reading.notes("casing")) == (3000, [], [])


def test_real_chalk_above_the_start_of_the_density_is_kept(field):
    for settings in ({}, {"vs": "none"}):
        reading = read_well(field / "no_volve_F1B.las", **settings)
        assert reading.log.measured_depth[0] < 2999.1 and not reading.notes("casing")


def test_casing_at_52_us_per_ft_is_one_warning():
    assert warned(read_well(CASES / "casing_52.las")) == [("casing_stub", 900, 952)]


def test_real_casing_at_52_us_per_ft_is_one_warning(field):
    reading = read_well(field / "no_force_34_7-13.las")
    assert warned(reading) == [("casing_stub", 912, 960)]
    assert reading.notes("casing")[0].time_s == pytest.approx(-0.013, abs=0.002)


@pytest.mark.parametrize("steel", [50, 52, 54, 61])
@pytest.mark.parametrize("length", [12, 39, 41, 120])
def test_casing_off_its_true_velocity_is_warned_of_whatever_its_length(read, steel, length):
    sonic = np.where(1000 + length > DEPTH, logged(2, COUNT, steel, 0.4), SHALE)
    assert warned(read({"DT.US/F": sonic}))[0][1:] == (1000, 1000 + length)


FOLLOWERS = {
    "DTS.US/F": lambda sonic: 1.85 * sonic,
    "RHOB.G/CC": lambda sonic: 2.3 * (57 / sonic) ** 0.02,
    "GR.GAPI": lambda sonic: 60 + sonic / 4,
    "NPHI.V/V": lambda sonic: sonic / 400,
    "ILD.OHMM": lambda sonic: 500 / sonic,
}


@pytest.mark.parametrize("name", FOLLOWERS)
@pytest.mark.parametrize("hard", [DEPTH < 1030, DEPTH >= 1278], ids=["top", "base"])
def test_a_hard_end_is_rock_if_another_curve_follows_it_and_only_then(read, name, hard):
    sonic, seen, unrelated = (np.where(hard, logged(seed, COUNT, 57, 0.6), SHALE) for seed in (2, 2, 3))
    seen = seen + logged(4, COUNT, 0, 0.2)
    rock = read({"DT.US/F": sonic, name: FOLLOWERS[name](seen)})
    assert (len(rock.log.depth), warned(rock), rock.well.facts["vp_measured_share"]) == (COUNT, [], 1)
    doubt = "stub" if name == "DTS.US/F" else "casing_cut"  # that shear still has the vP/vS of hard rock
    for other in (unrelated, np.where(hard, 114 - seen, seen)):
        assert warned(read({"DT.US/F": sonic, name: FOLLOWERS[name](other)}))[0][0] == doubt


def test_a_shear_that_was_computed_from_the_sonic_does_not_vouch_for_it(read):
    sonic = np.where(DEPTH < 1030, logged(2, COUNT, 57, 0.6), SHALE)
    assert read({"DT.US/F": sonic, "DTS.US/F": 1.8 * sonic}).log.depth[0] == 1030


def test_rock_that_is_heard_through_good_cement_above_a_stated_shoe_is_kept(read):
    sonic = np.where(DEPTH < 1060, logged(2, COUNT, 57, 0.4), SHALE)
    shear = np.where(DEPTH < 1060, np.nan, 1.9 * sonic + logged(3, COUNT, 0, 2))
    header = "CSGL.M 1085 : Casing Bottom Logger"
    assert read({"DT.US/F": sonic}, header).log.depth[0] == 1085
    reading = read({"DT.US/F": sonic, "DTS.US/F": shear}, header, extent="p")
    assert warned(reading) == [("casing_cut", 1000, 1060)]


@pytest.mark.parametrize(
    ("other", "code"),
    [
        ({}, "casing_stub"),
        ({"RHOB.G/CC": logged(3, COUNT, 2.62, 0.02)}, "stub"),
        ({"DTS.US/F": logged(3, COUNT, 190, 4)}, "stub"),
    ],
)
def test_a_stub_is_called_casing_only_at_the_top_and_if_no_curve_speaks_for_rock(read, other, code):
    hard = logged(2, COUNT, 57, 3)
    assert warned(read({"DT.US/F": np.where(DEPTH < 1020, hard, SHALE)} | other))[0] == (code, 1000, 1020)
    assert warned(read({"DT.US/F": np.where(DEPTH >= 1280, hard, SHALE)} | other))[0] == ("stub", 1280, 1300)


def test_a_gamma_ray_lower_than_casing_makes_it_keeps_steady_rock(read):
    sonic = np.where(DEPTH < 1060, logged(2, COUNT, 57, 0.5), SHALE)
    tops = [
        read({"DT.US/F": sonic, "GR.GAPI": logged(3, COUNT, 100, 5) * np.where(DEPTH < 1060, share, 1)}).log.depth[0]
        for share in (0.15, 0.45)
    ]
    assert tops == [1000, 1060]


@pytest.mark.parametrize("top", [1000, 1150])
def test_a_density_that_no_rock_has_is_flagged_or_dropped(read, top):
    bad = (top <= DEPTH) & (top + 13 > DEPTH)
    columns = {"DT.US/F": SHALE, "RHOB.G/CC": np.where(bad, logged(2, COUNT, 4.1, 0.2), logged(3, COUNT, 2.3, 0.03))}
    kept, dropped = read(columns), read(columns, suspect="drop")
    assert warned(kept) == [("too_dense", top, top + 13)]
    assert ((kept.log.flags[2] == Flag.SUSPECT) == bad).all() and kept.well.facts["vp_measured_share"] == 1
    assert ((dropped.log.flags[2] == Flag.ESTIMATED) == bad).all() and dropped.log.rho.max() < 2500


def test_the_density_of_steel_does_not_vouch_for_a_fast_sonic(read):
    cased = DEPTH < 1013
    columns = {
        "DT.US/F": np.where(cased, logged(2, COUNT, 59, 2.5), SHALE),
        "RHOB.G/CC": np.where(cased, logged(4, COUNT, 4.1, 0.2), logged(3, COUNT, 2.3, 0.03)),
    }
    assert warned(read(columns)) == [("casing_cut", 1000, 1013)]


def test_thin_dense_beds_and_dense_readings_outside_the_log_are_no_warning(read):
    density = np.where((DEPTH < 1020) | (np.arange(COUNT) % 100 < 3), 3.9, logged(3, COUNT, 2.3, 0.03))
    assert warned(read({"DT.US/F": np.where(DEPTH < 1021, np.nan, SHALE), "RHOB.G/CC": density})) == []


def test_a_cumulative_time_is_no_sonic():
    with pytest.raises(InputError, match="TOT keeps to one direction") as caught:
        read_well(CASES / "integrated_time.las")
    assert "could be one" not in str(caught.value)


RISING = np.cumsum(SHALE) / 600
TIMES = {
    "from zero": RISING,
    "from a datum": 60 + RISING / 3,
    "logged upward": 130 - RISING / 3,
    "in whole numbers": np.round(60 + RISING / 3),
    "restarting": 40 + (3 * RISING) % 100,
    "jittering": 60 + RISING / 3 + logged(2, COUNT, 0, 0.08),
    "noisy": 60 + RISING / 3 + logged(2, COUNT, 0, 0.3),
    "with dropouts": np.where(np.arange(COUNT) % 19, 60 + RISING / 3, 5),
}


@pytest.mark.parametrize("shape", TIMES)
@pytest.mark.parametrize("line", ["TOT. : Sonic transit time", "X.US/F :", "DT_INT.US/F :", "Y.US/F : Compressional"])
def test_no_name_or_unit_makes_a_sonic_of_a_cumulative_time(read, line, shape):
    with pytest.raises(InputError, match="no P sonic with values") as caught:
        read({line: TIMES[shape]})
    assert "could be one" not in str(caught.value)
    beside = read({line: TIMES[shape], "Z.US/F :": SHALE})
    assert (beside.well.facts["vp_curve"], beside.log.vp) == ("Z", pytest.approx(304_800 / SHALE))


def test_a_cumulative_curve_is_neither_used_nor_suggested_as_shear_or_density(read):
    reading = read({"DT.US/F": SHALE, "TOTS.US/F : Shear transit time": 180 + RISING / 3, "X.G/CC": 2 + RISING / 400})
    assert (reading.well.facts["vs_estimated_share"], reading.well.facts["rho_estimated_share"]) == (1, 1)
    assert not any(note.warning for note in reading.well.notes)


def test_a_usual_name_vouches_for_a_gradient_but_not_for_more_than_rock_spans(read):
    assert read({"DT.US/F": np.linspace(140, 70, COUNT)}).well.facts["vp_measured_share"] == 1
    with pytest.raises(InputError, match="DT keeps to one direction"):
        read({"DT.US/F": RISING})
    assert "not_a_log" in [note.code for note in read({"DT.US/F": RISING}, vp="DT").well.notes if note.warning]


def test_lively_hard_rock_is_kept_if_a_shear_that_starts_late_follows_it(read):
    sonic = np.where(DEPTH < 1120, logged(2, COUNT, 62, 3), SHALE)
    columns = {"DT.US/F": sonic, "RHOB.G/CC": np.where(DEPTH < 1120, np.nan, logged(3, COUNT, 2.3, 0.03))}
    shear = np.where(DEPTH < 1090, np.nan, 1.9 * sonic + logged(4, COUNT, 0, 2))
    assert read(columns).log.depth[0] == pytest.approx(1120, abs=0.3)
    assert read(columns | {"DTS.US/F": shear}, extent="p").log.depth[0] == 1000


@pytest.mark.parametrize(("density", "codes"), [(2.66, []), (2.6, ["stub"])])
def test_limestone_at_an_end_need_be_only_a_little_denser_than_the_shale(read, density, codes):
    hard = DEPTH < 1020
    columns = {
        "DT.US/F": np.where(hard, logged(2, COUNT, 57, 3), SHALE),
        "RHOB.G/CC": np.where(hard, density, 2.6) + logged(3, COUNT, 0, 0.02),
    }
    assert [code for code, *_ in warned(read(columns, shear={"method": "ratio"}))] == codes


def test_curves_that_agree_by_chance_or_in_one_spike_do_not_save_casing(read):
    for seed in range(12):
        sonic, gamma_ray = np.where(DEPTH < 1012, logged(seed, COUNT, 57, 0.3), SHALE), logged(50 + seed, COUNT, 60, 2)
        sonic[20], gamma_ray[20] = 66, 200
        assert read({"DT.US/F": sonic, "GR.GAPI": gamma_ray}).log.depth[0] == 1012


def test_cemented_rock_between_stretches_of_steel_does_not_save_them(read):
    steel = (DEPTH < 1100) & (np.arange(COUNT) % 160 < 80)
    sonic = np.where(steel, logged(2, COUNT, 57, 0.2), SHALE)
    assert read({"DT.US/F": sonic, "GR.GAPI": SHALE + logged(3, COUNT, 0, 1)}).log.depth[0] == 1100


@pytest.mark.parametrize(
    ("slowness", "other"),
    [(57, {"CALI.IN": logged(3, COUNT, 9, 0.5)}), (66, {"RHOB.G/CC": logged(3, COUNT, 2.08, 0.02)})],
    ids=["rough hole", "salt"],
)
def test_a_long_steady_top_is_kept_in_an_open_hole(read, slowness, other):
    reading = read({"DT.US/F": np.where(DEPTH < 1060, logged(2, COUNT, slowness, 0.4), SHALE)} | other)
    assert (reading.log.depth[0], warned(reading)) == (1000, [])


def test_a_long_ragged_top_over_soft_rock_is_doubted_though_its_gamma_ray_is_damped(read):
    cased = DEPTH < 1060
    columns = {
        "DT.US/F": np.where(cased, logged(2, COUNT, 57, 4), 1.4 * SHALE),
        "GR.GAPI": logged(3, COUNT, 80, 4) * np.where(cased, 0.4, 1),
    }
    assert warned(read(columns)) == [("casing_stub", 1000, 1060)]


def test_a_density_that_starts_where_the_sonic_has_no_step_marks_no_casing(read):
    sonic = np.interp(DEPTH, [1000, 1060, 1300], [63, 65, 80]) + 9 * (DEPTH >= 1060) + logged(2, COUNT, 0, 1.5)
    density = np.where(DEPTH < 1060, np.nan, logged(3, COUNT, 2.5, 0.03))
    assert read({"DT.US/F": sonic, "RHOB.G/CC": density}).log.depth[0] == 1000


def test_a_whole_sonic_as_steady_as_steel_is_a_warning_unless_a_curve_shows_rock(read):
    sonic, ratio = {"DT.US/F": logged(2, COUNT, 57, 0.4)}, {"method": "ratio"}
    assert warned(read(sonic, shear=ratio)) == [("casing_or_rock", 1000, 1300)]
    assert warned(read(sonic | {"RHOB.G/CC": logged(3, COUNT, 2.65, 0.02)}, shear=ratio)) == []


def test_a_start_above_the_shoe_is_not_doubted_if_the_shear_follows_it(read):
    header, shear = "CSGL.M 1025 : Casing Bottom Logger", 1.9 * SHALE + logged(3, COUNT, 0, 2)
    assert [note.code for note in read({"DT.US/F": SHALE}, header).notes("casing")] == ["above_shoe"]
    assert read({"DT.US/F": SHALE, "DTS.US/F": shear}, header).notes("casing") == []


def test_a_density_that_hovers_about_the_limit_is_one_stretch(read):
    density = np.where(DEPTH < 1013, 3.3 + 0.2 * np.sin(4 * DEPTH), logged(3, COUNT, 2.3, 0.03))
    assert warned(read({"DT.US/F": SHALE, "RHOB.G/CC": density})) == [("too_dense", 1000, 1013)]


def test_an_unknown_curve_may_be_a_steadily_rising_velocity_but_may_not_span_more_than_rock(read):
    assert read({"X.M/S": np.linspace(2000, 3500, COUNT)}).well.facts["vp_curve"] == "X"
    with pytest.raises(InputError, match="which is more than rock does"):
        read({"X. : Sonic transit time": 100 * np.exp(logged(2, COUNT, 0, 1))})


@pytest.mark.parametrize("hard", [DEPTH < 1030, DEPTH < 1090, DEPTH >= 1278], ids=["top", "long top", "base"])
def test_a_steady_end_is_not_called_casing_if_a_noisy_shear_has_the_ratio_of_hard_rock(read, hard):
    def read_with(ratio):
        shear = np.where(hard, 57 * ratio, 2.1 * SHALE) + logged(3, COUNT, 0, 1)
        return read({"DT.US/F": np.where(hard, logged(2, COUNT, 57, 0.4), SHALE), "DTS.US/F": shear})

    rock = read_with(1.85)
    assert len(rock.log.depth) == COUNT and not any("casing" in note.message for note in rock.well.notes)
    assert [warned(read_with(ratio))[0][0] for ratio in (1.3, 3.5)] == ["casing_cut"] * 2


@pytest.mark.parametrize(
    "line",
    ["TOT.US/F :", "ITT. : Sonic", "DT_SUM.US/F :", "X.US/F : Integrated transit time", "DT_2.US/F : Cumulative"],
)
def test_a_time_too_coarse_to_show_its_direction_is_known_by_its_words(read, line):
    coarse = np.round(100 + RISING / 20)
    with pytest.raises(InputError, match="no P sonic with values") as caught:
        read({line: coarse})
    assert "could be one" not in str(caught.value)
    assert read({line: coarse, "Z.US/F :": SHALE}).well.facts["vp_curve"] == "Z"


def test_a_sonic_with_a_strong_trend_is_no_cumulative_time(read):
    assert read({"DT_ED.US/F": SHALE + np.linspace(50, -30, COUNT)}).well.facts["vp_curve"] == "DT_ED"


@pytest.mark.parametrize("steel", [50, 52, 55, 58])
def test_long_casing_that_scatters_is_warned_of_and_livelier_rock_is_not(read, steel):
    def warnings_with(scatter):
        sonic = np.where(DEPTH < 1100, logged(2, COUNT, steel, scatter), SHALE - 15)
        return warned(read({"DT.US/F": sonic}, shear={"method": "ratio"}))

    assert warnings_with(1.4)[0][1:] == (1000, 1100)
    assert warnings_with(3) == []
