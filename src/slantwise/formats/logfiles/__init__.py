"""Opening a log of any format: LAS, DLIS or CSV, plain or in an archive."""
