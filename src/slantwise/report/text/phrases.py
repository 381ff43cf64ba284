"""Models, references and errors, as they are named in sentences."""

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


def reference_name(frequency: float, reference: str = "") -> str:
    """Name a value of `reference` at a frequency (Hz). Without that value, a frequency means a waveform."""
    if reference in ("picks", "wavelength"):
        return "measured picks" if reference == "picks" else f"{frequency:g} Hz smoothed rays"
    return "Fermat ray" if math.isnan(frequency) else f"{frequency:g} Hz waveform"


yardstick = reference_name  # its released name


def kind(row: Verdict) -> str:
    """Name a model in a few words, without its size."""
    if row.model == "fermat":
        return _LAYERS.get(row.blocking, "the layered model")
    return f"one {_MEDIA[row.model]} medium" if row.one_model else f"the {_MEDIA[row.model]} media"


def name(rows: list[Verdict]) -> str:
    """Name one model with its study and size, from its verdicts in one well or in many."""
    row, (fewest, most) = rows[0], (bound(row.layers for row in rows) for bound in (min, max))
    count = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
    if row.model == "fermat":
        size = f"{count} layer{'s' * (most > 1)}"
        own = row.study == row.blocking
        return f"{kind(row)} ({size})" if own else f"{kind(row)} of study '{row.study}' ({size})"
    each = "offset" if row.model in ("slant", "traveltime") else "pair of depths"
    return f"{kind(row)} of study '{row.study}'" + f" (one for each {each})" * (not row.one_model)


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def typical(values: list[float]) -> float:
    """Find the offset or ratio that more than half the wells reach. −1 stands for no offset at all."""
    return median_low(-1 if math.isnan(value) else value for value in values)


def tolerance(row: Verdict) -> str:
    return f"{1000 * row.tolerance_s:g} ms"


def reach(rows: list[Verdict]) -> str:
    """Say how far a model is within the tolerance at every depth, in one well or in many."""
    limit, ratio = tolerance(rows[0]), typical([row.reach_ratio for row in rows])
    if ratio < 0:
        return f"over {limit} off at some depth even at zero offset" + " in half the wells or more" * (len(rows) > 1)
    extent = "a median offset ratio of" if len(rows) > 1 else "offset ratio"
    return f"within {limit} at every depth, to {extent} {ratio:g}"


def coverage_reference(row: Verdict) -> str:
    """Name the reference behind a verdict's reach."""
    return reference_name(row.coverage_frequency_hz, row.coverage_reference)


def largest_miss(row: Verdict) -> str:
    """Say how large a model's largest error in the whole log is, and where it lies."""
    return f"{1e3 * row.coverage_max_abs_s:.1f} ms, at {row.worst_depth_m:,.0f} m and offset ratio {row.worst_ratio:g}"


def valid_offset(rows: list[Verdict]) -> str:
    """Say how far a model holds on the study's own pairs. Ratios are named only where the study gave them."""
    offset = typical([row.valid_to_offset_m for row in rows])
    ratio = typical([row.valid_to_ratio for row in rows])
    as_ratio = f" (offset ratio {ratio:.3g})" * (rows[0].by_ratio and ratio > 0)
    return f"{'a median of ' * (len(rows) > 1)}{offset:,.0f} m{as_ratio}"


def performance(rows: list[Verdict]) -> str:
    """Describe a model's errors on the study's own pairs, in one well or in many."""
    limit, many = tolerance(rows[0]), len(rows) > 1
    overtaken = any(not math.isnan(row.overtaken_from_m) for row in rows)
    subject = "its direct ray" if overtaken else "it"
    if rows[0].is_by_reach:
        subject = f"from the top to the base {subject}"
    elif rows[0].names_depths and rows[0].reference != "picks":
        subject = f"at the study's own depths {subject}"
    if typical([row.valid_to_offset_m for row in rows]) < 0:
        text = f"{subject} misses by over {limit} even at the shortest offset" + " in half the wells or more" * many
    else:
        everywhere = " at every offset judged," * (all(row.holds for row in rows) and not overtaken)
        text = f"{subject} stays within {limit}{everywhere} out to {valid_offset(rows)}"
    error = 1000 * median(row.rms_s for row in rows)
    return sentence(f"{text}, with {'a median' if many else 'an'} RMS error of {error:.2f} ms")


def overtaking(rows: list[Verdict]) -> str:
    """Say where a head or turning wave arrives before the direct ray that was judged, if it does."""
    overtaken = [row for row in rows if not math.isnan(row.overtaken_from_m)]
    if not overtaken:
        return ""
    where = f"in {len(overtaken):,} of {len(rows):,} wells, " * (len(rows) > 1)
    return (
        f"But {where}from an offset of {min(row.overtaken_from_m for row in overtaken):,.0f} m, the direct ray is not "
        f"first: a head or turning wave comes up to {1e3 * max(row.overtaken_by_s for row in overtaken):.2f} ms sooner."
    )
