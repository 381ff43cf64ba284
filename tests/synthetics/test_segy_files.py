"""SEG-Y as it is found, and as we write it."""

from contextlib import suppress

import numpy as np
import pytest
import segyio

from slantwise.errors import InputError
from slantwise.formats.export.segy import Position, segy_bytes
from slantwise.formats.side_files.seismic import Seismic
from slantwise.formats.sources import Source
from support.reflections import write_segy
from synthetics.ties import RICKER, TIMES, noise, recorded, tie, write

TRACE = noise(1).astype("f4").astype(float)
SECOND, TEXT = {3501: ("B", 2)}, " ".ljust(3200).encode("cp037")


def read(path, row=0, **sheet):
    doubts = {}
    return Seismic(path).trace(row, Source(name="a", path="", **sheet), doubts), doubts


@pytest.fixture
def path(tmp_path):
    return tmp_path / "trace.sgy"


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("sample_format", [1, 2, 3, 5, 6, 8])
@pytest.mark.filterwarnings("ignore:Implicit conversion")
def test_the_samples_are_those_that_segyio_reads(path, endian, sample_format):
    write_segy(path, [TRACE, 20 * TRACE[::-1]], endian=endian, sample_format=sample_format, delrt=800)
    (start, interval, samples), doubts = read(path, 1)
    with segyio.open(path, ignore_geometry=True, endian=endian) as file:
        np.testing.assert_array_equal(np.nan_to_num(samples), file.trace[1])
    assert (start, interval, doubts) == (0.8, 0.004, {})


@pytest.mark.parametrize(
    "layout",
    [
        {"binary": {3505: ("h", 2)}, "before": 2 * TEXT},
        {"binary": {3505: ("h", -1)}, "before": TEXT + b"((SEG: EndText))".ljust(3200)},
        {"binary": {3501: ("B", 0), 3505: ("h", 1)}, "before": TEXT},
        {"binary": {3501: ("B", 0), 3505: ("h", 7), 3507: ("I", 9), 3273: ("d", 7.0), 3529: ("i", 1)}},
        {"binary": {3273: ("d", 7.0), 3269: ("I", 3), 3507: ("I", 1)}},
        {"binary": SECOND | {3217: ("H", 0), 3273: ("d", 4000.0), 3221: ("H", 0), 3269: ("I", 500)}},
        {"binary": SECOND | {3217: ("H", 1), 3273: ("d", 4000.0)}},
        {"binary": SECOND | {3507: ("I", 2)}, "between": b"\1" * 480},
        {"binary": SECOND | {3502: ("B", 1), 3507: ("H", 1), 3509: ("H", 5)}, "between": b"\1" * 240},
        {"binary": SECOND | {3529: ("i", 2)}, "after": 2 * TEXT},
        {"binary": SECOND | {3529: ("i", -1), 3513: ("Q", 2)}, "after": 3 * TEXT},
        {"binary": SECOND | {3521: ("Q", 3700)}, "before": b"\1" * 100},
    ],
)
def test_each_revision_is_read_by_its_own_fields(path, layout):
    write(path, [-TRACE, TRACE], **layout)
    (start, interval, samples), doubts = read(path, 1)
    assert (Seismic(path).file.traces, start, interval, doubts) == (2, 0, 0.004, {})
    np.testing.assert_array_equal(samples, TRACE)


