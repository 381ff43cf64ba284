"""Runs a parser in a process of its own. On damaged bytes compiled code can crash or spin, and take a batch with it."""

import faulthandler
import os
import pickle
import resource
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")
# What an undamaged file is allowed, many times what it needs: a fixed amount, and more for each of its bytes.
_CPU_S, _CPU_S_PER_BYTE = 3, 1e-6
_MEMORY, _MEMORY_PER_BYTE = 512 * 1024**2, 50


class CrashError(Exception):
    """The parser raised, crashed, or ran past its allowance."""


def run_apart(parse: Callable[[], Result], file_bytes: int) -> Result:
    """Call `parse` in a child process whose time and memory are limited by the file's size, and return its result."""
    reading, writing = os.pipe()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of threads, whose locks the child does not take
        child = os.fork()
    if not child:
        try:
            os.close(reading)
            _answer(parse, file_bytes, writing)
        finally:
            os._exit(0)
    os.close(writing)
    try:
        with os.fdopen(reading, "rb") as pipe:
            answer = pipe.read()
    finally:
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if code in (-signal.SIGKILL, -signal.SIGTERM):
        raise MemoryError("the process that was reading a file was killed, most likely for want of memory")
    if code or not answer:
        raise CrashError("its parser could not finish")
    result, fault = pickle.loads(answer)
    if fault:
        raise CrashError(fault)
    return result


def _answer(parse: Callable[[], object], file_bytes: int, writing: int) -> None:
    faulthandler.disable()
    allowances = {resource.RLIMIT_CORE: 0, resource.RLIMIT_CPU: int(_CPU_S + _CPU_S_PER_BYTE * file_bytes)}
    with suppress(OSError):  # only Linux has this file
        held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        allowances[resource.RLIMIT_AS] = held + _MEMORY + _MEMORY_PER_BYTE * file_bytes
    for kind, allowance in allowances.items():
        with suppress(ValueError):  # a lower limit is in force
            resource.setrlimit(kind, (allowance, resource.getrlimit(kind)[1]))
    try:
        answer = pickle.dumps((parse(), ""))
    except Exception as error:
        words = " ".join(str(error).split()).removeprefix("Problem: ").partition(" Where: ")[0]
        answer = pickle.dumps((None, words[:120] or type(error).__name__))
    with os.fdopen(writing, "wb") as pipe:
        pipe.write(answer)
