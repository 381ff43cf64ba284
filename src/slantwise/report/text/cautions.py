"""Warnings as sentences, the costliest first, for one well or counted over many."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from slantwise.judging.records import Verdict
from slantwise.report.text.phrases import sentence
from slantwise.warning_codes import CODES, MAY_SPOIL_ALL, Caution

_SHOWN = 3
_SHEAR_ESTIMATED = (
    "so anisotropy and S times are not measurements. It moves the P times of Backus averages too, by milliseconds at "
    "far offsets"
)


def costliest_first(cautions: Iterable[Caution], tolerance: float) -> list[Caution]:
    """Sort cautions by cost, after those that may make every time wrong. An unknown cost counts as the tolerance."""

    def order(caution: Caution) -> tuple[bool, float]:
        return caution.code not in MAY_SPOIL_ALL, -tolerance if math.isnan(caution.cost_s) else -caution.cost_s

    return sorted((caution for caution in cautions if caution.text), key=order)


def by_cost(cautions: Iterable[Caution], tolerance: float) -> tuple[list[str], list[str]]:
    """Return the sentences of the few cautions to show at once, and of those to fold away. The tolerance is in s."""
    ranked = costliest_first(cautions, tolerance)
    texts, shown = [sentence(caution.text) for caution in ranked], sum(one.cost_s != 0 for one in ranked[:_SHOWN])
    return texts[:shown], texts[shown:]


def in_one_well(verdict: Verdict, of_well: Sequence[Caution]) -> list[Caution]:
    """List the reasons to doubt one verdict, with those to doubt its well."""
    if not verdict.shear_estimated:
        return [*verdict.warnings, *of_well]
    others = [caution for caution in of_well if caution.code != "shear_estimated"]
    cause = next((caution.text for caution in of_well if caution not in others), "")
    if verdict.source_height_m > 0 and not cause:
        cost = 0 if verdict.wave == "P" else math.nan
        shear = Caution("shear_assumed", CODES["shear_assumed"].meaning, cost)
    else:
        shear = Caution("shear_estimated", f"{cause or 'shear was estimated on the path'}, {_SHEAR_ESTIMATED}")
    return [*verdict.warnings, *others, shear]


def across_wells(of_each: list[list[Caution]], wells: int) -> list[Caution]:
    """Count the wells that have each kind of warning. `of_each` has the cautions of some of the `wells`."""
    costs: dict[str, list[float]] = defaultdict(list)
    for cautions in of_each:
        for code in dict.fromkeys(caution.code for caution in cautions if caution.code in CODES):
            costs[code].append(_largest(caution.cost_s for caution in cautions if caution.code == code))
    found = []
    for code, own in costs.items():
        meaning, cost = CODES[code].meaning.rstrip("."), _largest(own)
        text = f"in {len(own):,} of {wells:,} wells, {meaning[0].lower()}{meaning[1:]}"
        found.append(Caution(code, f"{text} (up to {1e3 * cost:,.1f} ms)" if cost > 0 else text, cost))
    return found


def _largest(costs: Iterable[float]) -> float:
    """Return the largest cost that is known, or NaN."""
    return max((cost for cost in costs if not math.isnan(cost)), default=math.nan)
