"""The `slantwise` command: run, inspect and init."""

from slantwise.cli.command import main

__all__ = ["main"]
