"""Calibrated logs and a grid's stations in; traveltime grids out, as NonLinLoc's files."""

import base64
import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from slantwise.config import Blocking, Grid, Logs, Overburden
from slantwise.errors import InputError
from slantwise.formats.export import nonlinloc
from slantwise.formats.side_files.stations import Station, Stations, station_label
from slantwise.logs.log import Log
from slantwise.logs.trajectory.well_path import ELEVATION_CURE
from slantwise.models.blocking import Model, block
from slantwise.models.overburden import with_overburden
from slantwise.physics.full_waveform.survey import TooMuchWorkError
from slantwise.physics.grids.traveltimes import TraveltimeGrid, check_size, traveltime_grid
from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.medium import Array, Wave
from slantwise.physics.waveform import LONGEST_MINUTES, NotCoveredError
from slantwise.report.text.doubts import datum_of
from slantwise.report.text.grids import FREQUENCY_FACTORS
from slantwise.steps.runtime.job import MACHINE_FAULTS, Paths, Results, describe_fault, for_each_well
from slantwise.steps.runtime.stored import read_log, read_overburden
from slantwise.store.columns import Columns, records, spread_evenly
from slantwise.store.files import safe_name
from slantwise.store.parts import Part

Row = dict[str, Any]
Tables = dict[str, list[Columns]]
Sharing = list[tuple[Station, Row]]  # the stations at one depth, and their rows of `grids` for one wave
_MOST_TIMES = 50_000_000  # of one well's grid, over all stations and waves: 200 MB of files
_MOST_MINUTES = 120  # of the same, shared equally among the depths and waves
_DEPTHS_SHOWN, _NODES_SHOWN, _NODES_SAMPLED = 3, 71, 8
_SAME_LEVEL_M = 1.0


def grid(name: str, section: Grid, stations: Stations, settings: Logs, inputs: Paths, outputs: Paths) -> None:
    """Make one grid of the config for each well, station and wave.

    What cannot be made is a failed row of `grids`. The other stations and the well's other results stand.
    """
    wells, samples, above = (Part(inputs[table]) for table in ("wells", "samples", "overburden"))

    def grid_well(well: str) -> Results:
        (facts,), overburden = records(wells.read(well)), read_overburden(above, well, section.overburden)
        return WellGrids(name, section, stations, facts, read_log(samples, well), overburden, settings).tables()

    for_each_well(samples.wells, outputs, grid_well, forgiving=False)


