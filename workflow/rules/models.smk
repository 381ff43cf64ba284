"""From layers to traveltimes: of rays, of equivalent media and of waveforms."""


rule trace:
    """Trace one study's Fermat rays."""
    input:
        wells=plan.parts("ingest", "wells"),
        tops=plan.parts("ingest", "tops"),
        layers=plan.parts("block", "layers"),
    output:
        rays=plan.work("trace/{batch}.{study}.{key}.rays.parquet"),
        ray_layers=plan.work("trace/{batch}.{study}.{key}.ray_layers.parquet"),
    log:
        plan.work("trace/{batch}.{study}.{key}.log"),
    group:
        "batch"
    resources:
        **plan.resources("trace"),
    params:
        study=plan.setting("study_name"),
        geometry=plan.setting("study.geometry"),
        waves=plan.setting("study.waves"),
        ray_layers=plan.setting("study.ray_layers"),
        command=plan.script("trace.py"),
    shell:
        "{params.command} > {log:q} 2>&1"


rule average:
    """Compute one study's equivalent media and their traveltimes."""
    input:
        wells=plan.parts("ingest", "wells"),
        layers=plan.parts("block", "layers"),
        rays=plan.parts("trace", "rays"),
    output:
        media=plan.work("average/{batch}.{study}.{key}.media.parquet"),
        traveltimes=plan.work("average/{batch}.{study}.{key}.traveltimes.parquet"),
    log:
        plan.work("average/{batch}.{study}.{key}.log"),
    # Left until every study has its rays, so that no study's three jobs run alone at the end.
    priority: -1
    group:
        "batch"
    resources:
        **plan.resources("average"),
    params:
        models=plan.setting("study.models"),
        averaged=plan.setting("overburden_is_averaged"),
        command=plan.script("average.py"),
    shell:
        "{params.command} > {log:q} 2>&1"


rule simulate:
    """Compute and pick waveforms for one geometry, wave and frequency. Studies that agree on those share a job."""
    input:
        samples=plan.parts("ingest", "samples"),
        tops=plan.parts("ingest", "tops"),
        overburden=plan.parts("ingest", "overburden"),
        # Takeoff angles land at offsets that depend on the study's layers.
        rays=plan.parts("trace", "rays", when="study.takeoff_deg"),
    output:
        waveform_times=plan.work("simulate/{batch}.{waveform}.{key}.waveform_times.parquet"),
        waveform_traces=plan.work("simulate/{batch}.{waveform}.{key}.waveform_traces.parquet"),
        coverage_times=plan.work("simulate/{batch}.{waveform}.{key}.coverage_times.parquet"),
    log:
        plan.work("simulate/{batch}.{waveform}.{key}.log"),
    group:
        "batch"
    resources:
        **plan.resources("simulate"),
    params:
        geometry=plan.setting("study.geometry"),
        wave=plan.setting("wave"),
        frequency=plan.setting("frequency"),
        ends=plan.setting("study.waveform_ends"),
        coverage=plan.setting("simulates_coverage"),
        settings=plan.setting("config.logs"),
        command=plan.script("simulate.py"),
    shell:
        "{params.command} > {log:q} 2>&1"


rule predict:
    """Predict the measured picks with one study's models."""
    input:
        wells=plan.parts("ingest", "wells"),
        measured_picks=plan.parts("ingest", "measured_picks"),
        layers=plan.parts("block", "layers"),
    output:
        picks=plan.work("predict/{batch}.{study}.{key}.picks.parquet"),
    log:
        plan.work("predict/{batch}.{study}.{key}.log"),
    group:
        "batch"
    resources:
        **plan.resources("predict"),
    params:
        study=plan.setting("study_name"),
        models=plan.setting("study.models"),
        averaged=plan.setting("overburden_is_averaged"),
        command=plan.script("predict.py"),
    shell:
        "{params.command} > {log:q} 2>&1"
