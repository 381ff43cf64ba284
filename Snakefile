"""Slantwise: LAS files → logs → layers → rays → media → errors → report.

Run it as it is, use it as a `module`, or `include` it: see docs/snakemake.md.
"""

from slantwise.pipeline.snakemake.binding import bind

plan = bind(workflow, config)


rule all:
    input:
        *plan.tables().values(),
        plan.result("summary.csv"),
        plan.result("report.html"),
        plan.result("run.json"),


# A Snakefile that includes this one keeps its own report caption and handlers.
if plan.stands_alone:

    report: "workflow/report/workflow.rst"

    onsuccess:
        plan.tell_outcome()
        plan.cancel_timers()


include: "workflow/rules/logs.smk"
include: "workflow/rules/microseismic.smk"
include: "workflow/rules/models.smk"
include: "workflow/rules/reflections.smk"
include: "workflow/rules/results.smk"
