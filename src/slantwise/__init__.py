"""Equivalent media of well logs, and the rays that test them. Everything is in SI units."""

import sys

from slantwise.aliases import AliasImporter
from slantwise.physics.backus import backus
from slantwise.physics.fitting import Fit, fit_medium
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Medium
from slantwise.physics.rays import Rays, shoot, trace
from slantwise.physics.upscaling import upscale, window_length
from slantwise.physics.wavefront import Arrival, arrival
from slantwise.version import __version__

sys.meta_path.append(AliasImporter())

__all__ = [
    "Arrival",
    "Fit",
    "Layers",
    "Medium",
    "Rays",
    "__version__",
    "arrival",
    "backus",
    "fit_medium",
    "shoot",
    "trace",
    "upscale",
    "window_length",
]
