"""What a file's name says of the log in it."""

import os
import re

_LOG_ENDING = re.compile(r"(?i)\.((las|dlis)(\.gz|\.zip)?|zip)$")
_PACKED = re.compile(r"(?i)(\.(las|dlis|csv|tsv|txt))?\.(gz|zip)$")


def is_log_name(name: str) -> bool:
    """Whether a search of a folder takes this file. A CSV file could be anything, so it must be named."""
    return bool(_LOG_ENDING.search(name))


def log_stem(path: str) -> str:
    """Return a file's name without its ending, which may be a double one such as .las.gz."""
    name = os.path.basename(path)  # noqa: PTH119 - far quicker than Path, over thousands of files
    return _PACKED.sub("", name) or name if _PACKED.search(name) else os.path.splitext(name)[0]  # noqa: PTH122
