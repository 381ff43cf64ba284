"""Every batch's parts in; the tables for all wells out, one well in memory at a time."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from slantwise.pipeline.results.moved_inputs import Moves, relocated
from slantwise.pipeline.results.publishing import Publisher
from slantwise.store.parts import Part, parquet_writer, schema_of
from slantwise.store.spreadsheet import write_csv
from slantwise.tables import TABLES

_ROWS_IN_A_GROUP = 65_536
_OPEN_PARTS = 200
_KEPT_FOR_FAILED_WELLS = ("wells", "qc")


def aggregate(batches: list[dict[str, list[Path]]], moved: Moves | None = None) -> None:
    """Wells are written in order of name, so the tables do not depend on how they were batched.

    `moved` has the present paths of files that lay elsewhere when they were read.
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
            if succeeded or table in _KEPT_FOR_FAILED_WELLS:
                parts = map(opened, batch.get(table, []))
                for rows in (_plain(part.arrow(well), table) for part in parts if well in part):
                    yield _with_present_paths(rows, moved[well]) if moved and well in moved else rows

    publisher = Publisher(Path(), "aggregate")
    for table in TABLES:
        with publisher.file(f"{table}.parquet") as path, parquet_writer(path, table, statistics=True) as writer:
            for group in _in_groups(rows_of(table)):
                writer.write_table(group)
    with publisher.file("summary.csv") as path:
        groups = pq.ParquetFile("summary.parquet").iter_batches(use_threads=False)
        write_csv(path, schema_of("summary").names, (row.values() for group in groups for row in group.to_pylist()))
    for documents in rows_of("documents"):
        publisher.documents(documents.to_pylist())
    publisher.finish()


def _plain(rows: pa.Table, table: str) -> pa.Table:
    """Flags are read as dictionaries. Casting the other tables would change nothing, and is slow."""
    schema = schema_of(table)
    return rows if rows.schema.equals(schema) else rows.cast(schema)


def _with_present_paths(rows: pa.Table, moved: dict[str, str]) -> pa.Table:
    for index, name in enumerate(rows.column_names):
        if name not in ("well", "content") and rows.field(index).type == pa.string():
            texts = rows[name].combine_chunks().dictionary_encode()
            present = [relocated(text, moved) for text in texts.dictionary.to_pylist()]
            rows = rows.set_column(index, name, pa.array(present, pa.string()).take(texts.indices))
    return rows


def _in_groups(tables: Iterator[pa.Table]) -> Iterator[pa.Table]:
    waiting, count = [], 0
    for table in tables:
        waiting.append(table)
        count += len(table)
        if count >= _ROWS_IN_A_GROUP or len(waiting) >= 1000:
            yield pa.concat_tables(waiting)
            waiting, count = [], 0
    if waiting:
        yield pa.concat_tables(waiting)
