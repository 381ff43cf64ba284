"""From a file's curves to a conditioned log: curve choice, depth, repairs and calibration."""
