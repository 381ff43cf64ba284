"""Arrays in, arrays out, in SI units. Nothing here knows of files, tables or config."""
