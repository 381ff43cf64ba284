"""The `slantwise` command: run, inspect, init and examples."""

from slantwise.cli.command import main

__all__ = ["main"]
