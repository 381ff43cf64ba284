"""Follows the worked examples, and draws the manual's pictures from their results. Run it with `make docs`.

Usage: python docs/development/pictures.py [NAME ...], with names from `PICTURES`. It needs Chromium on the PATH.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from slantwise.notebook import Results

DOCS = Path(__file__).parents[1]
BLUE, ORANGE = "#0072b2", "#d55e00"  # as in the report
plt.rcParams |= {"axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False, "savefig.dpi": 110}


def shell(script: str, folder: Path) -> None:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(["bash", "-ec", script], cwd=folder, env=os.environ | {"PATH": path}, check=True)


def follow(example: str, folder: Path) -> None:
    """Run the commands of a worked example, as its reader would."""
    page = (DOCS / f"examples/{example}.md").read_text(encoding="utf-8")
    shell("".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL)), folder)


def photograph(results: Path, well: str, parts: dict[str, tuple[str, str]]) -> None:
    """Save parts of a well's page as pictures. Each part runs from the top of one element to the base of another."""
    (path,) = (results / "report").rglob(f"{well}*.html")
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        sys.exit("The pictures of the report need Chromium on the PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        page = browser.new_context(offline=True, viewport={"width": 1200, "height": 6000}).new_page()
        page.goto(path.as_uri())
        page.add_style_tag(content=".modebar-container { display: none } h1 { padding-top: 16px }")
        for name, (first, last) in parts.items():
            page.wait_for_selector(f"{last} .main-svg")
            top, base = (page.locator(selector).first.bounding_box() for selector in (first, last))
            area = {"x": 0, "y": top["y"], "width": 1200, "height": base["y"] + base["height"] - top["y"]}
            page.screenshot(path=DOCS / f"pictures/{name}.png", clip=area)


def readme(folder: Path) -> None:
    shell("slantwise examples . && slantwise run data/basin_platform.las --frequency 30", folder)
    photograph(folder / "results", "basin_platform", {"report": ("h1", "#model-tracks")})


def paper(folder: Path) -> None:
    follow("paper", folder)
    rays, offsets = Results(folder / "paper/results"), Results(folder / "paper/offsets")
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")

    layers = rays.layers.query("study == 'vertical'")
    edges = np.append(0, layers["thickness_m"].cumsum())
    rock = left.pcolormesh([-200, 7200], edges, layers[["vp_m_s"]], cmap="Greys", vmin=3000, vmax=7500)
    figure.colorbar(rock, label="vP (m/s)").ax.set_ylim(3000, 5800)
    left.plot([0, 0], edges[[0, -1]], color="black")
    for _, legs in rays.ray_layers.groupby("study"):
        runs = np.sqrt(legs["length_m"] ** 2 - legs["thickness_m"] ** 2)
        left.plot(np.append(0, runs.cumsum()), edges, color="black")
    left.set(title="The paper's three rays", xlabel="Offset (m)", ylabel="Depth (m)", ylim=edges[[-1, 0]])

    times = offsets.traveltimes
    right.axhline(0, color="black", linewidth=1, label="Fermat ray")
    for model, colour in (("thickness", BLUE), ("slant", ORANGE)):
        rows = times[times["model"] == model]
        right.plot(rows["offset_m"], 1000 * rows["error_s"], color=colour, label=f"Backus medium, {model} weights")
    picks = offsets.waveform_times.merge(offsets.rays[["offset_m", "time_s"]], on="offset_m", suffixes=("", "_of_ray"))
    for status, face, label in (("ok", "black", "First pulse at 30 Hz"), ("ambiguous", "white", "The same, distorted")):
        rows = picks[picks["first_status"] == status]
        lag = 1000 * (rows["first_time_s"] - rows["time_s_of_ray"])
        right.plot(rows["offset_m"], lag, "o", color="black", markerfacecolor=face, markersize=4, label=label)
    right.set(title="Times from the top to the base", xlabel="Offset (m)", ylabel="Time after the Fermat ray (ms)")
    right.legend()
    figure.savefig(DOCS / "pictures/paper.png")


def well_tie(folder: Path) -> None:
    follow("well-tie", folder)
    parts = {"checkshots": ("#checkshots", "#checkshots"), "seismic-tie": ("#tie", "#tie")}
    photograph(folder / "tie/results", "synthetic_tied", parts)


def event_location(folder: Path) -> None:
    follow("event-location", folder)
    results, events = Results(folder / "events/results"), pd.read_csv(folder / "events/located.csv")
    photograph(results.folder, "basin_platform", {"grid": ("#grid", "#grid")})
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 6), sharey=True, width_ratios=(1, 3), layout="constrained")
    left.plot(results.samples["vp_m_s"], results.samples["depth_m"], color="grey", linewidth=0.6)
    left.set(xlabel="vP (m/s)", ylabel="Depth (m)", ylim=(2600, 2050))
    stations = results.grids["depth_m"].unique()
    right.plot(np.zeros(len(stations)), stations, ">", color="black", label="Station")
    right.plot(events["offset_m"], events["depth_m"], "o", color=BLUE, fillstyle="none", ms=11, label="True event")
    right.plot(events["found_offset_m"], events["found_depth_m"], "+", color=ORANGE, ms=9, mew=1.5, label="Located")
    right.set(xlabel="Offset (m)", xlim=(-20, 600))
    right.legend()
    figure.savefig(DOCS / "pictures/events.png")


PICTURES = {draw.__name__: draw for draw in (readme, paper, well_tie, event_location)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PICTURES:
        with tempfile.TemporaryDirectory() as scratch:
            PICTURES[name](Path(scratch))
