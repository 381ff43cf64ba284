"""One run at a time in a results folder."""

import atexit
import errno
import fcntl
import os
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from slantwise.errors import SetupError
from slantwise.pipeline.results.publishing import STATE

_BEAT_S, _SILENCE_S = 15, 120


def lock(folder: Path) -> IO[str] | None:
    """Claim the folder for as long as the returned file is open in any process.

    Unlike Snakemake's lock, this one ends with the run, however it ends. None if the file system has no locks.
    Some have locks that hold on one node only, so the file also names its holder's host, which keeps its date fresh.
    """
    (folder / STATE).mkdir(parents=True, exist_ok=True)
    handle = (folder / STATE / "lock").open("a+", encoding="utf-8", errors="replace")
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        handle.close()
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise SetupError(_in_use(folder)) from None
        return None
    handle.seek(0)
    host, silence = handle.read().strip(), time.time() - os.fstat(handle.fileno()).st_mtime
    if host not in ("", socket.gethostname()) and silence < _SILENCE_S:
        handle.close()
        raise SetupError(f"{_in_use(folder)} It is on {host}; if it was killed, the folder is free in two minutes.")
    handle.truncate(0)
    print(socket.gethostname(), file=handle, flush=True)
    os.fsync(handle.fileno())
    threading.Thread(target=_keep_fresh, args=[handle], daemon=True).start()
    atexit.register(unlock, handle)
    return handle


def unlock(handle: IO[str] | None) -> None:
    """Free the folder that `lock` claimed."""
    if handle and not handle.closed:
        with handle, suppress(OSError):
            handle.truncate(0)


def _in_use(folder: Path) -> str:
    return f"{folder}: another run is using this folder. Wait for it to end, or choose another with --out."


def _keep_fresh(handle: IO[str]) -> None:
    """Renew the lock file's date until it is closed, so that other hosts see that the run is alive."""
    while not handle.closed:
        with suppress(OSError, ValueError):  # the second if it was closed just now
            os.utime(handle.fileno())
        time.sleep(_BEAT_S)
