"""Joins every batch's parts into the tables for all wells, with one well in memory at a time."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from slantwise.pipeline.results.moved_inputs import Moves, relocated
from slantwise.pipeline.results.publishing import Publisher, table_file
from slantwise.store.parts import Part, close_sealed, parquet_writer, schema_of
from slantwise.store.spreadsheet import write_csv
from slantwise.tables import TABLES

_ROWS_IN_A_GROUP = 65_536
_OPEN_PARTS = 200
_DOCUMENTS_AT_ONCE = 32
_KEPT_FOR_FAILED_WELLS = ("wells", "qc")


def aggregate(batches: list[dict[str, list[Path]]], moved: Moves | None = None, taken: Sequence[str] = ()) -> None:
    """Join the parts into the published tables, in order of the wells' names, so that batching changes nothing.

    `moved` has the present paths of files that lay elsewhere when they were read. The tables that are `taken`
    get a prefix, because the user has files of their names.
    """
    opened = lru_cache(_OPEN_PARTS)(Part)
    wells = []
    for batch in batches:
        statuses = opened(batch["wells"][0])
        wells += [(well, statuses.read(well, ["status"])["status"][0] == "ok", batch) for well in statuses.wells]
    wells.sort(key=lambda entry: entry[0])

    def rows_of(table: str) -> Iterator[pa.Table]:
        opened.cache_clear()  # an open part holds megabytes of metadata
        for well, succeeded, batch in wells:
            for path in batch.get(table, []) if succeeded or table in _KEPT_FOR_FAILED_WELLS else []:
                if well in (part := opened(path)):
                    rows = part.plain(well)
                    yield _with_present_paths(rows, moved[well]) if moved and well in moved else rows

    publisher = Publisher(Path(), "aggregate")
    for table in TABLES:
        name = table_file(table, taken)
        with publisher.file(name) as file, parquet_writer(file, table, statistics=True) as writer:
            for group in _in_groups(rows_of(table)):
                writer.write_table(group)
            close_sealed(writer, file)
    with publisher.file("summary.csv") as path:
        groups = pq.ParquetFile("summary.parquet").iter_batches(use_threads=False)
        write_csv(path, schema_of("summary").names, (row.values() for group in groups for row in group.to_pylist()))
    pieces = (piece for documents in rows_of("documents") for piece in documents.to_batches(_DOCUMENTS_AT_ONCE))
    publisher.documents(row for piece in pieces for row in piece.to_pylist())
    publisher.finish()


def _with_present_paths(rows: pa.Table, moved: dict[str, str]) -> pa.Table:
    """Replace the old paths of moved files in every text column."""
    for index, name in enumerate(rows.column_names):
        if name not in ("well", "content") and rows.field(index).type == pa.string():
            texts = rows[name].combine_chunks().dictionary_encode()
            present = [relocated(text, moved) for text in texts.dictionary.to_pylist()]
            rows = rows.set_column(index, name, pa.array(present, pa.string()).take(texts.indices))
    return rows


def _in_groups(tables: Iterator[pa.Table]) -> Iterator[pa.Table]:
    """Join the wells' rows into row groups of a size that is quick to read."""
    waiting, count = [], 0
    for table in tables:
        waiting.append(table)
        count += len(table)
        if count >= _ROWS_IN_A_GROUP or len(waiting) >= 1000:
            yield pa.concat_tables(waiting)
            waiting, count = [], 0
    if waiting:
        yield pa.concat_tables(waiting)
