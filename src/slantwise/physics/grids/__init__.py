"""Traveltime grids: the time from a station to every depth and offset."""
