"""The schema of every table. The table reference is generated from here."""

from slantwise.tables import blockings, logs, picks, rays, synthetics, ties, upscaled, verdicts, waveforms
from slantwise.tables.columns import PAIR, WELL, Column, Table, text

__all__ = ["DOCUMENTS", "FORMAT_VERSION", "PAIR", "PASSING", "TABLES", "Column", "Table"]

FORMAT_VERSION = 1
TABLES = {
    name: table
    for subject in (logs, ties, blockings, rays, waveforms, picks, verdicts, upscaled, synthetics)
    for name, table in subject.TABLES.items()
}
# Pages and LAS files pass from a batch's job to the last one in this form. It is not a result.
DOCUMENTS = Table("a file to publish", [WELL, text("path", "In the results folder."), text("content", "Its text.")])
# Like those, these only pass between steps.
PASSING = {"documents": DOCUMENTS} | ties.PASSING | picks.PASSING | synthetics.PASSING | waveforms.PASSING
