"""Verdicts and doubts in plain words, for the pages and the terminal."""

import math
from collections import Counter
from statistics import median, median_low
from typing import Any, NamedTuple

Row = dict[str, Any]
_MODELS = {
    "thickness": "the thickness-weighted Backus medium",
    "slant": "the slant-weighted Backus medium",
    "traveltime": "the traveltime-weighted Backus medium",
    "fitted": "the fitted medium",
    "fermat": "Fermat rays through the layers",
}
_MUCH_FILLED = 0.1
_MOSTLY = 0.5


class Answer(NamedTuple):
    """The best model for one wave, yardstick and geometry."""

    subject: str
    choice: str
    details: list[str]
    by_waveform: bool
    cautions: list[str]
    view: dict[str, str]  # the settings of the switches that show it


def yardstick(frequency: float) -> str:
    return "Fermat ray" if math.isnan(frequency) else f"{frequency:g} Hz waveform"


def answers(verdicts: list[Row]) -> list[Answer]:
    """From the verdicts of one well or of many. Those that rest on a waveform come first."""
    contests: dict[tuple[str, str, str], list[Row]] = {}
    for row in verdicts:
        contests.setdefault((row["wave"], yardstick(row["frequency_hz"]), row["geometry"]), []).append(row)
    geometries = {geometry for _, _, geometry in contests}
    found = [
        _answer(f"{wave} waves against the {against}" + f", geometry of '{geometry}'" * (len(geometries) > 1), rows)
        for (wave, against, geometry), rows in contests.items()
    ]
    return sorted(found, key=lambda answer: not answer.by_waveform)


def _answer(subject: str, rows: list[Row]) -> Answer:
    wells = len({row["well"] for row in rows})
    best, wins = _favourite(rows)
    details = [_performance(best)]
    if wells > 1:
        details.append(f"It is the best in {wins:,} of {wells:,} wells.")
    media = [row for row in rows if row["model"] != "fermat"]
    if best[0]["model"] == "fermat" and media:
        single = _favourite(media)[0]
        details.append(f"Of the equivalent media, take {_name(single[0])}. {_performance(single)}")
    farthest = max(_by_candidate(rows).values(), key=lambda own: _typical(own, "valid_to_offset_m"))
    if wells == 1 and _typical(farthest, "valid_to_offset_m") > max(_typical(best, "valid_to_offset_m"), 0):
        reach = farthest[0]["valid_to_offset_m"]
        details.append(f"For near offsets only, {_name(farthest[0])} holds the tolerance out to {reach:,.0f} m.")
    view = {"study": best[0]["study"], "wave": best[0]["wave"], "yardstick": yardstick(best[0]["frequency_hz"])}
    by_waveform = rows[0]["reference"] == "waveform"
    standing = "Best" if by_waveform else "Closest"
    if _typical(best, "valid_to_offset_m") < 0:
        standing = "Closest, but outside the tolerance"
    return Answer(subject, f"{standing}: {_name(best[0])}", details, by_waveform, _cautions(rows, best, wells), view)


def _cautions(rows: list[Row], best: list[Row], wells: int) -> list[str]:
    cautions = []
    worst = max(best, key=lambda row: row["rms_s"])
    if wells > 1 and worst["rms_s"] > worst["tolerance_s"]:
        cautions.append(
            f"Wells differ, so look at each one's page: in {worst['well']} this model's RMS error is "
            f"{1000 * worst['rms_s']:.1f} ms."
        )
    if ambiguous := sum(row["ambiguous_pairs"] for row in best):
        cautions.append(f"Ambiguous picks left out: {ambiguous:,} of {ambiguous + sum(r['pairs'] for r in best):,}.")
    if estimated := sum(row["shear_estimated"] for row in best):
        where = f" in {estimated:,} of {wells:,} wells" * (wells > 1)
        cautions.append(f"Shear was estimated{where}, so anisotropy and S times are not measurements there.")
    if wells == 1:
        warnings = {row["study"]: row["warning"] for row in rows if row["warning"]}
        return cautions + [f"Study '{study}': {warning}." for study, warning in warnings.items()]
    warned = Counter(study for study, _ in {(row["study"], row["well"]): 0 for row in rows if row["warning"]})
    return cautions + [
        f"Study '{study}': in {count:,} of {wells:,} wells a single layer governs some Fermat rays; see their pages."
        for study, count in warned.items()
    ]


def _by_candidate(rows: list[Row]) -> dict[tuple[str, str], list[Row]]:
    candidates: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        candidates.setdefault((row["study"], row["model"]), []).append(row)
    return candidates


def _favourite(rows: list[Row]) -> tuple[list[Row], int]:
    """The rows of the study and model with the least median error, and in how many wells it ranks first."""

    def order(own: list[Row]) -> tuple[float, ...]:
        # A study that some wells lack would be compared on other wells than its rivals.
        typical = [median(row[name] for row in own) for name in ("single_layer", "rms_s", "rank")]
        return typical[0], -len(own), round(typical[1], 9), typical[2]

    best = min(_by_candidate(rows).values(), key=order)
    return best, sum(row["rank"] == 1 for row in best)


def _name(row: Row) -> str:
    return f"{_MODELS[row['model']]} of study '{row['study']}'"


def _typical(rows: list[Row], column: str) -> float:
    """What more than half the wells reach. −1 stands for no offset at all."""
    return median_low(-1 if math.isnan(row[column]) else row[column] for row in rows)


def _performance(rows: list[Row]) -> str:
    tolerance, rms = f"{1000 * rows[0]['tolerance_s']:g} ms", 1000 * median(row["rms_s"] for row in rows)
    offset, ratio = _typical(rows, "valid_to_offset_m"), _typical(rows, "valid_to_ratio")
    many = len(rows) > 1
    if offset < 0:
        reach = f"It misses by over {tolerance} even at the shortest offset" + " in half the wells or more" * many
    elif all(row["valid_to_offset_m"] == row["max_offset_m"] for row in rows):
        extent = f"a median offset ratio of {ratio:.3g}" if many else f"{offset:,.0f} m"
        reach = f"It stays within {tolerance} at every offset judged, out to {extent}"
    elif many:
        reach = f"It stays within {tolerance} out to a median offset ratio of {ratio:.3g} (median {offset:,.0f} m)"
    else:
        reach = f"It stays within {tolerance} out to {offset:,.0f} m (offset ratio {ratio:.3g})"
    return f"{reach}; {'the median' if many else 'its'} RMS error over all offsets is {rms:.2f} ms."


def doubts(well: Row) -> list[str]:
    """Why a row of the `wells` table is not to be trusted as it stands."""
    if well["status"] != "ok":
        return [well["message"]]
    found = []
    if share := well["vs_estimated_share"]:
        found.append("no shear log: vS is estimated" if share > 0.9995 else f"{share:.0%} of vS is estimated")
    for curve, label in (("vp", "vP"), ("vs", "vS")):
        if (share := well[f"{curve}_interpolated_share"]) > _MUCH_FILLED:
            found.append(f"{share:.0%} of {label} is interpolated")
    if (share := well["rho_estimated_share"]) > _MOSTLY:
        found.append(f"{share:.0%} of density is not measured")
    return found + [well["message"]] * bool(well["message"])
