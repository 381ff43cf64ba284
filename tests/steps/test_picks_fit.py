"""Picks from an independent tracer, through known anisotropy."""

import runpy

import numpy as np
import pandas as pd
import pytest

from slantwise.config import Logs, Overburden
from slantwise.formats.config_file import load_config
from slantwise.models.anisotropy_inversion.fit_anisotropy import fit_anisotropy
from slantwise.models.pick_geometry import on_few_depth_pairs, over_depth_pairs
from slantwise.physics.layers import Layers
from slantwise.physics.raytracing.arrivals import first_arrivals
from support.files import ROOT, read_well, write_las
from support.picks import OVERBURDEN, Site, as_picked, write_picks
from support.runs import run_steps

SITE = Site.gentle(400)
RECEIVERS, OFFSETS = [560, 670, 780], np.arange(0, 1500, 20)
SURVEY = ([5], RECEIVERS, OFFSETS)


@pytest.fixture(scope="module")
def exact():
    return SITE.earth(0.15, 0.05).survey(*SURVEY)


class Fit:
    def __init__(self, folder, rows, site=SITE, source=None, curves=None, **keys):
        settings = {"anisotropy": {"fit": "picks"} | keys}
        source = {"picks": str(write_picks(folder / "picks.csv", rows))} | (source or {})
        log, well = read_well(write_las(folder / "well.las", site.curves() | (curves or {})), source, **settings)
        self.log = fit_anisotropy(well, log, Logs(**settings), Overburden(**OVERBURDEN))
        self.picks, self.rows = well.tables["measured_picks"][0], well.tables.get("anisotropy", [{}])[0]
        self.warnings = " ".join(note.message for note in well.notes if note.warning)

    def assert_near(self, epsilon, delta):
        assert self.rows["epsilon"][: np.size(epsilon)] == pytest.approx(epsilon, abs=0.015)
        assert self.rows["delta"][: np.size(delta)] == pytest.approx(delta, abs=0.01)


def scores(fit, epsilon, delta):
    """The misses, in standard errors."""
    truth = {"epsilon": epsilon, "delta": delta}
    return [(fit.rows[name][0] - true) / fit.rows[f"{name}_error"][0] for name, true in truth.items()]


def test_noisy_picks_give_the_truth(tmp_path, exact):
    fit = Fit(tmp_path, as_picked(exact, 0)[0])
    fit.assert_near(0.15, 0.05)
    assert fit.rows["left_out_rms_s"] < 0.0005 < 0.01 < fit.rows["assumed_rms_s"]
    assert np.abs(scores(fit, 0.15, 0.05)).max() < 1


def test_the_errors_cover_a_static_that_grows_with_offset_and_no_more(tmp_path, exact):
    """Without that allowance, the first of these is a miss of nearly three errors."""
    found = []
    for seed, (ms_a_km, power) in enumerate([(1.6, 1), (-1.6, 2), (1.6, 3), (-2.5, 1)]):
        rows = as_picked(exact, seed)[0]
        rows[:, 3] += 1e-6 * ms_a_km * OFFSETS[-1] * (rows[:, 2] / OFFSETS[-1]) ** power
        found += scores(Fit(tmp_path, rows), 0.15, 0.05)
    assert np.abs(found).max() < 2.5
    assert 0.6 < np.sqrt(np.mean(np.square(found))) < 1.4


def test_a_large_static_that_grows_with_offset_is_solved_for_and_reported(tmp_path, exact):
    rows = as_picked(exact, 0)[0]
    rows[:, 3] += 0.008 * np.sqrt(rows[:, 2] / OFFSETS[-1])
    fit = Fit(tmp_path, rows)
    assert np.abs(scores(fit, 0.15, 0.05)).max() < 2
    assert "a static that changes by +" in fit.warnings


def test_sharp_beds_and_the_shale_end_point(tmp_path):
    site = Site.bedded(400)
    rows = site.earth(0.2 * site.shale, 0.08 * site.shale, block=40).survey([5], RECEIVERS, np.arange(0, 1500, 2))
    fit = Fit(tmp_path, as_picked(rows, 0)[0], site, method="gamma_ray", epsilon=0.1, gamma=0.15)
    fit.assert_near(0.2, 0.08)
    assert np.allclose(fit.log.thomsen, np.outer([*fit.rows["epsilon"], *fit.rows["delta"], 0.15], site.shale))


def test_each_formation_gets_its_own_values_and_one_that_no_ray_sees_keeps_its_own(tmp_path):
    upper = SITE.depth < 600
    earth = SITE.earth(np.where(upper, 0.2, 0.05), np.where(upper, 0.08, 0))
    (tmp_path / "tops.csv").write_text("Name,MD\nUpper,400\nLower,600\nDeep,790\n")
    keys = {"method": "tops", "formations": {"Deep": {"epsilon": -0.02}}}
    rows = as_picked(earth.survey([5], [480, 590, 690, 780], np.arange(0, 1500, 5)), 0)[0]
    fit = Fit(tmp_path, rows, source={"tops": str(tmp_path / "tops.csv")}, **keys)
    fit.assert_near([0.2, 0.05, -0.02], [0.08, 0, 0])
    assert fit.rows["unconstrained"].tolist() == ["", "", "epsilon,delta"]


