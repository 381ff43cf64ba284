"""Models are tested through the whole log, recommended by their reach, and say where they stop."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.judging.ranking import ranked, recommend
from slantwise.judging.records import Verdict
from slantwise.physics.medium import from_thomsen
from slantwise.physics.picking import pick_first
from slantwise.physics.waveform import seismograms
from slantwise.report.text.recommendation import answers
from support.files import ROOT, read_well, uniform, write_las
from support.las_standard import read_conforming
from support.rocks import stack_of
from support.runs import run_steps
from support.verdicts import answers_of

SHELF = ROOT / "data/basin_shelf.las"
KEYS = ["well", "study", "model", "wave"]


def two_units(folder):
    """300 m of 3,000 m/s on 300 m of 3,200 m/s, from 100 m. One medium has the time to the base, but not inside."""
    vp = np.repeat([3000.0, 3200.0], 300)
    return write_las(folder / "two.las", uniform(600, vp=vp, vs=vp / 2))


def layers_in(rows):
    columns = ["vp_m_s", "vs_m_s", "rho_kg_m3", "epsilon", "delta", "gamma"]
    return stack_of(from_thomsen(*rows[columns].to_numpy().T), rows["thickness_m"])


def first_answer(results, query="well == well"):
    return answers_of(results, query)[0]


def las_of(results, study):
    path = results.models.query("study == @study")["path"].iloc[0]
    return read_conforming((results.folder / path).with_suffix(".las").read_bytes())


@pytest.fixture(scope="module")
def by_rays(tmp_path_factory):
    folder = tmp_path_factory.mktemp("by_rays")
    own = {"blocking": "compact", "models": ["moveout", "slant"]}
    studies = {"whole": own, "named": own | {"receiver_depths_m": [700]}, "echo": own | {"reflector_depth_m": 700}}
    studies["echo"] |= {"offset_ratios": [0, 0.5]}
    return run_steps(folder, [two_units(folder)], studies=studies)


@pytest.fixture(scope="module")
def by_waveform(tmp_path_factory):
    folder = tmp_path_factory.mktemp("by_waveform")
    study = {"blocking": "compact", "models": ["moveout"], "frequencies_hz": [15, 30], "offset_ratios": [0, 1]}
    studies = {"compact": study, "rays": {"models": ["thickness"], "offset_ratios": [0, 1]}}
    return run_steps(folder, [SHELF], studies=studies, tolerance_ms=1.5)


def test_a_mediums_error_inside_the_log_is_that_of_the_closed_form(by_rays):
    rows = by_rays.coverage.query("study == 'whole' and model == 'moveout' and offset_m == 0")
    height = rows["receiver_depth_m"] - 100
    true = np.minimum(height, 300) / 3000 + np.maximum(height - 300, 0) / 3200
    assert len(rows) >= 12
    assert_allclose(rows["error_s"], height * (1 / 3000 + 1 / 3200) / 2 - true, atol=5e-5)
    assert (set(rows["source_depth_m"]), by_rays.coverage["offset_ratio"].max()) == ({100}, 2)


def test_a_medium_that_holds_only_at_the_base_is_not_recommended(by_rays):
    verdicts = by_rays.verdicts.query("study == 'whole' and reference == 'wavelength'").set_index("model")
    flags = verdicts.loc[["moveout", "fermat"], ["holds", "holds_throughout", "recommended"]]
    assert flags.to_numpy().tolist() == [[True, False, False], [True, True, True]]
    assert "slant" not in set(by_rays.coverage["model"])
    answer = first_answer(by_rays, "study == 'whole'")
    assert answer.details[0] == (
        "By rays alone, it gives 30 Hz P times within 2 ms at every depth, from the top of the log out to offset "
        "ratio 2 (1,200 m at the log's base)."
    )
    assert answer.by_rays
    assert "`overburden`" in answer.asides[0]


def test_a_model_for_named_depths_says_so_with_its_miss_elsewhere(by_rays):
    (chosen,) = by_rays.verdicts.query("study == 'named' and recommended").itertuples()
    miss = 1e3 * by_rays.coverage.query("study == 'named' and model == 'moveout'")["error_s"].abs().max()
    words = f"serves only the depths that the study names: elsewhere in the log it is up to {miss:.1f} ms off, at 400 m"
    assert (chosen.model, chosen.holds, chosen.holds_throughout) == ("moveout", True, False)
    answer = first_answer(by_rays, "study == 'named'")
    assert answer.choice.endswith("at the study's own depths only")
    assert answer.cautions[0].startswith(f"It {words}")
    assert words in las_of(by_rays, "named").other
    assert words in pd.read_csv(by_rays.folder / by_rays.models.query("study == 'named'")["path"].iloc[0])["warning"][0]


def test_a_reflections_miss_at_another_reflector_is_that_of_tracing_it(by_rays):
    (chosen,) = by_rays.verdicts.query("study == 'echo' and recommended").itertuples()
    medium = layers_in(by_rays.models.query("study == 'echo' and model == 'moveout'"))
    offset = 600 * 0.4  # the grid's farthest within the study's ratios
    miss = abs(sw.trace(medium, [offset]).time[0] - np.hypot(offset, 600) / 3000)  # down to 400 m and back
    stated = float(chosen.warning.split("which makes ")[1].split()[0])
    assert stated == pytest.approx(1e3 * miss, abs=0.3)


def test_the_reach_is_that_of_the_coverage_table(by_rays, by_waveform):
    reaches = set()
    for results in (by_rays, by_waveform):
        tables = results.coverage.groupby([*KEYS, "reference", "frequency_hz"])
        for row in results.verdicts.query("coverage_reference != ''").itertuples():
            rows = tables.get_group((*(getattr(row, key) for key in KEYS), row.reference, row.frequency_hz))
            held = (rows["error_s"].abs() <= row.tolerance_s).groupby(rows["offset_ratio"]).all().cummin()
            assert_allclose(row.reach_ratio, held.index[held].max())
            assert row.holds_throughout == held.all()
            reaches.add(np.nan_to_num(row.reach_ratio, nan=-1))
    assert {-1, 2} < reaches


def test_the_files_error_at_a_depth_is_that_of_a_separate_waveform(by_waveform):
    rows = by_waveform.coverage.query("model == 'fermat' and reference == 'waveform' and frequency_hz == 30")
    source, depth = rows["source_depth_m"].iloc[0], rows["receiver_depth_m"].unique()[9]
    rows = rows.query("receiver_depth_m == @depth")
    traces = seismograms(read_well(SHELF).log.layers(), source, depth, rows["offset_m"], 30, ends="averaged")
    picks = [pick_first(trace.times, trace.amplitude, 30, depth - source).time for trace in traces]
    model = layers_in(by_waveform.models.query("study == 'compact' and model == 'fermat'"))
    assert_allclose(
        rows["error_s"], sw.trace(model.between(0, depth - source), rows["offset_m"]).time - picks, atol=1e-4
    )


def test_a_files_frequency_is_that_of_its_errors_and_it_has_the_reach_at_each(by_waveform):
    las, about = las_of(by_waveform, "compact"), by_waveform.models.iloc[0]
    verdicts = by_waveform.verdicts.query("study == 'compact' and model == 'fermat' and reference == 'waveform'")
    verdict = verdicts.set_index("frequency_hz").loc[las.params["FREQ"].value]
    assert las.params["ERRRMS"].value == pytest.approx(1e3 * verdict["rms_s"], abs=1e-3)
    assert (las.params["REACH"].value, las.params["FSMOOTH"].value) == (verdict["reach_ratio"], 30)
    assert (about["reach_ratio"], about["rms_s"]) == (verdict["reach_ratio"], verdict["rms_s"])
    for row in verdicts.itertuples():
        reach = f"offset ratio {row.reach_ratio:g} ({row.source_reach_m:,.0f} m at the log's base)"
        assert f"{reach}, against the {row.frequency_hz:g} Hz waveform" in las.other
    assert "smoothed rays" not in about["reach"].partition("Other waves")[0]


def test_a_model_made_for_another_frequency_gives_that_of_its_errors(tmp_path):
    study = {"blocking": {"method": "compact", "frequency_hz": 60}, "offset_ratios": [0]}
    models = run_steps(tmp_path, [two_units(tmp_path)], studies={"a": study}).models
    assert models[["frequency_hz", "smoothed_for_hz"]].drop_duplicates().to_numpy().tolist() == [[30, 60]]


def test_smoothed_rays_recommend_nothing_beside_a_waveform(by_waveform):
    assert set(by_waveform.verdicts["reference"]) == {"waveform", "wavelength", "fermat"}
    assert by_waveform.verdicts.query("recommended")["reference"].tolist() == ["waveform"] * 2
    assert answers(by_waveform.verdicts.to_dict("records"))[-1].choice.startswith("No recommendation: go by the")


def test_measured_picks_outrank_every_reference_for_their_wave_in_their_own_well_only():
    def well(name, *references):
        rows = [Verdict(well=name, model="fermat", reference=by, geometry=by, wave=wave) for by, wave in references]
        return ranked(rows)

    picked = well("a", ("picks", "P"), ("wavelength", "P"), ("wavelength", "SH"))
    assert [row.recommended for row in picked] == [True, False, True]
    assert "No recommendation: go by the measured picks" in answers(picked)[1].choice
    assert "No recommendation" not in answers(picked + well("b", ("wavelength", "P")))[1].choice


@pytest.mark.parametrize("epsilon", [0, 0.2])
def test_what_misses_the_picks_holds_nowhere_and_a_reflection_is_recommended_only_if_they_agree(tmp_path, epsilon):
    write_las(tmp_path / "a.las", uniform(400))
    pairs = [(depth, offset) for depth in (300, 400, 500) for offset in range(0, 401, 50)]
    rows = [f"0,{z},{x},{np.hypot(z, x / np.sqrt(1 + 2 * epsilon)) / 3:.3f}\n" for z, x in pairs]
    (tmp_path / "picks.csv").write_text("Source TVD (m),Receiver MD (m),Offset (m),First break (ms)\n" + "".join(rows))
    (tmp_path / "wells.csv").write_text("path,picks\na.las,picks.csv\n")
    bare = {"blocking": "compact", "models": ["thickness"], "offset_ratios": [0, 1]}
    above = bare | {"overburden": {"vp_m_s": 3000}}
    studies = {"vsp": above, "bare": bare, "echo": above | {"reflector_depth_m": 400}}
    results = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), studies=studies)
    verdicts, agree = results.verdicts, not epsilon
    assert set(verdicts["holds"]) == set(results.models["holds"]) == set(results.models["holds_throughout"]) == {agree}
    chosen = verdicts.query("recommended and reference != 'picks'")
    assert chosen["study"].tolist() == ["echo"] * agree
    assert first_answer(results).choice.startswith("Use" if agree else "No model holds")
    assert answers(verdicts.to_dict("records"))[-1].choice.startswith("Use" if agree else "No recommendation")
    for study in studies:
        las = las_of(results, study)
        assert ("the measured picks by" in las.other) == ("picks do not" in las.params["REACH"].descr) == (not agree)


def test_the_limit_on_layers_is_folded_away_since_the_reach_allows_for_it(tmp_path):
    study = {"blocking": {"method": "compact", "max_layers": 1}, "offset_ratios": [0], "models": ["slant"]}
    results = run_steps(tmp_path, [two_units(tmp_path)], studies={"a": study})
    answer = first_answer(results)
    assert "`max_layers` (1)" in results.models["warning"][0]
    assert ["`max_layers` (1)" in " ".join(some) for some in (answer.cautions, answer.more_cautions)] == [False, True]


def test_a_file_names_the_wave_of_its_errors(tmp_path):
    results = run_steps(tmp_path, [two_units(tmp_path)], studies={"a": {"blocking": "compact", "waves": ["SH"]}})
    assert las_of(results, "a").params["WAVE"].value == results.models["wave"][0] == "SH"


def test_the_part_of_a_thick_layer_above_a_receiver_is_no_thin_layer(tmp_path):
    vp, study = np.repeat([2000.0, 4000.0], 300), {"receiver_depths_m": [401.5], "offsets_m": [600]}
    studies = {"thick": study | {"blocking": {"method": "thickness", "thickness_m": 50}}, "thin": study}
    verdicts = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform(600, vp=vp))], studies=studies).verdicts
    assert set(verdicts[verdicts["warning_codes"].str.contains("thin_layer")]["study"]) == {"thin"}


@pytest.mark.parametrize(
    ("reaches", "layers"),
    [((2, 2, 2), 1), ((1.8, 2, 2), 7), ((0, 1.2, 1.4), 400), ((0.4, 1.2, 1.2), 7), ((np.nan, 0, np.nan), 7)],
)
def test_the_simplest_of_those_that_reach_farthest_is_recommended(reaches, layers):
    rows = [
        Verdict(layers=size, reach_ratio=ratio, holds_throughout=ratio == 2, holds=True, coverage_reference="waveform")
        for size, ratio in zip((1, 7, 400), reaches, strict=True)
    ]
    assert recommend(rows).layers == recommend(rows[::-1]).layers == layers


def test_where_none_has_any_reach_the_simplest_of_the_closest_is_named():
    common = {"tolerance_s": 0.002, "coverage_reference": "waveform", "model": "fermat", "reference": "waveform"}
    rows = [Verdict(**common, layers=size, coverage_rms_s=rms) for size, rms in ((1, 2e-3), (7, 1.01e-3), (400, 1e-3))]
    assert recommend(rows).layers == 7
    assert answers(rows[1:2])[0].choice.startswith("No model holds 2 ms at every depth. Closest")


def test_offsets_beyond_the_grid_decide_among_models_that_hold_throughout():
    common = {"reach_ratio": 2, "holds_throughout": True, "coverage_reference": "waveform"}
    near, far = (Verdict(**common, layers=size, valid_to_offset_m=1000 * size) for size in (1, 7))
    assert recommend([near, far]) is far


def test_against_rays_a_miss_at_a_boundary_between_the_grids_depths_ends_the_reach(tmp_path):
    study = {"blocking": {"method": "compact", "max_layers": 2}, "offset_ratios": [0], "models": ["slant"]}
    vp = np.where(np.arange(600) < 310, 2500, 4000) + 20 * np.random.default_rng(0).normal(size=600)
    path = write_las(tmp_path / "a.las", uniform(600, vp=vp, vs=vp / 2))
    results = run_steps(tmp_path, [path], studies={"a": study})
    rows, layers = results.coverage.query("model == 'fermat'"), results.layers
    smoothed, model = sw.smooth(read_well(path).log.layers(), 30), layers_in(layers)
    top, largest = layers["top_m"][0], 0
    for depth in layers["top_m"][1:] + 0.01:
        offsets = np.linspace(0, 2, 11) * (depth - top)
        times = [sw.trace(part, offsets).time for part in (model.between(0, depth - top), smoothed.between(top, depth))]
        largest = max(largest, abs(times[0] - times[1]).max())
    by_depth = rows["error_s"].abs().groupby(rows["receiver_depth_m"]).max()
    assert by_depth.max() == pytest.approx(largest, abs=2e-4)
    assert by_depth.drop(by_depth.idxmax()).max() < 0.002 < largest
    assert not results.models["holds_throughout"].any()


def test_a_reach_by_rays_is_doubted_where_they_run_along_a_thin_fast_bed(tmp_path, by_rays):
    vp = np.where(abs(np.arange(600) - 310) < 10, 5000.0, 2500.0)
    log = write_las(tmp_path / "a.las", uniform(600, vp=vp, vs=vp / 1.9))
    answer = first_answer(run_steps(tmp_path, [log], studies={"a": {"blocking": "compact"}}))
    assert "Against a wave it is likely to miss from about offset ratio" in " ".join(answer.cautions)
    assert "doubtful_reach" not in " ".join(by_rays.verdicts["warning_codes"])


def test_a_suspect_log_is_said_to_be_less_certain_than_its_model(tmp_path):
    vp = np.round(3000 + 60 * np.random.default_rng(0).normal(size=3000))
    depth, skipped = 100 + 0.15 * np.arange(3000), np.where(np.arange(3000) // 40 % 12 == 5, 900, vp)
    logs = [write_las(tmp_path / f"{n}.las", uniform(depth=depth, vp=v, vs=None)) for n, v in enumerate((vp, skipped))]
    results = run_steps(tmp_path, logs, studies={"a": {"blocking": "compact", "offset_ratios": [0]}})
    moved = 1e3 * results.wells["suspect_time_s"][1]
    words = f"less certain than the model: its suspect sonic moves the vertical P time by {moved:.1f} ms"
    assert moved > 2
    assert first_answer(results, "well == '1'").cautions[0].startswith(f"The log is {words}")
    assert first_answer(results).cautions[0].startswith("In 1 of 2 wells, suspect sonic moves times")
    for well, path in results.models[["well", "path"]].drop_duplicates().to_numpy():
        for file in (results.folder / path, (results.folder / path).with_suffix(".las")):
            assert (words in file.read_text(encoding="utf-8")) == (well == "1")


def test_near_field_picks_are_not_dropped_and_the_verdict_says_that_they_end_the_reach(tmp_path, real_wells):
    study = {"blocking": "compact", "frequencies_hz": [30], "offset_ratios": [0, 2]}
    results = run_steps(tmp_path, [real_wells / "us_kgs_1046410674.las"], studies={"a": study})  # 117 m long
    (chosen,) = results.verdicts.query("recommended").itertuples()
    missed = results.coverage.query("model == @chosen.model and abs(error_s) > 0.002")
    assert missed["ambiguous"].any()
    assert not chosen.holds_throughout
    assert "near_field" in chosen.warning_codes


def test_on_real_logs_the_reach_stays_true_between_the_depths_and_offsets_tested(tmp_path, real_wells):
    names = ["au_torosa1", "ca_eastrock_P-135", "ca_kennetcook_P-129", "no_qsi_well2", "no_volve_15_9-19SR"]
    paths = [real_wells / f"{name}.las" for name in names]
    study = {"blocking": "compact", "models": ["moveout"], "frequencies_hz": [30], "offset_ratios": [0]}
    results, errors = run_steps(tmp_path, paths, studies={"a": study}), []
    for path in paths:
        log, rows = read_well(path).log.layers(), results.models.query("recommended and well == @path.stem")
        heights, ratios = np.arange(1, 22, 2) / 23 * log.thickness.sum(), np.arange(21) / 10
        assert not np.isclose(heights[:, None] + log.top[0], results.coverage["receiver_depth_m"].unique()).any()
        offsets = np.outer(heights, ratios[ratios <= rows["reach_ratio"].iloc[0]])
        depths = log.top[0] + heights.repeat(offsets.shape[1])
        traces = seismograms(log, log.top[0], depths, offsets.ravel(), 30, ends="averaged")
        picks = [pick_first(trace.times, trace.amplitude, 30, 1).time for trace in traces]
        times = [sw.trace(layers_in(rows).between(0, z), x).time for z, x in zip(heights, offsets, strict=True)]
        errors += list(np.ravel(times) - picks)
    assert len(errors) > 700
    assert np.mean(np.abs(errors) <= 0.002) >= 0.99
