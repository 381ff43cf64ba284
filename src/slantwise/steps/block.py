"""Turn conditioned logs into one study's layers, with a row that says how they were made."""

from collections.abc import Iterator, Sequence
from typing import Any, get_args

import numpy as np

from slantwise.config import Blocking, Geometry, Logs, Overburden
from slantwise.config.blocking import SMOOTHING_METHODS
from slantwise.models.blocking import block as block_log
from slantwise.models.blocking import smoothed, smoothing_frequency
from slantwise.models.compact_model import compact_model
from slantwise.models.overburden import under_overburden, with_overburden
from slantwise.models.waveform_fit import Event, Fit, Waveform, fit_to_waveform
from slantwise.physics.full_waveform.ends import Ends
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Wave
from slantwise.physics.reduction.compacting import TOLERANCE_S, misfit
from slantwise.physics.reduction.search import GOAL_SHARE, Compaction
from slantwise.steps.runtime.job import Paths, Results, for_each_well
from slantwise.steps.runtime.stored import model_columns, read_log, read_overburden, read_tops
from slantwise.store.parts import Part
from slantwise.store.schemas import partial_rows


def block(
    study: str,
    blocking: Blocking,
    overburden: Overburden | None,
    settings: Logs,
    inputs: Paths,
    outputs: Paths,
    tolerance: float = TOLERANCE_S,
    geometry: Geometry | None = None,
    waves: Sequence[Wave] = ("P",),
    ends: Ends | None = None,
    pick: Event = "first",
) -> None:
    """Make each well's layers. Only a compact model depends on the `tolerance` (s) and the arguments after it.

    With `ends`, it is fitted to the waveform that has those ends, at the event `pick`.
    """
    geometry = geometry or Geometry.model_validate({})
    samples, tops = Part(inputs["samples"]), Part(inputs["tops"])
    above = Part(inputs["overburden"]) if "overburden" in inputs else None
    # Anisotropy that was fitted to real picks already has the wave's departure from rays in it.
    inverted = Part(inputs["anisotropy"]).wells if ends and not blocking.fit_waveform and "anisotropy" in inputs else []

    def block_well(well: str) -> Results:
        if blocking.method == "tops" and well not in tops:
            return {}  # its rays say why, and its other studies go on
        log, named_tops = read_log(samples, well), read_tops(tops, well)
        top_depths, assumed = [depth for _, depth in named_tops], read_overburden(above, well, overburden)
        row: dict[str, Any] = {"study": study, "method": blocking.method}
        if blocking.method in SMOOTHING_METHODS:
            row["frequency_hz"] = smoothing_frequency(blocking)
        if blocking.method == "compact":
            whole, found = compact_model(log, blocking, geometry, waves, assumed, settings, named_tops, tolerance)
            remarks = list(_remarks(found, blocking, top_depths, tolerance))
            if ends and well not in inverted:
                unblocked, waveform = log.layers(), Waveform(row["frequency_hz"], ends, pick)
                earth = under_overburden(unblocked, log, assumed, settings)
                if fit := fit_to_waveform(whole.layers, earth, unblocked, geometry, named_tops, waveform, tolerance):
                    whole, found = whole._replace(layers=fit.layers), _after_fit(found, fit, smoothed(log, blocking))
                    row |= _fit_columns(fit, found.layers.top[0])
                    remarks.append(row["fit_message"])
            row |= _outcome(found) | {"message": " ".join(remarks)}
        else:
            model = block_log(log, blocking, top_depths)
            whole = with_overburden(model, log, assumed, settings, blocking, top_depths)
            row["layers"] = len(model.layers)
        return {"layers": [model_columns(whole) | {"study": study}], "blockings": [partial_rows("blockings", row)]}

    for_each_well(samples.wells, outputs, block_well)


def _after_fit(found: Compaction, fit: Fit, smooth: Layers) -> Compaction:
    """Measure the fitted layers' P misfit from the log's top. That on the survey is kept from before the fit."""
    layers = fit.layers[-len(found.layers) :]
    for_p = misfit(layers, smooth, "P")._replace(on_survey=found.misfits["P"].on_survey)
    return found._replace(layers=layers, misfits=found.misfits | {"P": for_p})


def _fit_columns(fit: Fit, log_top: float) -> dict[str, Any]:
    """Say what the fit changed, for the `blockings` table."""
    after, before, sv_change = fit.layers, fit.before, fit.sv_change(log_top)
    epsilon, delta = (abs(getattr(after, name) - getattr(before, name)).max() for name in ("epsilon", "delta"))
    nmo = np.nanmax(abs(after.nmo_velocity / before.nmo_velocity - 1))
    message = (
        f"Its epsilon and delta are fitted to {fit.pairs:,} P waveform times beside the study's own pairs, so they "
        f"do not describe the rock. That moved epsilon by up to {epsilon:.3f}, delta by up to {delta:.3f}, interval "
        f"NMO velocities by up to {nmo:.1%} and SV times by up to {1e3 * sv_change:.1f} ms, and left SH as it was. "
        "`fit_waveform: false` turns the fit off."
    )
    return {"fitted_pairs": fit.pairs, "fit_message": message, "fit_sv_change_s": sv_change}


def _outcome(found: Compaction) -> dict[str, Any]:
    """Return a compact model's numbers for the `blockings` table."""
    row: dict[str, Any] = {"layers": len(found.layers), "limited": bool(found.short)}
    row["follows_shear"] = "SH" in found.misfits
    row["survey_misfit_s"] = np.fmax.reduce([each.on_survey for each in found.misfits.values()])
    for wave in get_args(Wave):
        each = found.misfits.get(wave) or misfit(found.layers, found.shear, wave)
        row |= {f"{wave.lower()}_misfit_s": each.largest, f"{wave.lower()}_base_misfit_s": each.at_base}
    return row


def _remarks(found: Compaction, blocking: Blocking, top_depths: Sequence[float], tolerance: float) -> Iterator[str]:
    """Say where a compact model is not what was asked for."""
    layers, limit = found.layers, f"`max_layers` ({found.limit})"
    if blocking.max_layers is None:
        limit = f"the default limit of {found.limit} layers"
    if blocking.keep_tops and not any(layers.top[0] < depth < layers.base[-1] for depth in top_depths):
        yield "There is no formation top within the log to keep."
    if len(layers) > found.limit:
        yield f"The formation tops alone make {len(layers)} layers, more than {limit}."
    if not found.short:
        return
    yield f"{limit[0].upper()}{limit[1:]} stopped it short of the goal of {1e3 * GOAL_SHARE * tolerance:g} ms."
    for wave in found.short:
        largest, depth, _, on_survey = found.misfits[wave]
        yield (
            f"Its {wave} times from the log's top differ from the smoothed log's by up to {1e3 * largest:.2f} ms, at "
            f"{depth:.0f} m" + ("." if np.isnan(on_survey) else f"; the study's own by up to {1e3 * on_survey:.2f} ms.")
        )
    yield "A higher `max_layers` may come closer."
