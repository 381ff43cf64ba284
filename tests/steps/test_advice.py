"""The default reference, the recommended model and its files."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.config import Config, Study
from slantwise.judging.ranking import recommend
from slantwise.judging.records import Verdict
from slantwise.physics.medium import from_thomsen
from slantwise.report.text.recommendation import answers
from support.files import ROOT, read_well, uniform, write_las
from support.las_standard import read_conforming
from support.rocks import snell_ray, stack_of
from support.runs import run_steps

SHELF = ROOT / "data/basin_shelf.las"
BASE_M = read_well(SHELF).log.depth[-1]


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    folder = tmp_path_factory.mktemp("default")
    vp = np.repeat([2000.0, 4000.0], 300)
    two = write_las(folder / "two.las", uniform(600, vp=vp, vs=vp / 2))
    return run_steps(folder, [SHELF, two, write_las(folder / "=one.las", uniform(300, vs=None))])


def layers_in(path):
    rows = pd.read_csv(path)
    columns = ["vp_m_s", "vs_m_s", "rho_kg_m3", "epsilon", "delta", "gamma"]
    return stack_of(from_thomsen(*rows[columns].to_numpy().T), rows["thickness_m"]), rows.iloc[0]


def test_all_studies_meet_one_reference_that_is_never_its_own_rival(default):
    errors = default.wavelength_errors.query("well == 'basin_shelf'")
    smoothed = sw.smooth(read_well(SHELF).log.layers(), 30)
    assert set(errors["study"]) == {"samples", "blocked", "wavelength", "compact"}
    assert_allclose(errors["wavelength_time_s"], sw.trace(smoothed, errors["offset_m"]).time, rtol=1e-12)
    for table in (default.summary, default.verdicts):
        assert set(table["reference"]) == {"wavelength", "fermat"}
        assert table.query("study == 'wavelength' and model == 'fermat'").empty
    assert default.verdicts.query("best")["reference"].tolist() == ["wavelength"] * 3


def test_the_simplest_model_that_holds_is_recommended(default):
    chosen = default.verdicts.query("recommended").set_index("well")
    assert chosen["holds"].all()
    assert chosen["layers"]["=one"] == 1
    assert chosen.loc[["two", "basin_shelf"], ["study", "model"]].to_numpy().tolist() == [["compact", "fermat"]] * 2
    (answer,) = answers(default.verdicts.query("well == 'basin_shelf'").to_dict("records"))
    assert answer.choice.startswith("Use the compact model")
    assert answer.details[0].startswith("By rays alone")
    assert "slant weighting beats thickness weighting out to" in answer.details[-1]


def test_size_decides_among_those_that_hold_and_error_among_those_that_do_not():
    def rivals(*holding):
        return [Verdict(layers=size, rms_s=1 / size, holds=size in holding) for size in (400, 1, 7)]

    assert [recommend(rivals(*holding)).layers for holding in ([1, 7, 400], [7, 400], [400], [])] == [1, 7, 400, 400]
    odd = [Verdict(holds=True, outside_layers=True, rms_s=0), Verdict(holds=True, layers=2, one_model=False, rms_s=0)]
    assert recommend(odd + rivals(7)).layers == 7


def test_the_gain_of_slant_weighting_is_that_of_the_error_table(default):
    own = "well == 'basin_shelf' and study == 'wavelength'"
    (slant,) = default.verdicts.query(f"{own} and model == 'slant' and reference == 'wavelength'").itertuples()
    errors = default.wavelength_errors.query(own).pivot_table("error_s", "offset_m", "model").abs()
    near, beyond = errors[errors.index <= slant.beats_thickness_to_m], errors[errors.index > slant.beats_thickness_to_m]
    assert (near["slant"] <= near["thickness"] + 1e-9).all()
    assert (beyond["slant"] > beyond["thickness"]).iloc[:1].all()
    assert slant.gain_s == pytest.approx(
        np.sqrt((near["thickness"] ** 2).mean()) - np.sqrt((near["slant"] ** 2).mean())
    )


def test_a_models_files_give_the_error_that_they_state(default):
    (path,) = default.models.query("well == 'basin_shelf' and recommended")["path"].unique()
    layers, about = layers_in(default.folder / path)
    truth = default.wavelength_errors.query("well == 'basin_shelf' and study == 'compact' and model == 'fermat'")
    errors = sw.trace(layers, truth["offset_m"]).time - truth["wavelength_time_s"]
    assert_allclose([about["rms_s"], about["max_abs_s"]], [np.sqrt((errors**2).mean()), errors.abs().max()], atol=5e-6)
    assert (about["frequency_hz"], about["max_offset_m"]) == (30, pytest.approx(truth["offset_m"].max()))
    assert "no waveform checked it" in about["tested"]

    las = read_conforming((default.folder / path).with_suffix(".las").read_bytes())
    assert_allclose(las["VP"], layers.vp[np.searchsorted(layers.edges + about["top_m"], las.index) - 1], atol=0.01)
    assert (las.params["FREQ"].value, las.params["DATUM"].value) == (30, about["datum"])
    assert las.params["ERRRMS"].value == pytest.approx(1e3 * about["rms_s"], abs=1e-3)


def test_every_well_gets_its_compact_model_and_its_files_say_what_was_estimated(default):
    compact = default.models.query("study == 'compact' and model == 'fermat'").groupby("well")["path"].first()
    assert len(compact) == 3
    _, about = layers_in(default.folder / compact["=one"])
    assert about["well"] == "'=one"
    assert "vS 100% estimated" in about["estimated"]
    assert "vS 100% estimated" in (default.folder / compact["=one"]).with_suffix(".las").read_text()


@pytest.mark.parametrize("averaged", [True, False])
def test_one_medium_is_delivered_below_the_water(tmp_path, averaged):
    rows = [{"top_m": 0, "vp_m_s": 1500, "vs_m_s": 0}, {"top_m": 40, "vp_m_s": 2900, "vs_m_s": 1400}]
    study = {"source_depths_m": [5], "offsets_m": [0, 100], "models": ["moveout"]}
    study["overburden"] = {"method": "table", "layers": rows, "averaged": averaged}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform(200))], studies={"marine": study})
    assert results.models["thickness_m"].tolist() == ([35, 260] if averaged else [35, 60, 200])
    assert results.models["origin"].tolist() == ["water", *["overburden"] * (not averaged), "log"]
    layers, _ = layers_in(results.folder / results.models["path"][0])
    assert_allclose(sw.trace(layers, [0, 100]).time, results.traveltimes["time_s"], atol=1e-6)
    exact = snell_ray(np.array([35, 60, 200]), np.array([1500, 2900, 3000]), 100)[0]
    assert results.traveltimes["time_s"][1] == pytest.approx(exact, abs=1e-5)
    assert "datums may be mixed: the water starts at this well's zero" in results.wells["message"][0]


def test_if_none_holds_the_closest_is_named_with_its_reach(tmp_path):
    studies = {"one": {"blocking": "wavelength", "models": ["thickness", "moveout"], "receiver_depths_m": [BASE_M]}}
    verdicts = run_steps(tmp_path, [SHELF], studies=studies, tolerance_ms=0.05).verdicts
    (chosen,) = verdicts.query("recommended").itertuples()
    (answer,) = answers(verdicts.to_dict("records"))
    assert (chosen.model, chosen.holds) == ("moveout", False)
    assert answer.choice.startswith("No model holds 0.05 ms at every offset. Closest: one moveout medium")
    assert f"out to {chosen.valid_to_offset_m:,.0f} m" in answer.asides[-1]


def test_smoothing_follows_the_studys_highest_frequency():
    made = [Study(blocking="compact", frequencies_hz=given).blocking.frequency_hz for given in ([], [60, 15])]
    assert made == [30, 60]
    assert Study(blocking={"method": "wavelength", "frequency_hz": 20}, frequencies_hz=60).blocking.frequency_hz == 20
    assert list(Config().studies) == ["samples", "blocked", "wavelength", "compact"]


def test_beside_the_closest_stands_the_model_that_reaches_farthest():
    common = {"reference": "waveform", "frequency_hz": 30, "tolerance_s": 0.002, "study": "compact"}
    lucky = Verdict(**common, model="moveout", rms_s=0.005)
    sound = Verdict(**common, model="fermat", blocking="compact", layers=9, rms_s=0.006, valid_to_offset_m=900)
    (answer,) = answers([lucky, sound])
    assert "Closest: one moveout medium" in answer.choice
    assert "For nearer offsets, the compact model (9 layers) holds out to 900 m." in answer.details
