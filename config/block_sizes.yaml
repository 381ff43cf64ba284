# How coarsely may these logs be blocked at 30 Hz? The studies share one geometry, so they share its waveforms.
wells: [data/synthetic_clastic.las, data/synthetic_carbonate.las]
studies:
  samples: &survey
    offset_ratios: {start: 0, stop: 1.5, step: 0.25}
    frequencies_hz: [30]
  2 m:
    <<: *survey
    blocking: {method: thickness, thickness_m: 2}
  10 m:
    <<: *survey
    blocking: {method: thickness, thickness_m: 10}
  50 m:
    <<: *survey
    blocking: {method: thickness, thickness_m: 50}
upscaling:
  10 m: {window: boxcar, length_m: 10}
  30 Hz: {window: gaussian, frequency_hz: 30}
