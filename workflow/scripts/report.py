"""Write the overview, the wells' pages and the record of the run. Usage: report.py JOB.json"""

from slantwise.steps.report import report
from slantwise.steps.runtime.finish_job import close_job
from slantwise.steps.runtime.job import run_job

if __name__ == "__main__":
    close_job(run_job(report))
