"""Inverts measured picks for a log's anisotropy, and records what was found."""

import numpy as np

from slantwise.config import Logs, Overburden
from slantwise.formats.notes import Note
from slantwise.logs.anisotropy import UnstableRockError, Zones, find_zones, warn_of_deviation, with_zones
from slantwise.logs.log import Log
from slantwise.logs.picks import measured_picks
from slantwise.logs.record import Record
from slantwise.models.anisotropy_inversion.forward_model import ForwardModel
from slantwise.models.anisotropy_inversion.overburden_layers import layers_above
from slantwise.models.anisotropy_inversion.solver import Solution, invert, steep_picks
from slantwise.models.pick_geometry import on_few_depth_pairs, within
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.regression import robust_scale
from slantwise.store.columns import Columns, records, select

LEFT_OUT_ONE_IN = 5
_LEAST_PICKS = 10
_OUTLIER_SCALES = 6.0
_NOTABLE_S, _MOST_NOISE_S = 0.002, 0.005
_MOST_DEPTH_PAIRS = 100
_PAIR = ("epsilon", "delta")


def fit_anisotropy(well: Record, log: Log, settings: Logs, overburden: Overburden | None) -> Log:
    """Read the well's picks, if it has any, and with `fit: picks` return the log with the fitted anisotropy."""
    anisotropy = settings.anisotropy
    if well.source.picks:
        well.tables["measured_picks"] = [picks := measured_picks(well, log)]
    if anisotropy is None or anisotropy.method == "none" or not anisotropy.fit:
        return log
    if not well.source.picks:
        well.notes.append(Note("anisotropy", "nothing was fitted, since the well sheet names no `picks` for this well"))
        return log
    zones = find_zones(well, log, anisotropy, [])  # its notes have been made
    above = layers_above(well, log, settings, overburden)
    model = ForwardModel(log, zones, above, anisotropy.frequency_hz, picks["offset_m"][~picks["wild"]].max(initial=0))
    usable = within(model.assumed, picks["source_depth_m"]) & within(model.assumed, picks["receiver_depth_m"])
    if not usable.all():
        top, base = model.assumed.edges[[0, -1]]
        cure = "; an `overburden` in a study would reach higher" if picks["source_depth_m"].min() < top else ""
        message = f"{(~usable).sum():,} picks lie outside {top:.1f} to {base:.1f} m and were not fitted{cure}"
        well.notes.append(Note("fit", message, warning=bool(usable.mean() < 0.5)))
    usable &= ~picks["wild"]
    if usable.sum() < _LEAST_PICKS:
        return _unfitted(well, log, f"a fit needs {_LEAST_PICKS} usable picks, and there are {usable.sum()}")
    left_out = np.zeros(len(usable), dtype=bool)
    left_out[usable] = _left_out(select(picks, usable))
    fitted = usable & ~left_out
    for chosen in (fitted, left_out):
        chosen[chosen] = on_few_depth_pairs(model.assumed, select(picks, chosen), _MOST_DEPTH_PAIRS)

    solution = invert(model, select(picks, fitted), bool(well.facts["calibrated"]))
    if solution.noise > _MOST_NOISE_S or not solution.converged:
        why = f"no values explain the picks: they scatter by {1e3 * solution.noise:.1f} ms about the best found"
        return _unfitted(
            well, log, f"{why}. Check their units and datum, the overburden, and that they are this well's"
        )
    found = model.zones(solution.trial)
    try:
        inverted = with_zones(log, found, well.notes) if solution.settled[model.rock].any() else log
    except UnstableRockError as error:
        return _unfitted(
            well, log, f"the picks ask for a rock that cannot be: {error.fault}. Check `gamma` and the shear"
        )
    misfits = _misfits(model, solution, select(picks, fitted), select(picks, left_out))
    rows = _rows(model, solution, zones, above.layers)
    well.tables["anisotropy"] = [rows | misfits]
    well.notes += _offset_static_notes(model, solution)
    well.notes += _findings(records(rows), misfits, solution, model.rock)
    if inverted is not log:
        picks["used_in_fit"] = fitted
        held = "" if solution.settled[model.rock].all() else " where they settle it and else assumed"
        well.facts["anisotropy"] = f"fitted to picks{held}, with gamma assumed: {found.words}"
        if log.thomsen is None:
            warn_of_deviation(inverted, well.notes)
    return inverted


def _unfitted(well: Record, log: Log, why: str) -> Log:
    well.notes.append(Note("fit", f"the anisotropy stays as assumed, because {why}", warning=True))
    return log


def _left_out(picks: Columns) -> Array:
    """Mark every fifth shot in order of offset, or with too few shots every fifth receiver or pick."""
    for key in ("shot", "receiver_depth_m", "line"):
        distinct, place = np.unique(picks[key], return_inverse=True)
        if len(distinct) >= LEFT_OUT_ONE_IN:
            break
    return place % LEFT_OUT_ONE_IN == LEFT_OUT_ONE_IN // 2


