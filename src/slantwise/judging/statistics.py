"""Error statistics, and the ranking of models by them."""

from typing import Any

import numpy as np

from slantwise.physics.medium import Array
from slantwise.store.columns import Columns

NOMINAL_FREQUENCY_HZ = 30.0
_THIN_WAVELENGTHS = 1 / 20
_LARGE_SHARE = 0.1
_NOTES = {
    "waveform": "judged against the full waveform of the unblocked log",
    "fermat": "judged against the Fermat ray through the study's own layers, not against a waveform: "
    "that favours coarse blocks, and a wave may disagree",
}


def error_statistics(pairs: Columns, errors: Array, tolerance: float) -> dict[str, Any]:
    def valid_to(distances: Array) -> float:
        nearer = distances[distances < distances[abs(errors) > tolerance].min(initial=np.inf)]
        return nearer.max() if len(nearer) else np.nan

    return {
        "pairs": len(errors),
        "bias_s": errors.mean(),
        "rms_s": np.sqrt(np.mean(errors**2)),
        "max_abs_s": abs(errors).max(),
        "valid_to_offset_m": valid_to(pairs["offset_m"]),
        "valid_to_ratio": valid_to(pairs["offset_ratio"]),
        "max_offset_m": pairs["offset_m"].max(),
        "shear_estimated": (pairs["estimated_shear_share"] > 0).any(),
    }


def thin_layer_warning(rays: Columns, frequency: float) -> str:
    """Says if a ray runs along a layer that a wave would hardly feel. NaN stands for no frequency."""
    nominal = np.isnan(frequency)
    frequency = NOMINAL_FREQUENCY_HZ if nominal else frequency
    source, receiver = rays["source_depth_m"], rays["receiver_depth_m"]
    height = np.fmax(abs(receiver - source), 2 * rays["reflector_depth_m"] - source - receiver)
    wavelength = np.hypot(rays["offset_m"], height) / rays["time_s"] / frequency
    thickness, share = rays["max_weight_thickness_m"], rays["max_weight"]
    # On a short path any layer has a large share, without the ray favouring it.
    guided = (thickness < _THIN_WAVELENGTHS * wavelength) & (share > np.maximum(_LARGE_SHARE, 3 * thickness / height))
    if not guided.any():
        return ""
    worst = np.argmax(share * guided)
    return (
        f"from an offset of {rays['offset_m'][guided].min():.0f} m, up to {share[worst]:.0%} of the ray runs in one "
        f"layer {thickness[worst]:.2g} m thick at {rays['max_weight_top_m'][worst]:.1f} m, far thinner than the "
        f"{wavelength[worst]:.0f} m wavelength at {'a nominal ' * int(nominal)}{frequency:g} Hz: "
        "a wave will not follow it, and thicker blocks avoid it"
    )


def rank(candidates: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Summary rows as verdicts. Fermat is the yardstick only for studies with no clear waveform pick."""
    has_waveform = {(row["study"], row["wave"]) for row in candidates if row["reference"] == "waveform"}
    contests: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for row in candidates:
        if row["reference"] == "waveform" or (row["study"], row["wave"]) not in has_waveform:
            contests.setdefault((row["geometry"], row["wave"], repr(row["frequency_hz"])), []).append(row)
    verdicts = []
    for rivals in contests.values():
        # Models that differ by rounding alone keep the config's order.
        rivals.sort(key=lambda row: (row["single_layer"], round(row["rms_s"], 9)))
        for place, row in enumerate(rivals, 1):
            verdict = row | {"rank": place, "best": place == 1, "note": _NOTES[row["reference"]]}
            if row["single_layer"]:
                verdict["warning"] = "the rays cross a single layer, so every model agrees with Fermat"
            verdicts.append(verdict)
    return verdicts
