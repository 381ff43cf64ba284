"""One well, from its files to a conditioned log with a record of all that was done."""

from pathlib import Path

import numpy as np

from slantwise import limits
from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.las.file import LasFile
from slantwise.formats.notes import Note, note_runs
from slantwise.formats.text import read_text
from slantwise.logs.anisotropy import assume_anisotropy
from slantwise.logs.conditioning import Samples, fill, missing_rows, settle_gaps, within_extent
from slantwise.logs.curves import Curve, choose_curve, curve_names, override
from slantwise.logs.depth import DepthIndex, read_depth
from slantwise.logs.log import CURVES, Flag, Log, sample_edges
from slantwise.logs.masking import mask_impossible
from slantwise.logs.placing import place_tops, vertical_depth
from slantwise.logs.record import Record, blame
from slantwise.logs.tying import tie
from slantwise.logs.vertical import first_descent
from slantwise.physics.medium import Array
from slantwise.units import Role


class Well(Record):
    def read(self, settings: Logs) -> Log:
        """Raises `InputError` with a message that starts with the file at fault."""
        source, settings = self.source, self.source.settings(settings)
        if source.problem:
            raise InputError(source.problem)
        with blame(source.path):
            text = read_text(Path(source.path), limits.LAS_BYTES)
            self.facts["sha256"] = text.sha256
            las = LasFile(text.content, self.notes)
            del text
            self.facts |= {"header_name": las.well_name, "uwi": las.uwi}
            index = read_depth(las, settings)
            self.files.append((las, index))
            samples = self._samples(las, index, settings)
        vertical = vertical_depth(self, las, index, samples.measured_depth, settings)
        with blame(source.path):
            samples = samples._replace(depth=vertical)
            descending = first_descent(samples.measured_depth, vertical, self.notes)
            samples = within_extent(samples.take(descending), settings, self.notes)
            log = fill(settle_gaps(samples, settings, self.notes), settings, self.notes)
        place_tops(self, las, index, log)
        log = assume_anisotropy(self, tie(self, log, settings), settings)
        self._describe(log)
        return log

    def _samples(self, las: LasFile, index: DepthIndex, settings: Logs) -> Samples:
        source = self.source
        inside = (index.depth >= source.top_m - 1e-9) & (index.depth <= source.base_m + 1e-9)
        if inside.sum() < 2:
            raise InputError(
                f"the log runs from {index.depth[0]:.2f} to {index.depth[-1]:.2f} m, "
                "so the well sheet's interval holds fewer than two samples. Correct the interval."
            )
        depth = index.depth[inside]
        curves = {role: np.full(len(depth), np.nan) for role in CURVES}
        roles: list[Role] = ["vp", "vs"] if settings.density == "constant" else ["vp", "vs", "rho"]
        for role in roles:
            curve = choose_curve(las, role, settings)
            if curve:
                curves[role] = index.gather(curve.values)[inside]
                self._note_curve(role, curve, index, inside)
            elif role == "vp":
                raise InputError(
                    f"no P sonic with values was found among {', '.join(curve_names(las)[:80])}. "
                    f"If one of them is, name it with {override('vp')}."
                )
        mask_impossible(depth, curves, settings, self.notes)
        return within_extent(Samples(depth, depth, **curves), settings, self.notes)

    def _note_curve(self, role: Role, curve: Curve, index: DepthIndex, inside: Array) -> None:
        self.facts |= {f"{role}_curve": curve.name, f"{role}_unit": curve.unit.name}
        undeclared = index.gather(curve.undeclared_nulls.astype(float))[inside] > 0
        note = Note("undeclared_null", "zero, negative, or a usual null that the header does not declare: masked", role)
        self.notes += note_runs(undeclared, index.depth[inside], note)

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