def _misfits(model: ForwardModel, solution: Solution, fitted: Columns, left_out: Columns) -> Columns:
    delivered = np.zeros(model.size)
    delivered[model.rock] = solution.trial[model.rock]
    level = solution.trial.copy()  # with the vertical misfit, but under the overburden that the models have
    level[model.overburden] = level[model.sharpness] = 0

    def errors(picks: Columns, *candidates: Array) -> Array:
        return np.array([model.times(trial, picks) - picks["measured_time_s"] for trial in candidates])

    def rms(errors: Array) -> Array:
        """Return the RMS of each row, without the picks that are outliers in the last."""
        valid = abs(errors[-1]) <= max(_OUTLIER_SCALES * robust_scale(errors[-1]), _NOTABLE_S)
        return np.sqrt(np.mean(errors[:, valid] ** 2, axis=1))

    names = ("assumed_rms_s", "left_out_rms_s", "moveout_rms_s")
    misfits = dict(zip(names, rms(errors(left_out, np.zeros(model.size), delivered, level)), strict=True))
    upright = left_out | {"offset_m": np.zeros(len(left_out["line"]))}
    if steep_picks(fitted).any():
        misfits["vertical_error_s"] = -np.diff(errors(upright, delivered, level), axis=0).mean()
    else:  # the vertical misfit was not measured, and may have taken up what the anisotropy did not
        misfits["vertical_error_s"] = misfits["moveout_rms_s"] = np.nan
    return misfits | {
        "fitted_rms_s": rms(errors(fitted, delivered, level))[0],
        "picks_fitted": len(fitted["line"]),
        "picks_left_out": len(left_out["line"]),
    }


def _rows(model: ForwardModel, solution: Solution, zones: Zones, above: Layers | None) -> Columns:
    names, assumed = zones.names, zones.values
    if above is not None and solution.overburden_rejected:
        solid = above[above.c44 > 0]
        means = np.average([solid.epsilon, solid.delta, solid.gamma], axis=1, weights=solid.thickness / solid.vp)
        names, assumed = [*names, "overburden"], np.vstack([assumed, means.round(9)])
    change, errors, settled = (values[: 2 * len(names)].reshape(-1, 2) for values in solution[:3])
    rows = {"zone": np.array(names, dtype=object), "gamma": assumed[:, 2]}
    for column, name in enumerate(_PAIR):
        rows[name], rows[f"{name}_assumed"] = assumed[:, column] + change[:, column], assumed[:, column]
        rows[f"{name}_error"] = np.where(settled[:, column], errors[:, column], np.nan)
    return rows | {"unconstrained": np.array([",".join(np.array(_PAIR)[~pair]) for pair in settled], dtype=object)}


def _offset_static_notes(model: ForwardModel, solution: Solution) -> list[Note]:
    near, far = model.statics({"offset_m": np.array([0, model.far_offset])}, solution.trial)
    message = (
        f"the picks have a static that changes by {1e3 * (far - near):+.1f} ms over {model.far_offset:,.0f} m of "
        "offset. It was kept out of ε and δ, and no model has it: check the shots' elevations and the near surface"
    )
    return [Note("fit_static", message, warning=bool(abs(far - near) > _NOTABLE_S))] if abs(far - near) > 1e-4 else []


def _findings(rows: list[Columns], misfits: Columns, solution: Solution, rock: slice) -> list[Note]:
    notes, leverage = [], solution.leverage[rock][solution.settled[rock]]
    for row in rows:
        values = [
            f"{symbol} keeps its assumed {row[name]:g}, since the picks do not settle it"
            if name in row["unconstrained"]
            else f"{symbol} is {row[name]:.3f} ± {row[f'{name}_error']:.4f}"
            for symbol, name in zip("εδ", _PAIR, strict=True)
        ]
        notes.append(Note("fit", f"{row['zone']}: {'; '.join(values)}"))
    if solution.overburden_rejected:
        row = rows[-1]
        message = (
            f"the picks reject the overburden, and would have ε {row['epsilon']:.3f} and δ {row['delta']:.3f} in it. "
            "The fit allows for that, but the studies' times do not until their `overburden` has those values"
        )
        notes.append(Note("fit_overburden", message, warning=True))
    if abs(leverage).max(initial=0) > 0.1:
        message = (
            "the fit rests on the overburden's assumed anisotropy: "
            f"0.01 more ε and δ there would move a fitted value by {abs(leverage).max() / 100:.3f}"
        )
        notes.append(Note("fit_overburden", message, warning=solution.overburden_blind))
    if not len(leverage):
        notes.append(Note("fit", "the picks settle neither ε nor δ: a wider range of angles would", warning=True))
    vertical = misfits["vertical_error_s"]
    message = (
        f"on {misfits['picks_left_out']:,} picks left out, the misfit went from {1e3 * misfits['assumed_rms_s']:.2f} "
        f"to {1e3 * misfits['left_out_rms_s']:.2f} ms RMS"
    )
    notes.append(Note("fit", message))
    if abs(vertical) > _NOTABLE_S:
        message = (
            f"at zero offset the model is {1e3 * abs(vertical):.1f} ms {'later' if vertical > 0 else 'earlier'} than "
            "the picks. That was kept out of ε and δ, and stays in the errors: check datum, overburden and checkshots"
        )
        notes.append(Note("fit_vertical", message, warning=True))
    return notes
