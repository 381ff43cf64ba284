"""From calibrated logs to traveltime grids. The rules that read these tables ask for them only with `grids`."""


rule grid:
    """Compute the times from each station of one grid to its nodes, and write them for NonLinLoc."""
    input:
        wells=plan.parts("ingest", "wells"),
        samples=plan.parts("ingest", "samples"),
        overburden=plan.parts("ingest", "overburden"),
    output:
        grids=plan.work("grid/{batch}.{grid}.{key}.grids.parquet"),
        grid_maps=plan.work("grid/{batch}.{grid}.{key}.grid_maps.parquet"),
        documents=plan.work("grid/{batch}.{grid}.{key}.documents.parquet"),
    log:
        plan.work("grid/{batch}.{grid}.{key}.log"),
    # A user's workflow may constrain a wildcard of this name for its own rules.
    wildcard_constraints:
        grid=r"[\w-]+",
    priority: 1
    group:
        "batch"
    resources:
        **plan.resources("grid"),
    params:
        name=plan.setting("grid_name"),
        section=plan.setting("grid", follow="grid_without_path"),
        stations=plan.setting("stations"),
        settings=plan.setting("config.logs"),
        command=plan.script("grid.py"),
    shell:
        "{params.command} > {log:q} 2>&1"
