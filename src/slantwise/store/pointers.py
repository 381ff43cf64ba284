"""How a part points to its rows in a published table, in place of holding a copy of them.

A pointer names the table by its checksum, and so never leads to the rows of another run.
"""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from slantwise.store.checksums import is_intact, read_footer, stored_checksum

POINTERS_KEY = b"slantwise_pointers"
# Under the results folder. A run replaces the tables, so it keeps a link here to each that parts point to.
HELD = Path("work/held")


class Pointers(NamedTuple):
    """Where a part's rows are in a published table: for each well, the first row's number and the count."""

    table: str
    checksum: str
    rows: dict[str, Sequence[int]]

    def held(self, folder: Path) -> Path:
        return folder / HELD / f"{self.table}.{self.checksum}.parquet"

    def published(self, folder: Path) -> Path:
        return folder / f"{self.table}.parquet"

    def find(self, folder: Path) -> Path | None:
        """Return the file that has the rows, or None if it was changed or removed."""
        places = (self.held(folder), self.published(folder))
        return next((path for path in places if path.is_file() and stored_checksum(path) == self.checksum), None)


def pointers_of(part: Path) -> Pointers | None:
    """Return the pointers of an intact part, or None if it has none. PyArrow is not needed for this."""
    with part.open("rb") as file:
        _, footer = read_footer(file)
    # Between a key and its value stand the value's type and length. The value is JSON in ASCII.
    found = re.search(POINTERS_KEY + rb"\x18[\x80-\xff]*[\x00-\x7f](.*)", footer, re.DOTALL)
    if not (found and is_intact(part)):
        return None
    return Pointers(*json.JSONDecoder().raw_decode(found[1].decode("latin-1"))[0])
