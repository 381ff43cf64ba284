"""Snakemake's records must not pile up. test_reruns.py checks the same after a real run."""

from base64 import urlsafe_b64encode
from pathlib import Path

from slantwise.pipeline.snakemake.records import forget_removed_work, remove_old_logs


def touched(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    return path


def test_only_the_records_of_our_removed_work_are_deleted(tmp_path):
    def record(name):
        coded = urlsafe_b64encode(name.encode()).decode()
        return touched(tmp_path / ".snakemake/metadata" / (f"@{coded[:254]}/{coded[254:]}" if coded[254:] else coded))

    touched(tmp_path / "north/work/trace/present")
    kept = [record(name) for name in ("north/work/trace/present", "south/work/trace/gone", "a users file")]
    kept.append(touched(tmp_path / ".snakemake/metadata/no base 64!"))
    gone = [record("north/work/trace/gone"), record(f"north/work/{'long' * 50}")]
    forget_removed_work(tmp_path / ".snakemake", tmp_path, Path("north/work"))
    assert [path for path in (*kept, *gone) if path.exists()] == kept


def test_the_latest_logs_are_kept(tmp_path):
    logs = [touched(tmp_path / f"log/2030-01-{day:02d}T120000.snakemake.log") for day in range(1, 12)]
    remove_old_logs(tmp_path)
    assert [log for log in logs if log.exists()] == logs[-5:]
