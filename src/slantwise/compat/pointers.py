"""Reads the parts of release 5de61fc, whose large parts held only the place of their rows in a published table."""

import json
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa

from slantwise.store.checksums import read_footer
from slantwise.store.published import open_parquet

POINTERS_KEY = b"slantwise_pointers"


class Pointers:
    """Where a part's rows are. `rows` gives, for each well, the number of its first row and the count."""

    def __init__(self, part: Path, stored: bytes) -> None:
        self._table, self._checksum, self.rows = json.loads(stored)
        self._folder = part.absolute().parents[2]

    def read(self, well: str, columns: Sequence[str] | None) -> pa.Table:
        """Read a well's rows, or raise `ValueError` if the table is no longer the one that they went into."""
        path = self._folder / f"{self._table}.parquet"
        if not self._is_unchanged(path):
            raise ValueError(f"its rows were in {path.name}, which was changed or removed")
        return open_parquet(path).read(columns).slice(*self.rows[well])

    def _is_unchanged(self, path: Path) -> bool:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return f"crc32={self._checksum}".encode() in read_footer(file)[1]
