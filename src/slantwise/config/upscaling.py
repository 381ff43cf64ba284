"""The keys of a running average."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from slantwise.config.section import AnyCase, Frequency, Section


class Upscaling(Section):
    window: Annotated[Literal["boxcar", "gaussian"], AnyCase] = Field(
        "boxcar", description="The window's shape. A Gaussian has the boxcar's standard deviation, length / √12."
    )
    length_m: float | None = Field(
        None, ge=0.001, le=1e6, description="The window's length; 10 if no frequency is given."
    )
    frequency_hz: Frequency | None = Field(
        None, description="A peak frequency from which the length is found, by `backus_number`."
    )
    backus_number: float | None = Field(
        None, ge=0.001, le=100, description="Frequency × length / slowest averaged vS; 1/3 if absent."
    )
    index: Annotated[Literal["vertical", "measured"], AnyCase] = Field(
        "vertical", description="Which depth indexes the LAS file. The other depth is written as a curve."
    )
    step_m: float | None = Field(
        None, ge=0.001, le=1e4, description="The LAS file's depth step; by default the log's, or 0 if that is uneven."
    )

    @model_validator(mode="after")
    def _one_length(self) -> Self:
        if self.frequency_hz is None and self.backus_number is None:
            self.length_m = self.length_m or 10.0
        elif self.frequency_hz is None or self.length_m is not None:
            raise ValueError("give either length_m, or frequency_hz with or without backus_number")
        else:
            self.backus_number = self.backus_number or 1 / 3
        return self
