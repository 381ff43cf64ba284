"""Every code that the source can raise is in the registry, and warnings stay records."""

import ast
import math
from contextlib import suppress

import pytest

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.judging.records import Verdict, read_verdicts, table_rows, warning_rows
from slantwise.logs.qc.warnings import DOUBTS, cautions, weighed
from slantwise.report.text.cautions import by_cost
from slantwise.report.text.headlines import headlines
from slantwise.report.text.recommendation import answers
from slantwise.steps.report import _named
from slantwise.store.schemas import checked_rows
from slantwise.warning_codes import CODES, MAY_SPOIL_ALL, OF_KINDS, OF_MODELS, OF_NOTES, OF_TIES, OF_WELLS, Caution
from support.files import ROOT, TEST_DATA, read_well

TREES = {path: ast.parse(path.read_text()) for path in (ROOT / "src/slantwise").rglob("*.py")}
NODES = [node for path, tree in TREES.items() if path.name != "warning_codes.py" for node in ast.walk(tree)]
ASSIGNED = [(node.targets[0], node.value) for node in NODES if isinstance(node, ast.Assign)]
CONSTANTS = {name.id: value for name, value in ASSIGNED if isinstance(name, ast.Name) and name.id.isupper()}


def texts(node):
    """The texts that an expression can be: a literal, a module's constant, or either branch of a choice."""
    match node:
        case ast.Constant(value=str(text)):
            return {text} - {""}
        case ast.Name(id=name):
            return texts(CONSTANTS.get(name))
        case ast.IfExp(body=one, orelse=other):
            return texts(one) | texts(other)
    return set()


def raised():
    found = set(DOUBTS)
    for call in (node for node in NODES if isinstance(node, ast.Call)):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
        given = {keyword.arg: keyword.value for keyword in call.keywords}
        if name == "Note":
            given |= dict(zip(Note._fields, call.args, strict=False))
            if "code" not in given and getattr(given.get("warning", ast.Constant(False)), "value", True):
                found |= texts(given["kind"])
        elif name in ("Caution", "warned", "has_warning") and call.args:
            found |= texts(call.args[0])
        found |= texts(given.get("code"))
    for target, value in ASSIGNED:
        pairs = zip(getattr(target, "elts", [target]), getattr(value, "elts", [value]), strict=False)
        found.update(*(texts(one) for name, one in pairs if getattr(name, "id", "") == "code"))
        if isinstance(target, ast.Subscript) and ast.unparse(target.value).endswith(("doubts", "found")):
            found |= texts(target.slice)  # a tie's warnings are kept by their codes
    return found


def test_every_code_that_is_raised_is_listed():
    found = raised()
    assert {"cycle_skip", "casing_or_rock", "without_shear", "poor_tie", "near_field"} <= found
    assert found - set(CODES) == set()


def test_every_listed_code_is_seen_to_be_raised():
    """A code that the search misses would show that it has a blind spot."""
    # The first becomes a warning after it is made, and the others have no code in the notes of earlier releases.
    assert set(CODES) - raised() == {"not_descending", "curve", "unit"}
    assert set(CODES) > MAY_SPOIL_ALL


def test_every_warning_of_the_input_cases_is_listed():
    """These codes are found by running the readers, so they need not be written out in the source."""
    codes = set()
    for path in (TEST_DATA / "input-cases").glob("*/*.las"):
        with suppress(InputError):
            codes |= {caution.code for caution in cautions(weighed(read_well(path).well.notes, 0.002))}
    assert len(codes) > 8
    assert codes - set(CODES) == set()


def test_no_code_is_listed_twice():
    assert len(CODES) == sum(map(len, (OF_MODELS, OF_WELLS, OF_NOTES, OF_KINDS, OF_TIES)))


@pytest.mark.parametrize("part", ["meaning", "cure"])
def test_the_manual_gets_whole_sentences(part):
    assert [code for code, entry in CODES.items() if getattr(entry, part)[-1:] not in ("", ".")] == []


