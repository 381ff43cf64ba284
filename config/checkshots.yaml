# A marine well tied to its checkshots, and shots in the sea that need no assumed velocities.
well_sheet: data/tied/wells.csv   # names the log and the checkshots, and gives the rig floor and the water depth
logs:
  datum: sea_level
studies:
  surface:
    blocking: compact
    overburden: {method: checkshots}
    source_depths_m: [6]
    receiver_depths_m: [1500, 1800, 2090]
    offsets_m: [0, 500, 1000, 1500]
    models: [thickness, slant, moveout]
    frequencies_hz: [30]
