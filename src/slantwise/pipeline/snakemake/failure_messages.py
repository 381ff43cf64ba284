"""Why a run stopped, and what to do about it, from what Snakemake and the jobs said."""

import re
from pathlib import Path

from slantwise.errors import CHANGED_IN_MID_RUN, RunError, SetupError, suggestion
from slantwise.pipeline.planning.rule_parser import read_rules
from slantwise.pipeline.results.publishing import PUBLISHED

_FAILED_LOG = re.compile(r"log: (\S+\.log)")
_UNKNOWN_TARGET = re.compile(r"No rule to produce (.*?)(?: \(if you use input functions.*)?$", re.MULTILINE)
_NO_ROOM = "Check free disk space, memory and file size limits for {folder}, then run the same command again"
# The first whose pattern is in the cause.
_CURES = {
    CHANGED_IN_MID_RUN: "Run the same command again, to use the files as they are now",
    "is damaged": "Run the same command again, and the damaged file is made afresh",
    "No space left|quota exceeded|File too large|MemoryError|Killed|SIGKILL|OUT_OF_MEMORY": _NO_ROOM,
    "Permission denied|Read-only file system|not permitted": "Get permission for that path, or choose another --out, "
    "then run the same command again",
    "TIMEOUT|DUE TO TIME LIMIT": "A job ran out of time. Lower `batch_size`, or ask for more with "
    "`-- --set-resources RULE:runtime=MINUTES`",
    "ModuleNotFoundError|ImportError": "A library is broken. Install Slantwise again, then repeat the command",
    "cannot be locked": "If no other run is using {folder}, run the same command once with `-- --unlock`, then without",
    "": "Run the same command again, and if it stops in the same way, please report it",
}


def machine_advice(folder: Path, cause: str | None = None) -> str:
    """With no `cause` known, the likeliest one is assumed."""
    cure = _NO_ROOM if cause is None else next(cure for sign, cure in _CURES.items() if re.search(sign, cause))
    return f"No well is blamed for this. {cure.format(folder=folder)}: finished work is kept."


def failure(code: int, output: str, folder: Path, shown: bool) -> SetupError | RunError:
    """`shown` says whether the user has seen Snakemake's output."""
    if code == 2 and "usage:" in output:
        if "slurm" in output.split("error:")[-1]:
            return SetupError("Slurm needs the package's `slurm` extra, or snakemake-executor-plugin-slurm.")
        return SetupError("Snakemake refused the options after `--`." if shown else output.splitlines()[-1])
    if target := _UNKNOWN_TARGET.search(output):
        known = ["all", *read_rules(), *(name for names in PUBLISHED.values() for name in names)]
        hint = suggestion(Path(target[1]).name, known) or " A target is a result, such as summary.csv."
        return SetupError(f"'{target[1]}' is no result or rule of this workflow.{hint}")
    if "Target rules may not contain wildcards" in output:
        return SetupError("That rule has many jobs and cannot be a target. Stop after it with `-- --until RULE`.")
    if "is no job of this config" in output:
        return SetupError(output.splitlines()[-1])
    if re.search(r"snakemake\[reports\]|[Pp]ygments must be installed", output):
        return SetupError("Snakemake's --report needs the package's `reports` extra.")
    logs = [folder / name for name in dict.fromkeys(_FAILED_LOG.findall(output.partition("Error in ")[2]))]
    endings = {log: log.read_text(errors="replace").strip().splitlines()[-1:] for log in logs if log.is_file()}
    causes = [f"  {ending[0]}\n    (from {log})" for log, ending in endings.items() if ending and "Error" in ending[0]]
    detail = "\n".join(causes[:3]) or ("" if shown else "\n".join(output.splitlines()[-15:]))
    advice = machine_advice(folder, "\n".join(causes) or output)
    return RunError("\n".join(filter(None, ["The run did not finish.", detail, advice])))
