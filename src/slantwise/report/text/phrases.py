"""Models, references and errors, as they are named in sentences."""

import math
from statistics import median, median_low

from slantwise.judging.records import Verdict

INSIDE_THE_LOG = (
    "That ratio is offset over depth inside the log. From the surface it is smaller: to get it, give the study an "
    "`overburden` and `source_depths_m`."
)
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
        size = f"{count} layers" if most > 1 else "1 layer"
        own = row.study == row.blocking
        return f"{kind(row)} ({size})" if own else f"{kind(row)} of study '{row.study}' ({size})"
    each = "offset" if row.model in ("slant", "traveltime") else "pair of depths"
    named = f"{kind(row)} of study '{row.study}'"
    return named if row.one_model else f"{named} (one for each {each})"


def sentence(text: str) -> str:
    """Add a full stop, and a capital unless the first word is a name such as vS or `max_layers`."""
    plain = text.split()[0].rstrip(",:").replace("'", "").isalpha() and text.split()[0].islower()
    return f"{text[0].upper() if plain else text[0]}{text[1:].rstrip('.')}."


def typical(values: list[float]) -> float:
    """Find the offset or ratio that more than half the wells reach. −1 stands for no offset at all."""
    return median_low(-1 if math.isnan(value) else value for value in values)


def tolerance(row: Verdict) -> str:
    return f"{1000 * row.tolerance_s:g} ms"


def reach(rows: list[Verdict], from_top: bool = False) -> str:
    """Say how far a model is within the tolerance at every depth, in one well or in many.

    That is from the study's source, or with `from_top` from the top of the log.
    """
    first, many = rows[0], len(rows) > 1
    ratio = typical([row.reach_ratio if from_top else row.source_reach_ratio for row in rows])
    wave = f"direct {first.wave}" if first.reflects else first.wave
    times, limit = f"{first.coverage_frequency_hz:g} Hz {wave} times", tolerance(first)
    shot = max(rows, key=lambda row: abs(row.source_height_m))
    # A source inside the log takes its reach from the top, so it is only there that the model is known to miss.
    untested = ratio < 0 and shot.source_height_m < 0 and math.isnan(shot.reach_ratio)
    if from_top or untested or not shot.source_height_m:
        depths, origin = "every depth", "from the top of the log"
    else:
        depths, origin = "every depth of the log", f"from a source at {shot.source_depth_m:,.0f} m"
    if ratio < 0:
        text = f"gives {times} {origin} that are over {limit} off at some depth, even at zero offset"
        return f"{text}, in half the wells or more" if many else text
    text = f"gives {times} within {limit} at {depths}, {origin} out to "
    text += f"a median offset ratio of {ratio:g}" if many else f"offset ratio {ratio:g}"
    offset = typical([row.source_reach_m for row in rows])
    if from_top or offset < 1:
        return text
    return f"{text} ({'typically ' if many else ''}{offset:,.0f} m at the log's base)"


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
    text = f"a median of {offset:,.0f} m" if len(rows) > 1 else f"{offset:,.0f} m"
    return f"{text} (offset ratio {ratio:.3g})" if rows[0].by_ratio and ratio > 0 else text


def performance(rows: list[Verdict]) -> str:
    """Describe a model's errors on the study's own pairs, in one well or in many."""
    first, limit, many = rows[0], tolerance(rows[0]), len(rows) > 1
    subject = "its direct ray" if any(row.has_warning("overtaken") for row in rows) else "it"
    if first.reference == "picks":
        subject = f"against the picks {subject}"
    else:
        subject = f"at the study's own depths {subject}" if first.names_depths else f"from top to base {subject}"
    if typical([row.valid_to_offset_m for row in rows]) >= 0:
        text = f"{subject} stays within {limit} out to {valid_offset(rows)}"
    else:
        text = f"{subject} misses by over {limit} even at the shortest offset"
        if many:
            text += " in half the wells or more"
    error = 1000 * median(row.rms_s for row in rows)
    return sentence(f"{text}, with {'a median' if many else 'an'} RMS error of {error:.2f} ms")
