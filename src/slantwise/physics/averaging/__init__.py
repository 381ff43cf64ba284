"""Backus and moveout averages of layers, whole or in a running window."""
