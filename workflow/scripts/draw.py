"""Make each well's page. Usage: draw.py JOB.json"""

from slantwise.steps.draw import draw
from slantwise.steps.runtime.job import run_job

if __name__ == "__main__":
    run_job(draw)
