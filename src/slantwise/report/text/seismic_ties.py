"""The sentences that say how well a synthetic ties to real seismic, and what to doubt."""

import math

from slantwise.formats.side_files.seismic import Doubts
from slantwise.physics.reflectivity.matching import HALVES_AGREE_PERIODS, Match
from slantwise.synthetics.seismic_tie import Comparison, SeismicTie

_REVERSED_DEG = 135.0


def match_sentence(compared: Comparison, match: Match) -> str:
    """Say how the synthetic was moved, how well it then correlates, and whether chance could do as well."""
    logs = "measured logs" if compared.complete else "measured sonic, with estimated density or vS"
    sentence = (
        f"The {compared.angle:g}° synthetic correlates {match.correlation:.2f} with the real trace over "
        f"{1000 * match.window:.0f} ms of {logs}, when it is moved {1000 * abs(match.shift):.1f} ms "
        f"{'later' if match.shift >= 0 else 'earlier'} and its phase is rotated by {math.degrees(match.phase):z.0f}°."
    )
    if match.beats_chance:
        return f"{sentence} Wrong shifts reach {match.chance:.2f} by chance."
    if match.correlation > match.chance:
        return (
            f"{sentence} That rests on one or two strong reflections, and falls to {match.balanced:z.2f} with even "
            "amplitudes. So it is no better than chance: do not rely on it."
        )
    return f"{sentence} That is no better than chance, which reaches {match.chance:.2f}: do not rely on it."


def tie_summary(tie: SeismicTie, tied: bool, taken_as_vertical: bool = False) -> str:
    """Describe the main tie. `tied` says whether the log's times rest on checkshots."""
    sentences = [match_sentence(tie.main, tie.match)]
    if whole := tie.whole:
        sentences.append(
            f"That is where density was logged. All {1000 * whole.window:,.0f} ms of the P sonic, with estimated "
            f"density, correlate {whole.correlation:.2f} at {1000 * whole.shift:+.1f} ms, and chance reaches "
            f"{whole.chance:.2f} there."
        )
    if taken_as_vertical and not tie.match.beats_chance:
        sentences.append("The well was taken as vertical. If it is deviated, give its `survey` in the well sheet.")
    if not tied:
        sentences.append("The well has no checkshots, so the shift includes the time down to the log.")
    if tie.stacked:
        first, last = tie.stacked[0], tie.stacked[-1]
        which = f"the stack of {first:g} to {last:g}°" if last > first else f"that at {first:g}°"
        sentences.append(f"The seismic is a gather whose offsets were read as angles, and the real trace is {which}.")
    return " ".join(sentences)


def tie_warnings(tie: SeismicTie) -> Doubts:
    """List the reasons to doubt a tie, by their codes."""
    match, (low, high), (upper, lower), found = tie.match, tie.searched, tie.halves, {}
    if match.beats_chance:
        if abs(math.degrees(match.phase)) > _REVERSED_DEG:
            found["reversed_polarity"] = "That phase suggests that the real trace has reversed polarity."
        if not low <= match.shift <= high:
            found["large_shift"] = "The shift is unusually large: check the time datums."
    elif match.rival < low or match.rival > high:
        found["better_shift"] = (
            f"Outside the {1000 * low:.0f} to {1000 * high:.0f} ms searched, {1000 * match.rival:+.0f} ms fits best, "
            "and too well for chance: check the time datums."
        )
    # This may be why a true tie is no better than chance, so it is said of those too.
    if abs(upper - lower) > HALVES_AGREE_PERIODS * tie.period and "better_shift" not in found:
        found["halves_disagree"] = (
            f"The two halves of the window disagree: the upper fits best at {1000 * upper:+.1f} ms and the lower "
            f"at {1000 * lower:+.1f} ms. The log's times may drift, or one half may not tie."
        )
    return found | tie.doubts
