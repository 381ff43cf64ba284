"""Why a run stopped, and what to do about it, from what Snakemake and the jobs said."""

import re
from pathlib import Path

from slantwise.errors import CHANGED_IN_MID_RUN, RunError, SetupError, suggestion
from slantwise.pipeline.planning.rule_parser import read_rules
from slantwise.pipeline.provenance import versions
from slantwise.pipeline.results.publishing import PUBLISHED
from slantwise.store.checksums import DAMAGED

NO_SUCH_JOB = "is no job of this config and these logs"
_FAILED_LOG = re.compile(r"log: (\S+\.log)")
_UNKNOWN_TARGET = re.compile(r"No rule to produce (.*?)(?: \(if you use input functions.*)?$", re.MULTILINE)
_TRACEBACK = re.compile(r"^Traceback \(most recent call last\):\n((?: .*\n)+)", re.MULTILINE)
_FIRST_ERROR = re.compile(r"^\w*(?:Error|Exception)\b", re.MULTILINE)
_LINES_SHOWN = 30
_NO_ROOM = "Check free disk space, memory and file size limits for {folder}, then run the same command again"
_TRY_AGAIN = "Run the same command again, and if it stops in the same way, please report it"
# The first whose pattern is in the cause.
_CURES = {
    CHANGED_IN_MID_RUN: "Run the same command again, to use the files as they are now",
    DAMAGED: "Run the same command again, and the damaged file is made afresh",
    "No space left|quota exceeded|File too large|MemoryError|Killed|SIGKILL|OUT_OF_MEMORY": _NO_ROOM,
    "Permission denied|Read-only file system|not permitted": "Get permission for that path, or choose another --out, "
    "then run the same command again",
    "TIMEOUT|DUE TO TIME LIMIT": "A job ran out of time. Lower `batch_size`, or ask for more with "
    "`-- --set-resources RULE:runtime=MINUTES`",
    "ModuleNotFoundError|ImportError": "A library is broken. Install Slantwise again, then repeat the command",
    "cannot be locked": "If no other run is using {folder}, run the same command once with `-- --unlock`, then without",
    r"OSError|\[Errno \d+\]|KeyboardInterrupt": _TRY_AGAIN,
}


def machine_advice(folder: Path, cause: str | None = None) -> str:
    """Say what to do about a fault of the machine. With no `cause` known, assume the likeliest one."""
    cure = _NO_ROOM if cause is None else _cure(cause) or _TRY_AGAIN
    return f"No well is blamed for this. {cure.format(folder=folder)}: finished work is kept."


def program_advice() -> str:
    """Say what to do about an error that neither the data nor the machine caused."""
    installed = ", ".join(f"{name} {version}" for name, version in versions().items())
    return (
        "This is a fault in Slantwise, or in how it works with an installed library. Your files are not the cause, "
        "and the same command will fail again. Install the tested versions in Slantwise's requirements.txt. If it "
        f"still fails, please report it with this message. Finished work is kept.\nInstalled: {installed}."
    )


def failure(code: int, output: str, folder: Path, shown: bool) -> SetupError | RunError:
    """Turn Snakemake's exit code and output into an error. `shown` says whether the user has seen that output."""
    if refused := _bad_call(code, output, shown):
        return SetupError(refused)
    logs = [folder / name for name in dict.fromkeys(_FAILED_LOG.findall(output.partition("Error in ")[2]))]
    raised = {log: _last_exception(log.read_text(errors="replace")) for log in logs if log.is_file()}
    causes = [f"{exception}\n    (from {log})" for log, exception in raised.items() if exception][:3]
    if not logs and (in_planning := _last_exception(output)):
        causes = [in_planning]
    cause = "\n".join(causes)
    advice = program_advice() if cause and not _cure(cause) else machine_advice(folder, cause or output)
    detail = cause or ("" if shown else _from_first_error(output))
    return RunError("\n".join(filter(None, ["The run did not finish.", detail, advice])))


def _cure(cause: str) -> str:
    return next((cure for sign, cure in _CURES.items() if re.search(sign, cause)), "")


def _bad_call(code: int, output: str, shown: bool) -> str:
    """Return what is wrong with the options or targets that were passed to Snakemake, if anything."""
    if code == 2 and "usage:" in output:
        if "slurm" in output.split("error:")[-1]:
            return "Slurm needs the package's `slurm` extra, or snakemake-executor-plugin-slurm."
        return "Snakemake refused the options after `--`." if shown else output.splitlines()[-1]
    if target := _UNKNOWN_TARGET.search(output):
        known = ["all", *read_rules(), *(name for names in PUBLISHED.values() for name in names)]
        hint = suggestion(Path(target[1]).name, known) or " A target is a result, such as summary.csv."
        return f"'{target[1]}' is no result or rule of this workflow.{hint}"
    if "Target rules may not contain wildcards" in output:
        return "That rule has many jobs and cannot be a target. Stop after it with `-- --until RULE`."
    if NO_SUCH_JOB in output:
        return output.splitlines()[-1]
    if re.search(r"snakemake\[reports\]|[Pp]ygments must be installed", output):
        return "Snakemake's --report needs the package's `reports` extra."
    return ""


def _last_exception(text: str) -> str:
    """Return the whole message of the last Python traceback in a text, and the line that raised it."""
    if not (found := list(_TRACEBACK.finditer(text))):
        return ""
    place = [line.strip() for line in found[-1][1].splitlines() if line.startswith("  File ")][-1:]
    message = text[found[-1].end() :].strip().splitlines()[:_LINES_SHOWN]
    return "\n".join([*(f"  {line}" for line in message), *(f"    ({line})" for line in place)])


def _from_first_error(output: str) -> str:
    """Return Snakemake's output from its first error on, or else its end."""
    found = _FIRST_ERROR.search(output)
    return "\n".join(output[found.start() :].splitlines()[:_LINES_SHOWN] if found else output.splitlines()[-15:])
