"""Quality control: finding data that are not rock, and filling what is missing."""
