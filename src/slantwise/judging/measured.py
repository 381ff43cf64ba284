"""Every study's models against a well's measured picks."""

from dataclasses import replace

import numpy as np

from slantwise.judging.comparing import sized
from slantwise.judging.records import Verdict
from slantwise.judging.statistics import rms, scored
from slantwise.physics.medium import Array
from slantwise.store.columns import Columns, groups, select

# The log's own vertical misfit is that of the layers that follow a wave most closely.
_TRUEST_BLOCKINGS = ["none", "tops", "changepoint", "thickness", "compact", "wavelength"]


def against_picks(studies: list[tuple[Verdict, Columns]]) -> list[Verdict]:
    """Score each study's models on the picks that no fit has seen. Studies that reach the same picks are compared.

    Each study comes as what is common to its verdicts, and its rows of `picks`.
    """
    alike: dict[bytes, list[tuple[Verdict, dict[str, Columns]]]] = {}
    for common, rows in studies:
        models = {model: own for (model,), own in groups(rows, "model") if (own["status"] == "ok").any()}
        if models:
            reached = np.all([own["status"] == "ok" for own in models.values()], axis=0)
            unseen = reached & ~models["fermat"]["used_in_fit"]
            if (unseen & ~models["fermat"]["wild"]).any():
                judged = {model: select(own, unseen) for model, own in models.items()}
                alike.setdefault(unseen.tobytes(), []).append((common, judged))
    verdicts = []
    for entered in alike.values():
        _, truest = max(entered, key=lambda entry: _TRUEST_BLOCKINGS.index(entry[0].blocking))
        for common, models in entered:
            common = replace(common, reference="picks", geometry=entered[0][0].study)
            common = replace(common, by_ratio=False, names_depths=True, reflects=False)
            drift = truest["fermat"]["vertical_error_s"]
            verdicts += [_scored(replace(common, model=model), rows, drift) for model, rows in models.items()]
    return verdicts


def with_picks_warning(candidates: list[Verdict]) -> list[Verdict]:
    """Warn of each P model whose RMS error against the well's picks is over the tolerance, and deny that it holds.

    A reflection's media are judged by their study's layers. A study that reaches no pick is judged by the layers of
    the study that comes closest to the picks.
    """
    picked = {(row.study, row.model): row for row in candidates if row.reference == "picks"}
    closest = min((row for row in picked.values() if row.model == "fermat"), key=lambda row: row.rms_s, default=None)

    def checked(row: Verdict) -> Verdict:
        evidence = picked.get((row.study, "fermat" if row.reflects else row.model), closest)
        if evidence is None or row.wave != "P" or evidence.rms_s <= row.tolerance_s:
            return row
        if row is evidence and not row.coverage_reference:  # it claims nothing but that error
            return row
        subject = "it misses" if evidence.model == row.model else "the study's layers miss"
        if evidence.study != row.study:
            subject = "no pick tests it, but even the closest study's layers miss"
        text = f"{subject} the measured picks by {1e3 * evidence.rms_s:.1f} ms RMS, however well it follows the log"
        return replace(row, holds=False, holds_throughout=False).warned("misses_picks", text, evidence.rms_s)

    return list(map(checked, candidates))


def _scored(verdict: Verdict, rows: Columns, drift: Array) -> Verdict:
    """Score one model against the picks, with and without the log's own vertical misfit, `drift` (s).

    The same drift is taken off every model. Otherwise one that is late would look right where the log is early.
    """
    outlier = rows["wild"]
    picks, drift = select(rows, ~outlier), drift[~outlier]
    height = abs(picks["receiver_depth_m"] - picks["source_depth_m"])
    picks["offset_ratio"] = picks["offset_m"] / np.where(height > 0, height, np.nan)
    picks["estimated_shear_share"] = np.array([verdict.shear_estimated])
    verdict = scored(sized(replace(verdict, ambiguous_pairs=int(outlier.sum())), picks), picks, picks["error_s"])
    verdict = replace(verdict, one_model=verdict.model == "fermat")  # a medium is made anew for each pick's depths
    if outlier.any():
        error = rms(rows["error_s"])
        verdict = verdict.warned("outliers", f"with the outliers, its RMS error is {1e3 * error:.2f} ms", error)
    if np.isnan(drift).all() or np.isnan(picks["vertical_error_s"]).all():
        return verdict.warned("no_vertical_pick", "no pick is near the vertical, so drift cannot be told from moveout")
    vertical = float(np.nanmedian(picks["vertical_error_s"]))
    return replace(
        verdict, vertical_misfit_s=vertical, rms_without_drift_s=rms(picks["error_s"] - np.nan_to_num(drift))
    )
