"""A compact model's fit to the waveform beside its study's receivers."""

import numpy as np
import pytest
import yaml

from slantwise import Layers, trace
from slantwise.config import Study
from slantwise.judging.study_results import MEDIUM_COLUMNS
from slantwise.models import waveform_fit
from slantwise.physics.medium import from_thomsen
from slantwise.physics.reduction.time_fit import Times
from support.files import ROOT
from support.runs import run_steps

LOG = ROOT / "data/basin_platform.las"
STUDY = {"blocking": "compact", "models": ["thickness"], "frequencies_hz": [20], "receiver_depths_m": [2200]}
UNFITTED = {"method": "compact", "fit_waveform": False}
WATER = [{"top_m": 0, "vp_m_s": 1500, "vs_m_s": 0}, {"top_m": 80, "vp_m_s": 2600, "vs_m_s": 1100}]


@pytest.mark.parametrize(
    ("keys", "fits"),
    [
        ({}, True),
        ({"receiver_depths_m": None, "reflector_depth_m": 2200}, True),
        ({"waves": ["P", "SH"]}, True),
        ({"receiver_depths_m": None}, False),
        ({"frequencies_hz": []}, False),
        ({"waves": ["P", "SV"]}, False),
        ({"waves": ["SH"]}, False),
        ({"blocking": "wavelength"}, False),
        ({"blocking": UNFITTED}, False),
        ({"blocking": UNFITTED | {"fit_waveform": True}, "frequencies_hz": []}, True),
    ],
)
def test_which_studies_are_fitted(keys, fits):
    assert Study.model_validate(STUDY | keys).fits_waveform is fits


@pytest.fixture
def seen(monkeypatch):
    """Collect the times that models are fitted to."""
    found, waveform_times = [], waveform_fit.waveform_times

    def collect(*given, beside):
        times = waveform_times(*given, beside)
        if beside:
            found.append(times)
        return times

    monkeypatch.setattr(waveform_fit, "waveform_times", collect)
    return found


def test_it_holds_farther_at_pairs_that_it_was_not_fitted_to_and_says_what_it_changed(tmp_path, seen):
    study = STUDY | {"receiver_depths_m": {"start": 1700, "stop": 1900, "step": 25}, "frequencies_hz": [15]}
    studies = {"on": study, "off": study | {"blocking": UNFITTED}}
    results = run_steps(tmp_path, [ROOT / "data/basin_shelf.las"], studies=studies)
    verdicts = results.verdicts.query("model == 'fermat' and reference == 'waveform'").set_index("study")
    assert verdicts["valid_to_offset_m"]["on"] > verdicts["valid_to_offset_m"]["off"]

    (times,), rows = seen, results.blockings.set_index("study")
    judged = np.append(results.rays["receiver_depth_m"], results.coverage["receiver_depth_m"])
    assert abs(times.paths[:, 2, None] - judged).min() > 1e-6
    assert rows["fitted_pairs"].to_dict() == {"on": np.isfinite(times.times).sum(), "off": 0}
    assert rows["p_misfit_s"]["on"] > rows["p_misfit_s"]["off"]

    on, off = (results.layers.query(f"study == '{name}'").reset_index() for name in ("on", "off"))
    kept = ["top_m", "vp_m_s", "vs_m_s", "gamma"]
    assert on[kept].equals(off[kept])
    assert f"moved epsilon by up to {abs(on['epsilon'] - off['epsilon']).max():.3f}" in verdicts["warning"]["on"]
    assert ["waveform_fit" in verdicts["warning_codes"][name] for name in ("on", "off")] == [True, False]

    nmo = np.sqrt((1 + 2 * on["delta"]) / (1 + 2 * off["delta"])) - 1
    assert f"NMO velocities by up to {abs(nmo).max():.1%}" in verdicts["warning"]["on"]
    models = [Layers(*rows[[*MEDIUM_COLUMNS, "thickness_m", "top_m"]].to_numpy().T) for rows in (on, off)]
    paths = [[model[:count] for model in models] for count in range(1, len(on) + 1)]
    times = [[trace(one, np.linspace(0, one.thickness.sum(), 5), "SV").time for one in both] for both in paths]
    (cost,) = results.warnings.query("code == 'waveform_fit' and model == 'fermat'")["cost_s"]
    assert cost == pytest.approx(abs(np.diff(times, axis=1)).max(), abs=1e-5)


@pytest.mark.parametrize(
    ("gains", "kept"), [((0, 0, 0), None), ((0, 1, 2), 1), ((1, 2, 2), 0), ((-1, 0, 1), 2), ((1, 4, 4), 1)]
)
def test_the_smallest_change_that_holds_farther_is_kept(monkeypatch, gains, kept):
    # In uniform rock of 3,000 m/s, the wave is early by an amount that grows with offset, as with ε of 0.02.
    def rock(epsilon):
        medium = from_thomsen(*np.array([[3000.0, 1500, 2400, epsilon, epsilon, 0]]).T)
        return Layers.of(medium, np.array([1000.0]), np.zeros(1))

    offsets = np.arange(0.0, 2001, 50)
    times = Times(np.array([[0.0, 1000, 1000]]), offsets[None], trace(rock(0.02), offsets).time[None])
    fits = [rock(0.005 * gain) for gain in gains]
    tried = dict(zip(sorted(waveform_fit._RESTRAINTS, reverse=True), fits, strict=True))
    monkeypatch.setattr(waveform_fit, "waveform_times", lambda *_, beside: times)
    monkeypatch.setattr(waveform_fit, "fitted_to_times", lambda *given: tried[given[-1]])
    fit = waveform_fit.fit_to_waveform(rock(0), None, rock(0), None, [], None, 0.002)
    assert fit is None if kept is None else fit.layers is fits[kept]


def test_odd_surveys_are_fitted_where_they_can_be_and_never_fail(tmp_path, seen):
    marine = {"overburden": {"method": "table", "layers": WATER}, "source_depths_m": [5], "offsets_m": [0, 800]}
    nothing = {
        "vertical": {"offsets_m": [0]},
        "outside": {"receiver_depths_m": [9000]},
        "level": {"source_depths_m": [2200]},
        "above": marine | {"receiver_depths_m": [50, 300]},
    }
    something = {
        "upward": {"source_depths_m": [2200, 2300], "receiver_depths_m": [2000, 2200], "offsets_m": [300]},
        "angles": {"takeoff_deg": [0, 20, 89]},
        "reflected": {"receiver_depths_m": None, "reflector_depth_m": 2100, "waveform_pick": "largest"},
    }
    studies = {name: STUDY | {"frequencies_hz": [10]} | keys for name, keys in (nothing | something).items()}
    results = run_steps(tmp_path, [LOG], studies=studies, tolerance_ms=0.1)
    assert results.wells["status"].tolist() == ["ok"]
    assert [bool(np.isfinite(times.times).any()) for times in seen] == [True] * 3
    assert not results.blockings.set_index("study")["fitted_pairs"][list(nothing)].any()


def test_anisotropy_that_was_fitted_to_picks_is_left_alone(tmp_path, seen):
    config = yaml.safe_load((ROOT / "config/walkaway_picks.yaml").read_text())
    study = config["studies"]["compact"] | {"frequencies_hz": [10], "models": ["thickness"]}
    assert Study.model_validate(study).fits_waveform
    results = run_steps(
        tmp_path, well_sheet=str(ROOT / config["well_sheet"]), logs=config["logs"], studies={"a": study}
    )
    assert len(results.anisotropy)
    assert not seen
