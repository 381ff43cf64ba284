"""Measures what timing errors do to a calibration. Usage: python -m benchmarks.checkshots"""

import numpy as np

from slantwise.physics.layers import Layers
from slantwise.physics.vsp.drift import DriftFit

ROCK = Layers.isotropic(np.ones(1800), 3000, 1500, 2400, top=1000)
LEVELS = np.arange(1007.5, 2800, 15)
TRIALS = 20
# The levels in a setting of the tool, the error (ms) that they share, and each one's own.
CASES = [(1, 0.0, 0.7), (8, 0.7, 0.0), (8, 0.7, 0.2), (8, 0.7, 0.4), (20, 0.7, 0.1)]


def trial(seed: int, receivers: int, shared: float, own: float) -> list[float]:
    """Calibrate a perfect sonic. Return its largest change, and the true and the stated RMS error of its times (ms)."""
    random, fit = np.random.default_rng(seed), DriftFit(ROCK, np.zeros(len(ROCK), dtype=bool), LEVELS)
    errors = random.normal(0, shared, len(LEVELS))[np.arange(len(LEVELS)) // receivers]
    drift = (errors + random.normal(0, own, len(LEVELS))) / 1000
    change, shift = fit.correction(drift)
    missed = shift + np.cumsum(change * ROCK.thickness / ROCK.vp)
    return [abs(change).max(), *(1000 * np.sqrt(np.nanmean(e**2)) for e in (missed, fit.timing_errors(drift).held_out))]


def main() -> None:
    causes = "| Levels in the tool | Shared error | Own error "
    print(f"{causes}| Largest change of vP (worst trial) | True error | Held-out RMS |")
    print("|---" * 6 + "|")
    for case in CASES:
        trials = np.array([trial(seed, *case) for seed in range(TRIALS)])
        change, true, stated = np.median(trials, axis=0)
        figures = [f"{change:.1%} ({trials[:, 0].max():.1%})", f"{true:.2f}", f"{stated:.2f}"]
        print(f"| {' | '.join([*(f'{value:g}' for value in case), *figures])} |", flush=True)


if __name__ == "__main__":
    main()
