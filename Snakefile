"""Slantwise: LAS files → logs → layers → rays → media → errors → report."""


include: "workflow/rules/plan.smk"
include: "workflow/rules/logs.smk"
include: "workflow/rules/models.smk"
include: "workflow/rules/results.smk"


rule all:
    default_target: True
    input:
        plan.published("aggregate"),
        plan.published("report"),
        plan.done("report"),
