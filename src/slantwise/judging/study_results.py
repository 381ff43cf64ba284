"""What the earlier steps found for one study in one well."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from slantwise.config import Overburden, Study
from slantwise.models.geometry import Route
from slantwise.models.media import Passage
from slantwise.physics.layers import Layers
from slantwise.physics.medium import STIFFNESSES, Array, Medium
from slantwise.store.columns import Columns

MEDIUM_COLUMNS = ["rho_kg_m3", *(f"{name}_pa" for name in STIFFNESSES)]


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyResults:
    """A study's rows of each table. Those that may be None are absent where the step did not run or is older.

    `geometry` names the first study that it can be ranked with. `overburden` is the study's, as it is in this well.
    """

    name: str
    geometry: str
    settings: Study
    overburden: Overburden | None
    rays: Columns
    traveltimes: Columns
    media: Columns | None = None
    layers: Layers | None = None
    blocking: dict[str, Any] = field(default_factory=dict)
    measured_picks: Columns | None = None
    waveform_times: list[Columns] = field(default_factory=list)  # one for each wave and frequency
    coverage_times: list[Columns] = field(default_factory=list)

    @property
    def smoothed_for(self) -> float:
        """The frequency (Hz) that its layers were smoothed for, or NaN."""
        return float(self.blocking.get("frequency_hz", math.nan))

    def medium(self, model: str, wave: str) -> Medium:
        """Return the first of a model's media for a wave, as arrays of one value."""
        if self.media is None:
            raise LookupError(f"study '{self.name}' has no media")
        row = ((self.media["model"] == model) & (self.media["wave"] == wave)).nonzero()[0][0]
        return Medium(*(self.media[name][[row]] for name in MEDIUM_COLUMNS))

    def model_layers(self, model: str, wave: str, route: Route, log_top: float) -> Layers:
        """Return a model as layers. A medium is one layer across the route, under any water or unaveraged rock."""
        if self.layers is None:
            raise LookupError(f"study '{self.name}' has no layers")
        if model == "fermat":
            return self.layers
        depths = [depth for leg in route.legs for depth in leg]
        crossed = self.layers.between(min(depths), max(depths))
        passage = Passage(crossed, log_top if self.overburden and not self.overburden.averaged else -np.inf)
        if not len(passage.rock):
            return crossed
        kept = ~passage.counted | (np.arange(len(crossed)) == passage.counted.argmax())
        replaced, pairs = passage.counted[kept], zip(self.medium(model, wave).constants, crossed.constants, strict=True)
        constants = [np.where(replaced, new, old[kept]) for new, old in pairs]
        thickness = np.where(replaced, passage.height, crossed.thickness[kept])
        return Layers.of(Medium(*constants), thickness, crossed.top[0] + np.append(0, np.cumsum(thickness[:-1])))

    def picked(self, rows: Columns) -> tuple[Array, Array]:
        """Return the time (s) and status of the pulse that the study judges, from rows of waveform picks."""
        # Earlier releases picked the largest peak alone.
        if self.settings.waveform_pick == "first" and any(rows["first_status"]):
            return rows["first_time_s"], rows["first_status"]
        return rows["time_s"], rows["status"]

    def has_clear_pick(self, wave: str) -> bool:
        """Tell whether a waveform can judge this wave on any of the study's own pairs."""
        return any((self.picked(rows)[1] == "ok").any() for rows in self.waveform_times if rows["wave"][0] == wave)
