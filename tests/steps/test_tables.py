import csv
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from slantwise.steps.runtime.job import for_each_well
from slantwise.store.columns import Coded, from_arrow, to_arrow
from slantwise.store.files import atomic
from slantwise.store.parts import DamagedPartError, Part, schema_of
from slantwise.store.schemas import partial_rows
from slantwise.tables import FORMAT_VERSION, TABLES
from support.files import bedded, write_las
from support.runs import SMALL, run_steps, write_wells

PAIR = "well study wave source_depth_m receiver_depth_m offset_m"
STIFFNESSES = "rho_kg_m3 c11_pa c13_pa c33_pa c44_pa c66_pa"
PROMISED = {
    "wells": "well status message sha256 top_m base_m",
    "layers": f"well study top_m thickness_m vp_m_s vs_m_s {STIFFNESSES}",
    "rays": f"{PAIR} status takeoff_deg ray_parameter_s_m time_s max_weight",
    "media": f"{PAIR} model {STIFFNESSES} epsilon delta gamma",
    "traveltimes": f"{PAIR} model time_s fermat_time_s error_s",
    "waveform_times": f"{PAIR} frequency_hz time_s status",
    "summary": "well study wave model bias_s rms_s max_abs_s",
}


def test_every_table_has_its_schema_and_version_even_if_all_wells_fail(tmp_path):
    (tmp_path / "bad.las").write_text("nothing")
    results = run_steps(tmp_path, [tmp_path / "bad.las"])
    for table in TABLES:
        assert pq.read_schema(results.folder / f"{table}.parquet").equals(schema_of(table))
        assert getattr(results, table).attrs["format_version"] == FORMAT_VERSION
        assert set(PROMISED.get(table, "").split()) <= set(getattr(results, table))
    assert results.wells[["well", "status"]].to_numpy().tolist() == [["bad", "failed"]]


def test_a_well_that_fails_in_a_late_step_leaves_no_rows_and_the_others_finish(tmp_path):
    wells = [write_las(tmp_path / "long.las", bedded(0, 6000)), write_las(tmp_path / "short.las", bedded(1, 5))]
    studies = {"plain": {}, "fine": {"blocking": {"method": "thickness", "thickness_m": 0.001}}}
    results = run_steps(tmp_path, wells, studies=studies)
    assert results.wells["status"].tolist() == ["failed", "ok"]
    assert "long.las: 6,000,001 blocks is over the limit" in results.wells["message"][0]
    assert set(results.layers["well"]) == set(results.rays["well"]) == set(results.summary["well"]) == {"short"}


@pytest.mark.parametrize("fault", [MemoryError(), OSError(5, "Input/output error")])
@pytest.mark.parametrize(
    "place", ["slantwise.formats.logfiles.archives.read_bytes", "slantwise.steps.trace.trace_rays"]
)
def test_a_fault_of_the_machine_fails_the_job_and_blames_no_well(tmp_path, monkeypatch, fault, place):
    def fail(*_):
        raise fault

    wells = write_wells(tmp_path, 1)
    with monkeypatch.context() as patch, pytest.raises(type(fault)):
        patch.setattr(place, fail)
        run_steps(tmp_path, wells, **SMALL)
    assert not list((tmp_path / "results" / "work/trace").glob("*.parquet"))
    assert run_steps(tmp_path, wells, **SMALL).wells["status"].tolist() == ["ok"]


def test_no_flipped_bit_in_a_part_goes_unnoticed(tmp_path):
    def read(path):
        part = Part(path)
        return [part.arrow(well).to_pydict() for well in part.wells], part.wells, part.failures

    whole = tmp_path / "whole.parquet"
    for_each_well("ab", {"tops": whole}, lambda _: {"tops": [{"name": ["Chalk", "Shale"], "depth_m": [1.0, 2.0]}]})
    data, expected, harmless = whole.read_bytes(), read(whole), 0
    for place in range(len(data)):
        flipped = tmp_path / f"{place}.parquet"
        flipped.write_bytes(data[:place] + bytes([data[place] ^ 1 << place % 8]) + data[place + 1 :])
        with suppress(DamagedPartError):
            assert read(flipped) == expected
            harmless += 1
    assert harmless < 30  # the checksum's own label


def test_published_tables_have_checksums(tmp_path):
    path = run_steps(tmp_path, write_wells(tmp_path, 1), **SMALL).folder / "samples.parquet"
    column = pq.read_metadata(path).row_group(0).column(schema_of("samples").names.index("vp_m_s"))
    data = bytearray(path.read_bytes())
    data[column.data_page_offset + column.total_compressed_size - 3] ^= 1
    path.write_bytes(data)
    with pytest.raises(OSError, match="CRC checksum"):
        pq.read_table(path, page_checksum_verification=True)


def test_a_write_that_fails_leaves_the_old_file(tmp_path):
    (tmp_path / "table").write_text("whole")
    with pytest.raises(OSError, match="full"), atomic(tmp_path / "table") as scratch:
        scratch.write_text("ha")
        raise OSError("full")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["whole"]


def test_the_summary_csv_matches_the_table_and_holds_no_formula(tmp_path):
    results = run_steps(tmp_path, [write_las(tmp_path / "=1+1.las", bedded(0))], studies={"@SUM(A1)": {}})
    with (results.folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {(row["well"], row["study"]) for row in csv.DictReader(file)} == {("'=1+1", "'@SUM(A1)")}
    assert np.allclose(pd.read_csv(results.folder / "summary.csv")["bias_s"], results.summary["bias_s"], rtol=1e-12)


def test_columns_pass_to_arrow_and_back():
    chunk = {"well": "Å", "kind": Coded(np.array([1, 0, 1]), ["a", "b"]), "warning": [True, False, True]}
    table = to_arrow([partial_rows("qc", chunk | {"top_m": np.arange(6.0)[::2], "samples": 7})], schema_of("qc"))
    table.validate(full=True)
    expected = {"well": ["Å"] * 3, "kind": ["b", "a", "b"], "warning": [True, False, True], "top_m": [0, 2, 4]}
    assert table.select(list(expected)).to_pydict() == expected
    assert {name: from_arrow(table)[name].tolist() for name in expected} == expected
