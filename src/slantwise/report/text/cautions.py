"""A model's warnings as sentences, for one well or counted over many."""

from slantwise.judging.records import Verdict, WarningCode
from slantwise.judging.warnings import BUILT_TO_FOLLOW
from slantwise.report.text.phrases import sentence

# Each warning, as it is said across wells. The first kinds limit the verdict itself, and so follow it at once.
_FOREMOST: dict[WarningCode, str] = {
    "misses_picks": "the measured picks are missed by more than the tolerance",
    "suspect_log": "the log is less certain than the model, because its suspect sonic moves times by more than the "
    "tolerance",
    "named_depths_only": "it serves only the depths that the study names, and misses elsewhere in the log",
    "reflection_reach": "its reach for reflections is shorter, because they cross the rock twice",
}
# This one follows the statement that no waveform checked the verdict.
_UNCHECKED: dict[WarningCode, str] = {"doubtful_reach": "the reach against a wave is likely to be shorter"}
_ACROSS_WELLS: dict[WarningCode, str] = {
    "pulse_leaves_ray": "the pulse leaves the ray at a fast bed, which the well's page names",
    "doubtful_reference": "the pulse may leave the reference rays at a thin fast bed, which the well's page names",
    "near_field": "the reach is ended by receivers within half a wavelength of the source",
}
_SAID_WITH_THE_ERRORS = "overtaken"


def foremost(rows: list[Verdict], wells: int) -> list[str]:
    """Give the warnings that belong in a verdict's first lines. `rows` are one model's, in some of `wells` wells."""
    return _sentences(rows, wells, _FOREMOST)


def doubts_of_reach(rows: list[Verdict], wells: int) -> list[str]:
    """Say where a reach by rays alone is unlikely to hold against a wave."""
    return _sentences(rows, wells, _UNCHECKED)


def cautions(rows: list[Verdict], wells: int) -> list[str]:
    """Give all the other reasons to doubt one model's verdicts."""
    found = []
    worst = max(rows, key=lambda row: row.rms_s)
    if wells > 1 and worst.rms_s > worst.tolerance_s:
        error = f"{1000 * worst.rms_s:.1f} ms"
        found.append(f"Wells differ, so look at each one's page: in {worst.well} this model's RMS error is {error}.")
    if left_out := sum(row.ambiguous_pairs for row in rows):
        count = f"{left_out:,} of {left_out + sum(row.pairs for row in rows):,}"
        what = "Outliers" if worst.reference == "picks" else "Ambiguous picks"
        found.append(f"{what} ({count}) are left out of that RMS error.")
    if estimated := sum(row.shear_estimated for row in rows):
        where = f" in {estimated:,} of {wells:,} wells" * (wells > 1)
        found.append(
            f"Shear was estimated on the path{where}, so anisotropy and S times are not measurements. "
            "It moves the P times of Backus averages too, by milliseconds at far offsets."
        )
    if wells == 1:
        said = [*_FOREMOST, *_UNCHECKED, _SAID_WITH_THE_ERRORS]
        if worst.coverage_reference == "waveform" and worst.holds and worst.holds_throughout:
            said.append("layer_limit")  # the waveform shows that it has layers enough
        return found + [sentence(text) for code, text in worst.warnings if code not in said]
    found += [sentence(BUILT_TO_FOLLOW)] * worst.has_warning("built_to_follow")
    return found + _sentences(rows, wells, _ACROSS_WELLS)


def _sentences(rows: list[Verdict], wells: int, texts: dict[WarningCode, str]) -> list[str]:
    """Give one well's own warnings of these kinds, or else the count of wells that have each."""
    if wells == 1:
        return [sentence(text) for code, text in rows[0].warnings if code in texts]
    counts = {text: sum(row.has_warning(code) for row in rows) for code, text in texts.items()}
    return [f"In {count:,} of {wells:,} wells {text}." for text, count in counts.items() if count]
