"""The keys of a synthetic seismogram."""

import math
import os
from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from slantwise.config.section import Angles, Frequency, Section, Text
from slantwise.paths import as_meant

# In `gathers`, these stand beside the names of the upscalings.
GATHER_MODELS = ("log", "blocks", "convolution")
FROM_SEISMIC = "seismic"  # the `wavelet` that is estimated from each well's own trace
_MOST_ANGLES = 91
_SAMPLES_IN_A_PERIOD = 5  # at least. At the Nyquist frequency a Ricker wavelet then has 3% of its peak


def _absolute(path: str) -> str:
    """Make a wavelet's path absolute while the working folder is still the user's."""
    if path == FROM_SEISMIC and not Path(path).is_file():
        return path
    return os.path.abspath(as_meant(path))  # noqa: PTH100 - Path.absolute keeps ".."


class Synthetic(Section):
    angles_deg: Angles = Field(
        default_factory=lambda: [float(angle) for angle in range(0, 41, 5)],
        description="The angles of incidence, the same at every depth.",
    )
    frequency_hz: Frequency | None = Field(
        None, description="The peak frequency of the gather's Ricker wavelet. It is 30 unless `wavelet` is given."
    )
    wavelet: Annotated[Text, AfterValidator(_absolute)] | None = Field(
        None,
        description="A wavelet file for the gather and the tie, or `seismic` for each well's estimated wavelet.",
    )
    interval_ms: float | None = Field(
        None, ge=0.001, le=32, description="The time between samples. It is 2 by default, or less above 100 Hz."
    )
    tolerance: float = Field(0.1, ge=0.001, lt=1, description="The largest `misfit` that the blocks may have.")

    @field_validator("angles_deg")
    @classmethod
    def _nearest_first(cls, angles: list[float]) -> list[float]:
        if len(angles) > _MOST_ANGLES:
            raise ValueError(f"over the limit of {_MOST_ANGLES} angles: use a longer step")
        return sorted(angles)

    @model_validator(mode="after")
    def _one_wavelet(self) -> Self:
        if self.wavelet and self.frequency_hz:
            raise ValueError("give either frequency_hz or wavelet")
        self.frequency_hz = None if self.wavelet else self.frequency_hz or 30.0
        longest = 1000 / (_SAMPLES_IN_A_PERIOD * self.frequency_hz) if self.frequency_hz else math.inf
        usual = (step * 10.0**-power for power in range(4) for step in (2, 1, 0.5))
        self.interval_ms = self.interval_ms or next(round(step, 3) for step in usual if step <= longest)
        if self.interval_ms > longest:
            raise ValueError(
                f"interval_ms would alias a wavelet of {self.frequency_hz:g} Hz: use {longest:.3g} or less"
            )
        if abs(1000 * self.interval_ms - round(1000 * self.interval_ms)) > 1e-6:
            raise ValueError("interval_ms must be a whole number of microseconds, which is how SEG-Y stores it")
        return self

    @property
    def wavelet_from_seismic(self) -> bool:
        return self.wavelet == FROM_SEISMIC

    @property
    def interval_s(self) -> float:
        return (self.interval_ms or 0) / 1000
