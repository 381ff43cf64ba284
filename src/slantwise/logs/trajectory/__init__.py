"""The well path and its datums, and the vertical depths of samples and tops along it."""
