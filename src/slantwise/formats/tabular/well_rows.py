"""Picks one well's rows out of a table, by an index that is made once for all the wells that share the file."""

import math
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from slantwise.errors import InputError
from slantwise.formats.tabular import preamble
from slantwise.formats.tabular.headings import has, is_known, is_well
from slantwise.formats.tabular.layout import Layout
from slantwise.formats.tabular.remarks import read_remark
from slantwise.formats.tabular.table import Column, Remark, Table
from slantwise.formats.well_names import WellNames, is_neighbour, name_parts
from slantwise.wording import first_few


def no_rows(well_names: list[str], listed: list[str]) -> InputError:
    return InputError(
        f"it has no row for the well '{well_names[0]}', only for {first_few(listed, 10)}. "
        "Make the names agree, by `name` in the well sheet."
    )


class _Owners:
    """The well that each row belongs to, and the rows of each well. `first_title` is the line of the first block."""

    def __init__(self, owners: list[str], first_title: int = 0) -> None:
        self.owners, self.names, self.first_title = owners, WellNames(owners), first_title
        self._rows = defaultdict(list)
        for row, owner in enumerate(owners):
            self._rows[owner].append(row)

    def rows_of(self, *names: str) -> list[int]:
        return sorted(row for owner in self.names.spellings_of(*names) for row in self._rows[owner])


