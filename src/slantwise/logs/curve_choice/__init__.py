"""Choosing the depth, sonic and density curves of a file, and their units."""
