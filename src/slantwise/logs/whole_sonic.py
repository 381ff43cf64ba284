"""Adds to a well's interval the P sonic that was logged above and below it, where there is no shear."""

from dataclasses import fields
from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.formats.notes import Note
from slantwise.logs.log import Log, sample_edges
from slantwise.logs.qc.conditioning import Samples, fill, settle_gaps
from slantwise.logs.qc.review import review
from slantwise.logs.qc.suspect import Findings
from slantwise.logs.trajectory.tvd_curve import first_descent
from slantwise.logs.trajectory.well_path import WellPath
from slantwise.physics.medium import Array

_GAP_STEPS = 3


class WholeSonic(NamedTuple):
    """All of a well's P sonic as one `log`.

    The samples at `rows` are the interval that the models use. `notes` are about the samples outside it.
    """

    log: Log
    rows: slice
    notes: list[Note]

    @classmethod
    def of(cls, interval: Log) -> "WholeSonic":
        return cls(interval, slice(0, len(interval.depth)), [])

    @property
    def is_extended(self) -> bool:
        return self.rows != slice(0, len(self.log.depth))

    @property
    def interval(self) -> Log:
        if not self.is_extended:
            return self.log
        curves = (getattr(self.log, field.name) for field in fields(Log))
        return Log(*(values if values is None else values[..., self.rows] for values in curves))  # type: ignore[arg-type]

    @property
    def interval_ends(self) -> Array:
        """The vertical depths of the interval's top and base."""
        return sample_edges(self.log.depth[self.rows])[[0, -1]]


def whole_sonic(interval: Log, logged: Samples, findings: Findings, well_path: WellPath, settings: Logs) -> WholeSonic:
    """Condition the P of `logged` that lies outside the interval as `extent: p` would, and join it on.

    `logged` has all the well's samples at their measured depths, with impossible values masked.
    """
    along, has_p = logged.measured_depth, np.isfinite(logged.vp)
    first, last = np.searchsorted(along, interval.measured_depth[[0, -1]])
    if not (has_p[:first].any() or has_p[last + 1 :].any()):
        return WholeSonic.of(interval)
    depth = _vertical_depths(along, interval, well_path)
    rows = np.arange(len(along))
    above = rows[:first][(depth[:first] < interval.depth[0] - 1e-4) & ~(depth[:first] < well_path.ground_m)]
    rows = np.concatenate([above, np.searchsorted(along, interval.measured_depth), rows[last + 1 :]])
    rows = rows[first_descent(along[rows], depth[rows], [])]
    with_p = rows[has_p[rows]]
    top, base = (_farthest(side, depth, settings) for side in (with_p[with_p <= first][::-1], with_p[with_p >= last]))
    if (top, base) == (first, last):
        return WholeSonic.of(interval)
    samples = logged._replace(depth=depth, vs=np.full(len(along), np.nan)).take(rows[(rows >= top) & (rows <= base)])
    notes: list[Note] = []
    settings = settings.model_copy(update={"extent": "p", "gaps": "fill"})
    outer = fill(settle_gaps(samples, settings, notes), settings, notes)
    review(outer, findings, settings, notes)
    return _joined(outer, interval, notes)


def _vertical_depths(along: Array, interval: Log, well_path: WellPath) -> Array:
    """Convert measured to vertical depths by the well path, shifted to agree with the interval at its ends."""
    path = well_path.from_md(along) if well_path.indexed_by_md else along
    known = np.searchsorted(along, interval.measured_depth)
    return np.asarray(path + np.interp(along, interval.measured_depth, interval.depth - path[known]))


def _farthest(outward: Array, depth: Array, settings: Logs) -> int:
    """Return the last row to use of those in `outward`, which lead away from the interval.

    The sonic is not followed across a gap that is longer than all that was logged beyond it.
    """
    steps = abs(np.diff(depth[outward]))
    gaps = steps > max(settings.max_gap_m, _GAP_STEPS * np.median(abs(np.diff(depth))))
    beyond = np.cumsum((steps * ~gaps)[::-1])[::-1]
    return int(outward[np.append(gaps & (steps > beyond), True).argmax()])


def _joined(outer: Log, interval: Log, notes: list[Note]) -> WholeSonic:
    top, base = interval.measured_depth[[0, -1]]
    above, below = outer.measured_depth < top, outer.measured_depth > base
    names = ("depth", "measured_depth", "vp", "vs", "rho", "flags")
    parts = ((getattr(outer, name), getattr(interval, name)) for name in names)
    log = Log(*(np.concatenate([wide[..., above], own, wide[..., below]], axis=-1) for wide, own in parts))
    outside = [note for note in notes if note.curve in ("vp", "") and (note.top_md_m < top or note.base_md_m > base)]
    return WholeSonic(log, slice(int(above.sum()), int(above.sum()) + len(interval.depth)), outside)
