"""Read a batch of LAS files into conditioned logs. Usage: ingest.py JOB.json"""

from slantwise.steps.ingest import ingest
from slantwise.steps.runtime.input_guard import watching_files
from slantwise.steps.runtime.job import run_job

if __name__ == "__main__":
    run_job(watching_files(ingest))
