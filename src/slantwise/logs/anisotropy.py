"""Gives a log's samples the anisotropy that the user assumes."""

from slantwise.config import Logs
from slantwise.logs.log import Log
from slantwise.logs.record import Record


def assume_anisotropy(well: Record, log: Log, settings: Logs) -> Log:
    return log
