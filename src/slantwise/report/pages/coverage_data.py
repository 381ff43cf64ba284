"""The numbers behind a well's map of error over depth and offset."""

from typing import Any

import numpy as np

from slantwise.judging.records import Verdict
from slantwise.report.pages.render import rounded
from slantwise.report.text.phrases import coverage_reference, name, reach, sentence
from slantwise.store.columns import Columns, groups


def coverage_maps(coverage: Columns, verdicts: list[Verdict]) -> list[dict[str, Any]]:
    """Make a map of each model's errors (ms) from one well's rows of `coverage`. Recommended models come first."""
    rows_of = dict(groups(coverage, "study", "model", "wave", "reference", "frequency_hz"))
    maps = []
    for row in sorted(verdicts, key=lambda row: not row.recommended):
        rows = rows_of.pop((row.study, row.model, row.wave, row.coverage_reference, row.coverage_frequency_hz), None)
        if rows is None:
            continue
        depths, at_depth = np.unique(rows["receiver_depth_m"], return_inverse=True)
        ratios, at_ratio = np.unique(rows["offset_ratio"], return_inverse=True)
        errors = np.full((len(depths), len(ratios)), np.nan)
        errors[at_depth, at_ratio] = 1e3 * rows["error_s"]
        maps.append(
            {
                "signal": row.wave,
                "against": coverage_reference(row),
                "candidate": name([row]),
                "words": sentence(f"{name([row])} {reach([row], from_top=True)}"),
                "reach": rounded(row.reach_ratio, 2),
                "source": rounded(rows["source_depth_m"][0], 1),
                "depths": rounded(depths, 1),
                "ratios": rounded(ratios, 2),
                "errors": rounded(errors.ravel(), 2),
                "ambiguous": (at_depth * len(ratios) + at_ratio)[rows["ambiguous"]].tolist(),
            }
        )
    return maps
