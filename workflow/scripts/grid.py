"""Make one grid's traveltimes for a batch of wells. Usage: grid.py JOB.json"""

from slantwise.steps.grid import grid
from slantwise.steps.runtime.job import run_job

if __name__ == "__main__":
    run_job(grid)
