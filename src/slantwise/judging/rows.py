"""Statistics and rankings for callers who hold table rows as dictionaries."""

from dataclasses import asdict
from typing import Any

from slantwise.judging.ranking import ranked
from slantwise.judging.records import Verdict
from slantwise.judging.statistics import scored
from slantwise.judging.warnings import thin_layer_warning
from slantwise.physics.averaging.smoothing import NOMINAL_FREQUENCY_HZ
from slantwise.physics.medium import Array
from slantwise.store.columns import Columns

__all__ = ["NOMINAL_FREQUENCY_HZ", "error_statistics", "rank", "thin_layer_warning"]
_STATISTICS = "pairs bias_s rms_s max_abs_s valid_to_offset_m valid_to_ratio max_offset_m shear_estimated"


def error_statistics(pairs: Columns, errors: Array, tolerance: float) -> dict[str, Any]:
    """Summarise a model's errors (s) on these pairs, with a tolerance in s, as columns of `summary`."""
    score = scored(Verdict(tolerance_s=tolerance), pairs, errors)
    return {name: getattr(score, name) for name in _STATISTICS.split()}


def rank(candidates: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Turn one well's rows of `summary` into ranked rows of `verdicts`."""
    return [asdict(verdict) for verdict in ranked([Verdict.from_row(row) for row in candidates])]
