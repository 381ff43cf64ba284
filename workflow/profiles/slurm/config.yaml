# A Slurm cluster: `slantwise run --profile slurm`, or --workflow-profile workflow/profiles/slurm.
# All the steps of a batch go into one Slurm job, which asks for up to `cores` CPUs.
executor: slurm
jobs: 200
cores: 2
retries: 2
keep-going: true
rerun-incomplete: true
scheduler: greedy
latency-wait: 60
# A part's name says what it holds, so Snakemake need not hash it for each job that reads it.
max-checksum-file-size: 0
