"""Compare each model with each yardstick, and rank them. Usage: judge.py JOB.json"""

from slantwise.steps.job import run_job
from slantwise.steps.judge import judge

if __name__ == "__main__":
    run_job(judge)
