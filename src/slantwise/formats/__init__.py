"""Users' bytes as curves and tables."""
