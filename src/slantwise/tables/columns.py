"""The kinds of column, and those that several tables share."""

from typing import NamedTuple


class Column(NamedTuple):
    name: str
    type: str  # text, float, int, bool or floats
    meaning: str


class OptionalColumn(Column):
    """A column that a step may leave out of its rows. It is then empty: NaN, no text, zero or false."""


class Table(NamedTuple):
    row: str
    columns: list[Column]


def number(name: str, meaning: str) -> Column:
    return Column(name, "float", meaning)


def text(name: str, meaning: str) -> Column:
    return Column(name, "text", meaning)


def optional(*columns: Column) -> list[Column]:
    """Mark columns that apply to only some rows. Leaving out any other column is an error."""
    return [OptionalColumn(*column) for column in columns]


CURVES = {"vp": "P", "vs": "S", "rho": "density"}
WELL = text("well", "The well's name.")
STUDY = text("study", "The study's name.")
WAVE = text("wave", "P, SV or SH.")
PAIR = [
    WELL,
    STUDY,
    WAVE,
    number("source_depth_m", "Vertical depth."),
    number("receiver_depth_m", "Vertical depth."),
    number("offset_m", "Horizontal distance."),
    number("offset_ratio", "Offset over the vertical distance travelled, down and up."),
]
MODEL = text("model", "thickness, slant, traveltime, fitted or moveout.")
ANY_MODEL = text("model", "An equivalent medium, or fermat for the layered model.")
FREQUENCY = number("frequency_hz", "The Ricker wavelet's peak frequency.")
SPEEDS = [
    number("vp_m_s", "Vertical P velocity."),
    number("vs_m_s", "Vertical S velocity."),
    number("rho_kg_m3", "Density."),
]
STIFFNESSES = [number(f"c{index}_pa", "Stiffness.") for index in (11, 13, 33, 44, 66)]
THOMSEN = [number(name, "Thomsen parameter.") for name in ("epsilon", "delta", "gamma")]
SHEAR_ESTIMATED = Column("shear_estimated", "bool", "Some of the shear behind this row was estimated, not logged.")
OVERBURDEN_SHARE = number("overburden_share", "Share of the vertical distance in the overburden.")


def flags(meaning: str) -> list[Column]:
    return [text(f"{curve}_flag", meaning) for curve in CURVES]
