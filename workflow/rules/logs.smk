"""From the users' files to layers.

A rule has a job for each `batch`, `study`, `upscaling` or `waveform` in its outputs' names. Their `key` is a hash of
the job's inputs, params and code. slantwise.pipeline.planning.rule_parser says what `plan` offers.
"""


rule ingest:
    """Read a batch of logs and their side files into conditioned logs."""
    output:
        wells=plan.work("ingest/{batch}.{key}.wells.parquet"),
        qc=plan.work("ingest/{batch}.{key}.qc.parquet"),
        samples=plan.work("ingest/{batch}.{key}.samples.parquet"),
        tops=plan.work("ingest/{batch}.{key}.tops.parquet"),
        checkshots=plan.work("ingest/{batch}.{key}.checkshots.parquet"),
        time_depth=plan.work("ingest/{batch}.{key}.time_depth.parquet"),
        anisotropy=plan.work("ingest/{batch}.{key}.anisotropy.parquet"),
        overburden=plan.work("ingest/{batch}.{key}.overburden.parquet"),
        measured_picks=plan.work("ingest/{batch}.{key}.measured_picks.parquet"),
        sonic_samples=plan.work("ingest/{batch}.{key}.sonic_samples.parquet"),
        well_paths=plan.work("ingest/{batch}.{key}.well_paths.parquet"),
        documents=plan.work("ingest/{batch}.{key}.documents.parquet"),
    log:
        plan.work("ingest/{batch}.{key}.log"),
    group:
        "batch"
    resources:
        **plan.resources("ingest"),
    params:
        # The files to read. As inputs they would be followed by date, and one that is missing would stop all wells.
        sources=plan.setting("sources", follow="contents"),
        settings=plan.setting("config.logs"),
        overburden=plan.setting("config.first_overburden", when="has_picks"),
        command=plan.script("ingest.py"),
    shell:
        "{params.command} > {log:q} 2>&1"


rule block:
    """Turn logs into one study's layers."""
    input:
        samples=plan.parts("ingest", "samples"),
        tops=plan.parts("ingest", "tops"),
        overburden=plan.parts("ingest", "overburden"),
        anisotropy=plan.parts("ingest", "anisotropy"),
    output:
        layers=plan.work("block/{batch}.{study}.{key}.layers.parquet"),
        blockings=plan.work("block/{batch}.{study}.{key}.blockings.parquet"),
    log:
        plan.work("block/{batch}.{study}.{key}.log"),
    group:
        "batch"
    resources:
        **plan.resources("block"),
    params:
        study=plan.setting("study_name"),
        blocking=plan.setting("study.blocking"),
        overburden=plan.setting("study.overburden"),
        settings=plan.setting("config.logs"),
        tolerance=plan.setting("tolerance_s", when="compacts"),
        geometry=plan.setting("study.geometry", when="compacts"),
        waves=plan.setting("study.waves", when="compacts"),
        ends=plan.setting("study.waveform_ends", when="study.fits_waveform"),
        pick=plan.setting("study.waveform_pick", when="study.fits_waveform"),
        command=plan.script("block.py"),
    shell:
        "{params.command} > {log:q} 2>&1"


rule upscale:
    """Write one running Backus average of each log."""
    input:
        wells=plan.parts("ingest", "wells"),
        samples=plan.parts("ingest", "samples"),
    output:
        upscaled=plan.work("upscale/{batch}.{upscaling}.{key}.upscaled.parquet"),
        documents=plan.work("upscale/{batch}.{upscaling}.{key}.documents.parquet"),
    log:
        plan.work("upscale/{batch}.{upscaling}.{key}.log"),
    group:
        "batch"
    resources:
        **plan.resources("upscale"),
    params:
        name=plan.setting("upscaling_name"),
        upscaling=plan.setting("upscaling"),
        command=plan.script("upscale.py"),
    shell:
        "{params.command} > {log:q} 2>&1"
