"""Finding the wells that a config names."""
