"""One well's traveltime grids: the rock that they go through, where their stations lie, and what they assume."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwise import limits
from slantwise.config import Blocking, Grid, Logs, Overburden
from slantwise.errors import InputError
from slantwise.formats.side_files.stations import Station, Stations, station_label
from slantwise.logs.log import Log
from slantwise.logs.trajectory.well_path import ELEVATION_CURE
from slantwise.models.blocking import Model, block
from slantwise.models.overburden import with_overburden
from slantwise.physics.grids.traveltimes import TraveltimeGrid, check_size, traveltime_grid
from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.medium import Array, Wave
from slantwise.physics.waveform import LONGEST_MINUTES, NotCoveredError
from slantwise.store.columns import spread_evenly

_NODES_SAMPLED = 8  # on each axis
_SAME_LEVEL_M = 1.0


@dataclass
class WellGrids:
    """The grids of one well for one entry of `grids`. Depths count from `datum`, which is `elevation` (m) high."""

    keys: Grid
    stations: Stations
    log: Log
    overburden: Overburden | None
    settings: Logs
    datum: str
    elevation: float

    @cached_property
    def minutes(self) -> float:
        """The longest that one wave from one depth may take."""
        return min(LONGEST_MINUTES, limits.GRID_MINUTES / (self.stations.levels * len(self.keys.waves)))

    def depth_of(self, station: Station) -> float:
        """Find a station's depth (m) below the well's datum, to the millimetre."""
        if station.fault:
            raise InputError(station.fault)
        by_elevation = math.nan if station.elevation is None else self.elevation - station.elevation
        if station.depth is None and math.isnan(by_elevation):
            raise InputError(f"The station has an elevation, but that of the well is not known. {ELEVATION_CURE}")
        if station.depth is not None and abs(station.depth - by_elevation) > _SAME_LEVEL_M:
            raise InputError(
                f"The station's depth is {station.depth:g} m, but its elevation puts it {by_elevation:g} m below "
                f"{self.datum}. Give only one of the two."
            )
        return round(by_elevation if station.depth is None else station.depth, 3)

    def times(self, station: float, wave: Wave) -> TraveltimeGrid:
        """Compute the grid of a station at this depth (m)."""
        self._require_layers_at(self._axes[0][0], "The grid starts")
        self._require_layers_at(station, "The station lies")
        return self._times(station, *self._axes, wave, self.keys.frequency_hz)

    def shifts(self, times: TraveltimeGrid, station: float, wave: Wave, factor: float) -> Array | None:
        """Find how far (s) a sample of the nodes moves at `factor` times the frequency. None if that is too costly."""
        rows, columns = (spread_evenly(size, _NODES_SAMPLED) for size in times.time.shape)
        frequency = factor * self.keys.frequency_hz
        try:
            other = self._times(station, times.depths[rows], times.offsets[columns], wave, frequency)
        except NotCoveredError:
            return None
        return abs(other.time - times.time[np.ix_(rows, columns)])

    def cautions(self, station: Station, depth: float, wave: Wave) -> list[str]:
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

    @cached_property
    def _axes(self) -> tuple[Array, Array]:
        """The nodes' depths and offsets, in m. Too many are refused before any is made."""
        depths, offsets = self.keys.shape
        count = len(self.stations.rows) * len(self.keys.waves)
        check_size(depths, offsets)
        if count * depths * offsets > limits.GRID_TIMES:
            raise InputError(
                f"{count:,} files of {depths * offsets:,} nodes are over the limit of {limits.GRID_TIMES:,} times. "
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
        how = wave, frequency, self.keys.method, self._logged.layers.top[0], self.minutes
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
            f"{subject} at a depth of {depth:g} m below {self.datum}, but the {what} starts only at {top:.6g} m. {cure}"
        )
