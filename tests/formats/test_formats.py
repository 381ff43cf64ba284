"""Logs that are not plain LAS files: DLIS, CSV, gzip and zip, and text in legacy code pages."""

import gzip
import io
import os
import signal
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.logfiles.isolation import CrashError, run_apart
from slantwise.formats.text import as_text
from support.damage import DAMAGES, FLIPS, assert_sound_or_clear, damaged, reads_at_least
from support.files import bedded, csv_text, las_text, read_well, uniform, write_dlis

ROCK = bedded(0, 12)
LAS, CSV = las_text(ROCK).encode(), csv_text(ROCK)
ROWS = CSV.partition("\n")[2]


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def assert_is_the_rock(log):
    assert_allclose([log.depth, log.vp, log.vs, log.rho], list(ROCK.values()), rtol=1e-10)


@pytest.fixture
def read(tmp_path):
    def read_content(name, content, source=None, **settings):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_well(tmp_path / name, source, **settings)

    return read_content


@pytest.fixture(scope="module")
def dlis(tmp_path_factory):
    other = {"DEPT.m": np.arange(100.0, 105), "GR.gAPI": 60}
    return write_dlis(tmp_path_factory.mktemp("dlis") / "a.dlis", [ROCK, other], parameters={"EKB": (25.0, "m")})


def test_dlis_gives_its_curves_and_its_header(dlis):
    log, well = read_well(dlis)
    assert_is_the_rock(log)
    item = well.files[0][0].item("EKB")
    assert (well.facts["header_name"], item.value, item.unit) == ("TEST", "25", "m")


def test_dlis_frames_and_logical_files_are_joined(tmp_path):
    upward = np.arange(140.0, 99.9, -0.5) / 0.00254
    main = {"TDEP.0.1 in": upward, "DTCO.us/ft": 100, "WF1.": np.ones((len(upward), 8))}
    repeat = {"TDEP.0.1 in": upward[:20], "DTCO.us/ft": 101}
    density = {"TDEP.m": np.arange(99.0, 141, 0.1), "RHOZ.g/cm3": 2.4}
    timed = {"TIME.ms": np.arange(9.0), "DTCO.us/ft": 57}
    reading = read_well(write_dlis(tmp_path / "a.dlis", [repeat], [timed, density, main]))
    assert reading.log.depth == pytest.approx(np.arange(100, 140.1, 0.5))
    assert (reading.log.vp, reading.log.rho) == (pytest.approx(3048), pytest.approx(2400))
    assert "DTCO of a.dlis, frame FRAME2 of logical file 2" in reading.notes("source")[0].message
    assert not [note for note in reading.well.notes if note.warning]


def test_a_dlis_file_of_two_wells_gives_the_one_that_is_named(tmp_path):
    path = write_dlis(tmp_path / "both.dlis", [uniform()], [uniform(vp=4000)], well=["A-1", "B-2"])
    with pytest.raises(InputError, match="holds 2 wells: A-1, B-2"):
        read_well(path)
    assert read_well(path.rename(tmp_path / "B-2.dlis")).log.vp == pytest.approx(4000)


def test_a_cut_dlis_file_is_refused(dlis, read):
    with pytest.raises(InputError, match="DLIS file is damaged or cut off"):
        read("a.dlis", dlis.read_bytes()[:-7])


def test_a_parser_that_crashes_takes_nothing_with_it():
    with pytest.raises(CrashError):
        run_apart(lambda: os.kill(os.getpid(), signal.SIGSEGV), 0)
    with pytest.raises(MemoryError):  # the machine's doing, so the well is tried again
        run_apart(lambda: os.kill(os.getpid(), signal.SIGKILL), 0)


