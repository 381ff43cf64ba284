"""Synthetics in a run: their tables and files, and what makes them run again."""

import os
import runpy
import shutil
import warnings

import lasio
import numpy as np
import pandas as pd
import pytest
import segyio
from scipy.signal import hilbert

from slantwise.config import Config, Logs
from slantwise.errors import InputError, SetupError
from slantwise.formats.side_files.seismic import Seismic
from slantwise.formats.side_files.wavelet import read_wavelet
from slantwise.formats.side_files.well_sheet import read_well_sheet
from slantwise.logs.well import Well
from slantwise.pipeline.planning.plan import Plan
from slantwise.report.text.seismic_ties import tie_warnings
from slantwise.synthetics.seismic_tie import Sonic
from slantwise.synthetics.time_logs import edge_times
from support.files import ROOT, uniform, write_las
from support.las_standard import read_conforming
from support.reflections import bedded_curves, ricker, rms, write_segy
from support.runs import SMALL, run_steps
from synthetics.ties import TIMES, recorded, tie, write
from synthetics.ties import model as bedded_well

EXAMPLE = ROOT / "data/tied"
CASES = ROOT / "tests/data/input-cases/seismic"
UNTIED = "=Ünt<i>ed"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("synthetics") / "data")
    vp, vs, rho = bedded_curves(2, 300)
    write_las(folder / "plain.las", uniform(300, vp=vp, vs=vs, rho=rho))
    with (folder / "wells.csv").open("a", encoding="utf-8") as sheet:
        sheet.write(f"{UNTIED},plain.las,,,,absent.sgy\nbroken,absent.las,,,,seismic.sgy\n")
    synthetics = {"full": {"angles_deg": [30, 0, 12.5]}, "high": {"frequency_hz": 20_000}}
    upscaling = {"long": {"length_m": 25}}
    return run_steps(folder, well_sheet=str(folder / "wells.csv"), synthetics=synthetics, upscaling=upscaling, **SMALL)


def traces(results, well, model):
    return results.gathers.query("well == @well and model == @model")


def file_of(results, well, ending):
    (path,) = results.synthetics.query("well == @well and status == 'ok'")["path"]
    return results.folder / f"{path}.{ending}"


def test_the_examples_trace_is_tied_with_its_known_delay_and_phase(results):
    (tie,) = results.seismic_ties.query("well == 'synthetic_tied'").itertuples()
    assert tie.status == "ok" and tie.correlation > 0.85
    assert tie.shift_s == pytest.approx(0.008, abs=0.001) and tie.phase_deg == pytest.approx(20, abs=10)


def test_the_example_is_what_its_generator_writes(tmp_path):
    runpy.run_path(EXAMPLE / "generate.py")["write_trace"](tmp_path / "seismic.sgy")
    assert (tmp_path / "seismic.sgy").read_bytes() == (EXAMPLE / "seismic.sgy").read_bytes()


def test_a_missing_trace_costs_only_the_tie_and_a_declined_synthetic_only_itself(results):
    assert results.wells.set_index("well")["status"].to_dict() == {
        UNTIED: "ok",
        "broken": "failed",
        "synthetic_tied": "ok",
    }
    (tie,) = results.seismic_ties.query("well == @UNTIED").itertuples()
    assert tie.status == "failed" and "absent.sgy: cannot read it" in tie.message and np.isnan(tie.correlation)
    assert results.synthetics["status"].tolist() == ["ok", "failed"] * 2
    assert "absent.sgy" in (results.folder / "report.html").read_text()


def test_the_errors_are_those_of_the_published_traces(results):
    errors = results.gather_errors
    assert set(errors["model"]) == {"blocks", "convolution", "long"} and len(errors) == 2 * 3 * 3
    for (well, model), rows in errors.groupby(["well", "model"]):
        own, log = (np.stack(traces(results, well, name)["trace"]) for name in (model, "log"))
        np.testing.assert_allclose(rows["misfit"], rms(own - log) / rms(log))
        np.testing.assert_allclose(rows["correlation"], (own * log).mean(axis=1) / rms(own) / rms(log))
    assert (errors["upscaled_misfit"].notna() == (errors["model"] == "convolution")).all()
    blocks = errors.query("model == 'blocks'")
    assert blocks["misfit"].max() <= 0.1 and blocks["halfway_misfit"].count() == 4
    assert results.synthetics.query("status == 'ok'")["verdict"].str.contains("25 m .* is too long").all()


