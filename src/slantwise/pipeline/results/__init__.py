"""The results folder: its lock, what it remembers, and how files are published in it."""
