rule ingest:
    """Read a batch of LAS files into conditioned logs.

    The files are not declared as inputs: their state is in the job's name, and their paths may hold any character.
    """
    output:
        **plan.parts("ingest"),
    log:
        plan.job_file("ingest", "log"),
    group:
        "batch"
    resources:
        **plan.resources("ingest"),
    params:
        job=plan.job_file("ingest", "json"),
    shell:
        COMMAND


rule block:
    """Turn logs into one study's layers."""
    input:
        plan.inputs("block"),
    output:
        **plan.parts("block"),
    log:
        plan.job_file("block", "log"),
    group:
        "batch"
    resources:
        **plan.resources("block"),
    params:
        job=plan.job_file("block", "json"),
    shell:
        COMMAND


rule upscale:
    """Write one running Backus average of each log."""
    input:
        plan.inputs("upscale"),
    output:
        **plan.parts("upscale"),
    log:
        plan.job_file("upscale", "log"),
    group:
        "batch"
    resources:
        **plan.resources("upscale"),
    params:
        job=plan.job_file("upscale", "json"),
    shell:
        COMMAND
