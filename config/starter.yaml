# Run it from this folder:  slantwise run --config config.yaml
# Every key is optional. Paths count from the folder in which you run.

wells: [.]                  # LAS or DLIS files, folders (searched in depth) and "globs"
well_sheet: wells.csv       # for single wells: curves, interval, survey, tops, elevation, checkshots, picks

logs:
  # vp: DTCO                # curves are found automatically; `slantwise inspect LOG` shows which
  # vs: DTSM
  # rho: RHOB
  density: measured         # or constant
  extent: p_and_s           # where both sonics were logged; or p
  gaps: fill                # or longest, or fail: what a gap over max_gap_m gets
  max_gap_m: 5
  despike: false
  # datum: sea_level        # count all depths from the sea, and not from each log's own zero
  # anisotropy: {method: gamma_ray, epsilon: 0.2, delta: 0.05, gamma: 0.2}   # shale's own, assumed

tolerance_ms: 2             # the error up to which a model is trusted

studies:
  compact: &survey          # any name; `<<: *survey` below repeats these keys
    blocking: {method: compact}                     # a few layers that follow the wave
    waves: [P]              # P, SV, SH
    offset_ratios: {start: 0, stop: 2, step: 0.1}   # or offsets_m, or takeoff_deg
    frequencies_hz: [30]    # your data's peak frequency; remove it for a quick run without waveforms
    # source_depths_m: [2300]                       # default: the top of the log
    # receiver_depths_m: [3000]                     # default: its base
    # overburden: checkshots                        # lets a source stand above the log
  wavelength:
    <<: *survey
    blocking: wavelength    # the log, smoothed over the local wavelength
    models: [thickness, slant, moveout]             # single media; also traveltime, fitted
  blocked:
    <<: *survey
    blocking: {method: thickness, thickness_m: 10}  # or tops, or changepoint
  samples:
    <<: *survey
    blocking: none          # each sample is a layer

# upscaling:                # running Backus averages, as Parquet and LAS
#   seismic: {window: gaussian, frequency_hz: 30}
