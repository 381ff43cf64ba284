"""Ties in real wells. With -s, this prints the figures of docs/reference/checkshots.md."""

import numpy as np
import pytest

from slantwise.config import Logs
from slantwise.formats.sources import Source
from slantwise.logs.well import Well
from slantwise.store.schemas import checked_rows

TOROSA = {"checkshots": "au_torosa1_checkshots.txt"}
VOLVE = {"survey": "no_volve_surveys.csv"}
# The well's name, its log, its other files, and the drift (ms) that separate code found where the sonic has no gap.
WELLS = {
    "Torosa-1, BATC": ("Torosa 1", "au_torosa1.las", TOROSA | {"survey": "au_torosa1_dev.txt"}, -6.1),
    "Torosa-1, DT": ("Torosa 1", "au_torosa1_calibrated.las", TOROSA, 1.5),
    "15/9-19 A": ("15-9-19-A", "no_volve_19A.las", VOLVE | {"checkshots": "no_volve_19A_checkshots.txt"}, 3.9),
    "15/9-19 SR": ("15-9-19-SR", "no_volve_15_9-19SR.las", VOLVE | {"checkshots": "no_volve_19SR_checkshots.txt"}, 4.7),
    "15/9-F-15 A": ("15-9-F-15-A", "no_volve_F15A.dlis", VOLVE | {"checkshots": "no_volve_F15A_checkshots.txt"}, 7.0),
}


def read(name, paths, **settings):
    well = Well(Source(name=name, **paths))
    well.read(Logs(**settings))
    return well, *(
        checked_rows(t, [well.tables[t][0] | {"well": ""}]).to_pandas() for t in ("checkshots", "time_depth")
    )


@pytest.mark.parametrize("case", WELLS)
def test_drift_is_as_found_before_and_a_third_of_the_levels_predict_the_rest(case, real_wells, field, tmp_path):
    name, log, files, drift_ms = WELLS[case]
    paths = {
        key: str(field / file if (field / file).exists() else real_wells / file)
        for key, file in (files | {"path": log}).items()
    }
    well, levels, _ = read(name, paths)
    used = levels.query("status == 'ok'")
    assert 1000 * well.facts["logged_drift_s"] == pytest.approx(drift_ms, abs=1)
    assert well.facts["time_zero"] == "sea level"
    assert not {"shared_error", "false_layer", "outer_sonic"} & {note.kind for note in well.notes}

    errors = []
    for first in range(3):
        given = np.arange(len(used)) % 3 == first
        used[given].to_csv(tmp_path / "third.csv", columns=["measured_depth_m", "time_s"], index=False)
        *_, time_depth = read(name, paths | {"checkshots": str(tmp_path / "third.csv")})
        missed = used.time_s - np.interp(used.depth_m, time_depth.depth_m, time_depth.time_s)
        errors.append(1000 * np.sqrt(np.mean(missed[~given] ** 2)))
    assert max(errors) < 1
    figures = {key: round(1000 * value, 2) for key, value in well.facts.items() if key.endswith("_s")}
    print(case, well.facts["levels_used"], figures, "given a third:", np.round(errors, 2))


def test_torosa_has_the_same_times_whatever_the_extent(real_wells, field):
    """Its P starts 1,845 m above its shear. One layer in its place is 167 ms off in two-way time."""
    paths = {"path": str(real_wells / "au_torosa1.las"), "checkshots": str(field / TOROSA["checkshots"])}
    default, all_p = (read("Torosa 1", paths, extent=extent)[2] for extent in ("p_and_s", "p"))
    assert np.interp(all_p.depth_m, default.depth_m, default.time_s) == pytest.approx(all_p.time_s, abs=1e-6)
    assert default.query("700 < depth_m < 2800").basis.unique().tolist() == ["sonic"]


@pytest.mark.parametrize(("name", "drift_ms"), [("15/6-8 S", 6.20), ("15/6-9 S", 12.23), ("16/2-1", -6.48)])
def test_one_table_serves_as_the_logs_and_the_checkshots_of_three_wells(field, name, drift_ms):
    path = str(field / "no_equinor_three_wells.csv")
    well, levels, time_depth = read(name, {"path": path, "checkshots": path}, depth_unit="m")
    within = levels.query("status == 'ok'")["drift_s"]
    assert 1000 * (within.iloc[-1] - within.iloc[0]) == pytest.approx(drift_ms, abs=0.3)
    if name == "15/6-8 S":  # the rock above the sonic has the velocity of its 18 levels, with no false layer
        near = f"1270 < depth_m <= {well.facts['top_m']}"
        depth, time = np.ptp(levels.query(near)[["depth_m", "time_s"]].to_numpy(), axis=0)
        assert time_depth.query(near)["v_interval_m_s"][1:].to_numpy() == pytest.approx(depth / time, rel=0.01)
