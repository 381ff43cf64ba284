"""What every step shares: being called from a job file, and going through a batch well by well."""

import os
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from pathlib import Path

from pydantic import validate_call

from slantwise.errors import InputError
from slantwise.store.columns import Columns, to_arrow
from slantwise.store.files import atomic, read_json
from slantwise.store.parts import PartWriter, schema_of

Paths = dict[str, Path]
Results = Mapping[str, list[Columns]]
MACHINE_FAULTS = (OSError, MemoryError, ImportError)


def run_job(step: Callable[..., None]) -> None:
    """Call a step with the arguments in the job file that the command line names."""
    job_file = Path(sys.argv[1]).absolute()
    arguments = read_json(job_file)
    os.chdir(job_file.parents[2])  # the results folder, from which a job's paths count
    validate_call(step)(**arguments)


def describe_fault(error: Exception) -> str:
    """A well's failure in words. One well must not stop a study, even if the fault is this program's."""
    if isinstance(error, InputError):
        return str(error)
    traceback.print_exception(error)
    return f"Slantwise itself failed on this well ({error!r}). Please report it, with the log under work/."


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
                    table: to_arrow(({**chunk, "well": well} for chunk in chunks), schema_of(table))
                    for table, chunks in work(well).items()
                    if table in outputs
                }
            except Exception as error:
                if isinstance(error, MACHINE_FAULTS) or not forgiving:
                    raise
                tables, cause = {}, describe_fault(error)
                for writer in writers.values():
                    writer.failures[well] = cause
            for table, rows in tables.items():
                writers[table].add(well, rows)
            print(f"{well!a}: {time.perf_counter() - began:.2f} s", flush=True)
