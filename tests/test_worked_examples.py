"""The worked examples, followed as by a user who has the wheel and no clone."""

import os
import re

import numpy as np
import pandas as pd
import pytest

from slantwise.notebook import Results
from support.files import ROOT
from support.installs import copy_checkout, install, succeed

pytestmark = pytest.mark.whole_product


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    programs = install(tmp_path_factory.mktemp("user") / "venv", copy_checkout(tmp_path_factory.mktemp("source")))
    return os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}


@pytest.fixture
def follow(environment, tmp_path):
    """Run a page's commands, and check that they print what it shows. Returns its text as one line."""

    def run(example):
        page = (ROOT / f"docs/examples/{example}.md").read_text()
        commands, shown = (re.findall(rf"```{kind}\n(.*?)```", page, re.DOTALL) for kind in ("sh", "text"))
        printed = succeed("bash", "-ec", "".join(commands), cwd=tmp_path, env=environment)
        assert shown
        for output in shown:
            assert output in printed
        return " ".join(page.split())

    return run


def test_the_paper(follow, tmp_path):
    page = follow("paper")
    rays, offsets = Results(tmp_path / "paper/results"), Results(tmp_path / "paper/offsets")
    late = 1000 * rays.traveltimes.set_index(["study", "model"])["error_s"]
    at_30, far = late["takeoff_30"], late["offset_7000"]
    assert f"are {at_30['thickness']:.1f} ms late and slant weights only {at_30['slant']:.1f} ms" in page
    assert f"they are {far['thickness']:.1f} ms late and {-far['slant']:.1f} ms early" in page
    assert f"has {rays.rays['max_weight'].max():.0%} of its length in the fastest layer" in page

    misses = 1000 * offsets.waveform_errors.pivot(index="offset_m", columns="model", values="error_s").abs()
    near = misses.loc[:1500].max()
    assert f"Out to 1,500 m, the wave arrives within {near['fermat']:.1f} ms" in page
    assert f"by {near['slant']:.0f} ms at most, and thickness weights by up to {near['thickness']:.0f} ms" in page
    assert f"at 3,500 m the first clear one comes {misses['fermat'][3500]:.0f} ms after the ray" in page
    assert misses["slant"][3500] > misses["thickness"][3500]


def test_the_well_tie(follow, tmp_path):
    page = follow("well-tie")
    results = Results(tmp_path / "tie/results")
    (well,) = results.wells.itertuples()
    assert f"growing to {1000 * well.drift_s:.1f} ms" in page
    assert f"Their RMS is {1000 * well.held_out_rms_s:.1f} ms" in page
    slowed = 1 - results.samples["vp_m_s"] / results.samples["vp_uncalibrated_m_s"]
    assert f"velocity by {100 * slowed.min():.1f} to {slowed.max():.1%}" in page
    assert results.checkshots.query("status == 'outlier'")["depth_m"].tolist() == [1725]  # the level that was spoilt
    (tie,) = results.seismic_ties.itertuples()
    assert f"is {1000 * tie.shift_s:.0f} ms later than the well, and rotated by {tie.phase_deg:.0f}°" in page


def test_the_event_location(follow, tmp_path):
    page = follow("event-location")
    events = pd.read_csv(tmp_path / "events/located.csv")
    miss = np.hypot(events["found_offset_m"] - events["offset_m"], events["found_depth_m"] - events["depth_m"])
    assert miss.median() < 5  # a node's spacing
    assert f"The median miss is {miss.median():.0f} m" in page
    assert f"misses by {miss.max():.0f} m is in the layered rock above 2,260 m" in page
    assert events["depth_m"][miss.idxmax()] < 2260
