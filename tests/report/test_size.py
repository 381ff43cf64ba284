import contextlib
import os

import numpy as np
import pandas as pd

from slantwise.config import Config
from slantwise.report.pages.thinning import extremes
from slantwise.steps.report import report
from support.runs import run_steps, write_wells


def test_thinning_keeps_every_lone_extreme():
    values = np.random.default_rng(0).normal(size=200_003)
    spikes = np.arange(7, len(values), 1111)
    values[spikes] = np.resize([9, -9], len(spikes))
    kept = extremes(values)
    assert set(spikes) <= set(kept)
    assert len(kept) < 1300


def test_with_1000_wells_the_overview_is_small_and_draws_no_line_for_each(page, tmp_path):
    results = run_steps(tmp_path, write_wells(tmp_path, 4))
    for table in ("wells", "summary", "verdicts", "traveltimes", "wavelength_errors"):
        rows = getattr(results, table)
        many = pd.concat([rows.assign(well=rows["well"] + f" copy {copy}") for copy in range(250)])
        many.to_parquet(results.folder / f"{table}.parquet", index=False)
    with contextlib.chdir(results.folder):
        report(Config().model_dump(mode="json"), [], {}, {}, tmp_path / "outcome")
    page.goto((results.folder / "report.html").as_uri())
    assert "1,000 wells" in page.locator(".lead").inner_text()
    assert page.evaluate("document.getElementById('bands').data.length") <= 6  # a band and a line for each model
    loaded = [results.folder / "report.html", *(results.folder / "report").glob("*.*")]
    assert sum(map(os.path.getsize, loaded)) < 10e6
