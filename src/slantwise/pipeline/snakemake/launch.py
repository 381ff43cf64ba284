"""Runs Snakemake on a config, and turns what happens into a few lines and an exit code."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from slantwise.config import Config
from slantwise.errors import RunError, SetupError, printable
from slantwise.pipeline.planning.plan import Plan, closing_lines, find_sources
from slantwise.pipeline.provenance import ROOT
from slantwise.pipeline.results.folder import refuse_foreign_results
from slantwise.pipeline.results.locking import lock, unlock
from slantwise.pipeline.results.publishing import KEPT_AS, STATE
from slantwise.pipeline.snakemake.failure_messages import failure, machine_advice
from slantwise.pipeline.snakemake.progress import Progress
from slantwise.pipeline.snakemake.workflow_config import HANDOVER_KEY, hand_over

__all__ = ["BAD_CALL", "INTERRUPTED", "MACHINE_FAULT", "SOME_WELLS_FAILED", "launch", "machine_advice", "run_workflow"]

SOME_WELLS_FAILED, BAD_CALL, MACHINE_FAULT, INTERRUPTED = 1, 2, 3, 130
_OUR_OPTIONS = re.compile(r"(--config|--configfiles?|--directory|--snakefile|-C|-d|-s)(=.*)?")
_RUNS_NO_JOB = re.compile(
    r"--(dry[\w-]*|d3dag|dag|\w+graph|\S*summary|list\S*|lint|report)(=.*)?|-[fFkpt]*n\w*|(--executor=)?dryrun"
)
# As `-m snakemake`, but a third of its start-up would go on collecting garbage among modules that stay.
_START_SNAKEMAKE = (
    "import atexit, gc, runpy; gc.set_threshold(50_000); atexit.register(gc.freeze); "
    "runpy.run_module('snakemake', run_name='__main__', alter_sys=True)"
)


def launch(config: Config, narrowed: bool, folder: Path, cores: int | None, profile: str, extra: list[str]) -> int:
    """Run the workflow, print how it ended, and return the command's exit code. The arguments are `run_workflow`'s."""
    try:
        outcome = run_workflow(config, narrowed, folder, cores, profile, extra)
    except KeyboardInterrupt:
        print("Stopped. Run the same command again to go on from here.", file=sys.stderr)
        return INTERRUPTED
    except RunError as error:
        print(printable(str(error)), file=sys.stderr)
        return MACHINE_FAULT
    return SOME_WELLS_FAILED if outcome and outcome["failed"] else 0


def run_workflow(
    config: Config, narrowed: bool, folder: Path, cores: int | None, profile: str, extra: list[str]
) -> dict[str, Any] | None:
    """Run Snakemake, then print and return the report step's outcome. A dry or partial run has none.

    `narrowed` says that the logs were named in the call and not in the config. `extra` are options for Snakemake.
    """
    if clash := next(filter(_OUR_OPTIONS.fullmatch, extra), None):
        raise SetupError(f"{clash} cannot be passed on to Snakemake. Use --config and --out, before the `--`.")
    sources = find_sources(config, narrowed)
    refuse_foreign_results(folder)  # before anything is created in a user's folder
    idle = any(map(_RUNS_NO_JOB.fullmatch, extra)) and "--report-after-run" not in extra
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slantwise-")))
        claim = None if idle else _claim(folder)
        stack.callback(unlock, claim)
        hand_over(scratch / "run.json", config, sources, folder)
        place = _linked_copy(folder, scratch / "results") if idle else folder
        command = [sys.executable, "-P", "-c", _START_SNAKEMAKE, "--snakefile", str(ROOT / "Snakefile")]
        command += ["--config", f"{HANDOVER_KEY}={scratch / 'run.json'}", "--directory", str(place.absolute())]
        command += ["--workflow-profile", str(ROOT / "workflow" / "profiles" / profile)]
        command += ["--cores", str(cores)] if cores else []
        command += ["--nolock"] if claim else []
        command += ["--rerun-incomplete", *_relative_to_results(extra, folder)]
        environment = _environment(scratch if idle else folder / STATE)
        code, output = _watch(command, environment, claim, verbose=bool(extra), wells=len(sources))
        if code:
            raise failure(code, output, folder, shown=bool(extra))
        outcome = None if idle or not (folder / STATE / "plan.json").exists() else Plan.load(folder).outcome()
    if outcome:
        if "Nothing to be done" in output and not extra:
            print("Nothing to be done: the results are up to date.")
        print(*closing_lines(outcome, folder), sep="\n")
    return outcome


def _claim(folder: Path) -> IO[str] | None:
    """Lock the results folder, or say why nothing can be written there."""
    try:
        return lock(folder)
    except OSError as error:
        if isinstance(error, FileExistsError | NotADirectoryError | PermissionError) or "Read-only" in str(error):
            raise SetupError(f"{folder}: cannot write results there: {error.strerror}. Choose another --out.") from None
        raise


def _linked_copy(folder: Path, place: Path) -> Path:
    """Fill `place` with links to the folder's files, for a dry run: even then Snakemake writes where it works."""
    (place / ".snakemake").mkdir(parents=True)
    records = (path for path in folder.glob(".snakemake/*") if path.name.startswith(("metadata", "incomplete")))
    for entry in (*(path for path in folder.glob("*") if path.name != ".snakemake"), *records):
        (place / entry.relative_to(folder)).symlink_to(entry.absolute())
    return place


