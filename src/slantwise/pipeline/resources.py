"""Memory and time to request for a job, with room above what real logs of that size take."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from slantwise.config import Study

_BYTES_IN_A_ROW = 40  # of a LAS file with few curves, the most samples that a size can mean


class Load(NamedTuple):
    """How much a job has to do. Rays are for each well, and waveform work is 1 for a source at 30 Hz."""

    wells: int
    largest_mb: float
    total_mb: float
    rays: int = 0
    ray_layer_rays: int = 0
    routes: int = 0
    waveform_work: float = 0.0

    @classmethod
    def of_files(cls, sizes: list[int]) -> "Load":
        return cls(len(sizes), max(sizes) / 1e6, sum(sizes) / 1e6)

    @classmethod
    def across(cls, loads: list["Load"]) -> "Load":
        largest = max(loads, key=lambda load: load.largest_mb)
        return largest._replace(wells=sum(load.wells for load in loads), total_mb=sum(load.total_mb for load in loads))

    def with_studies(self, studies: Iterable[Study]) -> "Load":
        rays = [(study, study.pair_count * len(study.waves)) for study in studies]
        return self._replace(
            rays=sum(count * len(study.models) for study, count in rays),
            ray_layer_rays=sum(count for study, count in rays if study.ray_layers),
            routes=sum(count // len(study.spread) for study, count in rays),
        )

    def at(self, frequency: float, study: Study) -> "Load":
        # Frequencies, wavenumbers and layers each grow with the frequency, until the step declines the work.
        return self._replace(waveform_work=len(study.source_depths_m or [0]) * min(max(frequency / 30, 1) ** 3, 64))

    def memory_mb(self, step: str) -> int:
        samples = self.largest_mb * 1e6 / _BYTES_IN_A_ROW
        for_a_well = 14 * self.largest_mb + 0.002 * self.rays + min(4e-4 * samples * self.ray_layer_rays, 4000)
        if step in ("aggregate", "report"):
            for_a_well += self.wells * (0.03 + 3e-4 * self.rays * (step == "report"))
        return math.ceil(600 + for_a_well + (600 if step == "simulate" else 0))

    def minutes(self, step: str) -> int:
        seconds = 0.1 * self.total_mb + self.wells * (0.1 + 2e-4 * self.rays)
        if step in ("trace", "average"):
            seconds += self.routes * (0.03 * self.total_mb + 0.3 * self.wells)
        seconds += 10 * self.total_mb * self.waveform_work + (1.5 * self.total_mb if step == "upscale" else 0)
        return math.ceil(2 + seconds / 60)
