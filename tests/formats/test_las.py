import csv
import hashlib
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwise import limits
from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.sources import Source
from slantwise.logs.well import Well
from support.damage import DAMAGES, assert_sound_or_clear, damaged, reads_at_least
from support.files import TEST_DATA, bedded, las_text, read_well, uniform, write_las

CASES = TEST_DATA / "las-cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
GOOD = (CASES / "good.las").read_text()
CAUSES = {
    "ragged_one_short.las": r"line \d+ has 3 values",
    "blank_field_four_rows.las": r"line \d+ has 3 values",
    "extra_column.las": r"line \d+ has 5 values",
    "depth_unit_conflict.las": "units conflict.*depth_unit",
    "time_index_header_m.las": "indexed by time",
    "empty_data.las": "empty",
    "not_las.las": "not a LAS file",
    "lidar.las": "LiDAR",
}


@pytest.fixture
def read(tmp_path):
    def read_content(content, **settings):
        (tmp_path / "well.las").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_well(tmp_path / "well.las", **settings)

    return read_content


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_oddity_gives_the_right_time_or_names_the_cause(case):
    # The listed times are through the whole P log, and one file's shear starts late.
    try:
        time = read_well(CASES / case["file"], extent="p").p_time_us
    except InputError as error:
        assert case["outcome"] in ("refuse", "either")
        assert re.search(f"{case['file']}: .*" + CAUSES.get(case["file"], r"line \d+"), str(error))
    else:
        assert case["outcome"] in ("read", "either")
        assert time == pytest.approx(float(case["vertical_p_time_us"]), rel=1e-9)


def test_the_default_extent_starts_where_the_shear_does():
    assert read_well(CASES / "long_nulls_on_top_runon_below.las").p_time_us == pytest.approx(70 * 0.5 * 300)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp437", "mac-roman"]
)
def test_any_encoding_and_line_end(read, encoding, newline):
    assert read(GOOD.replace("US/M", "µs/m").replace("\n", newline).encode(encoding)).p_time_us == pytest.approx(630)


def test_a_file_that_holds_a_url_is_only_text(read):
    with pytest.raises(InputError, match="not a LAS file"):
        read("file:///no/such/well.las")


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("100.5 310 620", "line 16 has 3 values"),
        ("100.5 310 620 2310 7", "line 16 has 5 values"),
        ("310 620 2310 100.5", "line 16: the depth 310 is out of order"),
        ("1O0.5 310 620 2310", "line 16: the depth '1O0.5'"),
        ("#N/A 310 620 2310", "line 16: the depth '#N/A'"),
        ("100.5 310 \x00\x00 2310", "line 16 holds binary"),
    ],
)
def test_a_faulty_row_is_named_by_its_line(read, row, fault):
    with pytest.raises(InputError, match=fault):
        read(GOOD.replace("100.5 310 620 2310", row))


def test_a_row_on_the_title_line_is_not_lost_silently(read):
    with pytest.raises(InputError, match="line 14 has data beside"):
        read(GOOD.replace("~A\n", "~A "))


@pytest.mark.parametrize("title", ["~Data", "~LOG DATA", "~ ascii", "~A 1 2 3 4", "~A DEPT DT DTS RHOB\nm us/m us/m -"])
def test_other_titles_of_the_data(read, title):
    assert read(GOOD.replace("~A", title)).p_time_us == pytest.approx(630)


@pytest.mark.parametrize(
    "cell", ['"fine sand"', "'fine sand'", "12-MAR-2020", "2020-03-12 10:11:12", "15-191-227", "#3"]
)
def test_text_in_an_unused_column(read, cell):
    text = re.sub(r"(?m)^(10\d\.\d) ", rf"\1 {cell} ", GOOD.replace("DT.US/M", "NOTE. : text\nDT.US/M"))
    assert read(text).p_time_us == pytest.approx(630)


@pytest.mark.parametrize("null", ["-9999", "999.00", "999.25", "1e30", "*******", "NULL", "-1.#IND", "#N/A"])
def test_undeclared_nulls_are_filled_and_recorded(read, null):
    reading = read(GOOD.replace("310 620", f"{null} {null}"))
    assert reading.log.vs[1] == pytest.approx(1e6 / 620)
    assert [note.curve for note in reading.notes("interpolated")] == ["vp", "vs"]


