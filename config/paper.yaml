# The three experiments of Dalton and Kaderali on their ten-layer model.
wells: [data/ten_layers.las]
logs:
  density: constant
studies:
  vertical:
    offsets_m: [0]
    models: [thickness, slant, traveltime]
  takeoff_30:
    takeoff_deg: [30]
    ray_layers: true
  offset_7000:
    offsets_m: [7000]
    ray_layers: true
