"""Writes traveltime grids as NonLinLoc's TIME2D files: a text header, and the times as raw floats."""

import re

from slantwise.physics.medium import Array

_LONGEST_LABEL_BYTES = 60  # NonLinLoc has room for 63
_KEYWORDS = ("TRANS", "TRANSFORM", "CASCADING_GRID")  # a header's line that starts so is not read as the station's


def station_label(name: str) -> str:
    """Make of any name one word that can stand in a header and in a file's name. Most names stay as they are."""
    label = re.sub(r"[^\w.+-]|\.(?=\.)", "_", name).encode()[:_LONGEST_LABEL_BYTES].decode(errors="ignore")
    return f"{label}_" if label in _KEYWORDS else label


def file_stem(wave: str, label: str) -> str:
    """Name a grid's two files, but for their endings `.hdr` and `.buf`."""
    return f"layer.{wave}.{label}.time"


def header(
    shape: tuple[int, int], top: float, steps: tuple[float, float], label: str, place: tuple[float, float, float]
) -> str:
    """Write the header of a grid of depths × offsets, which starts at the depth `top` and the offset 0.

    `steps` are those in depth and offset, and `place` is the station's x, y and depth. All are in m.
    """
    (depths, offsets), (down, across) = shape, steps
    nodes = f"1 {offsets} {depths} {_km(0, 0, top, across, across, down)} TIME2D FLOAT"
    return f"{nodes}\n{label} {_km(*place)}\nTRANSFORM  NONE\n"


def buffer(time: Array) -> bytes:
    """Pack times (s), given as depths × offsets, as little-endian float32 with depth varying fastest."""
    return time.T.astype("<f4").tobytes()


def _km(*metres: float) -> str:
    return " ".join(f"{length / 1000:z.12g}" for length in metres)
