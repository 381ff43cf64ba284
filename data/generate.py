"""Writes the example logs beside this file. All are synthetic, and the same on every run."""

import sys
from pathlib import Path
from typing import NamedTuple

import lasio
import numpy as np
from scipy.signal import lfilter

FOOT_M = 0.3048
STEP_M = 0.1524
SHORT_FORMATS = {"m": "%.4f", "gAPI": "%.0f", "us/ft": "%.2f", "g/cm3": "%.3f"}
# Table 1 of Dalton and Kaderali (arXiv 1601.02966), after Brisco (2014), in km/s.
TEN_LAYER_VP = [3.25, 4.53, 5.58, 3.85, 5.67, 4.00, 4.05, 4.25, 5.61, 4.16]
TEN_LAYER_VS = [1.42, 2.11, 1.70, 1.62, 1.71, 1.60, 2.52, 2.08, 2.83, 1.94]


class Rock(NamedTuple):
    vp: float
    vp_vs: float
    rho: float
    mean_bed_m: float


SHALE, SAND = Rock(2900, 2.05, 2380, 5.0), Rock(3550, 1.68, 2290, 3.0)
CEMENTED, MARL = Rock(4900, 1.70, 2590, 0.4), Rock(3900, 1.95, 2490, 12.0)
LIMESTONE, DOLOMITE = Rock(5300, 1.87, 2640, 25.0), Rock(6100, 1.80, 2780, 14.0)


def rock_column(seed: int, top: float, samples: int, rocks: list[Rock]) -> tuple[np.ndarray, ...]:
    """Depth, vP, vS and density of random beds that compact with depth, as a sonic tool smooths them."""
    random = np.random.default_rng(seed)
    depth = top + STEP_M * np.arange(samples)
    beds = np.array(rocks)[random.integers(len(rocks), size=samples)]
    bed = np.searchsorted(np.cumsum(random.exponential(beds[:, 3])), depth - top)
    vp, vp_vs, rho = (beds[:, :3] * random.normal(1, [0.04, 0.02, 0.012], (samples, 3)))[bed].T

    def texture(size: float) -> np.ndarray:
        return 1 + size * _texture(random, samples)

    vp = vp * texture(0.025) * (1 + 0.1 * np.tanh((depth - top) / 1000))
    vs = 1 / _as_logged(vp_vs * texture(0.015) / vp)
    return depth, 1 / _as_logged(1 / vp), vs, _as_logged(rho * texture(0.008))


class Formation(NamedTuple):
    """Beds drawn from `rocks`. `cement` scales their speeds."""

    name: str
    thickness_m: float
    rocks: list[Rock]
    cement: float = 1.0


class Basin(NamedTuple):
    """Curves in SI units, gamma ray in API units, and each formation's name and top."""

    depth: np.ndarray
    vp: np.ndarray
    vs: np.ndarray
    rho: np.ndarray
    gamma_ray: np.ndarray
    tops: list[tuple[str, float]]


GAMMA_RAY_API = {SHALE: 115, SAND: 40, CEMENTED: 30, MARL: 65, LIMESTONE: 18, DOLOMITE: 24}
SHELF = [
    Formation("Upper Shale", 260, [SHALE] * 6 + [SAND]),
    Formation("Channel Sand", 150, [SAND] * 4 + [SHALE, CEMENTED], 1.03),
    Formation("Seal Shale", 190, [SHALE] * 9 + [CEMENTED], 0.97),
    Formation("Reservoir Sand", 170, [SAND] * 3 + [SHALE, CEMENTED, CEMENTED], 1.1),
    Formation("Basal Marl", 130, [MARL] * 3 + [SHALE, CEMENTED], 1.05),
]
PLATFORM = [
    Formation("Upper Marl", 90, [MARL] * 3 + [LIMESTONE]),
    Formation("Platform Limestone", 270, [LIMESTONE] * 4 + [MARL], 0.95),
    Formation("Basin Shale", 240, [SHALE] * 5 + [CEMENTED], 1.02),
    Formation("Lower Marl", 200, [MARL] * 3 + [SHALE], 1.02),
]
DELTA = [
    Formation("Delta Front", 240, [SHALE, SHALE, SAND, SAND, SAND]),
    Formation("Prodelta Clay", 260, [SHALE] * 8 + [SAND], 0.92),
    Formation("Lower Delta", 250, [SHALE] * 3 + [SAND] * 3 + [CEMENTED], 1.02),
]


