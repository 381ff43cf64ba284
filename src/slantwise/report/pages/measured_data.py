"""The numbers behind the charts of a well's checkshots and offset picks."""

from typing import Any

from slantwise.report.pages.render import rounded
from slantwise.store.columns import Columns, groups, select, spread_evenly

_MOST_LEVELS, _MOST_PICKS = 2000, 600


def checkshot_charts(levels: Columns) -> dict[str, Any] | None:
    if not len(levels["depth_m"]):
        return None
    levels = select(levels, levels["depth_m"].argsort(kind="stable")[spread_evenly(len(levels["well"]), _MOST_LEVELS)])
    times = {name: rounded(1e3 * levels[f"{name}_s"], 3) for name in ("time", "drift", "residual", "held_out_error")}
    return times | {"depth": rounded(levels["depth_m"], 2), "status": levels["status"].tolist()}


def pick_charts(picks: Columns) -> dict[str, Any]:
    """Return each model's residuals against the picks of one study."""
    charts = {}
    for (model,), rows in groups(select(picks, picks["status"] == "ok"), "model"):
        rows = select(rows, spread_evenly(len(rows["well"]), _MOST_PICKS))
        charts[model] = {
            "offset": rounded(rows["offset_m"], 1),
            "depth": rounded(rows["receiver_depth_m"], 1),
            "error": rounded(1e3 * rows["error_s"], 2),
            "vertical": rounded(1e3 * rows["vertical_error_s"], 2),
            "outlier": rows["wild"].astype(int).tolist(),
        }
    return charts
