"""Words that nobody knows, put into valid side files, fail no well, and are quoted if they may matter.

Each example's file also changes its numbers as the made-up word would have it, so reading past the word shows.
"""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

MD = np.array([1020.0, 1300, 1590])
OWT = 485 + (MD - 1000) / 2.4
# The heading, with a place for that of the depth, and the other columns.
FILES = {
    "checkshots": ("{},OWT (ms)", [OWT]),
    "picks": ("{},Source TVDSS (m),Offset (m),Time (ms)", [[5] * 3, [300] * 3, OWT + 20]),
    "tops": ("{},Name", [["Alpha", "Beta", "Gamma"]]),
    "survey": ("{},INC,AZI", [[0, 30, 60], [0, 0, 0]]),
}
# Where a word for a datum or a unit may stand, in the depth's heading or in a line.
IN_HEADINGS = {
    "datum": ["Depth below {} (m)", "MD {} (m)", "Depth (m {})", "Depth from {}", "Depth_{}", "MD (m, rel. {})"],
    "unit": ["MD ({})", "Depth in {}", "MD [{}]", "MD/{}"],
}
IN_LINES = {
    "datum": [
        "Depths are below {}",
        "Datum: {}",
        "Depth reference = {}",
        "All values relative to the {}",
        "Zero at {}",
    ],
    "unit": ["Depths in {}", "Units: {}", "Depth unit = {}", "Note that depths are given in {}"],
}
HARMLESS = ["Picked by {}", "Contractor: {}", "{} report", "Copied from the {} archive", "Field: {}"]
MADE_UP = st.sampled_from(list(map("".join, product("bjkqvwz", "aeiou", "jqvwxz", ["", "ek", "ob"]))))


DEPTHS_READ = {
    "checkshots": lambda read: read.levels[0],
    "picks": lambda read: read.picks["receiver_depth_m"],
    "tops": lambda read: [depth for _, depth in read.well.tops],
    "survey": lambda read: read.well.well_path.md[[0, -1]],
}


def text_of(kind, depth_heading, depths, line="", at=0):
    heading, others = FILES[kind]
    quoted = f'"{depth_heading}"'
    lines = [heading.format(quoted), *(",".join(map(str, row)) for row in zip(depths, *others, strict=True))]
    return "\n".join([*lines[:at], line, *lines[at:]])


@settings(max_examples=120)
@given(st.data())
def test_an_unknown_datum_or_unit_is_quoted_in_a_warning(case, data):
    kind, word = data.draw(st.sampled_from(list(FILES))), data.draw(MADE_UP)
    word = data.draw(st.sampled_from([word, word.upper(), word.title()]))
    place = data.draw(st.sampled_from(["harmless", "heading", "line"]))
    topic = data.draw(st.sampled_from(["datum", "unit"]))
    depths = MD if place == "harmless" else MD - 12 if topic == "datum" else MD * 1.01
    if place == "heading":
        text = text_of(kind, data.draw(st.sampled_from(IN_HEADINGS[topic])).format(word), depths)
    else:
        line = data.draw(st.sampled_from(HARMLESS if place == "harmless" else IN_LINES[topic])).format(word)
        line = data.draw(st.sampled_from(["# ", "", "% "])) + line
        text = text_of(kind, "MD", depths, line, data.draw(st.sampled_from([0, 1, 2, 4])))
    read = case(**{kind: text})
    if place == "harmless":
        assert (DEPTHS_READ[kind](read), read.warnings) == (pytest.approx(MD[::2] if kind == "survey" else MD), "")
    else:
        assert word.lower() in read.warnings.lower() and "well sheet" in read.warnings
