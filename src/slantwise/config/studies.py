"""The keys of a study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from slantwise import limits
from slantwise.config.blocking import SMOOTHING_METHODS, Blocking
from slantwise.config.overburden import Overburden
from slantwise.config.section import (
    Angles,
    AnyCase,
    Bounded,
    Depth,
    Depths,
    Distinct,
    Frequency,
    ListOrRange,
    ModelName,
    Offsets,
    OneOrMany,
    Range,
    Ratios,
    Section,
    Text,
    WaveName,
)
from slantwise.physics.averaging.smoothing import NOMINAL_FREQUENCY_HZ


class Geometry(Section):
    """The keys of a study that place its sources and receivers."""

    offsets_m: Offsets | None = Field(None, description="Horizontal distances from source to receiver.")
    offset_ratios: Ratios | None = Field(
        None, description="Offset over the vertical distance travelled. 0 to 2 by 0.1 if no offsets are given."
    )
    takeoff_deg: Angles | None = Field(None, description="Angles of the ray from the vertical, at the source.")
    source_depths_m: Depths | None = Field(
        None, description="Vertical depths of the sources; by default the top of the log."
    )
    receiver_depths_m: Depths | None = Field(
        None,
        description="Vertical depths of the receivers, each paired with every source. By default there is one, at the "
        "log's base, or at its top for a reflection.",
    )
    reflector_depth_m: Depth | None = Field(None, description="Trace the PP or SS reflection from this depth.")
    reflector_top: Text | None = Field(None, description="Trace the reflection from the formation top of this name.")
    overburden: Overburden | None = Field(None, description="Rock or water to assume above the log.")

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        for keys in (("offsets_m", "offset_ratios", "takeoff_deg"), ("reflector_depth_m", "reflector_top")):
            given = [key for key in keys if getattr(self, key) is not None]
            if len(given) > 1:
                raise ValueError(f"give only one of {' and '.join(given)}")
        if not self.spread:
            self.offset_ratios = Range(stop=2, step=0.1).values()
        return self

    @property
    def spread(self) -> list[float]:
        """The offsets, ratios or angles, whichever were given."""
        return self.offsets_m or self.offset_ratios or self.takeoff_deg or []

    @property
    def pair_count(self) -> int:
        return len(self.spread) * len(self.source_depths_m or [0]) * len(self.receiver_depths_m or [0])

    @property
    def reflects(self) -> bool:
        return self.reflector_depth_m is not None or self.reflector_top is not None

    @property
    def names_depths(self) -> bool:
        """Whether the user placed a source, a receiver or a reflector."""
        return bool(self.source_depths_m or self.receiver_depths_m or self.reflects)

    @property
    def notice(self) -> str:
        """A caution about keys that are valid but may not do what was meant, or nothing."""
        if self.reflects and self.source_depths_m and not self.receiver_depths_m:
            return "the reflection's receiver stays at the top of the log, not with the source; set `receiver_depths_m`"
        return ""


class Study(Geometry):
    """A survey geometry, with the waves and models to test on it."""

    blocking: Blocking = Field(default_factory=Blocking, description="How the log is turned into a layered model.")
    waves: Annotated[list[WaveName], Bounded, OneOrMany, Distinct] = Field(["P"], description="The waves to trace.")
    models: Annotated[list[ModelName], Bounded, OneOrMany, Distinct] = Field(
        ["thickness", "slant"], description="The equivalent media to test."
    )
    frequencies_hz: Annotated[list[Frequency], Field(max_length=limits.FREQUENCIES), ListOrRange, Distinct] = Field(
        [], description="Judge the models against full waveforms of Ricker wavelets with these peak frequencies."
    )
    waveform_ends: Annotated[Literal["averaged", "sample"], AnyCase] = Field(
        "averaged", description="The half-spaces beyond the log: the rock near each end, or the end sample alone."
    )
    waveform_pick: Annotated[Literal["first", "largest"], AnyCase] = Field(
        "first", description="The event that models are judged on: the first clear pulse, or the largest peak."
    )
    ray_layers: bool = Field(False, description="Write every ray's length and weight in every layer.")

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        rays = self.pair_count * len(self.waves)
        for count, limit, what in (
            (rays, limits.RAYS_PER_WELL, "rays"),
            (rays * len(self.frequencies_hz), limits.WAVEFORMS_PER_WELL, "waveforms"),
        ):
            if count > limit:
                raise ValueError(f"{count:,} {what} a well is over the limit of {limit:,}: use fewer offsets or depths")
        return self

    @model_validator(mode="after")
    def _smoothed_for_its_frequency(self) -> Self:
        if self.blocking.method in SMOOTHING_METHODS and self.blocking.frequency_hz is None:
            # A copy, since studies may share one blocking.
            highest = max(self.frequencies_hz, default=NOMINAL_FREQUENCY_HZ)
            self.blocking = self.blocking.model_copy(update={"frequency_hz": highest})
        if self.blocking.method == "wavelength" and self.blocking.wave is None:
            self.blocking = self.blocking.model_copy(update={"wave": "P" if "P" in self.waves else self.waves[0]})
        return self

    @property
    def fits_waveform(self) -> bool:
        """Whether a fit to the P waveform is tried. By default it is not with SV waves, whose times it spoils."""
        if self.blocking.method != "compact" or self.blocking.fit_waveform is not None:
            return bool(self.blocking.fit_waveform)
        return bool(self.names_depths and self.frequencies_hz) and "P" in self.waves and "SV" not in self.waves

    @property
    def geometry(self) -> Geometry:
        return Geometry(**{key: getattr(self, key) for key in Geometry.model_fields})
