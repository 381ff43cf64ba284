"""How a study turns samples into layers."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from slantwise.config.section import AnyCase, Frequency, Positive, Section, WaveName

SMOOTHING_METHODS = ("wavelength", "compact")


class Blocking(Section):
    method_keys = {
        "thickness": {"thickness_m": 10.0},
        "changepoint": {"min_thickness_m": 5.0, "contrast": 0.05},
        "wavelength": {"frequency_hz": None, "wave": None},
        "compact": {"frequency_hz": None, "max_layers": None, "keep_tops": False, "fit_waveform": None},
    }
    method: Annotated[Literal["none", "thickness", "tops", "changepoint", "wavelength", "compact"], AnyCase] = Field(
        "none",
        description="Each sample a layer; equal blocks; formations; beds found from the logs; the log smoothed over "
        "the local wavelength; or a few layers that keep the smoothed log's P and S times.",
    )
    average: Annotated[Literal["backus", "slowness"], AnyCase] = Field(
        "backus",
        description="A block with the long-wave stiffness, or one with the ray time and no anisotropy from layering.",
    )
    thickness_m: float | None = Field(None, ge=0.001, description="Thickness of a block.")
    min_thickness_m: Positive | None = Field(None, description="Least thickness of a bed.")
    contrast: Positive | None = Field(
        None, description="Two beds of least thickness stay apart if their logs differ by this share."
    )
    frequency_hz: Frequency | None = Field(
        None, description="Smooth the log for this peak frequency. The study's highest if absent, or else 30."
    )
    wave: WaveName | None = Field(None, description="The wave whose wavelength the window follows. P if absent.")
    max_layers: int | None = Field(
        None, ge=1, le=100, description="The most layers in the log. If absent 12, or 40 where 12 miss `tolerance_ms`."
    )
    keep_tops: bool | None = Field(None, description="Keep every formation top as a boundary of the compact model.")
    fit_waveform: bool | None = Field(
        None,
        description="Fit ε and δ to the P waveform beside the study's receivers. If absent, a study does so when it "
        "names its depths and has a frequency, P waves and no SV, "
        "except in wells whose anisotropy was fitted to picks.",
    )

    @model_validator(mode="after")
    def _smoothing_is_backus(self) -> Self:
        if self.method in SMOOTHING_METHODS and self.average != "backus":
            raise ValueError(f"method '{self.method}' smooths by the Backus average: remove the key 'average'")
        return self
