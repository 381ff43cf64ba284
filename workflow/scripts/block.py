"""Turn logs into one study's layers. Usage: block.py JOB.json"""

from slantwise.steps.block import block
from slantwise.steps.runtime.job import run_job

if __name__ == "__main__":
    run_job(block)