def basin_column(seed: int, top: float, formations: list[Formation], step: float = 2 * STEP_M) -> Basin:
    """A well through formations of thin beds. The shales and sands compact with burial, and stiffen most in shear."""
    random = np.random.default_rng(seed)
    edges = top + np.cumsum([0, *(formation.thickness_m for formation in formations)])
    depth = np.arange(top, edges[-1], step)
    columns = np.empty((6, len(depth)))
    for formation, start, end in zip(formations, edges, edges[1:], strict=False):
        inside = (depth >= start) & (depth < end)
        rocks = [formation.rocks[index] for index in random.integers(len(formation.rocks), size=inside.sum())]
        beds = np.array([[*rock[:3], GAMMA_RAY_API[rock], rock in (SHALE, SAND), formation.cement] for rock in rocks])
        beds[:, :4] *= random.normal(1, [0.025, 0.02, 0.01, 0.08], (len(rocks), 4))
        bases = np.cumsum(random.exponential([min(rock.mean_bed_m, 6) / 2 for rock in rocks]))
        columns[:, inside] = beds[np.searchsorted(bases, depth[inside] - start)].T
    vp, vp_vs, rho, gamma_ray, compacts, cement = columns
    looseness = compacts * (np.exp(-depth / 1500) - np.exp(-2000 / 1500))  # zero at 2 km
    vp = vp * cement * (1 - 0.65 * looseness) * (1 + 0.02 * _texture(random, len(depth)))
    vs = vp / (vp_vs * (1 + 0.6 * looseness) * (1 + 0.012 * _texture(random, len(depth))))
    rho = rho * (1 - 0.22 * looseness) * (1 + 0.008 * _texture(random, len(depth)))
    gamma_ray = gamma_ray + 4 * _texture(random, len(depth))
    tops = [(formation.name, float(edge)) for formation, edge in zip(formations, edges, strict=False)]
    return Basin(depth, 1 / _as_logged(1 / vp), 1 / _as_logged(1 / vs), _as_logged(rho), _as_logged(gamma_ray), tops)


def basin_curves(basin: Basin) -> dict[str, tuple[str, np.ndarray]]:
    """The curves for `write`, in the units that most logs have."""
    slowness = {"DTCO": ("us/ft", 1e6 * FOOT_M / basin.vp), "DTSM": ("us/ft", 1e6 * FOOT_M / basin.vs)}
    return {"DEPT": ("m", basin.depth), "GR": ("gAPI", basin.gamma_ray), **slowness, "RHOB": ("g/cm3", basin.rho / 1e3)}


def _texture(random: np.random.Generator, samples: int) -> np.ndarray:
    return lfilter([0.53], [1, -0.85], random.normal(size=samples))


def _as_logged(values: np.ndarray) -> np.ndarray:
    return np.convolve(np.pad(values, 1, mode="edge"), np.ones(3) / 3, "valid")


def write(
    path: Path, remark: str, curves: dict[str, tuple[str, np.ndarray]], formats: dict[int, str] | None = None
) -> None:
    las = lasio.LASFile()
    las.well["WELL"].value = f"SYNTHETIC {path.stem.removeprefix('synthetic_')}"
    las.well["NULL"].value = -999.25
    las.other = f"Synthetic, not a real well. {remark}"
    for mnemonic, (unit, values) in curves.items():
        las.append_curve(mnemonic, values, unit=unit)
    with path.open("w", newline="\n") as file:
        las.write(file, version=2.0, fmt="%.4f", column_fmt=formats or {}, len_numeric_field=-1, lhs_spacer="")


def main(folder: Path) -> None:
    curves = {"DEPT": ("m", np.arange(50.0, 1000, 100)), "VP": ("km/s", np.array(TEN_LAYER_VP))}
    curves |= {"VS": ("km/s", np.array(TEN_LAYER_VS)), "RHOB": ("kg/m3", np.full(10, 2400.0))}
    write(folder / "ten_layers.las", "The ten-layer model of Dalton and Kaderali, at constant density.", curves)

    depth, vp, vs, rho = rock_column(1, 1500, 4000, [SHALE, SHALE, SHALE, SAND, SAND, CEMENTED])
    vs[1800:1815] = np.nan
    curves = {"DEPT": ("m", depth), "DTCO": ("us/m", 1e6 / vp), "DTSM": ("us/m", 1e6 / vs), "RHOB": ("kg/m3", rho)}
    write(folder / "synthetic_clastic.las", "Thin sands and shales with cemented streaks; a short shear gap.", curves)

    depth, vp, vs, rho = rock_column(2, 7000 * FOOT_M, 4500, [LIMESTONE, LIMESTONE, DOLOMITE, MARL])
    rho[:200] = np.nan
    curves = {"DEPT": ("ft", depth / FOOT_M), "DT": ("us/ft", 1e6 * FOOT_M / vp), "DTS": ("us/ft", 1e6 * FOOT_M / vs)}
    curves["RHOB"] = ("g/cm3", rho / 1000)
    write(folder / "synthetic_carbonate.las", "Thick carbonates, in feet; density starts late.", curves)

    depth, vp, _, rho = rock_column(3, 900, 3500, [SHALE, SHALE, SAND])
    curves = {"DEPT": ("m", depth), "AC": ("us/ft", 1e6 * FOOT_M / vp), "DEN": ("g/cm3", rho / 1000)}
    write(folder / "synthetic_no_shear.las", "An older suite with no shear sonic.", curves)

    for name, basin, remark, missing in (
        ("basin_shelf", basin_column(4, 1100, SHELF), "Compacting shales and sands with cemented streaks.", ""),
        ("basin_platform", basin_column(5, 1900, PLATFORM), "A limestone platform over shale and marl.", ""),
        ("basin_no_shear", basin_column(6, 1200, DELTA), "A young delta, logged with no shear sonic.", "DTSM"),
    ):
        curves = {mnemonic: curve for mnemonic, curve in basin_curves(basin).items() if mnemonic != missing}
        formats = {index: SHORT_FORMATS[unit] for index, (unit, _) in enumerate(curves.values())}
        write(folder / f"{name}.las", remark, curves, formats)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
