"""Every code that the source can raise is in the registry, and so in the manual."""

import ast

import pytest

from slantwise.formats.notes import Note
from slantwise.logs.qc.warnings import DOUBTS
from slantwise.warning_codes import CODES, OF_KINDS, OF_MODELS, OF_NOTES, OF_WELLS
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
    assert len(CODES) == sum(map(len, (OF_MODELS, OF_WELLS, OF_NOTES, OF_KINDS)))


@pytest.mark.parametrize("part", ["meaning", "cure"])
def test_the_manual_gets_whole_sentences(part):
    assert [code for code, entry in CODES.items() if getattr(entry, part)[-1:] not in ("", ".")] == []
