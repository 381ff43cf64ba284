"""Parquet files with one row group for each well, so that no step holds more than one well."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from slantwise.compat.old_rows import with_new_columns
from slantwise.compat.pointers import POINTERS_KEY, Pointers
from slantwise.store.checksums import BLANK, CHECKSUM_KEY, DAMAGED, is_intact, seal
from slantwise.store.columns import Columns, from_arrow
from slantwise.store.published import open_parquet
from slantwise.store.schemas import schema_of

__all__ = ["DamagedPartError", "Part", "PartWriter", "close_sealed", "parquet_writer", "schema_of"]

_INDEX_KEY = b"slantwise_index"


def parquet_writer(path: Path, table: str, statistics: bool = False, codec: str = "zstd") -> pq.ParquetWriter:
    """Open a Parquet file for a table. `statistics` lets readers skip row groups by well, study and wave."""
    schema = schema_of(table)
    texts = [field.name for field in schema if field.type == pa.string() and field.name != "content"]
    keys = [name for name in ("well", "study", "wave") if name in schema.names]
    return pq.ParquetWriter(
        path,
        schema,
        compression=codec,
        use_dictionary=texts,
        write_statistics=keys if statistics else False,
        write_page_checksum=True,
    )


def close_sealed(writer: pq.ParquetWriter, path: Path) -> None:
    """Close a Parquet file, and put the checksum of the whole file in its footer."""
    writer.add_key_value_metadata({CHECKSUM_KEY: BLANK})
    writer.close()
    seal(path)


class DamagedPartError(OSError):
    """A part cannot be read. This is the machine's fault, and must not be blamed on a well."""

    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(f"{path} {DAMAGED}: {cause}")
        self.path = path


class PartWriter:
    """Writes one batch's share of a table. `failures` holds the wells that this step could not do, with the cause."""

    def __init__(self, path: Path, table: str) -> None:
        # On one well's numbers LZ4 takes half the time of Zstandard, and packs nearly as well.
        self._writer = parquet_writer(path, table, codec="zstd" if table == "documents" else "lz4")
        self._path = path
        self._wells: list[str] = []
        self.failures: dict[str, str] = {}

    def add(self, well: str, rows: pa.Table) -> None:
        """Append a well's rows as one row group."""
        if len(rows):
            self._writer.write_table(rows, row_group_size=len(rows))
            self._wells.append(well)

    def close(self) -> None:
        self._writer.add_key_value_metadata({_INDEX_KEY: json.dumps([self._wells, self.failures])})
        close_sealed(self._writer, self._path)


class Part:
    """Reads one batch's share of a table, as any release wrote it, with today's columns."""

    def __init__(self, path: Path) -> None:
        self._path = path
        if not is_intact(path):
            raise DamagedPartError(path, "its checksum is wrong")
        with self._reading():
            self._file = open_parquet(path)
            footer = self._file.metadata.metadata
            self.table = footer[b"slantwise_table"].decode()
            self.wells, self.failures = json.loads(footer[_INDEX_KEY])
            self._pointers = Pointers(path, footer[POINTERS_KEY]) if POINTERS_KEY in footer else None
            self._columns = set(self._file.schema_arrow.names)
        self._published = self._pointers.rows if self._pointers else {}
        stored = (well for well in self.wells if well not in self._published)
        self._row_group = {well: index for index, well in enumerate(stored)}

    def __contains__(self, well: str) -> bool:
        return well in self._row_group or well in self._published

    def has_column(self, name: str) -> bool:
        """Say whether the release that wrote the part had this column."""
        return name in self._columns

    def arrow(self, well: str, columns: Sequence[str] | None = None) -> pa.Table:
        """Read a well's rows, which may be none. A column that the table does not have raises `KeyError`."""
        if self._columns.issuperset(columns or schema_of(self.table).names):
            return self._stored(well, columns)
        rows = with_new_columns(self.table, self._stored(well, None))
        return rows.select(columns) if columns else rows

    def read(self, well: str, columns: Sequence[str] | None = None) -> Columns:
        """Read a well's rows as NumPy arrays."""
        return from_arrow(self.arrow(well, columns))

    def plain(self, well: str) -> pa.Table:
        """Read a well's rows in the table's own schema, in which flags are text and not dictionaries."""
        rows, schema = self.arrow(well), schema_of(self.table)
        return rows if rows.schema.equals(schema) else rows.cast(schema)  # casting is slow even if it changes nothing

    def _stored(self, well: str, columns: Sequence[str] | None) -> pa.Table:
        with self._reading():
            if self._pointers and well in self._published:
                return self._pointers.read(well, columns)
            if well in self._row_group:
                return self._file.read_row_group(self._row_group[well], columns, use_threads=False)
            return self._file.read_row_groups([], columns, use_threads=False)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError, KeyError, ValueError) as error:
            if isinstance(error, MemoryError) or getattr(error, "errno", None):
                raise
            raise DamagedPartError(self._path, error) from error
