import os
import zipfile
from pathlib import Path

import pytest

from slantwise.cli.inspection import inspect
from slantwise.cli.starter import write_starter
from slantwise.config import Config
from slantwise.errors import SetupError
from slantwise.pipeline.wells.discovery import find_wells
from support.files import uniform, write_dlis, write_las


@pytest.fixture
def find(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def find_among(files, sheet=None, **settings):
        for name in files:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).touch()
        if sheet:
            (tmp_path / "sheets").mkdir(exist_ok=True)
            (tmp_path / "sheets/wells.csv").write_text(sheet)
        config = Config(**settings, well_sheet=sheet and "sheets/wells.csv")
        return {source.name: source for source in find_wells(config, [])}

    return find_among


def test_files_folders_and_globs(find):
    files = ["logs/a.las", "logs/deep/b.LAS", "logs/notes.txt", "logs/._a.las", "more/c.LAS", "odd [1].txt"]
    assert list(find(files, wells=["logs/", "more/*.LAS", "odd [1].txt", "./logs/a.las"])) == ["a", "b", "c", "odd [1]"]


def test_neither_an_install_nor_earlier_results_are_taken_for_logs(find):
    files = ["a.las", "venv/pyvenv.cfg", "venv/lib/b.las", "results/.slantwise/lock", "results/upscaled/c.las"]
    assert list(find(files, wells=".")) == ["a"]


def test_files_with_one_stem_get_names_of_their_own(find):
    found = find(["north/1.las", "south/1.las", "2.las", "2.LAS"], wells=["."])
    assert set(found) == {"north/1", "south/1", "2.las", "2.LAS"}


def test_a_file_name_that_is_not_utf8(find):
    assert list(find([os.fsdecode(b"\xc5re.las")], wells=["."])) == ["\\xc5re"]


def test_a_sheet_names_wells_and_counts_paths_from_itself(find, tmp_path):
    found = find(
        ["logs/a.las", "logs/b.las"], "name,path,vp\n15/9-19,../logs/a.las,\nb,,DT4P\nlost,c.las,\n", wells="logs"
    )
    assert list(found) == ["15/9-19", "b", "lost"]
    assert (found["b"].logs, found["b"].path) == ({"vp": "DT4P"}, str(tmp_path / "logs/b.las"))
    assert "sheets/c.las: there is no such file" in found["lost"].problem


@pytest.mark.parametrize(
    ("sheet", "fault"),
    [
        ("name,vp\nalmo,DT\n", "line 2: no log is named 'almo'. Did you mean 'alma'"),
        ("name,vp\nalma,DT\nalma,AC\n", "line 3: the well 'alma' has another row"),
        ("name,path\n,a.las\n,a.las\n", "two wells are named 'a'"),
        ("name,path,tops\nx,a.las,t.csv\nx,b.las,u.csv\n", "lines 2 and 3 are one well, 'x', but differ in `tops`"),
    ],
)
def test_a_sheet_that_does_not_fit_the_logs(find, sheet, fault):
    with pytest.raises(SetupError, match=fault):
        find(["alma.las"], sheet, wells=".")


def test_backslashes_in_the_configs_paths(find):
    find(["logs/deep/a.las", "logs/b.las"], "name,vp\na,DT4P\n", wells="logs")
    for wells in ("logs\\deep", ".\\logs\\deep\\a.las", "logs\\*\\*.las"):
        (source,) = find_wells(Config(wells=wells, well_sheet="sheets\\wells.csv"), [])
        assert (source.name, source.logs) == ("a", {"vp": "DT4P"})


@pytest.mark.parametrize("wells", ["logs", "logs/**/*.las", "logs/**"])
def test_links_are_followed_once_and_loops_end(find, tmp_path, wells):
    find(["logs/real/a.las", "archive/deep/b.las", "unrelated/c.las"], wells="logs")
    links = {"logs/all": "archive", "logs/also": "archive/deep", "logs/alias": "logs/real", "logs/up": "."}
    for link, target in (links | {"logs/real/loop": "logs", "archive/deep/back": "archive"}).items():
        (tmp_path / link).symlink_to(tmp_path / target)
    assert list(find([], wells=wells)) == ["a", "b"]


