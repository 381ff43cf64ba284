import csv
import io
import logging
from functools import cache

import lasio
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from slantwise.errors import InputError
from slantwise.formats.las.file import LasFile
from slantwise.formats.text import read_text
from support.files import read_well

NAMES = (
    "au_torosa1 au_torosa1_calibrated ca_alma3 ca_eastrock_P-135 ca_kennetcook_P-129 nl_F02-1 nl_L07-01 "
    "no_force_16_2-11A no_norne_B-4AH no_qsi_well2 no_volve_15_9-19SR no_volve_reexport us_forge_78B-32_field "
    "us_kgs_1046410674 us_kgs_wellington_2-32 us_louisiana_longhorn"
)
MISREAD_BY_LASIO = "us_kgs_wellington_2-32"


@pytest.fixture(scope="module")
def manifest(real_wells):
    with (real_wells / "manifest.csv").open(encoding="utf-8") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


@pytest.fixture(scope="module")
def reading(real_wells):
    return cache(lambda name: read_well(real_wells / f"{name}.las"))


@pytest.mark.parametrize("name", [name for name in NAMES.split() if name != MISREAD_BY_LASIO])
def test_every_value_equals_lasios(real_wells, name, caplog):
    caplog.set_level(logging.ERROR)
    content = read_text(real_wells / f"{name}.las", 10**9).content
    ours, theirs = LasFile(content, []), lasio.read(io.StringIO(content.decode()), ignore_header_errors=True)
    assert [curve.mnemonic for curve in ours.curves] == [curve.original_mnemonic for curve in theirs.curves]
    for column, curve in enumerate(theirs.curves):
        if curve.data.dtype.kind == "f":
            assert_array_equal(ours.values(column), curve.data, curve.mnemonic)


@pytest.mark.parametrize("name", NAMES.split())
def test_curves_rows_and_interval_match_the_manifest(real_wells, manifest, reading, name):
    listed, (log, well) = manifest[f"{name}.las"], reading(name)
    if name == "ca_alma3":
        listed["s_curve"] = "DT2"  # the clean dipole curve, which the reference values use too
    chosen = [well.facts.get(f"{role}_curve", "") for role in ("vp", "vs", "rho")]
    assert chosen == [listed[f"{role}_curve"].upper() for role in ("p", "s", "rho")]
    las = LasFile(read_text(real_wells / f"{name}.las", 10**9).content, [])
    assert len(las.cells.lines) == float(listed["n_rows"])
    valid = [part.split()[2].split("-") for part in listed["quirks"].split("; ") if part[1:].startswith(" valid ")]
    tops, bases = np.array(valid, dtype=float).T
    assert log.measured_depth[[0, -1]] == pytest.approx([tops.max(), bases.min()], abs=1)


@pytest.mark.parametrize("name", ["no_force_16_2-11A", "no_norne_B-4AH"])
def test_deviated_wells_use_their_vertical_depth(reading, name):
    log, well = reading(name)
    assert well.facts["depth_source"].startswith("the curve")
    assert np.ptp(log.depth) < 0.95 * np.ptp(log.measured_depth)


@pytest.mark.parametrize(
    ("name", "survey"), [("au_torosa1", "au_torosa1_dev.txt"), ("ca_kennetcook_P-129", "ca_kennetcook_P-129_dev.csv")]
)
def test_real_surveys_shorten_the_log_a_little(real_wells, name, survey):
    log = read_well(real_wells / f"{name}.las", {"survey": str(real_wells / survey)}).log
    assert 0.98 < np.ptp(log.depth) / np.ptp(log.measured_depth) < 1


@pytest.mark.parametrize(
    ("name", "tops"), [("nl_F02-1", "nl_F02-1_tops.txt"), ("no_volve_15_9-19SR", "no_volve_15_9-19SR_tops.csv")]
)
def test_real_tops_lose_no_row(real_wells, name, tops):
    well = read_well(real_wells / f"{name}.las", {"tops": str(real_wells / tops)}).well
    assert len(well.tops) == len((real_wells / tops).read_bytes().strip().splitlines())


# The stretch that leads each warning. All were model-labelled as true from plots.
ALARMS = {
    "au_torosa1_calibrated": [("vp", 499, 2875), ("rho", 499, 3527)],
    "nl_F02-1": [("vp", 48, 305)],
    "nl_L07-01": [("vp", 358, 368)],
    "no_volve_15_9-19SR": [("vp", 4605, 4618), ("vp", 3550, 3567), ("vp", 4185, 4187)],
    "us_forge_78B-32_field": [("vp", 2464, 2538)],
}
SUSPECT_KINDS = ("casing", "padding", "spike", "impossible", "modelled", "curve")


def spans(notes):
    return [(note.curve, round(note.top_md_m), round(note.base_md_m)) for note in notes]


@pytest.mark.parametrize("name", NAMES.split())
def test_no_false_alarm(reading, name):
    alarms = [note for note in reading(name).well.notes if note.warning and note.kind in SUSPECT_KINDS]
    assert spans(alarms) == ALARMS.get(name, [])


def test_casing_padding_and_a_cement_bond_log_from_the_field(field):
    cased = read_well(field / "no_force_31_2-9.las")
    assert (spans(cased.notes("casing")), round(cased.log.measured_depth[0])) == ([("vp", 349, 451)], 452)
    ruled = [note for note in read_well(field / "nl_capelle1.las").notes("padding") if note.warning]
    assert spans(ruled) == [("vp", 2696, 2950)]
    with pytest.raises(InputError, match="cement-bond log"):
        read_well(field / "us_kgs_cement_bond.las")


def test_a_real_well_in_three_files(field):
    others = [{"name": "a", "path": str(field / f"mx_abedul1_{part}.las")} for part in ("sonic_run2", "density")]
    reading = read_well(field / "mx_abedul1_sonic_run1.las", {"joined": others})
    assert spans(reading.notes("source")) == [("vp", 10, 301), ("vp", 301, 1845), ("rho", 800, 1845)]
    assert spans(reading.notes("overlap")) == [("vp", 300, 301)]


def test_real_dlis_files(field):
    chosen = [note.message for note in read_well(field / "no_volve_F4.dlis").notes("curve")]
    for words in ("DT in us/ft (4,815 values)", "DTS in us/ft (4,247 values)", "RHOB in g/cm3 (4,964 values)"):
        assert any(words in message for message in chosen)
    well = read_well(field / "no_volve_F15A.dlis").well
    assert [well.facts[key] for key in ("header_name", "vp_curve", "rho_curve")] == ["15/9-F-15 A", "DT", "RHOB"]
    assert well.files[0][0].number("EDF") == pytest.approx(54.9)
