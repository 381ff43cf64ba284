import pytest

from slantwise.config import Logs
from slantwise.errors import SetupError
from slantwise.formats.side_files.well_sheet import COLUMNS, read_well_sheet
from support.sheets import saved, write_workbook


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
        ("name,elevation_m\na,high\nb,25\n", "line 2, column 2: 'high' is not a number"),
        ("name,elevation_m\na,25000\nb,25\n", "line 2: elevation_m must be from"),
        ("name,water_depth_m\na,-90\nb,25\n", "line 2: water_depth_m must be from 0"),
        ("name,elevation_m,elevation_ft\na,25,25\n", "line 2: elevation_m and elevation_ft disagree"),
        ("name,checkshots_time\na,twt\n", "line 2: checkshots_time 'twt' is not one of owt_s"),
        ("name,epsilon\na,15\nb,0.1\n", "line 2: .*epsilon"),
        ("name,picks_depth\na,seafloor\n", "line 2: picks_depth 'seafloor' is not one of md, tvd, tvdss, sea_floor"),
        ("name,checkshots_columns\na,dept=1\n", "line 2: `checkshots_columns` has 'dept=1'. Did you mean 'depth'"),
        ("name,picks_columns\na,time=1;time=2\n", "line 2: `picks_columns` gives `time` twice"),
        ("a.las\n", "no row has a 'name' or 'path' heading"),
        (b"PK\x03\x04", "Excel workbook"),
    ],
)
def test_a_faulty_well_sheet_is_named_with_its_line(tmp_path, content, fault):
    with pytest.raises(SetupError, match=f"wells.csv: .*{fault}"):
        read_well_sheet(saved(tmp_path / "wells.csv", content), [])


def test_a_name_that_starts_with_a_hash_is_no_comment(tmp_path):
    sheet = saved(tmp_path / "wells.csv", "name,path\n#1 Smith,a.las\n# 2 Jones,b.las\n")
    assert [source.name for _, source in read_well_sheet(sheet, [])] == ["#1 Smith"]


def sources_in(tmp_path, content):
    notices = []
    return [source for _, source in read_well_sheet(saved(tmp_path / "wells.csv", content), notices)], notices


def test_heights_files_and_units_of_a_well(tmp_path):
    (first, second), _ = sources_in(
        tmp_path,
        "path;Elevation (ft);water_depth_m;checkshots;checkshots_time;picks;picks_time;picks_unit\n"
        "a.las.gz;100;91,5;cs\\a.txt;TWT (ms);a.csv;MS;ft\nb.las;n/a;-999,25\n",
    )
    assert (first.name, first.named, first.elevation_m, first.water_depth_m) == ("a", False, 30.48, 91.5)
    assert (first.checkshots_time, first.picks_time, first.picks_unit) == ("twt_ms", "ms", "ft")
    assert first.files[1:] == [str(tmp_path / "cs/a.txt"), str(tmp_path / "a.csv")]
    assert (second.elevation_m, second.water_depth_m) == (None, None)


def test_a_wells_own_anisotropy_is_laid_over_the_configs(tmp_path):
    sources, _ = sources_in(tmp_path, "name,epsilon,anisotropy,gr\na,0.2,,\nb,,none,\nc,,,SGR\n")
    shared = Logs(anisotropy={"epsilon": 0.1, "delta": 0.05})
    a, b, c = (source.settings(shared).anisotropy for source in sources)
    assert (a.epsilon, a.delta, b.method, c.method, c.curve) == (0.2, 0.05, "none", "gamma_ray", "SGR")
    assert sources[2].settings(Logs()).anisotropy is None


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("elevation", "25"),
        ("Water depth", "deep"),
        ("checkshot", "a.txt"),
        ("checkshots", "yes"),
        ("pick", "x"),
        ("picks", "Smith"),
        ("formations", '"Tor, Hod"'),
        ("gamma", "GR"),
        ("gamma", "45"),
        ("delta_t", "DT"),
        ("fit", "good"),
        ("anisotropy", "weak"),
        ("water_depth_m", "onshore"),
        ("water_depth_m", "-90"),
        ("elevation_m", "ca. 25"),
        ("checkshots", "report.pdf"),
        ("picks", "J.Smith"),
        ("srd_m", "MSL"),
        ("checkshots_depth", "3200"),
        ("checkshots_columns", "4"),
        ("checkshots_time", "1998"),
        ("picks_unit", "Geophysics"),
        ("picks_frequency_hz", "10-80"),
    ],
)
def test_a_users_own_column_is_ignored_though_it_is_like_a_setting(tmp_path, heading, cell):
    sources, (notice,) = sources_in(tmp_path, f"name,path,{heading}\na,a.las,{cell}\n")
    assert sources == sources_in(tmp_path, "name,path\na,a.las\n")[0]
    assert f"'{heading}'" in notice


@pytest.mark.parametrize("column", [column for column in COLUMNS[COLUMNS.index("lithology") + 1 :] if column != "gr"])
def test_no_column_newer_than_the_first_release_trips_on_a_remark(tmp_path, column):
    sources, (notice,) = sources_in(tmp_path, f"name,path,{column}\na,a.las,see the report\nb,b.las,\n")
    assert sources == sources_in(tmp_path, "name,path\na,a.las\nb,b.las\n")[0]
    assert f"'{column}' has no usable value" in notice


@pytest.mark.parametrize("typed", ["shots/a_checkshots.csv", "a_chekshots.csv", "a_checkshots.cvs"])
def test_a_mistyped_path_to_a_table_is_kept_so_that_its_well_fails(tmp_path, typed):
    saved(tmp_path / "a_checkshots.csv", "MD,OWT")
    (source,), notices = sources_in(tmp_path, f"path,checkshots\na.las,{typed}\n")
    assert (source.checkshots, notices) == (str(tmp_path / typed), [])


def test_the_sheet_states_what_a_side_file_means(tmp_path):
    (source,), _ = sources_in(
        tmp_path, "path,SRD (ft),checkshots_columns,checkshots_depth\na.las,100,depth=Level; time=3,Sea floor\n"
    )
    assert (source.srd_m, source.checkshots_columns) == (30.48, "depth=Level; time=3")
    assert source.checkshots_depth == "sea_floor"


def test_rows_that_share_a_name_stay_apart(tmp_path):
    sources, _ = sources_in(tmp_path, "name,path\nw,a.las\nw,b.las\n")
    assert [(source.name, source.named) for source in sources] == [("w", True)] * 2


def test_a_workbook_is_a_well_sheet(tmp_path):
    rows = [["Our wells"], [], ["Well", "File", "top_m"], [7, "a.las", 1.25], ["# 8", "b.las"]]
    book = write_workbook(tmp_path / "wells.xlsx", {"Notes": [["Name"], ["Me"]], "Wells": rows})
    ((line, source),) = read_well_sheet(book, [])
    assert (line, source.name, source.top_md_m) == (4, "7", 1.25)


def test_a_formula_without_its_value_is_no_blank(tmp_path):
    book = write_workbook(tmp_path / "wells.xlsx", {"Sheet": [["path", "top_m"], ["a.las", "=1+2"]]})
    with pytest.raises(SetupError, match="line 2, column 2: '#FORMULA!'"):
        read_well_sheet(book, [])
