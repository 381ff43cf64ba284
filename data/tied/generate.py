"""Writes a synthetic marine well with checkshots and a seismic trace beside this file. Their errors are known."""

import runpy
import sys
from pathlib import Path
from typing import Any

import numpy as np
import segyio

ROCKS = runpy.run_path(str(Path(__file__).parents[1] / "generate.py"))
RIG_FLOOR_M, WATER_DEPTH_M = 25.0, 90.0
WATER_M_S, SEA_FLOOR_M_S, GRADIENT_PER_S = 1500.0, 1700.0, 0.7
LOG_TOP_M = 1225.0  # below the rig floor
FREQUENCY_HZ = 30.0
SCATTER_S = 2e-4
BAD_LEVEL_M, BAD_LEVEL_S = 1700.0, 0.006
TRACE_DELAY_S, TRACE_PHASE_DEG, TRACE_NOISE = 0.008, 20.0, 0.3
TRACE_INTERVAL_S, TRACE_SAMPLES = 0.004, 600


def true_rock() -> Any:
    return ROCKS["basin_column"](14, LOG_TOP_M, ROCKS["SHELF"])


def sonic_error(measured_depth: np.ndarray) -> np.ndarray:
    """The share by which the sonic reads too fast: 1% at the top, 4% in the middle and 1% at the base."""
    return 0.01 + 0.03 * np.sin(np.pi * (measured_depth - LOG_TOP_M) / 900) ** 2


def time_above_log(subsea: np.ndarray) -> np.ndarray:
    """Through the sea, and then sediment whose speed grows with depth."""
    buried = np.maximum(subsea - WATER_DEPTH_M, 0)
    return (subsea - buried) / WATER_M_S + np.log1p(GRADIENT_PER_S * buried / SEA_FLOOR_M_S) / GRADIENT_PER_S


def wave_times(thickness: float, vp: np.ndarray, rho: np.ndarray, layers: np.ndarray) -> np.ndarray:
    """When the peak of a downgoing plane Ricker wave, sent in at the top, comes to the top of these layers."""
    frequencies = np.arange(0.5, 4 * FREQUENCY_HZ, 0.5)
    delays = np.exp(-2j * np.pi * frequencies * (thickness / vp)[:, None])
    impedance = rho * vp
    steps = np.diff(impedance) / (impedance[1:] + impedance[:-1])
    echo, passed = 0.0, np.ones_like(delays)
    for layer in range(len(vp) - 2, -1, -1):
        passed[layer + 1] = delays[layer] * (1 + steps[layer]) / (1 + steps[layer] * echo)
        echo = delays[layer] ** 2 * (steps[layer] + echo) / (1 + steps[layer] * echo)
    spectra = np.cumprod(passed, axis=0)[layers] * frequencies**2 * np.exp(-((frequencies / FREQUENCY_HZ) ** 2))
    rays = np.append(0, np.cumsum(thickness / vp))[layers]
    lags = np.arange(-0.005, 0.01, 5e-6)
    aligned = spectra * np.exp(2j * np.pi * frequencies * rays[:, None])
    return rays + lags[(aligned @ np.exp(2j * np.pi * frequencies[:, None] * lags)).real.argmax(axis=1)]


def true_times(subsea: np.ndarray) -> np.ndarray:
    """One-way, from sea level."""
    rock = true_rock()
    step = rock.depth[1] - rock.depth[0]
    edges = np.append(rock.depth, rock.depth[-1] + step) - step / 2 - RIG_FLOOR_M
    layers = np.searchsorted(edges, subsea).clip(1, len(rock.depth)) - 1
    in_log = wave_times(step, rock.vp, rock.rho, layers) + (subsea - edges[layers]) / rock.vp[layers]
    return time_above_log(np.minimum(subsea, edges[0])) + np.where(subsea > edges[0], in_log, 0)


def seismic_trace() -> np.ndarray:
    """Convolve the true rock's primaries, and random ones above and below it, with a late and rotated wavelet."""
    rock, random = true_rock(), np.random.default_rng(14)
    impedance = rock.vp * rock.rho
    times = 2 * true_times((rock.depth[1:] + rock.depth[:-1]) / 2 - RIG_FLOOR_M)
    others = np.arange(2 * WATER_DEPTH_M / WATER_M_S, TRACE_INTERVAL_S * TRACE_SAMPLES, 0.003)
    others = others[(others < times[0] - 0.03) | (others > times[-1] + 0.03)]
    steps = np.append(np.diff(impedance) / (impedance[1:] + impedance[:-1]), random.laplace(0, 0.012, len(others)))
    frequencies = np.fft.rfftfreq(2 * TRACE_SAMPLES, TRACE_INTERVAL_S)
    series = np.exp(-2j * np.pi * np.outer(frequencies, np.append(times, others) + TRACE_DELAY_S)) @ steps
    noise = TRACE_NOISE * abs(series[frequencies < 2 * FREQUENCY_HZ]).mean()
    series += noise * np.exp(2j * np.pi * random.random(len(series)))
    wavelet = frequencies**2 * np.exp(1j * np.radians(TRACE_PHASE_DEG) - (frequencies / FREQUENCY_HZ) ** 2)
    trace = np.fft.irfft(series * wavelet)[:TRACE_SAMPLES]
    return np.round(1000 * trace / abs(trace).max()).astype(np.int16)


def write_trace(path: Path) -> None:
    spec = segyio.spec()
    spec.format, spec.tracecount, spec.samples = 3, 1, 1000 * TRACE_INTERVAL_S * np.arange(TRACE_SAMPLES)
    with segyio.create(str(path), spec) as file:
        file.text[0] = segyio.create_text_header({1: "Synthetic, not recorded data", 2: "Two-way time from sea level"})
        file.header[0] = {segyio.su.ns: TRACE_SAMPLES, segyio.su.dt: round(1e6 * TRACE_INTERVAL_S)}
        file.trace[0] = seismic_trace()


def main(folder: Path) -> None:
    rock = true_rock()
    curves = ROCKS["basin_curves"](rock._replace(vp=rock.vp * (1 + sonic_error(rock.depth))))
    remark = "A vertical marine well whose P sonic reads 1 to 4% too fast."
    ROCKS["write"](folder / "synthetic_tied.las", remark, curves, dict.fromkeys((1, 2, 3), "%.2f"))

    subsea = np.concatenate([[WATER_DEPTH_M], np.arange(200.0, 1200, 200), np.arange(1200.0, 2101, 25)])
    times = true_times(subsea) + np.random.default_rng(14).normal(0, SCATTER_S, len(subsea))
    times[subsea == BAD_LEVEL_M] += BAD_LEVEL_S
    header = ["# Synthetic checkshots, not a real well", "# Time datum: MSL", "TVDSS (m),Time (ms)"]
    rows = [f"{depth:.1f},{2000 * time:.1f}" for depth, time in zip(subsea, times, strict=True)]
    sheet = [
        "name,path,checkshots,elevation_m,water_depth_m,seismic",
        f"synthetic_tied,synthetic_tied.las,checkshots.csv,{RIG_FLOOR_M:g},{WATER_DEPTH_M:g},seismic.sgy",
    ]
    write_trace(folder / "seismic.sgy")
    for name, lines in (("checkshots.csv", header + rows), ("wells.csv", sheet)):
        (folder / name).write_text("\n".join([*lines, ""]), newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
