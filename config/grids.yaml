# Traveltime grids for locating events, from an array of six stations in a synthetic well.
wells: [data/basin_platform.las]
studies:
  compact: {blocking: compact}
grids:
  array:
    stations: data/microseismic/stations.csv
    depths_m: {start: 2000, stop: 2695, step: 5}
    offsets_m: {start: 0, stop: 600, step: 5}
    waves: [P, SH]
    frequency_hz: 80
