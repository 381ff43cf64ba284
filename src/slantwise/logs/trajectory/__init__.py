"""The well path, from a survey or the log's own curves, and the elevations in its header."""
