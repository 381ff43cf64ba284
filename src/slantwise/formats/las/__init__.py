"""The LAS reader."""