@pytest.mark.parametrize("well", ["synthetic_tied", UNTIED])
def test_a_second_reader_finds_the_gather_from_time_zero_in_the_segy_file(results, well):
    with warnings.catch_warnings(action="ignore"):
        from obspy.io.segy.segy import SEGYFile

    with file_of(results, well, "sgy").open("rb") as file:
        segy = SEGYFile(file)
    rows, binary, text = traces(results, well, "log"), segy.binary_file_header, segy.textual_file_header.decode()
    assert (binary.sample_interval_in_microseconds, binary.seg_y_format_revision_number) == (2000, 0x0100)
    assert binary.impulse_signal_polarity == 2 and segy.textual_header_encoding == "EBCDIC"
    offset = "distance_from_center_of_the_source_point_to_the_center_of_the_receiver_group"
    assert [getattr(trace.header, offset) for trace in segy.traces] == [0, 12, 30]
    for trace, row in zip(segy.traces, rows.itertuples(), strict=True):
        assert trace.header.delay_recording_time == 0
        np.testing.assert_allclose(trace.data, np.pad(row.trace, (round(row.start_s / 0.002), 0)), atol=1e-7)
    datum = "the top of the log" if well == UNTIED else "sea level (elevation 0.00 m)"
    assert all(words in text for words in ("Angles: 0 12.5 30", "impedance is a peak", "Ricker, 30 Hz", datum))


def test_a_time_datum_above_the_sea_is_written_as_a_positive_height(tmp_path):
    write_las(tmp_path / "a.las", uniform(200))
    levels = [f"{depth},{(depth - 100) / 3}\n" for depth in range(120, 301, 20)]
    (tmp_path / "a.csv").write_text("".join(["MD (m),OWT (ms)\n", *levels]))
    (tmp_path / "wells.csv").write_text("path,checkshots,elevation_m,srd_m\na.las,a.csv,400,300\n")
    results = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), synthetics={"a": {"angles_deg": 0}}, **SMALL)
    with segyio.open(file_of(results, "a", "sgy"), ignore_geometry=True) as file:
        assert file.header[0][segyio.su.gdel] / -file.header[0][segyio.su.scalel] == 300
    assert lasio.read(file_of(results, "a", "time.las")).params["SRD"].value == 300


def test_a_well_without_checkshots_is_marked(results):
    rows = results.synthetics.query("status == 'ok'").set_index("well")
    assert rows["tied"].to_dict() == {UNTIED: False, "synthetic_tied": True}
    assert "not tied" in rows["message"][UNTIED] and rows["path"][UNTIED].endswith(".untied")
    assert (traces(results, UNTIED, "log")["start_s"] == 0).all()


def test_the_files_of_the_blocks_hold_the_tables_layers_which_keep_the_vertical_time(results):
    layers = results.amplitude_layers.query("well == 'synthetic_tied'").reset_index(drop=True)
    pd.testing.assert_frame_equal(pd.read_csv(file_of(results, "synthetic_tied", "blocks.csv")), layers, atol=1e-5)
    las = read_conforming(file_of(results, "synthetic_tied", "blocks.las").read_bytes())
    np.testing.assert_allclose(las["VS"], layers["vs_m_s"][layers["top_m"].searchsorted(las.index, "right") - 1], 1e-5)
    table, (top, base) = results.time_depth.query("well == 'synthetic_tied'"), las.index[[0, -1]]
    expected = np.ptp(np.interp([top, base], table["depth_m"], table["time_s"]))
    assert (layers["thickness_m"] / layers["vp_m_s"]).sum() == pytest.approx(expected, abs=1e-3)
    assert pd.read_csv(file_of(results, UNTIED, "blocks.csv"))["well"][0] == f"'{UNTIED}"


def test_the_logs_in_time_follow_time_depth_and_give_the_convolution(results):
    las, table = lasio.read(file_of(results, "synthetic_tied", "time.las")), results.time_depth
    table = table.query("well == 'synthetic_tied'")
    assert (las.curves[0].mnemonic, las.curves[0].unit, las.well["STEP"].value) == ("TIME", "MS", 2)
    np.testing.assert_allclose(las.index, 2000 * np.interp(las["TVD"], table["depth_m"], table["time_s"]), atol=0.4)
    np.testing.assert_allclose([las["AI"], las["SI"]], las["RHOB"] * [las["VP"], las["VS"]], rtol=1e-5)
    row = next(traces(results, "synthetic_tied", "convolution").itertuples())
    lags = row.start_s + 0.002 * np.arange(len(row.trace))[:, None] - (las.index[1:] - 1) / 1000
    assert rms(ricker(lags) @ np.diff(np.log(las["AI"])) / 2 - row.trace) < 0.06 * rms(row.trace)


