"""From calibrated logs to reflected amplitudes. The rules that read these tables ask for them only with `synthetics`."""


rule synthesize:
    """Make angle gathers, the Backus layers that keep them, and ties to real traces."""
    input:
        wells=plan.parts("ingest", "wells"),
        samples=plan.parts("ingest", "samples"),
        sonic_samples=plan.parts("ingest", "sonic_samples"),
        well_paths=plan.parts("ingest", "well_paths"),
        time_depth=plan.parts("ingest", "time_depth"),
    output:
        synthetics=plan.work("synthesize/{batch}.{key}.synthetics.parquet"),
        gathers=plan.work("synthesize/{batch}.{key}.gathers.parquet"),
        gather_errors=plan.work("synthesize/{batch}.{key}.gather_errors.parquet"),
        amplitude_layers=plan.work("synthesize/{batch}.{key}.amplitude_layers.parquet"),
        seismic_ties=plan.work("synthesize/{batch}.{key}.seismic_ties.parquet"),
        angle_ties=plan.work("synthesize/{batch}.{key}.angle_ties.parquet"),
        time_logs=plan.work("synthesize/{batch}.{key}.time_logs.parquet"),
        documents=plan.work("synthesize/{batch}.{key}.documents.parquet"),
    log:
        plan.work("synthesize/{batch}.{key}.log"),
    # It is the longest job of its batch, so the others should fill the cores around it.
    priority: 1
    group:
        "batch"
    resources:
        **plan.resources("synthesize"),
    params:
        sources=plan.setting("sources", follow="seismic_contents"),
        synthetics=plan.setting("config.synthetics"),
        wavelets=plan.setting("wavelets"),
        upscalings=plan.setting("config.upscaling"),
        tolerance=plan.setting("tolerance_s"),
        command=plan.script("synthesize.py"),
    shell:
        "{params.command} > {log:q} 2>&1"
