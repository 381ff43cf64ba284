"""Flags the suspect samples of a conditioned log, and weighs each doubt against the tolerance."""

import numpy as np

from slantwise.config import Logs
from slantwise.formats.notes import Note, runs
from slantwise.logs.log import Flag, Log
from slantwise.logs.qc.cost import costs
from slantwise.logs.qc.suspect import Findings, flag_suspect


def review(log: Log, findings: Findings, settings: Logs, notes: list[Note]) -> dict[str, float]:
    """Flag the log's suspect samples in place, add their notes, and return the well's columns of suspect time."""
    kept = np.searchsorted(findings.depth, log.measured_depth)
    flag_suspect(log, {role: grades[kept] for role, grades in findings.grades.items()}, notes)
    suspect = log.flags[0] == Flag.SUSPECT
    found = costs(log.depth, log.vp, [slice(a, b + 1) for a, b in zip(*runs(suspect), strict=True)], ~suspect)
    return {
        "suspect_time_s": sum(abs(cost.vertical) for cost in found),
        "suspect_far_time_s": sum(abs(cost.far) for cost in found),
    }