@pytest.mark.parametrize(
    "text",
    [
        CSV,
        csv_text(ROCK, "\t"),
        csv_text(ROCK, " "),
        csv_text(ROCK, ";").replace(".", ","),
        "depth_m,vp_m_s,vs_m_s,rho_kg_m3\n" + ROWS,
        "Measured Depth [m],P-wave velocity [m/s],S-wave velocity [m/s],Bulk density [kg/m³]\n" + ROWS,
        "Well,A-1,,\nKB,25,,\n\nDEPTH,VP,VS,RHOB\nm,m/s,m/s,kg/m3\n" + ROWS,
        "# exported 2020\n# DEPT.M, VP.M/S, VS.M/S, RHOB.K/M3\n" + ROWS,
        "".join(f"{row - 1 if row else ''},{line},\n" for row, line in enumerate(CSV.splitlines())),
        "".join(",".join(line.split(",")[::-1]) + "\n" for line in CSV.splitlines()),
    ],
    ids=range(10),
)
def test_a_log_as_a_table(read, text):
    assert_is_the_rock(read("a.csv", text).log)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (ROWS, "no row of headings"),
        ("DEPTH,VP,VS,RHOB\n" + ROWS, "`depth_unit`"),
        (CSV.replace("\n102.5,", "\n102.5,7,"), "line 4 has 5 values, but there are 4 headings"),
    ],
    ids=range(3),
)
def test_a_table_that_cannot_be_trusted(read, text, fault):
    with pytest.raises(InputError, match=fault):
        read("a.csv", text)


def test_a_table_of_two_wells_gives_the_one_that_is_named(read):
    text = "WELL,MD (m),DT (us/m)\nA-1,10,300\nA-1,11,\nA-1,12,300\nB-2,13,250\nB-2,14,250\n"
    with pytest.raises(InputError, match="holds 2 wells"):
        read("both.csv", text)
    assert read("A-1.csv", text).p_time_us == pytest.approx(900)


def test_packed_logs(read, dlis, tmp_path):
    assert_is_the_rock(read("a.las.gz", gzip.compress(LAS)).log)
    assert_is_the_rock(read("a.csv.gz", gzip.compress(CSV.encode())).log)
    assert_is_the_rock(read("a.zip", zipped({"x/a.LAS": LAS, "__MACOSX/x/._a.LAS": b"", "read me.txt": b""})).log)
    with pytest.raises(InputError, match="holds 2 logs. Name one of them, as in two.zip/a.dlis"):
        read("two.zip", zipped({"a.dlis": dlis.read_bytes(), "b.las.gz": gzip.compress(LAS)}))
    assert_is_the_rock(read_well(tmp_path / "two.zip", {"member": "a.dlis"}).log)
    assert_is_the_rock(read_well(tmp_path / "two.zip/b.las.gz").log)


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"a.las": content})])
def test_the_size_limit_holds_once_unpacked(read, monkeypatch, pack):
    long = LAS.replace(b"~Curve", b"#\n" * 3_000_000 + b"~Curve").replace(b"#\n#\n#\n", b"######")
    monkeypatch.setattr(limits, "LAS_BYTES", len(long) - 1)
    with pytest.raises(InputError, match="unpacked, it is over the limit"):
        read("a.zip", pack(long))


@pytest.mark.parametrize(
    ("text", "page"),
    [
        *(("DEPT.м\nАК.мкс/м : Интервальное время", page) for page in ("cp1251", "cp866", "koi8_r")),
        *(("name,md\nБаженовская,100\nЮ1,200", page) for page in ("cp1251", "cp866", "koi8_r")),
        *(("Åre,100\nTofte Sør,3\nGrès à Voltzia,5", page) for page in ("cp1252", "cp850", "mac_roman")),
        ("Müller’s Straße – ÅSGARD Ærø Nº 5, São João, g/cm³, µs/m, °C", "cp1252"),
        ("Dolomit Główny,2\nPiaskowiec średni,3", "cp1250"),
        ("DEPT.m : 深度\nAC.us/m : 声波时差\nDEN.g/cm3 : 补偿密度", "gbk"),
    ],
)
def test_legacy_code_pages_are_told_apart(text, page):
    read = as_text(text.encode(page))
    assert (read.content.decode(), read.guessed) == (text, True)


PACKED = {"a.csv": CSV.encode(), "a.las.gz": gzip.compress(LAS, mtime=0), "a.zip": zipped({"a.las": LAS})}


@reads_at_least(0.15)
@settings(max_examples=250)
@given(st.sampled_from([*PACKED, "a.csv"]), DAMAGES | FLIPS)
def test_a_damaged_table_or_archive_gives_sound_layers_or_a_clear_message(tmp_path, name, changes):
    return assert_sound_or_clear(tmp_path / name, damaged(PACKED[name], changes))


@reads_at_least(0.2)
@settings(max_examples=40)
@given(FLIPS | DAMAGES)
def test_a_damaged_dlis_file_gives_sound_layers_or_a_clear_message(tmp_path, dlis, changes):
    return assert_sound_or_clear(tmp_path / "a.dlis", damaged(dlis.read_bytes(), changes))
