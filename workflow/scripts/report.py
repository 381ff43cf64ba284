"""Write the overview, the wells' pages and the record of the run. Usage: report.py JOB.json"""

from slantwise.steps.closing import close_job
from slantwise.steps.job import run_job
from slantwise.steps.report import report

if __name__ == "__main__":
    close_job(run_job(report))
