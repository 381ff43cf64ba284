import csv
import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import Error

from slantwise.formats.config_file import load_config
from slantwise.report.pages.render import page_path
from support.files import ROOT, bedded, uniform, write_las
from support.runs import run_steps

HOSTILE = "=<img src=x onerror=alert(1)><b>&amp;\"'"
SCRIPT = "</script><script>alert(2)</script><a href='x'>top</a>"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    for seed, name in enumerate(["well 9", "well 10", HOSTILE]):
        columns = bedded(seed)
        columns["VS.M/S"][20 : 20 + 20 * seed] = np.nan
        write_las(folder / f"{name}.las", columns, well=SCRIPT)
    write_las(folder / "broken.las", uniform(vp=None))
    (folder / "tops.csv").write_text(f"name,md\n{SCRIPT},150\n")
    (folder / "wells.csv").write_text("name,tops\nwell 10,tops.csv\n")
    study = {"waves": ["P", "SV"], "offset_ratios": [0, 0.5, 1], "frequencies_hz": [60]}
    studies = {"samples": study, SCRIPT: study | {"blocking": "thickness"}, "outside": {"source_depths_m": [5]}}
    return run_steps(folder, [folder], well_sheet=str(folder / "wells.csv"), studies=studies)


def visit(page, results, well=None):
    page.goto((results.folder / (page_path(well) if well else "report.html")).as_uri())
    assert page.locator("#no-charts").is_hidden()


def curve(page, chart, name):
    return page.evaluate("([id, name]) => document.getElementById(id).data.find(t => t.name == name).y", [chart, name])


def column(page, key):
    return page.locator(f"#wells td[data-key={key}]").all_inner_texts()


def test_the_overview_answers_first(page, results):
    visit(page, results)
    headings = page.locator("h2").all_inner_texts()
    assert headings[:2] == ["Which model should I use, and out to what offset?", "Which wells should I not trust?"]
    assert "P waves against the 60 Hz waveform" in page.locator(".answer").first.inner_text()
    assert f"study '{page.input_value('#switch-study')}'" in page.locator(".choice").first.inner_text()
    assert page.input_value("#switch-reference") == "60 Hz waveform"
    doubted = page.locator(".wells").all_inner_texts()
    assert "broken.las: no P sonic" in doubted[0]
    assert "20% of vS is interpolated" in doubted[1]


def test_each_switch_shows_the_medians_of_its_table(page, results):
    visit(page, results)
    views = [("P", "Fermat ray"), ("P", "60 Hz waveform"), ("SV", "Fermat ray")]
    for study, (wave, reference) in itertools.product([SCRIPT, "samples"], views):
        for key, value in {"study": study, "wave": wave, "reference": reference}.items():
            page.select_option(f"#switch-{key}", value)
        errors = results.traveltimes if reference == "Fermat ray" else results.waveform_errors
        errors = errors[(errors["study"] == study) & (errors["wave"] == wave)]
        errors = 1e3 * errors.pivot_table("error_s", ["offset_ratio", "well"], "model")
        assert_allclose(curve(page, "bands", "slant"), errors["slant"].groupby("offset_ratio").median(), atol=1e-3)
        wins = (errors["slant"].abs() < errors["thickness"].abs()).groupby("offset_ratio").mean()
        assert_allclose(curve(page, "wins", "slant has the smaller error"), 100 * wins.iloc[1:], atol=0.1)


def test_the_table_of_wells_sorts_searches_and_links(page, results):
    visit(page, results)
    page.get_by_role("button", name="Well", exact=True).click()
    assert column(page, "name") == [HOSTILE, "broken", "well 9", "well 10"]
    for expected in (["0.0", "10.0", "20.0", "–"], ["20.0", "10.0", "0.0", "–"]):
        page.get_by_role("button", name="vS filled").click()
        assert column(page, "vs") == expected
    page.get_by_label("Search").fill("no p sonic")
    assert column(page, "name") == ["broken"]
    page.get_by_label("Search").fill("")
    for well in (HOSTILE, "broken"):
        page.locator("#wells").get_by_role("link", name=well, exact=True).click()
        assert page.locator("h1").inner_text() == well
        page.get_by_role("link", name="All wells").click()
        assert page.locator("h1").inner_text() == "Slantwise report"


