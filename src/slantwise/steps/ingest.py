"""Reads each well's files, and writes its conditioned log and the record of how that was made."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from slantwise.config import Logs, Overburden
from slantwise.formats.logfiles.archives import full_path
from slantwise.formats.notes import Note
from slantwise.formats.sources import Source
from slantwise.logs.log import Log
from slantwise.logs.qc.warnings import warning_line
from slantwise.logs.well import Well
from slantwise.logs.whole_sonic import WholeSonic
from slantwise.models.anisotropy_inversion.fit_anisotropy import fit_anisotropy
from slantwise.side_file_kinds import HASH_COLUMNS
from slantwise.steps.runtime.job import MACHINE_FAULTS, Paths, Results, describe_fault, for_each_well
from slantwise.steps.runtime.stored import log_columns
from slantwise.store.columns import Columns, from_records, spread_evenly
from slantwise.store.editions import file_sha256
from slantwise.store.schemas import partial_rows

_PATH_POINTS = 500


def ingest(sources: list[Source], settings: Logs, outputs: Paths, overburden: Overburden | None = None) -> None:
    """Read, condition and tie each well. `overburden` is what the rays of an anisotropy inversion go through."""
    by_name = {source.name: source for source in sources}
    for_each_well(by_name, outputs, lambda name: _ingest_well(by_name[name], settings, overburden))


def _ingest_well(source: Source, settings: Logs, overburden: Overburden | None) -> Results:
    well = Well(source)
    try:
        log = fit_anisotropy(well, well.read(settings), source.settings(settings), overburden)
    except MACHINE_FAULTS:
        raise
    except Exception as error:
        failed = {"status": "failed", "message": describe_fault(error), "path": full_path(source)}
        return {
            "wells": [partial_rows("wells", well.facts | failed)],
            "qc": [partial_rows("qc", chunk) for chunk in _qc(well.notes, None)],
        }
    _hash_side_files(well)
    if source.seismic or well.well_path.wellhead:
        well.tables |= _for_the_tie(well, log)
    return well.tables | {
        "wells": [well.facts | {"status": "ok", "message": warning_line(well.notes), "path": full_path(source)}],
        "qc": _qc(well.notes, log),
        "samples": [log_columns(log)],
        "tops": from_records([{"name": name, "depth_m": depth} for name, depth in well.tops]),
    }


def _for_the_tie(well: Well, interval: Log) -> dict[str, list[Columns]]:
    """Make the rows that a tie to seismic needs: the well's path, and any P sonic beyond the interval."""
    sonic, path, tables = well.sonic or WholeSonic.of(interval), well.well_path, {}
    log = sonic.log
    if sonic.is_extended and well.source.seismic:
        if interval.thomsen is not None:
            log = replace(
                log, thomsen=np.pad(interval.thomsen, ((0, 0), (sonic.rows.start, len(log.depth) - sonic.rows.stop)))
            )
        tables["sonic_samples"] = [log_columns(log)]
    depths = log.depth[spread_evenly(len(log.depth), _PATH_POINTS)]
    points: Columns = {"depth_m": depths, "departure_m": path.departure(path.to_md(depths))}
    if path.plan is not None:
        points |= zip(("east_m", "north_m"), path.map_offsets(depths), strict=True)
    if path.wellhead:
        points |= zip(("wellhead_x", "wellhead_y", "wellhead_unit_m"), path.wellhead, strict=True)
    return tables | {"well_paths": [points]}


def _hash_side_files(well: Well) -> None:
    """Record the hash of each side file whose reader has not done so. A large seismic file gets none."""
    for kind, column in HASH_COLUMNS.items():
        path = getattr(well.source, kind)
        if column not in well.facts and path in well.source.hashed_files and Path(path).is_file():
            with suppress(PermissionError):
                well.facts[column] = file_sha256(Path(path))


def _qc(notes: list[Note], log: Log | None) -> list[Columns]:
    chunks = from_records([note._asdict() for note in notes])
    if log and chunks:
        for end in ("top", "base"):
            chunks[0][f"{end}_m"] = np.interp(chunks[0][f"{end}_md_m"], log.measured_depth, log.depth, np.nan, np.nan)
    return chunks