def test_quoted_decimal_commas_among_separating_ones(read):
    header, rows = GOOD.split("~A\n")
    quoted = "".join('"' + row.replace(".", ",").replace(" ", '","') + '"\n' for row in rows.splitlines())
    assert read(f"{header}~A\n{quoted}").p_time_us == pytest.approx(630)


def test_a_short_row_and_a_long_row_do_not_cancel(read):
    with pytest.raises(InputError, match="line 16"):
        read(GOOD.replace("620 2310\n", "620\n2310 "))


def test_a_wrapped_row_that_lacks_a_value_is_named(read):
    header, rows = GOOD.replace("WRAP. NO", "WRAP. YES").split("~A\n")
    wrapped = "".join(row.replace(" ", "\n", 1) for row in rows.splitlines(keepends=True))
    assert read(f"{header}~A\n{wrapped}").p_time_us == pytest.approx(630)
    with pytest.raises(InputError, match="starts at line 17"):
        read(f"{header}~A\n{wrapped.replace(' 620', '')}")


@pytest.mark.parametrize("lost", range(2, 19))
def test_a_file_cut_inside_a_row_loses_that_row_with_a_warning(read, lost):
    reading = read(GOOD[:-lost])
    assert reading.p_time_us == pytest.approx(465)
    assert reading.notes("cut_off")[0].warning


def test_a_rounded_stop_is_no_warning_but_a_distant_one_is(read):
    text = las_text(uniform(200))
    assert not read(text.replace("~Curve", "STOP.M 302 :\n~Curve")).notes("cut_off")
    assert read(text.replace("~Curve", "STOP.M 500 :\n~Curve")).notes("cut_off")


def test_thickness_comes_from_uneven_and_repeated_depths_and_never_from_step(read):
    text = las_text(uniform(depth=[10, 11, 11, 14], vp=[2000, 2500, 9, 4000], vs=1000))
    reading = read(text.replace("~Curve", "STEP.M 0.5 :\n~Curve"))
    assert reading.log.layers().thickness.tolist() == [1, 2, 3]
    assert reading.p_time_us == pytest.approx(500 + 800 + 750)
    assert reading.notes("repeated_depth")[0].top_md_m == 11


@pytest.mark.parametrize("name", ["DEPT.M", "DEPTH.m", "MD.metres", "INDEX.M", "INDEX."])
def test_the_depth_may_have_any_name_that_the_standard_allows(read, name):
    assert read(GOOD.replace("DEPT.M", name)).p_time_us == pytest.approx(630)


def test_a_log_of_two_million_samples(tmp_path):
    count = 2_000_000
    header = las_text({"DEPT.MM": [], "DT.US/M": []})
    (tmp_path / "long.las").write_text(header + "".join(f"{row} {300 + row % 2}\n" for row in range(count)))
    assert read_well(tmp_path / "long.las").p_time_us == pytest.approx(2000 * 300.5)


def test_limits_are_refused_before_parsing(tmp_path, read):
    with (tmp_path / "huge.las").open("wb") as file:
        file.truncate(limits.LAS_BYTES + 1)
    with pytest.raises(InputError, match="over the limit"):
        read_well(tmp_path / "huge.las")
    with pytest.raises(InputError, match="line 19 is longer than the limit"):
        read(GOOD + "1 " * limits.LINE_BYTES)


SOUND = [(CASES / case["file"]).read_bytes() for case in EXPECTED if case["outcome"] == "read"]
SOUND.append(las_text(bedded(0, 30) | {"TVD.M": 90 + 0.9 * np.arange(30)}).encode())
SOUND += [path.read_bytes() for path in sorted((TEST_DATA / "input-cases/las").glob("*.las"))]


@reads_at_least(0.35)
@settings(max_examples=1200)
@given(st.sampled_from(SOUND), DAMAGES)
def test_a_damaged_file_gives_sound_layers_or_a_clear_message(tmp_path, content, changes):
    return assert_sound_or_clear(tmp_path / "damaged.las", damaged(content, changes))


