"""What all sections of the config share: refusing unknown keys, and the kinds of value."""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic_core import to_jsonable_python

from slantwise import limits
from slantwise.errors import suggestion


class Section(BaseModel):
    """A section of the config. It refuses unknown keys, and takes a key with no value as absent."""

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


def as_json(value: Any) -> Any:
    """Convert settings, with any sections among them, to the lists and dictionaries of JSON.

    Pydantic's `to_jsonable_python` fails in 2.11 to 2.13 on a section whose class has not been built yet.
    """
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items()}
    return [as_json(item) for item in value] if isinstance(value, list | tuple) else to_jsonable_python(value)


def _hint(key: str, here: type[Section]) -> str:
    """Suggest the nearest key, or say where this one belongs if it is only in the wrong section."""
    from slantwise.config import Config, Logs, Study  # they are built on this module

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


def switch(given: Any) -> Any:
    """Let a section be turned on with its defaults by `true`, and off by `false`."""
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
ModelName = Annotated[Literal["thickness", "slant", "traveltime", "fitted", "moveout"], AnyCase]
Lithology = Annotated[Literal["sandstone", "limestone", "dolomite", "shale"], AnyCase]
Speed = Annotated[float, Field(ge=100, le=20_000)]
ShearSpeed = Annotated[float, Field(ge=0, le=20_000)]
Density = Annotated[float, Field(ge=500, le=20_000)]
