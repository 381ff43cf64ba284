"""Read a batch of LAS files into conditioned logs. Usage: ingest.py JOB.json"""

from slantwise.steps.ingest import ingest
from slantwise.steps.job import run_job
from slantwise.steps.watching import watching_files

if __name__ == "__main__":
    run_job(watching_files(ingest))