@given(st.integers(0, 1000), st.sampled_from([" ", "   ", "\t", ",", ", ", ";"]), st.booleans(), st.booleans())
def test_delimiters_decimal_commas_and_direction_do_not_change_the_log(tmp_path, seed, gap, commas, upward):
    plain = write_las(tmp_path / "plain.las", bedded(seed, 12))
    header, data = plain.read_text().split("~A\n")
    rows = [gap.join(row.replace(".", ",", 9 * (commas and "," not in gap)).split()) for row in data.splitlines()]
    (tmp_path / "other.las").write_text(header + "~ascii\n" + "\n".join(rows[:: -1 if upward else 1]) + "\n")
    ours, expected = read_well(tmp_path / "other.las").log, read_well(plain).log
    assert np.array_equal(ours.layers().constants, expected.layers().constants)


def las3(*sets):
    """Each set is a name and its columns."""
    text = "~Version\nVERS. 3.0 :\nDLM. COMMA :\n~Well\nNULL. -999.25 :\nWELL. A-1 :\n"
    for name, columns in sets:
        definition, rows = las_text(columns).partition("~Curve\n")[2].split("~A\n")
        text += f"~{name}_Parameter\nRUN. {name} :\n~{name}_Definition\n{definition}"
        text += f"~{name}_Data | {name}_Definition\n{rows.replace(' ', ',')}"
    return text


def test_sets_under_their_own_names_are_merged_but_cores_are_no_logs(read):
    density = {"DEPT.FT": np.arange(300.0, 420, 0.5), "RHOB.K/M3": 2500}
    core = {"DEPT.M": np.arange(100.0, 120), "RHOB.K/M3": 2000}
    reading = read(las3(("Core", core), ("Sonic", uniform(rho=None)), ("Density", density)))
    assert reading.p_time_us == pytest.approx(20e6 / 3000)
    assert reading.log.rho == pytest.approx(2500)
    assert [las.value("RUN") for las, _ in reading.well.files] == ["Sonic", "Density"]
    assert reading.well.files[0][0].other_sets("core")[0].rows()[1][1] == ["101", "2000"]


def test_a_copy_of_the_curves_against_vertical_depth_is_passed_over(read):
    vertical = {"TVD.M": 90.0 + np.arange(40), "VP.M/S": 2000}
    assert read(las3(("Vertical", vertical), ("Log", uniform()))).log.vp == pytest.approx(3000)


def test_a_broken_set_fails_the_well_only_if_it_is_needed(read):
    text = las3(("Sonic", uniform(rho=None)), ("Other", {"DEPT.M": [100, 101, 102], "GR.API": 77}))
    text = text.replace("101,77", "101")
    assert "~Other_Data at line 39: passed over" in read(text).notes("file")[0].message
    with pytest.raises(InputError, match="line 41 has 1 values"):
        read(text.replace("GR.API", "RHOB.G/CC"))


def test_files_of_two_wells_that_follow_one_another_are_not_spliced(read):
    deeper = uniform(depth=120.5 + np.arange(20))
    assert len(read(las_text(uniform(), "A-1") + las_text(deeper, "A 1")).log.depth) == 40
    with pytest.raises(InputError, match="holds 2 wells: A-1, A-2"):
        read(las_text(uniform(), "A-1") + las_text(deeper, "A-2"))


@pytest.mark.parametrize(
    ("lines", "names"),
    [
        ("VERS. 2.0 :\n~W\nWELL. A-1 : WELL\nUWI. : UNIQUE WELL ID\nAPI. 15-057-20950 : API", ("A-1", "15-057-20950")),
        ("VERS. 1.2 :\n~W\nWELL. WELL : A-1\nUWI. UNIQUE WELL ID : 100/01", ("A-1", "100/01")),
        ("VERS. 2.0 :\n~W\nWELL. : WELL NAME\nUWI. -999.25 : UNIQUE WELL ID", ("", "")),
    ],
)
def test_the_wells_name_and_identifier(read, lines, names):
    facts = read(f"~V\n{lines}\n~Curve" + GOOD.partition("~Curve")[2]).well.facts
    assert (facts["header_name"], facts["uwi"]) == names


def test_a_file_that_is_no_log_still_has_its_hash(tmp_path):
    (tmp_path / "a.las").write_text("nothing")
    well = Well(Source(name="a", path=str(tmp_path / "a.las")))
    with pytest.raises(InputError):
        well.read(Logs())
    assert well.facts["sha256"] == hashlib.sha256(b"nothing").hexdigest()
