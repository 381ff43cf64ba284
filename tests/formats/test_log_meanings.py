"""What a DLIS or CSV log says of its depths, units and columns is honoured."""

from pathlib import Path

import numpy as np
import pytest

from slantwise.errors import InputError
from support.files import NULL, TEST_DATA, las_text, read_well, uniform, write_dlis

CASES = TEST_DATA / "input-cases/times"
DEPTHS = 1000 + np.arange(40.0)


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def with_index_type(path, index_type):
    assert len(index_type) == len("BOREHOLE-DEPTH")
    path.write_bytes(path.read_bytes().replace(b"BOREHOLE-DEPTH", index_type.encode()))
    return path


def test_a_survey_does_not_shorten_a_frame_that_is_indexed_by_vertical_depth():
    reading = read_well(CASES / "vertical_index.dlis", {"survey": str(CASES / "survey_30deg.csv")})
    assert reading.well.facts["base_m"] == pytest.approx(1605, abs=0.01)


@pytest.mark.parametrize(("index", "doubted"), [("TDEP.m", False), ("DEPT.m : Measured depth", True), ("X1.m", False)])
def test_the_index_type_outranks_the_name_and_an_inclination_curve(tmp_path, index, doubted):
    path = write_dlis(tmp_path / "a.dlis", [{index: DEPTHS, "DTCO.us/ft": 100 + DEPTHS % 3, "DEVI.deg": 45}])
    reading = read_well(with_index_type(path, "VERTICAL-DEPTH"))
    assert reading.log.depth == pytest.approx(DEPTHS)
    assert any(note.warning for note in reading.notes("depth")) == doubted


@pytest.mark.parametrize(
    ("unit", "metres"), [("1 in", 0.0254), ("1in", 0.0254), ("0.1 in", 0.00254), ("0.5 ft", 0.1524), ("2.5 mm", 0.0025)]
)
def test_a_units_factor_is_read(tmp_path, unit, metres):
    dlis = write_dlis(tmp_path / "a.dlis", [{f"TDEP.{unit}": DEPTHS / metres, "DTCO.0.1 us/m": 4000 + DEPTHS % 2}])
    rows = "".join(f"{depth / metres:.12g},{4000 + depth % 2}\n" for depth in DEPTHS)
    for path in (dlis, written(tmp_path / "a.csv", f"Depth ({unit}),DT (0.1 us/m)\n{rows}")):
        log = read_well(path).log
        assert (log.depth, log.vp) == (pytest.approx(DEPTHS), pytest.approx(1e7 / (4000 + DEPTHS % 2)))


@pytest.mark.parametrize(
    ("unit", "metres", "doubted"),
    [("0.5 FT", 0.1524, False), (".1IN", 0.00254, False), ("1IN", 0.00254, True), ("1 IN", 0.0254, True)],
)
def test_in_a_las_file_the_dot_before_a_factor_may_be_its_own(tmp_path, unit, metres, doubted):
    reading = read_well(written(tmp_path / "a.las", las_text({f"DEPT .{unit}": DEPTHS / metres, "VP.M/S": 2500})))
    assert reading.log.depth == pytest.approx(DEPTHS)
    assert any(note.warning for note in reading.notes("unit")) == doubted
    with pytest.raises(InputError, match="not a length"):
        read_well(written(tmp_path / "b.las", las_text({"DEPT .5 FT": DEPTHS, "VP.M/S": 2500})))


@pytest.mark.parametrize("line", ["DTCO.us/m", "VP.m/s"])
def test_several_samples_in_a_row_keep_their_traveltime(tmp_path, line):
    slowness = np.random.default_rng(0).uniform(380, 420, (40, 6))
    values = slowness.copy() if line.startswith("DT") else 1e6 / slowness
    values[5, 2], slowness[5, 2] = NULL, np.nan
    reading = read_well(write_dlis(tmp_path / "a.dlis", [{"TDEP.m": DEPTHS, line: values, "GR.gAPI": 60}]))
    assert reading.p_time_us == pytest.approx(np.nanmean(slowness, axis=1).sum())
    assert any("6 values in each row, which were averaged" in note.message for note in reading.notes("file"))


def test_p_and_s_side_by_side_in_one_channel_are_not_averaged(tmp_path):
    both = {"TDEP.m": DEPTHS, "DT.us/m": np.tile([400.0, 700], (40, 1)), "GR.gAPI": 60}
    with pytest.raises(InputError, match="no P sonic"):
        read_well(write_dlis(tmp_path / "a.dlis", [both]))


