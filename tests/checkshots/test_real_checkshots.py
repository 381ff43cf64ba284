"""Ties in real wells. With -s, this prints the figures of docs/checkshots.md."""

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
