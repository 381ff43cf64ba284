import numpy as np
import pytest
from numpy.testing import assert_allclose

from slantwise.compat.old_verdicts import error_statistics
from slantwise.report.text.recommendation import answers
from support.files import ROOT, uniform, write_las
from support.rocks import TEN_VP, TEN_VS
from support.runs import run_steps

SURVEY = {"offsets_m": [0, 500, 1072.5349], "frequencies_hz": [30]}


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("judged")
    columns = uniform(depth=np.arange(1000) + 0.5, vp=np.tile(TEN_VP, 100), vs=np.tile(TEN_VS, 100))
    studies = {"samples": SURVEY, "coarse": SURVEY | {"blocking": {"method": "thickness", "thickness_m": 250}}}
    return run_steps(folder, [ROOT / "data/ten_layers.las", write_las(folder / "thin.las", columns)], studies=studies)


def test_each_models_error_against_the_waveform(judged):
    errors = judged.waveform_errors.query("study == 'samples' and offset_m > 1000")
    assert errors["model"].tolist() == ["fermat", "thickness", "slant"] * 2
    assert_allclose(1e3 * errors["error_s"], [-0.2, 13.1, 1.6, -13.5, -0.2, -11.6], atol=0.1)


def test_the_summary_is_the_statistics_of_the_error_tables(judged):
    for reference, errors in (("fermat", judged.traveltimes), ("waveform", judged.waveform_errors)):
        keys = ["well", "study", "wave", "model"]
        plain = errors.groupby(keys)["error_s"].agg(["mean", lambda e: np.sqrt((e**2).mean()), lambda e: e.abs().max()])
        summary = judged.summary[judged.summary["reference"] == reference].set_index(keys).sort_index()
        assert_allclose(summary[["bias_s", "rms_s", "max_abs_s"]], plain)


def test_thick_layers_favour_fermat_and_thin_ones_the_thickness_medium(judged):
    samples = judged.verdicts.query("study == 'samples'").sort_values(["well", "rank"])
    assert samples["model"].tolist() == ["fermat", "slant", "thickness", "thickness", "slant", "fermat"]
    assert_allclose(samples["valid_to_offset_m"], [1072.5349, np.nan, np.nan, 1072.5349, 0, np.nan])
    assert judged.verdicts.query("best")["well"].tolist() == ["ten_layers", "thin"]
    assert set(judged.verdicts["reference"]) == {"waveform"}


def test_studies_of_one_geometry_share_the_waveform_of_the_unblocked_log(judged):
    samples, coarse = (rows["time_s"].tolist() for _, rows in judged.waveform_times.groupby("study"))
    assert samples == coarse
    assert len(list((judged.folder / "work/simulate").glob("*.json"))) == 1
    for trace, pick in zip(judged.waveform_traces.itertuples(), judged.waveform_times["time_s"], strict=True):
        assert abs(trace.start_s + trace.interval_s * trace.trace_per_m.argmax() - pick) < trace.interval_s


def test_without_waveforms_the_verdict_says_so_and_follows_the_tolerance(tmp_path):
    study = {"offsets_m": [0, 500, 1072.5349, 2000]}
    verdicts = run_steps(tmp_path, [ROOT / "data/ten_layers.las"], tolerance_ms=7, studies={"a": study}).verdicts
    for _, rows in verdicts.query("model != 'fermat'").groupby("reference"):
        assert rows[["model", "valid_to_offset_m"]].to_numpy().tolist() == [["slant", 1072.5349], ["thickness", 500]]
    assert verdicts["note"].str.contains("not against a waveform").all()


def test_a_winner_that_misses_everywhere_is_not_called_the_best(judged):
    verdicts = judged.verdicts.query("well == 'ten_layers' and study == 'samples'")
    (good,), (poor,) = (answers(rows.to_dict("records")) for rows in (verdicts, verdicts.query("model != 'fermat'")))
    assert good.choice.startswith("Use the unblocked log of study 'samples' (10 layers)")
    assert poor.choice.startswith("No model holds 2 ms at every depth. Closest: one thickness")


def test_reach_ends_at_the_first_miss_even_if_the_error_returns():
    pairs = {
        "offset_m": np.array([0.0, 300, 100, 200]),
        "offset_ratio": np.zeros(4),
        "estimated_shear_share": np.zeros(4),
    }
    assert error_statistics(pairs, np.array([0, 0, 1, -3]), tolerance=2)["valid_to_offset_m"] == 100


@pytest.mark.parametrize(("pick", "prefix"), [("first", "first_"), ("largest", "")])
def test_the_chosen_pulse_is_judged_and_ambiguous_picks_are_counted_apart(tmp_path, pick, prefix):
    study = {"offsets_m": [0, 3000, 4000, 5000], "frequencies_hz": [20], "waveform_pick": pick}
    results = run_steps(tmp_path, [ROOT / "data/ten_layers.las"], studies={"far": study})
    picks = results.waveform_times
    ambiguous = picks[f"{prefix}status"] == "ambiguous"
    assert ambiguous.any()
    assert (picks[f"{prefix}message"] != "").tolist() == ambiguous.tolist()
    assert set(results.waveform_errors["offset_m"]) == set(picks["offset_m"][~ambiguous])
    assert set(results.waveform_errors["waveform_time_s"]) == set(picks[f"{prefix}time_s"][~ambiguous])
    assert set(results.verdicts["ambiguous_pairs"]) == {ambiguous.sum()}
    assert "with the ambiguous picks, its RMS error is" in results.verdicts.set_index("model")["warning"]["thickness"]


def test_a_thin_layer_that_carries_a_ray_is_warned_of(tmp_path):
    vp = np.where(np.arange(300) == 150, 5000, 3000)
    studies = {"samples": {}, "near": {"offset_ratios": [0, 0.3]}}
    verdicts = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform(300, vp=vp))], studies=studies).verdicts
    warnings = verdicts.groupby("study")["warning"].first()
    assert "one layer 1 m thick at 250.0 m" in warnings["samples"]
    assert warnings["near"] == ""
