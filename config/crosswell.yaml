# A crosswell survey between wells 200 m apart, taking the log to hold for both. Rays go down and up.
wells: [data/synthetic_clastic.las]
studies:
  crosswell:
    blocking: {method: changepoint, min_thickness_m: 2}
    waves: [P, SV, SH]
    source_depths_m: [1650, 1800, 1950]
    receiver_depths_m: {start: 1600, stop: 2000, step: 100}
    offsets_m: [200]
    frequencies_hz: [120]
