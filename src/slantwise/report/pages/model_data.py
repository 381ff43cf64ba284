"""The numbers behind the model at the head of a well's page."""

from typing import Any

import numpy as np

from slantwise.judging.records import Verdict
from slantwise.logs.log import CURVES
from slantwise.report.pages.well_data import outline
from slantwise.report.text.phrases import name
from slantwise.store.columns import Columns, groups, records, select

_ROWS_SHOWN = 50
_VALUES = dict(zip(CURVES, ("vp_m_s", "vs_m_s", "rho_kg_m3"), strict=True))


def model_section(tables: list[Columns], verdicts: list[Verdict]) -> tuple[list[dict[str, Any]], dict[str, Any] | None]:
    """List the models in `models` and `other_models` for the template, and outline the first one for the chart."""
    listed, drawn = [], None
    for (study, model), rows in (found for table in tables for found in groups(table, "study", "model")):
        tested = (study, model, rows["reference"][0])
        verdict = next(row for row in verdicts if (row.study, row.model, row.reference) == tested)
        layers = records(select(rows, slice(_ROWS_SHOWN)))
        more = len(rows["top_m"]) - len(layers)
        listed.append(layers[0] | {"name": name([verdict]), "layers": layers, "more": more})
        if drawn is None:
            edges = np.append(rows["top_m"], rows["top_m"][-1] + rows["thickness_m"][-1])
            drawn = {curve: outline(rows[column], edges) for curve, column in _VALUES.items()}
    return listed, drawn
