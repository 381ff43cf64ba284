# One machine. `slantwise run` uses this; for plain Snakemake, pass --workflow-profile workflow/profiles/local.
executor: local
cores: all
retries: 1
keep-going: true
rerun-incomplete: true
# The default scheduler starts a solver for every decision, which takes longer than many jobs do.
scheduler: greedy
# A part's name says what it holds, so Snakemake need not hash it for each job that reads it.
max-checksum-file-size: 0
