"""True vertical depth of samples and tops, and the datum that it counts from."""
