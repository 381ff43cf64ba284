"""Adjusts a log's anisotropy to measured picks."""

from slantwise.config import Logs, Overburden
from slantwise.logs.log import Log
from slantwise.logs.record import Record


def tune(well: Record, log: Log, settings: Logs, overburden: Overburden | None) -> Log:
    return log
