"""Ties a log to its checkshots."""

from slantwise.config import Logs
from slantwise.logs.log import Log
from slantwise.logs.record import Record


def tie(well: Record, log: Log, settings: Logs) -> Log:
    return log
