"""Formation tops, with each kind of depth that their file gives."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.side_files.embedded import tops_tables
from slantwise.formats.side_files.top_columns import check_one_well, depth_columns, kind_of, name_columns, tops_across
from slantwise.formats.tabular import preamble as statements
from slantwise.formats.tabular.headings import DepthKind
from slantwise.formats.tabular.side_table import Column, Table, read_table
from slantwise.formats.well_names import may_be
from slantwise.physics.medium import Array
from slantwise.units import Unit


class Tops(NamedTuple):
    """Names and depths in metres. The depths are measured ones unless `vertical` is true."""

    names: list[str]
    depths: list[float]
    vertical: bool = False
    sha256: str = ""


class TopDepths(NamedTuple):
    """One kind of depth for each top, in metres, with the sign as written. NaN where a top has none."""

    names: list[str]
    lines: list[int]
    depths: Array
    kind: DepthKind
    label: str
    unit: Unit


def read_tops(path: Path, well_names: list[str], log_unit: Unit, forced_unit: Unit | None, notes: list[Note]) -> Tops:
    """Those of a file that counts them from the log's own zero."""
    table = read_tops_table(path, well_names, notes)
    return _from_rig(depths_of_tops(table, well_names, log_unit, forced_unit, notes), path.name, notes, table.sha256)


def tops_in_las(las: LogFile, log_unit: Unit) -> Tops:
    for name, table in tops_tables(las):
        return _from_rig(depths_of_tops(table, [], log_unit, None, las.notes), name, las.notes)
    return Tops([], [])


def _from_rig(kinds: list[TopDepths], name: str, notes: list[Note], sha256: str = "") -> Tops:
    tops = next((tops for tops in kinds if tops.kind.zero in ("", "rig")), None)
    if tops is None:
        raise InputError(f"'{kinds[0].label}' counts from sea level, which the log may not. Give measured depths.")
    known = note_tops(tops, name, notes)
    return Tops(np.array(tops.names)[known].tolist(), tops.depths[known].tolist(), tops.kind.axis == "tvd", sha256)


def note_tops(tops: TopDepths, name: str, notes: list[Note]) -> Array:
    """Records what was read, and returns which of the tops have a depth."""
    known = ~np.isnan(tops.depths)
    if not known.all():
        notes.append(
            Note("tops", f"{name_lines(np.array(tops.lines)[~known])} of {name}: no name or no depth, skipped")
        )
    kind = {"tvd": "vertical depths", "elevation": "elevations", "md": "measured depths"}.get(tops.kind.axis, "depths")
    zero = {"sea_level": " from sea level", "ground": " from the ground"}.get(tops.kind.zero, "")
    under = f" ({tops.label})" if tops.label else ""
    notes.append(Note("tops", f"{name} gives {known.sum()} tops, as {kind}{zero} in {tops.unit.name}{under}"))
    return known


def read_tops_table(path: Path, well_names: list[str], notes: list[Note]) -> Table:
    table = read_table(path, well_names, notes, "top|marker|pick|formation|strat|zon")
    stated = statements.well(table.above)
    if stated and well_names and not table.well_column and not may_be(stated, well_names):
        raise InputError(
            f"it is headed '{stated}', and this well is '{well_names[0]}'. "
            "Make the names agree, by `name` in the well sheet."
        )
    return table


def depths_of_tops(
    table: Table, well_names: list[str], log_unit: Unit, forced_unit: Unit | None, notes: list[Note]
) -> list[TopDepths]:
    """Each kind of depth that the table gives, measured depth first."""

    def unit_of(column: Column) -> Unit:
        return forced_unit or table.length_unit(column) or log_unit

    if across := tops_across(table):
        depths = np.array([unit_of(column).to_si(table.numbers(column)[0]) for column in across])
        names = [re.sub(r"\s*[(\[]\w+[)\]]$", "", column.label) for column in across]
        kind = kind_of(table, Column(0, ""))
        return [TopDepths(names, [table.rows[0].line] * len(names), depths, kind, "", unit_of(across[0]))]
    columns = depth_columns(table, well_names, notes)
    naming = name_columns(table, columns)
    names = [next(filter(None, (row.cell(column.index) for column in naming)), "") for row in table.rows]
    names = [name.rstrip(":= ") for name in names]
    lines = [row.line for row in table.rows]
    found: list[TopDepths] = []
    for column in columns:
        try:
            # A number with no name is most often a column's sum.
            depths = np.where([bool(name) for name in names], unit_of(column).to_si(table.numbers(column)), np.nan)
        except InputError:
            if found:  # a column that may never be needed
                continue
            raise
        if (abs(depths) > limits.DEPTH_M).any():
            raise InputError(f"line {lines[np.nanargmax(abs(depths))]}: the depth is beyond any well. Correct it.")
        if not np.isnan(depths).all():
            found.append(TopDepths(names, lines, depths, kind_of(table, column), column.label, unit_of(column)))
    if not found:
        raise InputError("it lists no tops. Give a name and a depth on each row.")
    check_one_well(table, naming[0], found[0].depths)
    return found
