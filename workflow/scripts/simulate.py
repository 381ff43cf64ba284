"""Compute and pick waveforms for one geometry, wave and frequency. Usage: simulate.py JOB.json"""

from slantwise.steps.runtime.job import run_job
from slantwise.steps.simulate import simulate

if __name__ == "__main__":
    run_job(simulate)
