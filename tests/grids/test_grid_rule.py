"""From a config to NonLinLoc's files, read back with nllgrid."""

import numpy as np
import pytest
from nllgrid import NLLGrid
from numpy.testing import assert_allclose
from pydantic import ValidationError

import slantwise as sw
from slantwise.config import Config, Grid
from slantwise.models import well_grids
from slantwise.pipeline.planning.plan import Plan
from support.files import bedded, uniform, write_las
from support.runs import SMALL, Results, run_plan, run_steps

AXES = {"depths_m": {"start": 120, "stop": 280, "step": 20}, "offsets_m": {"stop": 150, "step": 25}}
COVER = {"vp_m_s": 3000, "vs_m_s": 1500, "rho_kg_m3": 2300}  # as the log
STATIONS = """name,x_m,y_m,depth_m,elevation_m
001,435210.25,6478566.5,150,
../up,30,40,150,
surface,0,0,,25
lost,0,0,,
sky,0,0,,90
torn,0,0,150,10
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Uniform rock from 100 to 300 m below a rig floor that is 25 m above the sea, in one well of known elevation."""
    folder = tmp_path_factory.mktemp("grids")
    write_las(folder / "a.las", uniform(200))
    write_las(folder / "b.las", uniform(200, vs=None))
    (folder / "wells.csv").write_text("path,elevation_m\na.las,25\nb.las,\n")
    (folder / "stations.csv").write_text(STATIONS)
    listed = {"station_depths_m": [150], "waves": "P"}
    grids = {
        "array": {"stations": str(folder / "stations.csv"), "overburden": COVER, **AXES},
        "../Deep": listed | {"depths_m": [290, 340], "offsets_m": [70, 100, 130], "method": "rays"},
        "bare": listed | AXES | {"station_depths_m": [0, 150]},
        "high": listed | AXES | {"depths_m": [0, 200], "overburden": "checkshots"},
        "fine": listed | AXES | {"offsets_m": {"stop": 1000, "step": 0.001}},
        "many": {"station_depths_m": list(range(20)), "depths_m": {"stop": 1500, "step": 1}}
        | {"offsets_m": {"stop": 1500, "step": 1}},
        "far": listed | {"depths_m": [200, 9000], "offsets_m": [0, 20_000], "frequency_hz": 300},
        "missing": {"stations": str(folder / "none.csv"), **AXES},
    }
    return run_steps(folder, well_sheet=str(folder / "wells.csv"), grids=grids, **SMALL)


def row_of(results, grid, station, wave="P", well="a"):
    (row,) = results.grids.query(
        "grid == @grid and station == @station and wave == @wave and well == @well"
    ).itertuples()
    return row


@pytest.mark.parametrize(("wave", "speed"), [("P", 3000), ("SH", 1500)])
@pytest.mark.parametrize(
    ("station", "label", "place"),
    [("001", "001", (435210.25, 6478566.5, 150)), ("../up", "_._up", (30, 40, 150)), ("surface", "surface", (0, 0, 0))],
)
def test_nllgrid_reads_the_times_and_the_station(results, wave, speed, station, label, place):
    row = row_of(results, "array", station, wave)
    assert (row.status, row.path) == ("ok", f"grids/a/array/layer.{wave}.{label}.time.hdr")
    grid = NLLGrid(str(results.folder / row.path))
    assert (grid.type, grid.station, grid.proj_name, grid.array.shape) == ("TIME2D", label, "NONE", (1, 7, 9))
    assert_allclose([grid.sta_x, grid.sta_y, grid.sta_z], np.divide(place, 1000), rtol=0, atol=1e-7)
    assert_allclose([grid.y_orig, grid.z_orig, grid.dy, grid.dz], [0, 0.12, 0.025, 0.02])
    distances = np.hypot(25 * np.arange(7)[:, None], 120 + 20 * np.arange(9) - place[2])
    assert_allclose(grid.array[0], distances / speed, rtol=0, atol=1e-5)
    assert "25.0 m above sea level" in row.datum and row.depth_m == place[2]
    assert ("overburden" in row.message, "Label its picks" in row.message) == (place[2] == 0, label != station)


