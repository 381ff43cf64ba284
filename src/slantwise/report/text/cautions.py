"""Warnings as sentences, the costliest first, for one well or counted over many."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from slantwise.judging.records import Verdict
from slantwise.report.text.phrases import sentence
from slantwise.warning_codes import CODES, Caution

_SHOWN = 3
_SHEAR_ESTIMATED = (
    "so anisotropy and S times are not measurements. It moves the P times of Backus averages too, by milliseconds at "
    "far offsets"
)


class Ranked(NamedTuple):
    """The few cautions that are shown at once, and the rest, which are folded away."""

    foremost: list[str]
    rest: list[str]


def by_cost(cautions: Sequence[Caution], tolerance: float) -> Ranked:
    """Put the costliest cautions first. One whose cost is not known counts as costing the tolerance (s)."""
    worded = [caution for caution in cautions if caution.text]
    worded.sort(key=lambda caution: -tolerance if math.isnan(caution.cost_s) else -caution.cost_s)
    texts, count = [sentence(caution.text) for caution in worded], sum(caution.cost_s != 0 for caution in worded)
    return Ranked(texts[: min(count, _SHOWN)], texts[min(count, _SHOWN) :])


def in_one_well(verdict: Verdict, of_well: Sequence[Caution]) -> list[Caution]:
    """List the reasons to doubt one verdict, with those to doubt its well."""
    if not verdict.shear_estimated:
        return [*verdict.warnings, *of_well]
    others = [caution for caution in of_well if caution.code != "shear_estimated"]
    cause = next((caution.text for caution in of_well if caution not in others), "shear was estimated on the path")
    return [*verdict.warnings, *others, Caution("shear_estimated", f"{cause}, {_SHEAR_ESTIMATED}")]


def across_wells(rows: list[Verdict], wells: int) -> list[Caution]:
    """Count the wells in which one model has each kind of warning. `rows` are its verdicts in some of the `wells`."""
    costs: dict[str, list[float]] = defaultdict(list)
    for caution in (caution for row in rows for caution in in_one_well(row, []) if caution.code in CODES):
        costs[caution.code].append(caution.cost_s)
    found = []
    for code, own in costs.items():
        meaning, cost = CODES[code].meaning.rstrip("."), max(own)
        text = f"in {len(own):,} of {wells:,} wells, {meaning[0].lower()}{meaning[1:]}"
        found.append(Caution(code, f"{text} (up to {1e3 * cost:,.1f} ms)" if cost > 0 else text, cost))
    return found
