"""Writes traveltime grids as NonLinLoc's TIME2D files: a text header, and the times as raw floats."""

from slantwise.physics.medium import Array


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
