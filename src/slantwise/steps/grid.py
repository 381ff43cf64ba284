"""Calibrated logs and a grid's stations in; traveltime grids out, as NonLinLoc's files."""

import base64
import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from slantwise import limits
from slantwise.config import Grid, Logs
from slantwise.errors import InputError
from slantwise.formats.export import nonlinloc
from slantwise.formats.side_files.stations import Station, Stations, station_label
from slantwise.models.well_grids import WellGrids
from slantwise.physics.full_waveform.survey import TooMuchWorkError
from slantwise.physics.grids.traveltimes import TraveltimeGrid
from slantwise.physics.medium import Wave
from slantwise.physics.waveform import LONGEST_MINUTES, NotCoveredError
from slantwise.report.text.doubts import datum_of
from slantwise.report.text.grids import FREQUENCY_FACTORS
from slantwise.report.text.phrases import sentence
from slantwise.steps.runtime.job import MACHINE_FAULTS, Paths, Results, describe_fault, for_each_well
from slantwise.steps.runtime.stored import read_log, read_overburden
from slantwise.store.columns import Columns, Row, Tables, records, spread_evenly
from slantwise.store.files import plain_name
from slantwise.store.parts import Part

Sharing = list[tuple[Station, Row]]  # the stations at one depth, and their rows of `grids` for one wave
_DEPTHS_SHOWN, _NODES_SHOWN = 3, 71


def grid(name: str, section: Grid, stations: Stations, settings: Logs, inputs: Paths, outputs: Paths) -> None:
    """Make one grid of the config for each well, station and wave.

    What cannot be made is a failed row of `grids`. The other stations and the well's other results stand.
    """
    wells, samples, above = (Part(inputs[table]) for table in ("wells", "samples", "overburden"))

    def grid_well(well: str) -> Results:
        (facts,), overburden = records(wells.read(well)), read_overburden(above, well, section.overburden)
        datum = datum_of(facts), facts["datum_elevation_m"]
        grids = WellGrids(section, stations, read_log(samples, well), overburden, settings, *datum)
        return _Rows(name, f"grids/{plain_name(well, 48)}/{plain_name(name, 48)}", grids).tables()

    for_each_well(samples.wells, outputs, grid_well, forgiving=False)


@dataclass
class _Rows:
    """Makes the rows of one well's `grids`, whose files go in `folder`. `name` is that of their entry in the config."""

    name: str
    folder: str
    grids: WellGrids

    def tables(self) -> Tables:
        """Make the rows of `grids`, `grid_maps` and `documents`. Stations at one depth share their times."""
        keys = self.grids.keys
        tables: Tables = {"grids": [], "grid_maps": [], "documents": []}
        at_depth: dict[Wave, dict[float, Sharing]] = {wave: {} for wave in keys.waves}
        how = {"grid": self.name, "method": keys.method, "frequency_hz": keys.frequency_hz, "datum": self.grids.datum}
        for station, wave in product(self.grids.stations.rows, keys.waves):
            row = how | {"wave": wave, "station": station.name, "status": "failed"}  # until its files are made
            tables["grids"].append(row)
            try:
                at_depth[wave].setdefault(self.grids.depth_of(station), []).append((station, row))
            except InputError as error:
                row["message"] = str(error)
        for wave, own in at_depth.items():
            self._add_wave(tables, own, wave)
        return tables

    def _add_wave(self, tables: Tables, at_depth: dict[float, Sharing], wave: Wave) -> None:
        """Make one wave's grid for each station depth, or give that depth's rows the cause of its failure."""
        depths, nodes = sorted(at_depth), self.grids.keys.depths_m
        shown = [depths[index] for index in spread_evenly(len(depths), _DEPTHS_SHOWN)]
        # Work grows with the distance from the nodes, so once one depth is declined, so are all farther ones.
        depths.sort(key=lambda depth: abs(depth - (nodes.start + nodes.stop) / 2))
        for rank, depth in enumerate(depths):
            try:
                self._add(tables, at_depth[depth], depth, wave, depth in shown)
            except MACHINE_FAULTS:
                raise
            except TooMuchWorkError as error:
                for farther in depths[rank:]:
                    _fail(at_depth[farther], self._too_much_work(error))
                return
            except NotCoveredError as error:
                _fail(at_depth[depth], sentence(str(error)))
            except Exception as error:
                _fail(at_depth[depth], describe_fault(error))

    def _too_much_work(self, error: TooMuchWorkError) -> str:
        """Say why work was declined, and whether fewer stations would be given more time."""
        if self.grids.minutes == LONGEST_MINUTES:
            return sentence(str(error))
        return (
            f"{sentence(str(error))} Its {self.grids.stations.levels:,} station depths share a limit of "
            f"{limits.GRID_MINUTES} minutes, so dividing them among several grids may also help."
        )

    def _add(self, tables: Tables, sharing: Sharing, depth: float, wave: Wave, shown: bool) -> None:
        """Compute one depth's grid, add its stations' files to the tables, and complete their rows."""
        keys, times = self.grids.keys, self.grids.times(depth, wave)
        figures = {"filled_share": times.filled.mean(), "distorted_share": times.distorted.mean()}
        figures["ray_difference_s"] = np.quantile(abs(times.time - times.ray_time), 0.9)
        if shown:
            figures |= self._frequency_shifts(times, depth, wave)
            tables["grid_maps"].append({key: sharing[0][1][key] for key in ("grid", "wave", "station")} | _map(times))
        packed = base64.b64encode(nonlinloc.buffer(times.time)).decode()
        steps = keys.depths_m.step, keys.offsets_m.step
        for station, row in sharing:
            label, place = station_label(station.name), (station.x, station.y, depth)
            stem = f"{self.folder}/{nonlinloc.file_stem(wave, label)}"
            tables["documents"] += [
                {"path": f"{stem}.hdr", "content": nonlinloc.header(keys.shape, times.depths[0], steps, label, place)},
                {"path": f"{stem}.buf", "content": packed},
            ]
            row |= figures | dict(zip(("x_m", "y_m", "depth_m"), place, strict=True))
            cautions = "\n".join(self.grids.cautions(station, depth, wave))
            row |= {"status": "ok", "message": cautions, "path": f"{stem}.hdr", "label": label}

    def _frequency_shifts(self, times: TraveltimeGrid, depth: float, wave: Wave) -> Row:
        """Say how far the times move at a lower and a higher frequency. A figure that is too costly stays empty."""
        tried = {name: self.grids.shifts(times, depth, wave, factor) for name, factor in FREQUENCY_FACTORS.items()}
        shifts = {name: moves for name, moves in tried.items() if moves is not None}
        figures = {f"{name}_frequency_shift_s": np.quantile(moves, 0.9) for name, moves in shifts.items()}
        return figures | {"largest_frequency_shift_s": max(map(np.max, shifts.values()), default=math.nan)}


def _fail(sharing: Sharing, cause: str) -> None:
    for _, row in sharing:
        row["message"] = cause


def _map(times: TraveltimeGrid) -> Columns:
    """Thin a grid for the page."""
    rows, columns = (spread_evenly(size, _NODES_SHOWN) for size in times.time.shape)
    time, ray_time = (values[np.ix_(rows, columns)].ravel() for values in (times.time, times.ray_time))
    axes = {"depths_m": [times.depths[rows]], "offsets_m": [times.offsets[columns]]}
    return axes | {"time_s": [time], "ray_time_s": [ray_time]}
