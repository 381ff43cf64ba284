"""Checks the config and plans the jobs, before any of them starts."""

import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from slantwise.formats.config_file import load_config
from slantwise.errors import SetupError
from slantwise.pipeline.plan import Plan
from slantwise.pipeline.provenance import SCRIPTS

# `slantwise run` saves the plan itself, and starts Snakemake inside the results folder.
PLANNED = "planned" in config
RESULTS = Path() if PLANNED else Path("results")

if PLANNED or not workflow.is_main_process:
    plan = Plan.load(RESULTS)
else:
    # Not `configfile:`, which would merge a user's studies with the example's.
    files = workflow.overwrite_configfiles or [Path(workflow.basedir) / "config" / "config.yaml"]
    try:
        plan = Plan.make(load_config(files, workflow.config_settings.config), RESULTS)
    except SetupError as error:
        raise WorkflowError(str(error)) from None

# Named in the commands rather than written into them, so that a moved install reruns nothing.
PYTHON = sys.executable
COMMAND = "{PYTHON:q} -P {SCRIPTS:q}/{rule}.py {params.job:q} > {log:q} 2>&1"


wildcard_constraints:
    job=r"[\w.-]+\.[0-9a-f]+",


onstart:
    try:
        plan.begin()
    except SetupError as error:
        raise WorkflowError(str(error)) from None


onsuccess:
    plan.finish()
    if not PLANNED and plan.outcome():
        print(*plan.outcome()["lines"], f"Report: {RESULTS / 'report.html'}", sep="\n", file=sys.stderr)
