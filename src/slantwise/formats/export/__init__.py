"""Writers of the file formats that other programs import."""
