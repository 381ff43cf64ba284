"""What a run amounts to, in a few lines for the overview and the terminal."""

from typing import Any

from slantwise.config import Study
from slantwise.errors import printable
from slantwise.judging.remarks import gives_depths
from slantwise.report.text.doubts import datums_differ
from slantwise.report.text.recommendation import Answer
from slantwise.store.columns import Row
from slantwise.wording import first_few

_LINES_SHOWN = 5


def standing(wells: list[Row], studies: dict[str, Any]) -> dict[str, list[str]]:
    """Say what all the results rest on, and what may spoil them across wells."""
    done = [well for well in wells if well["status"] == "ok"]
    if not done:
        return {"facts": [], "cautions": []}
    tied = [well["well"] for well in done if well["calibrated"]]
    assumed = sum(bool(well["anisotropy"]) for well in done)
    facts = [
        f"Tied to checkshots: {len(tied):,} of {len(done):,} wells ({first_few(tied, _LINES_SHOWN)})."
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
    return {"facts": facts, "cautions": [caution] if mixed else []}


def headlines(wells: list[Row], doubtful: int, found: list[Answer], cautions: list[str]) -> list[str]:
    """Write the terminal's last lines. `doubtful` counts the wells that have cautions of their own."""
    count, failed = len(wells), [well for well in wells if well["status"] != "ok"]
    lines = [f"{count:,} {'well' if count == 1 else 'wells'}: {count - len(failed):,} ok, {len(failed):,} failed."]
    if doubtful and count > 1:
        lines[0] += f" Read the cautions on {doubtful:,} in the report."
    lines += [f"  failed: {well['well']}: {well['message']}" for well in failed[:_LINES_SHOWN]]
    if len(failed) > _LINES_SHOWN:
        lines.append(f"  and {len(failed) - _LINES_SHOWN:,} more, listed in the report.")
    if found:
        lines += _answer_lines(found[0])
    if found[1:]:
        lines.append(f"The report has {len(found):,} answers in all, for several waves, references or geometries.")
    if len(failed) < count and not found:
        lines.append("No ray could be traced. The `status` and `message` of the `rays` table say why.")
    elif found and found[0].by_rays:
        lines.append("Give your data's frequency, as in `--frequency 30`, and the full waveform judges.")
    return list(map(printable, lines + cautions))


def _answer_lines(answer: Answer) -> list[str]:
    """Give the model, how far it holds and its costliest cautions."""
    lines = [answer.details[0], *answer.asides, *(f"Caution: {caution}" for caution in answer.cautions)]
    if more := len(answer.more_cautions):
        lines.append(f"The report has {more:,} more {'caution' if more == 1 else 'cautions'}.")
    return [f"{answer.subject}. {answer.choice}.", *(f"  {line}" for line in lines)]
