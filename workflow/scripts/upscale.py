"""Write one running Backus average of each log. Usage: upscale.py JOB.json"""

from slantwise.steps.runtime.job import run_job
from slantwise.steps.upscale import upscale

if __name__ == "__main__":
    run_job(upscale)
