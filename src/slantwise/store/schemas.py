"""Each table's Arrow schema, and the check that a step's rows have all of its columns."""

import json
from collections.abc import Iterable
from functools import cache

import pyarrow as pa

from slantwise.store.columns import ARROW_TYPES, Columns, to_arrow
from slantwise.tables import FORMAT_VERSION, PASSING, TABLES
from slantwise.tables.columns import OptionalColumn


@cache
def schema_of(table: str) -> pa.Schema:
    """Return a table's Arrow schema, stamped with its name and the format version."""
    columns = (TABLES | PASSING)[table].columns
    stamp = {"table": table, "format_version": FORMAT_VERSION}
    # pandas shows the last of these as `DataFrame.attrs`.
    metadata = {"slantwise_table": table, "format_version": str(FORMAT_VERSION), "PANDAS_ATTRS": json.dumps(stamp)}
    return pa.schema([(column.name, ARROW_TYPES[column.type]) for column in columns], metadata)


def partial_rows(table: str, chunk: Columns) -> Columns:
    """Mark rows that have no results, such as a failed well's: every column that they lack is left empty."""
    return dict.fromkeys(schema_of(table).names) | chunk


def checked_rows(table: str, chunks: Iterable[Columns]) -> pa.Table:
    """Convert a step's rows to Arrow. Raise `KeyError` if they lack a column that is not declared optional."""
    schema, blanks = schema_of(table), _optional_columns(table)
    filled = [blanks | chunk for chunk in chunks]
    if missing := [name for name in schema.names if not all(name in chunk for chunk in filled)]:
        raise KeyError(
            f"rows of `{table}` lack {', '.join(missing)}. Give a value or None, declare the column `optional`, "
            "or pass rows without results through `partial_rows`"
        )
    return to_arrow(filled, schema)


@cache
def _optional_columns(table: str) -> Columns:
    columns = (TABLES | PASSING)[table].columns
    return {column.name: None for column in columns if isinstance(column, OptionalColumn)}
