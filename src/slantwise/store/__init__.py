"""Results on disk: Parquet parts, atomic files and CSV."""
