"""Verdicts and cautions as sentences, for the pages, the exported files and the terminal."""
