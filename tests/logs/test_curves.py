import numpy as np
import pytest

from slantwise.errors import InputError
from support.files import logged, read_well, write_las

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
        ({"DT.": 150}, "vp_unit", "us/ft"),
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


@pytest.mark.parametrize(
    "line",
    [
        *(f"{name}.US/M" for name in "DELTAT ACTC HDT P_slowness DT(BHC) SonicLog MCDT Delta_T AK АК ДТп".split()),  # noqa: SIM905
        "XYZ.US/M : interval transit time",
        "ХХ.мкс/м : Интервальное время продольной волны",
        "DTP.mks/m",
    ],
)
def test_p_sonics_by_the_words_in_their_names(read, line):
    reading = read(DEPTH | {"DTEM.DEGC": 80, "CS.FT/S": 1, "DT_STONELEY.US/M": 700, line: 300})
    assert reading.log.vp == pytest.approx(1e6 / 300)
    assert not [note for note in reading.well.notes if note.warning]


@pytest.mark.parametrize("name", ["S_slowness", "HDTS", "DT_SHEAR", "ACTS", "DTXX", "DT_S_FAST"])
def test_shear_by_the_words_in_its_name(read, name):
    log = read(DEPTH | {f"{name}.US/M": 500, "HDT.US/M": 250}).log
    assert (log.vp, log.vs) == (pytest.approx(4000), pytest.approx(2000))


@pytest.mark.parametrize(
    "line", ["HRHOB.G/CC", "DEN(CDL).G/CC", "BulkDensity.G/CC", "ГГКп.г/см3", "PL.г/куб.см : Плотность", "HDEN."]
)
def test_densities_by_the_words_in_their_names(read, line):
    others = {"MUD_DEN.G/CC": 1.9, "RHGA.G/CC": 2.7, "DENPOR.V/V": 0.2, "HDRHO.G/CC": 0.02, "GRAIN_DENSITY.G/CC": 2.65}
    assert read(SONIC | others | {line: 2.4}).log.rho == pytest.approx(2400)
    reading = read(SONIC | others)
    assert reading.well.facts["rho_estimated_share"] == 1
    assert not [note for note in reading.well.notes if note.warning]


def test_the_only_curve_in_a_fitting_unit_is_taken_with_a_warning(read):
    reading = read(DEPTH | {"C1.US/M": 250, "C2.G/CC": 2.4, "C3.G/CC": 1.2})
    assert (reading.log.vp, reading.log.rho) == (pytest.approx(4000), pytest.approx(2400))
    assert [note.curve for note in reading.notes("curve") if note.warning] == ["vp", "rho"]


@pytest.mark.parametrize(
    ("curves", "named"),
    [
        ({"A.G/CC": 2.4, "B.G/CC": 2.6}, "A (G/CC), B (G/CC) could be one"),
        ({"HRHOB.XYZ": 2.4}, "HRHOB (XYZ) could be one"),
        ({"DT2.US/M": 550}, "DT2 (US/M) could be one"),
    ],
)
def test_a_likely_curve_that_was_passed_over_is_named(read, curves, named):
    (note,) = [note for note in read(SONIC | curves).well.notes if note.warning]
    assert named in note.message


def test_a_missing_unit_is_settled_by_the_values_where_only_one_fits(read):
    reading = read(DEPTH | {"DT.": 100, "DTS.": 240})
    assert [reading.well.facts[key] for key in ("vp_unit", "vs_unit")] == ["us/ft", "us/ft"]
    assert [note.curve for note in reading.notes("unit") if note.warning] == ["vp", "vs"]


@pytest.mark.parametrize(
    ("role", "modelled", "logged"),
    [
        ("vp", "DTCO_PRED.US/M", "AC.US/M"),
        ("vp", "DTSYN.US/M", "HDT.US/M"),
        ("vp", "DTCO.US/M : fluid-substituted to brine", "DT.US/M : edited for synthetic seismogram"),
        ("vp", "DT.US/M : computed from resistivity", "DT_RAW.US/M : not synthetic"),
        ("vs", "DTS.US/M : Greenberg-Castagna", "DTS_RAW.US/M : computed from waveforms"),
        ("vs", "DTS_GAS.US/M", "S_SLOWNESS.US/M"),
        ("rho", "RHOB.K/M3 : derived from sonic", "DEN.K/M3"),
        ("rho", "RHO_GARDNER.K/M3", "HRHOB.K/M3"),
    ],
)
def test_a_modelled_curve_ranks_below_a_logged_one_and_counts_as_estimated(read, role, modelled, logged):
    base, value = (DEPTH, 300) if role == "vp" else (SONIC, {"vs": 550, "rho": 2300}[role])
    facts = read(base | {modelled: value, logged: [value] * 4 + [np.nan] * 6}).well.facts
    assert facts[f"{role}_curve"] == logged.partition(".")[0]
    assert facts[f"{role}_measured_share"] > 0
    alone = read(base | {modelled: value})
    assert alone.well.facts[f"{role}_curve"] == modelled.partition(".")[0]
    assert (alone.well.facts[f"{role}_estimated_share"], alone.notes("modelled")[0].warning) == (1, True)


def test_a_hint_alone_displaces_no_known_curve_and_needs_a_unit(read):
    reading = read(DEPTH | {"SEIS_VEL.M/S": 2500, "DT.US/M": [250] * 4 + [np.nan] * 6, "XDEN.G/CC": 2.71})
    assert (reading.well.facts["vp_curve"], reading.well.facts["rho_estimated_share"]) == ("DT", 1)
    with pytest.raises(InputError, match="no P sonic"):
        read(DEPTH | {"DTEM.": 80, "LEVEL.": 3000})


def test_akts_is_a_shear_sonic_in_a_sonics_unit_and_else_marks_a_cement_bond_log(tmp_path):
    sonic = {"DEPT.M": 1000 + 0.2 * np.arange(200), "DT.US/F": logged(0, 200, 100, 3)}
    shear = logged(1, 200, 190, 5)
    log = read_well(write_las(tmp_path / "a.las", sonic | {"AKTS.US/F : shear slowness": shear})).log
    assert log.vs == pytest.approx(304800 / shear)
    with pytest.raises(InputError, match="cement-bond log"):
        read_well(write_las(tmp_path / "b.las", sonic | {"AKTS.MV": shear}))


@pytest.mark.parametrize(
    "words", ["поперечная волна", "interval'noe vremya poperechnoy volny", "intervalnoe vrema poperecnoi volny"]
)
def test_shear_is_known_by_a_russian_description_in_either_alphabet(read, words):
    facts = read(DEPTH | {f"T1.US/M : {words}": 600, "T2.US/M : prodol'naya volna": 300}).well.facts
    assert (facts["vp_curve"], facts["vs_curve"]) == ("T2", "T1")
