"""The overview's statistics across wells, against pandas."""

import numpy as np
import pandas as pd
import pytest

from slantwise.judging.records import Verdict
from slantwise.report.pages.overview_data import _across_wells, advice


@pytest.mark.parametrize("seed", range(3))
def test_the_bands_and_the_wins_are_those_of_each_wells_median(seed):
    random = np.random.default_rng(seed)
    cells = [list("abcde"), ["thickness", "slant"], [0.0, 0.5, 1.0], range(4)]
    rows = pd.MultiIndex.from_product(cells, names=["well", "model", "distance", "depth"]).to_frame(index=False)
    rows["error_s"] = np.where(random.random(len(rows)) < 0.3, np.nan, random.normal(0, 0.005, len(rows)))
    rows = rows.query("not (well == 'c' and distance == 1)")
    found = _across_wells({name: rows[name].to_numpy() for name in rows})

    by_well = rows.assign(size=rows["error_s"].abs()).groupby(["model", "distance", "well"]).median().dropna()
    slant = (1e3 * by_well.loc["slant", "error_s"]).groupby("distance")
    assert found["bands"]["slant"]["wells"] == slant.size().tolist()
    for key, share in (("low", 0.1), ("median", 0.5), ("high", 0.9)):
        assert found["bands"]["slant"][key] == pytest.approx(slant.quantile(share).tolist(), abs=5e-4)
    wins = ((by_well.loc["thickness", "size"] - by_well.loc["slant", "size"]).dropna() > 0).groupby("distance")
    assert found["slantWins"]["percent"] == pytest.approx((100 * wins.mean()).tolist(), abs=0.05)


def test_the_table_of_wells_has_the_model_recommended_for_the_charts_wave_and_geometry():
    def compared(wave, *studies):
        common = {"well": "b", "model": "fermat", "wave": wave}
        return [Verdict(**common, study=study, recommended=study == studies[-1]) for study in studies]

    comparisons = [compared("SH", "near", "for_s"), compared("P", "far"), compared("P", "near", "few")]
    view = {"study": "near", "wave": "P", "reference": "Fermat ray"}
    best = advice(comparisons, view, ["a", "b"])
    assert (best["model"], best["layers"]) == ([None, "layered model, few"], [None, 1])
    assert advice(comparisons, view | {"reference": "30 Hz waveform"}, ["a", "b"]) is None
