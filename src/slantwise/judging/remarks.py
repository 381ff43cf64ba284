"""What a study could not answer for a well, or may have got wrong."""

import math
from collections import Counter

from slantwise.config import Overburden, Study
from slantwise.store.columns import Columns


def unanswered(rays: Columns, waveform_picks: list[Columns], measured: Columns | None) -> list[str]:
    """A few ambiguous picks at long offsets are normal."""
    of_rays = Counter(status.split()[0] for status in rays["status"])
    of_picks = Counter(status for rows in waveform_picks for status in rows["status"])
    of_measured = Counter(measured["status"][measured["model"] == "fermat"] if measured else [])
    counts = [
        (status, count, statuses.total(), what)
        for statuses, what in ((of_rays, "rays"), (of_measured, "measured picks"))
        for status, count in statuses.items()
        if status != "ok"
    ]
    for status, usual in (("not_covered", 0), ("ambiguous", of_picks["ok"])):
        if of_picks[status] > usual:
            counts.append((status, of_picks[status], of_picks.total(), "waveform picks"))
    remarks = [f"{count} of {total} {what} are {status}" for status, count, total, what in counts]
    if measured and of_measured and not of_measured["ok"]:
        remarks.append(f"no measured pick judges it: {measured['message'][0].rstrip('.')}")
    return remarks


def mixed_datum(overburden: Overburden | None, datum: str, elevation: float) -> str:
    """An assumed overburden starts from the well's zero of depth, which is seldom where the user's survey does."""
    if overburden is None or overburden.method == "checkshots" or elevation == 0:
        return ""
    marine = any(row.vs_m_s == 0 for row in overburden.rows)
    if math.isnan(elevation) and not marine:
        return ""
    height = "at an unknown height" if math.isnan(elevation) else f"{elevation:.1f} m"
    return (
        f"datums may be mixed: the {'water' if marine else 'overburden'} starts at this well's zero of depth, "
        f"{datum}, {height} above sea level; `datum: sea_level` under `logs` counts all depths from the sea"
    )


def gives_depths(study: Study) -> bool:
    """Whether its results depend on where depth is zero."""
    assumed = study.overburden is not None and study.overburden.method != "checkshots"
    return assumed or bool(study.source_depths_m or study.receiver_depths_m) or study.reflector_depth_m is not None
