"""The rows of `summary` and `verdicts`. The table reference says what each field means."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, NamedTuple, Self, get_args

# In falling order of authority.
Reference = Literal["picks", "waveform", "wavelength", "fermat"]


class Contest(NamedTuple):
    """Verdicts that share these were judged on the same pairs by the same yardstick."""

    reference: Reference
    geometry: str
    wave: str
    frequency_hz: float | None

    @property
    def authority(self) -> int:
        """0 for the most trusted yardstick."""
        return get_args(Reference).index(self.reference)


@dataclass(frozen=True, slots=True, kw_only=True)
class Score:
    """How far one model of one study is from one yardstick."""

    well: str = ""
    study: str = ""
    wave: str = "P"
    model: str = ""
    reference: Reference = "fermat"
    frequency_hz: float = math.nan
    pairs: int = 0
    ambiguous_pairs: int = 0
    bias_s: float = math.nan
    rms_s: float = math.nan
    max_abs_s: float = math.nan
    valid_to_offset_m: float = math.nan
    valid_to_ratio: float = math.nan
    max_offset_m: float = math.nan
    shear_estimated: bool = False
    vertical_misfit_s: float = math.nan
    rms_without_drift_s: float = math.nan
    calibrated: bool = False
    anisotropy_assumed: bool = False

    @classmethod
    def columns(cls, rows: Sequence["Score"]) -> list[dict[str, list[Any]]]:
        """One chunk of the table, or none for no rows."""
        return [{field.name: [getattr(row, field.name) for row in rows] for field in fields(cls)}] if rows else []


@dataclass(frozen=True, slots=True, kw_only=True)
class Verdict(Score):
    """A score with its standing among its rivals, and the reasons to doubt it."""

    geometry: str = ""
    tolerance_s: float = math.nan
    rank: int = 0
    best: bool = False
    single_layer: bool = False
    note: str = ""
    warning: str = ""
    recommended: bool = False
    holds: bool = False
    layers: int = 1
    one_model: bool = True
    blocking: str = ""
    by_ratio: bool = False
    overtaken_from_m: float = math.nan
    overtaken_by_s: float = math.nan
    departs_from_m: float = math.nan
    bed_top_m: float = math.nan
    bed_base_m: float = math.nan
    beats_thickness_to_m: float = math.nan
    gain_s: float = math.nan
    min_offset_m: float = math.nan
    outside_layers: bool = False

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> Self:
        """Columns that an earlier release did not write take their defaults."""
        known = {name: row[name] for name in cls.__dataclass_fields__ if name in row}
        known.setdefault("holds", row.get("valid_to_offset_m", math.nan) == row.get("max_offset_m"))
        return cls(**known)

    @property
    def contest(self) -> Contest:
        frequency = None if math.isnan(self.frequency_hz) else self.frequency_hz
        return Contest(self.reference, self.geometry, self.wave, frequency)

    @property
    def merit(self) -> float:
        """The error by which it is ranked. Models that differ by rounding alone tie."""
        return round(self.rms_s if math.isnan(self.rms_without_drift_s) else self.rms_without_drift_s, 9)
