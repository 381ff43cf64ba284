"""Measured times in a well: checks on levels and picks, drift, and sensitivity to the rock."""