def test_a_table_downloads_as_csv_without_formulas_and_a_chart_as_an_image(page, results):
    visit(page, results)
    with page.expect_download() as table:
        page.get_by_role("button", name="Download CSV").click()
    with table.value.path().open(encoding="utf-8-sig", newline="") as file:
        assert [row["Well"] for row in csv.DictReader(file)] == [f"'{HOSTILE}", "broken", "well 10", "well 9"]
    with page.expect_download() as image:
        page.locator("#bands .modebar-btn").first.click()
    assert image.value.path().read_bytes().startswith(b"\x89PNG")


def test_a_wells_page_draws_its_numbers_with_units_on_every_axis(page, results):
    visit(page, results, "well 10")
    page.select_option("#switch-study", "samples")
    errors = results.waveform_errors.query("well == 'well 10' and study == 'samples' and model == 'fermat'")
    errors = errors[errors["wave"] == "P"]
    assert_allclose(curve(page, "errors", "layered model"), 1e3 * errors["error_s"], atol=1e-3)
    assert curve(page, "tracks", "interpolated")[:3] == [120, 120, 140]
    assert len(curve(page, "gather", "first pulse")) == 3
    assert page.locator(".chart.js-plotly-plot").count() == 8
    titles = page.locator(".infolayer text[class$=title]").all_text_contents()
    assert len(titles) == 35
    assert all(title.endswith(")") or title == "Offset ratio" for title in titles)
    assert results.wells.set_index("well")["sha256"]["well 10"] in page.locator("dl").inner_text()
    assert "vP/vS was interpolated" in page.locator("#notes").inner_text()

    page.select_option("#switch-study", SCRIPT)
    page.select_option("#switch-wave", "SV")
    assert len(curve(page, "tracks", "blocks")) == 40
    assert page.locator("#gather-name").inner_text() == "60 Hz waveform"
    page.select_option("#switch-study", "outside")
    assert "the source at 5 m is outside the layers" in page.locator("#remarks").inner_text()


def test_a_wells_page_opens_with_the_recommended_model_and_its_files(page, results):
    visit(page, results, "well 9")
    rows = results.models.query("well == 'well 9'")
    rows = rows[rows["path"] == rows["path"].iloc[0]]
    assert rows["recommended"].all()
    assert page.locator("#model td:nth-child(3)").all_inner_texts() == [f"{vp:.0f}" for vp in rows["vp_m_s"][:50]]
    assert_allclose(curve(page, "model-tracks", "model")[::2], rows["top_m"], atol=0.01)
    assert page.locator("#model").bounding_box()["y"] < page.viewport_size["height"]
    for kind in ("CSV", "LAS"):
        target = page.get_by_role("link", name=kind, exact=True).first.evaluate("link => link.href")
        assert target == (results.folder / rows["path"].iloc[0]).with_suffix(f".{kind.lower()}").as_uri()


def test_the_gather_shows_a_head_wave_that_comes_first(page, tmp_path):
    vp = np.repeat([2500.0, 5000.0], 60)
    study = {"source_depths_m": [130], "receiver_depths_m": [140], "offsets_m": [20, 300], "frequencies_hz": [60]}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform(120, vp=vp))], studies={"crosswell": study})
    visit(page, results, "a")
    head = 300 / 5000 + 50 * np.sqrt(0.75) / 2500
    assert_allclose(curve(page, "gather", "first arrival (head)"), [1e3 * (head - np.hypot(300, 10) / 2500)], atol=1e-3)


