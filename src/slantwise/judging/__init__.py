"""Errors, rankings and advice, as typed records."""
