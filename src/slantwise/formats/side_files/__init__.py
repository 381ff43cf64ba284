"""Readers of the well sheet and of the files that it names beside a log."""
