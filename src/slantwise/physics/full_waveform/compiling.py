"""Numba's compiler, with a disk cache that can cost time but never a result.

Numba runs whatever machine code its cache holds, so damage can raise, crash or give wrong numbers.
"""

import contextlib
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache, IndexDataCacheFile

_DIGEST_BYTES = hashlib.sha256().digest_size
_OPTIONS = {"fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}
# For the parts of a compiled function. They are cached with it, and Python cannot call them.
inlined = njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)


class _CheckedFiles(IndexDataCacheFile):
    """Each file ends in a checksum, which pickle ignores. A damaged one counts as absent, and is written again."""

    def _dump(self, content: Any) -> bytes:
        data: bytes = super()._dump(content)
        return data + hashlib.sha256(data).digest()

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        intact = hashlib.sha256(stored[:-_DIGEST_BYTES]).digest() == stored[-_DIGEST_BYTES:]
        return super()._load_data(name) if intact else None

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # unpickling damaged bytes can raise anything
            return {}

    def load(self, key: Any) -> Any:
        with contextlib.suppress(Exception):
            return super().load(key)

    def save(self, key: Any, data: Any) -> None:
        with contextlib.suppress(Exception):  # such as a full disk
            super().save(key, data)


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a function on its first call, and keep the machine code in a checked cache."""
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    # There may be nowhere to write, as in a read-only install with no home folder, or a Numba that caches otherwise.
    with contextlib.suppress(RuntimeError, OSError, AttributeError):
        cache = FunctionCache(function)
        cache._cache_file.__class__ = _CheckedFiles
        dispatcher._cache = cache
    return dispatcher