class WellRows:
    """A table of one well or of many, which a column names or which stand in blocks under titles."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._lines = [row.line for row in layout.rows]
        labels = enumerate(layout.labels)
        self.columns = [Column(i, label) for i, label in labels if label or any(row.cell(i) for row in layout.rows)]
        self._whole = Table(self.columns, layout.rows, [], layout.delimiter, heading_line=layout.heading_line)
        self._column_owners: dict[Column, _Owners] = {}
        # The text that stands right above each row. After the last row comes one more gap.
        self._gaps: dict[int, list[Remark]] = {}
        elsewhere = {line for _, lines in layout.other_tables for line in lines}
        for row in (row for row in layout.text if row.line not in elsewhere):
            self._gaps.setdefault(bisect_left(self._lines, row.line), []).append(Remark(row.line, row.cells[0]))
        self._text = {row.line: row.cells[0] for row in layout.text if row.line < self._lines[-1]}
        self._text_names = WellNames(self._text.values())

    def table(self, well_names: list[str], named: Column | None = None) -> tuple[Table, tuple[int, float]]:
        """Return this well's table, and the lines between which it lies. `named` is the column of wells, if stated."""
        blocks = self._blocks(well_names)
        rows: Sequence[int] = blocks.rows_of(*well_names) if blocks else range(len(self._lines))
        if blocks and not rows:
            raise no_rows(well_names, list(filter(None, blocks.names.listed)))
        rows, column = self._by_column(rows, well_names, named)
        whole, after = self._whole, rows[-1] + 1
        own = [whole.rows[row] for row in rows]
        remarks = self._remarks(rows, blocks)
        span = self._lines[rows[0] - 1] if rows[0] else 0, self._lines[after] if after < len(self._lines) else math.inf
        return Table(whole.columns, own, remarks, whole.delimiter, "", column, whole.heading_line), span

    def doubtful_lines(self, table: Table) -> list[int]:
        """List the lines that were left out of a well's table but may be its: spelled alike, or blank and adjoining."""
        if table.well_column is None:
            return []
        owners, own = self._owners(table.well_column), {bisect_left(self._lines, row.line) for row in table.rows}
        spellings = {owners.owners[row] for row in own}
        alike = {other for name in spellings for other in owners.names.alike(name)} - spellings
        beside = {row + step for row in own for step in (-1, 1)} - {-1, len(self._lines)}
        rows = {row for name in alike for row in owners.rows_of(name)} | {
            row for row in beside if not owners.owners[row]
        }
        return sorted(self._lines[row] for row in rows - own)

    def _remarks(self, rows: Sequence[int], blocks: _Owners | None) -> list[Remark]:
        """Gather the remarks that bear on these rows: those at the top of the file, above the rows and at its end."""
        shared = self._gaps.get(0, []) if rows[0] else []
        if blocks:
            shared = [remark for remark in shared if remark.line < blocks.first_title]
        elif rows[0] and (earlier := bisect_left(self._telling_gaps, rows[0])):
            shared = shared + self._gaps[self._telling_gaps[earlier - 1]]
        own = [remark for row in (*rows, len(self._lines)) for remark in self._gaps.get(row, [])]
        return [remark._replace(shared=True) for remark in shared] + own

    @cached_property
    def _telling_gaps(self) -> list[int]:
        return [gap for gap, remarks in self._gaps.items() if gap and any(read_remark(one.text) for one in remarks)]

    def _blocks(self, well_names: list[str]) -> _Owners | None:
        """Return the owners of the rows, if a line such as "Well: A-1", or a bare name, starts each well's."""
        if well_names and self._titled_blocks is None and self._text_names.spellings_of(*well_names):
            return self._bare_blocks
        return self._titled_blocks if well_names else None

    @cached_property
    def _titled_blocks(self) -> _Owners | None:
        return self._under({line: title for line, text in self._text.items() if (title := preamble.well([text]))})

    @cached_property
    def _bare_blocks(self) -> _Owners | None:
        before = [line for line, text in self._text.items() if line < self._lines[0] and not re.search("[:=]", text)]
        lines = sorted({*before[-1:], *(line for line in self.layout.skipped if line > self._lines[0])})
        return self._under({line: self._text[line] for line in lines if re.search(r"\d", self._text.get(line, ""))})

    def _under(self, titles: dict[int, str]) -> _Owners | None:
        """Give each row to the title above it. Of several in a row, as a well's and its bore's, the last counts."""
        lines, names = list(titles), ["", *titles.values()]
        owners = [names[bisect_right(lines, line)] for line in self._lines] if titles else []
        return _Owners(owners, lines[0]) if len(set(owners) - {""}) > 1 else None

    @cached_property
    def _headed(self) -> list[Column]:
        return [column for column in self.columns if is_well(column.label) and any(self._whole.cells(column))]

    @cached_property
    def _unheaded(self) -> list[Column]:
        """Find the columns that may name wells though their headings do not say so."""
        table = self._whole
        if len(self.columns) < 3:
            return []
        numeric = {column for column in self.columns if table.is_numeric(column)}
        found = [c for c in self.columns if c.key == "name" or not (is_known(c.label) or self._headed)]
        # A number may be a well's name, but only under a heading that says so.
        found = [c for c in found if c not in numeric or len(table.rows[0].cell(c.index)) > 8]
        # Nor is the one column of text a well's, if it names each row differently.
        lone = [c for c in found if set(self.columns) - numeric == {c}]
        return [c for c in found if c not in lone or len(self._owners(c).names.listed) < len(table.rows)]

    def _owners(self, column: Column) -> _Owners:
        if column not in self._column_owners:
            self._column_owners[column] = _Owners(_filled_down(self._whole.cells(column)))
        return self._column_owners[column]

    def _by_column(
        self, rows: Sequence[int], well_names: list[str], named: Column | None
    ) -> tuple[Sequence[int], Column | None]:
        """Narrow the rows to those that a column gives to this well, and return that column too."""
        if not well_names:
            return rows, None
        headed, chosen = [named] if named else self._headed, None
        for columns in (headed, [] if named else self._unheaded):
            for name, column in ((name, column) for name in well_names for column in columns):
                allowed = rows if isinstance(rows, range) else set(rows)
                if own := [row for row in self._owners(column).rows_of(name) if row in allowed]:
                    rows, chosen = own, chosen or column
            if chosen:
                break
        for column in [] if chosen else headed or self._unheaded:
            owners = self._owners(column)
            listed = (
                owners.names.listed if isinstance(rows, range) else list(dict.fromkeys(owners.owners[r] for r in rows))
            )
            if headed or all(is_neighbour(owner, well_names) for owner in listed):
                raise no_rows(well_names, listed)
        for column in (column for column in headed if has(column.label, "bore|api|uwi")):
            left = list(dict.fromkeys(filter(None, (self._owners(column).owners[row] for row in rows))))
            if len(set(map(name_parts, left))) > 1:
                raise InputError(
                    f"the well '{well_names[0]}' has rows for {', '.join(left[:10])} under '{column.label}'. "
                    "Give it one of those as its `name` in the well sheet."
                )
        return rows, chosen


def _filled_down(cells: list[str]) -> list[str]:
    """Copy a name that is written once, as in merged cells, into the blank cells below it."""
    written = [cell for cell in cells if cell]
    if len(set(written)) < len(written):
        return cells
    owners = [""]
    for cell in cells:
        owners.append(cell or owners[-1])
    return owners[1:]
