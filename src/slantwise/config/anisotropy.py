"""The rock's own anisotropy, as a user assumes it."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from slantwise.config.section import AnyCase, Frequency, Section, Text

# The well sheet's columns, and the keys that they set.
SHEET_WORDS = {"anisotropy": "method", "gr": "curve", "fit": "fit"}
SHEET_NUMBERS = {name: name for name in ("epsilon", "delta", "gamma")}
SHEET_NUMBERS |= {"gr_clean_api": "clean_api", "gr_shale_api": "shale_api", "picks_frequency_hz": "frequency_hz"}
# Wider than any rock that has been measured, yet narrow enough to catch percentages.
Parameter = Annotated[float, Field(gt=-0.5, le=2)]


def _off(given: Any) -> Any:
    return None if str(given).strip().lower() in ("none", "no", "false", "off") else given


def _by_name(given: Any) -> Any:
    """Turn a list of rows, each with its `name`, into a table by name."""
    if not isinstance(given, list):
        return given
    if not all(isinstance(row, dict) and "name" in row for row in given):
        raise ValueError("each row needs a `name`")
    table = {row["name"]: {key: value for key, value in row.items() if key != "name"} for row in given}
    if len(table) < len(given):
        raise ValueError("two rows have the same `name`")
    return table


class Formation(Section):
    epsilon: Parameter = Field(0.0, description="Thomsen's ε.")
    delta: Parameter = Field(0.0, description="Thomsen's δ.")
    gamma: Parameter = Field(0.0, description="Thomsen's γ.")


class Anisotropy(Section):
    method_keys = {
        "gamma_ray": {"curve": None, "clean_api": None, "shale_api": None},
        "tops": {"formations": None},
    }
    method: Annotated[Literal["constant", "gamma_ray", "tops", "none"], AnyCase] = Field(
        "constant",
        description="`constant` gives all rock the same values, `gamma_ray` scales them by shale volume, "
        "`tops` sets them by formation, and `none` keeps the rock isotropic.",
    )
    epsilon: Parameter = Field(
        0.0, description="Thomsen's ε of all rock, pure shale or unlisted formations, as `method` says."
    )
    delta: Parameter = Field(0.0, description="Thomsen's δ of the same rock.")
    gamma: Parameter = Field(0.0, description="Thomsen's γ of the same rock.")
    curve: Text | None = Field(None, description="Mnemonic of the gamma-ray curve; found automatically when absent.")
    clean_api: float | None = Field(None, description="Gamma ray in clean rock; by default the 5th percentile.")
    shale_api: float | None = Field(None, description="Gamma ray in pure shale; by default the 95th percentile.")
    formations: Annotated[dict[Text, Formation] | None, BeforeValidator(_by_name)] = Field(
        None, description="Each formation's values, by the name of its top. They hold down to the next top."
    )
    fit: Annotated[Literal["picks"] | None, AnyCase, BeforeValidator(_off)] = Field(
        None, description="Adjust ε and δ to the well's picks."
    )
    frequency_hz: Frequency = Field(
        30.0, description="The picked wave's peak frequency, for which the fit smooths the log."
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.clean_api is not None and self.shale_api is not None and self.clean_api >= self.shale_api:
            raise ValueError("clean_api must be below shale_api")
        return self


def with_own(shared: dict[str, Any] | None, own: dict[str, Any]) -> dict[str, Any]:
    """Return the config's anisotropy keys, with those that a well sets for itself in their place.

    If the well sets a key that only one method reads, that method is used, and other methods' keys are dropped.
    """
    shared = shared or {}
    implied = next((method for method, keys in Anisotropy.method_keys.items() if keys.keys() & own.keys()), None)
    inherited = shared.get("method") if shared.get("method") != "none" else None
    method = str(own.get("method") or implied or inherited or "constant").strip().lower()
    foreign = {key for other, keys in Anisotropy.method_keys.items() if other != method for key in keys}
    return {key: value for key, value in shared.items() if key not in foreign} | own | {"method": method}