def test_warnings_come_back_from_their_table_as_the_records_that_they_were():
    of_well = [Caution("casing", "steel; 40 m of it", 0.011)]
    verdicts = [Verdict(well="a", study="s", model=model) for model in ("fermat", "slant", "thickness")]
    verdicts[0] = verdicts[0].warned("blocking", "one; two", 0.1).warned("thin_layer", "").warned("overtaken", "3", 0)
    verdicts[1] = verdicts[1].warned("outliers", "four", 0.2)
    tables = {"verdicts": table_rows("verdicts", verdicts), "warnings": warning_rows(of_well, verdicts)}
    stored = [checked_rows(name, [rows | {"well": "a"} for rows in own]).to_pylist() for name, own in tables.items()]
    found, of_wells = read_verdicts(*stored)
    assert ([row.warnings for row in found], of_wells) == ([row.warnings for row in verdicts], {"a": of_well})
    assert (stored[0][0]["warning"], stored[0][0]["warning_codes"]) == ("one, two; 3", "blocking overtaken")


def test_a_row_without_records_keeps_its_words_and_its_codes():
    verdict = Verdict.from_row({"warning": "old; older", "warning_codes": "misses_picks"})
    assert (verdict.warning, verdict.warning_codes, verdict.is_refuted) == ("old; older", "misses_picks", True)


def test_the_three_costliest_come_first_and_an_unknown_cost_counts_as_the_tolerance():
    costs = {"small": 0.001, "none": 0, "unknown": math.nan, "large": 0.003, "vast": 0.1}
    cautions = [Caution("", text, cost) for text, cost in costs.items()]
    assert by_cost(cautions, 0.002) == (["Vast.", "Large.", "Unknown."], ["Small.", "None."])
    assert by_cost(cautions[:2], 0.002) == (["Small."], ["None."])


GUESSED = Caution("unit_guessed", "DT has no unit")
COMPACT = {"model": "fermat", "blocking": "compact", "reference": "waveform", "frequency_hz": 30, "tolerance_s": 0.002}


def test_a_doubt_that_may_make_every_time_wrong_is_never_folded_under_costlier_ones():
    costly = [Caution(code, code, 0.05) for code in ("stub", "noise", "flat")]
    assert by_cost([*costly, GUESSED], 0.002) == (["DT has no unit.", "Stub.", "Noise."], ["Flat."])


def test_the_overviews_line_on_a_well_starts_with_its_gravest_doubt():
    cautions = [Caution("flat", "small", 0.001), Caution("stub", "large", 0.05), GUESSED]
    ((_, _, reasons),) = _named([{"well": "a"}], {"a": cautions}, 2)["listed"]
    assert reasons == "DT has no unit; large; small"


def test_the_overview_counts_the_wells_own_warnings_once_each_with_their_largest_cost():
    of_wells = {"a": [Caution("stub", "one"), Caution("stub", "two", 0.004)], "b": [GUESSED, GUESSED]}
    (answer,) = answers([Verdict(well=well, **COMPACT) for well in "abc"], of_wells)
    unit, stub = answer.cautions
    assert unit.startswith("In 1 of 3 wells, a curve has no unit")
    assert (stub[:15], stub[-15:]) == ("In 1 of 3 wells", "(up to 4.0 ms).")


def test_the_terminal_gives_one_answer_and_counts_the_others():
    found = answers([Verdict(well="a", wave=wave, **COMPACT) for wave in ("P", "SH", "SV")])
    lines = headlines([{"well": "a", "status": "ok"}], 0, found, [])
    assert [line[:2] for line in lines if "waves against" in line] == ["P "]
    assert lines[-1].startswith("The report has 3 answers in all")


def test_shear_that_is_estimated_only_above_the_log_is_no_caution_for_p_waves():
    verdicts = [Verdict(wave=wave, shear_estimated=True, source_height_m=900, **COMPACT) for wave in ("P", "SH")]
    for_p, for_s = answers(verdicts)
    assert (for_p.cautions, for_p.more_cautions) == ([], for_s.cautions)
    assert for_s.cautions[0].startswith("The overburden's shear is estimated")
    in_the_log = answers(verdicts, {"": [Caution("shear_estimated", "vS is estimated")]})
    assert [answer.cautions[0][:16] for answer in in_the_log] == ["vS is estimated,"] * 2
