"""Runs Snakemake on a plan, and turns what happens into a few lines and an exit code."""

import re
import signal
import subprocess
import sys
from pathlib import Path
from typing import IO

from slantwise.config import Config
from slantwise.errors import SetupError
from slantwise.pipeline.folder import lock, refuse_foreign_results
from slantwise.pipeline.plan import Plan, find_sources
from slantwise.pipeline.progress import Progress
from slantwise.pipeline.provenance import ROOT

SOME_WELLS_FAILED, BAD_CALL, MACHINE_FAULT, INTERRUPTED = 1, 2, 3, 130
_OUR_OPTIONS = re.compile(r"(--config|--configfiles?|--directory|--snakefile|-C|-d|-s)(=.*)?")
_RUNS_NO_JOB = re.compile(r"--(dry-?run|d3dag|dag|\w+graph|\S*summary|list\S*|lint)(=.*)?|-[a-zA-Z]*n[a-zA-Z]*")
_FAILED_LOG = re.compile(r"log: (\S+\.log)")


def launch(config: Config, narrowed: bool, folder: Path, cores: int | None, profile: str, extra: list[str]) -> int:
    if clash := next(filter(_OUR_OPTIONS.fullmatch, extra), None):
        raise SetupError(f"{clash} cannot be passed on to Snakemake. Use --config and --out, before the `--`.")
    sources = find_sources(config, narrowed)
    refuse_foreign_results(folder)  # before anything is created in a user's folder
    try:
        claim = lock(folder)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise SetupError(f"{folder}: cannot write results there: {error.strerror}. Choose another --out.") from None
    plan = Plan.make(config, folder, sources)
    plan.save()
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
    command += ["--directory", str(folder.absolute()), "--config", "planned=1"]
    command += ["--workflow-profile", str(ROOT / "workflow" / "profiles" / profile), "--rerun-incomplete"]
    command += ["--cores", str(cores)] if cores else []
    command += ["--nolock"] if claim else []
    code, output = _watch([*command, *extra], claim, verbose=bool(extra), wells=plan.well_count)
    if code:
        return _explain(code, output, folder, shown=bool(extra))
    outcome = plan.outcome()
    if outcome is None or any(map(_RUNS_NO_JOB.fullmatch, extra)):
        return 0
    if "Nothing to be done" in output and not extra:
        print("Nothing to be done: the results are up to date.")
    print(*outcome["lines"], f"Report: {folder / 'report.html'}", sep="\n")
    return SOME_WELLS_FAILED if outcome["failed"] else 0


def _watch(command: list[str], claim: IO[str] | None, verbose: bool, wells: int) -> tuple[int, str]:
    """Snakemake's own messages are shown only to those who pass it options."""
    process = subprocess.Popen(
        command,
        stdout=None if verbose else subprocess.PIPE,
        stderr=subprocess.PIPE if verbose else subprocess.STDOUT,
        text=True,
        errors="replace",
        pass_fds=[claim.fileno()] if claim else [],  # the lock lasts while Snakemake does
    )
    stopped = []

    def stop(number: int, _: object) -> None:
        stopped.append(number)
        process.send_signal(signal.SIGINT)

    handlers = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    lines = []
    with Progress(wells, quiet=verbose) as progress:
        for line in process.stderr or process.stdout or []:
            lines.append(line)
            progress.read(line)
            if verbose or "is kept as" in line:
                sys.stderr.write(line)
    code = process.wait()
    for number, handler in handlers.items():
        signal.signal(number, handler)
    return INTERRUPTED if stopped else code, "".join(lines)


def _explain(code: int, output: str, folder: Path, shown: bool) -> int:
    if code == INTERRUPTED:
        print("Stopped. Run the same command again to go on from here.", file=sys.stderr)
        return INTERRUPTED
    if code == 2 and "usage:" in output:
        if not shown:
            print(output.splitlines()[-1], file=sys.stderr)
        if "slurm" in output.split("error:")[-1]:
            print("Slurm needs the package's `slurm` extra, or snakemake-executor-plugin-slurm.", file=sys.stderr)
        return BAD_CALL
    logs = [folder / name for name in dict.fromkeys(_FAILED_LOG.findall(output.partition("Error in ")[2]))]
    endings = {log: log.read_text(errors="replace").strip().splitlines()[-1:] for log in logs if log.is_file()}
    causes = [f"  {ending[0]}\n    (from {log})" for log, ending in endings.items() if ending and "Error" in ending[0]]
    detail = "\n".join(causes[:3]) or ("" if shown else "\n".join(output.splitlines()[-15:]))
    print(f"The run did not finish.\n{detail}\n{machine_advice(folder)}", file=sys.stderr)
    return MACHINE_FAULT


def machine_advice(folder: Path) -> str:
    return (
        f"No well is blamed for this. Check free disk space, memory and file size limits for {folder}, "
        "then run the same command again: finished work is kept."
    )
