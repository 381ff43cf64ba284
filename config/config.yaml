# What `make run` and plain `snakemake` run: the default studies on the examples, with a waveform to judge them.
wells: [data/]
studies:
  samples:
    frequencies_hz: [30]
  blocked:
    blocking: {method: thickness, thickness_m: 10}
    frequencies_hz: [30]
