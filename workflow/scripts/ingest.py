"""Read a batch of LAS files into conditioned logs. Usage: ingest.py JOB.json"""

from slantwise.steps.ingest import ingest
from slantwise.steps.job import run_job

if __name__ == "__main__":
    run_job(ingest)
