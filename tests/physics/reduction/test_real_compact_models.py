"""Compact models of the real logs, against the first pulse of the 30 Hz waveform."""

import numpy as np

from slantwise.config import Blocking
from slantwise.models.blocking import block
from slantwise.physics.picking import pick_first
from slantwise.physics.raytracing.depth_times import depth_rays
from slantwise.physics.waveform import seismograms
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
        yield 1e3 * (depth_rays(model, np.array(depths), RATIOS, wave)[0] - np.reshape(picks, (22, -1)))


def test_one_model_of_at_most_12_layers_serves_p_and_sh_at_every_depth(real_wells):
    errors = np.array([list(errors_ms(read_well(real_wells / f"{name}.las").log, ["P", "SH"])) for name in WITH_SHEAR])
    p_rms, sh_rms = np.median(np.sqrt(np.mean(errors**2, axis=(2, 3))), axis=0)
    assert p_rms <= 0.55
    assert sh_rms <= 0.8
    assert np.median(abs(errors[:, 0, -1]).max(axis=1)) < 1  # P from the top to the base


def test_it_does_as_well_on_a_log_that_set_none_of_its_constants(field):
    errors = np.array(list(errors_ms(read_well(field / "no_volve_F4.dlis").log, ["P", "SH", "SV"])))
    assert (np.sqrt(np.mean(errors**2, axis=(1, 2))) <= [0.55, 0.8, 1]).all()


def walkaway(folder, name, files, source, receivers):
    """Shoot to 4 km. Returns the picks and the errors (ms), as receivers × offsets, and the layers' verdict."""
    (folder / "wells.csv").write_text(f"name,path,checkshots,survey\n{name}," + ",".join(map(str, files)))
    study = {"blocking": "compact", "overburden": "checkshots", "models": ["thickness"], "frequencies_hz": [30]}
    study |= {"source_depths_m": [source], "receiver_depths_m": receivers.round(1).tolist()}
    study["offsets_m"] = {"stop": 4000, "step": 250}
    results = run_steps(folder, well_sheet=str(folder / "wells.csv"), logs={"extent": "p"}, studies={"a": study})
    picks = results.waveform_times
    clear = picks["first_time_s"].where(picks["first_status"] == "ok")
    times = 1e3 * np.reshape([clear, abs(results.rays["time_s"] - picks["first_time_s"])], (2, len(receivers), -1))
    return *times, results.verdicts.query("model == 'fermat' and reference == 'waveform'").iloc[0]


def test_a_walkaway_from_the_sea_surface_holds_to_4_km_in_volve(field, tmp_path):
    files = [field / f"no_volve_{name}" for name in ("19A.las", "19A_checkshots.txt", "surveys.csv")]
    _, errors, verdict = walkaway(tmp_path, "15-9-19-A", files, 25, np.arange(3020, 3280, 24))
    assert errors.max() < 2
    assert verdict["holds"]
    assert verdict["valid_to_offset_m"] == 4000


def test_no_layers_can_hold_that_far_in_torosa_and_the_verdict_says_where_they_stop(field, real_wells, tmp_path):
    files = [real_wells / "au_torosa1.las", field / "au_torosa1_checkshots.txt", real_wells / "au_torosa1_dev.txt"]
    picks, errors, verdict = walkaway(tmp_path, "Torosa 1", files, 21, np.linspace(2646, 4650.2, 41))
    # Ray times are convex in offset, so they miss one of three picks by half the middle one's height above the chord.
    near, middle, far = picks[9, [12, 14, 16]]
    assert (middle - (near + far) / 2) / 2 > 2.5
    assert (errors <= 2).mean() > 0.95
    assert not verdict["holds"]
    assert 2000 <= verdict["valid_to_offset_m"] < 4000
    assert errors[:, : int(verdict["valid_to_offset_m"] / 250) + 1].max() <= 2
