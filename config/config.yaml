# What `make run` and plain `snakemake` run: the default studies on three examples, with a waveform to judge them,
# and their angle gathers.
wells: ["data/basin_*.las"]
studies:
  samples:
    frequencies_hz: [30]
  blocked:
    blocking: {method: thickness, thickness_m: 10}
    frequencies_hz: [30]
  wavelength:
    blocking: wavelength
    models: [thickness, slant, moveout]
    frequencies_hz: [30]
  compact:
    blocking: compact
    frequencies_hz: [30]
synthetics:
  default: {frequency_hz: 30}
