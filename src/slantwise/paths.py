"""Paths as users write them in a config or a well sheet."""

import os


def as_meant(written: str, folder: str | os.PathLike[str] = "") -> str:
    """Expand `~` in a path that counts from `folder`. Backslashes separate folders, unless a file has that name."""
    path = os.path.join(folder, os.path.expanduser(written))  # noqa: PTH111, PTH118 - pathlib raises for "~old.las"
    if "\\" in written and not os.path.lexists(path):
        return as_meant(written.replace("\\", "/"), folder)
    return path