def planned(folder, **settings):
    config = Config.model_validate({"well_sheet": str(folder / "wells.csv")} | SMALL | settings)
    return {step: set(jobs) for step, jobs in Plan.make(config, folder / "results").graph.items()}


def test_an_edit_of_the_wavelet_or_of_the_trace_runs_the_job_again(tmp_path):
    def write_wavelet(frequency):
        np.savetxt(tmp_path / "wavelet.txt", [(ms, ricker(ms / 1000, frequency)) for ms in range(-60, 61, 2)])

    write_las(tmp_path / "a.las", uniform())
    (tmp_path / "wells.csv").write_text("path,seismic\na.las,a.sgy\n")
    assert planned(tmp_path)["synthesize"] == set()
    keys = {"synthetics": {"own": {"wavelet": str(tmp_path / "wavelet.txt")}}}
    with pytest.raises(SetupError, match="wavelet.txt.*cannot read it"):
        planned(tmp_path, **keys)
    write_wavelet(30)
    write_segy(tmp_path / "a.sgy", [1, 2, 3])
    first = planned(tmp_path, **keys)
    assert first == planned(tmp_path, **keys)
    write_wavelet(31)
    second = planned(tmp_path, **keys)
    assert {step for step in first if first[step] != second[step]} == {"synthesize", "draw", "aggregate", "report"}
    write_segy(tmp_path / "a.sgy", [1, 2, 4])
    assert planned(tmp_path, **keys)["synthesize"] != second["synthesize"]


def test_a_users_own_column_named_seismic_asks_for_no_tie(tmp_path, capsys):
    for name in "ab":
        write_las(tmp_path / f"{name}.las", uniform())
    (tmp_path / "wells.csv").write_text("path,seismic\na.las,3D\nb.las,yes\n")
    results = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), synthetics={"a": {}}, **SMALL)
    assert results.synthetics["layers"].tolist() == [1, 1] and results.seismic_ties.empty
    assert "'seismic'" in capsys.readouterr().err


def test_a_large_seismic_file_is_never_read_for_a_plan_but_a_change_runs_only_its_tie_again(tmp_path):
    write_las(tmp_path / "a.las", uniform())
    (tmp_path / "wells.csv").write_text("path,seismic\na.las,a.sgy\n")
    with (tmp_path / "a.sgy").open("wb") as cube:
        cube.truncate(10**12)  # of holes, which would take an hour to hash
    plain, first = planned(tmp_path), planned(tmp_path, synthetics={"a": {}})
    assert first == planned(tmp_path, synthetics={"a": {}})
    times = (tmp_path / "a.sgy").stat()
    with (tmp_path / "a.sgy").open("r+b") as cube:
        cube.seek(10**9)
        cube.write(b"1")
    os.utime(tmp_path / "a.sgy", ns=(times.st_atime_ns, times.st_mtime_ns))
    second = planned(tmp_path, synthetics={"a": {}})
    assert {step for step in first if first[step] != second[step]} == {"synthesize", "draw", "aggregate", "report"}
    assert planned(tmp_path) == plain
    (tmp_path / "a.sgy").unlink()