def test_offsets_start_at_zero_and_the_rock_goes_on_below_the_log(results):
    row = row_of(results, "../Deep", "Z150")
    grid = NLLGrid(str(results.folder / row.path))
    assert (results.folder / row.path).resolve().parents[2] == (results.folder / "grids").resolve()
    assert_allclose(grid.array[0], np.hypot(30 * np.arange(6)[:, None], [140, 190]) / 3000, rtol=1e-5)
    assert "Below 300 m there is no log" in row.message and "offsets start at 0" in row.message


@pytest.mark.parametrize(
    ("grid", "station", "well", "words"),
    [
        ("array", "lost", "a", "stations.csv, line 5: the station needs a number for its depth"),
        ("array", "sky", "a", "depth of -65 m below the log's zero (25.0 m above sea level), but the overburden"),
        ("array", "torn", "a", "its elevation puts it 15 m below"),
        ("array", "surface", "b", "Give `elevation_m`"),
        ("bare", "Z0", "a", "Give the grid an `overburden`"),
        ("high", "Z150", "a", "has no checkshots"),
        ("fine", "Z150", "a", "1,000,001 offsets are over the limit"),
        ("many", "Z3", "a", "divide the stations"),
        ("far", "Z150", "a", "use `method: rays`"),
        ("missing", "", "a", "none.csv cannot be read"),
    ],
)
def test_what_fails_is_a_row_with_the_cure(results, grid, station, well, words):
    row = row_of(results, grid, station, well=well)
    assert (row.status, row.path) == ("failed", "") and words in row.message


def test_failures_cost_nothing_else_and_leave_no_file(results):
    assert (results.wells["status"] == "ok").all() and row_of(results, "bare", "Z150").status == "ok"
    written = {str(path.relative_to(results.folder)) for path in results.folder.glob("grids/*/*/*.hdr")}
    assert written == set(results.grids.query("status == 'ok'")["path"])
    (said,) = results.folder.glob("work/report/*.done")
    assert "Traveltime grids (array): 12 of 24 made" in said.read_text()
    assert "a, grid array, P and SH at lost: stations.csv, line 5" in said.read_text()


def test_s_times_from_estimated_shear_say_so(results):
    said = [
        "estimated" in row_of(results, "array", "001", *one).message for one in (("SH", "b"), ("P", "b"), ("SH", "a"))
    ]
    assert said == [True, False, False]


def test_the_times_are_those_of_every_sample_under_the_overburden_as_it_is_given(tmp_path):
    log, vp, vs = write_las(tmp_path / "a.las", bedded(3)), [2000, 6000, 2000], [900, 3000, 900]
    rows = [
        {"top_m": top, "vp_m_s": p, "vs_m_s": s, "rho_kg_m3": 2200}
        for top, p, s in zip([0, 50, 51], vp, vs, strict=True)
    ]
    keys = {"station_depths_m": 40, "depths_m": [20, 150, 280], "offsets_m": [0, 600], "method": "rays", "waves": "P"}
    results = run_steps(
        tmp_path, [log], grids={"g": keys | {"overburden": {"method": "table", "layers": rows}}}, **SMALL
    )
    layers = sw.Layers.isotropic([50, 1, 49], vp, vs, 2200).then(sw.smooth(sw.read_log(log).layers, 80))
    expected = [sw.first_arrivals(layers, 40, depth, [0, 600]).time for depth in (20, 150, 280)]
    assert_allclose(NLLGrid(str(results.folder / results.grids["path"][0])).array[0].T, expected, rtol=1e-6)


