"""Trace one study's Fermat rays. Usage: trace.py JOB.json"""

from slantwise.steps.runtime.job import run_job
from slantwise.steps.trace import trace

if __name__ == "__main__":
    run_job(trace)
