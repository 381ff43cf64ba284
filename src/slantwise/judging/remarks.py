"""What a study could not answer for a well, or may have got wrong."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from slantwise.config import Overburden, Study
from slantwise.judging.study_results import StudyResults

# Statuses that do not explain themselves.
_IN_WORDS = {"water": "S waves in water, and have no time", "same_depth": "horizontal, and are not judged"}


def well_message(well: Mapping[str, Any], studies: list[StudyResults]) -> str:
    """Add the studies' remarks to the message of a row of `wells`. One that several studies share is made once."""
    datum, elevation = well["datum"] or "the log's zero", well["datum_elevation_m"]
    named: dict[str, list[str]] = defaultdict(list)
    for study in studies:
        own = [*unanswered(study), study.settings.notice, mixed_datum(study.settings.overburden, datum, elevation)]
        for remark in filter(None, own):
            named[remark].append(f"'{study.name}'")
    remarks = [f"stud{'ies' if names[1:] else 'y'} {', '.join(names)}: {remark}" for remark, names in named.items()]
    return "; ".join(filter(None, [well["message"], *remarks]))


def unanswered(study: StudyResults) -> list[str]:
    """Count the rays and picks that gave no time. A few ambiguous picks at long offsets are normal, and not counted."""
    measured = study.measured_picks
    of_rays = Counter(status.split()[0] for status in study.rays["status"])
    of_picks = Counter(status for rows in study.waveform_times for status in study.picked(rows)[1])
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
    remarks = [
        f"{count} of {total} {what} are {_IN_WORDS.get(status, status)}" for status, count, total, what in counts
    ]
    if measured and of_measured and not of_measured["ok"]:
        remarks.append(f"no measured pick judges it: {measured['message'][0].rstrip('.')}")
    return remarks


def mixed_datum(overburden: Overburden | None, datum: str, elevation: float) -> str:
    """Warn that an assumed overburden starts at the well's zero of depth, which is seldom where a survey does."""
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
    """Tell whether the study's results depend on where depth is zero."""
    assumed = study.overburden is not None and study.overburden.method != "checkshots"
    return assumed or bool(study.source_depths_m or study.receiver_depths_m) or study.reflector_depth_m is not None
