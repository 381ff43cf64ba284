rule trace:
    """Trace one study's Fermat rays."""
    input:
        plan.inputs("trace"),
    output:
        **plan.parts("trace"),
    log:
        plan.job_file("trace", "log"),
    group:
        "batch"
    resources:
        **plan.resources("trace"),
    params:
        job=plan.job_file("trace", "json"),
    shell:
        COMMAND


rule average:
    """Compute one study's equivalent media and their traveltimes."""
    input:
        plan.inputs("average"),
    output:
        **plan.parts("average"),
    log:
        plan.job_file("average", "log"),
    group:
        "batch"
    resources:
        **plan.resources("average"),
    params:
        job=plan.job_file("average", "json"),
    shell:
        COMMAND


rule simulate:
    """Compute and pick waveforms for one geometry, wave and frequency."""
    input:
        plan.inputs("simulate"),
    output:
        **plan.parts("simulate"),
    log:
        plan.job_file("simulate", "log"),
    group:
        "batch"
    resources:
        **plan.resources("simulate"),
    params:
        job=plan.job_file("simulate", "json"),
    shell:
        COMMAND


rule predict:
    """Predict the measured picks with one study's models."""
    input:
        plan.inputs("predict"),
    output:
        **plan.parts("predict"),
    log:
        plan.job_file("predict", "log"),
    group:
        "batch"
    resources:
        **plan.resources("predict"),
    params:
        job=plan.job_file("predict", "json"),
    shell:
        COMMAND
