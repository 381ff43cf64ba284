# From a log, checkshots and walkaway picks to a compact VTI model. The true shale has ε 0.2 and δ 0.07.
well_sheet: data/walkaway/wells.csv   # names the three files, and gives the rig floor and the water depth
logs:
  datum: sea_level
  anisotropy:                         # a first guess for pure shale
    method: gamma_ray
    clean_api: 35
    shale_api: 120
    epsilon: 0.1
    delta: 0.03
    gamma: 0.15
    fit: picks
studies:
  compact: &survey
    blocking: {method: compact, frequency_hz: 30, max_layers: 12}
    overburden: {method: checkshots, epsilon: 0.06, delta: 0.02, averaged: false}
    source_depths_m: [6]
    offsets_m: {start: 0, stop: 1800, step: 300}
    models: [thickness, slant, moveout]
  blocked:
    <<: *survey
    blocking: {method: thickness, thickness_m: 50}
