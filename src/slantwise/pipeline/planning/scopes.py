"""A job's scope: its batch, study, waveform or grid. A rule's settings are attributes of that scope."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from slantwise.config import Config, Geometry, Grid, Study, Upscaling
from slantwise.formats.side_files.stations import Stations, stations_of
from slantwise.formats.side_files.wavelet import WaveletFile, read_wavelets
from slantwise.formats.sources import Source
from slantwise.pipeline.planning.rule_parser import read_rules
from slantwise.pipeline.provenance import code_hash, versions
from slantwise.pipeline.results.input_hashes import Contents
from slantwise.pipeline.results.moved_inputs import Moves, without_folders


@dataclass(frozen=True)
class Scope:
    """The whole run, narrowed by as many of the last six fields as are set."""

    config: Config = field(compare=False)
    batches: dict[int, list[Source]] = field(compare=False)
    files: Contents = field(compare=False)
    moved: Moves = field(compare=False)
    taken: Sequence[str] = field(default=(), compare=False)  # the tables that are published with a prefix
    batch: int | None = None
    study_name: str | None = None
    upscaling_name: str | None = None
    wave: str | None = None
    frequency: float | None = None
    grid_name: str | None = None

    def of_jobs(self, wildcards: Collection[str]) -> Iterator["Scope"]:
        """Yield the scope of each job, of a rule with these wildcards, that lies within this scope."""

        def choices(wanted: bool, own: Any, every: Any) -> Any:
            return [None] if not wanted else every if own is None else [own]

        for batch, study, upscaling, grid in product(
            choices("batch" in wildcards, self.batch, sorted(self.batches) if self.batch is None else []),
            choices("study" in wildcards or "waveform" in wildcards, self.study_name, self.config.studies),
            choices("upscaling" in wildcards, self.upscaling_name, self.config.upscaling),
            choices("grid" in wildcards, self.grid_name, self.config.grids),
        ):
            narrowed = {"batch": batch, "study_name": study, "upscaling_name": upscaling, "grid_name": grid}
            keys = self.config.studies[study] if "waveform" in wildcards else None
            for wave, frequency in product(keys.waves, keys.frequencies_hz) if keys else [(None, None)]:
                yield replace(self, **narrowed, wave=wave, frequency=frequency)

    @property
    def label(self) -> str:
        """The start of the job's name."""
        if self.batch is None:
            return "all"
        name = self.study_name or self.upscaling_name or self.grid_name
        subject = f"{self.wave}_{self.frequency:g}Hz" if self.wave else name
        return f"batch{self.batch:04d}" + (f".{re.sub(r'[^A-Za-z0-9_-]+', '_', subject)[:32]}" if subject else "")

    @property
    def wells(self) -> list[Source]:
        return self.batches[self.batch or 0]

    @property
    def sources(self) -> list[dict[str, Any]]:
        return [source.model_dump(exclude_defaults=True) for source in self.wells]

    @property
    def contents(self) -> list[Any]:
        """The settings and file hashes of the batch's wells, without their folders."""
        return [
            [without_folders(dumped, source.files), *map(self.files.digest, source.files)]
            for source, dumped in zip(self.wells, self.sources, strict=True)
        ]

    @property
    def seismic_contents(self) -> list[Any]:
        """The `contents`, and the size and times of each seismic file that is too large to hash."""
        return [self.contents, [source.seismic_edition for source in self.wells]]

    @property
    def picks(self) -> list[str]:
        return [row.picks for source in self.wells for row in (source, *source.joined) if row.picks]

    @property
    def has_picks(self) -> bool:
        return bool(self.picks)

    @property
    def study(self) -> Study:
        return self.config.studies[self.study_name or ""]

    @property
    def upscaling(self) -> Upscaling:
        return self.config.upscaling[self.upscaling_name or ""]

    @property
    def wavelets(self) -> dict[str, WaveletFile]:
        """What the synthetics' wavelet files hold, so that an edit of one changes the job."""
        return read_wavelets(self.config.synthetics)

    @property
    def synthetic_frequencies(self) -> list[float]:
        """Each synthetic's frequency. A wavelet from a file is taken to have ten samples to a period."""
        return [one.frequency_hz or 0.1 / one.interval_s for one in self.config.synthetics.values()]

    @property
    def grid(self) -> Grid:
        return self.config.grids[self.grid_name or ""]

    @property
    def grid_without_path(self) -> Grid:
        """The grid's keys but for where its stations' file lies, so that moving that file computes nothing again."""
        return self.grid.model_copy(update={"stations": None})

    @property
    def stations(self) -> Stations:
        """The grid's stations, so that an edit of their file changes the job."""
        return stations_of(self.grid)

    @property
    def grids_with_stations(self) -> list[tuple[Grid, Stations]]:
        """This job's grid, or every grid if the job is not about one."""
        grids = [self.grid] if self.grid_name else self.config.grids.values()
        return [(grid, stations_of(grid)) for grid in grids]

    @property
    def compacts(self) -> bool:
        return self.study.blocking.method == "compact"

    @property
    def coverage_scope(self) -> "Scope":
        """The one waveform whose job also simulates the whole log for this wave, frequency and choice of ends."""
        alike = {
            name: study
            for name, study in self.config.studies.items()
            if self.wave in study.waves
            and self.frequency in study.frequencies_hz
            and study.waveform_ends == self.study.waveform_ends
        }
        # The default geometry can share its simulation with the whole log's.
        default = Geometry.model_validate({})
        return replace(self, study_name=min(alike, key=lambda name: alike[name].geometry != default))

    @property
    def simulates_coverage(self) -> bool:
        return self.study.geometry == self.coverage_scope.study.geometry

    @property
    def overburden_is_averaged(self) -> bool:
        return self.study.overburden is None or self.study.overburden.averaged

    @property
    def tolerance_s(self) -> float:
        return self.config.tolerance_ms / 1000

    @property
    def versions(self) -> dict[str, str]:
        return versions()

    @property
    def code(self) -> dict[str, str]:
        return {step: code_hash(step) for step in read_rules()}
