"""The panel of synthetics, in a browser."""

import shutil
from pathlib import Path
from urllib.parse import unquote, urlparse

import numpy as np

from slantwise.report.pages.render import page_path
from support.files import ROOT, uniform, write_las
from support.reflections import bedded_curves
from support.runs import SMALL, run_steps


def test_the_panel_shows_the_gathers_the_tie_and_what_was_estimated(page, tmp_path):
    vp, _, rho = bedded_curves(3, 400)
    write_las(tmp_path / "a.las", uniform(400, vp=vp, vs=None, rho=np.where(np.arange(400) < 100, np.nan, rho)))
    shutil.copy(ROOT / "data/tied/seismic.sgy", tmp_path)
    (tmp_path / "wells.csv").write_text("path,seismic\na.las,seismic.sgy\n")
    synthetics = {"near": {"angles_deg": 0}, "<b>far": {"angles_deg": [0, 30, 80]}}
    results = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), synthetics=synthetics, **SMALL)
    page.goto((results.folder / page_path("a")).as_uri())
    page.select_option("#synthetic-name", "<b>far")

    chart, text = page.inner_html("#synthetic"), page.inner_text("#synthetics")
    for label in ("Impedance", "Log", "Blocks minus log", "80°", "vS estimated", "density estimated"):
        assert label in chart
    for words in ("<b>far", "Use these blocks for amplitudes", "not tied", "muted", "no better than chance"):
        assert words in text
    assert all(label in page.inner_html("#tie") for label in ("real", "rotated by"))
    assert "`" not in text
    drawn = np.array(page.evaluate("document.getElementById('synthetic').data[3].x"), dtype=float)
    trace = results.gathers.query("synthetic == '<b>far' and model == 'log'")["trace"].iloc[0]
    assert np.corrcoef(drawn[: len(trace)], trace)[0, 1] > 0.999
    links = page.eval_on_selector_all("#synthetics a", "links => links.map(link => link.href)")
    assert len(links) == 10 and all(Path(unquote(urlparse(link).path)).is_file() for link in links)
