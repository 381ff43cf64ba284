"""What a results folder remembers between runs. All of it can be worked out again, so damage costs only time."""

import sys
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from slantwise.pipeline.results.publishing import STATE
from slantwise.store.files import read_json, write_json


def recall(folder: Path, name: str, shape: Any) -> Any:
    """Read a record, or return None if it is missing or does not match the type `shape`."""
    path = folder / STATE / f"{name}.json"
    try:
        record = read_json(path)
        TypeAdapter(shape).validate_python(record)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except ValueError:
        print(f"Note: {path} is damaged and is set aside, so some work may be done again.", file=sys.stderr)
        return None
    return record


def remember(folder: Path, name: str, record: Any) -> None:
    """Save a record as JSON in the results folder."""
    write_json(folder / STATE / f"{name}.json", record)
