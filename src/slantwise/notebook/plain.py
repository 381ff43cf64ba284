"""Converts Python's and NumPy's values to those that a config file would give."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import BaseModel

PathLike = str | os.PathLike[str]


def plain(value: Any) -> Any:
    """Convert config objects, paths and arrays to dictionaries, texts and lists."""
    if isinstance(value, BaseModel):
        return value.model_dump(exclude_unset=True)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    return [plain(item) for item in value] if isinstance(value, Iterable) and not isinstance(value, str) else value


def path_list(paths: PathLike | Iterable[PathLike]) -> list[str]:
    """Return one path, or several, as a list of texts."""
    return [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
