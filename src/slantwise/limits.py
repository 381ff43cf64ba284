"""Sizes past which input is refused at once. All lie far above real use."""

LAS_BYTES = 1024**3
CSV_LOG_BYTES = 256 * 1024**2
SHEET_BYTES = 64 * 1024**2
# Parsing takes about 1 kB of memory a row. Real files of a thousand wells have a fifth as many.
SHEET_ROWS = 1_000_000
SHEET_CELLS = 10_000_000
CONFIG_BYTES = 16 * 1024**2
LINE_BYTES = 100_000
SETS_IN_A_FILE = 200
SAMPLES = 10_000_000
LOG_LINES = 30_000_000  # a wrapped row takes several
CSV_LOG_CELLS = 40_000_000
DEPTH_M = 1_000_000.0
STUDIES = 100
FREQUENCIES = 20
VALUES_IN_A_LIST = 100_000
OFFSET_M = 10_000_000.0
RAYS_PER_WELL = 1_000_000
WAVEFORMS_PER_WELL = 20_000
BLOCKS = 5_000_000
RAY_LAYER_ROWS = 10_000_000
# Of one well's grid, over all its stations and waves. A time takes four bytes in the files.
GRID_TIMES = 50_000_000
GRID_MINUTES = 120
