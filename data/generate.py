"""Writes the example logs beside this file. All are synthetic, and the same on every run."""

import sys
from pathlib import Path
from typing import NamedTuple

import lasio
import numpy as np
from scipy.signal import lfilter

FOOT_M = 0.3048
STEP_M = 0.1524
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
        return 1 + size * lfilter([0.53], [1, -0.85], random.normal(size=samples))

    def smoothed(values: np.ndarray) -> np.ndarray:
        return np.convolve(np.pad(values, 1, mode="edge"), np.ones(3) / 3, "valid")

    vp = vp * texture(0.025) * (1 + 0.1 * np.tanh((depth - top) / 1000))
    return (depth, 1 / smoothed(1 / vp), 1 / smoothed(vp_vs * texture(0.015) / vp), smoothed(rho * texture(0.008)))


def write(path: Path, remark: str, curves: dict[str, tuple[str, np.ndarray]]) -> None:
    las = lasio.LASFile()
    las.well["WELL"].value = f"SYNTHETIC {path.stem.removeprefix('synthetic_')}"
    las.well["NULL"].value = -999.25
    las.other = f"Synthetic, not a real well. {remark}"
    for mnemonic, (unit, values) in curves.items():
        las.append_curve(mnemonic, values, unit=unit)
    with path.open("w", newline="\n") as file:
        las.write(file, version=2.0, fmt="%.4f", len_numeric_field=-1, lhs_spacer="")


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


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
