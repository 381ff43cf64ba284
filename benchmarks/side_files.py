"""Reading wells that share their logs and side files: the time must grow with the wells, and no faster."""

import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.figures import Figure, seconds, tenfold
from slantwise.config import Logs
from slantwise.formats.sources import Source
from slantwise.logs.well import Well

_LOG = "~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\n~C\nDEPT.M :\nVP.M/S :\n~A\n"
_DEPTHS = range(1000, 1601, 20)
_ROWS = {
    "survey": [("MD (m)", "INC", "AZI"), *((depth, depth / 1000, 45) for depth in range(0, 1700, 34))],
    "tops": [("Name", "MD (m)"), *((f"Unit {chr(65 + top)}", 1000 + 30 * top) for top in range(20))],
    "checkshots": [("MD (m)", "OWT (ms)"), *((depth, round(depth / 2.4, 2)) for depth in range(150, 1600, 50))],
}


def shared_files(_: list[Path], scratch: Path) -> Iterator[Figure]:
    """Time 100 and 1,000 wells of 100 rows each, all in CSV files, or in a zip and workbooks. The logs are tiny."""
    _read(_wells(1, scratch, "csv"))  # which pays for the imports
    for ending, shared in (("csv", "a CSV log and three CSV side files"), ("xlsx", "a zip and three workbooks")):
        few, many = _wells(100, scratch, ending), _wells(1000, scratch, ending)
        # They take turns, so that a machine that slows down does so for both.
        turns = [(_read(few[i : i + 10]), _read(many[10 * i : 10 * i + 100])) for i in range(0, 100, 10)]
        small, large = np.sum(turns, axis=0)
        yield tenfold(f"1,000 wells against 100 that share {shared}", small, large)


def _wells(count: int, folder: Path, ending: str) -> list[Source]:
    names = [f"Well {number}" for number in range(count)]
    files = {kind: str(folder / f"{kind}{count}.{ending}") for kind in _ROWS}
    for kind, (heading, *rows) in _ROWS.items():
        _write(Path(files[kind]), [("Well", *heading), *((name, *row) for name in names for row in rows)])
    logs, zipped = folder / f"logs{count}.{'csv' if ending == 'csv' else 'zip'}", ending != "csv"
    if zipped:
        with zipfile.ZipFile(logs, "w") as archive:
            for name in names:
                archive.writestr(f"{name}.las", _LOG + "".join(f"{depth} 2400\n" for depth in _DEPTHS))
    else:
        _write(logs, [("Well", "MD (m)", "VP (m/s)"), *((name, depth, 2400) for name in names for depth in _DEPTHS)])
    files["path"] = str(logs)
    return [Source.model_validate({"name": name, "member": f"{name}.las" * zipped} | files) for name in names]


def _read(wells: list[Source]) -> float:
    return seconds(lambda: sum(len(Well(source).read(Logs()).depth) for source in wells), clock=time.process_time)


def _write(path: Path, rows: list[tuple[object, ...]]) -> None:
    if path.suffix == ".csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)
