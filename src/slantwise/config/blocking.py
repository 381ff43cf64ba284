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
        description="`none` makes each sample a layer, `thickness` makes equal blocks, and `tops` follows the "
        "formations. `changepoint` finds beds in the logs, `wavelength` smooths the log over the local wavelength, "
        "and `compact` makes a few layers that keep the smoothed log's P and S times.",
    )
    average: Annotated[Literal["backus", "slowness"], AnyCase] = Field(
        "backus",
        description="`backus` gives a block the stiffness that a long wave feels. `slowness` keeps its vertical ray "
        "time, and gives it no anisotropy from layering.",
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
        None,
        ge=1,
        le=100,
        description="The most layers in the log. By default it is 12, or 40 where 12 miss `tolerance_ms`.",
    )
    keep_tops: bool | None = Field(None, description="Keep every formation top as a boundary of the compact model.")
    fit_waveform: bool | None = Field(
        None,
        description="Fit ε and δ to the P waveform beside the study's receivers, if that lengthens the offset that "
        "holds. By default a study tries this when it names its depths and has a frequency, P waves and no SV, "
        "except in wells whose anisotropy was fitted to picks.",
    )

    @model_validator(mode="after")
    def _smoothing_is_backus(self) -> Self:
        if self.method in SMOOTHING_METHODS and self.average != "backus":
            raise ValueError(f"method '{self.method}' smooths by the Backus average: remove the key 'average'")
        return self
