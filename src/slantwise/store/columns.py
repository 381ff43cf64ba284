"""Rows held as NumPy columns, and their passage to and from Arrow.

PyArrow's own conversions import pandas, which would double the start-up time of every job.
"""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from slantwise.physics.medium import Array

# A value is an array, or one number or text that stands for all rows, or None for empty cells.
Columns = dict[str, Any]
Row = dict[str, Any]
Tables = dict[str, list[Columns]]  # chunks of rows, by table
ARROW_TYPES = {
    "text": pa.string(),
    "float": pa.float64(),
    "int": pa.int64(),
    "bool": pa.bool_(),
    "floats": pa.list_(pa.float64()),
}
_DTYPES = {pa.float64(): np.float64, pa.int64(): np.int64}


class Coded(NamedTuple):
    """A long text column with few distinct values."""

    codes: Array
    labels: Sequence[str]


def select(columns: Columns, index: Any) -> Columns:
    """Return the rows that a mask or an array of indices picks."""
    return {name: values[index] for name, values in columns.items()}


def groups(columns: Columns, *keys: str) -> Iterator[tuple[tuple[Any, ...], Columns]]:
    """Yield the rows that share each combination of the keys, in order of first appearance."""
    members: dict[tuple[Any, ...], list[int]] = {}
    for row, key in enumerate(zip(*(columns[key].tolist() for key in keys), strict=True)):
        members.setdefault(key, []).append(row)
    return ((key, select(columns, np.array(rows))) for key, rows in members.items())


def records(columns: Columns) -> list[dict[str, Any]]:
    """Turn columns into one dictionary for each row."""
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def from_records(rows: Sequence[dict[str, Any]]) -> list[Columns]:
    """Turn dictionaries with the same keys into one chunk of columns, or into none if there are no rows."""
    if odd := next((row.keys() ^ rows[0].keys() for row in rows if row.keys() != rows[0].keys()), None):
        raise KeyError(f"only some of the rows have {', '.join(sorted(odd))}")
    return [{name: [row[name] for row in rows] for name in rows[0]}] if rows else []


def spread_evenly(count: int, most: int) -> Array:
    """Return up to `most` indices below `count`, the first and the last among them."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def to_arrow(chunks: Iterable[Columns], schema: pa.Schema) -> pa.Table:
    """Join chunks of rows into an Arrow table. A column given as None is NaN, empty text, zero or false.

    So is one that is left out, with a warning. The steps call `checked_rows`, where that is an error.
    """
    batches = []
    for chunk in chunks:
        if unknown := set(chunk) - set(schema.names):
            raise KeyError(f"not in the schema: {sorted(unknown)}")
        if missing := [name for name in schema.names if name not in chunk]:
            warnings.warn(f"no values were given for {', '.join(missing)}, which are left empty", stacklevel=2)
        count = _row_count(chunk, schema)
        arrays = [_arrow_array(chunk.get(field.name), field.type, count) for field in schema]
        batches.append(pa.RecordBatch.from_arrays(arrays, schema=schema))
    return pa.Table.from_batches(batches, schema)


def _row_count(chunk: Columns, schema: pa.Schema) -> int:
    """Return the length that a chunk's arrays share. Only numbers and flags are broadcast from a length of one."""
    given = {name: values.codes if isinstance(values, Coded) else values for name, values in chunk.items()}
    lengths = {name: len(cells) for name, cells in given.items() if _is_array(cells)}
    count = next((length for length in lengths.values() if length != 1), 1)
    for name, length in lengths.items():
        if length != count and not (length == 1 and pa.types.is_primitive(schema.field(name).type)):
            raise ValueError(f"{name} has {length} values for {count} rows")
    return count


def _is_array(values: Any) -> bool:
    return isinstance(values, list) or (isinstance(values, np.ndarray) and values.ndim > 0)


def _arrow_array(values: Any, kind: pa.DataType, count: int) -> pa.Array:
    def of(*buffers: Any, **children: Any) -> pa.Array:
        return pa.Array.from_buffers(kind, count, [None, *map(pa.py_buffer, buffers)], **children)

    def offsets(items: Any) -> Array:
        return np.cumsum([0, *map(len, items)], dtype=np.int32)

    if kind == pa.string():
        if isinstance(values, Coded):
            # Run by run, since `take` would import Arrow's compute functions, which takes longer.
            labels, codes = [label.encode(errors="replace") for label in values.labels], values.codes
            starts = np.flatnonzero(np.diff(codes, prepend=-1))
            runs = zip(codes[starts].tolist(), np.diff(starts, append=count).tolist(), strict=True)
            ends = np.cumsum(np.array(list(map(len, labels)))[codes], dtype=np.int32)
            return of(np.append(np.int32(0), ends), b"".join(labels[code] * length for code, length in runs))
        if values is None or isinstance(values, str):
            text = (values or "").encode(errors="replace")
            return of(np.arange(count + 1, dtype=np.int32) * len(text), text * count)
        texts = [value.encode(errors="replace") for value in values]
        return of(offsets(texts), b"".join(texts))
    if kind == ARROW_TYPES["floats"]:
        values = [[]] * count if values is None else values
        flat = np.concatenate([[], *values])
        return of(offsets(values), children=[_arrow_array(flat, pa.float64(), len(flat))])
    if kind == pa.bool_():
        return of(np.packbits(np.broadcast_to(np.asarray(values, dtype=bool), count), bitorder="little"))
    absent = np.nan if kind == pa.float64() else 0
    return of(np.ascontiguousarray(np.broadcast_to(absent if values is None else values, count), _DTYPES[kind]))


def from_arrow(table: pa.Table) -> Columns:
    """Return a table's columns as NumPy arrays, without copying numbers."""
    return {name: _numpy_array(table[name]) for name in table.column_names}


def _numpy_array(chunks: pa.ChunkedArray) -> Array:
    if not len(chunks):
        return np.array([], dtype=_DTYPES.get(chunks.type, object))
    array = chunks.chunk(0) if chunks.num_chunks == 1 else chunks.combine_chunks()
    if array.null_count:  # Slantwise writes none, but pandas saves NaN as null
        return array.to_numpy(zero_copy_only=False)
    if pa.types.is_dictionary(array.type):
        return np.array(array.dictionary.to_pylist(), dtype=object)[np.from_dlpack(array.indices)]
    if array.type in _DTYPES:
        return np.from_dlpack(array)
    return np.fromiter(array.to_pylist(), dtype=bool if array.type == pa.bool_() else object)
