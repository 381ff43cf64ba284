"""The released path of `physics.picking`."""

from slantwise.physics.picking import Pick, pick_first, pick_peak

__all__ = ["Pick", "pick_first", "pick_peak"]
