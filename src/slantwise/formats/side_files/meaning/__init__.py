"""What the columns of a side file mean: their units, their datums, and where the source was."""
