"""Compute one study's equivalent media and their traveltimes. Usage: average.py JOB.json"""

from slantwise.steps.average import average
from slantwise.steps.runtime.job import run_job

if __name__ == "__main__":
    run_job(average)
