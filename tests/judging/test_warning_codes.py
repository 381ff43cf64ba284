"""Every code that the source can raise is in the registry, and warnings stay records."""

import ast
import math

import pytest

from slantwise.formats.notes import Note
from slantwise.judging.records import Verdict, read_verdicts, table_rows, warning_rows
from slantwise.logs.qc.warnings import DOUBTS
from slantwise.report.text.cautions import by_cost
from slantwise.store.schemas import checked_rows
from slantwise.warning_codes import CODES, OF_KINDS, OF_MODELS, OF_NOTES, OF_TIES, OF_WELLS, Caution
from support.files import ROOT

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
    return found


def test_every_code_that_is_raised_is_listed():
    found = raised()
    assert {"cycle_skip", "casing_or_rock", "without_shear", "poor_tie", "near_field"} <= found
    assert found - set(CODES) == set()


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
