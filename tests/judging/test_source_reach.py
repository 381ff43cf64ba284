"""The reach is stated from the study's source, and more layers must reach much farther to be recommended."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

from slantwise import Layers, trace
from slantwise.judging.coverage import Coverage
from slantwise.judging.delivery import _runners_up
from slantwise.judging.ranking import ranked, recommend
from slantwise.judging.reach import with_reach
from slantwise.judging.records import Verdict
from slantwise.judging.study_results import MEDIUM_COLUMNS
from slantwise.physics.picking import pick_first
from slantwise.physics.waveform import seismograms
from slantwise.report.text.recommendation import answers
from support.files import ROOT, uniform, write_las
from support.las_standard import read_conforming
from support.rocks import snell_ray
from support.runs import run_steps
from support.verdicts import answers_of

SLOW = {"method": "table", "layers": [{"top_m": 0, "vp_m_s": 1800}]}
SURFACE = {"blocking": "compact", "models": ["moveout"], "overburden": SLOW, "source_depths_m": [0]}
COMPACT = "model == 'fermat' and reference == 'wavelength'"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """600 m of 3,000 m/s from 1,000 m, under 1,800 m/s."""
    folder = tmp_path_factory.mktemp("surface")
    log = write_las(folder / "a.las", uniform(depth=1000.5 + np.arange(600)))
    studies = {
        "far": SURFACE | {"offset_ratios": [0, 1.2]},
        "near": SURFACE | {"offset_ratios": [0, 0.6], "source_depths_m": [500, 0]},
        "buried": SURFACE | {"source_depths_m": [900]},
        "upward": SURFACE | {"offset_ratios": [0, 1.2], "source_depths_m": [1600], "receiver_depths_m": [0]},
        "top": SURFACE | {"source_depths_m": None},
        "unaveraged": SURFACE | {"overburden": SLOW | {"averaged": False}},
    }
    return run_steps(folder, [log], studies=studies)


def snell_ratio(above, inside_ratio=2, height=25):
    """The offset ratio from `above` m over the log, of the ray that has this ratio inside it."""
    sine = 1800 / 3000 * inside_ratio / np.hypot(1, inside_ratio)
    return (above * sine / np.sqrt(1 - sine**2) + inside_ratio * height) / (above + height)


def test_the_reach_from_above_is_that_of_snells_law(results):
    rows = results.verdicts.query(COMPACT).set_index("study")
    assert set(rows["reach_ratio"]) == {2}
    for study, source in (("far", 0), ("near", 0), ("buried", 900)):
        ratio, offset, depth = rows.loc[study, ["source_reach_ratio", "source_reach_m", "source_depth_m"]]
        assert 0 <= snell_ratio(1000 - source) - ratio < 0.05
        assert (depth, offset) == (source, pytest.approx(ratio * (1600 - source)))
    assert_allclose(rows.loc["top", ["source_reach_ratio", "source_reach_m"]].tolist(), [2, 1200])


def test_a_medium_that_averages_the_overburden_has_no_reach_and_one_under_it_has_the_layers(results):
    rows = results.verdicts.query("model == 'moveout' and reference == 'wavelength'").set_index("study")
    assert_allclose(rows["source_reach_ratio"][["far", "unaveraged"]], [np.nan, 0.65])


def test_a_survey_that_goes_beyond_that_reach_is_served_at_its_own_depths_only(results):
    rows = results.verdicts.query(COMPACT).set_index("study")["warning_codes"].str.contains("named_depths_only")
    assert rows[["far", "upward", "near", "top"]].tolist() == [True, True, False, False]
    assert answers_of(results, "study == 'far'")[0].choice.endswith("at the study's own depths only")


def test_beside_a_medium_for_the_studys_depths_stands_the_compact_models_reach():
    keys = {"names_depths": True, "holds": True, "source_depth_m": 6, "source_height_m": 900, "source_reach_m": 1700}
    compact, _ = rivals(2, 2, source_reach_ratio=0.85, coverage_frequency_hz=30, **keys)
    medium = replace(compact, model="moveout", layers=1, reach_ratio=np.nan, source_reach_ratio=np.nan)
    (answer,) = answers(ranked([compact, medium]))
    assert answer.choice.startswith("Use one moveout medium")
    assert answer.asides[0].startswith("For other depths, the compact model (39 layers) gives 30 Hz P times within")
    assert "from a source at 6 m out to offset ratio 0.85" in answer.asides[0]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"reach_ratio": 1.4, "source_height_m": np.nan}, "from the top of the log out to offset ratio 1.4."),
        ({"source_depth_m": 900, "source_height_m": -50}, "from the top of the log that are over 2 ms off"),
        ({"reach_ratio": 1, "reflects": True}, "30 Hz direct P times"),
    ],
    ids=["stored by a release", "no reach to hand on to a source in the log", "reflection"],
)
def test_the_sentence_claims_only_what_was_tested(row, words):
    common = {"model": "fermat", "coverage_reference": "waveform", "coverage_frequency_hz": 30, "tolerance_s": 0.002}
    (answer,) = answers([common | {"reference": "waveform", "source_reach_ratio": np.nan, "coverage_rms_s": 1} | row])
    assert words in answer.details[0]


def test_the_page_and_the_files_lead_with_it(results):
    words = "30 Hz P times within 2 ms at every depth of the log, from a source at 0 m out to offset ratio 0.65 (1,040"
    (answer,) = answers_of(results, f"study == 'near' and {COMPACT}")
    assert words in answer.details[0]
    assert not answer.asides
    path = results.folder / results.models.query("study == 'near' and model == 'fermat'")["path"].iloc[0]
    row, las = pd.read_csv(path).iloc[0], read_conforming(path.with_suffix(".las").read_bytes())
    assert row["reach"].startswith(f"It gives {words}")
    assert row[["source_reach_ratio", "source_reach_m", "reach_ratio"]].tolist() == [0.65, 1040, 2]
    assert [las.params[name].value for name in ("SREACH", "SOFFSET", "REACH", "FREACH")] == [0.65, 1040, 2, 30]


def test_coarse_blocks_of_the_overburden_shorten_it(tmp_path):
    log = write_las(tmp_path / "a.las", uniform(depth=1000.5 + np.arange(100)))
    study = SURFACE | {"overburden": {"method": "gradient", "vp_m_s": 1500}, "offset_ratios": [0]}
    studies = {str(size): study | {"blocking": {"method": "thickness", "thickness_m": size}} for size in (10, 1000)}
    rows = run_steps(tmp_path, [log], studies=studies).verdicts.query(COMPACT).set_index("study")
    assert rows["reach_ratio"].tolist() == [2, 2]
    # A circular arc that ends at a slope of 2 in this gradient runs 1,000 m sideways.
    assert rows["source_reach_ratio"].fillna(-1).to_dict() == {"10": 1, "1000": -1}


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    """The arguments of `with_reach` for the layers of a uniform log, with a waveform and a source above it."""
    folder, calls = tmp_path_factory.mktemp("judged"), []
    study = SURFACE | {"frequencies_hz": [30], "offset_ratios": [0], "blocking": "none", "source_depths_m": [90]}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("slantwise.judging.well_verdicts.with_reach", lambda *given: calls.append(given) or given[0])
        run_steps(folder, [write_las(folder / "a.las", uniform(240))], studies={"a": study})
    return next(call for call in calls if (call[0].model, call[0].reference) == ("fermat", "waveform"))


def with_late_picks(judged, delay, status="ok", **changes):
    """Judge again, with the picks at the base later by `delay` (s) for each unit of offset ratio."""
    verdict, study, coverage = judged
    (rows,) = study.coverage_times
    at_base = rows["receiver_depth_m"] == rows["receiver_depth_m"].max()
    times = np.hypot(rows["offset_m"], rows["receiver_depth_m"] - 100) / 3000 + delay * rows["offset_ratio"] * at_base
    rows = rows | {"first_time_s": times, "first_status": np.where(at_base, status, "ok")}
    study = replace(study, coverage_times=[rows])
    coverage = Coverage(coverage._log)
    return with_reach(replace(verdict, **changes), study, coverage), coverage.rows[0]


@pytest.mark.parametrize("status", ["ok", "ambiguous"])
def test_a_miss_ends_the_reach_even_if_its_pick_is_ambiguous(judged, status):
    verdict, rows = with_late_picks(judged, 0.0019, status)
    assert (len(rows["error_s"]), rows["ambiguous"].sum()) == (24 * 11, 11 * (status == "ambiguous"))
    assert (verdict.reach_ratio, verdict.coverage_max_abs_s) == (1, pytest.approx(0.0038, abs=1e-5))
    assert 0 <= snell_ratio(10, 1, 240) - verdict.source_reach_ratio < 0.05


def test_the_overburdens_error_adds_to_the_logs(judged):
    _, study, coverage = judged
    _, rows = with_late_picks(judged, 0.001)
    slower = Layers.isotropic([100, 240], [1500, 3000], [700, 1500], 2000)
    found = coverage.from_above(rows, replace(study, layers=slower), 90)
    for row, late in ((-11, 0), (-6, 0.001)):  # at the base, at ratios 0 and 1 inside the log
        offset = 250 * found["offset_ratio"][row]
        times = [snell_ray(np.array([10, 240]), np.array([above, 3000]), offset)[0] for above in (1500, 1800)]
        assert found["error_s"][row] == pytest.approx(times[0] - times[1] - late, abs=2e-5)


def test_a_reflection_has_twice_the_error_and_so_half_the_reach(judged):
    verdict, _ = with_late_picks(judged, 0.0016, reflects=True)  # 2 ms is reached at 1.25, and 1 ms at 0.625
    (caution,) = (caution for caution in verdict.warnings if caution.code == "reflection_reach")
    assert verdict.reach_ratio == 1.2
    assert 0.55 < snell_ratio(10, 0.6, 240) < 0.6
    assert "only to offset ratio 0.55 at 30 Hz" in caution.text
    assert not with_late_picks(judged, 0.0016)[0].has_warning("reflection_reach")


def test_a_miss_among_the_studys_own_pairs_ends_it_too(judged):
    reaches = [with_late_picks(judged, 0, first_miss_ratio=miss)[0].source_reach_ratio for miss in (np.nan, 0.5, 0)]
    assert_allclose(reaches, [1.3, 0.45, np.nan])


def rivals(compact, other, layers=358, **keys):
    common = {"model": "fermat", "reference": "waveform", "coverage_reference": "waveform", "tolerance_s": 0.002}
    return [
        Verdict(**common | keys, study=blocking, blocking=blocking, layers=size, reach_ratio=ratio, coverage_rms_s=1)
        for blocking, size, ratio in (("compact", 39, compact), ("wavelength", layers, other))
    ]


@pytest.mark.parametrize(
    ("compact", "other", "chosen", "aside"),
    [
        (1.6, 1.8, 39, "The smoothed log (358 layers) reaches a little farther, to offset ratio 1.8."),
        (1.4, 2, 39, "The smoothed log (358 layers) reaches a little farther, to offset ratio 2."),
        (0.2, 0.4, 39, "The smoothed log (358 layers) reaches a little farther, to offset ratio 0.4."),
        (1.2, 1.8, 358, "The compact model (39 layers) reaches only to offset ratio 1.2."),
        (np.nan, 0, 358, "The compact model (39 layers) misses at some depth even at zero offset."),
    ],
)
def test_more_layers_must_reach_half_as_far_again_and_the_other_is_mentioned(compact, other, chosen, aside):
    verdicts = ranked(rivals(compact, other))
    assert [row.layers for row in verdicts if row.recommended] == [chosen]
    assert answers(verdicts)[0].asides[-1] == aside


def test_the_model_that_reaches_farthest_is_delivered_even_if_it_is_passed_over():
    compact, smoothed = rivals(1.6, 1.8, rms_s=0.003)
    blocks = replace(smoothed, study="blocks", reach_ratio=1, rms_s=0.001)
    assert {row.study for row in _runners_up(ranked([compact, smoothed, blocks]))} == {"wavelength", "blocks"}


def test_fewer_layers_need_only_reach_as_far():
    assert [recommend(rivals(1.6, ratio, layers=5)).layers for ratio in (1.4, 1.6)] == [39, 5]


@pytest.mark.parametrize(("error", "holds", "chosen"), [(0.0025, False, 39), (0.0019, False, 358), (0.0025, True, 358)])
def test_at_named_depths_more_layers_must_hold_or_be_much_closer(error, holds, chosen):
    compact, other = rivals(1, 1, names_depths=True)
    assert recommend([replace(compact, rms_s=0.003), replace(other, rms_s=error, holds=holds)]).layers == chosen


@pytest.mark.parametrize(
    ("config", "released"),
    [
        ("paper", {"vertical", "takeoff_30", "takeoff_30.slant", "offset_7000"}),
        ("walkaway_picks", {"compact", "compact.moveout"}),
    ],
)
def test_every_model_file_that_a_release_wrote_is_still_written(tmp_path, monkeypatch, config, released):
    monkeypatch.chdir(ROOT)
    results = run_steps(tmp_path, **yaml.safe_load((ROOT / f"config/{config}.yaml").read_text()))
    for kind in ("csv", "las"):
        assert released <= {path.stem.partition(".")[2] for path in results.folder.glob(f"models/*.{kind}")}
    assert results.models.query("not recommended and (study != 'compact' or model != 'fermat')").empty
    assert not results.other_models.empty
    listed = [*results.models["path"].unique(), *results.other_models["path"].unique()]
    assert sorted(listed) == sorted(f"models/{path.name}" for path in results.folder.glob("models/*.csv"))


def test_on_a_real_log_the_wave_from_the_surface_agrees_inside_the_reach_and_not_inside_that_from_the_top(
    tmp_path, real_wells
):
    study = SURFACE | {"overburden": {"method": "gradient", "vp_m_s": 1800}, "offset_ratios": [0]}
    studies = {"compact": study | {"frequencies_hz": [30]}, "samples": study | {"blocking": "none"}}
    results = run_steps(tmp_path, [real_wells / "no_qsi_well2.las"], studies=studies)
    model, earth = (
        Layers(*results.layers[results.layers["study"] == name][[*MEDIUM_COLUMNS, "thickness_m", "top_m"]].to_numpy().T)
        for name in studies
    )
    (verdict,) = results.verdicts.query("model == 'fermat' and reference == 'waveform'").itertuples()
    top, base = results.wells[["top_m", "base_m"]].iloc[0]
    depths, ratios = top + (np.arange(7) + 0.37) / 7 * (base - top), np.linspace(0, 1.5, 16)
    offsets = np.outer(depths, ratios)
    traces = seismograms(earth, 0, depths.repeat(len(ratios)), offsets.ravel(), 30, ends="averaged", log_top=top)
    picks = np.reshape([pick_first(one.times, one.amplitude, 30, 1).time for one in traces], offsets.shape)
    errors = abs([trace(model.between(0, z), x).time for z, x in zip(depths, offsets, strict=True)] - picks)
    assert verdict.source_reach_ratio >= 0.8
    assert errors[:, ratios <= verdict.source_reach_ratio].max() <= 0.002
    assert errors[:, ratios <= verdict.reach_ratio].max() > 0.005
