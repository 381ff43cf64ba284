import os

import pytest

from slantwise.config import Config
from slantwise.errors import SetupError
from slantwise.pipeline.discovery import find_wells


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
        ("name,path\nx,a.las\nx,b.las\n", "two wells are named 'x'"),
    ],
)
def test_a_sheet_that_does_not_fit_the_logs(find, sheet, fault):
    with pytest.raises(SetupError, match=fault):
        find(["alma.las"], sheet, wells=".")