def test_a_tied_well_with_picks_shows_its_drift_and_residuals(page, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    results = run_steps(tmp_path, **load_config([ROOT / "config/walkaway_picks.yaml"]).model_dump())
    visit(page, results)
    assert "Tied to checkshots: 1 of 1 wells (synthetic_walkaway)" in page.locator("#basis").inner_text()
    assert page.input_value("#switch-reference") == "measured picks"
    visit(page, results, "synthetic_walkaway")
    assert "against the measured picks" in page.locator(".answer").first.inner_text()
    assert [text.startswith("Use ") for text in page.locator(".choice").all_inner_texts()] == [True, False]
    drift = page.evaluate("document.getElementById('checkshots').data[2].x")
    assert_allclose(drift, 1e3 * results.checkshots.query("status == 'ok'")["drift_s"], atol=1e-3)
    page.select_option("#picks-study", "blocked")
    picks = results.picks.query("study == 'blocked' and model == 'slant' and status == 'ok'")
    assert_allclose(curve(page, "picks-offset", "slant"), 1e3 * picks["error_s"], atol=0.01)
    assert_allclose(curve(page, "picks-depth", "slant"), picks["receiver_depth_m"], atol=0.1)
    assert f"{results.anisotropy['epsilon'][0]:.3f} ±" in page.locator("#zones").inner_text()


def test_users_text_stays_text(page, results):
    for well in (None, HOSTILE, "well 10"):
        visit(page, results, well)
        assert page.locator("img, svg a, a[href=x]").count() == 0
    assert SCRIPT in page.locator(".lead").inner_text()
    assert page.locator("#tracks .annotation-text").text_content() == SCRIPT


@pytest.mark.parametrize("well", [None, "well 10", "broken"])
def test_nothing_spills_off_a_narrow_screen(page, results, well):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, results, well)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    heights = page.locator("#model td").evaluate_all("cells => cells.map((cell) => cell.offsetHeight)")
    assert max(heights, default=0) < 30  # a number broken over two lines reads as two


def test_a_run_in_which_every_well_failed(page, tmp_path):
    (tmp_path / "broken.las").write_text("nothing")
    visit(page, run_steps(tmp_path, [tmp_path]))
    assert "There is no verdict" in page.locator("main").inner_text()
    assert column(page, "status") == ["failed"]


@pytest.mark.parametrize("well", [None, "well 10", "broken"])
def test_a_page_shows_no_backtick_or_internal_name_and_fits_a_laptop(page, results, well):
    page.set_viewport_size({"width": 1024, "height": 800})
    visit(page, results, well)
    page.evaluate("document.querySelectorAll('details:not(:has(pre))').forEach((box) => { box.open = true; })")
    text = page.locator("main").inner_text()
    assert [word for word in ("`", "fermat", "ardstick") if word in text] == []
    assert well == "well 10" or "vp" in page.locator("code").all_inner_texts()
    assert page.locator(".scroll").evaluate_all("boxes => boxes.every((box) => box.scrollWidth <= box.clientWidth)")


def test_the_overview_shades_one_models_band_at_a_time(page, results):
    visit(page, results)
    shaded = "document.getElementById('bands').data.filter((trace) => trace.fill).map((trace) => trace.legendgroup)"
    assert len(page.evaluate(shaded)) == 1
    page.select_option("#band", "slant")
    assert page.evaluate(shaded) == ["slant"]


def test_a_table_whose_rows_lack_a_column_fails_loudly(page, results):
    visit(page, results)
    with pytest.raises(Error, match="has no depth"):
        page.evaluate("table('wells', [{ key: 'depth', title: 'Depth' }], [{ top: 1 }])")


def test_a_doubtful_well_shows_its_three_costliest_cautions_and_its_model_on_the_first_screen(
    page, tmp_path, real_wells
):
    well, study = "no_volve_15_9-19SR", {"blocking": "compact", "offset_ratios": [0, 2]}
    results = run_steps(tmp_path, [real_wells / f"{well}.las"], studies={"compact": study})
    page.set_viewport_size({"width": 1280, "height": 900})
    visit(page, results, well)
    own = results.warnings.query("study == '' or (model == 'fermat' and reference == 'wavelength')")
    costliest = [text.replace("`", "")[1:40] for text in own.nlargest(3, "cost_s")["message"]]
    assert [text[1:40] for text in page.locator(".cautions li:visible").all_text_contents()] == costliest
    assert page.locator("#model").bounding_box()["y"] < 450
    page.locator(".answer summary").click()
    assert page.locator(".cautions li:visible").count() == len(own) > 7
