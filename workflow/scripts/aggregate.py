"""Join the batches into the tables for all wells. Usage: aggregate.py JOB.json"""

from slantwise.steps.aggregate import aggregate
from slantwise.steps.job import run_job

if __name__ == "__main__":
    run_job(aggregate)
