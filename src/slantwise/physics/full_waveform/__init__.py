"""Seismograms of a point source in layered rock, and the picking of their arrivals."""
