"""What a study assumes above the log."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from slantwise.config.section import AnyCase, Density, Depth, Section, ShearSpeed, Speed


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
    method: Annotated[Literal["constant", "gradient", "table", "checkshots"], AnyCase] = Field(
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
    averaged: bool = Field(True, description="Whether it counts in the equivalent media. Water never does.")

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
        return self

    @property
    def rows(self) -> list[OverburdenLayer]:
        surface = {"top_m": 0, **self.model_dump(include={"vp_m_s", "vs_m_s", "rho_kg_m3"})}
        return self.layers or [OverburdenLayer.model_validate(surface)]
