"""Runs a script of workflow/scripts for one job. Usage: python -m slantwise.steps.runtime SCRIPT JOB.json"""

import gc
import runpy
import sys

if __name__ == "__main__":
    # A sixth of a small job would go on looking for garbage among modules that stay. `run_job` turns it on again.
    gc.disable()
    del sys.argv[0]
    runpy.run_path(sys.argv[0], run_name="__main__")