def test_the_tie_uses_the_sonic_that_has_no_shear_and_the_survey_leads_it_through_a_cube(tmp_path):
    vp, vs, rho = bedded_curves(1)
    depth = 1000 + 0.5 * np.arange(1200)
    write_las(tmp_path / "a.las", uniform(1200, vp=vp, vs=np.where(depth > 1450, vs, np.nan), rho=rho, depth=depth))
    # The well steps 25 m to the east, high above the log.
    stations = [(0, 0, 0, 0), (100, 0, 0, 0), (150, 29.3, 90, 12.5), (200, 0, 0, 25), (2000, 0, 0, 25)]
    rows = [f"{md},{inclination},{azimuth},{405_005 + east},6007000\n" for md, inclination, azimuth, east in stations]
    (tmp_path / "a.csv").write_text("".join(["MD,Inc,Azi,X (m),Y (m)\n", *rows]))
    headers = [{181: ("i", 405_000 + 25 * step), 185: ("i", 6_007_000)} for step in range(4)]
    lower = bedded_well().edges.mean() < TIMES
    traces = [np.where(lower, recorded(0.02 * step + 0.001, 50), recorded(0.02 * step, 50)) for step in range(4)]
    write(tmp_path / "a.sgy", traces, headers)
    (tmp_path / "wells.csv").write_text("path,seismic,survey\na.las,a.sgy,a.csv\n")
    synthetics = {"a": {"angles_deg": 0, "wavelet": "seismic"}}
    results = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), synthetics=synthetics, **SMALL)
    (tie,), (gather,) = results.seismic_ties.itertuples(), results.synthetics.itertuples()
    assert results.wells["top_m"][0] > 1440 and tie.window_s == pytest.approx(np.ptp(bedded_well().edges), abs=0.005)
    assert (tie.status, tie.distance_m) == ("ok", 5) and tie.shift_s == pytest.approx(
        bedded_well().edges[901] + 0.02, abs=0.001
    )
    assert gather.wavelet == tie.wavelet and "estimated from the seismic" in tie.wavelet
    written = read_wavelet(results.folder / f"{gather.path}.wavelet.csv")
    assert (written.start_s, written.interval_s) == pytest.approx((tie.wavelet_start_s, 0.004))
    np.testing.assert_allclose(written.amplitudes, tie.wavelet_trace, atol=1e-6)
    assert tie.lower_shift_s - tie.upper_shift_s == pytest.approx(0.001, abs=4e-4)
    table = pd.read_csv(results.folder / f"{gather.path}.wavelet.csv")
    turned = (hilbert(table["amplitude"], 1000)[: len(table)] * np.exp(1j * np.radians(tie.phase_deg))).real
    np.testing.assert_allclose(table["rotated"], turned, atol=0.01)
    assert Seismic(results.folder / f"{gather.path}.sgy").coordinates(((181, 185),)).tolist() == [
        [405_005],
        [6_007_000],
    ]


@pytest.fixture(scope="module")
def example():
    well = Well(read_well_sheet(EXAMPLE / "wells.csv", [])[0][1])
    log = well.read(Logs())
    return Sonic(log, edge_times(log, well.tables["time_depth"][0]), True)


@pytest.mark.parametrize("case", list(pd.read_csv(CASES / "expected.csv").itertuples()), ids=lambda case: case.file)
def test_each_case_ties_as_the_plain_trace_does_or_names_its_fault(example, case):
    try:
        if case.use == "wavelet":
            found = tie(CASES / "base.sgy", read_wavelet(CASES / case.file), example)
        else:
            found = tie(CASES / case.file, sonic=example)
    except InputError as error:
        assert case.expect != "read" and ("not a time" in str(error) or "sample numbers" in str(error))
        return
    assert case.expect != "refuse" and bool(tie_warnings(found)) == (case.expect == "either")
    if case.file != "start_in_text.sgy":
        assert found.match.shift == pytest.approx(0.0079, abs=3e-4) and found.match.correlation > 0.975
        assert np.degrees(found.match.phase) == pytest.approx(20, abs=3)


def test_the_real_wells_tie_with_default_settings(real_wells, field, tmp_path):
    volve = f"{field}/no_volve_19A.las,{field}/no_volve_19A_checkshots.txt,{field}/no_volve_surveys.csv"
    rows = [
        f"torosa,{real_wells}/au_torosa1.las,{field}/au_torosa1_checkshots.txt,,{field}/au_torosa1_seismic.sgy",
        f"volve,{volve},{field}/no_volve_19A_seismic.sgy",
        f"volve_gather,{volve},{field}/no_volve_19A_gather.sgy",
    ]
    (tmp_path / "wells.csv").write_text("\n".join(["name,path,checkshots,survey,seismic", *rows]))
    synthetics = {"a": {"angles_deg": [0, 10, 20, 30]}}
    results = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), synthetics=synthetics, **SMALL)
    ties, angles = results.seismic_ties.set_index("well"), results.angle_ties
    assert set(ties["status"]) == {"ok"} and set(ties["warning_codes"]) == {""}
    assert ties["correlation"]["torosa"] >= 0.82 and ties["correlation"]["volve"] >= 0.88
    assert ties["shift_s"]["torosa"] == pytest.approx(0.009, abs=0.003)
    assert angles["angle_deg"].tolist() == [0, 10, 20, 30] and angles["correlation"].mean() >= 0.78
