"""Reads the wells of some well sheets, as any release can, and prints their depths and times as JSON.

Usage: released_readings.py SHEET...
"""

import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow.parquet as pq
from slantwise.logs.well_sheet import read_well_sheet

from slantwise import tables
from slantwise.config import Logs
from slantwise.steps.ingest import ingest

COLUMNS = {
    "samples": ["depth_m"],
    "tops": ["name", "depth_m"],
    "checkshots": ["depth_m", "time_s"],
    "measured_picks": ["source_depth_m", "receiver_depth_m", "offset_m", "measured_time_s"],
}


def reading(source, folder):
    known = tables.TABLES | getattr(tables, "PASSING", {})
    outputs = {table: Path(folder, table) for table in COLUMNS if table in known}
    with redirect_stdout(sys.stderr):
        ingest([source], Logs(), outputs | {table: Path(folder, table) for table in ("wells", "qc")})
    if pq.read_table(Path(folder, "wells"))["status"].to_pylist() != ["ok"]:
        return None
    return {table: pq.read_table(path, columns=COLUMNS[table]).to_pydict() for table, path in outputs.items()}


if __name__ == "__main__":
    sources = [source for sheet in sys.argv[1:] for _, source in read_well_sheet(Path(sheet), []) if source.path]
    with TemporaryDirectory() as scratch:
        print(json.dumps({source.name: reading(source, scratch) for source in sources}))
