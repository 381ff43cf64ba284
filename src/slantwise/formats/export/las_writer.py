"""Write curves as the text of a LAS 2.0 file, by the Canadian Well Logging Society's update of January 2014."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.medium import Array

NULL = -999.25
DEPTH_DECIMALS = 6
_INDEX_UNITS = {"DEPT": ("M", "F", "FT"), "DEPTH": ("M", "F", "FT"), "TIME": ("S", "MS")}
_REQUIRED = {
    "COMP": "Company",
    "WELL": "Well",
    "FLD": "Field",
    "LOC": "Location",
    "PROV": "Province",
    "SRVC": "Service company",
    "DATE": "Log date",
    "UWI": "Unique well identifier",
}


class Curve(NamedTuple):
    """A column of the file. Values that are not finite are written as the null."""

    mnemonic: str
    unit: str
    values: ArrayLike
    description: str = ""
    decimals: int = 6


class Entry(NamedTuple):
    """A header line. A number that is not finite leaves the value empty."""

    mnemonic: str
    unit: str
    value: str | float
    description: str = ""


def las_text(
    curves: Sequence[Curve], well: Sequence[Entry] = (), parameters: Sequence[Entry] = (), other: str = ""
) -> str:
    """Make the text of a LAS file. Save it as bytes, to keep its line ends.

    The first curve is the index, which rises: DEPT in M or FT, or TIME in S or MS.
    STRT, STOP, STEP and NULL are worked out, and required lines that `well` lacks are left empty. STEP is 0
    unless the depths are successive whole multiples of one step, as those of `whole_steps` are.
    """
    index, unit = curves[0], curves[0].unit.upper()
    depths = np.round(np.asarray(index.values, dtype=float), DEPTH_DECIMALS)
    kind = "time" if index.mnemonic == "TIME" else "depth"
    if unit not in _INDEX_UNITS.get(index.mnemonic, ()):
        raise ValueError("the first curve must be DEPT or DEPTH, in M, F or FT, or TIME, in S or MS")
    if not (depths.size and np.isfinite(depths).all() and (np.diff(depths) >= 0).all()):
        raise ValueError(f"{kind}s must be finite and rise")
    extent = {
        "STRT": (depths[0], f"First {kind}"),
        "STOP": (depths[-1], f"Last {kind}"),
        "STEP": (_step(depths), "Step"),
    }
    items = {name: Entry(name, unit, f"{value:.{DEPTH_DECIMALS}f}", words) for name, (value, words) in extent.items()}
    items["NULL"] = Entry("NULL", "", NULL, "Null value")
    given = {entry.mnemonic: entry for entry in well if entry.mnemonic not in items}
    for name, words in _REQUIRED.items():
        entry = given.pop(name, Entry(name, "", ""))
        items[name] = entry._replace(description=entry.description or words)
    curves = [index._replace(unit=unit, values=depths, decimals=DEPTH_DECIMALS), *curves[1:]]
    version = [
        Entry("VERS", "", "2.0", "CWLS log ASCII standard"),
        Entry("WRAP", "", "NO", f"One line per {kind} step"),
    ]
    # A leading ~ would start a section, and a leading # hide the line.
    remarks = [re.sub(r"^(?=[~#])", "- ", line) for line in map(ascii_line, other.splitlines()) if line]
    sections = {
        "~Version": _header(version),
        "~Well": _header([*items.values(), *given.values()]),
        "~Curve": _header([Entry(curve.mnemonic, curve.unit, "", curve.description) for curve in curves]),
        "~Parameter": _header(parameters),
        "~Other": remarks,
        "~ASCII": _rows(curves, len(depths)),
    }
    return "".join("\r\n".join([title, *lines, ""]) for title, lines in sections.items() if lines)


def whole_steps(first: float, last: float, step: float) -> Array:
    """List the whole multiples of `step` from one depth to another.

    >>> whole_steps(100.2, 101.5, 0.5).tolist()
    [100.5, 101.0, 101.5]
    """
    step, slack = round(step, DEPTH_DECIMALS), 10.0**-DEPTH_DECIMALS / 2
    return step * np.arange(int(np.ceil((first - slack) / step)), int(np.floor((last + slack) / step)) + 1)


def _step(depths: Array) -> float:
    """Find the header's STEP, which is 0 unless the index is successive whole multiples of it."""
    counts = np.round(depths * 10**DEPTH_DECIMALS).astype(np.int64)
    steps = np.unique(np.diff(counts))
    return steps[0] / 10**DEPTH_DECIMALS if len(steps) == 1 and steps[0] and counts[0] % steps[0] == 0 else 0.0


def ascii_line(text: str) -> str:
    """Turn text into one line of printable ASCII. Letters lose their accents, and other characters become escapes."""
    letters = "".join(part for part in unicodedata.normalize("NFKD", text) if not unicodedata.combining(part))
    return re.sub(r"[\x00-\x20\x7f]+", " ", letters.encode("ascii", "backslashreplace").decode()).strip()


def _header(entries: Sequence[Entry]) -> list[str]:
    """Format the lines of a header section, in aligned columns."""
    fields = []
    for mnemonic, unit, value, description in entries:
        if not isinstance(value, str):
            value = np.format_float_positional(round(value, 6) + 0.0, 6, trim="-") if np.isfinite(value) else ""
        # Readers disagree on which colon ends the value, so a line has only one.
        value, description = (ascii_line(ascii_line(text).replace(":", " ")) for text in (value, description))
        name = re.sub(r"[ .:~#]", "_", ascii_line(mnemonic))
        fields.append((f"{name}.{re.sub('[ :]', '', ascii_line(unit))}", value, description))
    widths = [max((len(field[column]) for field in fields), default=0) for column in (0, 1)]
    return [f"{name:{widths[0]}}  {value:{widths[1]}} : {words}".rstrip() for name, value, words in fields]


def _rows(curves: Sequence[Curve], count: int) -> list[str]:
    """Format the data lines, in columns of fixed width."""
    columns, formats = [], []
    for curve in curves:
        values = np.broadcast_to(np.asarray(curve.values, dtype=float), count)
        known = np.isfinite(values)
        decimals = curve.decimals if known.all() else max(curve.decimals, 2)  # which the null needs
        columns.append(np.where(known, values.round(curve.decimals) + 0.0, NULL))  # adding 0 turns −0 into 0
        width = max(len(f"{value:.{decimals}f}") for value in (columns[-1].min(), columns[-1].max()))
        formats.append(f"%{width}.{decimals}f")
    # A layered model repeats all but the depth, so each run of like rows is formatted once.
    table, tail = np.column_stack(columns), "".join(f" {one}" for one in formats[1:])
    changed = np.append(True, (np.diff(table[:, 1:], axis=0) != 0).any(axis=1))
    tails = [tail % tuple(row) for row in table[changed, 1:].tolist()]
    runs = zip(table[:, 0].tolist(), (np.cumsum(changed) - 1).tolist(), strict=True)
    return [formats[0] % depth + tails[run] for depth, run in runs]
