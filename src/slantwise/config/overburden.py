"""What a study assumes above the log."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from slantwise.config.anisotropy import Parameter
from slantwise.config.section import AnyCase, Density, Depth, Section, ShearSpeed, Speed

THOMSEN = ("epsilon", "delta", "gamma")


def instability(vp: float, vs: float, epsilon: float, delta: float, gamma: float) -> str:
    """Say what to change to make this a stable solid, or return nothing if it is one."""
    shear = (vs / vp) ** 2  # stiffnesses here are in units of c33
    values = f"epsilon {epsilon:g}, delta {delta:g} and gamma {gamma:g}"
    lead = f"{values} give no stable rock at vP {vp:.0f} and vS {vs:.0f} m/s"
    if 1 - shear + 2 * delta <= 0:
        return f"{lead}: raise delta above {math.ceil(500 * (shear - 1)) / 1000:g}"
    c13 = math.sqrt((1 - shear) * (1 - shear + 2 * delta)) - shear
    least_c11 = max(shear * (1 + 2 * gamma) + c13**2, shear)
    if 1 + 2 * epsilon <= least_c11:
        return f"{lead}: raise epsilon above {math.ceil(500 * (least_c11 - 1)) / 1000:g}, or lower delta or gamma"
    return ""


class OverburdenLayer(Section):
    top_m: Depth = Field(description="The layer's top. It reaches down to the next row, or to the log.")
    vp_m_s: Speed = Field(description="P velocity.")
    vs_m_s: ShearSpeed | None = Field(
        None, description="S velocity, which is 0 for water. If absent, it is estimated as `logs.shear` says."
    )
    rho_kg_m3: Density | None = Field(
        None, description="Density. If absent, it is from Gardner's relation, or 1030 for water."
    )
    epsilon: Parameter | None = Field(None, description="Thomsen's ε. If absent, it is the overburden's.")
    delta: Parameter | None = Field(None, description="Thomsen's δ. If absent, it is the overburden's.")
    gamma: Parameter | None = Field(None, description="Thomsen's γ. If absent, it is the overburden's.")

    @model_validator(mode="after")
    def _stable(self) -> Self:
        if 3 * self.vp_m_s**2 <= 4 * (self.vs_m_s or 0) ** 2:
            raise ValueError("vs_m_s is too high for vp_m_s: a solid needs vP² > 4vS²/3")
        if self.vs_m_s == 0 and any(getattr(self, key) for key in THOMSEN):
            raise ValueError("water (vs_m_s: 0) is isotropic: remove its epsilon, delta and gamma")
        return self


class Overburden(Section):
    method_keys = {
        "constant": {"vp_m_s": None, "vs_m_s": None, "rho_kg_m3": None},
        "gradient": {"vp_m_s": None, "vs_m_s": None, "rho_kg_m3": None, "gradient_per_s": None},
        "table": {"layers": None},
    }
    method: Annotated[Literal["constant", "gradient", "table", "checkshots"], AnyCase] = Field(
        "constant",
        description="`constant` is one layer from depth 0 to the log, and `gradient` grows faster with depth. `table` "
        "has the layers that you list. `checkshots` takes the well's own levels and any P sonic above the log.",
    )
    vp_m_s: Speed | None = Field(None, description="P velocity; for a gradient, at its top. Required.")
    vs_m_s: ShearSpeed | None = Field(
        None, description="S velocity, or 0 for water; estimated if absent. A gradient keeps its vP/vS."
    )
    rho_kg_m3: Density | None = Field(
        None, description="Density. If absent, it is from Gardner's relation, or 1030 for water."
    )
    gradient_per_s: float | None = Field(
        None, ge=0, le=100, description="Gain in vP with depth. If absent, vP meets the log's first 20 m."
    )
    layers: Annotated[list[OverburdenLayer], Field(min_length=1)] | None = Field(
        None, description="The table's layers, from the top down. Required."
    )
    averaged: bool = Field(
        True, description="Whether the equivalent media average the overburden too. They never average water."
    )
    epsilon: Parameter = Field(0.0, description="Thomsen's ε of its rock, whose velocities are the vertical ones.")
    delta: Parameter = Field(0.0, description="Thomsen's δ of its rock.")
    gamma: Parameter = Field(0.0, description="Thomsen's γ of its rock.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.method == "checkshots":
            return self
        if self.vp_m_s is None and self.layers is None:
            needed = "layers" if self.method == "table" else "vp_m_s"
            raise ValueError(f"method '{self.method}' needs '{needed}'")
        tops = [row.top_m for row in self.rows]
        if tops != sorted(set(tops)):
            raise ValueError("top_m must increase from each row to the next")
        for row in self.rows:
            if row.vs_m_s and (fault := instability(row.vp_m_s, row.vs_m_s, *self.thomsen(row))):
                raise ValueError(f"from {row.top_m:g} m, {fault}")
        return self

    def thomsen(self, row: OverburdenLayer) -> list[float]:
        """Return a row's ε, δ and γ."""
        own = [getattr(row, key) if row.vs_m_s != 0 else 0.0 for key in THOMSEN]
        return [getattr(self, key) if value is None else value for key, value in zip(THOMSEN, own, strict=True)]

    @property
    def rows(self) -> list[OverburdenLayer]:
        """The table's layers, or the one layer at the surface."""
        surface = {"top_m": 0, **self.model_dump(include={"vp_m_s", "vs_m_s", "rho_kg_m3", *THOMSEN})}
        return self.layers or [OverburdenLayer.model_validate(surface)]
