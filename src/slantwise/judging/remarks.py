"""Warnings on a well as a whole: what its log lacks, and what a study could not answer or may have got wrong."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from slantwise.config import Overburden, Study
from slantwise.judging.study_results import StudyResults
from slantwise.warning_codes import Caution

# Statuses that do not explain themselves.
_IN_WORDS = {"water": "S waves in water, and have no time", "same_depth": "horizontal, and are not judged"}
_MUCH_FILLED = 0.1
_MOSTLY = 0.5


def not_logged(well: Mapping[str, Any]) -> list[Caution]:
    """Warn of each curve in a row of `wells` that is largely estimated or interpolated."""
    found = []
    if share := well["vs_estimated_share"]:
        text = "vS is estimated, not logged" if share > 0.9995 else f"{share:.0%} of vS is estimated"
        found.append(Caution("shear_estimated", text))
    if share := well.get("vp_estimated_share"):
        found.append(Caution("vp_modelled", f"{share:.0%} of vP is modelled, not logged"))
    for curve, label in (("vp", "vP"), ("vs", "vS")):
        if (share := well[f"{curve}_interpolated_share"]) > _MUCH_FILLED:
            found.append(Caution("much_interpolated", f"{share:.0%} of {label} is interpolated"))
    if (share := well["rho_estimated_share"]) > _MOSTLY:
        found.append(Caution("density_estimated", f"{share:.0%} of density is not measured"))
    return found


def of_studies(well: Mapping[str, Any], studies: list[StudyResults]) -> list[Caution]:
    """Warn of what the studies could not do in a row of `wells`. A warning that several share is given once."""
    datum, elevation = well["datum"] or "the log's zero", well["datum_elevation_m"]
    named: dict[Caution, list[str]] = defaultdict(list)
    for study in studies:
        own = [Caution("unanswered", text) for text in unanswered(study)]
        own.append(Caution("receiver_at_log_top", study.settings.notice))
        own.append(Caution("mixed_datum", mixed_datum(study.settings.overburden, datum, elevation)))
        for caution in own:
            if caution.text:
                named[caution].append(f"'{study.name}'")
    return [
        caution._replace(text=f"{'studies' if names[1:] else 'study'} {', '.join(names)}: {caution.text}")
        for caution, names in named.items()
    ]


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
