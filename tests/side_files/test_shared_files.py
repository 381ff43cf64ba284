"""Files that many wells share are parsed once, and files that are too large are not parsed at all."""

import os

import pytest

from slantwise.errors import InputError
from slantwise.formats.parsed_files import ParsedFiles
from slantwise.formats.tabular import sheets, side_table, workbook
from slantwise.formats.tabular.side_table import read_table
from support.files import uniform, write_las
from support.runs import SMALL, run_steps
from support.sheets import saved, write_workbook

WELLS = [f"W-{number}" for number in range(1, 31)]
ROWS = [[well, "Sand", 100 + number] for number, well in enumerate(WELLS)]
HEADING = ["Well", "Name", "MD"]


def text_of(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


@pytest.fixture
def parsed(monkeypatch):
    """The calls that parse text or a workbook."""
    calls = []
    for module, name in ((side_table, "layout_of_text"), (workbook, "_sheets")):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given, real=real: calls.append(real) or real(*given))
    return calls


def test_shared_files_are_parsed_once_among_the_wells_own(tmp_path, parsed):
    blocks = [line for well, *top in ROWS for line in ([f"Well: {well}"], HEADING[1:], top)]
    shared = [
        saved(tmp_path / "column.csv", text_of([HEADING, *ROWS])),
        saved(tmp_path / "blocks.csv", text_of(blocks)),
        write_workbook(tmp_path / "one.xlsx", {"Tops": [HEADING, *ROWS]}),
        write_workbook(tmp_path / "each.xlsx", {well: [HEADING[1:], top] for well, *top in ROWS}),
    ]
    for well, *top in ROWS:
        for path in (*shared, saved(tmp_path / f"{well}.csv", text_of([HEADING[1:], top]))):
            (row,) = read_table(path, [well], []).rows
            assert row.cells[-1] == str(top[-1])
    assert len(parsed) == len(shared) + len(WELLS)


def test_a_faulty_shared_file_is_parsed_once_and_fails_each_well(tmp_path, parsed):
    path = saved(tmp_path / "tops.csv", text_of([HEADING, *ROWS, [1, 2, 3, 4]]))
    for well in WELLS[:3]:
        with pytest.raises(InputError, match="line 32 has more cells"):
            read_table(path, [well], [])
    assert len(parsed) == 1


@pytest.mark.parametrize("age_s", [0, 100])
def test_an_edit_is_seen_though_it_keeps_the_size_and_the_date(tmp_path, monkeypatch, age_s):
    from time import time_ns

    monkeypatch.setattr("time.time_ns", lambda: time_ns() + age_s * 10**9)
    path = tmp_path / "tops.csv"
    for depth in ("1100", "1200", "1300"):
        earlier = path.stat().st_ctime_ns if path.exists() and age_s else None
        while saved(path, f"Name,MD\nSand,{depth}\n").stat().st_ctime_ns == earlier:
            pass  # an old file's times are trusted, so the edit must come in a later tick
        os.utime(path, (0, 0))
        assert read_table(path, [], []).rows[0].cells == ["Sand", depth]


def test_only_so_many_files_and_bytes_are_kept(tmp_path):
    calls = []
    files = ParsedFiles(calls.append, at_least=1, at_most=3, most_bytes=100)
    a, b, c, d, large = (saved(tmp_path / name, name * 20) for name in (*"abcd", "large"))
    for path in (a, b, c, a, d, a, b, large, large, b):
        files.get(path)
    assert calls == [a, b, c, d, b, large, b]


@pytest.mark.parametrize("name", ["tops.csv", "tops.xlsx"])
def test_too_many_rows_are_refused_before_parsing(tmp_path, monkeypatch, name):
    path = tmp_path / name
    write_workbook(path, {"Tops": [HEADING, *ROWS]}) if "xlsx" in name else saved(path, text_of([HEADING, *ROWS]))
    monkeypatch.setattr("slantwise.limits.SHEET_ROWS", 20)
    for module, parser in ((side_table, "layout_of_text"), (workbook, "_sheets"), (sheets, "split_rows")):
        monkeypatch.setattr(module, parser, lambda *_: pytest.fail("it was parsed"))
    with pytest.raises(InputError, match="more rows than the limit of 20"):
        read_table(path, [], [])


def test_a_huge_side_file_fails_its_well_alone(tmp_path):
    for name in "ab":
        write_las(tmp_path / f"{name}.las", uniform())
    saved(tmp_path / "huge.csv", "Name,MD\n" + "A,1\n" * 1_000_001)
    sheet = saved(tmp_path / "wells.csv", "path,tops\na.las,huge.csv\nb.las,\n")
    wells = run_steps(tmp_path, well_sheet=str(sheet), **SMALL).wells
    assert wells.status.tolist() == ["failed", "ok"]
    assert "huge.csv: it has more rows than the limit of 1,000,000" in wells.message[0]


@pytest.mark.parametrize("spelling", ["W_1", "Ｗ-1", ""])
def test_a_row_that_may_be_this_wells_is_not_left_out_in_silence(tmp_path, spelling):
    rows = [HEADING, ["W-1", "A", 1], ["W-1", "B", 2], [spelling, "C", 3], ["W-2", "A", 1]]
    notes = []
    assert len(read_table(saved(tmp_path / "tops.csv", text_of(rows)), ["W-1"], notes).rows) == 2
    assert [note.message[:6] for note in notes if note.warning] == ["line 4"]


def test_one_stray_byte_does_not_garble_a_line_of_utf8(tmp_path):
    path = saved(tmp_path / "tops.csv", b"Name,MD\n\xc5" + "re Blodøks Rødby,1100\n".encode())
    assert read_table(path, [], []).rows[0].cells[0] == "Åre Blodøks Rødby"
