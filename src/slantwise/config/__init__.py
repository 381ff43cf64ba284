"""Every config key, with its default and its meaning. The config reference is generated from here."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from slantwise import limits
from slantwise.config.blocking import Blocking
from slantwise.config.grids import Grid
from slantwise.config.logs import Despike, Logs, Shear
from slantwise.config.overburden import Overburden, OverburdenLayer
from slantwise.config.section import (
    Angles,
    AnyCase,
    Bounded,
    Density,
    Depth,
    Depths,
    Distinct,
    Frequency,
    ListOrRange,
    Lithology,
    ModelName,
    Offsets,
    OneOrMany,
    Positive,
    Range,
    Ratios,
    Section,
    ShearSpeed,
    Speed,
    Text,
    WaveName,
)
from slantwise.config.studies import Geometry, Study
from slantwise.config.synthetics import GATHER_MODELS, Synthetic
from slantwise.config.upscaling import Upscaling
from slantwise.errors import SetupError

__all__ = [
    "DEFAULT_STUDIES",
    "Angles",
    "AnyCase",
    "Blocking",
    "Bounded",
    "Config",
    "Density",
    "Depth",
    "Depths",
    "Despike",
    "Distinct",
    "Frequency",
    "Geometry",
    "Grid",
    "ListOrRange",
    "Lithology",
    "Logs",
    "ModelName",
    "Offsets",
    "OneOrMany",
    "Overburden",
    "OverburdenLayer",
    "Positive",
    "Range",
    "Ratios",
    "Section",
    "Shear",
    "ShearSpeed",
    "Speed",
    "Study",
    "Synthetic",
    "Text",
    "Upscaling",
    "WaveName",
]


DEFAULT_STUDIES: dict[str, dict[str, Any]] = {
    "samples": {},
    "blocked": {"blocking": "thickness"},
    "wavelength": {"blocking": "wavelength", "models": ["thickness", "slant", "moveout"]},
    "compact": {"blocking": "compact"},
}


def _default_studies() -> dict[str, Study]:
    return {name: Study.model_validate(keys) for name, keys in DEFAULT_STUDIES.items()}


class Config(Section):
    wells: Annotated[list[Text], OneOrMany] | None = Field(
        None, description="Log files, folders and globs. `data/` if there is no well sheet either."
    )
    well_sheet: Text | None = Field(None, description="A CSV or .xlsx file of settings for each well.")
    logs: Logs = Field(default_factory=Logs, description="How logs are read and repaired.")
    studies: dict[Text, Study] = Field(
        default_factory=_default_studies,
        min_length=1,
        max_length=limits.STUDIES,
        description="By name. They replace the default four: `samples`, `blocked` (10 m), `wavelength` and `compact`.",
    )
    upscaling: dict[Text, Upscaling] = Field(
        {}, max_length=limits.STUDIES, description="Running averages to write as logs, by name."
    )
    synthetics: dict[Text, Synthetic] = Field(
        {}, max_length=limits.FREQUENCIES, description="Angle gathers and their Backus blocks, by name."
    )
    grids: dict[Text, Grid] = Field(
        {}, max_length=limits.STUDIES, description="Traveltime grids for event locators, by name."
    )
    tolerance_ms: Positive = Field(2.0, description="The error up to which a verdict trusts a model.")
    batch_size: int = Field(100, ge=1, description="The most wells that one job handles.")

    @model_validator(mode="after")
    def _distinct_models(self) -> Self:
        if self.synthetics and (taken := [name for name in self.upscaling if name in GATHER_MODELS]):
            raise SetupError(f"the upscaling '{taken[0]}' has the name of a model in `gathers`: rename it")
        return self

    def add_default_synthetic(self, frequency: float | None) -> None:
        """Add a synthetic named `default`, with a Ricker wavelet of this frequency (Hz), unless there is one."""
        self.synthetics = {"default": Synthetic.model_validate({"frequency_hz": frequency})} | self.synthetics
        self._distinct_models()  # type: ignore[operator]

    @property
    def first_overburden(self) -> Overburden | None:
        """The first study's overburden, which the anisotropy inversion traces its rays through."""
        return next((study.overburden for study in self.studies.values() if study.overburden), None)

    @property
    def notices(self) -> list[str]:
        """Remarks on settings that are allowed, but may not be what the user meant."""
        return [f"study '{name}': {study.notice}." for name, study in self.studies.items() if study.notice]
