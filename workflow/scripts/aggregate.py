"""Join the batches into the tables for all wells. Usage: aggregate.py JOB.json"""

from slantwise.steps.aggregate import aggregate
from slantwise.steps.runtime.finish_job import close_job
from slantwise.steps.runtime.job import run_job

if __name__ == "__main__":
    close_job(run_job(aggregate))
