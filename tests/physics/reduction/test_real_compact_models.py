"""Compact models of the real logs, against the first pulse of the 30 Hz waveform."""

import numpy as np

from slantwise.config import Blocking
from slantwise.models.blocking import block
from slantwise.physics.full_waveform.picking import pick_first
from slantwise.physics.full_waveform.seismograms import seismograms
from slantwise.physics.raytracing.depth_times import depth_times
from support.files import read_well
from support.runs import run_steps

WITH_SHEAR = [
    "au_torosa1",
    "ca_alma3",
    "ca_eastrock_P-135",
    "ca_kennetcook_P-129",
    "no_force_16_2-11A",
    "no_norne_B-4AH",
    "no_qsi_well2",
    "no_volve_reexport",
    "us_forge_78B-32_field",
    "us_louisiana_longhorn",
]
RATIOS = np.linspace(0, 2, 11)


def errors_ms(log, waves):
    """For each wave, as 22 depths × offset ratios, with the source at the top. No pick is left out."""
    layers, model = log.layers(), block(log, Blocking(method="compact")).layers
    assert len(model) <= 12
    top, *depths = np.linspace(*layers.edges[[0, -1]], 23)
    heights = np.repeat(depths, len(RATIOS)) - top
    offsets = heights * np.tile(RATIOS, len(depths))
    for wave in waves:
        traces = seismograms(layers, top, top + heights, offsets, 30, wave, ends="averaged")
        distances = np.hypot(offsets, heights)
        picks = [
            pick_first(each.times, each.amplitude, 30, r, wave).time for each, r in zip(traces, distances, strict=True)
        ]
        yield 1e3 * (depth_times(model, np.array(depths), RATIOS, wave) - np.reshape(picks, (22, -1)))


def test_one_model_of_at_most_12_layers_serves_p_and_sh_at_every_depth(real_wells):
    errors = np.array([list(errors_ms(read_well(real_wells / f"{name}.las").log, ["P", "SH"])) for name in WITH_SHEAR])
    p_rms, sh_rms = np.median(np.sqrt(np.mean(errors**2, axis=(2, 3))), axis=0)
    assert p_rms <= 0.55
    assert sh_rms <= 0.8
    assert np.median(abs(errors[:, 0, -1]).max(axis=1)) < 1  # P from the top to the base


def test_it_does_as_well_on_a_log_that_set_none_of_its_constants(field):
    errors = np.array(list(errors_ms(read_well(field / "no_volve_F4.dlis").log, ["P", "SH", "SV"])))
    assert (np.sqrt(np.mean(errors**2, axis=(1, 2))) <= [0.55, 0.8, 1]).all()


def test_a_walkaway_from_the_sea_surface_holds_to_3_km_and_stays_near_to_4(field, tmp_path):
    files = [field / f"no_volve_{name}" for name in ("19A.las", "19A_checkshots.txt", "surveys.csv")]
    (tmp_path / "wells.csv").write_text("name,path,checkshots,survey\n15-9-19-A," + ",".join(map(str, files)))
    study = {"blocking": "compact", "overburden": "checkshots", "models": ["thickness"], "frequencies_hz": [30]}
    study |= {"source_depths_m": [25], "receiver_depths_m": {"start": 3020, "stop": 3280, "step": 32}}
    study["offsets_m"] = {"stop": 4000, "step": 500}
    results = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), logs={"extent": "p"}, studies={"a": study})
    errors = abs(results.rays["time_s"] - results.waveform_times["first_time_s"]).to_numpy()
    assert results.blockings["survey_misfit_s"][0] <= 0.0005
    assert errors[results.rays["offset_m"] <= 3000].max() < 0.002
    assert errors.max() < 0.004  # beyond 3 km, rays graze the chalk and come before the pulse
