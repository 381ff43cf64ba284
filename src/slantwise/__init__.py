"""Backus averages and compact VTI models of well logs, and the rays that test them. Everything is in SI units."""

import sys
from functools import partial
from typing import TYPE_CHECKING, Any

from slantwise import physics
from slantwise.aliases import AliasImporter, old_submodule
from slantwise.physics.averaging.backus import backus
from slantwise.physics.averaging.moveout import moveout
from slantwise.physics.averaging.smoothing import smooth
from slantwise.physics.averaging.upscaling import upscale, window_length
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Medium
from slantwise.physics.raytracing.arrivals import first_arrivals
from slantwise.physics.raytracing.rays import Rays, shoot, trace
from slantwise.physics.raytracing.wavefront import Arrival, arrival
from slantwise.physics.reduction.compacting import compact
from slantwise.physics.reduction.fitting import Fit, fit_medium
from slantwise.version import __version__

if TYPE_CHECKING:
    from slantwise.notebook import read_log, run
    from slantwise.physics.reflectivity.traces import PlaneWaves, plane_waves

sys.meta_path.append(AliasImporter())
vars(physics)["__getattr__"] = partial(old_submodule, "physics")

__all__ = [
    "Arrival",
    "Fit",
    "Layers",
    "Medium",
    "PlaneWaves",
    "Rays",
    "__version__",
    "arrival",
    "backus",
    "compact",
    "first_arrivals",
    "fit_medium",
    "moveout",
    "plane_waves",
    "read_log",
    "run",
    "shoot",
    "smooth",
    "trace",
    "upscale",
    "window_length",
]


def __getattr__(name: str) -> Any:
    """Import the functions that need heavy libraries only when they are first used."""
    if name in ("PlaneWaves", "plane_waves"):
        from slantwise.physics.reflectivity import traces

        return getattr(traces, name)
    if name not in ("read_log", "run"):
        raise AttributeError(f"module 'slantwise' has no attribute {name!r}")
    from slantwise import notebook

    return getattr(notebook, name)
