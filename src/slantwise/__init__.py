"""Backus averages and compact VTI models of well logs, and the rays that test them. Everything is in SI units."""

import sys
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from slantwise import physics
from slantwise.compat.importer import AliasImporter
from slantwise.version import __version__

if TYPE_CHECKING:
    from slantwise.notebook import read_log, run
    from slantwise.physics.averaging.backus import backus
    from slantwise.physics.averaging.moveout import moveout
    from slantwise.physics.averaging.smoothing import smooth
    from slantwise.physics.averaging.upscaling import upscale, window_length
    from slantwise.physics.grids.traveltimes import TraveltimeGrid, traveltime_grid
    from slantwise.physics.layers import Layers
    from slantwise.physics.medium import Medium
    from slantwise.physics.raytracing.arrivals import first_arrivals
    from slantwise.physics.raytracing.rays import Rays, shoot, trace
    from slantwise.physics.raytracing.wavefront import Arrival, arrival
    from slantwise.physics.reduction.compacting import compact
    from slantwise.physics.reduction.fitting import Fit, fit_medium
    from slantwise.physics.reflectivity.traces import PlaneWaves, plane_waves

__all__ = [
    "Arrival",
    "Fit",
    "Layers",
    "Medium",
    "PlaneWaves",
    "Rays",
    "TraveltimeGrid",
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
    "traveltime_grid",
    "upscale",
    "window_length",
]

# Each name is imported when it is first used, so that a job loads only what its step needs.
_NAMES_IN = {
    "notebook": ("read_log", "run"),
    "physics.averaging.backus": ("backus",),
    "physics.averaging.moveout": ("moveout",),
    "physics.averaging.smoothing": ("smooth",),
    "physics.averaging.upscaling": ("upscale", "window_length"),
    "physics.grids.traveltimes": ("TraveltimeGrid", "traveltime_grid"),
    "physics.layers": ("Layers",),
    "physics.medium": ("Medium",),
    "physics.raytracing.arrivals": ("first_arrivals",),
    "physics.raytracing.rays": ("Rays", "shoot", "trace"),
    "physics.raytracing.wavefront": ("Arrival", "arrival"),
    "physics.reduction.compacting": ("compact",),
    "physics.reduction.fitting": ("Fit", "fit_medium"),
    "physics.reflectivity.traces": ("PlaneWaves", "plane_waves"),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_IN.items():
        if name in names:
            return getattr(import_module(f"slantwise.{module}"), name)
    raise AttributeError(f"module 'slantwise' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def _submodule(package: str, name: str) -> Any:
    """Import a module that a program reaches as an attribute of its package, as in `sw.physics.rays`."""
    if not find_spec(f"{package}.{name}"):
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


sys.meta_path.insert(0, AliasImporter())
vars(physics)["__getattr__"] = partial(_submodule, "slantwise.physics")
