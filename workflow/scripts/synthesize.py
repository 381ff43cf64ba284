"""Make the synthetic seismograms of a batch of wells. Usage: synthesize.py JOB.json"""

from slantwise.steps.runtime.input_guard import watching_files
from slantwise.steps.runtime.job import run_job
from slantwise.steps.synthesize import synthesize

if __name__ == "__main__":
    run_job(watching_files(synthesize))
