# A marine walkaway VSP: shots at 6 m in the water, and receivers down the well.
wells: [data/synthetic_clastic.las]
studies:
  walkaway:
    blocking: compact
    source_depths_m: [6]
    receiver_depths_m: {start: 1800, stop: 2100, step: 100}
    offsets_m: {start: 0, stop: 2000, step: 200}
    models: [thickness, slant, moveout, fitted]
    frequencies_hz: [25]
    overburden:                   # assumed, since the log starts at 1500 m
      method: table
      averaged: false             # rays cross it layer by layer, and the media stand for the log alone
      layers:
        - {top_m: 0, vp_m_s: 1500, vs_m_s: 0}
        - {top_m: 90, vp_m_s: 2000, vs_m_s: 700}
        - {top_m: 600, vp_m_s: 2600, vs_m_s: 1150}
