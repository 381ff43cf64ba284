"""Fills the templates. Everything is escaped, and data for scripts go in as JSON."""

import math
import re
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape
from numpy.typing import ArrayLike

from slantwise.store.files import safe_name
from slantwise.version import __version__

ASSETS = Path(__file__).parent / "assets"


def page_path(well: str) -> str:
    return f"report/wells/{safe_name(well)}.html"


def rounded(values: ArrayLike, decimals: int) -> Any:
    """Round a number or an array for JSON, with null in place of NaN."""
    array = np.round(np.asarray(values, dtype=float), decimals) + 0.0
    if np.isfinite(array).all():
        return array.astype(int).tolist() if decimals == 0 else array.tolist()
    return [value if math.isfinite(value) else None for value in array.tolist()] if array.ndim else None


def _fixed(value: float, decimals: int) -> str:
    return f"{value:z.{decimals}f}" if math.isfinite(value) else "–"


def _prose(message: str) -> Markup:
    """Escape a message, and show the settings that it names in backticks as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(message))))


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(Path(__file__).parent / "templates")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["fixed"], environment.tests["finite"] = _fixed, math.isfinite
    environment.filters["prose"] = _prose
    return environment


def render(template: str, **content: Any) -> str:
    return _environment().get_template(template).render(version=__version__, **content)
