"""Reading the tables for all wells, whole or by row number."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from slantwise.store.earlier_releases import with_new_columns
from slantwise.store.schemas import schema_of


def open_parquet(path: Path) -> pq.ParquetFile:
    """Open a file so that its pages' checksums are verified, and its flags are read as dictionaries."""
    file = pa.OSFile(bytes(path))
    metadata = pq.read_metadata(file)
    flags = [name for name in metadata.schema.names if name.endswith("_flag")]
    return pq.ParquetFile(
        file, metadata=metadata, read_dictionary=flags, pre_buffer=False, page_checksum_verification=True
    )


class RowReader:
    """Reads runs of rows from a published table. It keeps the last row group, which the next well is likely in."""

    def __init__(self, path: Path) -> None:
        self._file = open_parquet(path)
        sizes = (self._file.metadata.row_group(index).num_rows for index in range(self._file.num_row_groups))
        self._starts = list(accumulate(sizes, initial=0))
        self._group, self._decoded = -1, dict[str, pa.ChunkedArray]()

    def read(self, first: int, count: int, columns: Sequence[str] | None) -> pa.Table:
        names, pieces, end = columns or self._file.schema_arrow.names, [], first + count
        while first < end:
            group = bisect_right(self._starts, first) - 1
            pieces.append(self._read_group(group, names).slice(first - self._starts[group], end - first))
            first += len(pieces[-1])
        return pa.concat_tables(pieces)

    def _read_group(self, group: int, names: Sequence[str]) -> pa.Table:
        if group != self._group:
            self._group, self._decoded = group, {}
        if wanted := [name for name in names if name not in self._decoded]:
            rows = self._file.read_row_group(group, wanted, use_threads=False)
            self._decoded |= {name: rows[name] for name in wanted}
        return pa.Table.from_arrays([self._decoded[name] for name in names], names=list(names))


def read_table(
    table: str, columns: list[str] | None = None, filters: list[tuple[str, str, Any]] | None = None, **options: Any
) -> pa.Table:
    """Read a table that any release published in the working folder, with today's columns.

    A table that the release did not have has no rows. The other arguments are those of `pyarrow.parquet.read_table`.
    """
    path, schema = Path(f"{table}.parquet"), schema_of(table)
    if not path.exists() and Path("wells.parquet").exists():
        rows = schema.empty_table()
    elif set(pq.read_schema(path).names).issuperset(columns or schema.names):
        return pq.read_table(path, columns=columns, filters=filters, page_checksum_verification=True, **options)
    else:
        rows = with_new_columns(table, pq.read_table(path, filters=filters, **options))
    return rows.select(columns) if columns else rows
