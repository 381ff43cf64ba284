"""The schema of every table. The table reference is generated from here."""

from slantwise.tables import blockings, grids, logs, picks, rays, synthetics, ties, upscaled, verdicts, waveforms
from slantwise.tables.columns import PAIR, WELL, Column, Table, text

__all__ = ["DOCUMENTS", "FORMAT_VERSION", "OWN_PREFIX", "PAIR", "PASSING", "RESERVED", "TABLES", "Column", "Table"]

FORMAT_VERSION = 1
TABLES = {
    name: table
    for subject in (logs, ties, blockings, rays, waveforms, picks, verdicts, upscaled, synthetics, grids)
    for name, table in subject.TABLES.items()
}
# These tables always have their own names, and the list must never grow: users could have a file of any other table's
# name before Slantwise had that table. Ours then has the prefix.
RESERVED = frozenset(
    {
        *("wells", "qc", "samples", "tops", "checkshots", "time_depth", "blockings", "layers", "rays", "ray_layers"),
        *("media", "traveltimes", "waveform_times", "waveform_traces", "picks", "anisotropy", "waveform_errors"),
        *("wavelength_errors", "summary", "verdicts", "models", "upscaled"),
    }
)
OWN_PREFIX = "slantwise_"
# Pages and LAS files pass from a batch's job to the last one in this form. It is not a result.
DOCUMENTS = Table("a file to publish", [WELL, text("path", "In the results folder."), text("content", "Its text.")])
# Like those, these only pass between steps.
PASSING = {"documents": DOCUMENTS} | ties.PASSING | picks.PASSING | synthetics.PASSING | waveforms.PASSING
PASSING |= grids.PASSING
