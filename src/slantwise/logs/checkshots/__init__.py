"""Tying a log to checkshots: levels, drift correction, overburden and the time-depth table."""
