"""How a study turns samples into layers."""

from typing import Annotated, Literal

from pydantic import Field

from slantwise.config.section import AnyCase, Positive, Section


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
