"""The rules of LAS 2.0, checked on a file's bytes without the package's reader."""

import io
import re
from decimal import Decimal

import lasio

REQUIRED = {"STRT", "STOP", "STEP", "NULL", "COMP", "WELL", "FLD", "LOC", "PROV", "SRVC", "DATE", "UWI"}


def read_conforming(content):
    """lasio's reading of bytes that meet the standard."""
    assert re.fullmatch(rb"(?:[ -~]+\r\n)+", content), "only printable ASCII, in lines that end in CR LF"
    parts = re.split(r"(?m)^ *~(.).*\n", content.decode())
    assert re.fullmatch("VWCP?O?A", "".join(parts[1::2]))
    sections = {letter: body.splitlines() for letter, body in zip(parts[1::2], parts[2::2], strict=True)}
    line = re.compile(r"([^ .:]+) *\.([^ :]*) (.*):[^:]*")
    _, well, curves, _ = (
        {found[1]: (found[2], found[3].strip()) for found in map(line.fullmatch, sections.get(letter, []))}
        for letter in "VWCP"
    )
    assert well.keys() >= REQUIRED
    assert next(iter(curves)) == "DEPT"
    assert {curves["DEPT"][0], *(well[name][0] for name in ("STRT", "STOP", "STEP"))} in ({"M"}, {"F"}, {"FT"})
    assert all(re.fullmatch(rf"(?: *-?\d+(?:\.\d+)?(?: |$)){{{len(curves)}}}", row) for row in sections["A"])
    depths = [Decimal(row.split()[0]) for row in sections["A"]]
    start, stop, step = (Decimal(well[name][1]) for name in ("STRT", "STOP", "STEP"))
    assert (start, stop) == (depths[0], depths[-1])
    if step:
        assert start % step == 0
        assert depths == [start + row * step for row in range(len(depths))]
    return lasio.read(io.StringIO(content.decode(), newline=None))
