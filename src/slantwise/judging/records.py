"""The rows of `summary` and `verdicts`. The table reference says what each field means."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, NamedTuple, Self, get_args

# In falling order of authority.
Reference = Literal["picks", "waveform", "wavelength", "fermat"]
WarningCode = Literal[
    "misses_picks",
    "suspect_log",
    "named_depths_only",
    "reflection_reach",
    "blocking",
    "layer_limit",
    "overtaken",
    "pulse_leaves_ray",
    "doubtful_reference",
    "doubtful_reach",
    "near_field",
    "built_to_follow",
    "thin_layer",
    "single_layer",
    "no_medium",
    "outside_layers",
    "ambiguous_picks",
    "outliers",
    "no_vertical_pick",
]
_BETWEEN_WARNINGS = "; "


class Comparison(NamedTuple):
    """Verdicts that share these were judged on the same pairs against the same reference."""

    reference: Reference
    geometry: str
    wave: str
    frequency_hz: float | None
    reflects: bool = False

    @property
    def authority(self) -> int:
        """The reference's place in the order of trust, from 0 for the most trusted."""
        return get_args(Reference).index(self.reference)


@dataclass(frozen=True, slots=True, kw_only=True)
class Score:
    """How far one model of one study is from one reference, on the study's own pairs."""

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
        """Turn the rows into one chunk of their table, or into none if there are no rows."""
        return [{field.name: [getattr(row, field.name) for row in rows] for field in fields(cls)}] if rows else []


@dataclass(frozen=True, slots=True, kw_only=True)
class Verdict(Score):
    """A score with its rank among the candidates, its reach through the whole log, and the reasons to doubt it."""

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
    reach_ratio: float = math.nan
    holds_throughout: bool = False
    coverage_reference: str = ""
    coverage_frequency_hz: float = math.nan
    coverage_rms_s: float = math.nan
    coverage_max_abs_s: float = math.nan
    worst_depth_m: float = math.nan
    worst_ratio: float = math.nan
    names_depths: bool = False
    reflects: bool = False
    warning_codes: str = ""

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> Self:
        """Read a row of `verdicts`. Columns that an earlier release did not write take their defaults."""
        known = {name: row[name] for name in cls.__dataclass_fields__ if name in row}
        known.setdefault("holds", row.get("valid_to_offset_m", math.nan) == row.get("max_offset_m"))
        return cls(**known)

    @property
    def comparison(self) -> Comparison:
        frequency = None if math.isnan(self.frequency_hz) else self.frequency_hz
        return Comparison(self.reference, self.geometry, self.wave, frequency, self.reflects)

    @property
    def merit(self) -> float:
        """The error (s) by which it is ranked. Models that differ by rounding alone tie."""
        return round(self.rms_s if math.isnan(self.rms_without_drift_s) else self.rms_without_drift_s, 9)

    @property
    def warnings(self) -> list[tuple[str, str]]:
        """Each warning's code and text. Those that an earlier release wrote have an empty code."""
        texts, codes = self.warning.split(_BETWEEN_WARNINGS) if self.warning else [], self.warning_codes.split()
        return list(zip([""] * (len(texts) - len(codes)) + codes, texts, strict=True))

    @property
    def is_by_reach(self) -> bool:
        """Whether the model competes by its reach through the whole log, and not on the study's own pairs."""
        return bool(self.coverage_reference) and not self.names_depths

    @property
    def is_refuted(self) -> bool:
        """Whether the well's measured picks contradict what this computed reference says of the model."""
        return self.reference != "picks" and self.has_warning("misses_picks")

    def has_warning(self, code: WarningCode) -> bool:
        return code in self.warning_codes.split()

    def warned(self, code: WarningCode, text: str) -> Self:
        """Return a copy with one more warning, unless the text is empty."""
        if not text:
            return self
        texts = filter(None, [self.warning, text.replace(_BETWEEN_WARNINGS, ", ")])
        codes = f"{self.warning_codes} {code}".lstrip()
        return replace(self, warning=_BETWEEN_WARNINGS.join(texts), warning_codes=codes)
