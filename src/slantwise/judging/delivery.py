"""The models that a user takes away: which they are, and their layers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slantwise.judging.records import Verdict
from slantwise.models.geometry import Route
from slantwise.models.media import Passage
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Medium


class Delivery(NamedTuple):
    """`routes` are those on which `verdict` tested the layers. Above `log_top`, all is assumed."""

    verdict: Verdict
    layers: Layers
    routes: list[Route]
    log_top: float
    frequency: float
    misfits: dict[str, float]  # of a compact model's waves against the smoothed log's, from top to base


def worth_delivering(verdicts: list[Verdict]) -> Iterator[Verdict]:
    """Each recommended model and each compact one, once, with its most trusted verdict. They come in that order."""
    recommended = [row for row in verdicts if row.recommended and row.one_model]
    compact = [row for row in verdicts if (row.blocking, row.model) == ("compact", "fermat")]
    seen = set()
    for row in (*recommended, *compact):
        if (row.study, row.model) not in seen:
            seen.add((row.study, row.model))
            yield row


def medium_in_place(medium: Medium, layers: Layers, route: Route, averaged_from: float) -> Layers:
    """The medium as a layer across the route, below any water and any layers above `averaged_from`."""
    depths = [depth for leg in route.legs for depth in leg]
    crossed = layers.between(min(depths), max(depths))
    passage = Passage(crossed, averaged_from)
    if not len(passage.rock):
        return crossed
    kept = ~passage.counted | (np.arange(len(crossed)) == passage.counted.argmax())
    replaced = passage.counted[kept]
    constants = [
        np.where(replaced, new, old[kept]) for new, old in zip(medium.constants, crossed.constants, strict=True)
    ]
    thickness = np.where(replaced, passage.height, crossed.thickness[kept])
    return Layers.of(Medium(*constants), thickness, crossed.top[0] + np.append(0, np.cumsum(thickness[:-1])))