def _relative_to_results(words: list[str], folder: Path) -> list[str]:
    """Rewrite the paths among Snakemake's options. It works in the results folder, but users type from outside."""
    passed = []
    for before, word in zip(["", *words], words, strict=False):
        path = Path(os.path.abspath(word))  # noqa: PTH100 - links are not to be followed
        if before == "--report" and not word.startswith("-"):
            word = str(path)
        elif word.startswith("--report="):
            word = f"--report={Path(word.partition('=')[2]).absolute()}"
        elif "/" in word and path.is_relative_to(inside := os.path.abspath(folder)):  # noqa: PTH100
            word = str(path.relative_to(inside))
        passed.append(word)
    # Without a name, Snakemake's report would take that of ours.
    for index, word in reversed(list(enumerate(passed))):
        if word == "--report" and all(following.startswith("-") for following in passed[index + 1 : index + 2]):
            passed.insert(index + 1, str(Path("snakemake-report.html").absolute()))
    return passed


def _environment(spare: Path) -> dict[str, str]:
    """Return Snakemake's environment, with its cache in `spare` if HOME is read-only, as on some clusters."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "snakemake")  # noqa: PTH111
    try:
        cache.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache).close()
    except OSError:
        return os.environ | {"XDG_CACHE_HOME": str(spare.absolute() / "cache")}
    return dict(os.environ)


def _watch(
    command: list[str], environment: dict[str, str], claim: IO[str] | None, verbose: bool, wells: int
) -> tuple[int, str]:
    """Run Snakemake and return its exit code and output. Only progress and notes are shown, unless `verbose`."""
    process: subprocess.Popen[str] | None = None
    stopped = []

    def stop(number: int, _: object) -> None:
        stopped.append(number)
        if process:
            process.send_signal(signal.SIGINT)

    caught = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, stop) for number in caught}
    lines = []
    try:
        # Only now: in a shell's background job interrupts are ignored, and Snakemake would inherit that.
        process = subprocess.Popen(
            command,
            env=environment,
            stdout=None if verbose else subprocess.PIPE,
            stderr=subprocess.PIPE if verbose else subprocess.STDOUT,
            text=True,
            errors="replace",
            pass_fds=[claim.fileno()] if claim else [],  # the lock lasts while Snakemake does
        )
        if stopped:
            process.kill()
        with process, Progress(wells, quiet=verbose) as progress:
            for line in process.stderr or process.stdout or []:
                lines.append(line)
                progress.read(line)
                if verbose or KEPT_AS in line or line.startswith("Note: "):
                    sys.stderr.write(line)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if stopped:
        raise KeyboardInterrupt
    return process.returncode, "".join(lines)
