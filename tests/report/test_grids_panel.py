"""The panel of traveltime grids, in a browser."""

import numpy as np
from nllgrid import NLLGrid

from slantwise.report.pages.render import page_path
from support.files import bedded, write_las
from support.runs import SMALL, run_steps


def test_the_panel_shows_the_times_their_difference_from_rays_and_what_failed(page, tmp_path):
    (tmp_path / "stations.csv").write_text("name,x_m,y_m,depth_m\n<b>A,0,0,150\n<i>B,0,0,20\n")
    axes = {"depths_m": {"start": 110, "stop": 320, "step": 10}, "offsets_m": {"stop": 200, "step": 10}}
    grids = {"<u>array": {"stations": str(tmp_path / "stations.csv"), **axes}}
    grids["quick"] = {"station_depths_m": 150, "method": "rays", "waves": "P", "depths_m": 200, "offsets_m": 0}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", bedded(2))], grids=grids, **SMALL)
    page.goto((results.folder / page_path("a")).as_uri())
    page.select_option("#grid-wave", "SH")

    row = results.grids.query("wave == 'SH'").iloc[0]
    difference, time = page.evaluate("document.getElementById('grid').data.slice(0, 2).map(trace => trace.z)")
    assert abs(time - 1e3 * NLLGrid(str(results.folder / row.path)).array[0].T).max() < 0.006
    assert abs(np.quantile(np.abs(difference), 0.9) - 1e3 * row.ray_difference_s) < 0.006
    text = page.inner_text("#grids")
    for words in ("<u>array", "'<b>A'", "failed for P and SH at <i>B", "Below 300 m", "below the log's zero"):
        assert words.lower() in text.lower()
    assert f"{1e3 * row.lower_frequency_shift_s:.2f} ms or less at 60 Hz" in text and "`" not in text
    page.select_option("#grid-grid", "quick")
    assert "Wave minus ray" not in page.inner_html("#grid")
