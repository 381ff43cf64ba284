"""A log's layers: blocking, smoothing, overburden and routes."""
