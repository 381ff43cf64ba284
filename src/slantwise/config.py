"""Every config key, with its default and its meaning. The config reference is generated from here."""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from slantwise import limits
from slantwise.errors import suggestion
from slantwise.logs.units import UNITS_OF_ROLE, Role, find_unit, unit_names


class Section(BaseModel):
    """Refuses unknown keys, and takes a key with no value as absent."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True)
    # For a section with a `method`: the keys that only some methods read, with their defaults.
    method_keys: ClassVar[dict[str, dict[str, Any]]] = {}

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, str) and cls.method_keys:
            return {"method": given}
        if not isinstance(given, dict):
            return {} if given is None else given
        for key in given:
            if key not in cls.model_fields:
                hint = _hint(str(key), cls)
                raise ValueError(f"unknown key '{key}'.{hint} The keys here are: {', '.join(cls.model_fields)}")
        return {key: value for key, value in given.items() if value is not None}

    @model_validator(mode="after")
    def _keys_of_method(self) -> Self:
        own = self.method_keys.get(getattr(self, "method", ""), {})
        for method, keys in self.method_keys.items():
            for key in keys:
                if key in own and getattr(self, key) is None:
                    setattr(self, key, own[key])
                elif key not in own and getattr(self, key) is not None:
                    raise ValueError(f"'{key}' belongs to method '{method}': set that method, or remove the key")
        return self


def _hint(key: str, here: type[Section]) -> str:
    """The nearest key, or where this one belongs if it is only in the wrong section."""
    elsewhere = dict.fromkeys(Study.model_fields, "in a study, under `studies` and the study's name")
    elsewhere |= dict.fromkeys(Logs.model_fields, "under `logs`") | dict.fromkeys(Config.model_fields, "at the top")
    if key in elsewhere:
        return f" It belongs {elsewhere[key]}."
    return suggestion(key, here.model_fields) or suggestion(key, elsewhere, cutoff=0.8)


class Range(Section):
    start: float = 0.0
    stop: float
    step: float = Field(gt=0)

    def values(self) -> list[float]:
        steps = (self.stop - self.start) / self.step
        if steps < 0:
            raise ValueError("stop lies before start")
        if steps >= limits.VALUES_IN_A_LIST:
            raise ValueError(f"over the limit of {limits.VALUES_IN_A_LIST:,} values: use a longer step")
        return [round(self.start + index * self.step, 10) for index in range(math.floor(steps + 1e-9) + 1)]


def _listed(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def _expanded(given: Any) -> Any:
    return Range.model_validate(given).values() if isinstance(given, dict) else _listed(given)


def _distinct(values: list[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


def _lower(given: Any) -> Any:
    return given.strip().lower() if isinstance(given, str) else given


def _upper(given: Any) -> Any:
    return given.strip().upper() if isinstance(given, str) else given


def _switch(given: Any) -> Any:
    """Lets a section be turned on with its defaults by `true`, and off by `false`."""
    word = str(given).lower()
    return {} if word in ("true", "yes", "on") else None if word in ("false", "no", "off") else given


AnyCase = BeforeValidator(_lower)
OneOrMany = BeforeValidator(_listed)
Distinct = AfterValidator(_distinct)
ListOrRange = BeforeValidator(_expanded)
Bounded = Field(min_length=1, max_length=limits.VALUES_IN_A_LIST)
Positive = Annotated[float, Field(gt=0)]
Text = Annotated[str, Field(min_length=1)]
Depth = Annotated[float, Field(ge=-limits.DEPTH_M, le=limits.DEPTH_M)]
Depths = Annotated[list[Depth], Bounded, ListOrRange, Distinct]
Offsets = Annotated[list[Annotated[float, Field(ge=0, le=limits.OFFSET_M)]], Bounded, ListOrRange, Distinct]
Ratios = Annotated[list[Annotated[float, Field(ge=0, le=1e4)]], Bounded, ListOrRange, Distinct]
Angles = Annotated[list[Annotated[float, Field(ge=0, lt=90)]], Bounded, ListOrRange, Distinct]
Frequency = Annotated[float, Field(ge=0.1, le=100_000)]
WaveName = Annotated[Literal["P", "SV", "SH"], BeforeValidator(_upper)]
ModelName = Annotated[Literal["thickness", "slant", "traveltime", "fitted"], AnyCase]
Lithology = Annotated[Literal["sandstone", "limestone", "dolomite", "shale"], AnyCase]
Speed = Annotated[float, Field(ge=100, le=20_000)]
ShearSpeed = Annotated[float, Field(ge=0, le=20_000)]
Density = Annotated[float, Field(ge=500, le=20_000)]


class Despike(Section):
    window_samples: int = Field(11, ge=3, le=1001, description="Length of the running median.")
    threshold: Positive = Field(0.25, description="A sample is a spike if it is off the median by this share.")


class Shear(Section):
    method_keys = {"greenberg_castagna": {"lithology": "shale"}, "ratio": {"vp_vs": 2.0}}
    method: Annotated[Literal["mudrock", "greenberg_castagna", "ratio"], AnyCase] = Field(
        "mudrock", description="The relation that gives vS from vP."
    )
    lithology: Lithology | None = Field(None, description="The rock whose line is used.")
    vp_vs: float | None = Field(None, gt=math.sqrt(4 / 3), le=20, description="The fixed vP/vS.")


class Logs(Section):
    vp: Text | None = Field(None, description="Mnemonic of the P curve; found automatically when absent.")
    vs: Text | None = Field(None, description="The same for S. `none` ignores any shear log.")
    rho: Text | None = Field(None, description="The same for density. `none` ignores any density log.")
    depth: Text | None = Field(None, description="The same for measured depth.")
    tvd: Text | None = Field(None, description="The same for vertical depth. `none` takes wells as vertical.")
    vp_unit: Text | None = Field(None, description="Overrides the file's unit, and the check on typical values.")
    vs_unit: Text | None = Field(None, description="The same for S.")
    rho_unit: Text | None = Field(None, description="The same for density.")
    depth_unit: Text | None = Field(None, description="The same for measured depth.")
    tvd_unit: Text | None = Field(None, description="The same for vertical depth.")
    mnemonics: dict[Role, Annotated[list[Text], OneOrMany]] = Field(
        {}, description="More mnemonics, tried before the built-in ones: `{vp: [MYDT]}`."
    )
    density: Annotated[Literal["measured", "constant"], AnyCase] = Field(
        "measured", description="`constant` is 1000 kg/m³, so that GPa read as the paper's 10⁶ m²/s²."
    )
    extent: Annotated[Literal["p_and_s", "p"], AnyCase] = Field(
        "p_and_s", description="From the first to the last depth with both sonics (P if there is no S), or with P."
    )
    gaps: Annotated[Literal["fill", "longest", "fail"], AnyCase] = Field(
        "fill", description="For a long gap: fill it and warn, keep the longest stretch without one, or fail."
    )
    max_gap_m: float = Field(5.0, ge=0, description="A gap in a sonic is long beyond this.")
    vp_range_m_s: tuple[Positive, Positive] = Field((500.0, 8500.0), description="vP outside this is masked.")
    vs_range_m_s: tuple[Positive, Positive] = Field((50.0, 5500.0), description="vS outside this is masked.")
    rho_range_kg_m3: tuple[Positive, Positive] = Field((900.0, 5500.0), description="The same for density.")
    despike: Annotated[Despike | None, BeforeValidator(_switch)] = Field(
        None, description="`true`, or the keys below, to mask spikes in all three curves."
    )
    shear: Shear = Field(default_factory=Shear, description="How vS is estimated where it was not logged.")

    @model_validator(mode="after")
    def _sound(self) -> Self:
        for role, kinds in UNITS_OF_ROLE.items():
            spelling = getattr(self, f"{role}_unit")
            unit = find_unit(spelling or "")
            if spelling and (unit is None or unit.kind not in kinds):
                raise ValueError(f"{role}_unit '{spelling}' is not one of {unit_names(role)}")
        for key in ("vp_range_m_s", "vs_range_m_s", "rho_range_kg_m3"):
            if getattr(self, key)[0] >= getattr(self, key)[1]:
                raise ValueError(f"{key} must be [least, greatest]")
        return self


class Blocking(Section):
    method_keys = {"thickness": {"thickness_m": 10.0}, "changepoint": {"min_thickness_m": 5.0, "contrast": 0.05}}
    method: Annotated[Literal["none", "thickness", "tops", "changepoint"], AnyCase] = Field(
        "none", description="Each sample a layer; equal blocks; formations; or beds found from the logs."
    )
    average: Annotated[Literal["backus", "slowness"], AnyCase] = Field(
        "backus", description="A VTI block with the long-wave stiffness, or an isotropic one with the ray time."
    )
    thickness_m: float | None = Field(None, ge=0.001, description="Thickness of a block.")
    min_thickness_m: Positive | None = Field(None, description="Least thickness of a bed.")
    contrast: Positive | None = Field(
        None, description="Two beds of least thickness stay apart if their logs differ by this share."
    )


class OverburdenLayer(Section):
    top_m: Depth = Field(description="It reaches down to the next row, or to the log.")
    vp_m_s: Speed = Field(description="P speed.")
    vs_m_s: ShearSpeed | None = Field(None, description="0 for water. Estimated as `logs.shear` says if absent.")
    rho_kg_m3: Density | None = Field(None, description="Gardner's if absent, and 1030 for water.")

    @model_validator(mode="after")
    def _stable(self) -> Self:
        if 3 * self.vp_m_s**2 <= 4 * (self.vs_m_s or 0) ** 2:
            raise ValueError("vs_m_s is too high for vp_m_s: a solid needs vP² > 4vS²/3")
        return self


class Overburden(Section):
    method_keys = {
        "constant": {"vp_m_s": None, "vs_m_s": None, "rho_kg_m3": None},
        "gradient": {"vp_m_s": None, "vs_m_s": None, "rho_kg_m3": None, "gradient_per_s": None},
        "table": {"layers": None},
    }
    method: Annotated[Literal["constant", "gradient", "table"], AnyCase] = Field(
        "constant", description="The first two reach from depth 0 to the top of the log."
    )
    vp_m_s: Speed | None = Field(None, description="P speed; for a gradient, at depth 0. Required.")
    vs_m_s: ShearSpeed | None = Field(None, description="As in a table's row. A gradient keeps its vP/vS.")
    rho_kg_m3: Density | None = Field(None, description="As in a table's row.")
    gradient_per_s: float | None = Field(
        None, ge=0, le=100, description="Gain in vP with depth. If absent, vP meets the log's first 20 m."
    )
    layers: Annotated[list[OverburdenLayer], Field(min_length=1)] | None = Field(
        None, description="Rows from the top down. Required."
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.vp_m_s is None and self.layers is None:
            needed = "layers" if self.method == "table" else "vp_m_s"
            raise ValueError(f"method '{self.method}' needs '{needed}'")
        tops = [row.top_m for row in self.rows]
        if tops != sorted(set(tops)):
            raise ValueError("top_m must increase from each row to the next")
        return self

    @property
    def rows(self) -> list[OverburdenLayer]:
        surface = {"top_m": 0, **self.model_dump(include={"vp_m_s", "vs_m_s", "rho_kg_m3"})}
        return self.layers or [OverburdenLayer.model_validate(surface)]


class Geometry(Section):
    """The keys of a study that place its sources and receivers."""

    offsets_m: Offsets | None = Field(None, description="Horizontal distances.")
    offset_ratios: Ratios | None = Field(
        None, description="Offset over the vertical distance travelled. 0 to 2 by 0.1 if no offsets are given."
    )
    takeoff_deg: Angles | None = Field(None, description="Angles of the ray from the vertical, at the source.")
    source_depths_m: Depths | None = Field(None, description="Vertical depths. The top of the log if absent.")
    receiver_depths_m: Depths | None = Field(
        None, description="Each is paired with each source. The log's base if absent; for a reflection, its top."
    )
    reflector_depth_m: Depth | None = Field(None, description="Trace the PP or SS reflection from this depth.")
    reflector_top: Text | None = Field(None, description="The same, from the formation top of this name.")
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


class Study(Geometry):
    blocking: Blocking = Field(default_factory=Blocking, description="How samples become layers.")
    waves: Annotated[list[WaveName], Bounded, OneOrMany, Distinct] = Field(["P"], description="Wave types.")
    models: Annotated[list[ModelName], Bounded, OneOrMany, Distinct] = Field(
        ["thickness", "slant"], description="The equivalent media to test."
    )
    frequencies_hz: Annotated[list[Frequency], Field(max_length=limits.FREQUENCIES), ListOrRange, Distinct] = Field(
        [], description="Peak frequencies of Ricker wavelets. Asks for the waveform reference."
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

    @property
    def geometry(self) -> Geometry:
        return Geometry(**{key: getattr(self, key) for key in Geometry.model_fields})


class Upscaling(Section):
    window: Annotated[Literal["boxcar", "gaussian"], AnyCase] = Field(
        "boxcar", description="The Gaussian has the boxcar's standard deviation, length / √12."
    )
    length_m: float | None = Field(None, ge=0.001, le=1e6, description="The window's length; 10 with no frequency.")
    frequency_hz: Frequency | None = Field(None, description="Sets the length through the Backus number instead.")
    backus_number: float | None = Field(
        None, ge=0.001, le=100, description="Frequency × length / slowest averaged vS; 1/3 if absent."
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


def _default_studies() -> dict[str, Study]:
    return {"samples": Study.model_validate({}), "blocked": Study.model_validate({"blocking": "thickness"})}


class Config(Section):
    wells: Annotated[list[Text], OneOrMany] | None = Field(
        None, description="LAS files, folders and globs. `data/` if there is no well sheet either."
    )
    well_sheet: Text | None = Field(None, description="A CSV file of settings for each well.")
    logs: Logs = Field(default_factory=Logs, description="How logs are read and repaired.")
    studies: dict[Text, Study] = Field(
        default_factory=_default_studies,
        min_length=1,
        max_length=limits.STUDIES,
        description="By name. They replace the default two, `samples` (no blocking) and `blocked` (10 m).",
    )
    upscaling: dict[Text, Upscaling] = Field(
        {}, max_length=limits.STUDIES, description="Running averages to write as logs, by name."
    )
    tolerance_ms: Positive = Field(2.0, description="The error up to which a verdict trusts a model.")
    batch_size: int = Field(100, ge=1, description="The most wells that one job handles.")
