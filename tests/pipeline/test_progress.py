import time

from slantwise.pipeline.snakemake.progress import Progress


def test_progress_is_repeated_while_a_long_job_runs(capsys):
    shown, deadline = "", time.monotonic() + 60
    with Progress(3, interval_s=0.001) as progress:
        progress.read("4 of 12 steps (33%) done\n")
        while shown.count("4 of 12 jobs done") < 2 and time.monotonic() < deadline:
            shown += capsys.readouterr().err
    assert shown.startswith("Running 3 wells")
    assert shown.count("4 of 12 jobs done") >= 2
