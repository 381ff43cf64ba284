"""Reading the tables for all wells."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from slantwise.compat.old_rows import with_new_columns
from slantwise.store.columns import Columns, from_arrow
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


def read_table(table: str, columns: Sequence[str] | None = None, **wanted: Any) -> Columns:
    """Read a table that any release published in the working folder, as arrays with today's columns.

    Only rows that have the `wanted` values are kept, as in `wave="P"`. A table that the release did not have is empty.
    """
    path, schema = table_path(Path(), table), schema_of(table)
    columns = columns or schema.names
    needed = list(dict.fromkeys([*columns, *wanted]))
    chunks = [from_arrow(pa.Table.from_batches([], schema).select(columns))]
    if path.exists() or not Path("wells.parquet").exists():
        is_current = set(pq.read_schema(path).names).issuperset(needed)
        texts = [name for name in needed if is_current and schema.field(name).type == pa.string()]
        file = pq.ParquetFile(path, read_dictionary=texts, page_checksum_verification=True)
        for group in range(file.num_row_groups):
            stored = file.read_row_group(group, needed if is_current else None)
            rows = from_arrow(stored if is_current else with_new_columns(table, stored))
            kept = np.ones(len(stored), bool)
            for name, value in wanted.items():
                kept &= rows[name] == value
            chunks.append({name: rows[name][kept] for name in columns})
    return {name: np.concatenate([chunk[name] for chunk in chunks[1:] or chunks]) for name in columns}
