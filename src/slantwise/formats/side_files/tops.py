"""Reads formation tops, with each kind of depth that their file gives."""

from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.numbers import to_number
from slantwise.formats.side_files.meaning.lengths import Lengths, Place
from slantwise.formats.side_files.meaning.reading import Reading
from slantwise.formats.side_files.top_columns import (
    check_rivals,
    depth_columns,
    doubt_other_wells,
    name_columns,
    plain_heading,
    tops_across,
)
from slantwise.formats.tabular.headings import depth_kind
from slantwise.formats.tabular.table import NULLS, Column, refuse_rows
from slantwise.formats.well_names import may_be
from slantwise.physics.medium import Array
from slantwise.units import Unit


class TopDepths(NamedTuple):
    """One kind of depth for each top, in metres, with the sign as written. NaN where a top has none."""

    names: list[str]
    lines: Array
    depths: Array
    kind: Place
    label: str
    unit: Unit


def note_tops(tops: TopDepths, name: str, notes: list[Note]) -> Array:
    """Record what was read, and return which of the tops have a depth."""
    known = ~np.isnan(tops.depths)
    if not known.all():
        notes.append(Note("tops", f"{name_lines(tops.lines[~known])} of {name}: no name or no depth, skipped"))
    under = f" ({tops.label})" if tops.label else ""
    notes.append(Note("tops", f"{name} gives {known.sum()} tops, by {tops.kind} in {tops.unit.name}{under}"))
    return known


def depths_of_tops(reading: Reading, well_names: list[str], log_unit: Unit) -> list[TopDepths]:
    """Read each kind of depth that the table gives, measured depth first."""
    table = reading.table
    if not reading.declared.columns.keys() & {"name", "depth"} and (across := tops_across(table)):
        return [_across(reading, across, log_unit)]
    columns = depth_columns(reading, well_names)
    naming = list(filter(None, [reading.named("name")])) or name_columns(reading, columns)
    names = [next(filter(None, (row.cell(column.index) for column in naming)), "") for row in table.rows]
    names = ["" if to_number(name, ".") in NULLS else name.rstrip(":= ") for name in names]
    reading.record(naming[0], "the tops' names")
    # A column for each well, or one with a heading that is warned of, has no words on its depths.
    plain = [
        column if depth_kind(column.label) or not reading.unnamed([column]) else _bare(column, well_names)
        for column in columns
    ]
    lengths = Lengths(reading, plain, log_unit, plain)
    found: list[TopDepths] = []
    for column in plain if not reading.declared.depth else [lengths.stated_column or plain[0]]:
        try:
            place, unit = _meaning(lengths, column)
            # A number with no name is most often a column's sum.
            depths = np.where([bool(name) for name in names], unit.to_si(table.numbers(column)), np.nan)
        except InputError as error:
            if not found:
                raise
            reading.record(column, f"not used: {error}")  # it may never be needed
            continue
        refuse_rows(table.lines, abs(depths) > limits.DEPTH_M, "the depth is beyond any well")
        if not np.isnan(depths).all():
            label = columns[plain.index(column)].label
            found.append(TopDepths(names, table.lines, depths, place, label, unit))
    if not found:
        raise InputError("it lists no tops. Give a name and a depth on each row.")
    check_rivals(lengths)
    doubt_other_wells(reading, naming[0])
    return found


def _bare(column: Column, well_names: list[str]) -> Column:
    """Keep only what is in brackets, or the kind of depth at its end, of a heading that is a name."""
    if column.label and not (well_names and may_be(plain_heading(column.label), well_names)):
        return column
    return column._replace(label=column.label.removeprefix(plain_heading(column.label)).strip())


def _meaning(lengths: Lengths, column: Column) -> tuple[Place, Unit]:
    reading = lengths.reading
    place, unit = lengths.known_place(column), lengths.unit(column)
    times = reading.statements("way") + reading.statements("time_unit")
    if times and not (place.axis or unit or reading.declared.depth):
        reading.doubt(times[0].place, "may say that the tops are times, but they were taken as depths", "depth")
    lengths.describe(column, str(place))
    return place, unit or lengths.usual


def _across(reading: Reading, columns: list[Column], log_unit: Unit) -> TopDepths:
    """Read a row that has a column for each top."""
    table, names = reading.table, [plain_heading(column.label) for column in columns]
    # Brackets with no known word in them are a part of the name.
    tails = [c._replace(label=c.label.removeprefix(name).strip()) for c, name in zip(columns, names, strict=True)]
    named = [set(tail.heading.meanings) == {"unknown"} for tail in tails]
    if len({tail.label for tail in tails}) > 1:
        names = [c.label if own else name for c, name, own in zip(columns, names, named, strict=True)]
        tails = [tail._replace(label="") if own else tail for tail, own in zip(tails, named, strict=True)]
    lengths = Lengths(reading, tails, log_unit, tails)
    meanings = [_meaning(lengths, tail) for tail in tails]
    place, unit = meanings[0]
    if not reading.declared.depth and len({place for place, _ in meanings}) > 1:
        raise InputError(f"{reading.heading_place}: the tops have different kinds of depth. Give them all as MD.")
    depths = np.array([own.to_si(table.numbers(tail)[0]) for tail, (_, own) in zip(tails, meanings, strict=True)])
    return TopDepths(names, table.lines.repeat(len(names)), depths, place, "", unit)
