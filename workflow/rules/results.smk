"""From traveltimes to verdicts, and from batches to the results for all wells."""


rule judge:
    """Compare each model with each reference, and rank them."""
    input:
        wells=plan.parts("ingest", "wells"),
        qc=plan.parts("ingest", "qc"),
        samples=plan.parts("ingest", "samples"),
        overburden=plan.parts("ingest", "overburden"),
        layers=plan.parts("block", "layers"),
        blockings=plan.parts("block", "blockings"),
        rays=plan.parts("trace", "rays"),
        media=plan.parts("average", "media"),
        traveltimes=plan.parts("average", "traveltimes"),
        picks=plan.parts("predict", "picks", when="has_picks"),
        waveform_times=plan.parts("simulate", "waveform_times"),
        waveform_traces=plan.parts("simulate", "waveform_traces"),
        coverage_times=plan.parts("simulate", "coverage_times"),
        upscaled=plan.parts("upscale", "upscaled"),
    output:
        wells=plan.work("judge/{batch}.{key}.wells.parquet"),
        qc=plan.work("judge/{batch}.{key}.qc.parquet"),
        waveform_times=plan.work("judge/{batch}.{key}.waveform_times.parquet"),
        waveform_traces=plan.work("judge/{batch}.{key}.waveform_traces.parquet"),
        waveform_errors=plan.work("judge/{batch}.{key}.waveform_errors.parquet"),
        wavelength_errors=plan.work("judge/{batch}.{key}.wavelength_errors.parquet"),
        coverage=plan.work("judge/{batch}.{key}.coverage.parquet"),
        summary=plan.work("judge/{batch}.{key}.summary.parquet"),
        verdicts=plan.work("judge/{batch}.{key}.verdicts.parquet"),
        models=plan.work("judge/{batch}.{key}.models.parquet"),
        other_models=plan.work("judge/{batch}.{key}.other_models.parquet"),
        warnings=plan.work("judge/{batch}.{key}.warnings.parquet"),
        documents=plan.work("judge/{batch}.{key}.documents.parquet"),
    log:
        plan.work("judge/{batch}.{key}.log"),
    group:
        "batch"
    resources:
        **plan.resources("judge"),
    params:
        studies=plan.setting("config.studies"),
        tolerance=plan.setting("tolerance_s"),
        settings=plan.setting("config.logs"),
        command=plan.script("judge.py"),
    shell:
        "{params.command} > {log:q} 2>&1"


rule draw:
    """Make each well's page."""
    input:
        qc=plan.parts("judge", "qc"),
        samples=plan.parts("ingest", "samples"),
        tops=plan.parts("ingest", "tops"),
        checkshots=plan.parts("ingest", "checkshots"),
        anisotropy=plan.parts("ingest", "anisotropy"),
        layers=plan.parts("block", "layers"),
        rays=plan.parts("trace", "rays"),
        media=plan.parts("average", "media"),
        traveltimes=plan.parts("average", "traveltimes"),
        picks=plan.parts("predict", "picks", when="has_picks"),
        wells=plan.parts("judge", "wells"),
        waveform_times=plan.parts("judge", "waveform_times"),
        waveform_traces=plan.parts("judge", "waveform_traces"),
        waveform_errors=plan.parts("judge", "waveform_errors"),
        wavelength_errors=plan.parts("judge", "wavelength_errors"),
        coverage=plan.parts("judge", "coverage"),
        verdicts=plan.parts("judge", "verdicts"),
        models=plan.parts("judge", "models"),
        other_models=plan.parts("judge", "other_models"),
        warnings=plan.parts("judge", "warnings"),
        synthetics=plan.parts("synthesize", "synthetics", when="config.synthetics"),
        gathers=plan.parts("synthesize", "gathers", when="config.synthetics"),
        seismic_ties=plan.parts("synthesize", "seismic_ties", when="config.synthetics"),
        angle_ties=plan.parts("synthesize", "angle_ties", when="config.synthetics"),
        time_logs=plan.parts("synthesize", "time_logs", when="config.synthetics"),
        grids=plan.parts("grid", "grids", when="config.grids"),
        grid_maps=plan.parts("grid", "grid_maps", when="config.grids"),
    output:
        documents=plan.work("draw/{batch}.{key}.documents.parquet"),
    log:
        plan.work("draw/{batch}.{key}.log"),
    # Left till last, the pages keep the other cores busy while `aggregate` runs on one.
    priority: -2
    group:
        "batch"
    resources:
        **plan.resources("draw"),
    params:
        tolerance_ms=plan.setting("config.tolerance_ms"),
        command=plan.script("draw.py"),
    shell:
        "{params.command} > {log:q} 2>&1"


