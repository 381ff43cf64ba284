"""The `slantwise` command: run, inspect, init and examples."""

import gc
from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or with the program's, and return its exit code."""
    gc.disable()  # the modules stay, so a search for garbage among them would only slow the start
    try:
        from slantwise.cli import command
    finally:
        gc.freeze()
        gc.enable()
    return command.main(arguments)
