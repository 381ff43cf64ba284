"""Wells in several files."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from slantwise.errors import InputError
from support.files import bedded, logged, read_well, write_las


@pytest.fixture
def join(tmp_path):
    def read_joined(*files, rows=None, **keys):
        paths = [write_las(tmp_path / f"{'abcd'[at]}.las", columns) for at, columns in enumerate(files)]
        own = [(rows or {}).get(at, {}) for at in range(len(files))]
        others = [{"name": "a", "path": str(path)} | row for path, row in zip(paths[1:], own[1:], strict=True)]
        return read_well(paths[0], {"joined": others} | own[0], **keys)

    return read_joined


def run(top, base, step=0.5, line="DT.US/M", value=300):
    return {"DEPT.M": np.arange(top, base + step / 2, step), line: value}


def origins(reading, curve="vp"):
    notes = (note for note in reading.notes("source") if note.curve == curve)
    return sorted((note.top_md_m, note.base_md_m, note.message.split()[-1]) for note in notes)


@settings(max_examples=20)
@given(st.integers(0, 99), st.integers(5, 50), st.integers(0, 5), st.permutations(range(3)))
def test_a_log_that_is_cut_up_is_put_together_again(join, seed, cut, overlap, order):
    whole = bedded(seed, 60)
    sonics = {line: values for line, values in whole.items() if "RHOB" not in line}
    files = [{line: values[rows] for line, values in sonics.items()} for rows in (slice(cut + overlap), slice(cut, 60))]
    files.append({line: whole[line][::-1] for line in ("DEPT.M", "RHOB.K/M3")})
    log, well = join(*(files[at] for at in order))
    assert_allclose([log.depth, log.vp, log.vs, log.rho], list(whole.values()), rtol=1e-10)
    assert (len(well.files), log.flags.any(), any(note.warning for note in well.notes)) == (3, False, False)


def test_runs_and_tools_may_differ_in_name_unit_and_step(join):
    feet = {"DEPTH.FT": np.arange(500, 700, 0.5), "AC.US/F": 300 * 0.3048}
    density = run(120, 180, 0.1, "RHOB.K/M3", 2000 + np.arange(120, 180.05, 0.1))
    reading = join(run(100, 160), feet, density)
    assert reading.log.vp == pytest.approx(1e6 / 300)
    assert np.diff(reading.log.depth).min() > 0.15
    merged = reading.log.flags[2] == 0
    assert reading.log.rho[merged] == pytest.approx(2000 + reading.log.depth[merged], abs=0.05)
    assert origins(reading) == [
        (100, 160, "a.las"),
        (pytest.approx(160.32, abs=0.01), pytest.approx(213.21, abs=0.01), "b.las"),
    ]
    assert origins(reading, "rho") == [(120, pytest.approx(180, abs=0.1), "c.las")]
    assert (reading.well.facts["vp_curve"], reading.well.facts["vp_unit"]) == ("DT, AC", "us/m, us/ft")


def test_the_upper_row_wins_an_overlap_and_a_disagreement_is_a_warning(join):
    upper, lower = run(100, 160), run(150, 200, value=330)
    (note,) = join(upper, lower).notes("overlap")
    assert (note.warning, note.top_md_m, note.base_md_m) == (True, 150, 160)
    assert "of a.las and that of b.las disagree by 10%" in note.message
    assert origins(join(lower, upper)) == [(100, 149.5, "b.las"), (150, 200, "a.las")]
    assert not join(upper, run(150, 200, value=303)).notes("overlap")


def test_a_rows_interval_sets_the_splice(join):
    reading = join(run(100, 160), run(150, 200), rows={0: {"base_md_m": 152}})
    assert origins(reading) == [(100, 152, "a.las"), (152.5, 200, "b.las")]


def test_a_later_runs_casing_and_a_modelled_curve_give_way(join):
    cased = run(150, 300, line="DT.US/F", value=np.append(logged(0, 60, 57, 0.3), logged(1, 241, 100, 5)))
    reading = join(run(100, 300, line="DT_SYN.US/M"), cased, run(120, 179.5))
    assert origins(reading) == [(100, 119.5, "a.las"), (120, 179.5, "c.las"), (180, 300, "b.las")]
    assert reading.well.facts["vp_estimated_share"] == pytest.approx(40 / 401)
    assert not reading.notes("overlap")


def test_a_gap_between_runs_is_filled_as_any_other(join):
    reading = join(run(100, 120, value=400), run(140, 160, value=200))
    assert reading.p_time_us == pytest.approx(60.5 * 300)
    assert reading.well.facts["vp_interpolated_share"] == pytest.approx(39 / 121)
    assert [(note.top_md_m, note.base_md_m) for note in reading.notes("long_gap")] == [(120, 140)]


def test_a_coarse_run_is_not_a_string_of_gaps(join):
    assert join(run(100, 120, 0.05), run(121, 160, 1)).well.facts["vp_measured_share"] == 1


def test_a_named_curve_need_be_in_one_file_only(join):
    files = run(100, 120) | {"MINE.US/M": 250}, run(100, 120, line="RHOB.G/CC", value=2.4)
    assert join(*files, vp="MINE").log.vp == pytest.approx(4000)
    with pytest.raises(InputError, match="b.las: there is no curve 'ZDEN'"):
        join(*files, rows={1: {"logs": {"rho": "ZDEN"}}})


def test_measured_and_vertical_indexes_are_not_joined(join):
    with pytest.raises(InputError, match="b.las by vertical depth"):
        join(run(100, 120), {"TVD.M": np.arange(100.0, 120), "RHOB.G/CC": 2.4})


def test_a_cement_bond_log_among_a_wells_files_is_left_out(join):
    bond = run(0, 200, line="DT.US/F", value=57 + 30 * (np.arange(401) % 5 == 0)) | {"CBL.MV": 30}
    reading = join(bond, run(100, 200) | {"DTS.US/M": np.nan}, run(100, 200, line="DTS.US/M", value=600))
    assert origins(reading) == [(100, 200, "b.las")]
    (warning,) = [note.message for note in reading.well.notes if note.warning]
    assert warning.startswith("a.las: left out, since this is a cement-bond log")
