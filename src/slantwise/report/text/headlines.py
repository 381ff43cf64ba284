"""What a run amounts to, in a few lines for the overview and the terminal."""

from typing import Any

from slantwise.config import Study
from slantwise.errors import printable
from slantwise.judging.remarks import gives_depths
from slantwise.report.text.doubts import Row, datums_differ
from slantwise.report.text.recommendation import Answer

_LINES_SHOWN, _ANSWERS_SHOWN = 5, 3


def standing(wells: list[Row], studies: dict[str, Any]) -> dict[str, list[str]]:
    """Say what all the results rest on, and what may spoil them across wells."""
    done = [well for well in wells if well["status"] == "ok"]
    if not done:
        return {"facts": [], "cautions": []}
    tied = [well["well"] for well in done if well["calibrated"]]
    named = ", ".join(tied[:_LINES_SHOWN]) + " and others" * (len(tied) > _LINES_SHOWN)
    assumed = sum(bool(well["anisotropy"]) for well in done)
    facts = [
        f"Tied to checkshots: {len(tied):,} of {len(done):,} wells ({named})."
        if tied
        else "No well is tied to checkshots, so times rest on the sonic alone.",
        f"The rock's own anisotropy is assumed or fitted in {assumed:,} of {len(done):,} wells."
        if assumed
        else "Logs are taken as isotropic, so shale's own anisotropy is left out.",
    ]
    mixed = datums_differ(done) and any(gives_depths(Study.model_validate(keys)) for keys in studies.values())
    caution = (
        "Datums may be mixed: the config gives depths, and the wells do not count depth from one level. "
        "`datum: sea_level` under `logs` makes them."
    )
    return {"facts": facts, "cautions": [caution] * mixed}


def headlines(wells: list[Row], doubtful: int, found: list[Answer], cautions: list[str]) -> list[str]:
    """Write the terminal's last lines. `doubtful` counts the wells that have cautions of their own."""
    count, failed = len(wells), [well for well in wells if well["status"] != "ok"]
    lines = [f"{count:,} well{'s' * (count != 1)}: {count - len(failed):,} ok, {len(failed):,} failed."]
    lines[0] += f" Read the cautions on {doubtful:,} in the report." * bool(doubtful)
    lines += [f"  failed: {well['well']}: {well['message']}" for well in failed[:_LINES_SHOWN]]
    if len(failed) > _LINES_SHOWN:
        lines.append(f"  and {len(failed) - _LINES_SHOWN:,} more, listed in the report.")
    for answer in found[:_ANSWERS_SHOWN]:
        lines.append(f"{answer.subject}. {answer.choice}.")
        lines += [f"  {line}" for line in (answer.details[0], *answer.cautions)]
    if len(found) > _ANSWERS_SHOWN:
        lines.append(f"The report has {len(found) - _ANSWERS_SHOWN:,} more.")
    if len(failed) < count and not found:
        lines.append("No ray could be traced. The `status` and `message` of the `rays` table say why.")
    elif found and found[0].by_rays:
        lines.append("Give your data's frequency, as in `--frequency 30`, and the full waveform judges.")
    return list(map(printable, lines + cautions))
