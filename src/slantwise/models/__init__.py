"""Models of a log: its blocks, overburden and equivalent media, and a study's geometry in them."""
