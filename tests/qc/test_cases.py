"""The small bad and valid sonics of input-cases/quality, and the real ones."""

import csv

import numpy as np
import pytest

from slantwise.errors import InputError
from slantwise.logs.qc.warnings import warning_line
from support.files import TEST_DATA, read_well

CASES = TEST_DATA / "input-cases/quality"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
# What the first warning must be about. Any warning at those depths would not do.
CODES = {
    "casing_noisy_shoe_stated": "casing_cut",
    "casing_shoe_cdl1": "casing_cut",
    "casing_cut_only_in_part": "casing_cut",
    "casing_stub": "casing_stub",
    "cycle_skips": "cycle_skip",
    "flat_fast_tail": "flat",
    "too_fast_bed": "too_fast",
    "noise_pass": "mostly_noise",
    "garbage_sonic": "mostly_noise",
    "short_shear_drops_p": "much_left_out",
    "mudrock_in_carbonate": "mudrock_range",
    "casing_warned_twice": "casing",
    "many_shear_gaps": "long_gap",
}


def warnings(reading):
    return [note for note in reading.well.notes if note.warning]


def spans(notes):
    return [(note.code, round(note.top_md_m), round(note.base_md_m)) for note in notes]


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_case(case):
    if case["expect"] == "refuse":
        with pytest.raises(InputError, match="cement-bond log"):
            read_well(CASES / case["file"])
        return
    found = warnings(read_well(CASES / case["file"]))
    if case["expect"] == "quiet":
        assert found == []
        return
    assert found[0].code == CODES[case["file"].removesuffix(".las")]
    assert len(found) == 1 or case["expect"] != "once"
    if case["top_m"]:
        assert found[0].top_md_m <= float(case["base_m"]) and found[0].base_md_m >= float(case["top_m"])


@pytest.mark.parametrize(("name", "shoe"), [("noisy_shoe_stated", 200), ("shoe_cdl1", 200), ("cut_only_in_part", 260)])
def test_casing_is_cut_down_to_its_shoe(name, shoe):
    assert read_well(CASES / f"casing_{name}.las").log.depth[0] == pytest.approx(shoe, abs=0.5)


def test_gaps_give_one_warning_and_keep_their_rows():
    gaps = read_well(CASES / "many_shear_gaps.las").notes("long_gap")
    assert [note.warning for note in gaps] == [True] + [False] * 14
    assert "gap of 7.5 m" in gaps[0].message and "longest of 15 gaps, 112 m in all" in gaps[0].message


def test_density_on_every_other_row_is_measured():
    log, well = read_well(CASES / "alternate_rows_qc_flood.las")
    assert well.facts["rho_measured_share"] == 1
    assert len(well.notes) < 10
    assert log.rho[2:-1:2] == pytest.approx((log.rho[1:-2:2] + log.rho[3::2]) / 2)


@pytest.mark.parametrize(
    ("name", "cure", "words"),
    [
        ("short_shear_drops_p", {"extent": "p"}, "(83%) have no shear"),
        ("mudrock_in_carbonate", {"shear": {"method": "greenberg_castagna", "lithology": "limestone"}}, "of 1.50"),
    ],
)
def test_the_setting_that_a_warning_names_cures_it(name, cure, words):
    (warning,) = warnings(read_well(CASES / f"{name}.las"))
    assert words in warning.message and f"`{next(iter(cure))}: " in warning.message
    assert warnings(read_well(CASES / f"{name}.las", **cure)) == []


@pytest.mark.parametrize("name", ["noise_pass", "garbage_sonic"])
def test_a_sonic_that_is_mostly_noise_says_so_first_and_cannot_be_repaired(name):
    reading = read_well(CASES / f"{name}.las")
    assert warning_line(reading.well.notes).startswith("most of the P sonic is noise")
    assert reading.well.facts["suspect_time_s"] == pytest.approx(reading.p_time_us / 1e6)
    with pytest.raises(InputError, match="most of the P sonic is noise"):
        read_well(CASES / f"{name}.las", suspect="drop")


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("mx_abedul1_sonic_run2", ("noise", 434, 533)),
        ("phillips_casing_stub", ("stub", 3688, 3709)),
        ("us_kgs_1050383876", ("casing_cut", 7, 300)),
        ("us_forge_78B-32_down_pass", ("mostly_noise", 2642, 2888)),
    ],
)
def test_real_bad_sonics(field, name, first):
    assert spans(warnings(read_well(field / f"{name}.las")))[0] == first


def test_dropping_real_noise_moves_the_time_by_its_cost(field):
    kept, dropped = (read_well(field / "mx_abedul1_sonic_run2.las", suspect=how) for how in ("auto", "drop"))
    assert (dropped.p_time_us - kept.p_time_us) / 1e6 == pytest.approx(kept.well.facts["suspect_time_s"], rel=0.1)


def test_a_real_russian_cement_bond_log(field):
    with pytest.raises(InputError, match="cement-bond log"):
        read_well(field / "ru_cement_bond.las")


def test_a_real_tail_costs_little_vertically_and_much_at_far_offsets(real_wells):
    kept, dropped = (read_well(real_wells / "no_volve_15_9-19SR.las", suspect=how) for how in ("auto", "drop"))
    tail, stub = warnings(kept)[:2]
    assert spans([tail, stub]) == [("flat", 4605, 4618), ("casing_stub", 3550, 3567)]
    assert (tail.time_s, tail.far_time_s) == pytest.approx((-0.0013, -0.012), rel=0.1)
    assert np.round(dropped.log.measured_depth[[0, -1]]).tolist() == [3567, 4605]
