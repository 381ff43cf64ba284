"""Models, yardsticks and errors, as they are named in sentences."""

import math
from statistics import median, median_low

from slantwise.judging.records import Verdict

_MEDIA = {
    "thickness": "thickness-weighted Backus",
    "slant": "slant-weighted Backus",
    "traveltime": "traveltime-weighted Backus",
    "fitted": "fitted",
    "moveout": "moveout",
}
_LAYERS = {"none": "the unblocked log", "wavelength": "the smoothed log", "compact": "the compact model"}


def yardstick(frequency: float, reference: str = "") -> str:
    if reference in ("picks", "wavelength"):
        return "measured picks" if reference == "picks" else f"{frequency:g} Hz smoothed rays"
    return "Fermat ray" if math.isnan(frequency) else f"{frequency:g} Hz waveform"


def kind(row: Verdict) -> str:
    """A model in a few words, without its size."""
    if row.model == "fermat":
        return _LAYERS.get(row.blocking, "the layers")
    return f"one {_MEDIA[row.model]} medium" if row.one_model else f"the {_MEDIA[row.model]} media"


def name(rows: list[Verdict]) -> str:
    """One model, from its verdicts in one well or in many."""
    row, (fewest, most) = rows[0], (bound(row.layers for row in rows) for bound in (min, max))
    count = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
    if row.model == "fermat":
        size = f"{count} layer{'s' * (most > 1)}"
        own = row.study == row.blocking
        return f"{kind(row)} ({size})" if own else f"{kind(row)} of study '{row.study}' ({size})"
    each = "offset" if row.model in ("slant", "traveltime") else "pair of depths"
    return f"{kind(row)} of study '{row.study}'" + f" (one for each {each})" * (not row.one_model)


def typical(values: list[float]) -> float:
    """The reach of more than half the wells. −1 stands for no offset at all."""
    return median_low(-1 if math.isnan(value) else value for value in values)


def reach(rows: list[Verdict]) -> str:
    """Ratios are spoken of only where the user gave them: between wells they mean nothing."""
    offset = typical([row.valid_to_offset_m for row in rows])
    ratio = typical([row.valid_to_ratio for row in rows])
    as_ratio = f" (offset ratio {ratio:.3g})" * (rows[0].by_ratio and ratio > 0)
    return f"{'a median of ' * (len(rows) > 1)}{offset:,.0f} m{as_ratio}"


def tolerance(row: Verdict) -> str:
    return f"{1000 * row.tolerance_s:g} ms"


def performance(rows: list[Verdict]) -> str:
    limit, many = tolerance(rows[0]), len(rows) > 1
    overtaken = [row for row in rows if not math.isnan(row.overtaken_from_m)]
    subject = "For the direct ray, it" if overtaken else "It"
    if typical([row.valid_to_offset_m for row in rows]) < 0:
        text = f"{subject} misses by over {limit} even at the shortest offset" + " in half the wells or more" * many
    else:
        everywhere = " at every offset judged," * (all(row.holds for row in rows) and not overtaken)
        text = f"{subject} stays within {limit}{everywhere} out to {reach(rows)}"
    text += f"; {'the median' if many else 'its'} RMS error is {1000 * median(row.rms_s for row in rows):.2f} ms."
    if overtaken:
        where = f"in {len(overtaken):,} of {len(rows):,} wells, " * many
        text += (
            f" But {where}from an offset of {min(row.overtaken_from_m for row in overtaken):,.0f} m, the direct ray is "
            f"not first: a head or turning wave comes up to {1e3 * max(row.overtaken_by_s for row in overtaken):.2f} "
            "ms sooner."
        )
    return text