def test_all_depths_share_one_limit_on_work_and_a_stray_station_costs_only_itself(tmp_path, monkeypatch):
    tried, compute = [], well_grids.traveltime_grid
    monkeypatch.setattr(well_grids, "traveltime_grid", lambda *given: tried.append(given[1]) or compute(*given))
    wide = {"depths_m": [100, 1900], "offsets_m": [0, 3000], "frequency_hz": 200, "waves": "SH"}  # a minute a depth
    grids = {
        "fibre": wide | {"station_depths_m": list(range(500, 1500))},
        "stray": AXES | {"station_depths_m": [150, 14_000], "frequency_hz": 400, "waves": "SH"},
    }
    rows = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform(200))], grids=grids, **SMALL).grids
    (message,) = set(rows.query("grid == 'fibre'")["message"])
    assert "use `method: rays`" in message and "1,000 station depths share a limit of 120 minutes" in message
    assert [depth for depth in tried if 500 <= depth < 1500] == [1000]
    assert list(rows.query("grid == 'stray'")["status"]) == ["ok", "failed"]


def test_a_cluster_is_asked_for_more_as_a_grid_grows(tmp_path):
    def requests(stations):
        axes = {"depths_m": {"stop": 2000, "step": 5}, "offsets_m": {"stop": 2000, "step": 5}}
        grids = {"g": axes | {"station_depths_m": list(range(stations))}}
        config = Config.model_validate({"wells": str(write_las(tmp_path / "a.las", uniform())), "grids": grids})
        graph = Plan.make(config, tmp_path / "results").graph
        return [job[kind] for rule, kind in wanted for job in graph[rule].values()]

    wanted = [("grid", "minutes"), ("grid", "memory_mb"), ("aggregate", "memory_mb")]
    assert (np.subtract(requests(100), requests(1)) > [30, 500, 500]).all()


def test_an_edit_of_the_stations_makes_their_grids_again_and_leaves_no_stale_file(tmp_path, monkeypatch):
    log, stations, depths = write_las(tmp_path / "a.las", bedded(1)), tmp_path / "stations.csv", []
    compute = well_grids.traveltime_grid
    monkeypatch.setattr(well_grids, "traveltime_grid", lambda *given: depths.append(given[1::4]) or compute(*given))

    def run(rows, **grids):
        stations.write_text(f"name,x_m,y_m,depth_m\n{rows}")
        config = Config.model_validate({"wells": str(log), "grids": grids, **SMALL})
        ran = run_plan(Plan.make(config, tmp_path / "results"), skip_done=True)
        return {job for job in ran if job.startswith(("grid", "ingest"))}

    array, other = AXES | {"stations": str(stations), "waves": "P"}, AXES | {"station_depths_m": 200, "method": "rays"}
    run("A,0,0,150\nB,9,9,150\n", array=array)
    assert depths == [(150, 80), (150, 60), (150, pytest.approx(320 / 3))]  # the two stations share all of it
    row = Results(tmp_path / "results").grids.iloc[0]
    assert 0 < row.higher_frequency_shift_s <= row.largest_frequency_shift_s < 2e-3 and row.lower_frequency_shift_s > 0
    assert 0.1 < row.filled_share < 0.2 and 0 < row.ray_difference_s < 1e-3
    assert run("A,0,0,150\nB,9,9,150\n", array=array, other=other) == {"grid batch0000.other"}
    assert run("A,0,0,150\nC,9,9,160\n", array=array) == {"grid batch0000.array"}
    left = sorted(path.name for path in (tmp_path / "results/grids").rglob("*"))
    assert left == ["a", "array", *(f"layer.P.{name}.time.{end}" for name in "AC" for end in ("buf", "hdr"))]


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"stations": "s.csv"}, "either `stations`"),
        ({"station_depths_m": None}, "either `stations`"),
        ({"depths_m": [0, 10, 30]}, "evenly spaced"),
        ({"depths_m": [0, "nan"]}, "evenly spaced|finite"),
        ({"depths_m": {"start": 10, "stop": 0, "step": 1}}, "stop lies before start"),
        ({"offsets_m": [-10, 0]}, "cannot be negative"),
    ],
)
def test_a_config_that_means_nothing_is_refused(changed, words):
    with pytest.raises(ValidationError, match=words):
        Grid.model_validate({"station_depths_m": [1]} | AXES | changed)
