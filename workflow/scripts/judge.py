"""Compare each model with each reference, and rank them. Usage: judge.py JOB.json"""

from slantwise.steps.judge import judge
from slantwise.steps.runtime.job import run_job

if __name__ == "__main__":
    run_job(judge)
