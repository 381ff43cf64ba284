"""Reading the tables for all wells."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from slantwise.compat.old_rows import with_new_columns
from slantwise.store.schemas import schema_of
from slantwise.tables import OWN_PREFIX


def open_parquet(path: Path) -> pq.ParquetFile:
    """Open a file so that its pages' checksums are verified, and its flags are read as dictionaries."""
    file = pa.OSFile(bytes(path))
    metadata = pq.read_metadata(file)
    flags = [name for name in metadata.schema.names if name.endswith("_flag")]
    return pq.ParquetFile(
        file, metadata=metadata, read_dictionary=flags, pre_buffer=False, page_checksum_verification=True
    )


def table_path(folder: Path, table: str) -> Path:
    """Return the file of a published table. It has a prefix where a file of the user's has the plain name."""
    prefixed = folder / f"{OWN_PREFIX}{table}.parquet"
    return prefixed if prefixed.exists() else folder / f"{table}.parquet"


def read_table(
    table: str, columns: list[str] | None = None, filters: list[tuple[str, str, Any]] | None = None, **options: Any
) -> pa.Table:
    """Read a table that any release published in the working folder, with today's columns.

    A table that the release did not have has no rows. The other arguments are those of `pyarrow.parquet.read_table`.
    """
    path, schema = table_path(Path(), table), schema_of(table)
    if not path.exists() and Path("wells.parquet").exists():
        rows = schema.empty_table()
    elif set(pq.read_schema(path).names).issuperset(columns or schema.names):
        return pq.read_table(path, columns=columns, filters=filters, page_checksum_verification=True, **options)
    else:
        rows = with_new_columns(table, pq.read_table(path, filters=filters, **options))
    return rows.select(columns) if columns else rows
