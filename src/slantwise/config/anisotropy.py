"""The rock's own anisotropy, as a user assumes it."""

from typing import Annotated, Literal

from pydantic import Field

from slantwise.config.section import AnyCase, Section


class Anisotropy(Section):
    method: Annotated[Literal["constant", "gamma_ray", "tops"], AnyCase] = Field(
        "constant", description="One set of values; scaled by shale volume; or by formation."
    )
    epsilon: float = Field(0.0, description="Thomsen's ε.")
    delta: float = Field(0.0, description="Thomsen's δ.")
    gamma: float = Field(0.0, description="Thomsen's γ.")
    fit: Annotated[Literal["picks"], AnyCase] | None = Field(None, description="Adjust ε and δ to the well's picks.")
