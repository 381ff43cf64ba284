"""A verdict says what it rests on, and ranks only like with like."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from slantwise import smooth
from slantwise.config import Config
from slantwise.judging.measured import against_picks
from slantwise.judging.ranking import ranked
from slantwise.judging.records import Verdict
from slantwise.report.text.headlines import standing
from support.files import ROOT, bedded, uniform, write_las
from support.runs import run_steps
from support.verdicts import answers_of


def words_of(results):
    return " ".join(
        " ".join([one.choice, *one.details, *one.cautions, *one.more_cautions]) for one in answers_of(results)
    )


def with_fast_bed(folder, first, last, count=600, speed=5000.0):
    vp = np.full(count, 2500.0)
    vp[first:last] = speed
    return [write_las(folder / "a.las", uniform(count, vp=vp, vs=vp / 1.9))]


def test_a_verdict_says_from_what_offset_a_head_wave_is_first(tmp_path):
    study = {"source_depths_m": [279.75], "receiver_depths_m": [280.25], "offsets_m": [50, 60, 80, 400]}
    results = run_steps(tmp_path, with_fast_bed(tmp_path, 200, 600), studies={"crosswell": study})
    # The head wave overtakes at 2 h √((v₂ + v₁) / (v₂ − v₁)) = 69 m.
    assert set(results.verdicts["overtaken_from_m"]) == {80}
    assert_allclose(results.verdicts["overtaken_by_s"], 400 / 2500 - 400 / 5000 - 40 * np.sqrt(0.75) / 2500, atol=1e-6)
    words = words_of(results)
    assert "From an offset of 80 m the direct ray is not first" in words
    assert "its direct ray stays within" in words
    assert "m (offset ratio" not in words


def test_picks_that_leave_the_ray_count_against_it_and_the_bed_is_named(tmp_path):
    studies = {"wave": {"frequencies_hz": [30], "offset_ratios": [0, 0.4, 1.6, 2]}, "rays": {"blocking": "compact"}}
    results = run_steps(tmp_path, with_fast_bed(tmp_path, 300, 320), studies=studies)
    verdicts = results.verdicts.query("model == 'fermat'").set_index("reference")
    by_wave = verdicts.loc["waveform"]
    assert (by_wave["pairs"], by_wave["holds"], by_wave["departs_from_m"]) == (4, False, 960)
    assert by_wave["max_abs_s"] > 0.02
    assert "pulse_leaves_ray" in by_wave["warning_codes"].split()
    assert "the reference rays run along a thin fast bed" in verdicts.loc["wavelength", "warning"]
    assert_allclose(verdicts[["bed_top_m", "bed_base_m"]], [[400, 420]] * 2, atol=5)


def test_a_thick_fast_bed_raises_no_doubt(tmp_path):
    verdicts = run_steps(tmp_path, with_fast_bed(tmp_path, 200, 500)).verdicts
    assert verdicts["departs_from_m"].isna().all()


def test_a_fit_to_one_offset_is_not_scored_on_that_offset(tmp_path):
    study = {"offsets_m": [2000], "models": ["thickness", "fitted"]}
    summary = run_steps(tmp_path, [ROOT / "data/ten_layers.las"], studies={"far": study}).summary
    for _, rows in summary.query("model != 'fermat'").groupby("reference"):
        thickness, fitted = rows["rms_s"]
        assert fitted == pytest.approx(thickness)


def test_studies_by_takeoff_angle_or_with_other_ends_are_not_rivals(tmp_path):
    studies = {"a": {"takeoff_deg": [10, 20]}, "b": {"takeoff_deg": [10, 20], "blocking": "thickness"}}
    studies |= {"c": {}, "d": {"blocking": "thickness"}, "e": {"waveform_ends": "sample"}}
    verdicts = run_steps(tmp_path, [write_las(tmp_path / "a.las", bedded(0))], studies=studies).verdicts
    assert verdicts.groupby("study")["geometry"].first().tolist() == list("abcce")


def test_a_reflections_receiver_that_stays_at_the_logs_top_is_pointed_out(tmp_path):
    study = {"source_depths_m": [0], "reflector_depth_m": 115, "overburden": {"vp_m_s": 2000}, "offsets_m": [0]}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform(vs=None))], studies={"pp": study})
    assert results.rays["receiver_depth_m"].tolist() == [100]
    assert "receiver stays at the top of the log" in results.wells["message"][0]
    assert len(Config(studies={"pp": study, "vsp": study | {"receiver_depths_m": [0]}}).notices) == 1
    assert "not first" not in words_of(results)
    assert "It moves the P times of Backus averages too" in words_of(results)


@pytest.mark.parametrize(
    ("heights", "study", "mixed"),
    [
        ([0, 25], {"source_depths_m": [100]}, True),
        ([0, np.nan], {"overburden": {"vp_m_s": 2000}}, True),
        ([0, 0], {"source_depths_m": [100]}, False),
        ([0, 25], {}, False),
    ],
)
def test_depths_in_the_config_are_doubted_where_the_wells_datums_differ(heights, study, mixed):
    well = {"well": "a", "status": "ok", "calibrated": False, "anisotropy": ""}
    found = standing([well | {"datum_elevation_m": height} for height in heights], {"a": study})
    assert bool(found["cautions"]) == mixed
    assert "shale's own anisotropy is left out" in found["facts"][1]


def test_a_late_model_does_not_win_on_picks_by_hiding_drift():
    offsets, drift = np.linspace(0, 2000, 9), 0.005
    errors = {"fermat": np.full(9, -drift), "thickness": 0.004 - drift + 1e-6 * offsets}
    same = {"source_depth_m": 0.0, "receiver_depth_m": 1000.0, "offset_m": offsets, "status": "ok"}
    same |= {"wild": offsets == 500, "used_in_fit": offsets == 750}
    tables = [same | {"model": name, "error_s": error, "vertical_error_s": error[0]} for name, error in errors.items()]
    rows = {key: np.concatenate([np.broadcast_to(table[key], 9) for table in tables]) for key in tables[0]}
    layers, late = ranked(against_picks([(Verdict(study="a", blocking="compact", tolerance_s=0.002), rows)]))
    assert (layers.model, layers.pairs, layers.ambiguous_pairs) == ("fermat", 7, 1)
    assert late.rms_s < layers.rms_s
    assert_allclose([layers.vertical_misfit_s, late.vertical_misfit_s], [-0.005, -0.001])
    assert layers.rms_without_drift_s == 0


def test_a_well_that_cannot_be_judged_fails_alone(tmp_path, monkeypatch):
    def smooth_or_fail(layers, *arguments):
        return smooth(layers, *arguments) if len(layers) > 20 else 1 / 0

    monkeypatch.setattr("slantwise.models.reference_rays.smooth", smooth_or_fail)
    wells = [write_las(tmp_path / f"{count}.las", uniform(count)) for count in (20, 30)]
    results = run_steps(tmp_path, wells, studies={"a": {"offsets_m": [0]}})
    assert results.wells["status"].tolist() == ["failed", "ok"]
    assert set(results.layers["well"]) == set(results.verdicts["well"]) == {"30"}


def test_under_a_gradient_the_turning_ray_is_named_and_its_layers_pass_for_no_medium(tmp_path):
    study = {"source_depths_m": [0], "receiver_depths_m": [200], "offsets_m": [200, 3000]}
    study["overburden"] = {"method": "gradient", "vp_m_s": 1800, "gradient_per_s": 1, "averaged": False}
    log = write_las(tmp_path / "a.las", uniform(depth=1500.5 + np.arange(20), vp=3300.0))
    results = run_steps(tmp_path, [log], studies={"a": study})
    (chosen,) = results.verdicts.query("recommended").itertuples()
    assert (chosen.model, chosen.overtaken_from_m) == ("fermat", 3000)
    assert chosen.overtaken_by_s == pytest.approx(1.5315 - 1.4533, abs=1e-4)
    assert "a turning wave comes" in chosen.warning
