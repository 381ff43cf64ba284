"""The keys under `logs`."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from slantwise.config.anisotropy import Anisotropy
from slantwise.config.section import (
    AnyCase,
    Lithology,
    OneOrMany,
    Positive,
    Section,
    Text,
    switch,
)
from slantwise.units import UNITS_OF_ROLE, Role, find_unit, unit_names

_OVERRIDES = "It overrides the file's unit, and turns off the check for typical values."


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
    vp: Text | None = Field(None, description="Mnemonic of the P sonic. It is found automatically if absent.")
    vs: Text | None = Field(
        None, description="Mnemonic of the shear sonic. It is found automatically if absent, and `none` ignores it."
    )
    rho: Text | None = Field(
        None, description="Mnemonic of the density. It is found automatically if absent, and `none` ignores it."
    )
    depth: Text | None = Field(None, description="Mnemonic of the measured depth. It is found automatically if absent.")
    tvd: Text | None = Field(
        None,
        description="Mnemonic of the vertical depth. It is found automatically if absent, and `none` takes wells as "
        "vertical.",
    )
    vp_unit: Text | None = Field(None, description=f"Unit of the P sonic. {_OVERRIDES}")
    vs_unit: Text | None = Field(None, description=f"Unit of the shear sonic. {_OVERRIDES}")
    rho_unit: Text | None = Field(None, description=f"Unit of the density. {_OVERRIDES}")
    depth_unit: Text | None = Field(None, description="Unit of the measured depth. It overrides the file's unit.")
    tvd_unit: Text | None = Field(None, description="Unit of the vertical depth. It overrides the file's unit.")
    mnemonics: dict[Role, Annotated[list[Text], OneOrMany]] = Field(
        {}, description="More mnemonics, tried before the built-in ones: `{vp: [MYDT]}`."
    )
    density: Annotated[Literal["measured", "constant"], AnyCase] = Field(
        "measured",
        description="`measured` uses the density log. `constant` uses 1000 kg/m³, so that stiffnesses in GPa "
        "equal the paper's density-scaled ones in 10⁶ m²/s².",
    )
    extent: Annotated[Literal["p_and_s", "p"], AnyCase] = Field(
        "p_and_s",
        description="The interval that is modelled. `p_and_s` is where there are both sonics, or all of P if "
        "there is no shear log. `p` is all of P, with shear estimated where it is missing.",
    )
    gaps: Annotated[Literal["fill", "longest", "fail"], AnyCase] = Field(
        "fill",
        description="What to do with a long gap. `fill` interpolates and warns, `longest` keeps the longest "
        "stretch without one, and `fail` fails the well.",
    )
    max_gap_m: float = Field(5.0, ge=0, description="A gap in a sonic counts as long if it is over this.")
    vp_range_m_s: tuple[Positive, Positive] = Field((500.0, 8500.0), description="vP outside this range is masked.")
    vs_range_m_s: tuple[Positive, Positive] = Field((50.0, 5500.0), description="vS outside this range is masked.")
    rho_range_kg_m3: tuple[Positive, Positive] = Field(
        (900.0, 5500.0), description="Density outside this range is masked."
    )
    despike: Annotated[Despike | None, BeforeValidator(switch)] = Field(
        None, description="`true`, or the keys below, to mask spikes in all three curves."
    )
    shear: Shear = Field(default_factory=Shear, description="How vS is estimated where it was not logged.")
    suspect: Annotated[Literal["auto", "keep", "drop"], AnyCase] = Field(
        "auto",
        description="What to do with casing, cycle skips, noise and padding. `auto` cuts off casing at the log's ends "
        "and flags the rest. `keep` flags them all, and `drop` removes them all.",
    )
    datum: Annotated[Literal["log", "sea_level"], AnyCase] = Field(
        "log",
        description="Where vertical depth is zero. `log` keeps each log's own zero, and `sea_level` moves all "
        "wells to sea level.",
    )
    calibration: Annotated[Literal["checkshots", "none"], AnyCase] = Field(
        "checkshots", description="Whether the P sonic is corrected in wells that have checkshots."
    )
    anisotropy: Anisotropy | None = Field(None, description="The rock's own anisotropy. None by default.")

    @model_validator(mode="after")
    def _check_units_and_ranges(self) -> Self:
        for role, kinds in UNITS_OF_ROLE.items():
            spelling = getattr(self, f"{role}_unit")
            unit = find_unit(spelling or "")
            if spelling and (unit is None or unit.kind not in kinds):
                raise ValueError(f"{role}_unit '{spelling}' is not one of {unit_names(role)}")
        for key in ("vp_range_m_s", "vs_range_m_s", "rho_range_kg_m3"):
            if getattr(self, key)[0] >= getattr(self, key)[1]:
                raise ValueError(f"{key} must be [least, greatest]")
        return self
