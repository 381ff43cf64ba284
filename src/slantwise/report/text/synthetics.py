"""The sentences that say what a synthetic shows, and what it rests on."""

import math

import numpy as np

from slantwise.formats.export.segy import MOST_SAMPLES
from slantwise.formats.side_files.wavelet import WaveletFile
from slantwise.logs.log import Flag
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.wavelets import Wavelet
from slantwise.synthetics.modelling import Average, Modelling, largest
from slantwise.synthetics.time_logs import not_logged
from slantwise.wording import span

_WHICH_MODEL = (
    "Use these blocks for amplitudes. For traveltimes at an offset, use the models in models/, which keep times but "
    "not reflections. The blocks' misfit is for each whole trace at this wavelet: it is larger in short windows, and "
    "at higher frequencies."
)
_WORTH_SAYING = 0.005  # of the log's time
_OFF_CENTRE_PERIODS = 1.0
_ERROR_WORTH_SAYING = 0.025  # as a misfit


def wavelet_name(wavelet: Wavelet, file: WaveletFile | None) -> str:
    """Describe the wavelet in a few words."""
    if file is None:
        return f"zero-phase Ricker, {wavelet.frequency:g} Hz"
    name = f"{file.name}, about {wavelet.frequency:.0f} Hz"
    return f"{name}, peak at {1000 * _peak_time(file):z.4g} ms" if file.sha256 else name


def verdict(modelling: Modelling, blocks: Layers, averages: dict[str, Average], convolution: Array) -> list[str]:
    """Say how well the blocks, the user's running averages and convolution keep the gather, a sentence for each.

    `convolution` is that of the lightly upscaled log.
    """
    if not modelling.live.any():
        return ["Every angle is muted, so the blocks keep only the vertical time."]
    return [
        _blocks_verdict(modelling, blocks),
        _WHICH_MODEL,
        *(average_verdict(modelling, name, average) for name, average in averages.items()),
        f"Convolution on the log upscaled over {modelling.light_length:g} m, which has no multiples or conversions, "
        f"differs from the full response by {_worst(modelling, modelling.misfits(convolution))}.",
    ]


def _blocks_verdict(modelling: Modelling, blocks: Layers) -> str:
    misfit, halfway = largest(modelling.misfits(modelling.response(blocks))), largest(modelling.halfway_misfits(blocks))
    between = "" if math.isnan(halfway) else f" ({halfway:.1%} halfway between the angles, which were not fitted)"
    count = "One Backus layer keeps" if len(blocks) == 1 else f"{len(blocks):,} Backus layers keep"
    angles = np.array(modelling.settings.angles_deg)[modelling.live.any(axis=1)]
    return (
        f"{count} the gather within {misfit:.1%} at {span(angles)}°{between}, and the one-way vertical time within "
        f"{1000 * abs(modelling.time_error(blocks)):.2f} ms."
    )


def average_verdict(modelling: Modelling, name: str, average: Average) -> str:
    """Say whether the window of one of the user's running averages is short enough."""
    misfits, tolerance = modelling.misfits(average.gather), modelling.settings.tolerance
    judgement = "short enough" if largest(misfits) <= tolerance else "too long"
    sentence = (
        f"The {average.length:.3g} m {average.window} window of '{name}' is {judgement}: it "
        f"changes the gather by {_worst(modelling, misfits)}, and the tolerance is {100 * tolerance:g}%."
    )
    if average.enough < average.length:
        sentence += f" A window of {average.enough:g} m is short enough."
    return sentence


def cautions(modelling: Modelling, tied: bool, file: WaveletFile | None) -> list[str]:
    """List what a reader of the gather must know: its time zero, its mute, and what was not measured."""
    found = []
    if not tied:
        found.append("The well is not tied to checkshots, so times count from the top of its log.")
    if modelling.edges[0] < -1e-6:
        found.append("The part of the log above time zero is left out.")
    if file and file.doubt:
        found.append(file.doubt)
    if (muted := ~modelling.live).any():
        row, angles = int(muted.any(axis=1).argmax()), modelling.settings.angles_deg
        found.append(
            f"From {angles[row]:g}° on, traces are muted where the wave is near or past the critical angle in the rock "
            f"above or just below: {_share(muted[-1].mean())} of the trace at {angles[-1]:g}°."
        )
    consequences = {
        "vP": "reflections there are missing",
        "vS": "amplitudes at an angle mean little there",
        "Density": "amplitudes there follow vP alone",
    }
    shares = not_logged(modelling.log) @ np.diff(modelling.edges) / np.ptp(modelling.edges)
    for (curve, consequence), share in zip(consequences.items(), shares, strict=True):
        if share > _WORTH_SAYING:
            found.append(f"{curve} is estimated or filled in for {_share(share)} of the time, so {consequence}.")
    suspect = (modelling.log.flags == Flag.SUSPECT).any(axis=0) @ np.diff(modelling.edges) / np.ptp(modelling.edges)
    if suspect:
        found.append(f"The logs are suspect for {_share(suspect)} of the time, so reflections there may be false.")
    if modelling.interpolation_error > _ERROR_WORTH_SAYING:
        found.append(
            f"Traces at an angle may be about {modelling.interpolation_error:.0%} off, because they are interpolated "
            "between ray parameters. The misfits hardly depend on that, and a shorter log has less of it."
        )
    if file and abs(_peak_time(file)) > _OFF_CENTRE_PERIODS * modelling.period:
        found.append(
            f"The wavelet peaks at {1000 * _peak_time(file):g} ms, which shifts every reflection by as much. "
            "If it is meant to be zero-phase, put its time 0 at its peak."
        )
    if not fits_segy(modelling):
        found.append(f"No SEG-Y file was written, as it can hold only {MOST_SAMPLES:,} samples: raise `interval_ms`.")
    return found


def fits_segy(modelling: Modelling) -> bool:
    """Tell whether SEG-Y can hold the traces from time zero."""
    return round(modelling.times[-1] / modelling.settings.interval_s) < MOST_SAMPLES


def _peak_time(file: WaveletFile) -> float:
    return round(file.start_s + file.interval_s * int(np.abs(file.amplitudes).argmax()), 9)


def _worst(modelling: Modelling, misfits: Array) -> str:
    """Name the misfit at the nearest angle, and the largest if that lies at another."""
    rows = dict.fromkeys([int(np.isfinite(misfits).argmax()), int(np.nanargmax(misfits))])
    *nearest, worst = (f"{misfits[row]:.1%} at {modelling.settings.angles_deg[row]:g}°" for row in rows)
    if np.isfinite(misfits).sum() == 1:
        return worst
    return f"{nearest[0]} and up to {worst}" if nearest else f"{worst} and less at larger angles"


def _share(share: float) -> str:
    return "under 1%" if share < 0.01 else f"{share:.0%}"