def test_near_offsets_leave_epsilon_as_assumed(tmp_path):
    rows = SITE.earth(0.15, 0.05).survey([5], RECEIVERS, np.arange(0, 240, 0.5))
    fit = Fit(tmp_path, as_picked(rows, 0)[0], epsilon=0.1)
    assert (fit.rows["epsilon"][0], fit.rows["unconstrained"][0]) == (0.1, "epsilon")
    assert np.isnan(fit.rows["epsilon_error"][0])
    assert abs(fit.rows["delta"][0] - 0.05) < fit.rows["delta_error"][0] < 0.025


def test_one_far_shot_in_an_untied_well_settles_nothing_and_claims_no_vertical_misfit(tmp_path):
    fit = Fit(
        tmp_path, as_picked(SITE.earth(0.15, 0.05).survey([5], np.arange(440, 800, 36), [700]), 0, wild_share=0)[0]
    )
    assert fit.rows["unconstrained"].tolist() == ["epsilon,delta"]
    assert np.isnan(fit.rows["vertical_error_s"])
    assert fit.log.thomsen is None
    assert "settle neither" in fit.warnings


def test_drift_a_wrong_overburden_speed_and_a_static_do_not_pass_for_anisotropy(tmp_path):
    earth = SITE.earth(0.15, 0.05, cover_vp=2130, faster=np.linspace(0.99, 0.96, 400))
    fit = Fit(tmp_path, as_picked(earth.survey(*SURVEY), 0)[0] + [0, 0, 0, 0.02])
    fit.assert_near(0.15, 0.05)
    late = earth.survey([5], RECEIVERS, [0]) - SITE.earth(0, 0).survey([5], RECEIVERS, [0])
    assert fit.rows["vertical_error_s"] == pytest.approx(-0.02 - late[:, 3].mean(), abs=3e-4)
    assert fit.rows["moveout_rms_s"] < 0.001
    assert "earlier than the picks" in fit.warnings


def test_the_overburdens_anisotropy_does_not_pass_for_the_logs(tmp_path):
    rows = SITE.earth(0.15, 0.05, cover=(0.12, 0.06)).survey([5], [420, *RECEIVERS], OFFSETS)
    fit = Fit(tmp_path, as_picked(rows, 0)[0])
    fit.assert_near(0.15, 0.05)
    assert fit.rows["zone"].tolist() == ["log", "overburden"]
    assert "reject the overburden" in fit.warnings


def test_in_an_s_shaped_well_the_offsets_run_to_the_receivers(tmp_path):
    """The well moves 60 m east above the log. Offsets from the wellhead give the overburden a δ of 0.2."""
    along = np.arange(0.0, 811, 10)
    angle = np.radians(np.interp(along, [0, 50, 200, 350], [0, 0, 23.2, 0]))
    east, down = (np.append(0, np.cumsum(10 * f((angle[1:] + angle[:-1]) / 2))) for f in (np.sin, np.cos))
    survey = np.column_stack([along, np.degrees(angle), np.full(len(along), 90)])
    np.savetxt(tmp_path / "survey.csv", survey, delimiter=",", header="MD,INC,AZI", comments="")
    slack, shots = along[-1] - down[-1], OFFSETS[::2] + 100
    rows = as_picked(SITE.earth(0.15, 0.05).survey([5], [420, *RECEIVERS], shots - east[-1]), 0)[0]
    rows = np.column_stack(
        [rows[:, 0], rows[:, 1] + slack, np.tile(shots, 4) + 5000, np.full(len(rows), 7000), rows[:, 3]]
    )
    heading = "Wellhead X: 5000\nWellhead Y: 7000\nsource_depth_m,receiver_md_m,source_x_m,source_y_m,time_s"
    np.savetxt(tmp_path / "xy.csv", rows, fmt="%.6f", delimiter=",", header=heading, comments="")
    files = {"picks": str(tmp_path / "xy.csv"), "survey": str(tmp_path / "survey.csv")}
    fit = Fit(tmp_path, rows[:, :4], source=files, curves={"DEPT.M": SITE.depth + slack})
    assert east[-1] == pytest.approx(60, abs=0.5)
    fit.assert_near(0.15, 0.05)
    assert (fit.rows["zone"].tolist(), fit.warnings) == (["log"], "")


def test_a_fifth_of_the_shots_is_left_out_and_has_no_say(tmp_path, exact):
    rows = as_picked(exact, 0, wild_share=0)[0]
    fit = Fit(tmp_path, rows)
    left_out = ~fit.picks["used_in_fit"]
    assert rows[left_out, 2].tolist() == list(range(40, 1500, 100)) * 3
    rows[left_out, 3] += 0.0004
    again = Fit(tmp_path, rows)
    assert np.array_equal(again.log.thomsen, fit.log.thomsen)
    assert again.rows["left_out_rms_s"] > fit.rows["left_out_rms_s"] + 1e-4


