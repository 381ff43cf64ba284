"""Parts that point to their rows in the published tables must behave as whole parts do."""

import os
import shutil

import pytest

from slantwise.config import Config
from slantwise.pipeline.planning.plan import Plan
from slantwise.pipeline.results import shared_rows
from slantwise.steps import aggregate
from slantwise.store.parts import DamagedPartError, Part
from slantwise.store.pointers import HELD, pointers_of
from support.files import bedded, write_las
from support.runs import SMALL, Results, run_plan, run_steps

OTHER = {"studies": SMALL["studies"] | {"other": {"blocking": "thickness", "offsets_m": [50]}}}


@pytest.fixture(scope="module")
def wells(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logs")
    return [str(write_las(folder / f"{name}.las", bedded(count, count))) for name, count in (("a", 60), ("b", 9))]


@pytest.fixture(scope="module")
def clean(tmp_path_factory, wells):
    """Results whose parts are whole."""
    return run_steps(tmp_path_factory.mktemp("clean"), wells, **OTHER)


def share_every_part(monkeypatch):
    """Make every part large enough to point, into row groups that split the wells."""
    monkeypatch.setattr(shared_rows, "LEAST_BYTES", 0)
    monkeypatch.setattr(aggregate, "_in_groups", lambda tables: (half for t in tables for half in (t[:25], t[25:])))


@pytest.fixture(scope="module")
def first_run(tmp_path_factory, wells):
    with pytest.MonkeyPatch.context() as monkeypatch:
        share_every_part(monkeypatch)
        return run_steps(tmp_path_factory.mktemp("first"), wells, **SMALL)


@pytest.fixture
def results(tmp_path, first_run):
    return Results(shutil.copytree(first_run.folder, tmp_path / "results"))


@pytest.fixture
def rerun(results, wells, monkeypatch):
    share_every_part(monkeypatch)
    return lambda config: run_plan(Plan.make(Config(**config, wells=wells), results.folder), skip_done=True)


def part_of(results, pattern):
    (path,) = results.folder.glob(f"work/{pattern}.parquet")
    return path


@pytest.mark.parametrize("has_links", [True, False])
def test_a_new_study_reads_no_log_and_every_part_reads_as_a_whole_one(results, rerun, clean, monkeypatch, has_links):
    if not has_links:
        monkeypatch.setattr(os, "link", lambda *_: os.stat(""))  # noqa: PTH116 - for its OSError
    assert not any("ingest" in job or "small" in job for job in rerun(OTHER))
    results.assert_equal(clean)
    assert not list((results.folder / HELD).iterdir())
    assert set(pointers_of(part_of(results, "ingest/*.samples")).rows) == {"a", "b"}
    for whole in clean.folder.glob("work/*/*.parquet"):
        ours, theirs = Part(results.folder / whole.relative_to(clean.folder)), Part(whole)
        assert ours.wells == theirs.wells
        assert all(repr(ours.plain(well).to_pydict()) == repr(theirs.plain(well).to_pydict()) for well in "abc")


def test_the_rows_of_a_well_that_a_later_step_fails_are_kept(results, rerun, clean, monkeypatch):
    monkeypatch.setattr("slantwise.limits.RAY_LAYER_ROWS", 50)
    rerun({"studies": SMALL["studies"] | {"large": {"offsets_m": [50], "ray_layers": True}}})
    assert set(results.samples["well"]) == {"b"}
    assert not any("ingest" in job or "small" in job for job in rerun(OTHER))
    results.assert_equal(clean)


def test_a_run_that_stops_with_its_tables_deleted_loses_no_work(results, rerun, clean, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(aggregate, "parquet_writer", lambda *_, **__: os.stat(""))  # noqa: PTH116 - for its OSError
        rerun(OTHER)
    shared_rows.release_tables(results.folder)
    assert not (results.folder / "samples.parquet").exists()
    assert rerun(OTHER) == {"aggregate all", "report all"}
    results.assert_equal(clean)


@pytest.mark.parametrize("change", ["removed", "rewritten", "one bit"])
def test_a_changed_table_is_never_taken_for_the_parts_rows(results, rerun, clean, change):
    path = results.folder / "samples.parquet"
    if change == "removed":
        path.unlink()
        with pytest.raises(DamagedPartError, match="samples.parquet, which was changed or removed"):
            Part(part_of(results, "ingest/*.samples")).read("a")
    elif change == "rewritten":
        results.samples.assign(vp_m_s=1000.0).to_parquet(path)
    else:
        data = bytearray(path.read_bytes())
        data[len(data) // 4] ^= 1
        path.write_bytes(data)
    ran = rerun(OTHER)
    assert "ingest batch0000" in ran
    assert not any("small" in job for job in ran)
    results.assert_equal(clean)
