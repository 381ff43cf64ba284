"""The well's page leads with the reach, and maps each model's error over depth and offset."""

from numpy.testing import assert_allclose

from slantwise.report.pages.render import page_path
from support.files import ROOT
from support.runs import run_steps

STUDY = "<img src=x onerror=alert(1)>"


def test_the_map_shows_each_models_rows_of_coverage_and_where_its_reach_ends(page, tmp_path):
    study = {"blocking": "compact", "models": ["moveout"], "offset_ratios": [0, 1]}
    results = run_steps(tmp_path, [ROOT / "data/basin_shelf.las"], studies={STUDY: study})
    page.goto((results.folder / page_path("basin_shelf")).as_uri())
    assert "from the top of the log out to offset ratio 2 " in page.locator(".reach").first.inner_text()
    for index, (model, line_at) in enumerate([("fermat", 2.1), ("moveout", -0.1)]):
        page.select_option("#coverage-candidate", index=index)
        rows = results.coverage[results.coverage["model"] == model]
        errors = 1e3 * rows.pivot_table("error_s", "receiver_depth_m", "offset_ratio")
        cells, layout = page.locator("#coverage").evaluate("map => [map.data[0].z, map.layout]")
        assert_allclose(cells, errors, atol=0.006)
        assert_allclose(list(map(float, layout["yaxis"]["ticktext"])), errors.index, atol=0.6)
        assert_allclose(layout["shapes"][0]["x0"], line_at)
        assert STUDY in page.locator("#coverage-reach").inner_text()
