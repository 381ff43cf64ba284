"""Writes a synthetic marine well with checkshots and walkaway picks beside this file. Its anisotropy is known.

The times come from the tests' own ray tracer, so this runs in a checkout only.
"""

import runpy
import sys
from pathlib import Path
from typing import Any

import numpy as np

ROCKS = runpy.run_path(str(Path(__file__).parents[1] / "generate.py"))
RAYS = runpy.run_path(str(Path(__file__).parents[2] / "tests/support/picks.py"))
RIG_FLOOR_M, WATER_DEPTH_M, SOURCE_M = 25.0, 90.0, 6.0
LOG_TOP_M = 725.0  # below the rig floor
SHALE_EPSILON, SHALE_DELTA, CLEAN_API, SHALE_API = 0.2, 0.07, 35.0, 120.0
SEDIMENT_EPSILON, SEDIMENT_DELTA = 0.06, 0.02
SONIC_ERROR = 0.02  # it reads this much too fast
SAMPLES_IN_A_BLOCK = 36
FORMATIONS = [
    ROCKS["Formation"]("Upper Shale", 330, [ROCKS["SHALE"]] * 6 + [ROCKS["SAND"]]),
    ROCKS["Formation"]("Channel Sand", 200, [ROCKS["SAND"]] * 3 + [ROCKS["SHALE"]]),
    ROCKS["Formation"]("Seal Shale", 270, [ROCKS["SHALE"]] * 8 + [ROCKS["SAND"]], 1.03),
]


def true_earth(rock: Any) -> Any:
    """Sea, sediment whose speed grows with depth, and 11 m blocks of the logged rock. Depths are from sea level."""
    step = rock.depth[1] - rock.depth[0]
    count = len(rock.depth) // SAMPLES_IN_A_BLOCK * SAMPLES_IN_A_BLOCK
    shale = np.clip((rock.gamma_ray - CLEAN_API) / (SHALE_API - CLEAN_API), 0, 1)
    samples = RAYS["stiffnesses"](rock.vp, rock.vs, SHALE_EPSILON * shale, SHALE_DELTA * shale)
    blocks = RAYS["long_wave_blocks"](samples[:, :count], rock.rho[:count], SAMPLES_IN_A_BLOCK)
    logged = rock.depth[0] - step / 2 - RIG_FLOOR_M + step * np.arange(0, count + 1, SAMPLES_IN_A_BLOCK)
    buried = np.linspace(WATER_DEPTH_M, logged[0], 61)
    vp = 1700 + 0.6 * ((buried[:-1] + buried[1:]) / 2 - WATER_DEPTH_M)
    above = [RAYS["stiffnesses"](1500, 0, 0, 0), RAYS["stiffnesses"](vp, vp / 3.5, SEDIMENT_EPSILON, SEDIMENT_DELTA)]
    return RAYS["Earth"](np.concatenate([[0], buried[:-1], logged]), np.hstack([*above, blocks]))


def main(folder: Path) -> None:
    rock = ROCKS["basin_column"](15, LOG_TOP_M, FORMATIONS)
    curves = ROCKS["basin_curves"](rock._replace(vp=rock.vp * (1 + SONIC_ERROR)))
    remark = "A vertical marine well with anisotropic shale, whose P sonic reads 2% too fast."
    ROCKS["write"](folder / "synthetic_walkaway.las", remark, curves, dict.fromkeys((1, 2, 3), "%.2f"))

    earth = true_earth(rock)
    levels = np.concatenate([[WATER_DEPTH_M], np.arange(200.0, 700, 100), np.arange(700.0, 1451, 50)])
    times = earth.survey([0], levels, [0])[:, 3] + np.random.default_rng(15).normal(0, 2e-4, len(levels))
    checkshots = ["# Synthetic checkshots, not a real well", "# Time datum: MSL", "TVDSS (m),OWT (ms)"]
    checkshots += [f"{depth:.1f},{1000 * time:.1f}" for depth, time in zip(levels, times, strict=True)]

    rows, _ = RAYS["as_picked"](earth.survey([SOURCE_M], np.arange(875.0, 1451, 80), np.arange(-1780, 1821, 60)), 15)
    picks = ["# Synthetic picks, not a real survey", "Source TVDSS (m),Receiver MD (m),Offset (m),First break (ms)"]
    picks += [
        f"{source:g},{depth + RIG_FLOOR_M:g},{offset:g},{1000 * time:.2f}" for source, depth, offset, time in rows
    ]
    sheet = [
        "name,path,checkshots,picks,elevation_m,water_depth_m",
        f"synthetic_walkaway,synthetic_walkaway.las,checkshots.csv,picks.csv,{RIG_FLOOR_M:g},{WATER_DEPTH_M:g}",
    ]
    for name, lines in (("checkshots.csv", checkshots), ("picks.csv", picks), ("wells.csv", sheet)):
        (folder / name).write_text("\n".join([*lines, ""]), newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
