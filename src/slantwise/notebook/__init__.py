"""Reads a log, or runs the whole workflow, from Python."""

from slantwise.notebook.reading import WellLog, read_log
from slantwise.notebook.running import Results, run

__all__ = ["Results", "WellLog", "read_log", "run"]
