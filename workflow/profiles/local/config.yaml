# One machine. `slantwise run` uses this; for plain Snakemake, pass --workflow-profile workflow/profiles/local.
cores: all
retries: 1
keep-going: true
rerun-incomplete: true
# The default scheduler starts a solver for every decision, which takes longer than many jobs do.
scheduler: greedy
