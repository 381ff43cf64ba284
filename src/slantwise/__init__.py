"""Equivalent media of well logs, and the rays that test them. Everything is in SI units."""

import sys
from typing import TYPE_CHECKING, Any

from slantwise.aliases import AliasImporter
from slantwise.physics.arrivals import first_arrivals
from slantwise.physics.backus import backus
from slantwise.physics.compacting import compact
from slantwise.physics.fitting import Fit, fit_medium
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Medium
from slantwise.physics.moveout import moveout
from slantwise.physics.rays import Rays, shoot, trace
from slantwise.physics.smoothing import smooth
from slantwise.physics.upscaling import upscale, window_length
from slantwise.physics.wavefront import Arrival, arrival
from slantwise.version import __version__

if TYPE_CHECKING:
    from slantwise.notebook import read_log, run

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
    "compact",
    "first_arrivals",
    "fit_medium",
    "moveout",
    "read_log",
    "run",
    "shoot",
    "smooth",
    "trace",
    "upscale",
    "window_length",
]


def __getattr__(name: str) -> Any:
    """Reading files and running the workflow need heavy libraries, which the physics does without."""
    if name not in ("read_log", "run"):
        raise AttributeError(f"module 'slantwise' has no attribute {name!r}")
    from slantwise import notebook

    return getattr(notebook, name)
