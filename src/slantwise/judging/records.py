"""The rows of `summary`, `verdicts` and `warnings`. The table reference says what each field means."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self, get_args

from slantwise.store.columns import Columns, from_records
from slantwise.tables import TABLES
from slantwise.warning_codes import Caution

Row = Mapping[str, Any]
# In falling order of authority.
Reference = Literal["picks", "waveform", "wavelength", "fermat"]
_KEYS = ("well", "study", "wave", "model", "reference", "frequency_hz")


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
class Verdict:
    """How far one model of one study is from one reference, with its rank, its reach and the reasons to doubt it."""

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
    geometry: str = ""
    tolerance_s: float = math.nan
    rank: int = 0
    best: bool = False
    single_layer: bool = False
    note: str = ""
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
    first_miss_ratio: float = math.nan
    source_reach_ratio: float = math.nan
    source_reach_m: float = math.nan
    source_depth_m: float = math.nan
    source_height_m: float = 0.0
    warnings: tuple[Caution, ...] = ()

    @classmethod
    def from_row(cls, row: Row, warnings: Sequence[Caution] = ()) -> Self:
        """Read a row of `verdicts`. Columns that an earlier release did not write take their defaults.

        Without its records of `warnings`, the row's `warning` is kept as one text, beside its bare codes.
        """
        known = {name: row[name] for name in cls.__dataclass_fields__ if name in row}
        known.setdefault("holds", row.get("valid_to_offset_m", math.nan) == row.get("max_offset_m"))
        if math.isnan(row.get("source_depth_m", math.nan)):  # its only reach is that from the top of the log
            known |= {"source_reach_ratio": row.get("reach_ratio", math.nan), "source_height_m": 0.0}
        if not warnings and row.get("warning"):
            codes = row.get("warning_codes", "").split()
            warnings = [Caution("", row["warning"]), *(Caution(code, "") for code in codes)]
        return cls(**known, warnings=tuple(warnings))

    @property
    def comparison(self) -> Comparison:
        frequency = None if math.isnan(self.frequency_hz) else self.frequency_hz
        return Comparison(self.reference, self.geometry, self.wave, frequency, self.reflects)

    @property
    def merit(self) -> float:
        """The error (s) by which it is ranked. Models that differ by rounding alone tie."""
        return round(self.rms_s if math.isnan(self.rms_without_drift_s) else self.rms_without_drift_s, 9)

    @property
    def warning(self) -> str:
        return "; ".join(caution.text for caution in self.warnings if caution.text)

    @property
    def warning_codes(self) -> str:
        return " ".join(caution.code for caution in self.warnings if caution.code)

    @property
    def is_compact(self) -> bool:
        """Whether the model is a compact study's layers, and not one of that study's media."""
        return (self.blocking, self.model) == ("compact", "fermat")

    @property
    def is_by_reach(self) -> bool:
        """Whether the model competes by its reach through the whole log, and not on the study's own pairs."""
        return bool(self.coverage_reference) and not self.names_depths

    @property
    def is_refuted(self) -> bool:
        """Whether the well's measured picks contradict what this computed reference says of the model."""
        return self.reference != "picks" and self.has_warning("misses_picks")

    def has_warning(self, code: str) -> bool:
        return any(caution.code == code for caution in self.warnings)

    def warned(self, code: str, text: str, cost_s: float = math.nan) -> Self:
        """Return a copy with one more warning, unless the text is empty. Semicolons are kept for parting warnings."""
        if not text:
            return self
        return replace(self, warnings=(*self.warnings, Caution(code, text.replace("; ", ", "), float(cost_s))))


def table_rows(table: str, verdicts: Sequence[Verdict]) -> list[Columns]:
    """Turn verdicts into one chunk of `summary` or `verdicts`, or into none if there are no verdicts."""
    names = [column.name for column in TABLES[table].columns]
    return [{name: [getattr(row, name) for row in verdicts] for name in names}] if verdicts else []


def warning_rows(of_well: Iterable[Caution], verdicts: Iterable[Verdict]) -> list[Columns]:
    """Make one well's rows of `warnings`: its own, and then those of its verdicts."""

    def row(caution: Caution) -> dict[str, Any]:
        return {"code": caution.code, "message": caution.text, "cost_s": caution.cost_s}

    of_models = [row(one) | {key: getattr(own, key) for key in _KEYS} for own in verdicts for one in own.warnings]
    return from_records(list(map(row, of_well))) + from_records(of_models)


def read_verdicts(rows: Iterable[Row], warnings: Iterable[Row]) -> tuple[list[Verdict], dict[str, list[Caution]]]:
    """Read rows of `verdicts` with their rows of `warnings`. Also return each well's own warnings."""

    def key(row: Row) -> tuple[str, ...]:
        return tuple(str(row[name]) for name in _KEYS)  # as text, since NaN does not equal itself

    of_verdicts: dict[tuple[str, ...], list[Caution]] = defaultdict(list)
    of_wells: dict[str, list[Caution]] = defaultdict(list)
    for row in warnings:
        found = of_verdicts[key(row)] if row["study"] else of_wells[row["well"]]
        found.append(Caution(row["code"], row["message"], row["cost_s"]))
    return [Verdict.from_row(row, of_verdicts[key(row)]) for row in rows], dict(of_wells)
