"""A study's compact model: a few layers for its own survey, under its overburden."""

from collections.abc import Sequence

import numpy as np

from slantwise.config import Blocking, Geometry, Logs, Overburden
from slantwise.logs.log import Log
from slantwise.models.blocking import Model, flagged, kept_tops, smoothed, smoothed_for_shear
from slantwise.models.overburden import overburden_model
from slantwise.models.survey_rays import study_survey
from slantwise.physics.averaging.moveout import merge_by_moveout
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Wave
from slantwise.physics.reduction.compacting import compaction
from slantwise.physics.reduction.search import GOAL_SHARE, Compaction
from slantwise.physics.reduction.targets import Survey, Target

_LAYERS_BELOW = 256


def compact_model(
    log: Log,
    blocking: Blocking,
    geometry: Geometry,
    waves: Sequence[Wave],
    overburden: Overburden | None,
    settings: Logs,
    tops: list[tuple[str, float]],
    tolerance: float,
) -> tuple[Model, Compaction]:
    """Return the overburden with the log's compact layers under it, and how those layers came out."""
    smooth, top_depths = smoothed(log, blocking), [depth for _, depth in tops]
    above = fine = overburden_model(log, overburden, settings)
    survey = study_survey(geometry, waves, smooth, fine.layers if fine else None, tops)
    if fine:
        # The log only steers the rays through the overburden, so a coarse one will do.
        coarse = merge_by_moveout(smooth, np.arange(0, len(smooth), len(smooth) // _LAYERS_BELOW + 1))
        through_log = survey._replace(below=coarse)
        above = overburden_model(log, overburden, settings, blocking, top_depths, tolerance, through_log)
    shear, kept = smoothed_for_shear(log, blocking, throughout=survey.s_waves), kept_tops(blocking, top_depths)
    under_it = survey._replace(above=above.layers if above else None)
    found = compaction(smooth, blocking.max_layers, tolerance, kept, shear, under_it)
    model = above.then(flagged(found.layers, log)) if above else flagged(found.layers, log)
    if fine and len(model.layers) < len(fine.layers) + len(found.layers):
        references: dict[Wave, Layers] = {"P": fine.layers.then(smooth), "SH": fine.layers.then(found.shear)}
        found = _with_overburden_misfit(found, model.layers, references, survey, tolerance)
    return model, found


def _with_overburden_misfit(
    found: Compaction, model: Layers, references: dict[Wave, Layers], survey: Survey, tolerance: float
) -> Compaction:
    """Measure the misfit on the survey again through all layers, so that it has a merged overburden's part too."""
    misfits, short = dict(found.misfits), set(found.short)
    for wave, own in found.misfits.items():
        whole = Target(references[wave], wave, found.layers.edges[[0, -1]], survey).misfit(model)
        misfits[wave] = own._replace(on_survey=whole.on_survey)
        if whole.on_survey > 2 * GOAL_SHARE * tolerance:  # each of the two parts has the goal to itself
            short.add(wave)
    return found._replace(misfits=misfits, short=sorted(short))