@pytest.mark.parametrize("wells", [".", "**/*.las", ["*/*/*.las", "*.las"]])
def test_a_results_folders_own_models_are_no_logs(find, wells):
    ours = ["out/.slantwise/lock", "out/models/a.las", "out/time_depth/a.las"]
    assert list(find([*ours, "a.las", "mine/models/b.las"], wells=wells)) == ["a", "b"]


def test_other_formats_are_found_and_the_rest_is_counted(find, tmp_path):
    find(["a.las", "a.dlis", "b.LAS.gz", "c.DLIS", "log.csv", "x.pdf", "y.pdf", "tops.csv", "config.yaml"], wells=".")
    for name, members in {"one": ["inner.las"], "many": ["d.las", "x/e.las", "notes.doc"], "docs": ["z.pdf"]}.items():
        with zipfile.ZipFile(tmp_path / f"{name}.zip", "w") as archive:
            for member in members:
                archive.writestr(member, "")
    found = find([], "name,path,tops\nmine,../many.zip/d.las,../tops.csv\n", wells=".")
    assert list(found) == ["a", "a.dlis", "b", "c", "e", "mine", "one"]
    assert (found["e"].path, found["e"].member, found["mine"].member) == (
        str(tmp_path / "many.zip"),
        "x/e.las",
        "d.las",
    )
    find_wells(Config(wells=".", well_sheet="sheets/wells.csv"), notices := [])
    assert notices[0].startswith("5 other files were passed over (2 .pdf, 1 .csv, 1 .doc, 1 .zip).")
    assert list(find([], wells="log.csv")) == ["log"]


def test_rows_that_share_a_name_are_one_well_with_the_side_files_of_any(find):
    sheet = "name,path,vp,tops,lithology\nx,../a.las,DT,,\ny,../c.las,,,\nx,../b.las,AC,t.csv,shale\n"
    found = find(["a.las", "b.las", "c.las", "sheets/t.csv"], sheet, wells=".")
    well = found["x"]
    assert list(found) == ["x", "y"]
    assert [Path(path).name for path in well.files] == ["a.las", "t.csv", "b.las"]
    assert (well.logs["vp"], well.logs["shear"]["lithology"], well.joined[0].logs) == ("DT", "shale", {"vp": "AC"})


@pytest.mark.parametrize(("name", "headers", "wells"), [("", "AA", 2), ("1", "AB", 2), ("1", "AA", 1), ("x", "AB", 1)])
def test_a_shared_stem_joins_nothing(find, tmp_path, name, headers, wells):
    for folder, header in zip(("north", "south"), headers, strict=True):
        write_las(tmp_path / folder / "1.las", uniform(), well=header)
    found = find([], f"name,path\n{name},../north/1.las\n{name},../south/1.las\n")
    assert list(found) == (["north/1", "south/1"] if wells == 2 else [name])


def test_files_of_one_well_are_pointed_out_and_init_joins_them(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_las(tmp_path / "sonic.las", uniform(rho=None), well="15/9-F-1 A")
    write_dlis(tmp_path / "density.dlis", [uniform(vp=None, vs=None)], well="NO 15_9-F-1A")
    write_las(tmp_path / "sidetrack.las", uniform(), well="15/9-F-1 B")
    for number in (1, 2):
        write_las(tmp_path / f"smith{number}.las", uniform(), well=f"SMITH 1 :\nAPI. 15-057-2095{number}")
    assert len(find_wells(Config(wells="."), notices := [])) == 5
    assert [notice.split(" one well")[0] for notice in notices] == ["density, sonic: their headers name"]
    write_starter(Path(), with_examples=False)
    assert inspect(Config(wells="sonic.las", well_sheet="wells.csv")) == 0
    output = capsys.readouterr().out
    assert "will be joined: NO 15_9-F-1A." in output
    assert "the density is RHOB of density.dlis (rho, 20 samples, at 100.50–119.50 m)" in output
    assert len(find_wells(Config(well_sheet="wells.csv"), notices := [])) == 4
    assert not notices
