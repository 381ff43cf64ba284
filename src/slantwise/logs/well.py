"""Reads one well's files into a conditioned log, with a record of all that was done."""

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.logs.anisotropy import assume_anisotropy
from slantwise.logs.checkshots.tie import tie
from slantwise.logs.log import CURVES, Flag, Log, sample_edges
from slantwise.logs.overburden_rows import record_surface
from slantwise.logs.qc.conditioning import Samples, fill, missing_rows, settle_gaps, within_extent
from slantwise.logs.qc.masking import mask_impossible
from slantwise.logs.qc.review import review
from slantwise.logs.qc.warnings import merge_warnings
from slantwise.logs.record import Record, blame
from slantwise.logs.splicing.runs import Part, read_parts
from slantwise.logs.splicing.splice import Joined, join, note_origins
from slantwise.logs.trajectory.md_to_tvd import vertical_depth
from slantwise.logs.trajectory.top_depths import place_tops
from slantwise.logs.trajectory.tvd_curve import first_descent
from slantwise.logs.whole_sonic import whole_sonic


class Well(Record):
    def read(self, settings: Logs) -> Log:
        """Return the interval's conditioned log, or raise `InputError` with a message that starts with a file."""
        if self.source.problem:
            raise InputError(self.source.problem)
        parts, settings = read_parts(self, settings), self.source.settings(settings)
        joined = join(parts, self.notes)
        main = self._record_parts(parts, joined)
        with blame(main.place):
            mask_impossible(joined.depth, joined.values, settings, self.notes)
            logged = Samples(joined.depth, joined.depth, **joined.values)
            samples = within_extent(logged, settings, self.notes)
        vertical = vertical_depth(self, main.las, main.index, samples.measured_depth, settings)
        with blame(main.place):
            samples = samples._replace(depth=vertical)
            descending = first_descent(samples.measured_depth, vertical, self.notes)
            samples = within_extent(samples.take(descending), settings, self.notes)
            log = fill(settle_gaps(samples, settings, self.notes), settings, self.notes)
        kept = np.searchsorted(joined.depth, log.measured_depth)
        self.facts |= review(log, joined, settings, self.notes)
        note_origins(parts, joined, kept, self.notes)
        place_tops(self, main.las, main.index, log)
        self.sonic = tie(self, whole_sonic(log, logged, joined, self.well_path, settings), settings)
        log = assume_anisotropy(self, self.sonic.interval, settings)
        self._describe(log)
        record_surface(self, float(self.facts["top_m"]))
        merge_warnings(self.notes)
        return log

    def _record_parts(self, parts: list[Part], joined: Joined) -> Part:
        """Record the curves and files used, and return the part that gives most of the P sonic. It leads `files`."""
        for role in CURVES:
            givers = joined.givers[role]
            used = [part for number, part in enumerate(parts) if (givers == number).any()]
            if curves := [part.curves[role] for part in used or parts if role in part.curves]:
                self.facts[f"{role}_curve"] = ", ".join(dict.fromkeys(curve.name for curve in curves))
                self.facts[f"{role}_unit"] = ", ".join(dict.fromkeys(curve.unit.name for curve in curves))
        main = parts[np.bincount(joined.givers["vp"] + 1, minlength=2)[1:].argmax()]
        self.files += [(part.las, part.index) for part in sorted(parts, key=lambda part: part is not main)]
        return main

    def _describe(self, log: Log) -> None:
        edges = sample_edges(log.depth)
        shares = np.diff(edges) / (edges[-1] - edges[0])
        # Where rows are missing, most of the samples on either side is not a measurement.
        halves = np.pad(missing_rows(log.measured_depth) * np.diff(log.depth) / 2, 1, mode="edge")
        stretched = (halves[:-1] + halves[1:]) / (edges[-1] - edges[0])
        self.facts |= {"top_m": edges[0], "base_m": edges[-1], "samples": len(log.depth)}
        for curve, flags in zip(CURVES, log.flags, strict=True):
            measured, interpolated, estimated, _, suspect = np.bincount(flags, shares, minlength=len(Flag))
            bridged = stretched[flags == Flag.MEASURED].sum()
            self.facts |= {
                f"{curve}_measured_share": round(measured - bridged, 12),
                f"{curve}_interpolated_share": round(interpolated + bridged, 12),
                f"{curve}_estimated_share": round(estimated, 12),
                f"{curve}_suspect_share": round(suspect, 12),
            }
