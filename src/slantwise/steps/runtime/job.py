"""What every step shares: being called from a job file, and going through a batch well by well."""

import ctypes
import gc
import os
import sys
import textwrap
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, chdir, closing
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from pydantic import validate_call

from slantwise.errors import InputError
from slantwise.pipeline.results.publishing import RETRY_SUFFIX
from slantwise.store.columns import Columns
from slantwise.store.files import atomic, read_json
from slantwise.store.parts import DamagedPartError, PartWriter
from slantwise.store.schemas import checked_rows, partial_rows

Paths = dict[str, Path]
Results = Mapping[str, list[Columns]]
MACHINE_FAULTS = (OSError, MemoryError, ImportError)
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # of glibc's malloc.h
_job_file: ContextVar[Path | None] = ContextVar("job_file", default=None)


def run_job(step: Callable[..., None]) -> Path:
    """Call a step with the arguments in the job file that the command line names. Returns that file."""
    _keep_freed_memory()
    os.environ["PYDANTIC_DISABLE_PLUGINS"] = "__all__"  # or it searches every installed package for one
    job_file = Path(sys.argv[1]).absolute()
    arguments, token = read_json(job_file), _job_file.set(job_file)
    with chdir(job_file.parents[2]):  # the results folder, from which a job's paths count
        try:
            validate_call(step)(**arguments)
        except DamagedPartError as error:
            error.path.with_suffix("").with_suffix(RETRY_SUFFIX).touch()
            raise
        finally:
            _job_file.reset(token)
    return job_file


@cache
def _keep_freed_memory() -> None:
    """Keep the memory that one well frees for the next, and stop the garbage collector from scanning modules."""
    gc.freeze()
    gc.enable()
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_TRIM_THRESHOLD, 128 << 20)
        mallopt(_M_MMAP_THRESHOLD, 16 << 20)


def describe_fault(error: Exception) -> str:
    """Put a well's failure in words. One well must not stop a study, even if the fault is this program's.

    Only bad data fails a well for good. After any other fault, the next run does this job again.
    """
    if isinstance(error, InputError):
        return str(error)
    # Indented, so that it is not taken for the cause if the job later fails.
    print(textwrap.indent("".join(traceback.format_exception(error)), "  "), end="", file=sys.stderr)
    if job_file := _job_file.get():
        job_file.with_suffix(RETRY_SUFFIX).touch()
    return (
        f"Slantwise itself failed on this well ({error!r}). The next run tries it again. "
        "If it fails then too, please report it, with the log under work/."
    )


def for_each_well(wells: Iterable[str], outputs: Paths, work: Callable[[str], Results], forgiving: bool = True) -> None:
    """Write each well's rows to the outputs. Bad data fails that well; the machine's faults fail the job.

    A step that comes after the wells' statuses are settled cannot be `forgiving`: any fault fails its job.
    """
    with ExitStack() as stack:
        scratch = {table: stack.enter_context(atomic(path)) for table, path in outputs.items()}
        writers = {table: stack.enter_context(closing(PartWriter(path, table))) for table, path in scratch.items()}
        for well in wells:
            began = time.perf_counter()
            try:
                tables = {
                    table: checked_rows(table, ({**chunk, "well": well} for chunk in chunks))
                    for table, chunks in work(well).items()
                    if table in outputs
                }
            except Exception as error:
                if isinstance(error, MACHINE_FAULTS) or not forgiving:
                    raise
                tables, cause = {}, describe_fault(error)
                for writer in writers.values():
                    writer.failures[well] = cause
                if "wells" in outputs:  # without a row there, the well would drop out of the results unseen
                    row = partial_rows("wells", {"well": well, "status": "failed", "message": cause})
                    tables["wells"] = checked_rows("wells", [row])
            for table, rows in tables.items():
                writers[table].add(well, rows)
            print(f"{well!a}: {time.perf_counter() - began:.2f} s", flush=True)
