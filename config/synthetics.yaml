# An angle gather of a well with checkshots, the cost of two usual windows, and a tie to a seismic trace.
well_sheet: data/tied/wells.csv   # its column `seismic` names the trace, whose own wavelet the tie uses
studies:
  compact: {blocking: compact}
upscaling:
  textbook: {frequency_hz: 30}
  ten_metres: {length_m: 10}
synthetics:
  full_stack:
    angles_deg: {start: 0, stop: 40, step: 5}
    frequency_hz: 30
    tolerance: 0.1
