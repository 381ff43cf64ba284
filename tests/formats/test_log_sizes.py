"""Logs that are too large are refused before they are parsed, and files that wells share are parsed once."""

import gzip
import hashlib
import zipfile
from unittest import mock

import pytest

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.las import rows
from slantwise.formats.logfiles import archives, csv_log, opening
from support.files import bedded, las_text, read_well, uniform, write_dlis, write_las
from support.runs import SMALL, run_steps

LAS_HEAD = b"~V\nVERS. 2.0 :\nWRAP. NO :\n~C\nDEPT.M :\nDT.US/M :\n~A\n"


@pytest.mark.parametrize(
    ("name", "head", "row", "count"),
    [
        ("a.csv.gz", b"DEPTH (m),DT (us/m)\n", b"1,1\n", 2000),
        ("a.las.gz", LAS_HEAD, b"1 1\n", 2000),
        ("a.las.gz", LAS_HEAD, b"\n", 4000),
        ("a.las", LAS_HEAD, b"\r", 4000),
    ],
)
def test_too_many_rows_are_refused_before_any_is_parsed(tmp_path, monkeypatch, name, head, row, count):
    monkeypatch.setattr(limits, "SAMPLES", 1000)
    monkeypatch.setattr(limits, "LOG_LINES", 3000)
    monkeypatch.setattr(csv_log, "_split", None)
    monkeypatch.setattr(rows, "_find_fields", None)
    content = head.replace(b"\n", row[-1:]) + row * count
    (tmp_path / name).write_bytes(gzip.compress(content) if name.endswith("gz") else content)
    with pytest.raises(InputError, match=f"{name}: it has more rows than the limit of 1,000"):
        read_well(tmp_path / name)


def test_blank_lines_do_not_count_as_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SAMPLES", 200)
    (tmp_path / "a.las").write_text(las_text(bedded(0, 200)).replace("\n", "\n \n"))
    assert len(read_well(tmp_path / "a.las").log.depth) == 200


def test_a_table_of_too_many_cells_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "CSV_LOG_CELLS", 100)
    (tmp_path / "a.csv").write_text("DEPTH (m),DT (us/m),A,B\n" + "1,1,1,1\n" * 50)
    with pytest.raises(InputError, match="limited to 100 cells"):
        read_well(tmp_path / "a.csv")


def test_a_small_archive_of_a_huge_table_fails_its_well_alone(tmp_path):
    (tmp_path / "huge.csv.gz").write_bytes(
        gzip.compress(b"DEPTH (m),DT (us/m)\n") + gzip.compress(b"1,1\n" * 2**20) * 200
    )
    logs = [tmp_path / "huge.csv.gz", write_las(tmp_path / "good.las", bedded(0))]
    wells = run_steps(tmp_path, logs, **SMALL).wells.set_index("well")
    assert wells["status"].to_dict() == {"good": "ok", "huge": "failed"}
    assert "huge.csv.gz: it has more rows than the limit" in wells["message"]["huge"]


def table_of(velocities):
    return "WELL,MD (m),VP (m/s)\n" + "".join(
        f"W{well},{depth},{vp + depth}\n" for well, vp in enumerate(velocities) for depth in range(3)
    )


def test_a_table_that_wells_share_is_parsed_once_until_it_changes(tmp_path):
    path = tmp_path / "all.csv"

    def first_vp(well):
        (one,) = opening.open_log(str(path), "", [], well=well).sets
        return one.load().numbers(2)[0]

    with mock.patch.object(opening, "read_csv_table", wraps=opening.read_csv_table) as parser:
        path.write_text(table_of([2000, 2100, 2200]))
        assert ([first_vp(well) for well in ("W0", "w-1", "W2")], parser.call_count) == ([2000, 2100, 2200], 1)
        path.write_text(table_of([3000, 3100]))
        assert (first_vp("W1"), parser.call_count) == (3100, 2)


def test_a_dlis_file_that_wells_share_is_parsed_once(tmp_path):
    path = write_dlis(tmp_path / "both.dlis", [uniform()], [uniform(vp=4000)], well=["A-1", "B-2"])
    with mock.patch.object(opening, "read_frames", wraps=opening.read_frames) as parser:
        assert [len(opening.open_log(str(path), "", []).sets) for _ in range(2)] == [2, 2]
    assert parser.call_count == 1


def test_a_zip_is_listed_once_and_may_be_larger_than_a_log(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("scan.tif", bytes(50_000))
        for well in range(3):
            archive.writestr(f"{well}.las", las_text(uniform(vp=3000 + well)))
    monkeypatch.setattr(limits, "LAS_BYTES", 10_000)
    with mock.patch.object(archives, "files_in", wraps=archives.files_in) as lister:
        readings = [read_well(tmp_path / f"all.zip/{well}.las") for well in range(3)]
    assert ([reading.log.vp[0] for reading in readings], lister.call_count) == ([3000, 3001, 3002], 1)
    assert readings[2].well.facts["sha256"] == hashlib.sha256((tmp_path / "all.zip").read_bytes()).hexdigest()


def test_an_edit_that_leaves_the_size_and_the_times_of_a_new_file_is_seen(tmp_path):
    path = tmp_path / "all.csv"
    path.write_text(table_of([2000, 2100]))
    frozen, speeds = path.stat(), []
    for vp, settled in ((2100, False), (2200, False), (2300, True)):
        path.write_text(table_of([2000, vp]))
        with (
            mock.patch("pathlib.Path.stat", return_value=frozen),
            mock.patch("slantwise.store.editions.is_settled", return_value=settled),
        ):
            speeds.append(opening.open_log(str(path), "", [], well="W1").sets[0].load().numbers(2)[0])
    assert speeds == [2100, 2200, 2300]
