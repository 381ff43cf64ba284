rule judge:
    """Compare each model with each yardstick, and rank them."""
    input:
        plan.inputs("judge"),
    output:
        **plan.parts("judge"),
    log:
        plan.job_file("judge", "log"),
    group:
        "batch"
    resources:
        **plan.resources("judge"),
    params:
        job=plan.job_file("judge", "json"),
    shell:
        COMMAND


rule draw:
    """Make each well's page."""
    input:
        plan.inputs("draw"),
    output:
        **plan.parts("draw"),
    log:
        plan.job_file("draw", "log"),
    group:
        "batch"
    resources:
        **plan.resources("draw"),
    params:
        job=plan.job_file("draw", "json"),
    shell:
        COMMAND


rule aggregate:
    """Join the batches into the tables for all wells."""
    input:
        plan.inputs("aggregate"),
    output:
        plan.published("aggregate"),
        touch(plan.done("aggregate")),
    log:
        plan.job_file("aggregate", "log"),
    resources:
        **plan.resources("aggregate"),
    params:
        job=plan.job_file("aggregate", "json"),
    shell:
        COMMAND


rule report:
    """Write the overview, the wells' pages and the record of the run."""
    input:
        plan.inputs("report"),
    output:
        plan.published("report"),
        plan.done("report"),
    log:
        plan.job_file("report", "log"),
    resources:
        **plan.resources("report"),
    params:
        job=plan.job_file("report", "json"),
    shell:
        COMMAND
