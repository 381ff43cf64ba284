"""The same P gather from pygrt-kit's `grt`, a reflectivity code in C, tuned for speed at the same accuracy."""

import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import slantwise as sw
from slantwise.physics.full_waveform.seismograms import SAMPLES_PER_PERIOD, Trace

_HIGHEST_FREQUENCY = 3.6  # times the peak
_DAMPING = 4.0  # e-foldings across the window
_SAC_HEADER_WORDS, _SAC_START, _SAC_DISTANCE = 158, 5, 50


def program() -> str | None:
    package = find_spec("pygrt")
    return str(Path(package.origin).parent / "C_extension/bin/grt") if package else shutil.which("grt")


def gather(layers: sw.Layers, offsets: np.ndarray, frequency: float, folder: Path) -> list[Trace]:
    """From the top of isotropic layers to their base, at rising offsets. The amplitudes' scale is grt's own."""
    rows = np.column_stack([layers.thickness, layers.vp, layers.vs, layers.rho]) / 1000
    np.savetxt(folder / "model", np.vstack([rows, rows[-1] * [0, 1, 1, 1]]), "%.9f")
    interval, height = 1 / (2 * _HIGHEST_FREQUENCY * frequency), layers.thickness.sum()
    vertical, farthest = sw.trace(layers, [0, offsets[-1]]).time
    # Its sum over wavenumbers leaves a false pulse at the vertical time, which a shorter window would wrap and magnify.
    duration = farthest - vertical + 3 / frequency
    count = 2 * round(duration / interval / 2)
    # The source's images must not be heard before the last trace ends.
    spacing = offsets[-1] + layers.vp.max() * (farthest + duration)
    options = [
        *("-Mmodel", "-Oout", "-P1", "-Ge", "-BhH", "-Cn", "-e", "-s"),
        f"-D0/{height / 1000:.9f}",
        f"-R{','.join(f'{offset / 1000:.9f}' for offset in offsets)}",
        f"-N{count}/{interval:.12f}+w{_DAMPING / np.pi:.9f}+a+f",
        f"-Ep{-1.5 / frequency:.9f}",
        f"-L{spacing / offsets[-1]:.6f}",
        f"-K+k5+f+s1+v{layers.vp.min() / 1000:.6f}",
    ]
    subprocess.run([program(), "greenfn", *options], cwd=folder, check=True, capture_output=True)
    receivers = sorted((folder / "out").glob("model_*"), key=lambda path: _sac(path, "EXR")[0][_SAC_DISTANCE])
    return [_dilatation(path, offset, interval, frequency) for path, offset in zip(receivers, offsets, strict=True)]


def _sac(folder: Path, name: str) -> list[np.ndarray]:
    return np.split(np.fromfile(folder / f"{name}.sac", np.float32).astype(float), [_SAC_HEADER_WORDS])


def _dilatation(folder: Path, offset: float, interval: float, frequency: float) -> Trace:
    (header, radial), (_, outward), (_, upward) = (_sac(folder, name) for name in ("EXR", "rEXR", "zEXZ"))
    impulse = upward + outward + (radial / (offset / 1000) if offset else outward)
    duration = len(impulse) * interval
    omega = 2 * np.pi * np.fft.rfftfreq(len(impulse), interval) - 1j * _DAMPING / duration
    # Dilatation holds the second derivative of the moment, and a Ricker wavelet is that of a Gaussian.
    spectrum = np.fft.rfft(impulse) * np.exp(-((omega / (2 * np.pi * frequency)) ** 2))
    count = int(duration * frequency * SAMPLES_PER_PERIOD)
    amplitude = np.fft.irfft(spectrum, count) * np.exp(_DAMPING * np.arange(count) / count)
    return Trace(header[_SAC_START], duration / count, amplitude[: int(0.7 * count)])
