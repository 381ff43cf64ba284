"""Memory and time to request for a job, with room above what real logs of that size take."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from slantwise import limits
from slantwise.config import Grid, Study
from slantwise.formats.side_files.stations import Stations

_BYTES_IN_A_ROW = 40  # of a LAS file with few curves, the most samples that a size can mean
# A file's size says nothing of how long or slow its log is, which a waveform's time follows. So every well is given
# three times what 6 km with shear down to 340 m/s take at 30 Hz, out to twice that in offset.
_LONG_LOG_M, _WAVEFORM_SECONDS = 6000, 20
_MOST_WAVEFORM_WORK = 90  # twice the time beyond which the step declines
_SV_WORK = 30  # over that of P
_MOST_GRID_WORK = 3 * 60 * limits.GRID_MINUTES / _WAVEFORM_SECONDS  # three times that beyond which the step declines
_NODE_SECONDS = {"waveform": 3e-4, "rays": 5e-5}
_DEPTH_SECONDS = 0.05  # for the rays to one depth of a grid


class Load(NamedTuple):
    """How much a job has to do. Rays are for each well, and waveform work is 1 for a long log at 30 Hz."""

    wells: int
    largest_mb: float
    total_mb: float
    rays: int = 0
    ray_layer_rays: int = 0
    depth_pairs: int = 0
    waveform_work: float = 0.0
    grid_mb: float = 0.0

    @classmethod
    def of_files(cls, sizes: list[int]) -> "Load":
        return cls(len(sizes), max(sizes) / 1e6, sum(sizes) / 1e6)

    @classmethod
    def across(cls, loads: list["Load"]) -> "Load":
        largest = max(loads, key=lambda load: load.largest_mb)
        return largest._replace(wells=sum(load.wells for load in loads), total_mb=sum(load.total_mb for load in loads))

    def with_studies(self, studies: Iterable[Study]) -> "Load":
        """Add the numbers of rays and depth pairs that these studies trace in each well."""
        rays = [(study, study.pair_count * len(study.waves)) for study in studies]
        return self._replace(
            rays=sum(count * len(study.models) for study, count in rays),
            ray_layer_rays=sum(count for study, count in rays if study.ray_layers),
            depth_pairs=sum(count // len(study.spread) for study, count in rays),
        )

    def with_synthetics(self, frequencies: list[float], upscalings: int) -> "Load":
        """Add the work of synthetics. A long log takes a fifth of its waveform's time, and so may each upscaling."""
        work = sum(min(max(frequency / 30, 0.5) ** 3, _MOST_WAVEFORM_WORK) for frequency in frequencies)
        return self._replace(waveform_work=0.2 * work * (1 + upscalings))

    def with_grid_files(self, grids: list[tuple[Grid, Stations]]) -> "Load":
        """Add the size of one well's files of the largest grid, which a job holds in memory."""
        times = [math.prod(grid.shape) * len(grid.waves) * len(stations.rows) for grid, stations in grids]
        return self._replace(grid_mb=4e-6 * min(max(times, default=0), limits.GRID_TIMES))

    def with_grid(self, grid: Grid, stations: Stations) -> "Load":
        """Add the work of a grid: a waveform for each depth of its stations, and a few for the other frequencies."""
        # A station that is given by its elevation is taken to lie at the surface.
        depths = [grid.depths_m.start, grid.depths_m.stop, *(station.depth or 0 for station in stations.rows)]
        size = max(max(depths) - min(depths), grid.offsets_m.stop) / _LONG_LOG_M * grid.frequency_hz / 30
        waves = sum(_SV_WORK if wave == "SV" else 1 for wave in grid.waves)
        each = len(grid.waves) * grid.shape[0] * _DEPTH_SECONDS / _WAVEFORM_SECONDS
        if grid.method == "waveform":
            each += waves * max(size, 0.5) ** 3 * (1 + grid.shape[0] / 100)
        each += len(grid.waves) * math.prod(grid.shape) * _NODE_SECONDS[grid.method] / _WAVEFORM_SECONDS
        work = min(each, len(grid.waves) * _MOST_WAVEFORM_WORK) * (stations.levels + 3 * min(stations.levels, 3))
        return self._replace(waveform_work=min(work, _MOST_GRID_WORK)).with_grid_files([(grid, stations)])

    def at(self, frequency: float, study: Study) -> "Load":
        """Add the work of a study's waveforms at this frequency (Hz)."""
        sources, receivers, height = study.source_depths_m, study.receiver_depths_m, float(_LONG_LOG_M)
        if sources and receivers:
            height = max(max(sources) - min(receivers), max(receivers) - min(sources))
        if study.reflects:  # down and up again
            height = 2 * (study.reflector_depth_m or _LONG_LOG_M)
        farthest = math.tan(math.radians(max(study.spread))) if study.takeoff_deg else max(study.spread)
        size = max(height, farthest * (1 if study.offsets_m else height) / 2) / _LONG_LOG_M
        # Frequencies, wavenumbers and layers each grow with the number of wavelengths.
        slower = _SV_WORK if "SV" in study.waves else 1
        work = slower * max(size * frequency / 30, 0.5) ** 3 * (2 + len(receivers or [0])) / 3
        whole_log = min(slower * (frequency / 30) ** 3, _MOST_WAVEFORM_WORK / 10)
        return self._replace(waveform_work=len(sources or [0]) * min(work, _MOST_WAVEFORM_WORK) + whole_log)

    def memory_mb(self, step: str) -> int:
        samples = self.largest_mb * 1e6 / _BYTES_IN_A_ROW
        for_a_well = 14 * self.largest_mb + 0.002 * self.rays + min(4e-4 * samples * self.ray_layer_rays, 4000)
        if step in ("aggregate", "report"):
            for_a_well += self.wells * (0.03 + (3e-4 * self.rays if step == "report" else 0))
        for_a_well += 6 * self.grid_mb
        return math.ceil(600 + for_a_well + (1200 if step in ("simulate", "synthesize") or self.waveform_work else 0))

    def minutes(self, step: str) -> int:
        seconds = 0.1 * self.total_mb + self.wells * (0.1 + 2e-4 * self.rays)
        if step in ("trace", "average"):
            seconds += self.depth_pairs * (0.03 * self.total_mb + 0.3 * self.wells)
        seconds += _WAVEFORM_SECONDS * self.wells * self.waveform_work
        seconds += 1.5 * self.total_mb if step in ("upscale", "block") else 0
        return math.ceil(2 + seconds / 60)


def minutes_for_picks(step: str, sizes: list[int]) -> int:
    """Return the extra time for files of picks of these sizes. A fit to 20,000 picks takes half a minute."""
    per_mb = {"ingest": 0, "predict": 5}.get(step)
    return 0 if per_mb is None else math.ceil(2 * len(sizes) + per_mb * sum(sizes) / 1e6)
