import numpy as np
import pytest

from slantwise.errors import InputError
from support.files import read_well, write_las

DEPTH = {"DEPT.M": np.arange(10.0)}
SONIC = DEPTH | {"DT.US/M": 300}


@pytest.fixture
def read(tmp_path):
    return lambda columns, **settings: read_well(write_las(tmp_path / "well.las", columns), **settings)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("DT.US/F", 101.6),
        ("DTCO.usec/ft", 101.6),
        ("AC.uspf", 101.6),
        ("DTC.µs/m", 1e6 / 3000),
        ("DT.S/KM", 1 / 3),
        ("Vp.km/s", 3),
        ("VELP.FT/S", 3000 / 0.3048),
        ("DTCO_EDIT.US/F", 101.6),
        ("XYZ.US/F : Compressional slowness", 101.6),
        ("DT. : slowness (us/ft)", 101.6),
    ],
)
def test_p_sonics_in_any_name_and_unit(read, line, value):
    assert read(DEPTH | {line: value}).log.vp == pytest.approx(3000)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("DRHO.G/C3", 2.0),
        ("DENC.G/CC", 2.0),
        ("ZCOR.G/CC", 2.0),
        ("RHO.OHMM", 2.0),
        ("RHO.ohm·m", 2.0),
        ("RHOMA.G/CC", 2.65),
        ("VS.FT : vertical section", 1500),
        ("VS.FT", 1500),
        ("VSH.V/V", 0.3),
        ("DTST.US/F : Stoneley", 220),
    ],
)
def test_look_alikes_are_not_taken(read, line, value):
    facts = read(SONIC | {line: value}).well.facts
    assert (facts["vs_estimated_share"], facts["rho_estimated_share"]) == (1, 1)


def test_the_choice_follows_the_priority_and_records_the_others(read):
    reading = read(SONIC | {"DTCO.US/M": 250})
    assert reading.log.vp == pytest.approx(4000)
    assert "other candidates: DT (10 values)" in reading.notes("curve")[1].message


def test_a_nearly_empty_favourite_gives_way(read):
    assert read(SONIC | {"DTCO.US/M": [250, 250, *[np.nan] * 8]}).well.facts["vp_curve"] == "DT"


def test_users_can_name_a_curve_or_extend_the_table(read):
    columns = SONIC | {"MINE.US/M": 250}
    assert read(columns, vp="mine").log.vp == pytest.approx(4000)
    assert read(columns, mnemonics={"vp": ["ABSENT", "MINE"]}).log.vp == pytest.approx(4000)
    with pytest.raises(InputError, match="no curve 'MIEN'. Did you mean 'MINE'"):
        read(columns, vp="MIEN")


@pytest.mark.parametrize(
    ("curves", "key", "unit"),
    [
        ({"DT.FURLONG": 100}, "vp_unit", "us/ft"),
        ({"DT.": 100}, "vp_unit", "us/ft"),
        ({"DT.US/M": 80}, "vp_unit", "us/ft"),
        ({"DT.US/F": 400}, "vp_unit", "us/m"),
        ({"DT.US/M : slowness in us/ft": 150}, "vp_unit", "us/ft"),
        ({"VP.M/S": 3.2}, "vp_unit", "km/s"),
        ({"DT.US/M": 250, "DTS.US/F": 450}, "vs_unit", "us/m"),
        ({"DT.US/M": 300, "RHOB.G/CC": 2300}, "rho_unit", "kg/m3"),
    ],
)
def test_a_doubtful_unit_names_the_override_that_settles_it(read, curves, key, unit):
    with pytest.raises(InputError, match=f"`{key}`"):
        read(DEPTH | curves)
    assert read(DEPTH | curves, **{key: unit}).well.facts[key] == unit


def test_a_log_with_no_p_sonic_lists_what_it_has(read):
    with pytest.raises(InputError, match="no P sonic.*DEPT, GR"):
        read(DEPTH | {"GR.API": 50})
