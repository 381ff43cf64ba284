"""The keys of a set of traveltime grids."""

import math
import os
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from slantwise import limits
from slantwise.config.overburden import Overburden
from slantwise.config.section import (
    AnyCase,
    Bounded,
    Depths,
    Distinct,
    Frequency,
    OneOrMany,
    Range,
    Section,
    Text,
    WaveName,
)
from slantwise.paths import as_meant


def _as_range(given: Any) -> Any:
    """Turn one number, or a list of evenly spaced ones, into a range."""
    if isinstance(given, dict | Range):
        return given
    try:
        values = sorted({float(value) for value in (given if isinstance(given, list | tuple) else [given])})
        step = (values[-1] - values[0]) / max(len(values) - 1, 1) or 1.0
    except (TypeError, ValueError, IndexError):
        values = []
    if not values or any(abs(after - before - step) > 1e-6 for before, after in pairwise(values)):
        raise ValueError("a grid's nodes are evenly spaced: write them as {start: 0, stop: 700, step: 5}")
    return {"start": values[0], "stop": values[-1], "step": step}


def _in_order(axis: Range) -> Range:
    if axis.stop < axis.start:
        raise ValueError("stop lies before start")
    if max(-axis.start, axis.stop) > limits.DEPTH_M or axis.step < 1e-6:
        raise ValueError(f"give lengths of up to {limits.DEPTH_M:,.0f} m, and a step of a micrometre or more")
    return axis


# It stays a range, so that a grid with too many nodes fails alone and does not stop the run.
Axis = Annotated[Range, BeforeValidator(_as_range), AfterValidator(_in_order)]
AbsolutePath = Annotated[Text, AfterValidator(lambda path: os.path.abspath(as_meant(path)))]  # noqa: PTH100 - drops ".."


class Grid(Section):
    """Stations, and the depths and offsets to which their traveltimes are computed."""

    stations: AbsolutePath | None = Field(
        None, description="A table of the stations, with the columns name, x_m, y_m, and depth_m or elevation_m."
    )
    station_depths_m: Depths | None = Field(
        None, description="In place of that table, the vertical depths of stations at x = y = 0."
    )
    depths_m: Axis = Field(description="The nodes' vertical depths below the well's datum, as a range. Required.")
    offsets_m: Axis = Field(
        description="The nodes' horizontal distances from a station, as a range. The files start at 0. Required."
    )
    waves: Annotated[list[WaveName], Bounded, OneOrMany, Distinct] = Field(
        ["P", "SH"], description="The waves to make grids for."
    )
    frequency_hz: Frequency = Field(80.0, description="The peak frequency of the events' first pulses.")
    method: Annotated[Literal["waveform", "rays"], AnyCase] = Field(
        "waveform", description="The first pulse of the full wave, or the first arrival through the smoothed log."
    )
    overburden: Overburden | None = Field(None, description="Rock or water to assume above the log, as in a study.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.stations is None) == (self.station_depths_m is None):
            raise ValueError("give either `stations`, a table, or `station_depths_m`, a list")
        if self.offsets_m.start < 0:
            raise ValueError("offsets_m are distances from the station, and cannot be negative")
        return self

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of depths and offsets. The offsets run from 0 until they cover the last one asked for."""
        depths, offsets = self.depths_m, self.offsets_m
        steps = [math.floor((axis.stop - axis.start) / axis.step + 1e-9) for axis in (depths, offsets)]
        return steps[0] + 1, math.ceil(offsets.start / offsets.step - 1e-9) + steps[1] + 1
