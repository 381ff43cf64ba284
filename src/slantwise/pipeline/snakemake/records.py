"""Removes Snakemake's records of work that is gone. Each edit gives jobs new names, so they would pile up."""

from base64 import urlsafe_b64decode
from contextlib import suppress
from pathlib import Path

_LOGS_KEPT = 5


def forget_removed_work(records: Path, workdir: Path, work: Path) -> None:
    """Delete the records, in `.snakemake`, of files under `work` that no longer exist. Users' rules keep theirs."""
    metadata = records / "metadata"
    for record in metadata.rglob("*"):
        # A record's name is its file's path in base 64. A long one is cut into folders whose names start with @.
        with suppress(ValueError, OSError):
            name = "".join(part.lstrip("@") for part in record.relative_to(metadata).parts)
            output = Path(urlsafe_b64decode(name).decode())
            if output.is_relative_to(work) and not (workdir / output).exists():
                record.unlink()


def remove_old_logs(records: Path) -> None:
    """Delete all but the latest few of Snakemake's own logs, whose names are their dates."""
    for log in sorted(records.glob("log/*.snakemake.log"))[:-_LOGS_KEPT]:
        log.unlink(missing_ok=True)