@dataclass
class WellGrids:
    """The traveltime grids of one well for one entry of `grids`. `well` is its row of `wells`."""

    name: str
    keys: Grid
    stations: Stations
    well: Row
    log: Log
    overburden: Overburden | None
    settings: Logs

    def tables(self) -> Tables:
        """Make the rows of `grids`, `grid_maps` and `documents`. Stations at one depth share their times."""
        tables: Tables = {"grids": [], "grid_maps": [], "documents": []}
        at_depth: dict[float, list[tuple[Station, dict[Wave, Row]]]] = {}
        for station in self.stations.rows:
            rows = {wave: self._row(station, wave) for wave in self.keys.waves}
            tables["grids"] += rows.values()
            try:
                at_depth.setdefault(self._depth_of(station), []).append((station, rows))
            except InputError as error:
                for row in rows.values():
                    row["message"] = str(error)
        for wave in self.keys.waves:
            sharing = {depth: [(station, rows[wave]) for station, rows in own] for depth, own in at_depth.items()}
            self._add_wave(tables, sharing, wave)
        return tables

    def _add_wave(self, tables: Tables, at_depth: dict[float, Sharing], wave: Wave) -> None:
        """Make one wave's grid for each station depth, or give that depth's rows the cause of its failure."""
        depths, middle = sorted(at_depth), (self.keys.depths_m.start + self.keys.depths_m.stop) / 2
        shown = [depths[index] for index in spread_evenly(len(depths), _DEPTHS_SHOWN)]
        # Work grows with the distance from the nodes, so once one depth is declined, so are all farther ones.
        depths.sort(key=lambda depth: abs(depth - middle))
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
                _fail(at_depth[depth], _sentence(str(error)))
            except Exception as error:
                _fail(at_depth[depth], describe_fault(error))

    @cached_property
    def _minutes(self) -> float:
        """The longest that one wave from one depth may take."""
        return min(LONGEST_MINUTES, _MOST_MINUTES / (self.stations.levels * len(self.keys.waves)))

    def _too_much_work(self, error: TooMuchWorkError) -> str:
        """Say why work was declined, and whether fewer stations would be given more time."""
        if self._minutes == LONGEST_MINUTES:
            return _sentence(str(error))
        return (
            f"{_sentence(str(error))} Its {self.stations.levels:,} station depths share a limit of {_MOST_MINUTES} "
            "minutes, so dividing them among several grids may also help."
        )

    def _row(self, station: Station, wave: Wave) -> Row:
        """Start a row of `grids`. It counts as failed until its files are made."""
        how = {"method": self.keys.method, "frequency_hz": self.keys.frequency_hz, "datum": datum_of(self.well)}
        return {"grid": self.name, "wave": wave, "station": station.name, "status": "failed", "message": ""} | how

    def _depth_of(self, station: Station) -> float:
        """Find a station's depth (m) below the well's datum, to the millimetre."""
        if station.fault:
            raise InputError(station.fault)
        by_elevation = math.nan if station.elevation is None else self.well["datum_elevation_m"] - station.elevation
        if station.depth is None and math.isnan(by_elevation):
            raise InputError(f"The station has an elevation, but that of the well is not known. {ELEVATION_CURE}")
        if station.depth is not None and abs(station.depth - by_elevation) > _SAME_LEVEL_M:
            raise InputError(
                f"The station's depth is {station.depth:g} m, but its elevation puts it {by_elevation:g} m below "
                f"{datum_of(self.well)}. Give only one of the two."
            )
        return round(by_elevation if station.depth is None else station.depth, 3)

    def _add(self, tables: Tables, sharing: Sharing, depth: float, wave: Wave, shown: bool) -> None:
        """Compute one depth's grid, add its stations' files to the tables, and complete their rows."""
        self._require_layers_at(self._axes[0][0], "The grid starts")
        self._require_layers_at(depth, "The station lies")
        times = self._times(depth, *self._axes, wave, self.keys.frequency_hz)
        figures = {"filled_share": times.filled.mean(), "distorted_share": times.distorted.mean()}
        figures["ray_difference_s"] = np.quantile(abs(times.time - times.ray_time), 0.9)
        if shown:
            figures |= self._frequency_shifts(times, depth, wave)
            tables["grid_maps"].append({key: sharing[0][1][key] for key in ("grid", "wave", "station")} | _map(times))
        packed = base64.b64encode(nonlinloc.buffer(times.time)).decode()
        steps = self.keys.depths_m.step, self.keys.offsets_m.step
        for station, row in sharing:
            label, place = station_label(station.name), (station.x, station.y, depth)
            stem = f"grids/{_folder(self.well['well'])}/{_folder(self.name)}/{nonlinloc.file_stem(wave, label)}"
            header = nonlinloc.header(self.keys.shape, times.depths[0], steps, label, place)
            tables["documents"] += [
                {"path": f"{stem}.hdr", "content": header},
                {"path": f"{stem}.buf", "content": packed},
            ]
            row |= figures | dict(zip(("x_m", "y_m", "depth_m"), place, strict=True))
            cautions = "\n".join(self._cautions(station, depth, wave))
            row |= {"status": "ok", "message": cautions, "path": f"{stem}.hdr", "label": label}

    @cached_property
    def _axes(self) -> tuple[Array, Array]:
        """The nodes' depths and offsets, in m. Too many are refused before any is made."""
        depths, offsets = self.keys.shape
        count = len(self.stations.rows) * len(self.keys.waves)
        check_size(depths, offsets)
        if count * depths * offsets > _MOST_TIMES:
            raise InputError(
                f"{count:,} files of {depths * offsets:,} nodes are over the limit of {_MOST_TIMES:,} times. "
                "Use longer steps, or divide the stations among several grids."
            )
        down, across = self.keys.depths_m, self.keys.offsets_m
        return down.start + down.step * np.arange(depths), across.step * np.arange(offsets)

    @cached_property
    def _logged(self) -> Model:
        return block(self.log, Blocking.model_validate({}))

    @cached_property
    def _model(self) -> Model:
        return with_overburden(self._logged, self.log, self.overburden, self.settings)

    def _times(self, station: float, depths: Array, offsets: Array, wave: Wave, frequency: float) -> TraveltimeGrid:
        how = wave, frequency, self.keys.method, self._logged.layers.top[0], self._minutes
        return traveltime_grid(self._model.layers, station, depths, offsets, *how)

    def _require_layers_at(self, depth: float, subject: str) -> None:
        top = self._model.layers.top[0]
        if depth >= top - SAME_DEPTH_M:
            return
        if len(self._model.layers) > len(self._logged.layers):
            what, cure = "overburden", "Use greater depths, or an `overburden` table whose first `top_m` is as high."
        elif self.keys.overburden and self.keys.overburden.method == "checkshots":
            what, cure = "log", "This well has no checkshots above it: give them, or another `overburden`."
        else:
            what, cure = "log", "Give the grid an `overburden` that reaches so high, or use greater depths."
        raise InputError(
            f"{subject} at a depth of {depth:g} m below {datum_of(self.well)}, but the {what} starts only at "
            f"{top:.6g} m. {cure}"
        )

    def _frequency_shifts(self, times: TraveltimeGrid, station: float, wave: Wave) -> Row:
        """Compute a sample of the nodes again at a lower and a higher frequency, and say how far they move."""
        rows, columns = (spread_evenly(size, _NODES_SAMPLED) for size in times.time.shape)
        shifts = {}
        for name, factor in FREQUENCY_FACTORS.items():
            try:
                other = self._times(
                    station, times.depths[rows], times.offsets[columns], wave, factor * self.keys.frequency_hz
                )
            except NotCoveredError:  # the grid stands, and this figure stays empty
                continue
            shifts[name] = abs(other.time - times.time[np.ix_(rows, columns)])
        figures = {f"{name}_frequency_shift_s": np.quantile(moves, 0.9) for name, moves in shifts.items()}
        return figures | {"largest_frequency_shift_s": max(map(np.max, shifts.values()), default=math.nan)}

    def _cautions(self, station: Station, depth: float, wave: Wave) -> list[str]:
        """List what a station's grid assumes, and where it is not as it was asked for."""
        (top, base), depths = self._logged.layers.edges[[0, -1]], self._axes[0]
        cautions = list(self.stations.doubts)
        if max(depth, depths[-1]) > base + SAME_DEPTH_M:
            cautions.append(f"Below {base:.0f} m there is no log, and the rock at the log's end was continued.")
        crosses_overburden = min(depth, depths[0]) < top - SAME_DEPTH_M
        if crosses_overburden:
            cautions.append(f"Above {top:.0f} m the times rest on the overburden, not on the log.")
        used = self._model if crosses_overburden else self._logged
        if wave != "P" and used.estimated_shear.any():
            share = np.average(used.estimated_shear, weights=used.layers.thickness)
            cautions.append(
                f"S times rest on a shear velocity that is estimated in {max(share, 0.01):.0%} of the rock."
            )
        if self.keys.offsets_m.start:
            cautions.append("The files' offsets start at 0, as NonLinLoc expects, and not where `offsets_m` does.")
        if (label := station_label(station.name)) != station.name:
            cautions.append(f"The station '{station.name}' is named {label} in the files. Label its picks so.")
        return cautions


def _fail(sharing: Sharing, cause: str) -> None:
    for _, row in sharing:
        row["message"] = cause


def _sentence(phrase: str) -> str:
    return f"{phrase[0].upper()}{phrase[1:]}."


def _folder(name: str) -> str:
    """Name a folder after a well or a grid: plainly if that is safe on any disk, and otherwise with a hash."""
    return name if re.fullmatch(r"[a-z][a-z0-9_]{0,47}", name) else safe_name(name)


def _map(times: TraveltimeGrid) -> Columns:
    """Thin a grid for the page."""
    rows, columns = (spread_evenly(size, _NODES_SHOWN) for size in times.time.shape)
    time, ray_time = (values[np.ix_(rows, columns)].ravel() for values in (times.time, times.ray_time))
    axes = {"depths_m": [times.depths[rows]], "offsets_m": [times.offsets[columns]]}
    return axes | {"time_s": [time], "ray_time_s": [ray_time]}
