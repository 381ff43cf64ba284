# Run it from this folder:  slantwise run --config config.yaml
# Every key is optional. Paths count from the folder in which you run.

wells: [.]                  # LAS files, folders (searched in depth) and "globs"
well_sheet: wells.csv       # for single wells: name, curves, units, interval, survey, tops

logs:
  # vp: DTCO                # curves are found automatically; `slantwise inspect LOG` shows which
  # vs: DTSM
  # rho: RHOB
  density: measured         # or constant
  extent: p_and_s           # where both sonics were logged; or p
  gaps: fill                # or longest, or fail: what a gap over max_gap_m gets
  max_gap_m: 5
  despike: false

tolerance_ms: 2             # the error up to which a model is trusted

studies:
  samples:                  # any name; here each sample is a layer
    waves: [P]              # P, SV, SH
    offset_ratios: {start: 0, stop: 2, step: 0.1}   # or offsets_m, or takeoff_deg
    models: [thickness, slant]                      # also traveltime, fitted
    frequencies_hz: [30]    # your data's peak frequency; remove it for a quick run without waveforms
  blocked:
    blocking: {method: thickness, thickness_m: 10}  # or tops, or changepoint
    offset_ratios: {start: 0, stop: 2, step: 0.1}
    frequencies_hz: [30]
    # source_depths_m: [2300]                       # default: the top of the log
    # receiver_depths_m: [3000]                     # default: its base

# upscaling:                # running Backus averages, as Parquet and LAS
#   seismic: {window: gaussian, frequency_hz: 30}