def test_names_in_a_legacy_code_page_do_not_cost_a_dlis_file(tmp_path):
    path = write_dlis(tmp_path / "a.dlis", [uniform() | {"TEMPXRATURE.degC": 20}], well="Tofte SXr")
    changed = {b"TEMPXRATURE": "TEMPÉRATURE", b"SXr": "Sør", b"FRAME0": "TRAMÉ0"}
    content = path.read_bytes()
    for plain, accented in changed.items():
        content = content.replace(plain, accented.encode("latin-1"))
    path.write_bytes(content)
    reading = read_well(path)
    assert (reading.log.vp, reading.well.facts["header_name"]) == (pytest.approx(3000), "Tofte Sør")


@pytest.mark.parametrize(
    "heading",
    ["P wave first break (ms)", "P-wave arrival", "Compressional time", "P_wave_pick_ms", "Sonic integrated [s]"],
)
def test_a_time_along_a_path_is_no_sonic(tmp_path, heading):
    text = (CASES / "log_first_break_as_sonic.csv").read_text().replace("P wave first break (ms)", heading)
    assert np.median(read_well(written(tmp_path / "a.csv", text)).log.vp) == pytest.approx(2500)
    alone = "".join(line.rpartition(",")[0] + "\n" for line in text.splitlines())
    with pytest.raises(InputError, match="no P sonic"):
        read_well(written(tmp_path / "b.csv", alone))


def test_sparse_rows_above_the_sonic_are_no_fault_but_a_lone_sample_is(tmp_path):
    log = read_well(CASES / "log_sparse_rows_above.csv").log
    assert (len(log.depth), log.depth[0]) == (40, 1000)
    text = Path(CASES / "log_sparse_rows_above.csv").read_text().replace("\n0,0,\n", "\n0,0,2500\n")
    with pytest.raises(InputError, match="line 2: the depth 0 is far from its neighbour"):
        read_well(written(tmp_path / "a.csv", text))


@pytest.mark.parametrize("typed", ["Run 1 speed (m/s)", "run 1 speed", "RUN_1_SPEED"])
def test_a_heading_may_be_named_as_it_is_typed(typed):
    assert read_well(CASES / "log_heading_as_typed.csv", vp=typed).log.vp[0] == 2600


def test_a_typed_heading_tells_columns_apart_by_their_units(tmp_path):
    text = "Depth (m),VP (m/s),VP (ft/s)\n10,2500,10000\n11,2510,10000\n12,2520,10000\n"
    assert read_well(written(tmp_path / "a.csv", text), vp="VP (ft/s)").log.vp == pytest.approx(3048)


def test_sparse_rows_may_hold_another_velocity_than_the_sonic(tmp_path):
    rows = "".join(f"{depth},2400,{2500 + depth % 3}\n" for depth in DEPTHS)
    text = f"Depth (m),Interval velocity (m/s),VP (m/s)\n0,1480,\n500,2000,\n{rows}"
    assert read_well(written(tmp_path / "a.csv", text)).log.depth == pytest.approx(DEPTHS)


def test_the_gamma_ray_may_be_named_by_its_heading_too(tmp_path):
    rows = "".join(f"{depth},3000,1500,{20 + 100 * (depth >= 1020)}\n" for depth in DEPTHS)
    path = written(tmp_path / "a.csv", f"Depth (m),VP (m/s),VS (m/s),Gamma Ray (API)\n{rows}")
    log = read_well(path, anisotropy={"method": "gamma_ray", "curve": "Gamma Ray", "epsilon": 0.2}).log
    assert log.thomsen[0][[0, -1]] == pytest.approx([0, 0.2])


def test_headings_may_be_quoted_and_behind_a_percent_sign():
    log = read_well(TEST_DATA / "input-cases/reading/quoted_heading.txt").log
    assert (log.depth[0], round(log.depth[-1])) == (2000, 2020)
    assert (log.vp[0], log.vs[0]) == pytest.approx((2453, 1077))


@pytest.mark.parametrize(
    "heading",
    [
        "% depth(m) vp(km/s)",
        "% from a script\n%'depth (m)' 'vp (km/s)'",
        '#"depth (m)" "vp (km/s)"',
        "'depth' 'vp'\n'm' 'km/s'",
        "%depth vp\n%m km/s",
    ],
)
def test_the_ways_that_scripts_write_headings(tmp_path, heading):
    (tmp_path / "a.txt").write_text(heading + "".join(f"\n{100 + row} 2.5" for row in range(9)) + "\n% end\n")
    assert read_well(tmp_path / "a.txt").log.vp.tolist() == [2500] * 9


def test_a_faulty_part_of_a_table_fails_the_well_if_it_has_a_curve_that_is_named_as_typed(tmp_path):
    rows = [f"A-1,{100 + row},3000" for row in range(9)] + [f"A 1,{depth},3000" for depth in ("109", "x", "111")]
    (tmp_path / "a.csv").write_text("\n".join(["well,depth (m),my log (qq/s)", *rows, ""]))
    with pytest.raises(InputError, match="the depth 'x' is not a number"):
        read_well(tmp_path / "a.csv", vp="my log (qq/s)", vp_unit="m/s")
