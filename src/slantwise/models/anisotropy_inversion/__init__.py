"""Fitting a log's anisotropy to measured offset picks."""