@pytest.mark.parametrize(
    ("count", "noise", "words"), [(6, 0, "needs 10 usable picks"), (75, 0.02, "no values explain")]
)
def test_picks_that_cannot_be_fitted_change_nothing_and_say_so(tmp_path, exact, count, noise, words):
    fit = Fit(tmp_path, as_picked(exact[-count:], 0, noise, 0)[0], epsilon=0.1)
    assert (fit.log.thomsen[0] == 0.1).all()
    assert words in fit.warnings
    assert not fit.picks["used_in_fit"].any()


def test_shots_at_many_elevations_share_a_few_depth_pairs_and_keep_their_times():
    layers = Layers.isotropic([17, 400, 600], [900, 2200, 3500], 500, 2000)
    random = np.random.default_rng(0)
    source, offset = random.uniform(0, 40, 60), random.uniform(0, 2000, 60)
    picks = {"source_depth_m": source, "receiver_depth_m": np.repeat([500.0, 900], 30), "offset_m": offset}
    traced = []

    def times(*pair):
        traced.append(pair)
        return first_arrivals(layers, *pair).time

    exact = [first_arrivals(layers, *pick).time[0] for pick in zip(*picks.values(), strict=True)]
    assert over_depth_pairs(layers, picks, times) == pytest.approx(exact, abs=2e-5)
    assert len(traced) <= 12
    assert on_few_depth_pairs(layers, picks, most=4).tolist() == [True] * 30 + [False] * 30


def test_every_pick_has_a_row_for_every_model_with_its_first_arrival_or_a_status(tmp_path):
    site = Site.bedded(400)
    earth = site.earth(0.15, 0.05, block=40)
    rows = np.vstack([earth.survey([5], [700], OFFSETS[::5]), earth.survey([450, 570, 690], [450, 610], [400])])
    write_picks(tmp_path / "picks.csv", np.vstack([rows, [5, 900, 0, 0.3]]) + np.array([0, 0, 0, 0.004]))
    write_las(tmp_path / "well.las", site.curves())
    (tmp_path / "wells.csv").write_text("path,picks,epsilon,delta\nwell.las,picks.csv,0.15,0.05\n")
    studies = {"whole": {"overburden": OVERBURDEN}, "bare": {}, "tops": {"blocking": "tops"}}
    studies = {name: study | {"offsets_m": [0]} for name, study in studies.items()}
    picks = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), studies=studies).picks
    assert picks.groupby(["study", "model"]).size().tolist() == [22] * 9
    assert picks.query("model == 'slant'").groupby("study")["status"].value_counts().to_dict() == {
        ("whole", "ok"): 20,
        ("whole", "same_depth"): 1,
        ("whole", "outside_log"): 1,
        ("bare", "ok"): 5,
        ("bare", "same_depth"): 1,
        ("bare", "outside_log"): 16,
        ("tops", "no_tops"): 22,
    }
    assert (picks["time_s"].isna() == (picks["message"] != "")).all()
    rays = picks.query("study == 'whole' and model == 'fermat' and status == 'ok'")
    assert rays["time_s"].to_numpy() == pytest.approx(rows[:, 3], abs=1e-5)
    assert rays["vertical_error_s"][:15].to_numpy() == pytest.approx(-0.004, abs=1e-5)


def test_the_example_goes_from_log_checkshots_and_picks_to_a_fitted_compact_model(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    results = run_steps(tmp_path, **load_config([ROOT / "config/walkaway_picks.yaml"]).model_dump())
    (shale,) = results.anisotropy.itertuples()
    assert shale.epsilon == pytest.approx(0.2, abs=0.015)
    assert shale.delta == pytest.approx(0.07, abs=0.01)
    assert results.wells["calibrated"].all()
    assert results.samples["epsilon"].max() == shale.epsilon
    (best,) = results.verdicts.query("best and reference == 'picks'").itertuples()
    assert (best.study, best.model) == ("compact", "fermat")
    (path,) = (results.folder / "models").glob("*.compact.csv")
    delivered = pd.read_csv(path, encoding="utf-8-sig")
    assert 0.14 < delivered["epsilon"].max() < 0.2  # the first guess was 0.1 in pure shale
    unseen = results.picks.query("study == 'compact' and model == 'fermat' and not used_in_fit and not wild")
    assert len(unseen) > 80
    assert np.sqrt(np.mean(unseen["error_s"] ** 2)) < 0.001


def test_the_example_files_are_what_their_generator_writes(tmp_path):
    runpy.run_path(ROOT / "data/walkaway/generate.py")["main"](tmp_path)
    assert len(list(tmp_path.iterdir())) == 4
    for path in tmp_path.iterdir():
        assert path.read_text() == (ROOT / "data/walkaway" / path.name).read_text()
