"""Running averages, as a table and as LAS files."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import slantwise as sw
from slantwise.config import Logs, Upscaling
from slantwise.formats.sources import Source
from slantwise.logs.log import Flag, Log
from slantwise.steps.ingest import ingest
from slantwise.steps.runtime.job import for_each_well
from slantwise.steps.runtime.stored import log_columns
from slantwise.steps.upscale import upscale
from slantwise.store.parts import Part
from support.files import bedded, las_text, read_well, write_las
from support.las_standard import read_conforming
from support.runs import SMALL, run_steps

CURVES = {"VP": "vp", "VS": "vs", "RHOB": "rho", "EPSILON": "epsilon", "DELTA": "delta", "GAMMA": "gamma"}


def through_workflow(folder, path, **upscaling):
    results = run_steps(folder, [path], upscaling={"seismic": upscaling}, **SMALL)
    (written,) = (results.folder / "upscaled").iterdir()
    return results.upscaled, read_conforming(written.read_bytes()), written


def through_steps(folder, path, **upscaling):
    """As `through_workflow`, without the studies and pages."""
    inputs = {name: folder / f"{name}.parquet" for name in ("wells", "samples")}
    outputs = {name: folder / f"{name}.parquet" for name in ("upscaled", "documents")}
    ingest([Source(name="w", path=str(path))], Logs(), inputs)
    upscale("u", Upscaling(**upscaling), inputs, outputs)
    written = folder / "upscaled.las"
    written.write_bytes(Part(outputs["documents"]).read("w")["content"][0].encode())
    return Part(outputs["upscaled"]).read("w"), read_conforming(written.read_bytes()), written


def step_alone(folder, log, **upscaling):
    """With the inputs that the first release passed."""
    paths = {name: folder / f"{name}.parquet" for name in ("samples", "upscaled", "documents")}
    inputs = {"samples": paths.pop("samples")}
    for_each_well(["w"], inputs, lambda _: {"samples": [log_columns(log)]})
    upscale("u", Upscaling(**upscaling), inputs, paths)
    documents = Part(paths["documents"])
    return documents.failures.get("w") or read_conforming(documents.read("w")["content"][0].encode())


def log_at(depth, **changed):
    vp = np.random.default_rng(0).uniform(2500, 4500, len(depth))
    fields = {"vp": vp, "vs": vp / 2, "rho": 0 * vp + 2400, "flags": np.zeros((3, len(depth)), dtype=np.int8)}
    return Log(depth, depth, **fields | changed)


def assert_is_the_average(las, log, depths):
    medium = sw.upscale(log.layers(), las.params["LENGTH"].value, las.params["WINDOW"].value, depths)
    for mnemonic, name in CURVES.items():
        assert_allclose(las[mnemonic], getattr(medium, name), rtol=1e-7, atol=1e-6)


def test_the_table_and_the_file_hold_the_average_and_name_the_well(tmp_path):
    path = tmp_path / "Å: 1.las"
    path.write_text(las_text(bedded(2), "15/9-F-4").replace("~Curve", "UWI. 0512345678W500 :\n~Curve"))
    table, las, written = through_workflow(tmp_path, path, window="gaussian", frequency_hz=30)
    log = read_well(path).log
    assert 30 * table["length_m"][0] / table["vs_m_s"].min() == pytest.approx(1 / 3, rel=0.01)
    assert_allclose(table["gamma"], sw.upscale(log.layers(), table["length_m"][0], "gaussian", log.depth).gamma)
    assert_is_the_average(las, log, las.index)
    assert (las.well["WELL"].value, las.well["UWI"].value) == ("15/9-F-4", "0512345678W500")
    assert las.params["DATUM"].value in las.curves["DEPT"].descr
    assert (las.params["CALIBRATED"].value, las.params["ANISOTROPY"].value) == ("NO", "LAYERING")
    assert_allclose(read_well(written).log.vs, las["VS"])


@pytest.mark.parametrize(
    ("depth", "keys", "step", "first"),
    [
        (0.1524 * np.arange(1000, 1200), {}, 0.1524, 152.4),
        (100.5 + np.arange(200), {}, 1, 101),
        ((100.03 + 0.1524 * np.arange(2000)).round(2), {}, 0.1524, 100.1268),
        (50.0 + 100 * np.arange(10), {}, 50, 50),
        (100 + np.arange(200) ** 1.1, {}, 0, 100),
        (100 + np.arange(200) ** 1.1, {"step_m": 3}, 3, 102),
        (np.array([100.3, 101.3]), {}, 0, 100.3),
    ],
    ids=["whole", "shifted", "rounded", "coarse", "uneven", "chosen", "too short to shift"],
)
def test_depths_are_whole_steps(tmp_path, depth, keys, step, first):
    las = step_alone(tmp_path, log_at(depth), **keys)
    assert (las.well["STEP"].value, las.index[0]) == (step, first)
    assert_is_the_average(las, log_at(depth), las.index)


def test_a_step_longer_than_the_log_is_refused(tmp_path):
    assert "`step_m` must give" in step_alone(tmp_path, log_at(np.arange(20.0)), step_m=50)


@pytest.mark.parametrize("index", ["vertical", "measured"])
def test_either_depth_is_the_index_and_the_file_reads_back_as_the_same_well_path(tmp_path, index):
    columns = bedded(3)
    path = write_las(tmp_path / "slanted.las", columns | {"TVD.M": 20 + 0.8 * columns["DEPT.M"]})
    _, las, written = through_steps(tmp_path, path, index=index)
    vertical, measured = (las["TVD"], las.index) if index == "measured" else (las.index, las["MD"])
    assert_allclose(vertical, 20 + 0.8 * measured)
    assert_is_the_average(las, read_well(path).log, vertical)
    assert_allclose(read_well(written).log.depth, vertical)


@pytest.mark.parametrize("gap", ["nulls", "no rows"])
def test_a_filled_gap_is_flagged(tmp_path, gap):
    columns = bedded(4)
    for name in ("VP.M/S", "VS.M/S"):
        columns[name][50:100] = np.nan
    if gap == "no rows":
        columns = {name: np.delete(values, np.s_[50:100]) for name, values in columns.items()}
    table, las, _ = through_steps(tmp_path, write_las(tmp_path / "gap.las", columns), step_m=1)
    beyond = abs(las.index - 175) - 25
    assert las["FILL_FLAG"][beyond < 5].all()
    assert not las["FILL_FLAG"][beyond > 5].any()
    assert_allclose(las["FILL_SHARE"], np.clip(0.5 - beyond / 10, 0, 1), atol=0.05)
    assert_array_equal(table["filled"], abs(table["depth_m"] - 175) < 30)


def test_each_doubt_about_the_log_is_in_the_file(tmp_path):
    depth, flags = np.arange(100.0), np.zeros((3, 100), dtype=np.int8)
    flags[0, 20], flags[1, 50], flags[2, 80] = Flag.SUSPECT, Flag.ESTIMATED, Flag.ESTIMATED
    log = log_at(depth, flags=flags, thomsen=np.outer([0.2, 0.1, 0.15], np.ones(100)), uncalibrated_vp=depth + 3000)
    las = step_alone(tmp_path, log)
    for mnemonic, middle in {"SUSP_FLAG": 20, "EST_FLAG": 50, "RHO_FLAG": 80}.items():
        assert_array_equal(las[mnemonic], abs(depth - middle) <= 5)
    assert (las.params["CALIBRATED"].value, las.params["ANISOTROPY"].value) == ("YES", "ASSUMED")
    assert "calibrated to checkshots" in las.other
    assert (las["EPSILON"] > 0.2).all()
    assert_is_the_average(las, log, depth)
