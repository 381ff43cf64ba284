import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwise.errors import InputError, SetupError
from slantwise.formats.well_sheet import read_well_sheet
from support.files import read_well, uniform, write_las


def saved(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.fixture
def tops_of(tmp_path):
    las = write_las(tmp_path / "well.las", uniform())
    return lambda content: read_well(las, {"tops": str(saved(tmp_path / "tops.csv", content))}).well.tops


@pytest.mark.parametrize(
    "content",
    [
        "name,path,vp,top_m\n007,logs/Å 1.las,DT,100.5\n",
        "\ufeffField wells;;;\r\n;;;\r\nNAME;Path;VP;Top (m)\r\n007;logs/Å 1.las;DT;100,5\r\n;;;\r\n",
        'sep=,\n"Well","File","vp","top_m"\n"007","logs\\Å 1.las"," DT ","100,5"\n',
        "name\tpath\tvp\ttop_m\r007\tlogs/Å 1.las\tDT\t100.5".encode("utf-16"),
        "name,path,vp,top_m,operator\n007,logs/Å 1.las,DT,100.5,Acme\n".encode("cp1252"),
    ],
)
def test_well_sheets_as_spreadsheets_save_them(tmp_path, content):
    ((_, source),) = read_well_sheet(saved(tmp_path / "wells.csv", content), [])
    assert (source.name, source.logs, source.top_md_m) == ("007", {"vp": "DT"}, 100.5)
    assert source.path == str(tmp_path / "logs/Å 1.las")


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("name,path,survy\na,a.las,s.csv\n", "line 1: unknown column 'survy'. Did you mean 'survey'"),
        ("name,path,top\na,a.las,5\n", "line 1: 'top' has no unit"),
        ("name,path,top_m\na,a.las,deep\n", "line 2, column 3: 'deep' is not a number"),
        ("name;path;top_m\na;a.las;1.250\n", "line 2: the mark in '1.250'"),
        ("name,path,top_m,base_m\na,a.las,9,5\n", "line 2: the top is not above the base"),
        ("name,path,vp_unit\na,a.las,kg/m3\n", "line 2: vp_unit 'kg/m3' is not one of"),
        ("name,path\na,b,c.las\n", "line 2 has more cells"),
        ("a.las\n", "no row has a 'name' or 'path' heading"),
        (b"PK\x03\x04", "Excel workbook"),
    ],
)
def test_a_faulty_well_sheet_is_named_with_its_line(tmp_path, content, fault):
    with pytest.raises(SetupError, match=f"wells.csv: .*{fault}"):
        read_well_sheet(saved(tmp_path / "wells.csv", content), [])


@pytest.mark.parametrize(
    "content",
    [
        "name,MD\nÅre Fm,105.5\n007,112\n",
        "\ufeffPicks;\r\nDEPTH (m);Formation\r\n112;007\r\n105,5;Åre Fm\r\n",
        "105.5\tÅre Fm\n112\t007\n".encode("cp1252"),
        "Åre Fm,105.5\n007,112\n",
        "# Picked in 2019, revised\n#,name,MD\n1,Åre\xa0Fm,105.5\n2,007,112\n",
        "Well,Surface,MD\nother,Åre Fm,3\nwell,Åre Fm,105.5\nwell,007,112\n",
        f"Top,MD (ft)\nÅre Fm,{105.5 / 0.3048}\n007,{112 / 0.3048}\n",
    ],
)
def test_tops_as_they_are_saved(tops_of, content):
    assert tops_of(content) == [("Åre Fm", pytest.approx(105.5)), ("007", pytest.approx(112))]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("name,MD\nA,1o5\n", "line 2, column 2"),
        ("name,TVDSS\nA,105\n", "sea level"),
        ("Well,name,MD\nother,A,105\n", "no row for the well 'well'"),
    ],
)
def test_faulty_tops_are_refused(tops_of, content, fault):
    with pytest.raises(InputError, match=f"tops.csv: .*{fault}"):
        tops_of(content)


def test_a_name_that_starts_with_a_hash_is_no_comment(tmp_path):
    sheet = saved(tmp_path / "wells.csv", "name,path\n#1 Smith,a.las\n# 2 Jones,b.las\n")
    assert [source.name for _, source in read_well_sheet(sheet, [])] == ["#1 Smith"]


def test_tops_along_the_hole_become_vertical_depths(tmp_path):
    las = write_las(tmp_path / "well.las", uniform() | {"TVD.M": 80.25 + np.arange(20) / 2})
    for heading, depth in (("MD", 85), ("TVD", 110)):
        tops = saved(tmp_path / "tops.csv", f"name,{heading}\nA,110\n")
        assert read_well(las, {"tops": str(tops)}).well.tops == [("A", depth)]


SHEETS = {
    "survey": "MD,INC,AZI\n0,0,0\n60.5,10,20\n130,20,20\n",
    "tops": "Name;MD\nA;105,5\nB;112\n",
    "wells": "name,path,top_m,vp_unit\na,well.las,101,m/s\n",
}
JUNK = ["", "\n", ",", ";", '"', "#", " ", "\t", "-", "1e999", "9999", "MD", "\0"]


@settings(max_examples=600)
@given(
    st.sampled_from(list(SHEETS)),
    st.lists(st.tuples(st.integers(0, 50), st.sampled_from([0, 1, 4, 99]), st.sampled_from(JUNK)), max_size=4),
)
def test_a_damaged_sheet_is_read_or_named(tmp_path, kind, changes):
    content = SHEETS[kind]
    for at, removed, inserted in changes:
        content = content[:at] + inserted + content[at + removed :]
    sheet, las = saved(tmp_path / "sheet.csv", content), write_las(tmp_path / "well.las", uniform())
    try:
        if kind == "wells":
            assert all(source.name for _, source in read_well_sheet(sheet, []))
        else:
            assert (np.diff(read_well(las, {kind: str(sheet)}).log.depth) > 0).all()
    except (InputError, SetupError) as error:
        assert str(error).startswith((str(sheet), str(las)))