rule aggregate:
    """Join the batches into the tables for all wells, and write the wells' LAS, CSV and text files."""
    input:
        qc=plan.parts("judge", "qc"),
        samples=plan.parts("ingest", "samples"),
        tops=plan.parts("ingest", "tops"),
        checkshots=plan.parts("ingest", "checkshots"),
        time_depth=plan.parts("ingest", "time_depth"),
        anisotropy=plan.parts("ingest", "anisotropy"),
        time_depth_files=plan.parts("ingest", "documents"),
        layers=plan.parts("block", "layers"),
        blockings=plan.parts("block", "blockings"),
        rays=plan.parts("trace", "rays"),
        ray_layers=plan.parts("trace", "ray_layers"),
        media=plan.parts("average", "media"),
        traveltimes=plan.parts("average", "traveltimes"),
        picks=plan.parts("predict", "picks", when="has_picks"),
        upscaled=plan.parts("upscale", "upscaled"),
        upscaled_files=plan.parts("upscale", "documents"),
        wells=plan.parts("judge", "wells"),
        waveform_times=plan.parts("judge", "waveform_times"),
        waveform_traces=plan.parts("judge", "waveform_traces"),
        waveform_errors=plan.parts("judge", "waveform_errors"),
        wavelength_errors=plan.parts("judge", "wavelength_errors"),
        coverage=plan.parts("judge", "coverage"),
        summary=plan.parts("judge", "summary"),
        verdicts=plan.parts("judge", "verdicts"),
        models=plan.parts("judge", "models"),
        other_models=plan.parts("judge", "other_models"),
        warnings=plan.parts("judge", "warnings"),
        model_files=plan.parts("judge", "documents"),
        synthetics=plan.parts("synthesize", "synthetics", when="config.synthetics"),
        gathers=plan.parts("synthesize", "gathers", when="config.synthetics"),
        gather_errors=plan.parts("synthesize", "gather_errors", when="config.synthetics"),
        amplitude_layers=plan.parts("synthesize", "amplitude_layers", when="config.synthetics"),
        seismic_ties=plan.parts("synthesize", "seismic_ties", when="config.synthetics"),
        angle_ties=plan.parts("synthesize", "angle_ties", when="config.synthetics"),
        synthetic_files=plan.parts("synthesize", "documents", when="config.synthetics"),
        grids=plan.parts("grid", "grids", when="config.grids"),
        grid_files=plan.parts("grid", "documents", when="config.grids"),
    output:
        **plan.tables(),
        csv=report(plan.result("summary.csv"), caption="../report/summary.rst", category="Errors"),
    log:
        plan.work("aggregate/all.log"),
    resources:
        **plan.resources("aggregate"),
    params:
        moved=plan.setting("moved", when="moved"),
        taken=plan.setting("taken", when="taken"),
        command=plan.script("aggregate.py"),
    shell:
        "{params.command} > {log:q} 2>&1"


rule report:
    """Write the overview, the wells' pages and the record of the run."""
    input:
        wells=plan.parts("aggregate", "wells"),
        summary=plan.parts("aggregate", "summary"),
        verdicts=plan.parts("aggregate", "verdicts"),
        models=plan.parts("aggregate", "models"),
        other_models=plan.parts("aggregate", "other_models"),
        warnings=plan.parts("aggregate", "warnings"),
        traveltimes=plan.parts("aggregate", "traveltimes"),
        waveform_errors=plan.parts("aggregate", "waveform_errors"),
        wavelength_errors=plan.parts("aggregate", "wavelength_errors"),
        picks=plan.parts("aggregate", "picks"),
        synthetics=plan.parts("aggregate", "synthetics"),
        seismic_ties=plan.parts("aggregate", "seismic_ties"),
        grids=plan.parts("aggregate", "grids", when="config.grids"),
        pages=plan.parts("draw", "documents"),
    output:
        overview=plan.result("report.html"),
        record=report(plan.result("run.json"), caption="../report/run.rst", category="Provenance"),
    log:
        plan.work("report/all.log"),
    resources:
        **plan.resources("report"),
    params:
        config=plan.setting("config"),
        versions=plan.setting("versions"),
        code=plan.setting("code"),
        moved=plan.setting("moved", when="moved"),
        command=plan.script("report.py"),
    shell:
        "{params.command} > {log:q} 2>&1"
