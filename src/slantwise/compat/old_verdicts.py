"""The first release's statistics, rankings and charts, for callers who hold table rows as dictionaries."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from slantwise.judging.ranking import ranked
from slantwise.judging.records import Verdict
from slantwise.judging.statistics import scored
from slantwise.judging.warnings import thin_layer_warning
from slantwise.physics.averaging.smoothing import NOMINAL_FREQUENCY_HZ
from slantwise.physics.medium import Array
from slantwise.report.pages.overview_data import error_charts, model_columns
from slantwise.report.text.doubts import doubts
from slantwise.report.text.phrases import reference_name as yardstick
from slantwise.store.columns import Columns, Row, records
from slantwise.tables import TABLES

__all__ = [
    "NOMINAL_FREQUENCY_HZ",
    "Row",
    "doubts",
    "error_statistics",
    "rank",
    "thin_layer_warning",
    "views",
    "yardstick",
]
_STATISTICS = "pairs bias_s rms_s max_abs_s valid_to_offset_m valid_to_ratio max_offset_m shear_estimated"


def error_statistics(pairs: Columns, errors: Array, tolerance: float) -> dict[str, Any]:
    """Summarise a model's errors (s) on these pairs, with a tolerance in s, as columns of `summary`."""
    score = scored(Verdict(tolerance_s=tolerance), pairs, errors)
    return {name: getattr(score, name) for name in _STATISTICS.split()}


def rank(candidates: list[Row]) -> list[Row]:
    """Turn one well's rows of `summary` into ranked rows of `verdicts`."""
    verdicts = ranked([Verdict.from_row(row) for row in candidates])
    return [{column.name: getattr(row, column.name) for column in TABLES["verdicts"].columns} for row in verdicts]


def views(summary: pd.DataFrame, studies: list[str], names: list[str]) -> Iterator[Row]:
    """Yield the overview's charts, with each well's closest model as `best`."""
    rows = {name: summary[name].to_numpy() for name in summary}
    for chart, judged in error_charts(rows, dict.fromkeys(studies, True)):
        in_order = sorted(map(Verdict.from_row, records(judged)), key=lambda row: round(row.rms_s, 9))
        yield chart | {"yardstick": chart["reference"], "best": model_columns(in_order, names)}
