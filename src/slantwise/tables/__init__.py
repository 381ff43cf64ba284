"""The schema of every table. The table reference is generated from here."""

from slantwise.tables import logs, rays, upscaled, verdicts, waveforms
from slantwise.tables.columns import PAIR, WELL, Column, Table, text

__all__ = ["DOCUMENTS", "FORMAT_VERSION", "PAIR", "TABLES", "Column", "Table"]

FORMAT_VERSION = 1
TABLES = logs.TABLES | rays.TABLES | waveforms.TABLES | verdicts.TABLES | upscaled.TABLES
# Pages and LAS files pass from a batch's job to the last one in this form. It is not a result.
DOCUMENTS = Table("a file to publish", [WELL, text("path", "In the results folder."), text("content", "Its text.")])
