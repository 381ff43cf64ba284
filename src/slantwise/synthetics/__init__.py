"""A well's synthetic seismograms: its angle gathers, what averaging costs them, and the tie to a real trace."""
