"""The same gathers from pygrt-kit's `grt`, a reflectivity code in C. Its layers are isotropic, and offsets rise."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

import slantwise as sw
from slantwise.physics.waveform import SAMPLES_PER_PERIOD, Trace

_HIGHEST_FREQUENCY = 3.6  # times the peak
_DAMPING = 4.0  # e-foldings across the window
_SOURCE_STEP_M = 0.2  # for a derivative in the source's depth
_SAC_HEADER_WORDS, _SAC_START, _SAC_DISTANCE = 158, 5, 50


def program() -> str | None:
    package = find_spec("pygrt")
    return str(Path(package.origin).parent / "C_extension/bin/grt") if package else shutil.which("grt")


def gather(layers: sw.Layers, offsets: np.ndarray, frequency: float, folder: Path) -> list[Trace]:
    """Compute P from the layers' top to their base, as quickly as its accuracy allows. The scale is grt's own."""
    vertical, farthest = sw.trace(layers, [0, offsets[-1]]).time
    # Its sum over wavenumbers leaves a false pulse at the vertical time, which a shorter window would wrap and magnify.
    run = _Run(offsets, frequency, farthest - vertical + 3 / frequency, farthest, layers.vp.min(), folder)
    starts, fields = run.shoot(layers, 0, layers.thickness.sum(), "EX", f"p{-1.5 / frequency:.9f}")
    return run.traces(starts, run.dilatation(fields))


def reflection(layers: sw.Layers, offsets: np.ndarray, frequency: float, folder: Path) -> list[Trace]:
    """Compute what a weak reflector at the layers' base adds to the P wave at their top.

    The reflector changes density alone, not vP or the shear modulus, so its coefficient is the same at all angles.
    """
    vertical, farthest = 2 * sw.trace(layers, [0, offsets[-1] / 2]).time
    run = _Run(offsets, frequency, 1.5 * (farthest - vertical + 5 / frequency), farthest, layers.vp.min(), folder)
    (starts, total), (_, rest) = (
        run.shoot(layers, 0, 0, "EX", f"{vertical - 2 / frequency:.9f}", below=[1, denser**-0.5, denser])
        for denser in (1.01, 1)
    )
    return run.traces(starts, run.dilatation(total) - run.dilatation(rest))


def sv_slopes(layers: sw.Layers, source: float, offsets: np.ndarray, frequency: float, folder: Path) -> list[Trace]:
    """Compute the derivative in offset (1/m²) of SV's traces at the layers' base. `source` (m) is in the first layer.

    That is the rotation from a vertical force, whose P wave is cancelled by an explosion's derivative in depth.
    """
    farthest, height = sw.trace(layers, offsets[-1:], "SV").time[0], layers.thickness.sum()
    run = _Run(offsets, frequency, 1.5 * (farthest + 5 / frequency), farthest, 0.85 * layers.vs.min(), folder)
    shots = ((source, "VF"), (source - _SOURCE_STEP_M / 2, "EX"), (source + _SOURCE_STEP_M / 2, "EX"))
    fields = [run.shoot(layers, depth, height, kind, "0")[1] for depth, kind in shots]
    force, upper, lower = (np.fft.rfft(field["zR"] - field["rZ"]) for field in fields)
    vp, vs, rho = (values[0] / 1000 for values in (layers.vp, layers.vs, layers.rho))
    rotation = force + (vp / run.omega) ** 2 * (lower - upper) / (_SOURCE_STEP_M / 1000)
    peak = 2 * np.pi * frequency
    ricker = 4 * np.sqrt(np.pi) * run.omega**2 / peak**3  # over the Gaussian that `traces` applies
    return run.traces(np.zeros(len(offsets)), 4e-6 * np.pi * rho * vs**2 * ricker * rotation)


class _Run(NamedTuple):
    """The settings that a gather's calls of `grt` share. `latest` is the last arrival's time (s)."""

    offsets: np.ndarray
    frequency: float
    duration: float
    latest: float
    slowest_velocity: float
    folder: Path

    @property
    def interval(self) -> float:
        return 1 / (2 * _HIGHEST_FREQUENCY * self.frequency)

    @property
    def count(self) -> int:
        return 2 * round(self.duration / self.interval / 2)

    @property
    def omega(self) -> np.ndarray:
        return 2 * np.pi * np.fft.rfftfreq(self.count, self.interval) - 1j * _DAMPING / (self.count * self.interval)

    def shoot(
        self,
        layers: sw.Layers,
        source: float,
        receiver: float,
        kind: str,
        start: str,
        below: Sequence[float] = (1, 1, 1),
    ) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """Return the traces' start times, and the damped radial motion and derivatives of motion, by grt's names.

        The lower half-space is the last layer, with its vP, vS and density multiplied by `below`.
        """
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        rows = np.column_stack([layers.thickness, layers.vp, layers.vs, layers.rho]) / 1000
        np.savetxt(folder / "model", np.vstack([rows, rows[-1] * [0, *below]]), "%.9f")
        # The source's images must not be heard before the last trace ends.
        spacing = self.offsets[-1] + layers.vp.max() * (self.latest + self.duration)
        options = [
            *("-Mmodel", "-Oout", "-P1", f"-G{kind[0].lower()}", "-BhH", "-Cn", "-e", "-s", f"-E{start}"),
            f"-D{source / 1000:.9f}/{receiver / 1000:.9f}",
            f"-R{','.join(f'{offset / 1000:.9f}' for offset in self.offsets)}",
            f"-N{self.count}/{self.interval:.12f}+w{_DAMPING / np.pi:.9f}+a+f",
            f"-L{spacing / self.offsets[-1]:.6f}",
            f"-K+k5+f+s1+v{self.slowest_velocity / 1000:.6f}",
        ]
        subprocess.run([program(), "greenfn", *options], cwd=folder, check=True, capture_output=True)

        def read(name: str) -> np.ndarray:
            files = (folder / "out").glob(f"model_*/{name[:-1]}{kind}{name[-1]}.sac")
            words = np.array([np.fromfile(file, np.float32) for file in files], dtype=float)
            return words[words[:, _SAC_DISTANCE].argsort()]

        fields = {name: read(name)[:, _SAC_HEADER_WORDS:] for name in ("R", "rR", "zR", "rZ", "zZ")}
        return read("R")[:, _SAC_START], fields

    def dilatation(self, fields: dict[str, np.ndarray]) -> np.ndarray:
        hoop = np.divide(
            fields["R"], self.offsets[:, None] / 1000, fields["rR"].copy(), where=self.offsets[:, None] > 0
        )
        return np.fft.rfft(fields["zZ"] + fields["rR"] + hoop)

    def traces(self, starts: np.ndarray, spectra: np.ndarray) -> list[Trace]:
        """Apply a Gaussian wavelet. Dilatation holds its second derivative, which is a Ricker wavelet."""
        period = self.count * self.interval
        count = int(period * self.frequency * SAMPLES_PER_PERIOD)
        filtered = spectra * np.exp(-((self.omega / (2 * np.pi * self.frequency)) ** 2))
        amplitudes = np.fft.irfft(filtered, count) * count / self.count * np.exp(_DAMPING * np.arange(count) / count)
        return [Trace(t, period / count, row[: int(0.7 * count)]) for t, row in zip(starts, amplitudes, strict=True)]