@pytest.mark.parametrize(
    ("header", "options", "start", "warned"),
    [
        ({105: ("h", -60)}, {}, 0.06, False),
        ({105: ("h", -60), 109: ("h", 100)}, {}, 0.1, False),
        ({109: ("h", 605), 215: ("h", -10)}, {}, 0.0605, False),
        ({109: ("h", 6), 215: ("h", 10)}, {}, 0.06, False),
        ({109: ("h", 600), 215: ("h", -10)}, {"binary": {3501: ("B", 0)}}, 0.6, True),
        ({109: ("h", -100)}, {"text": "FIRST SAMPLE: -100 MS"}, -0.1, False),
        ({109: ("h", 1500)}, {"text": "Start time = 1.5 s"}, 1.5, False),
        ({}, {"text": "Z range (ms): 200 - 2000"}, 0, True),
        ({}, {"text": "TIME OF FIRST SAMPLE 60"}, 0, True),
    ],
)
def test_the_time_of_the_first_sample(path, header, options, start, warned):
    trace, doubts = read(write(path, TRACE, header, **options))
    assert trace.start == pytest.approx(start) and list(doubts) == (["seismic_start"] if warned else [])
    trace, doubts = read(path, seismic_start_ms=42)
    assert trace.start == 0.042 and not doubts


@pytest.mark.parametrize(("true", "stated"), [(5, 1), (1, 5), (2, 5), (2, 1), (5, 2), (1, 2)])
@pytest.mark.filterwarnings("ignore:Implicit conversion")
def test_samples_that_do_not_fit_their_format_are_read_in_their_own_with_a_warning(path, true, stated):
    content = write_segy(path, 3000 * TRACE, sample_format=true).read_bytes()
    path.write_bytes(content[:3225] + bytes([stated]) + content[3226:])
    trace, doubts = read(path)
    np.testing.assert_allclose(trace.samples, 3000 * TRACE, atol=1)
    assert list(doubts) == ["seismic_format"]


@pytest.mark.parametrize("null", [np.nan, np.inf, 1e30, -999.25, -9999, 0, 12345])
def test_nulls_are_missing_and_are_not_compared(path, null):
    missing = (TIMES > 1.1) & (TIMES < 1.18)
    found = tie(write(path, np.where(missing, null, recorded(0.01))), RICKER)
    assert found.match.correlation > 0.98 and found.match.shift == pytest.approx(0.01, abs=5e-4)
    assert "21%" in found.doubts["seismic_missing"] or "20%" in found.doubts["seismic_missing"]


def test_a_lone_null_is_missing_but_not_an_amplitude_that_has_its_value(path):
    whole = np.round(400 * TRACE)
    assert np.isnan(read(write(path, np.where(TIMES == 1, -999.25, TRACE)))[0].samples).sum() == 1
    assert read(write(path, np.where(TIMES == 1, -999, whole)))[0].samples[250] == -999
    least = write(path, np.where(TIMES == 1, -32768, whole), binary={3225: ("h", 3)}, kind=">i2")
    assert np.isnan(read(least)[0].samples).sum() == 1


@pytest.mark.parametrize(
    "text",
    [
        "SAMPLE INTERVAL 4, 25 M BINS",
        "SAMPLE RATE: 4 25 M BINS",
        "TIME DOMAIN. DEPTH OF SOURCE 6 M",
        "SAMPLE RATE 4 M SEC. START TIME 12:30",
        "TIME DOMAIN, WITH VELOCITIES FROM THE DEPTH DOMAIN",
        "WELL TD 2100 M TVD",
        "WATER DEPTH 90 M, SOURCE DEPTH 6 M",
        "PSDM, STRETCHED TO TIME",
        "VELOCITIES FROM DEPTH MIGRATION. SAMPLE INTERVAL 4 MS",
    ],
)
def test_a_time_trace_may_speak_of_metres_and_depths(path, text):
    assert read(write(path, TRACE, text=text))[1] == {}


@pytest.mark.parametrize(
    "options",
    [
        {"text": "SAMPLE INTERVAL: 4 M"},
        {"text": "Vertical domain: Depth"},
        {"text": "VERTICAL AXIS: DEPTH (M)"},
        {"text": "Z AXIS: TVDSS"},
        {"text": "DATA TYPE: DEPTH"},
        {"text": "C 1 FINAL STACK".ljust(80) + "C 2 DEPTH DOMAIN"},
        {"text": "Z UNITS: METRES"},
        {"headers": {29: ("h", 25)}},
        {"binary": {3217: ("H", 5)}},
    ],
)
def test_a_trace_that_says_it_is_in_depth_is_refused_unless_the_sheet_says_time(path, options):
    with pytest.raises(InputError, match="in depth.*`seismic_domain`"):
        read(write(path, TRACE, **options))
    assert read(path, seismic_domain="time")[1] == {}


