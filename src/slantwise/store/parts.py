"""Parquet files with one row group for each well, so that no step holds more than one well."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from slantwise.store.checksums import BLANK, CHECKSUM_KEY, is_intact, seal
from slantwise.store.columns import Columns, from_arrow
from slantwise.store.schemas import schema_of

__all__ = ["DamagedPartError", "Part", "PartWriter", "parquet_writer", "schema_of"]

_INDEX_KEY = b"slantwise_index"


def parquet_writer(path: Path, table: str, statistics: bool = False) -> pq.ParquetWriter:
    schema = schema_of(table)
    repeating = [field.name for field in schema if field.type == pa.string() and field.name != "content"]
    keys = [name for name in ("well", "study", "wave") if name in schema.names]
    indexed = keys if statistics else False
    return pq.ParquetWriter(path, schema, use_dictionary=repeating, write_statistics=indexed, write_page_checksum=True)


class DamagedPartError(OSError):
    """The machine's fault, which must not pass for a bad well."""

    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(f"{path} is damaged: {cause}")
        self.path = path


class PartWriter:
    """`failures` holds the wells that this step could not do, with the cause."""

    def __init__(self, path: Path, table: str) -> None:
        self._path, self._writer = path, parquet_writer(path, table)
        self._wells: list[str] = []
        self.failures: dict[str, str] = {}

    def add(self, well: str, rows: pa.Table) -> None:
        if len(rows):
            self._writer.write_table(rows, row_group_size=len(rows))
            self._wells.append(well)

    def close(self) -> None:
        self._writer.add_key_value_metadata({_INDEX_KEY: json.dumps([self._wells, self.failures]), CHECKSUM_KEY: BLANK})
        self._writer.close()
        seal(self._path)


class Part:
    """One batch's share of a table."""

    def __init__(self, path: Path) -> None:
        self._path = path
        if not is_intact(path):
            raise DamagedPartError(path, "its checksum is wrong")
        with self._reading():
            metadata = pq.read_metadata(path)
            flags = [name for name in metadata.schema.names if name.endswith("_flag")]
            self._file = pq.ParquetFile(
                path, metadata=metadata, read_dictionary=flags, pre_buffer=False, page_checksum_verification=True
            )
            self.wells, self.failures = json.loads(metadata.metadata[_INDEX_KEY])
        self._row_group = {well: index for index, well in enumerate(self.wells)}

    def __contains__(self, well: str) -> bool:
        return well in self._row_group

    def has_column(self, name: str) -> bool:
        return name in self._file.schema.names

    def arrow(self, well: str, columns: Sequence[str] | None = None) -> pa.Table:
        with self._reading():
            if well in self:
                return self._file.read_row_group(self._row_group[well], columns, use_threads=False)
            return self._file.read_row_groups([], columns, use_threads=False)

    def read(self, well: str, columns: Sequence[str] | None = None) -> Columns:
        return from_arrow(self.arrow(well, columns))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError, KeyError, ValueError) as error:
            if isinstance(error, MemoryError) or getattr(error, "errno", None):
                raise
            raise DamagedPartError(self._path, error) from error