def test_a_hint_of_depth_is_a_warning_if_the_trace_ties_and_a_refusal_if_not(path):
    assert "'PSDM'" in tie(write(path, recorded(), text="FINAL PSDM STACK")).doubts["seismic_domain"]
    for options in ({"text": "DEPTH MIGRATED. FIELD SAMPLE RATE 2 MS"}, {"binary": {3217: ("H", 5000)}}):
        with pytest.raises(InputError, match="probably in depth"):
            tie(write(path, TRACE, **options))
    with pytest.raises(InputError, match="sheet says that it is in depth"):
        tie(write(path, recorded()), seismic_domain="depth")


@pytest.mark.parametrize(
    ("options", "words"),
    [({"headers": {117: ("H", 2000)}}, "two that differ"), ({"binary": {3217: ("H", 16000)}}, "too far for a wavelet")],
)
def test_an_interval_that_cannot_be_used_is_refused(path, options, words):
    with pytest.raises(InputError, match=words):
        tie(write(path, TRACE, **options), RICKER)


def test_a_damaged_file_is_read_or_refused(path):
    random, whole = np.random.default_rng(0), write(path, recorded(), binary=SECOND).read_bytes()
    for content in (b"", b"time,amplitude\n" * 400, whole[:3600], whole[:-7]):
        path.write_bytes(content)
        with pytest.raises(InputError, match="not a SEG-Y file"):
            Seismic(path)
    tied = 0
    for place in (*range(3214, 3228), *range(3268, 3276), *range(3500, 3532), *range(3704, 3718), 3814, 3815):
        path.write_bytes(whole[:place] + bytes([random.integers(1, 256)]) + whole[place + 1 :])
        with suppress(InputError):
            tied += np.isfinite(read(path)[0].samples).all()
    assert tied >= 20


def written(path, angles=(0, 10), datum=np.nan, position=None):
    traces = np.tile(TRACE, (len(angles), 1))
    path.write_bytes(segy_bytes(traces, list(angles), 0.004, datum, ["From Slantwise"], position or Position()))
    with segyio.open(path, ignore_geometry=True) as file:
        return [dict(header) for header in file.header], bytes(file.text[0]).decode()


@pytest.mark.parametrize("datum", [152.25, -30.5])
def test_the_datum_that_we_write_is_a_height_above_sea_level(path, datum):
    header = written(path, datum=datum)[0][0]
    assert header[segyio.su.scalel] == -100 and header[segyio.su.gdel] == header[segyio.su.sdel] == 100 * datum


@pytest.mark.parametrize(
    ("angles", "offsets", "unit"),
    [([0, 12.4, 30], [0, 12, 30], "degrees"), ([0, 0.5, 1, 1.5, 2], [0, 5, 10, 15, 20], "tenths of a degree")],
)
def test_each_angle_that_we_write_has_its_own_offset_and_is_read_back(path, angles, offsets, unit):
    headers, text = written(path, angles)
    assert [header[segyio.su.offset] for header in headers] == offsets and f"{unit} in bytes 37-40" in text
    assert Seismic(path).offsets(list(range(len(angles))), {}).tolist() == angles


def test_the_wells_position_is_written_where_it_is_known(path):
    header = written(path, position=Position(437506.86, 26477887.5, 1200, 345))[0][1]
    x, y, scalar, *lines = (header[getattr(segyio.su, key)] for key in ("cdpx", "cdpy", "scalco", "iline", "xline"))
    assert (x / -scalar, y / -scalar, *lines) == (437506.9, 26477887.5, 1200, 345)
    assert written(path)[0][0][segyio.su.cdpx] == 0
